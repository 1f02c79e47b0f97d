"""Build the site. Every build starts from nothing in a scratch folder, so nothing can be stale."""

import io
import shutil
import sys
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from jupyter_book.config import get_final_config
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_notebook
from sphinx.application import Sphinx
from sphinx.errors import SphinxError
from sphinx.util.console import nocolor
from sphinx.util.docutils import docutils_namespace, patch_docutils

from relkit_book.publishing import BuildError
from relkit_book.publishing.execute import execute_all, progress, unexecuted
from relkit_book.publishing.folder import OutputFolder
from relkit_book.publishing.notebooks import export
from relkit_book.publishing.source import Page, book_root, read_pages, select

_PDF = "book.pdf"
_ALWAYS_BUILT = "bibliography"  # citations need it

_Downloads = dict[str, list[tuple[str, str]]]


def _outline(page: Page) -> str:
    """Return a page's title and labels, which is all that links to it need."""
    parts = [f"# {page.title}"]
    for name, label in page.labels.items():
        if label.kind == "equation":
            parts.append(f"$$\\dots \\tag{{{label.text}}}$$ ({name})")
        else:
            parts.append(f"({name})=\n## {label.text}")
    return "\n\n".join(parts) + "\n"


def _stage(
    folder: Path, pages: list[Page], chosen: list[Page], notebooks: Mapping[Page, NotebookNode]
) -> None:
    """Lay out Sphinx's sources: executed notebooks, plain pages, and outlines of the rest."""
    root = pages[0].root
    (folder / "book").mkdir(parents=True)
    for name in ("_config.yml", "book/references.bib"):
        shutil.copyfile(root / name, folder / name)
    toc = (root / "_toc.yml").read_text(encoding="utf-8")
    (folder / "_toc.yml").write_text(toc.replace(".md\n", "\n"), encoding="utf-8")
    for page in pages:
        if page in notebooks:
            notebook = notebooks[page]
        elif page in chosen or page.name == _ALWAYS_BUILT:
            notebook = page.read()
        else:
            notebook = new_notebook(cells=[new_markdown_cell(_outline(page))])
        notebook.metadata["language_info"] = {"name": "ipython3"}
        # Notebook JSON under the page's own name, so that links and warnings still say ".md".
        nbformat.write(notebook, folder / f"{page.docname}.md")


def _run_sphinx(source: Path, html: Path, downloads: _Downloads) -> str:
    """Write the pages, and return the book's title."""
    overrides = {
        "nb_execution_mode": "off",
        "nb_custom_formats": {".md": ["nbformat.reads", {"as_version": 4}]},
        "relkit_downloads": downloads,
        "external_toc_path": str(source / "_toc.yml"),
        "latex_individualpages": False,
    }
    config, _ = get_final_config(
        user_yaml=source / "_config.yml", cli_config=overrides, sourcedir=source
    )
    warnings = io.StringIO()
    nocolor()
    try:
        with patch_docutils(), docutils_namespace():
            doctrees = html.parent / "doctrees"
            Sphinx(source, None, html, doctrees, "html", config, None, warnings).build()
    except SphinxError as error:
        raise BuildError(f"Sphinx stopped: {error}") from error
    if warnings.getvalue():
        report = warnings.getvalue().replace(f"{source}/", "")
        print(report, end="", file=sys.stderr)
        raise BuildError("the warnings above count as errors; nothing was written")
    return config["html_title"]


def _add_notebooks(
    html: Path, pages: list[Page], notebooks: Mapping[Page, NotebookNode]
) -> _Downloads:
    downloads: _Downloads = {page.docname: [] for page in pages}
    kinds = [("Notebook", "notebooks", False), ("Student notebook", "notebooks/student", True)]
    for page, notebook in notebooks.items():
        for text, folder, student in kinds if page.chapter is not None else ():
            (html / folder).mkdir(parents=True, exist_ok=True)
            (html / folder / page.notebook_name).write_bytes(export(page, notebook, pages, student))
            downloads[page.docname].append((text, f"{folder}/{page.notebook_name}"))
    return downloads


def _refuse_to_overwrite(output: OutputFolder, names: Sequence[str]) -> None:
    if taken := output.foreign(names):
        more = f" and {len(taken) - 1} more" if len(taken) > 1 else ""
        raise BuildError(
            f"the site would overwrite {output.path / taken[0]}{more}, which relkit did not write "
            "or you have edited; move it away, or choose another folder with --out"
        )


def build_site(
    out: Path,
    *,
    pdf: bool = False,
    only: Sequence[str] | None = None,
    run: bool = True,
    jobs: int | None = None,
) -> None:
    """Run the chapters once, and write the site, its notebooks and perhaps the PDF to ``out``."""
    start = time.perf_counter()
    pages = read_pages(book_root())
    chosen = select(pages, only)
    output = OutputFolder(out, ".relkit-site.json")
    # Whatever can fail early does so before the long part.
    _refuse_to_overwrite(output, ["index.html", *(f"{page.docname}.html" for page in pages)])
    if pdf:
        from relkit_book.publishing.chromium import find_chromium
        from relkit_book.publishing.pdf import print_book

        chromium = find_chromium()

    with_code = [page for page in chosen if page.has_code]
    notebooks = execute_all(with_code, jobs) if run else {p: unexecuted(p) for p in with_code}
    with TemporaryDirectory(prefix="relkit-book-") as scratch:
        source, html = Path(scratch).resolve() / "source", Path(scratch).resolve() / "html"
        progress("Writing the pages")
        downloads = _add_notebooks(html, pages, notebooks)
        if pdf:
            for links in downloads.values():
                links.append(("Whole book as PDF", _PDF))
        _stage(source, pages, chosen, notebooks)
        title = _run_sphinx(source, html, downloads)
        if pdf:
            progress("Printing the PDF")
            (html / _PDF).write_bytes(print_book(html, chosen, title, chromium))
        files = {
            file.relative_to(html).as_posix(): file.read_bytes()
            for file in sorted(html.rglob("*"))
            if file.is_file()
        }
    _refuse_to_overwrite(output, list(files))
    output.write(files)
    output.remove_all_but(files)
    entry = out / (f"{chosen[0].docname}.html" if only else "index.html")
    progress(f"Done in {time.perf_counter() - start:.0f} s. Open {entry}")
    if pdf:
        progress(f"The PDF is {out / _PDF}")
