"""The built site, served under a sub-path on loopback, and a Chromium to read it with."""

import os
import threading
from contextlib import ExitStack
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from relkit_book.publishing.chromium import ChromiumMissing, find_chromium

SUB_PATH = "/courses/reliability"
SCREENS = {
    "phone": {"viewport": {"width": 375, "height": 667}, "has_touch": True},
    "desktop": {"viewport": {"width": 1280, "height": 900}},
}


def unavailable(reason):
    if os.environ.get("CI", "").lower() in ("true", "1"):
        pytest.fail(f"the browser tests cannot run: {reason}", pytrace=False)
    pytest.skip(f"the browser tests were skipped: {reason}")


@pytest.fixture(scope="session")
def site():
    folder = Path(os.environ.get("RELKIT_SITE") or Path(__file__).parents[2] / "_build/html")
    if not (folder / "index.html").is_file():
        unavailable(f"there is no site in {folder}; run `make book`, or set RELKIT_SITE")
    return folder.resolve()


@pytest.fixture(scope="session")
def chromium():
    try:
        return find_chromium()
    except ChromiumMissing as error:
        reason = str(error)
    unavailable(reason)


# Not for the session: while Playwright runs, other tests cannot start an event loop.
@pytest.fixture(scope="module")
def browser(chromium):
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


class SubPathHandler(SimpleHTTPRequestHandler):
    def do_GET(self):
        if self.path == "/favicon.ico":  # the browser's own idea, not the page's
            self.send_response(204)
            self.end_headers()
        elif self.path.startswith(f"{SUB_PATH}/"):
            self.path = self.path.removeprefix(SUB_PATH)
            super().do_GET()
        else:
            self.send_error(404)

    def log_message(self, *arguments):
        pass


@pytest.fixture(scope="module")
def addresses(site):
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SubPathHandler, directory=site)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield {
            "http": f"http://127.0.0.1:{server.server_port}{SUB_PATH}/",
            "file": f"{site.as_uri()}/",
        }
        server.shutdown()


@pytest.fixture
def visit(browser, addresses):
    """Open a page of the site. What goes wrong while it is open collects in ``tab.faults``."""

    def open_page(path, scheme="http", screen="desktop", **options):
        context = contexts.enter_context(browser.new_context(**SCREENS[screen], **options))
        tab, root = context.new_page(), addresses[scheme]
        tab.faults = []

        def refuse(route):
            tab.faults.append(f"request outside the site: {route.request.url}")
            route.abort()

        def note_console(message):
            if message.type == "error":
                tab.faults.append(f"console: {message.text} {message.location['url']}")

        context.route(lambda url: not url.startswith(root), refuse)
        tab.on("pageerror", lambda error: tab.faults.append(f"script error: {error}"))
        tab.on("console", note_console)  # also reports each file that fails to load
        tab.goto(root + path)
        if options.get("java_script_enabled", True):
            tab.locator(".bd-article").wait_for()  # the front page redirects
            tab.wait_for_load_state()
            tab.evaluate("Promise.all([window.MathJax?.startup?.promise, document.fonts.ready])")
        return tab

    with ExitStack() as contexts:
        yield open_page
