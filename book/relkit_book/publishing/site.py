"""Build the site: its pages, its downloads and perhaps the PDF."""

import time
from collections.abc import Sequence
from pathlib import Path

from relkit_book.classroom.slides import deck_files, deck_path
from relkit_book.publishing import BuildError, downloads, progress
from relkit_book.publishing.folder import OutputFolder
from relkit_book.publishing.notebooks import export
from relkit_book.publishing.render import Rendered, render
from relkit_book.publishing.source import Page, book_root, read_pages, select

_PDF = "book.pdf"
_RUN_PAGE = "run-the-notebooks"


def _links(page: Page, pdf: bool) -> list[tuple[str, str]]:
    """The text and the path of each link under a page's title."""
    links = []
    if page.chapter is not None:
        links.append(("Solved notebook", f"notebooks/{page.solved_name}"))
        links.append(("Student notebook", f"notebooks/student/{page.notebook_name}"))
    if deck := deck_path(page):
        links.append(("Slides", deck))
    if page.name == _RUN_PAGE:
        links += [(downloads.COURSE, downloads.COURSE), (downloads.WHEEL, downloads.WHEEL)]
    return [*links, ("Whole book as PDF", _PDF)] if pdf else links


def _downloads(book: Rendered, chapters: Sequence[Page]) -> dict[str, bytes]:
    notebooks = export(book, chapters)
    for_students = {page.notebook_name: editions.student for page, editions in notebooks.items()}
    wheel = downloads.wheel()
    return {
        **{f"notebooks/{page.solved_name}": files.full for page, files in notebooks.items()},
        **{f"notebooks/{p.notebook_name}": files.as_released for p, files in notebooks.items()},
        **{f"notebooks/student/{name}": file for name, file in for_students.items()},
        downloads.WHEEL: wheel,
        downloads.COURSE: downloads.course(book.title, for_students, wheel),
    }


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

    links = {page.docname: _links(page, pdf) for page in pages}
    with render(pages, chosen, run=run, jobs=jobs, downloads=links) as book:
        files = {
            file.relative_to(book.html).as_posix(): file.read_bytes()
            for file in sorted(book.html.rglob("*"))
            if file.is_file()
        }
        files |= _downloads(book, [page for page in chosen if page.chapter is not None])
        files |= deck_files(book, chosen)
        if pdf:
            progress("Printing the PDF")
            files[_PDF] = print_book(book, chosen, chromium)
    if output.foreign([".nojekyll"]):  # the user has made one, which will do
        del files[".nojekyll"]
    _refuse_to_overwrite(output, list(files))
    output.write(files)
    output.remove_all_but(files)
    entry = out / (f"{chosen[0].docname}.html" if only else "index.html")
    progress(f"Done in {time.perf_counter() - start:.0f} s. Open {entry}")
    if pdf:
        progress(f"The PDF is {out / _PDF}")
