"""Run the chosen pages, and have Sphinx render them with Jupyter Book's reading of the settings."""

import io
import json
import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from docutils import nodes
from jupyter_book.config import get_final_config
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_notebook
from sphinx.application import Sphinx
from sphinx.errors import SphinxError
from sphinx.util.console import nocolor
from sphinx.util.docutils import docutils_namespace, patch_docutils

from relkit_book.publishing import BuildError, progress
from relkit_book.publishing.execute import execute_all
from relkit_book.publishing.inline import with_stand_ins
from relkit_book.publishing.source import Page

Downloads = Mapping[str, Sequence[tuple[str, str]]]  # by page: (text, path in the site)


@dataclass
class Rendered:
    """A site in a scratch folder, and what the notebooks, the slides and the PDF are made from."""

    html: Path
    pages: Sequence[Page]
    title: str = ""
    tex_options: dict[str, Any] | None = None
    # By docname. An article has its formulas in TeX, and a `.cell-end` after each code cell.
    articles: dict[str, str] = field(default_factory=dict)
    notebooks: dict[str, NotebookNode] = field(default_factory=dict)
    headings: dict[tuple[str, str], str] = field(default_factory=dict)  # by docname and anchor


def _as_source(notebook: NotebookNode) -> str:
    """The notebook as JSON, with a mark after each code cell, even one that is not shown."""
    cells: list[NotebookNode] = []
    lines: list[int] = []
    for index, line in enumerate(notebook.metadata.get("source_map", ())):
        cell = notebook.cells[index]
        mark = new_markdown_cell(f'<div class="cell-end" data-cell="{index}"></div>')
        cells += [cell, mark] if cell.cell_type == "code" and cell.source else [cell]
        lines += [line] * (len(cells) - len(lines))
    metadata = {"language_info": {"name": "ipython3"}, **notebook.metadata, "source_map": lines}
    metadata["mystnb"] = {**metadata.get("mystnb", {}), "execution_mode": "off"}
    # Front matter may hold a date.
    return json.dumps({**new_notebook(), "cells": cells, "metadata": metadata}, default=str)


def _notebooks(
    pages: Sequence[Page], chosen: Sequence[Page], run: bool, jobs: int | None
) -> dict[str, NotebookNode]:
    # A page can glue what another has computed.
    glued = "".join(page.text for page in chosen if "{glue" in page.text)
    needed = [
        p for p in pages if p in chosen or re.search(rf":doc:.*{p.name}|{p.path.name}::", glued)
    ]
    executed = execute_all([page for page in needed if run and page.is_notebook], jobs)
    notebooks = {}
    for page in (page for page in pages if page.path.suffix != ".rst"):
        try:
            notebook = executed.get(page) or page.read()
            is_final = run and page in needed
            notebooks[page.docname] = notebook if is_final else with_stand_ins(notebook)
        except BuildError:
            if page in needed:
                raise
            notebooks[page.docname] = new_notebook()  # it must not stop another page's preview
    return notebooks


def _settings(root: Path, downloads: Downloads) -> dict[str, Any]:
    overrides = {
        "nb_execution_mode": "off",
        "nb_custom_formats": {".md": ["nbformat.reads", {"as_version": 4}]},
        "relkit_downloads": downloads,
        "external_toc_path": (root / "_toc.yml").as_posix(),
        "latex_individualpages": False,
    }
    config, _ = get_final_config(
        user_yaml=root / "_config.yml", cli_config=overrides, sourcedir=root
    )
    # Copies of the book made from version 0.1 have the extension's former name.
    renamed = {"relkit.publishing._extension": "relkit_book.publishing.extension"}
    return config | {"extensions": [renamed.get(name, name) for name in config["extensions"]]}


def _run_sphinx(book: Rendered, chosen: Sequence[Page], downloads: Downloads) -> str:
    """Read every page, for its labels; write the chosen ones; and return the warnings."""

    def swap_source(app: Sphinx, docname: str, source: list[str]) -> None:
        if docname in book.notebooks:
            source[0] = _as_source(book.notebooks[docname])

    def note_headings(app: Sphinx, doctree: nodes.document) -> None:
        for section in doctree.findall(nodes.section):
            for anchor in section["ids"]:
                book.headings[app.env.docname, anchor] = section[0].astext()

    root, warnings = book.pages[0].root, io.StringIO()
    config = _settings(root, downloads)
    book.title, book.tex_options = (
        config["html_title"],
        config.get("mathjax3_config", {}).get("tex"),
    )
    nocolor()
    try:
        with patch_docutils(), docutils_namespace():
            app = Sphinx(
                root, None, book.html, book.html.parent / "doctrees", "html", config, None, warnings
            )
            app.connect("source-read", swap_source)
            app.connect("doctree-read", note_headings)
            app.connect(
                "relkit-article", lambda app, name, html: book.articles.update({name: html})
            )
            app.build(filenames=[str(page.path) for page in chosen])
    except SphinxError as error:
        raise BuildError(f"Sphinx stopped: {error}") from error
    return warnings.getvalue().replace(str(root / "_")[:-1], "")


@contextmanager
def render(
    pages: Sequence[Page],
    chosen: Sequence[Page],
    *,
    run: bool = True,
    jobs: int | None = None,
    downloads: Downloads | None = None,
) -> Iterator[Rendered]:
    """Build from nothing in a scratch folder, so that nothing can be stale."""
    notebooks = _notebooks(pages, chosen, run, jobs)
    with TemporaryDirectory(prefix="relkit-book-") as scratch:
        book = Rendered(Path(scratch).resolve() / "html", pages, notebooks=notebooks)
        progress("Writing the pages")
        warnings = re.split(
            r"(?m)^(?=.*\b(?:WARNING|ERROR|CRITICAL): )", _run_sphinx(book, chosen, downloads or {})
        )
        others = tuple(str(Path(page.file)) for page in pages if page not in chosen)
        others += ("WARNING: search index",)  # Sphinx's own, which the site does not use
        if report := "".join(text for text in warnings if not text.startswith(others)):
            print(report, end="", file=sys.stderr)
            raise BuildError("the warnings above count as errors; nothing was written")
        yield book
