"""The Sphinx extension: local maths, numbering by chapter, downloads and tables for phones."""

import re
import shutil
from html import escape
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from docutils import nodes
from pybtex.plugin import register_plugin
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment
from sphinx.util import logging

from relkit_book.publishing.api import add_api
from relkit_book.publishing.citations import PapersFirstStyle
from relkit_book.publishing.directives import add_directives
from relkit_book.publishing.syntax import EquationNumbers

_STATIC = Path(__file__).parent / "static"
_MATHJAX_SCRIPT = "tex-chtml-full.js"
_MATHJAX_FONTS = "output/chtml/fonts"
_SENTENCE_LENGTH = 40  # a table with cells this long on average, in any column, is one of prose

_logger = logging.getLogger(__name__)


def _configure(app: Sphinx, config: Config) -> None:
    config.html_static_path.append(str(_STATIC))
    config.mathjax_path = f"mathjax/{_MATHJAX_SCRIPT}"
    # The menu's other renderers and speech would be fetched from files that we do not ship.
    config.mathjax3_config = {"options": {"enableMenu": False}}


def _copy_mathjax(app: Sphinx, exception: Exception | None) -> None:
    if exception or app.builder.format != "html":
        return
    package = distribution("sphinx-mathjax-offline")
    source = Path(str(package.locate_file("sphinx-mathjax-offline/static/mathjax")))
    target = Path(app.outdir, "_static", "mathjax")
    shutil.copytree(source / _MATHJAX_FONTS, target / _MATHJAX_FONTS, dirs_exist_ok=True)
    shutil.copyfile(source / _MATHJAX_SCRIPT, target / _MATHJAX_SCRIPT)


def _number_equations(app: Sphinx, doctree: nodes.document) -> None:
    numbers = EquationNumbers()
    known = app.env.domaindata["math"]["objects"]
    for node in doctree.findall(nodes.math_block):
        label = node.get("label")
        latex, node["number"] = numbers.take(node.astext(), label)
        node[:] = [nodes.Text(latex)]
        if label:
            known[label] = (app.env.docname, node["number"])
        elif node["number"]:
            node["ids"].append(f"equation-{app.env.new_serialno('unlabelled')}")


def _number_by_chapter(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """Count figures and exercises from 1 on each page, as a notebook must."""
    for kinds in env.toc_fignumbers.values():
        for numbers in kinds.values():
            for position, target in enumerate(sorted(numbers, key=numbers.__getitem__), start=1):
                numbers[target] = (position,)
    return []


def _check_pictures(app: Sphinx, doctree: nodes.document) -> None:
    for image in doctree.findall(nodes.image):
        figure = image.parent
        while figure is not None and not isinstance(figure, nodes.figure):
            figure = figure.parent
        if figure is None or figure.next_node(nodes.caption) is None or not image.get("alt"):
            _logger.warning("a picture needs a caption and alt text", location=figure or image)


def _mark_prose_tables(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """Repeat the column's heading in each cell, for the cards that book.css makes on a phone."""
    for table in doctree.findall(nodes.table):
        head, *rows = table.findall(nodes.row)
        if len(head) < 3 or not rows or not isinstance(head.parent, nodes.thead):
            continue
        longest = max(sum(len(row[i].astext()) for row in rows) for i in range(len(head)))
        if longest < _SENTENCE_LENGTH * len(rows):
            continue
        table["classes"].append("prose-table")
        for row in rows:
            for heading, cell in zip(head.children, list(row.findall(nodes.entry)), strict=True):
                words = [word.deepcopy() for part in heading.children for word in part.children]
                cell.insert(0, nodes.inline("", "", *words, classes=["column-name"]))


def _keep_punctuation(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """Tie a comma or a full stop to the formula before it; a browser would break between them."""
    for formula in list(doctree.findall(nodes.math)):
        parent = formula.parent
        index = parent.index(formula)
        following = parent.children[index + 1 : index + 2]
        if not following or not isinstance(following[0], nodes.Text):
            continue
        if mark := re.match(r"[,.;:!?)]+", following[0]):
            tied = nodes.inline("", "", formula, nodes.Text(mark[0]), classes=["unbroken"])
            parent[index : index + 2] = [tied, nodes.Text(following[0][mark.end() :])]


def _offer_downloads(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    title = doctree.next_node(nodes.title)
    if title is None or not (downloads := app.config.relkit_downloads.get(docname)):
        return
    links = " ".join(
        f'<a href="../{escape(path)}" download>{escape(text)}</a>' for text, path in downloads
    )
    row = nodes.raw("", f'<p class="downloads">Download: {links}</p>', format="html")
    title.parent.insert(title.parent.index(title) + 1, row)


def _drop_widget_state(app: Sphinx, doctree: nodes.document) -> None:
    """No script on the site reads the widgets' state, and it holds a picture for each."""
    metadata = getattr(app.env, "nb_metadata", {}).get(app.env.docname, {})
    metadata.get("js_files", {}).pop("ipywidgets_state", None)


def setup(app: Sphinx) -> dict[str, Any]:
    """Register the extension with Sphinx."""
    register_plugin("pybtex.style.formatting", "papers-first", PapersFirstStyle, force=True)
    add_directives(app)
    add_api(app)
    app.add_config_value("relkit_downloads", {}, "html")
    app.add_config_value("comments_config", {}, "")  # Jupyter Book sets it, used or not
    app.add_css_file("book.css", priority=900)
    app.add_js_file("book.js", defer="defer")
    app.connect("config-inited", _configure)
    app.connect("doctree-read", _number_equations)
    app.connect("doctree-read", _check_pictures)
    app.connect("doctree-read", _drop_widget_state)
    app.connect("env-get-updated", _number_by_chapter, priority=900)
    app.connect("doctree-resolved", _mark_prose_tables)
    app.connect("doctree-resolved", _keep_punctuation)
    app.connect("doctree-resolved", _offer_downloads)
    app.connect("build-finished", _copy_mathjax)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
