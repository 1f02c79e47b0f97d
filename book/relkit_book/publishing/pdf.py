"""Join the built pages into one document and print it with Chromium."""

import io
import json
import re
from collections.abc import Sequence
from html import escape
from importlib.metadata import version
from pathlib import Path
from urllib.parse import unquote, urljoin, urlsplit

from bs4 import BeautifulSoup, Tag
from playwright.sync_api import Error as BrowserError
from playwright.sync_api import Page as BrowserPage
from playwright.sync_api import Route, sync_playwright
from pypdf import PdfReader

from relkit_book.publishing import BuildError
from relkit_book.publishing.maths import typeset
from relkit_book.publishing.render import Rendered
from relkit_book.publishing.source import Page

_PRINT_CSS = Path(__file__).with_name("print.css")
_OF_NO_USE_ON_PAPER = (
    "script, noscript, .headerlink, .toctree-wrapper, .column-name, .sd-summary-state-marker, "
    ".cell:has(figure, table) > details.hide, details.hide > summary, .tag_self-check"
)
# The browser is handed the files under this address: a snap cannot read the scratch folder.
_SITE = "http://localhost/"
_TIMEOUT_MS = 300_000
_DOCUMENT = """<!DOCTYPE html>
<html lang="en" data-theme="light"><meta charset="utf-8"><title>{title}</title>
<link rel="stylesheet" href="_static/pygments.css">
<style>{style}</style>
<script src="_static/book.js"></script>
<header class="cover"><p class="title">{title}</p><p>Version {version}</p>
<p class="remark">This is the printed form of an executable book. Slider figures stand at their
opening values; the site and the notebooks let you move them, and also hold the plotting code and
the self-checks.</p></header>
{body}
</html>"""
_PREPARE = """async () => {
  await document.fonts.ready;
  fitFormulas(0);
  for (const table of document.querySelectorAll("table")) {
    table.style.zoom = Math.min(1, table.parentElement.clientWidth / table.offsetWidth);
  }
  document.body.style.overflowX = "clip";  // or one wide thing would shrink every page
}"""
_FILL_CONTENTS = """(numbers) => {
  for (const link of document.querySelectorAll("nav a")) {
    link.lastChild.textContent = numbers[decodeURIComponent(link.hash.slice(1))];
  }
}"""


def _anchor(docname: str, name: str = "") -> str:
    return "--".join(filter(None, [re.sub(r"\W", "-", docname), name]))


def _article(book: Rendered, page: Page, printed: set[str]) -> Tag:
    """Return a page's content, with its anchors made unique in the book and its folds opened."""
    soup = BeautifulSoup(f"<article>{book.articles[page.docname]}</article>", "html.parser")
    article, address = soup.select("article")[0], f"{page.docname}.html"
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
            element["id"] = _anchor(page.docname, str(element["id"]))
    for image in article.select("img"):
        image["src"], image["loading"] = urljoin(address, str(image["src"])), "eager"
    for link in article.select("a[href]"):
        url = urlsplit(urljoin(address, str(link["href"])))
        if (docname := unquote(url.path).removesuffix(".html")) in printed and not url.scheme:
            link["href"] = "#" + _anchor(docname, unquote(url.fragment))
        elif not url.scheme:
            link.unwrap()
    article["id"] = _anchor(page.docname)
    article["style"] = f"page: {article['id']}"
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


def _running_head(article: Tag) -> str:
    title = json.dumps(article.h1.get_text() if article.h1 else "", ensure_ascii=False)
    return f"@page {article['id']} {{ @top-right {{ content: {title} }} }}".replace("<", r"\3c ")


def _document(book: Rendered, pages: Sequence[Page]) -> str:
    articles = [_article(book, page, {page.docname for page in pages}) for page in pages]
    body = f"<nav><h1>Contents</h1>{''.join(map(_contents, articles))}</nav>"
    return _DOCUMENT.format(
        title=escape(book.title),
        version=version("relkit-book"),
        style=_PRINT_CSS.read_text(encoding="utf-8") + "".join(map(_running_head, articles)),
        body=typeset(body + "".join(map(str, articles)), "", book.tex_options),
    )


def _print(tab: BrowserPage, final: bool) -> bytes:
    return tab.pdf(prefer_css_page_size=True, print_background=True, outline=final, tagged=final)


def _page_numbers(pdf: bytes) -> dict[str, int]:
    reader = PdfReader(io.BytesIO(pdf))
    return {
        unquote(name.lstrip("/")): (reader.get_destination_page_number(destination) or 0) + 1
        for name, destination in reader.named_destinations.items()
    }


def print_book(book: Rendered, pages: Sequence[Page], chromium: str) -> bytes:
    """Return the PDF of these pages."""
    document = _document(book, pages)

    def serve(route: Route) -> None:
        name = unquote(urlsplit(route.request.url).path).lstrip("/")
        if not name:
            route.fulfill(body=document, content_type="text/html")
        elif (book.html / name).is_file():
            route.fulfill(path=book.html / name)
        else:
            route.abort()

    try:
        with sync_playwright() as playwright:
            tab = playwright.chromium.launch(executable_path=chromium).new_page()
            tab.route(f"{_SITE}**", serve)
            tab.emulate_media(media="print")
            tab.goto(_SITE, timeout=_TIMEOUT_MS)
            tab.evaluate(_PREPARE)
            # Only printing tells which page a heading falls on, so print twice.
            tab.evaluate(_FILL_CONTENTS, _page_numbers(_print(tab, final=False)))
            return _print(tab, final=True)
    except BrowserError as error:
        cause = error.message.splitlines()[0]
        raise BuildError(f"{chromium} could not print the book: {cause}") from error
