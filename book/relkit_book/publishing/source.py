"""Find the book's sources and read its pages."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import yaml
from myst_nb.core.read import MystMetadataParsingError, read_myst_markdown_notebook
from myst_parser.config.main import MdParserConfig
from nbformat import NotebookNode

from relkit_book.publishing import BuildError
from relkit_book.publishing.syntax import Directive, EquationNumbers, find_markup, split_blocks

_REFERENCE_PART = "Reference"


@dataclass(frozen=True)
class Label:
    """Something that a page can link to."""

    kind: str  # "section", "equation", "figure" or "exercise"
    text: str  # the heading of a section, the number of the others


@dataclass(frozen=True)
class Page:
    """One entry of the table of contents."""

    root: Path
    docname: str
    chapter: int | None  # counted from 0; None for the front page and the reference pages

    @property
    def name(self) -> str:
        return Path(self.docname).name

    @property
    def path(self) -> Path:
        return self.root / f"{self.docname}.md"

    @property
    def notebook_name(self) -> str:
        return f"{self.chapter}-{self.name}.ipynb"

    @cached_property
    def text(self) -> str:
        return self.path.read_text(encoding="utf-8-sig")

    @property
    def title(self) -> str:
        heading = re.search(r"^# +(.+)", self.text, re.MULTILINE)
        return heading[1] if heading else self.name

    @property
    def has_code(self) -> bool:
        front_matter = re.match(r"---\n.*?\n---", self.text, re.DOTALL)
        return front_matter is not None and "kernelspec" in front_matter[0]

    def read(self) -> NotebookNode:
        """Parse the page into a new notebook without outputs."""
        config = MdParserConfig(enable_extensions={"colon_fence", "dollarmath"})
        try:
            return read_myst_markdown_notebook(self.text, config, add_source_map=True)
        except (MystMetadataParsingError, yaml.YAMLError) as error:
            raise BuildError(f"{self.path}: {error}") from error

    @cached_property
    def labels(self) -> dict[str, Label]:
        """The page's labels, with the numbers that the site gives them."""
        labels = {}
        equations = EquationNumbers()
        figures = exercises = 0
        try:
            cells = self.read().cells
        except BuildError:  # reported when this page is built; it must not stop another's preview
            return {}
        for cell in cells:
            if cell.cell_type == "code":
                if figure := figure_options(cell):
                    figures += 1
                    labels[figure.get("name")] = Label("figure", str(figures))
                continue
            for block in _walk(cell.source):
                if isinstance(block, Directive):
                    if block.name == "exercise":
                        exercises += 1
                        labels[block.options.get("label")] = Label("exercise", str(exercises))
                    continue
                for match in find_markup(block, "target"):
                    labels[match["label"]] = Label("section", match["heading"] or self.title)
                for match in find_markup(block, "display"):
                    _, number = equations.take(match["latex"], match["equation"])
                    labels[match["equation"]] = Label("equation", number or "")
        return {name: label for name, label in labels.items() if name}


def _walk(text: str) -> Iterator[str | Directive]:
    for block in split_blocks(text):
        yield block
        if isinstance(block, Directive):
            yield from _walk(block.body)


def figure_options(cell: NotebookNode) -> NotebookNode | None:
    """Return the name and caption of a figure cell."""
    return cell.metadata.get("mystnb", {}).get("figure")


def book_root() -> Path:
    """Return the current folder if it is a copy of the book, else the installed sources."""
    package = Path(__file__).resolve().parents[1]
    for root in (Path.cwd(), package / "_source", package.parents[1]):
        config = root / "_config.yml"
        if config.is_file() and b"relkit_book.publishing" in config.read_bytes():
            return root
    raise BuildError("the book's sources are missing from this installation")


def read_pages(root: Path) -> list[Page]:
    """List the pages in reading order."""
    try:
        toc = yaml.safe_load((root / "_toc.yml").read_text(encoding="utf-8"))
        entries = [(p["caption"], c["file"]) for p in toc["parts"] for c in p["chapters"]]
        pages = [Page(root, toc["root"], None)]
    except (yaml.YAMLError, KeyError, TypeError) as error:
        raise BuildError(
            f"_toc.yml needs a root, and parts that each have a caption and chapters: {error}"
        ) from error
    chapters = 0
    for caption, file in entries:
        teaches = caption != _REFERENCE_PART
        pages.append(Page(root, file.removesuffix(".md"), chapters if teaches else None))
        chapters += teaches
    for page in pages:
        if Path(page.docname).parent != Path("book") or not page.path.is_file():
            raise BuildError(f"_toc.yml lists {page.docname}, which is not a .md file in book/")
    return pages


def select(pages: Sequence[Page], names: Sequence[str] | None) -> list[Page]:
    """Pick pages by name or path; with no names, all of them."""
    wanted = {Path(name).stem for name in names or ()}
    known = [page.name for page in pages]
    if unknown := sorted(wanted.difference(known)):
        raise BuildError(f"no page {unknown[0]!r}; choose from {', '.join(known)}")
    return [page for page in pages if not wanted or page.name in wanted]
