"""How a chapter loads on a slow phone, beside the same chapter of the last release.

Build the site first, then run ``python -m benchmarks.page_load [CHAPTER ...]``. The release is
built from git, unless ``RELKIT_RELEASED_SITE`` names a folder that holds its site.
"""

import gzip
import mimetypes
import os
import statistics
import subprocess
import sys
import threading
from functools import cache, partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import sync_playwright

from relkit_book.publishing.chromium import find_chromium

RELEASE = "a49f7f5"
RUNS = 7
NETWORK = {
    "offline": False,
    "latency": 150,
    "downloadThroughput": 1.6e6 / 8,
    "uploadThroughput": 750e3 / 8,
}
WATCH = """window.freeze = 0;
new PerformanceObserver((tasks) => {
  for (const task of tasks.getEntries()) freeze = Math.max(freeze, task.duration);
}).observe({ type: "longtask" });"""
# Until the page has loaded, and its formulas are set in their fonts and painted.
READY = """async () => {
  const frame = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  await window.MathJax?.startup?.promise;
  await frame();
  await document.fonts.ready;
  await frame();
  const entries = ["navigation", "resource"].flatMap((kind) => performance.getEntriesByType(kind));
  const [paint] = performance.getEntriesByName("first-contentful-paint");
  const bytes = entries.reduce((sum, entry) => sum + entry.encodedBodySize, 0);
  return [bytes / 1000, paint.startTime / 1000, performance.now() / 1000, freeze / 1000];
}"""


@cache
def gzipped(path):
    return gzip.compress(Path(path).read_bytes())


class Handler(SimpleHTTPRequestHandler):
    def do_GET(self):
        path = self.translate_path(self.path)
        if not os.path.isfile(path):
            return self.send_error(404)
        self.send_response(200)
        self.send_header(
            "Content-Type", mimetypes.guess_type(path)[0] or "application/octet-stream"
        )
        self.send_header("Content-Encoding", "gzip")
        self.send_header("Content-Length", str(len(gzipped(path))))
        self.end_headers()
        self.wfile.write(gzipped(path))

    def log_message(self, *arguments):
        pass


def load(browser, site, chapter):
    """Kilobytes; seconds until the text shows and until all is set; the longest freeze."""
    with (
        ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=site)) as server,
        browser.new_context(viewport={"width": 375, "height": 667}, is_mobile=True) as context,
    ):
        threading.Thread(target=server.serve_forever, daemon=True).start()
        tab = context.new_page()
        tab.add_init_script(WATCH)
        tools = context.new_cdp_session(tab)
        tools.send("Network.enable")
        tools.send("Network.emulateNetworkConditions", NETWORK)
        tools.send("Emulation.setCPUThrottlingRate", {"rate": 4})
        tab.goto(f"http://127.0.0.1:{server.server_port}/book/{chapter}.html", timeout=300_000)
        measured = tab.evaluate(READY)
        server.shutdown()
    return measured


def build_release(folder):
    archive = subprocess.run(["git", "archive", RELEASE], check=True, capture_output=True).stdout
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
    environment = os.environ | {"PYTHONPATH": f"{folder}{os.pathsep}{folder}/book"}
    subprocess.run(
        [sys.executable, "-m", "relkit", "book"], cwd=folder, env=environment, check=True
    )
    return Path(folder, "_build/html")


if __name__ == "__main__":
    with TemporaryDirectory() as scratch, sync_playwright() as playwright:
        released = os.environ.get("RELKIT_RELEASED_SITE") or build_release(scratch)
        sites = {RELEASE: released, "this": os.environ.get("RELKIT_SITE", "_build/html")}
        browser = playwright.chromium.launch(executable_path=find_chromium())
        print(
            "| chapter | build | kB | first text, s | all set, s | longest freeze, s |\n"
            + "|---" * 6
            + "|"
        )
        for chapter in sys.argv[1:] or ["foundations", "servicing", "partial-failure"]:
            runs = [[load(browser, site, chapter) for site in sites.values()] for _ in range(RUNS)]
            for name, results in zip(sites, zip(*runs, strict=True), strict=True):
                size, text, ready, freeze = map(statistics.median, zip(*results, strict=True))
                print(
                    f"| {chapter} | {name} | {size:.0f} | {text:.1f} | {ready:.1f} | {freeze:.1f} |"
                )
