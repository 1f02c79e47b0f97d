"""What a wheel holds. hatch_build.py runs this file too, so it needs only plain Python."""

from collections.abc import Iterator
from pathlib import Path

SOURCES = "relkit_book/_source"  # in the wheel


def files_in(folder: Path, but: str) -> Iterator[str]:
    """The paths within a folder, less its subfolder `but` and what tools leave behind."""
    for file in sorted(folder.rglob("*")):
        parts = file.relative_to(folder).parts
        is_litter = any(part[0] == "." or part in ("__pycache__", "_build") for part in parts)
        if file.is_file() and parts[0] != but and not is_litter:
            yield "/".join(parts)


def book_sources(root: Path) -> dict[str, Path]:
    """The files from which the book is built, by their names in the wheel."""
    pages = [f"book/{name}" for name in files_in(root / "book", but="relkit_book")]
    return {f"{SOURCES}/{name}": root / name for name in (*pages, "_config.yml", "_toc.yml")}
