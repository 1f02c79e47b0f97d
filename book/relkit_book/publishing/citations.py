"""The bibliography's style, in which paper N is entry [N]."""

from collections.abc import Iterable
from pathlib import Path

from pybtex.database import Entry, parse_file
from pybtex.style.formatting.unsrt import Style
from pybtex.style.sorting import BaseSortingStyle


class _PapersFirst(BaseSortingStyle):
    def sort(self, entries: Iterable[Entry]) -> list[Entry]:
        return sorted(entries, key=lambda entry: (not entry.key.startswith("paper"), entry.key))


class PapersFirstStyle(Style):
    """Numbered entries: the five papers, then the rest by key."""

    default_sorting_style = _PapersFirst


def read_citations(root: Path) -> dict[str, tuple[str, str]]:
    """Return each key's number and its entry as plain text."""
    database = parse_file(root / "book" / "references.bib", encoding="utf-8")
    entries = PapersFirstStyle().format_bibliography(database)
    return {entry.key: (entry.label, entry.text.render_as("text")) for entry in entries}
