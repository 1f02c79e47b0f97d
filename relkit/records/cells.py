"""How a message points at a cell."""

from dataclasses import dataclass


def describe(cell: object) -> str:
    """A cell's text, quoted, on one line and short enough for a message."""
    text = str(cell).strip()
    return repr(text if len(text) <= 40 else text[:37] + "...")


@dataclass(frozen=True)
class Column:
    """A column of the file: its place, counted from 0, and the text that heads it."""

    index: int
    name: str

    def __str__(self) -> str:
        place = f"column {self.index + 1}"
        return f"{place} ({describe(self.name)})" if self.name else place

    def error(self, row: int, cause: str) -> ValueError:
        return ValueError(f"row {row}, {self}: {cause}")
