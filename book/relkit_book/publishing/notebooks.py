"""Export chapters as notebooks that plain JupyterLab can show: no directives, roles or labels."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from relkit_book.publishing import BuildError
from relkit_book.publishing.citations import read_citations
from relkit_book.publishing.execute import execute_all, progress
from relkit_book.publishing.folder import OutputFolder
from relkit_book.publishing.source import Label, Page, book_root, figure_options, read_pages, select
from relkit_book.publishing.syntax import (
    BOXES,
    DIFFICULTIES,
    Directive,
    EquationNumbers,
    exercise_heading,
    replace_markup,
    split_blocks,
)

_QUOTED = BOXES | {"note": "Note", "warning": "Warning", "dropdown": ""}
_KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
_HOW_TO_RUN = """\
> To see the figures and move the sliders, choose **Run → Run All Cells**. The code needs the
> book's own package. If it is missing, run `pip install ".[book]"` in a clone of the book's
> repository (or put the path of its wheel in place of the dot), and start `jupyter lab` from that
> environment."""


class _Exporter:
    """Turn one executed chapter into plain cells, from top to bottom."""

    def __init__(self, page: Page, pages: Sequence[Page], student: bool) -> None:
        self.page, self.pages, self.student = page, pages, student
        self.equations = EquationNumbers()
        self.citations = read_citations(page.root)
        self.cited: set[str] = set()
        self.figures = self.exercises = 0
        self.in_solution = False

    def cells(self, source: NotebookNode) -> Iterator[NotebookNode]:
        for cell in source.cells:
            if cell.cell_type == "code":
                yield from self._unless_hidden(self._code(cell))
                continue
            for block in split_blocks(cell.source):
                if isinstance(block, Directive) and block.name.startswith("solution-"):
                    yield from self._solution_mark(block.name == "solution-start")
                elif text := self._block(block).strip("\n"):
                    yield from self._unless_hidden([new_markdown_cell(text)])
        if self.cited:
            entries = [
                f"[{n}] {text}" for k, (n, text) in self.citations.items() if k in self.cited
            ]
            yield new_markdown_cell("\n\n".join(["## References", *entries]))

    def _unless_hidden(self, cells: list[NotebookNode]) -> list[NotebookNode]:
        # A hidden solution is still converted, so that both kinds number things alike.
        return [] if self.student and self.in_solution else cells

    def _solution_mark(self, starts: bool) -> Iterator[NotebookNode]:
        self.in_solution = starts
        if starts and self.student:
            yield new_markdown_cell("*Your answer: double-click to write here.*")
            yield new_code_cell("# Your working")
        elif starts:
            yield new_markdown_cell(f"#### Solution to exercise {self.exercises}")

    def _code(self, source: NotebookNode) -> list[NotebookNode]:
        cell = new_code_cell(source.source)
        tags = source.metadata.get("tags", [])
        if "hide-input" in tags:
            cell.metadata["jupyter"] = {"source_hidden": True}
        if "self-check" in tags:
            cell.metadata["tags"] = ["self-check"]
        if not (figure := figure_options(source)):
            return [cell]
        self.figures += 1
        caption = self._text(figure.get("caption", ""))
        return [cell, new_markdown_cell(f"**Figure {self.figures}.** {caption}")]

    def _block(self, block: str | Directive) -> str:
        if isinstance(block, str):
            return self._text(block)
        title = self._text(block.title)
        body = "\n".join(self._block(inner) for inner in split_blocks(block.body))
        if block.name == "exercise":
            self.exercises += 1
            difficulty = DIFFICULTIES.get(block.options.get("difficulty", ""))
            if not difficulty:
                raise self._error(f"exercise {self.exercises} needs a :difficulty: of 1, 2 or 3")
            heading = exercise_heading(self.exercises, title)
            return f"### {heading}\n\n*Difficulty: {difficulty}.*\n\n{body}"
        if block.name.startswith("dropdown-"):
            return title and f"**{title}**"
        if block.name not in _QUOTED:
            raise self._error(f"the directive {{{block.name}}} is not in docs/authoring.md")
        heading = ": ".join(filter(None, [_QUOTED[block.name], title])) or "Details"
        return "\n".join(f"> {line}".rstrip() for line in f"**{heading}**\n\n{body}".splitlines())

    def _text(self, text: str) -> str:
        if stray := re.search(r"^[ >]*(?::{3,}|`{3,})\{[\w-]+\}", text, re.MULTILINE):
            raise self._error(f"{stray[0].strip()} must not stand inside a list or a quote")
        return replace_markup(
            text,
            display=self._display,
            math=lambda match: " ".join(match[0].split()),
            role=self._role,
            link=self._link,
            target=lambda match: "",
        )

    def _display(self, match: re.Match[str]) -> str:
        latex, number = self.equations.take(match["latex"], match["equation"])
        tag = rf" \tag{{{number}}}" if number else ""
        # On one line, because JupyterLab would read a quote's ">" marks as part of the formula.
        return f"$${' '.join(latex.split())}{tag}$$"

    def _role(self, match: re.Match[str]) -> str:
        name, content = match["role_name"], match["content"]
        if name in ("eq", "numref"):
            return _shown(self._find(content)[1])
        if name == "cite":
            keys = [key.strip() for key in content.split(",")]
            if unknown := set(keys).difference(self.citations):
                raise self._error(f"no entry {min(unknown)!r} in references.bib")
            self.cited.update(keys)
            return f"[{', '.join(self.citations[key][0] for key in keys)}]"
        if name.startswith("py:"):
            return f"`{content.rpartition('.')[2] if content.startswith('~') else content}`"
        raise self._error(f"the role {{{name}}} is not in docs/authoring.md")

    def _link(self, match: re.Match[str]) -> str:
        text, href = self._text(match["text"]), match["href"]
        if re.match(r"\w+:", href):
            return f"[{text}]({href})"
        file, _, name = href.partition("#")
        page, anchor = next((p for p in self.pages if p.path.name == file), None), ""
        if name:
            page, label = self._find(name)
            text = text or _shown(label)
            anchor = "#" + label.text.replace(" ", "-") if label.kind == "section" else ""
        if page is None:
            raise self._error(f"the link to {href} leads to no page of the book")
        target = ("" if page == self.page else page.notebook_name) + anchor
        text = text or page.title
        # The front page and the reference pages have no notebook to link to.
        return f"[{text}](<{target}>)" if target and page.chapter is not None else text

    def _find(self, name: str) -> tuple[Page, Label]:
        for page in (self.page, *self.pages):
            if name in page.labels:
                return page, page.labels[name]
        raise self._error(f"undefined label {name!r}")

    def _error(self, message: str) -> BuildError:
        return BuildError(f"{self.page.docname}.md: {message}")


def _shown(label: Label) -> str:
    forms = {"equation": "({})", "figure": "Figure {}", "exercise": "Exercise {}", "section": "{}"}
    return forms[label.kind].format(label.text)


def export(page: Page, executed: NotebookNode, pages: Sequence[Page], student: bool) -> bytes:
    """Return a chapter's ``.ipynb`` file, without outputs. The same source gives the same bytes."""
    first, *rest = _Exporter(page, pages, student).cells(executed)
    if first.cell_type == "markdown" and first.source.startswith("# "):
        title, _, opening = first.source.partition("\n")
        first.source = f"{title}\n\n{_HOW_TO_RUN}\n\n{opening.strip()}"
    cells = [first, *rest]
    for index, cell in enumerate(cells):
        cell.id = f"cell-{index}"
    metadata = {"kernelspec": _KERNEL, "language_info": {"name": "python"}}
    return (nbformat.writes(new_notebook(cells=cells, metadata=metadata)) + "\n").encode()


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
    names = [page.notebook_name for page in chapters]
    kept = [] if force else output.foreign(names)
    if wanted := [page for page in chapters if page.notebook_name not in kept]:
        executed = execute_all(wanted, jobs)
        files = {p.notebook_name: export(p, executed[p], pages, student) for p in wanted}
        # Look again: a notebook may have been saved while the chapters ran.
        kept = [] if force else output.foreign(names)
        files = {name: content for name, content in files.items() if name not in kept}
        output.write(files)
        progress(f"Wrote {len(files)} notebook(s) to {folder}")
    if kept:
        raise BuildError(
            f"kept your edited {', '.join(kept)} in {folder}; "
            "choose another folder, or overwrite with --force"
        )
