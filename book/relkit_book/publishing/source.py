"""Find the book's sources, and list and read its pages."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from pathlib import Path, PurePosixPath
from urllib.parse import quote

import nbformat
import yaml
from myst_nb.core.read import read_myst_markdown_notebook
from myst_parser.config.main import MdParserConfig
from nbformat import NotebookNode
from sphinx.util.matching import patfilter
from sphinx_external_toc.api import FileItem, GlobItem, TocTree
from sphinx_external_toc.parsing import MalformedError, parse_toc_yaml

from relkit_book.publishing import BuildError

_REFERENCE_PART = "Reference"
_SUFFIXES = (".md", ".ipynb", ".rst")


@dataclass(frozen=True)
class Page:
    """One entry of the table of contents."""

    root: Path
    path: Path
    # "3" for a chapter, counted from 0, and "3.1" for one of its `sections`.
    # None for the front page and the reference pages.
    chapter: str | None

    @property
    def file(self) -> str:
        return self.path.relative_to(self.root).as_posix()

    @property
    def docname(self) -> str:
        return self.file.removesuffix(self.path.suffix)

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def notebook_name(self) -> str:
        return f"{self.chapter}-{self.name}.ipynb"

    @property
    def solved_name(self) -> str:
        """Not the name of the student's own notebook, which a download could overwrite."""
        return f"{self.chapter}-{self.name}-solved.ipynb"

    @cached_property
    def text(self) -> str:
        return self.path.read_text(encoding="utf-8-sig")

    @cached_property
    def is_notebook(self) -> bool:
        if self.path.suffix == ".rst":
            return False
        notebook = self.read()
        return "kernelspec" in notebook.metadata or any("outputs" in c for c in notebook.cells)

    def read(self) -> NotebookNode:
        """Parse the page into a new notebook. Its `source_map` has each cell's line."""
        try:
            if self.path.suffix == ".ipynb":
                return _read_ipynb(self.text)
            config = MdParserConfig(enable_extensions={"colon_fence", "dollarmath"})
            if not self.text.strip():
                raise ValueError("the page is empty; give it a title")
            return read_myst_markdown_notebook(
                self.text, config, add_source_map=True, path=self.path
            )
        except Exception as error:  # the readers' errors have no other common class
            raise BuildError(f"{self.file}: {error}") from error


def _read_ipynb(text: str) -> NotebookNode:
    notebook = nbformat.v4.upgrade(nbformat.reads(text, as_version=4))  # older cells have no ids
    # MyST-NB's convention for a file without lines.
    notebook.metadata.source_map = [10000 * (i + 1) for i in range(len(notebook.cells))]
    for cell in notebook.cells:
        # MyST-NB does not look for the pictures that were pasted into a cell.
        for name, picture in cell.pop("attachments", {}).items():
            for kind, content in picture.items():
                cell.source = re.sub(
                    rf"attachment:({re.escape(name)}|{re.escape(quote(name))})(?![\w.])",
                    f"data:{kind};base64,{''.join(content.split())}",
                    cell.source,
                )
    return notebook


def foreign_kernel(notebook: NotebookNode) -> NotebookNode | None:
    """The kernel of a notebook in another language than Python, which we cannot run."""
    kernel = notebook.metadata.get("kernelspec", {})
    return None if kernel.get("language", "python").lower() == "python" else kernel


def installed_root() -> Path:
    """Return the sources that came with this package: a wheel's copy, or the clone."""
    package = Path(__file__).resolve().parents[1]
    return package / "_source" if (package / "_source").is_dir() else package.parents[1]


def book_root() -> Path:
    """Return the current folder if it is a copy of the book, else the installed sources."""
    for root in (Path.cwd(), installed_root()):
        config = root / "_config.yml"
        if config.is_file() and re.search(rb"relkit(_book)?\.publishing", config.read_bytes()):
            return root
    raise BuildError("the book's sources are missing from this installation")


def repository_url(root: Path) -> str | None:
    """The address in ``_config.yml``, or else the one that GitHub gives its workflows."""
    settings = yaml.safe_load((root / "_config.yml").read_text("utf-8"))
    server, name = os.environ.get("GITHUB_SERVER_URL"), os.environ.get("GITHUB_REPOSITORY")
    on_github = f"{server or 'https://github.com'}/{name}" if name else None
    return (settings.get("repository") or {}).get("url") or on_github


def read_pages(root: Path) -> list[Page]:
    """List the pages in reading order."""
    try:
        site_map = parse_toc_yaml(root / "_toc.yml")
    except (MalformedError, yaml.YAMLError) as error:
        raise BuildError(f"_toc.yml: {error}") from error
    listed = {_find(root, entry) for entry in site_map}

    def entries(tree: TocTree) -> Iterator[str]:
        for item in tree.items:
            if isinstance(item, FileItem):
                yield item
            elif isinstance(item, GlobItem):
                yield from (
                    name for name in _matching(root, item) if _find(root, name) not in listed
                )

    def walk(entry: str, chapter: str | None, is_root: bool = False) -> Iterator[Page]:
        yield Page(root, _find(root, entry), chapter)
        numbers = map(str, count()) if is_root else (f"{chapter}.{n}" for n in count(1))
        for tree in site_map[entry].subtrees if entry in site_map else ():
            teaches = tree.caption != _REFERENCE_PART if is_root else chapter is not None
            for child in entries(tree):
                yield from walk(child, next(numbers) if teaches else None)

    return list(walk(site_map.root.docname, None, is_root=True))


def _find(root: Path, entry: str) -> Path:
    for name in (entry, *(entry + suffix for suffix in _SUFFIXES)):
        if name.endswith(_SUFFIXES) and (root / name).is_file():
            return root / name
    raise BuildError(f"_toc.yml lists {entry}, but there is no such .md, .ipynb or .rst file")


def _matching(root: Path, pattern: str) -> list[str]:
    folder = PurePosixPath(re.split(r"[*?[]", pattern)[0] + "_").parent
    files = (file.relative_to(root) for file in (root / folder).rglob("*"))
    names = {
        file.with_suffix("").as_posix()
        for file in files
        if file.suffix in _SUFFIXES and not any(part.startswith(".") for part in file.parts)
    }
    return sorted(patfilter(names, pattern))


def select(pages: Sequence[Page], names: Sequence[str] | None) -> list[Page]:
    """Pick pages by name or path; with no names, all of them."""
    chosen = set()
    for name in names or ():
        path = re.sub(r"\.(md|ipynb|rst)$", "", Path(name).as_posix())
        found = [page for page in pages if f"/{page.docname}".endswith(f"/{path}")]
        found = found or [page for page in pages if page.name == PurePosixPath(path).name]
        if not found:
            raise BuildError(f"no page {name!r}; choose from {', '.join(p.name for p in pages)}")
        chosen.update(found)
    return [page for page in pages if not names or page in chosen]
