"""A table as rows of cells, and how a message points at one."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, SupportsFloat

from relkit.records.words import plain, role_of

MAX_BYTES = 2**30
_RULE = re.compile(r"\x1a*|[-=+: ]*?[-=]{3}[-=+: ]*")

Row = Sequence[Any]


@dataclass
class Markup:
    """What a sheet knows besides its values. Rows count from 1, and columns from 0."""

    hidden_rows: list[int] = field(default_factory=list)
    merged: list[tuple[int, int, int]] = field(default_factory=list)  # column, first row, last row
    never_computed: list[tuple[int, int]] = field(default_factory=list)  # column, row
    epoch: int = 0  # its day 0, which is later in a workbook that counts from 1904


@dataclass(frozen=True)
class Table:
    """One way to read a file. Each call of `rows` starts again from the top."""

    rows: Callable[[], Iterator[Row]]
    source: str
    separator: str | None = None
    sheet: str | None = None
    markup: Callable[[], Markup] = Markup


@dataclass(frozen=True)
class Column:
    """A column of the file: its place, counted from 0, and the text that heads it."""

    index: int
    name: str

    def __str__(self) -> str:
        return f"column {self.index + 1}" + f" ({describe(self.name)})" * bool(self.name)

    @property
    def label(self) -> str:
        return describe(self.name) if self.name else str(self)

    @cached_property
    def key(self) -> str:
        return plain(self.name)

    @cached_property
    def role(self) -> str | None:
        return role_of(self.name)

    def error(self, row: int, cause: str) -> ValueError:
        return ValueError(f"row {row}, {self}: {cause}")


def columns_called(columns: Sequence[Column], name: str | int) -> list[Column]:
    """The columns that a user means by a name, with or without its unit, or by a number."""
    key = plain(name)
    found = [column for column in columns if column.key == key]
    if not found and str(name).isdecimal():
        return [column for column in columns if column.index + 1 == int(name)]
    starts = tuple(key + rest for rest in (",", "(", " (", "[", " ["))
    return found or [column for column in columns if column.key.startswith(starts)]


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise ValueError(f"the data take {size:,} bytes, over the size limit of 1 GiB")


def is_blank(row: Row) -> bool:
    """Whether a row is empty, or a mere rule under the header."""
    return all(cell is None or _RULE.fullmatch(plain(cell)) for cell in row)


def cell_at(row: Row, index: int) -> Any:
    return row[index] if index < len(row) and row[index] is not None else ""


def describe(cell: object) -> str:
    """A cell's text, quoted, on one line and short enough for a message."""
    text = str(cell).strip()
    return repr(text if len(text) <= 40 else text[:37] + "...")


def both(things: Iterable[object], joint: str = " and ", most: int = 12) -> str:
    texts = list(map(str, things))
    *first, last = texts[:most] + [f"{len(texts) - most:,} more"] * (len(texts) > most) or [""]
    return ", ".join(first) + joint * bool(first) + last


def listing(cells: Iterable[object], joint: str = ", ") -> str:
    return both((describe(cell) if plain(cell) else "blank" for cell in cells), joint)


def in_rows(numbers: Any) -> str:
    return f"row{'s' * (len(numbers) > 1)} {both(numbers)}"


def counted(number: SupportsFloat, thing: str = "row") -> str:
    return f"{float(number):,.0f} {thing}{'' if number == 1 else 's'}"
