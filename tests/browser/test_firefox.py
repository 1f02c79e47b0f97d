"""The page and the slides in an ordinary Firefox, which Playwright cannot drive.

It is spoken to in WebDriver BiDi, the W3C's protocol, which Firefox has built in.
"""

import json
import os
import re
import shutil
import subprocess
import time
from contextlib import closing

import pytest
from websocket import create_connection

ENTER, RIGHT, PAGE_DOWN = "\ue007", "\ue014", "\ue00f"
PATIENCE = 60  # seconds


def eventually(read, what):
    deadline = time.monotonic() + PATIENCE
    while not (result := read()):
        assert time.monotonic() < deadline, what
        time.sleep(0.1)
    return result


class Firefox:
    def __init__(self, socket):
        self.socket, self.errors = socket, []
        self.send("session.new", capabilities={})
        self.send("session.subscribe", events=["log.entryAdded"])
        self.tab = self.send("browsingContext.create", type="tab")["context"]

    def send(self, method, **params):
        self.socket.send(json.dumps({"id": 1, "method": method, "params": params}))
        while (reply := json.loads(self.socket.recv()))["type"] == "event":
            if reply["params"]["level"] == "error":
                self.errors.append(reply["params"]["text"])
        assert reply["type"] == "success", reply
        return reply["result"]

    def open(self, file):
        self.send("browsingContext.navigate", context=self.tab, url=file.as_uri(), wait="complete")

    def run(self, expression):
        script = f"{{ const $ = (selector) => document.querySelector(selector); {expression} }}"
        target = {"context": self.tab}
        reply = self.send("script.evaluate", expression=script, target=target, awaitPromise=True)
        assert reply["type"] == "success", reply
        return reply["result"]

    def wait_for(self, condition):
        eventually(lambda: self.run(condition).get("value"), condition)

    def act(self, kind, actions):
        source = {"type": kind, "id": kind, "actions": actions}
        self.send("input.performActions", context=self.tab, actions=[source])

    def point_at(self, selector):
        # Firefox scrolls to what was just typed only in its next frame, which would move the page.
        self.run("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
        self.run(f"$({selector!r}).scrollIntoView({{block: 'center', behavior: 'instant'}})")
        origin = {"type": "element", "element": self.run(f"$({selector!r})")}
        self.act("pointer", [{"type": "pointerMove", "x": 0, "y": 0, "origin": origin}])

    def click(self, selector):
        self.point_at(selector)
        self.act("pointer", [{"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp")])

    def type(self, keys):
        self.act("key", [{"type": t, "value": key} for key in keys for t in ("keyDown", "keyUp")])


@pytest.fixture
def firefox(tmp_path, unavailable):
    names = filter(None, [os.environ.get("RELKIT_FIREFOX"), "firefox-esr", "firefox"])
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None:
        unavailable("there is no Firefox; run `make firefox`, or set RELKIT_FIREFOX")
    (tmp_path / "user.js").write_text('user_pref("network.dns.disabled", true);')  # stay offline
    command = [program, "--headless", "--profile", tmp_path, "--remote-debugging-port=0"]
    log = tmp_path / "log.txt"
    with log.open("w") as output, subprocess.Popen(command, stderr=output) as process:
        try:
            address = eventually(lambda: re.search(r"ws://\S+\n", log.read_text()), "no Firefox")
            url = f"{address[0].strip()}/session"
            with closing(create_connection(url, PATIENCE, suppress_origin=True)) as socket:
                yield Firefox(socket)
        finally:
            process.terminate()


def test_sliders_buttons_answers_previews_folds_and_slides(firefox, reader_site):
    def mean_life_is(years):
        firefox.wait_for(f"$('.rk-number').textContent.startsWith('{years}')")

    firefox.open(reader_site / "book/gears.html")
    firefox.click("input[type=range]")
    firefox.type(RIGHT)
    mean_life_is(3)
    firefox.click(".rk-choice label:has(input:not(:checked))")
    mean_life_is(6)
    firefox.click(".rk-reset")
    mean_life_is(2)

    for typed, mark in [("4", "✗"), ("2", "✓")]:
        firefox.click("form.answer input")
        firefox.type(typed + ENTER)
        firefox.wait_for(f"$('form.answer [role=status]').textContent.startsWith('{mark}')")

    firefox.point_at("a[href$=eq-pumps-hazard]")
    firefox.wait_for("$('#preview mjx-math')?.offsetWidth > 50")
    firefox.click(".solution summary")
    firefox.wait_for("$('.solution').open")
    firefox.send("browsingContext.reload", context=firefox.tab, wait="complete")
    firefox.wait_for("$('.solution').open && !$('.explore-answer').open")

    firefox.open(reader_site / "slides/gears.html")
    firefox.wait_for("Reveal.isReady()")
    firefox.type(RIGHT)
    firefox.wait_for("!!$('.present input')")
    firefox.click(".present .rk-choice label:has(input:not(:checked))")
    mean_life_is(4)
    firefox.type(PAGE_DOWN)
    firefox.wait_for("$('.present .eqno')?.checkVisibility()")
    assert firefox.errors == []
