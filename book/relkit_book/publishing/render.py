"""Run the chosen pages, and have Sphinx render them with Jupyter Book's reading of the settings."""

import gc
import io
import json
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import yaml
from docutils import nodes
from jupyter_book.config import get_final_config
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_notebook
from sphinx.application import Sphinx
from sphinx.errors import SphinxError
from sphinx.util.console import nocolor
from sphinx.util.docutils import docutils_namespace, patch_docutils

from relkit_book.publishing import BuildError, progress
from relkit_book.publishing.engine import set_formulas
from relkit_book.publishing.execute import execute_all
from relkit_book.publishing.inline import with_stand_ins
from relkit_book.publishing.links import Downloads
from relkit_book.publishing.source import Page, repository_url


@dataclass
class Rendered:
    """A site in a scratch folder, and what the notebooks, the slides and the PDF are made from."""

    html: Path
    pages: Sequence[Page]
    title: str
    repository: str | None
    tex_options: dict[str, Any] | None
    notebooks: dict[str, NotebookNode]
    # By docname. An article has its formulas in TeX, and a `.cell-end` after each code cell.
    articles: dict[str, str] = field(default_factory=dict)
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
    pages: Sequence[Page],
    chosen: Sequence[Page],
    settings: dict[str, Any],
    run: bool,
    jobs: int | None,
) -> dict[str, NotebookNode]:
    # A page can glue what another has computed.
    glued = "".join(page.text for page in chosen if "{glue" in page.text)
    needed = [
        page
        for page in pages
        if page in chosen
        or f"{page.path.name}::" in glued
        or re.search(f":doc:.*{re.escape(page.name)}", glued)
    ]
    executed = execute_all([page for page in needed if run and page.is_notebook], settings, jobs)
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


def _settings(root: Path, downloads: Downloads | None) -> dict[str, Any]:
    overrides = {
        "nb_execution_mode": "off",
        "nb_custom_formats": {".md": ["nbformat.reads", {"as_version": 4}]},
        "relkit_downloads": downloads or {},
        "relkit_site": downloads is not None,
        "external_toc_path": (root / "_toc.yml").as_posix(),
        "latex_individualpages": False,
    }
    try:
        config, _ = get_final_config(
            user_yaml=root / "_config.yml", cli_config=overrides, sourcedir=root
        )
    except yaml.YAMLError as error:
        raise BuildError(f"_config.yml: {error}") from error
    # Copies of the book made from version 0.1 have the extension's former name.
    renamed = {"relkit.publishing._extension": "relkit_book.publishing.extension"}
    return config | {"extensions": [renamed.get(name, name) for name in config["extensions"]]}


def _run_sphinx(book: Rendered, chosen: Sequence[Page], config: dict[str, Any]) -> str:
    """Read every page, for its labels; write the chosen ones; and return the warnings."""

    def swap_source(app: Sphinx, docname: str, source: list[str]) -> None:
        if docname in book.notebooks:
            source[0] = _as_source(book.notebooks[docname])

    def note_headings(app: Sphinx, doctree: nodes.document) -> None:
        for section in doctree.findall(nodes.section):
            for anchor in section["ids"]:
                book.headings[app.env.docname, anchor] = section[0].astext()

    root, warnings = book.pages[0].root, io.StringIO()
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
def _collecting_seldom() -> Iterator[None]:
    """By default, a quarter of the time goes on searching the pages' large trees for garbage."""
    usual = gc.get_threshold()
    gc.set_threshold(100_000)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


@contextmanager
def render(
    pages: Sequence[Page],
    chosen: Sequence[Page],
    *,
    run: bool = True,
    jobs: int | None = None,
    downloads: Downloads | None = None,
) -> Iterator[Rendered]:
    """Build from nothing in a scratch folder, so that nothing can be stale.

    Without `downloads` no site is wanted, only its articles, and no formula is set.
    """
    settings = _settings(pages[0].root, downloads)
    tex_options = settings.get("mathjax3_config", {}).get("tex")
    if downloads is not None:
        set_formulas([], tex_options)  # if the engine cannot start, say so before the long part
    notebooks = _notebooks(pages, chosen, settings, run, jobs)
    with TemporaryDirectory(prefix="relkit-book-") as scratch, _collecting_seldom():
        book = Rendered(
            html=Path(scratch).resolve() / "html",
            pages=pages,
            title=settings["html_title"],
            repository=repository_url(pages[0].root),
            tex_options=tex_options,
            notebooks=notebooks,
        )
        progress("Writing the pages")
        warnings = re.split(
            r"(?m)^(?=.*\b(?:WARNING|ERROR|CRITICAL): )", _run_sphinx(book, chosen, settings)
        )
        others = tuple(str(Path(page.file)) for page in pages if page not in chosen)
        others += ("WARNING: search index",)  # Sphinx's own, which the site does not use
        ours = dict.fromkeys(text for text in warnings if not text.startswith(others))
        if report := "".join(ours):
            print(report, end="", file=sys.stderr)
            raise BuildError("the warnings above count as errors; nothing was written")
        yield book
