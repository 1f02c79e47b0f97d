"""A teacher's own slider figure, copied from the docstring, in JupyterLab with a real kernel."""

import doctest
import json
import os
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import pytest
from playwright.sync_api import expect

from relkit.plotting import slider_figure

PATIENCE = 60  # seconds; a busy machine starts JupyterLab slowly


def eventually(read):
    deadline = time.monotonic() + PATIENCE
    while not (result := read()):
        assert time.monotonic() < deadline, "JupyterLab did not get there"
        time.sleep(0.2)
    return result


@pytest.fixture
def lab(tmp_path):
    """The address of a private JupyterLab on loopback that serves ``tmp_path``."""
    folders = ["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"]
    environment = os.environ | dict.fromkeys(folders, str(tmp_path / ".jupyter"))
    environment.pop("RELKIT_SLIDERS", None)
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--port=0",
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
    command = [sys.executable, "-m", "jupyterlab", *options]
    with subprocess.Popen(command, cwd=tmp_path, env=environment) as server:
        try:
            details = tmp_path / ".jupyter" / f"jpserver-{server.pid}.json"
            info = json.loads(eventually(lambda: details.exists() and details.read_text()))
            yield f"{info['url']}lab/tree/{{}}?token={info['token']}".format
        finally:
            server.terminate()
            try:
                server.wait(PATIENCE / 4)
            except subprocess.TimeoutExpired:  # leaving the block would wait without end
                server.kill()


def test_a_slider_calls_the_kernel_for_any_value_and_the_saved_notebook_is_small(
    browser, lab, tmp_path
):
    *example, _ = doctest.DocTestParser().get_examples(slider_figure.__doc__)
    notebook = nbformat.v4.new_notebook(
        cells=[nbformat.v4.new_code_cell("".join(line.source for line in example) + "figure")],
        metadata={"kernelspec": {"name": "python3", "display_name": "Python 3"}},
    )
    file = tmp_path / "lesson.ipynb"
    nbformat.write(notebook, file)
    with browser.new_context(viewport={"width": 1280, "height": 1400}) as context:
        tab = context.new_page()
        tab.set_default_timeout(PATIENCE * 1000)
        tab.goto(lab(file.name))
        tab.get_by_text("| Idle").wait_for()
        tab.locator(".jp-Cell .cm-content").click()
        tab.keyboard.press("Control+Enter")

        def wait_for_mean_life(text):
            expect(tab.locator(".rk-number")).to_have_text(text, timeout=PATIENCE * 1000)

        wait_for_mean_life("10 years")
        expect(tab.locator(".widget-readout")).to_have_text("0.1000")
        opening = tab.locator(".rk-moving").first.get_attribute("d")
        tab.locator(".widget-readout").fill("0.123")  # not one of the static page's stops
        tab.keyboard.press("Enter")
        wait_for_mean_life("8.13 years")
        assert tab.locator(".rk-moving").first.get_attribute("d") != opening
        tab.locator(".noUi-handle").drag_to(tab.locator(".widget-readout"))
        wait_for_mean_life("2 years")
        tab.get_by_role("button", name="Reset").click()
        wait_for_mean_life("10 years")
        tab.keyboard.press("ControlOrMeta+s")
        saved = eventually(lambda: "rk-plot" in (text := file.read_text("utf-8")) and text)
    assert "rk-frames" not in saved
    assert len(saved) < 100_000


@pytest.mark.skipif(
    not Path(sys.prefix, ".installed").exists(), reason="this environment was not set up by make"
)
def test_a_chapters_source_opens_as_a_notebook(browser, lab, tmp_path):
    """By the setting that `make` writes into its environment."""
    source = Path(__file__).parents[2] / "book/foundations.md"
    (tmp_path / source.name).write_bytes(source.read_bytes())
    with browser.new_context() as context:
        tab = context.new_page()
        tab.goto(lab(source.name), timeout=PATIENCE * 1000)
        first = tab.locator(".jp-Notebook .jp-MarkdownCell h1").first
        expect(first).to_contain_text("Foundations", timeout=PATIENCE * 1000)
