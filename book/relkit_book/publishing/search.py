"""An index of sections for static/search.js. Sphinx's own knows only pages, and shows raw TeX."""

import copy
import json
import re
from collections.abc import Iterator
from html.entities import html5
from pathlib import Path

from bs4 import BeautifulSoup, Tag
from sphinx.application import Sphinx

from relkit_book.publishing.maths import bare_tex

_NOT_PROSE = (
    "script, style, svg, form, .headerlink, .downloads, .column-name, .text_html, "
    ".toctree-wrapper, :is(.hide, .solution, .explore-answer) > summary"
)
_ENTITIES = html5 | {"infty;": "∞", "to;": "→", "cdot;": "·", "ln;": "ln ", "exp;": "exp"}


def _readable(tex: str) -> str:
    """A simple formula in Unicode; dots for any other."""
    if re.search(r"\\([dt]?frac|sqrt|int|sum|bar|overline|begin)", tex):
        return "…"
    text = re.sub(r"\\([A-Za-z]+) ?|\\.", lambda name: _ENTITIES.get(f"{name[1]};", " "), tex)
    return re.sub(r"\^\{(.*?)\}", r"^(\1)", text).translate(dict.fromkeys(map(ord, "{}_")))


def _keep_prose(part: Tag) -> None:
    for element in part.select(_NOT_PROSE):
        element.extract()
    for formula in part.select(".math"):
        formula.replace_with(
            _readable(bare_tex(formula.get_text())) if formula.name == "span" else " … "
        )


def plain_text(element: Tag) -> str:
    """An element's words on one line, with simple formulas in Unicode."""
    _keep_prose(element := copy.copy(element))
    return " ".join(element.get_text().split())


def _glossary(article: BeautifulSoup) -> Iterator[tuple[str, str]]:
    """Pair each term in a column headed "Russian" with those in its table's first column."""

    def terms(cell: Tag) -> list[str]:
        listed = re.split("[,;]", re.sub(r"\(.*?\)", "", cell.get_text()))
        return [term.strip() for term in listed if term.strip()]

    for table in article.select("table"):
        headings = [heading.get_text().strip() for heading in table.select("thead th")]
        for row in table.select("tbody tr") if "Russian" in headings else ():
            cells = row.select("td, th")
            for russian in terms(cells[headings.index("Russian")]):
                if re.search("[А-яЁё]", russian):
                    yield from ((russian, english) for english in terms(cells[0]))


def _sections(article: BeautifulSoup) -> Iterator[tuple[str, str, str]]:
    """The anchor, heading and own text of each section and of each entry of the API."""
    for cell in article.select("td, th"):
        cell.append(" ")
    # Last first, so that each is taken out of the one that holds it.
    for part in reversed(article.select("section[id], dl.py:has(> dt[id])")):
        heading = part.find(["h1", "h2", "h3", "h4", "h5", "h6", "dt"], recursive=False)
        if heading is not None:
            anchor = str(part.get("id") or heading["id"])
            title = anchor if heading.name == "dt" else heading.get_text()
            heading.extract()
            yield anchor, title, " ".join(part.extract().get_text().split())


def _store(app: Sphinx, docname: str) -> Path:
    # On disk, since `jupyter-book build` writes only the pages that have changed.
    return Path(app.doctreedir, f"{docname}.sections.json")


def index_page(app: Sphinx, docname: str, article: BeautifulSoup) -> None:
    """Note the page's sections, which takes the article apart."""
    rank = 0 if docname in app.config.relkit_chapters else 2 if article.select_one("dl.py") else 1
    for code in article.find_all(class_="cell_input"):  # first, as it holds most of the elements
        code.extract()
    _keep_prose(article)
    page = {
        "url": app.builder.get_target_uri(docname),
        "rank": rank,
        "glossary": list(_glossary(article)),
        "sections": list(_sections(article))[::-1],
    }
    _store(app, docname).write_text(json.dumps(page, ensure_ascii=False), "utf-8")


def write_index(app: Sphinx) -> None:
    stores = (_store(app, docname) for docname in sorted(app.env.found_docs))
    pages = ",\n".join(store.read_text("utf-8") for store in stores if store.exists())
    # A script, since a page opened from a folder may not fetch data.
    Path(app.outdir, "_static", "sections.js").write_text(f"const PAGES = [{pages}];", "utf-8")
