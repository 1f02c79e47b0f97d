"""How quickly each slider figure answers, on the site and in a kernel.

Build the site first, then run ``python -m benchmarks.sliders [CHAPTER ...]``. The site is read from
``_build/html``, or from the folder in ``RELKIT_SITE``.
"""

import os
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
from jupyter_client.blocking.client import BlockingKernelClient
from jupyter_client.manager import start_new_kernel
from playwright.sync_api import sync_playwright

from relkit_book.publishing.chromium import find_chromium
from relkit_book.publishing.source import Page, book_root, read_pages, select

KERNEL_MOVES = 7  # for each slider
SWEEPS = 3  # on the site each move counts at its best, which leaves out other programs' load

# From the input event until the main thread has laid out and painted the frame. Starting inside
# an animation frame leaves out the wait for the screen's next refresh.
TIME_ON_SITE = """async (figure) => {
  figure.closest("details")?.setAttribute("open", "");
  figure.scrollIntoView({ behavior: "instant" });
  const move = (input, position) => new Promise((done) => requestAnimationFrame(() => {
    const start = performance.now(), afterPaint = new MessageChannel();
    input.value = position;
    input.dispatchEvent(new Event("input", { bubbles: true }));
    afterPaint.port1.onmessage = () => done(performance.now() - start);
    afterPaint.port2.postMessage(null);
  }));
  const times = [];
  for (const input of figure.querySelectorAll("input[type=range]")) {
    await move(input, input.max);  // the first frame also pays for the scroll
    for (let position = 0; position <= input.max; position++) {
      times.push(await move(input, position));
    }
    await move(input, input.defaultValue);
  }
  return times;
}"""


def site_times(files: list[Path]) -> list[list[list[float]]]:
    """For each page and figure, the milliseconds taken by a move to each stop of each slider."""
    times = []
    with sync_playwright() as playwright:
        tab = playwright.chromium.launch(executable_path=find_chromium()).new_page()
        for file in files:
            tab.goto(file.as_uri())
            tab.evaluate("document.fonts.ready")
            figures = tab.locator(".rk-figure").all()
            sweeps = [[figure.evaluate(TIME_ON_SITE) for _ in range(SWEEPS)] for figure in figures]
            times.append([np.min(repeats, axis=0).tolist() for repeats in sweeps if repeats[0]])
    return times


def kernel_times(chapter: Page) -> list[list[float]]:
    """Run a chapter as JupyterLab does, and time each slider message until its new picture."""
    manager, client = start_new_kernel(stderr=subprocess.DEVNULL)
    times = []
    try:
        for cell in chapter.read().cells:
            if cell.cell_type == "code" and (sliders := run_cell(client, cell.source)):
                times.append([t for pair in sliders.items() for t in move_slider(client, *pair)])
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
    return times


def run_cell(client: BlockingKernelClient, source: str) -> dict[str, dict[str, Any]]:
    """Run a cell, and return the state of each slider that it made, by its channel's id."""
    sliders = {}

    def note_slider(message: dict[str, Any]) -> None:
        if message["msg_type"] == "comm_open":
            state = message["content"]["data"]["state"]
            if state["_model_name"].endswith("SliderModel"):
                sliders[message["content"]["comm_id"]] = state

    reply = client.execute_interactive(source, allow_stdin=True, output_hook=note_slider)
    if reply["content"]["status"] != "ok":
        raise RuntimeError(f"a cell failed: {reply['content']['evalue']}")
    return sliders


def move_slider(client: BlockingKernelClient, channel: str, state: dict[str, Any]) -> list[float]:
    if "index" in state:
        key, values = "index", list(range(len(state["_options_labels"])))
    else:
        positions = np.linspace(state["min"], state["max"], KERNEL_MOVES)
        key, values = (
            "value",
            (state["base"] ** positions if "base" in state else positions).tolist(),
        )
    times = []
    for value in [*values, state[key]]:
        update = {"method": "update", "state": {key: value}, "buffer_paths": []}
        request = client.session.msg("comm_msg", {"comm_id": channel, "data": update})
        start = time.perf_counter()
        client.shell_channel.send(request)
        while True:
            message = client.get_iopub_msg(timeout=60)
            content = message["content"]
            picture = str(content.get("data", {}).get("state", {}).get("value"))
            if 'role="alert"' in picture:
                raise RuntimeError(f"{state['description']} = {value}: {picture[-300:]}")
            if 'class="rk-plot"' in picture:
                times.append(1000 * (time.perf_counter() - start))
            ours = message["parent_header"].get("msg_id") == request["msg_id"]
            if ours and content.get("execution_state") == "idle":
                break
    return times


def summary(times: list[float]) -> str:
    return f"{statistics.median(times):.0f} / {max(times):.0f}"


def main() -> None:
    root = book_root()
    site = Path(os.environ.get("RELKIT_SITE") or root / "_build/html").resolve()
    chapters = select([page for page in read_pages(root) if page.chapter is not None], sys.argv[1:])
    files = [site / f"{chapter.docname}.html" for chapter in chapters]
    if not all(file.is_file() for file in files):
        sys.exit(f"There is no site in {site}: run `make book`, or set RELKIT_SITE.")
    print("| chapter | figure | site, ms: median / worst | kernel, ms: median / worst |")
    print("|---|---|---|---|")
    for chapter, on_site in zip(chapters, site_times(files), strict=True):
        figures = zip(on_site, kernel_times(chapter), strict=True)
        for number, (static, live) in enumerate(figures, start=1):
            times = f"{summary(static)} | {summary(live)}"
            print(f"| {chapter.name} | {number} | {times} |", flush=True)


if __name__ == "__main__":
    main()
