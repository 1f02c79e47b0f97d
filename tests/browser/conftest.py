"""The built site, served under a sub-path on loopback, and a Chromium to read it with."""

import shutil
import threading
from contextlib import ExitStack
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright
from publishing.conftest import SampleBook

expect.set_options(timeout=30_000)  # on a busy machine a page takes more than the usual 5 s

SUB_PATH = "/courses/reliability"
SCREENS = {
    "phone": {"viewport": {"width": 375, "height": 667}, "has_touch": True},
    "desktop": {"viewport": {"width": 1366, "height": 768}},
}


# Not for the session: while Playwright runs, other tests cannot start an event loop.
@pytest.fixture(scope="module")
def browser(chromium):
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture(scope="session")
def reader_site(tmp_path_factory):
    """The sample book with the pages in ``reader/``, which have one of each thing to try."""
    book = SampleBook(tmp_path_factory.mktemp("reader") / "a book")
    shutil.copytree(Path(__file__).with_name("reader"), book.root / "book", dirs_exist_ok=True)
    toc, last = book.root / "_toc.yml", "      - file: book/valves\n"
    more = "      - file: book/gears\n      - file: book/more/terms\n"
    toc.write_text(toc.read_text().replace(last, last + more))
    book.succeed("book")
    return book.site


class SubPathHandler(SimpleHTTPRequestHandler):
    def do_GET(self):
        if self.path.startswith(f"{SUB_PATH}/"):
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
            tab.locator(".bd-main, .reveal.ready").wait_for()  # the front page redirects
            tab.wait_for_load_state()
            tab.evaluate("document.fonts.ready")
        return tab

    with ExitStack() as contexts:
        yield open_page
