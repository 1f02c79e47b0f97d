"""Prepare what static/previews.js shows for a reference to an equation or a figure.

One on the same page is copied from the page. One on another page gets a script of its own, since a
page opened from a folder may load a script but may not fetch data.
"""

import copy
import json
from collections.abc import Callable
from pathlib import Path
from urllib.parse import quote, unquote, urljoin, urlsplit

from bs4 import BeautifulSoup
from sphinx.application import Sphinx

_FOLDER = "_static/previews"
_NOT_SHOWN = "script, .rk-desk, .headerlink"


def _is_shown(app: Sphinx, docname: str, anchor: str) -> bool:
    figures = app.env.toc_fignumbers.get(docname, {}).get("figure", ())
    return docname in app.env.found_docs and (anchor.startswith("equation-") or anchor in figures)


def _script(docname: str, anchor: str) -> str:
    return f"{_FOLDER}/{docname}/{anchor}.js"


def _store(app: Sphinx, docname: str) -> Path:
    # On disk, since `jupyter-book build` writes only the pages that have changed.
    return Path(app.doctreedir, f"{docname}.previews.json")


def mark_references(app: Sphinx, docname: str, article: BeautifulSoup) -> None:
    """Give each reference a `data-preview`, and note what the page offers and what it wants."""
    wanted = []
    for link in article.select("a.reference.internal[href*='#']"):
        url = urlsplit(urljoin(quote(f"{docname}.html"), str(link["href"])))
        target = unquote(url.path).removesuffix(".html"), unquote(url.fragment)
        if _is_shown(app, *target):
            link["data-preview"] = ""
            if target[0] != docname:
                link["data-preview"] = "../" * docname.count("/") + quote(_script(*target))
                wanted.append(target)
    offered = {}
    for original in article.select("div.math[id], figure[id]"):
        matter = copy.copy(original)
        for part in matter.select(_NOT_SHOWN):
            part.extract()
        for element in [matter, *matter.select(":scope > span[id]")]:  # it may have more labels
            offered[str(element["id"])] = str(matter)
    _store(app, docname).write_text(json.dumps({"wanted": wanted, "offered": offered}), "utf-8")


def write_previews(app: Sphinx, typeset: Callable[[str, str], str]) -> None:
    """Write the scripts. `typeset` takes HTML and the way from it to the site's root."""
    stores = {name: _store(app, name) for name in app.env.found_docs}
    pages = {name: json.loads(file.read_bytes()) for name, file in stores.items() if file.exists()}
    for docname, anchor in {tuple(target) for page in pages.values() for target in page["wanted"]}:
        if html := pages.get(docname, {}).get("offered", {}).get(anchor):
            file = Path(app.outdir, _script(docname, anchor))
            file.parent.mkdir(parents=True, exist_ok=True)
            matter = json.dumps(typeset(html, "../" * docname.count("/")))
            file.write_text(f"document.currentScript.matter = {matter};", "utf-8")
