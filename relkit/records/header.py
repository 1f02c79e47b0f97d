"""Where the table begins: which separator or sheet, and which row is the header."""

import csv
import re
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from relkit.records.cells import Column, Row, Table, cell_at, columns_called, is_blank, listing
from relkit.records.dates import is_date
from relkit.records.numbers import is_number
from relkit.records.words import is_unit, plain, role_of, unit_in

_ROWS_SEARCHED = 200  # for the header, and as many again are a sample of the records

Wanted = dict[str, str | int]  # the columns that the user named, by role
Head = list[tuple[int, Row]]  # a table's first rows, numbered, without the blank ones


@dataclass
class Header:
    """A header row, numbered from 1 (0 for a table with none), and the rows around it."""

    table: Table
    row: int
    columns: list[Column]
    wanted: Wanted
    above: Head
    below: Head
    units_row: tuple[int, Row] = (0, ())

    @classmethod
    def at(cls, table: Table, head: Head, place: int, wanted: Wanted) -> "Header":
        number, row = head[place]
        columns = [Column(i, " ".join(str(cell_at(row, i)).split())) for i in range(len(row))]
        return cls(table, number, columns, wanted, head[:place], head[place + 1 :])

    def has_records(self) -> bool:
        return bool(self.below) and any(map(is_value, self.below[0][1]))

    def title(self) -> str:
        return " ".join(w for _, r in self.above for i in _filled(r) for w in str(r[i]).split())

    def sample(self, column: Column) -> list[object]:
        """The column's first cells that are not empty."""
        return [cell for _, row in self.below if plain(cell := cell_at(row, column.index))]

    def column(self, name: str | int) -> Column:
        """The one column that an option means."""
        if len(found := columns_called(self.columns, name)) == 1:
            return found[0]
        cause = f"no column is called {name!r}; there are {self.listing()}"
        if found:
            cause = f"{found[0]} and {found[1]} are both called {name!r}; give the number instead"
        raise ValueError(f"row {self.row or 1}: {cause}")

    def listing(self) -> str:
        return listing(c.name for c in self.columns if c.name) or f"{len(self.columns)} unnamed"

    def ages(self) -> list[Column]:
        if (anchor := _anchor(self.wanted)) is not None:
            return [column for column in columns_called(self.columns, anchor) if column.name]
        return [column for column in self.columns if column.role == "time"]

    def heads_numbers(self) -> bool:
        tops = (cell for column in self.ages() for cell in self.sample(column)[:1])
        return self.has_records() and any(map(is_value, tops))

    def roles(self) -> int:
        named = sum(bool(columns_called(self.columns, name)) for name in self.wanted.values())
        return len({column.role for column in self.columns} - {None}) + named

    def merit(self) -> tuple[int, int, int]:
        splits = len(self.columns) > 1 and any(len(row) > 1 for _, row in self.below)
        is_named = self.heads_numbers() and (splits or len(self.columns) == 1)
        names = sum(bool(column.name) for column in self.columns)
        return (self.roles(), splits, 0) if is_named else (0, splits, names)

    def is_above_units(self) -> bool:
        row = self.below[0][1] if self.below[1:] else ()
        cells = [str(cell_at(row, column.index)) for column in self.ages()]
        is_said = any(unit_in(cell) and len(cell.split()) <= 2 for cell in cells)
        is_other = (is_number(cell) or role_of(str(cell)) in ("failed", "censored") for cell in row)
        return is_said and not (any(is_other) or re.search(r"\d", "".join(cells)))


def find_header(tables: list[Table], wanted: Wanted) -> Header:
    """The header of the one table of records among `tables`."""
    if not (heads := [(table, head) for table in tables if (head := _head(table))]):
        raise ValueError("the file is empty")
    split = [(table, head) for table, head in heads if table.separator != " "] or heads
    found = [header for table, head in split if (header := _header(table, head, wanted))]
    best = max(found, key=Header.merit, default=None)
    if best and best.table.sheet:
        alike = [h for h in found if h.has_records() and h.heads_numbers() == best.heads_numbers()]
        if len(sheets := [header.table.sheet for header in alike]) > 1:
            raise ValueError(f"sheets {listing(sheets)} all hold records; choose one with --sheet")
    elif best is None or _may_be_aligned(best):
        aligned = [header for table, head in heads if (header := _aligned(table, head, wanted))]
        best = max(aligned, key=Header.heads_numbers, default=best)
    table, head = next((pair for pair in split if len(pair[1][len(pair[1]) // 2][1]) > 1), split[0])
    if best := best or _bare(table, head, wanted):
        return best
    first = next((place for place, (_, row) in enumerate(head) if any(map(is_value, row))), 1)
    if first == 0:
        cause = f"row {head[0][0]} holds data, and there is no header above it; add one such as"
        raise ValueError(f"{cause} 'time,failed', or give columns' numbers: --time 1 --failed 2")
    if not (header := Header.at(table, head, first - 1, wanted)).below or header.ages():
        return header  # Its reader will tell what is wrong.
    raise ValueError(f"row {header.row}: no column of times among {header.listing()}")


def _head(table: Table) -> Head:
    head: Head = []
    rows = ((number, row) for number, row in enumerate(table.rows(), 1) if not is_blank(row))
    with suppress(csv.Error):  # If this is the right separator, the body's reader reports the row.
        head.extend(islice(rows, 2 * _ROWS_SEARCHED))
    return head


def is_value(cell: object) -> bool:
    return is_number(cell) or is_date(cell)


def _filled(row: Row) -> tuple[int, ...]:
    return tuple(index for index, cell in enumerate(row) if cell is not None and str(cell).strip())


def _anchor(wanted: Wanted) -> str | int | None:
    """The column that the ages come from, if the user named one."""
    roles = ("last_ok", "time", "installed", "ended", "failed_ages")
    return next((wanted[role] for role in roles if role in wanted), None)


def _header(table: Table, head: Head, wanted: Wanted) -> Header | None:
    """The row that names the ages above a record or, failing that, the names above the values."""
    named, unnamed, has_begun = [], [], False
    usual_width = sorted(len(_filled(row)) for _, row in head)[len(head) // 2]
    for place, (_, row) in enumerate(head[: min(_ROWS_SEARCHED, len(head) - 1)]):
        is_record = any(map(is_value, row))
        is_wide = len(_filled(row)) >= usual_width - (not plain(row[0]))
        has_begun |= is_wide and is_record and len(row) > 2
        if is_record and not any(str(cell)[:1].isalpha() for cell in row) and not wanted:
            continue
        ages = (header := Header.at(table, head, place, wanted)).ages()
        if any(is_value(column.name) for column in ages):
            break  # The ages were asked for by their number, and the records have begun.
        if header.is_above_units():
            header.units_row = header.below.pop(0)
        if _is_miscut(header, wanted):
            continue
        if ages and (header.heads_numbers() or not is_record):  # A cause may read "age".
            named.append(header)
        elif is_wide and not (is_record or has_begun) and header.has_records():
            unnamed.append(header)
        if header.heads_numbers():
            break
    # Records above a header are never passed over as a title.
    named.sort(key=lambda header: (-header.roles(), not any(map(is_number, header.below[0][1]))))
    return max(named[:1] + unnamed[:1], key=Header.merit, default=None)


def _is_miscut(header: Header, wanted: Wanted) -> bool:
    """Whether this is the wrong separator. "Наработка, ч" is one name, but "t,d" is two."""
    first, *rest = (column.name for column in header.columns)
    if not rest:
        return bool(re.search("[,;]", first)) and not header.ages()
    if header.table.separator != "," or rest[1:] or len(wanted) > 1 or plain(rest[0]) == "k":
        return False
    cells = {str(cell_at(row, 1)).strip() for _, row in header.below}
    are_decimals = all(map(str.isdecimal, cells - {""})) and not cells <= {"0", "1", "2"}
    is_own = unit_in(first) or header.columns[1] in header.ages()
    return is_unit(rest[0]) and are_decimals and not is_own


def _may_be_aligned(header: Header) -> bool:
    """Whether this is one column of text, or has a tab for each gap and not for each cell."""
    if len(header.columns) == 1:
        return sum(is_number(row[0]) for _, row in header.below) < len(header.below) / 2
    rows = [[column.name for column in header.columns], *(row for _, row in header.below)]
    patterns = set(map(_filled, rows if header.table.separator == "\t" else []))
    return len(patterns) > 1 and len(set(map(len, patterns))) == 1


def _aligned(table: Table, head: Head, wanted: Wanted) -> Header | None:
    """The header of an aligned table, if every row fits it and every name has cells under it."""
    found = table.separator == " " and (_header(table, head, wanted) or _bare(table, head, wanted))
    fits = found and {len(row) for _, row in found.below} == {len(found.columns)} != {1}
    return found if found and fits and all(map(found.sample, found.columns)) else None


def _bare(table: Table, head: Head, wanted: Wanted) -> Header | None:
    """A table of numbers with no header, if it is certain which column holds the ages."""
    first, place = head[0][1], str(_anchor(wanted) or (1 if len(head[0][1]) == 1 else ""))
    is_bare = place.isdecimal() and int(place) > 0 and is_value(cell_at(first, int(place) - 1))
    columns = [Column(index, "") for index in range(len(first))]
    return Header(table, 0, columns, wanted, [], head) if is_bare else None
