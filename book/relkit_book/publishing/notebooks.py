"""Export chapters as notebooks for plain Jupyter, with the prose taken from the rendered page."""

import copy
import posixpath
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

import nbformat
from bs4 import BeautifulSoup, NavigableString, Tag
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from relkit_book.publishing import BuildError, progress
from relkit_book.publishing.downloads import how_to_run
from relkit_book.publishing.folder import OutputFolder
from relkit_book.publishing.markdown import Converter
from relkit_book.publishing.render import Rendered, render
from relkit_book.publishing.source import Page, book_root, foreign_kernel, read_pages, select

_KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
_FOLDING_TAGS = {"hide-input", "hide-cell", "remove-input", "remove-cell"}
_KEPT_TAGS = {"self-check", "raises-exception", "skip-execution"}
_CELL_BREAKS = ".cell-end, .exercise, details.solution"
_ONLY_FOR_THE_SITE = ".headerlink, .column-name, .sd-summary-state-marker, .backrefs, .linenos"


class Editions(NamedTuple):
    """A chapter's ``.ipynb`` files. Each links to the other chapters of its own kind."""

    full: bytes
    student: bytes
    # Solved, under the student's name: for the addresses and folders of earlier releases.
    as_released: bytes


class _Solution(NamedTuple):
    cells: list[NotebookNode]


_Part = NotebookNode | _Solution


class _Exporter:
    """Turn one rendered chapter into cells, from top to bottom."""

    def __init__(self, book: Rendered, page: Page) -> None:
        self.book, self.page = book, page
        self.converter = Converter((book.html / page.docname).parent, self._link)

    def editions(self) -> Editions:
        article = BeautifulSoup(self.book.articles[self.page.docname], "html.parser")
        for cell in article.find_all("div", class_="cell"):  # of its output, only captions are kept
            if mark := cell.find_next_sibling(class_="cell-end"):
                mark.insert_after(*cell.find_all("figcaption"))
                cell.extract()
        for element in article.select(_ONLY_FOR_THE_SITE):
            element.extract()
        cited = article.select(".bibtex-citation a[title]")
        unanswered = copy.copy(article)
        for answer in unanswered.select("details.explore-answer"):
            answer.extract()
        unsolved = unanswered.select(".bibtex-citation a[title]:not(details.solution *)")
        full = [*_cells(self._inside(article), student=False), *self._references(cited)]
        student = [*_cells(self._inside(unanswered), student=True), *self._references(unsolved)]
        return Editions(
            full=self._file([self._linked_to_solved(cell) for cell in full]),
            student=self._file(student),
            as_released=self._file(full),
        )

    def _linked_to_solved(self, cell: NotebookNode) -> NotebookNode:
        if cell.cell_type != "markdown":
            return cell
        text = cell.source
        for page in self.book.pages:
            text = text.replace(f"](<{page.notebook_name}", f"](<{page.solved_name}")
        return new_markdown_cell(text)

    def _references(self, links: Sequence[Tag]) -> Iterator[NotebookNode]:
        if cited := {link.get_text(): link["title"] for link in links}:
            order = sorted(cited, key=lambda number: (len(number), number))
            entries = (self.converter.escape(f"[{n}] {cited[n]}", set()) for n in order)
            yield new_markdown_cell("\n\n".join(["## References", *entries]))

    def _file(self, cells: list[NotebookNode]) -> bytes:
        if kernel := foreign_kernel(self.book.notebooks.get(self.page.docname) or new_notebook()):
            metadata: dict[str, object] = {"kernelspec": kernel}
        else:
            metadata = {"kernelspec": _KERNEL, "language_info": {"name": "python"}}
            cells = _with_advice(cells, how_to_run(self.book.repository))
        for index, cell in enumerate(cells):
            cell.id = f"cell-{index}"
        return (nbformat.writes(new_notebook(cells=cells, metadata=metadata)) + "\n").encode()

    def _inside(self, parent: Tag) -> Iterator[_Part]:
        prose: list[str] = []
        for element in parent.children:
            if isinstance(element, Tag) and (apart := self._apart(element)) is not None:
                yield from _markdown(prose)
                yield from apart
                prose = []
            elif isinstance(element, Tag) or type(element) is NavigableString:
                prose.append(self.converter.process_element(element, set()))
        yield from _markdown(prose)

    def _apart(self, element: Tag) -> list[_Part] | None:
        """The cells of an element that does not run on with the prose around it."""
        classes = element.get_attribute_list("class")
        if "cell-end" in classes:
            return [self._code(int(str(element["data-cell"])))]
        if "solution" in classes and element.name == "details":
            assert element.summary is not None
            element.summary.name = "h4"
            return [_Solution(list(_cells(self._inside(element), student=False)))]
        if "exercise" in classes and (title := element.select_one(".admonition-title")):
            title.name = "h3"
            if badge := title.select_one(".difficulty"):
                badge.name, badge.string = "em", f"Difficulty: {badge.get_text()}."
                title.insert_after(badge)
        elif element.name != "section" and not element.select_one(_CELL_BREAKS):
            return None
        return list(self._inside(element))

    def _code(self, index: int) -> NotebookNode:
        source = self.book.notebooks[self.page.docname].cells[index]
        cell, tags = new_code_cell(source.source), set(source.metadata.get("tags", ()))
        if tags & _FOLDING_TAGS:
            cell.metadata["jupyter"] = {"source_hidden": True}
        if tags & _KEPT_TAGS:
            cell.metadata["tags"] = sorted(tags & _KEPT_TAGS)
        return cell

    def _link(self, href: str) -> str | None:
        """Only chapters have a notebook to link to, and only headings an anchor."""
        file, _, anchor = unquote(href).partition("#")
        path = posixpath.normpath(posixpath.join(posixpath.dirname(self.page.docname), file))
        docname = path.removesuffix(".html") if file else self.page.docname
        page = next((p for p in self.book.pages if p.docname == docname and p.chapter), None)
        if page is None:
            return None
        heading = self.book.headings.get((docname, anchor))
        notebook = "" if page == self.page else page.notebook_name
        return notebook + (f"#{heading.replace(' ', '-')}" if heading else "")


def _markdown(pieces: list[str]) -> Iterator[NotebookNode]:
    if text := "\n\n".join(piece.strip("\n") for piece in pieces if piece.strip()):
        yield new_markdown_cell(re.sub(r"\n\n( \n\n)+", "\n\n", text).rstrip())


def _cells(parts: Iterable[_Part], student: bool) -> Iterator[NotebookNode]:
    for part in parts:
        if not isinstance(part, _Solution):
            yield part
        elif student:
            yield new_markdown_cell("*Your answer: double-click to write here.*")
            yield new_code_cell("# Your working")
        else:
            yield from part.cells


def _with_advice(cells: list[NotebookNode], advice: str) -> list[NotebookNode]:
    if cells and cells[0].cell_type == "markdown" and cells[0].source.startswith("# "):
        title, _, opening = cells[0].source.partition("\n")
        return [new_markdown_cell(f"{title}\n\n{advice}\n\n{opening.strip()}".rstrip()), *cells[1:]]
    return [new_markdown_cell(advice), *cells]


def export(book: Rendered, chapters: Sequence[Page]) -> dict[Page, Editions]:
    """Each chapter's notebooks, without outputs. The same source gives the same bytes."""
    return {page: _Exporter(book, page).editions() for page in chapters}


def _holds_released_copy(output: OutputFolder, page: Page) -> bool:
    """Whether the folder has our unedited, solved notebook under the student's name."""
    file = output.path / page.notebook_name
    is_ours = file.exists() and not output.foreign([page.notebook_name])
    return is_ours and b"#### Solution to exercise" in file.read_bytes()


def write_notebooks(
    folder: Path,
    *,
    student: bool = False,
    force: bool = False,
    only: Sequence[str] | None = None,
    jobs: int | None = None,
) -> None:
    """Run the chapters, for their inline values, and write them into a folder."""
    output = OutputFolder(folder, ".relkit-notebooks.json")
    pages = read_pages(book_root())
    chapters = select([page for page in pages if page.chapter is not None], only)
    names = {page: page.notebook_name if student else page.solved_name for page in chapters}
    kept = [] if force else output.foreign(names.values())
    if wanted := [page for page in chapters if names[page] not in kept]:
        with render(pages, wanted, jobs=jobs) as book:
            exported = export(book, wanted)
        # Look again: a notebook may have been saved while the chapters ran.
        kept = [] if force else output.foreign(names.values())
        files = {
            names[page]: editions.student if student else editions.full
            for page, editions in exported.items()
            if names[page] not in kept
        }
        released = {
            page.notebook_name: editions.as_released
            for page, editions in exported.items()
            if not student and _holds_released_copy(output, page)
        }
        output.write(files | released)
        progress(f"Wrote {len(files)} notebook(s) to {folder}")
        if released:
            progress(
                f"The names of solved notebooks now end in -solved. {', '.join(released)}: "
                "the same under the former names, updated too; you may delete them."
            )
    if kept:
        raise BuildError(
            f"kept your edited {', '.join(kept)} in {folder}; "
            "choose another folder, or overwrite with --force"
        )
