"""Join the built pages into one document and print it with Chromium."""

import io
import json
from collections.abc import Sequence
from html import escape
from importlib.metadata import version
from pathlib import Path
from urllib.parse import unquote

from bs4 import BeautifulSoup, Tag
from playwright.sync_api import Error as BrowserError
from playwright.sync_api import Page as BrowserPage
from playwright.sync_api import sync_playwright
from pypdf import PdfReader

from relkit_book.publishing import BuildError
from relkit_book.publishing.source import Page

_PRINT_CSS = Path(__file__).with_name("print.css")
_OF_NO_USE_ON_PAPER = (
    "script, noscript, .headerlink, .downloads, .toctree-wrapper, .column-name, "
    ".cell:has(figure, table) > details.hide, details.hide > summary, .tag_self-check"
)
_TIMEOUT_MS = 300_000
_DOCUMENT = """<!DOCTYPE html>
<html lang="en" data-theme="light"><meta charset="utf-8"><title>{title}</title>
<link rel="stylesheet" href="../_static/pygments.css">
<style>{style}</style>
<script>MathJax = {{options: {{enableMenu: false, enableAssistiveMml: false}},
  startup: {{elements: [".math"]}}}}</script>
<script src="../_static/book.js"></script>
<script defer src="../_static/mathjax/tex-chtml-full.js"></script>
<header class="cover"><p class="title">{title}</p><p>Version {version}</p>
<p class="remark">This is the printed form of an executable book. Slider figures stand at their
opening values; the site and the notebooks let you move them, and also hold the plotting code and
the self-checks.</p></header>
<nav><h1>Contents</h1>{contents}</nav>
{articles}
</html>"""
_PREPARE = """async () => {
  await MathJax.startup.promise;
  await document.fonts.ready;
  fitFormulas(0);
  for (const table of document.querySelectorAll("table")) {
    table.style.zoom = Math.min(1, table.parentElement.clientWidth / table.offsetWidth);
  }
  return [...document.querySelectorAll("mjx-merror")].map((error) => error.title);
}"""
_FILL_CONTENTS = """(numbers) => {
  for (const link of document.querySelectorAll("nav a")) {
    link.lastChild.textContent = numbers[decodeURIComponent(link.hash.slice(1))];
  }
}"""


def _article(html: Path, page: Page, printed: set[str]) -> Tag:
    """Return a page's content, with its anchors made unique in the book and its folds opened."""
    soup = BeautifulSoup((html / f"{page.docname}.html").read_bytes(), "html.parser")
    article = soup.select("article.bd-article")[0]
    for element in article.select(_OF_NO_USE_ON_PAPER):
        element.extract()
    for code in article.select("details.hide"):
        if page.chapter is None:
            code.extract()
        else:  # a check or the imports, to which the prose may point
            code.unwrap()
    for fold in article.select("details"):
        fold["open"] = ""
    for element in article.select("[id]"):
        if element.name != "svg" and not element.find_parent("svg"):
            element["id"] = f"{page.name}--{element['id']}"
    for link in article.select("a.reference[href]:not(.external)"):
        file, _, anchor = str(link["href"]).partition("#")
        name = Path(file).stem or page.name
        if name in printed:
            link["href"] = f"#{name}--{anchor}" if anchor else f"#{name}"
        else:
            link.unwrap()
    article["id"] = page.name
    article["style"] = f"page: page-{page.name}"
    return article


def _contents(article: Tag) -> str:
    entries = []
    for heading in article.select("section > h1, section > h2"):
        target = heading.find_parents("section")[0]["id"]
        entries.append(
            f'<a class="{heading.name}" href="#{target}"><span>{heading.decode_contents()}</span>'
            "<span>000</span></a>"
        )
    return f"<div>{''.join(entries)}</div>"


def _document(html: Path, pages: Sequence[Page], title: str) -> str:
    articles = [_article(html, page, {page.name for page in pages}) for page in pages]
    running_heads = "".join(
        f"@page page-{page.name} {{ @top-right {{ content: "
        f"{json.dumps(page.title, ensure_ascii=False)} }} }}"
        for page in pages
    )
    return _DOCUMENT.format(
        title=escape(title),
        version=version("relkit-book"),
        style=_PRINT_CSS.read_text(encoding="utf-8") + running_heads,
        contents="".join(map(_contents, articles)),
        articles="".join(map(str, articles)),
    )


def _print(tab: BrowserPage, final: bool) -> bytes:
    return tab.pdf(prefer_css_page_size=True, print_background=True, outline=final, tagged=final)


def _page_numbers(pdf: bytes) -> dict[str, int]:
    reader = PdfReader(io.BytesIO(pdf))
    return {
        unquote(name.lstrip("/")): (reader.get_destination_page_number(destination) or 0) + 1
        for name, destination in reader.named_destinations.items()
    }


def print_book(html: Path, pages: Sequence[Page], title: str, chromium: str) -> bytes:
    """Return the PDF of these pages of the site that was built in ``html``."""
    document = html / "book" / "_print.html"
    document.write_text(_document(html, pages, title), encoding="utf-8")
    try:
        with sync_playwright() as playwright:
            tab = playwright.chromium.launch(executable_path=chromium).new_page()
            tab.emulate_media(media="print")
            tab.goto(document.as_uri(), timeout=_TIMEOUT_MS)
            if broken := tab.evaluate(_PREPARE):
                raise BuildError(f"a formula cannot be typeset: {broken[0]}")
            # Only printing tells which page a heading falls on, so print twice.
            tab.evaluate(_FILL_CONTENTS, _page_numbers(_print(tab, final=False)))
            return _print(tab, final=True)
    except BrowserError as error:
        cause = error.message.splitlines()[0]
        raise BuildError(f"{chromium} could not print the book: {cause}") from error
    finally:
        document.unlink()
