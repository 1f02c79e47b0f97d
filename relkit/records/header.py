"""Where the table begins: which separator or sheet, and which row is the header."""

import csv
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from relkit.records.cells import Column, Row, Table, cell_at, columns_called, is_blank, listing
from relkit.records.dates import is_date
from relkit.records.numbers import is_number
from relkit.records.words import is_unit, plain, role_of, unit_in

_ROWS_SEARCHED = 200  # for the header, and as many again are a sample of the records

Wanted = Mapping[str, str | int]  # the columns that the user named, by role
Head = list[tuple[int, Row]]  # a table's first rows, numbered, without the blank ones


@dataclass
class Header:
    """A header row, numbered from 1 (0 for a table with none), and the rows around it."""

    table: Table
    row: int
    columns: list[Column]
    above: Head
    below: Head
    units_row: tuple[int, Row] = (0, ())

    @property
    def has_records(self) -> bool:
        return bool(self.below) and any(map(is_value, self.below[0][1]))

    @property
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


def find_header(tables: list[Table], wanted: Wanted) -> Header:
    """The header of the one table of records among `tables`."""
    if not (heads := [(table, head) for table in tables if (head := _head(table))]):
        raise ValueError("the file is empty")
    split = [(table, head) for table, head in heads if table.separator != " "] or heads
    found = [header for table, head in split if (header := _header(table, head, wanted))]
    best = max(found, key=lambda header: _merit(header, wanted), default=None)
    if best and best.table.sheet:
        is_named = _heads_numbers(best, wanted)
        full = (header for header in found if header.has_records)
        sheets = [h.table.sheet for h in full if _heads_numbers(h, wanted) == is_named]
        if len(sheets) > 1:
            raise ValueError(f"sheets {listing(sheets)} all hold records; choose one with --sheet")
    elif best is None or _may_be_aligned(best):
        aligned = [header for table, head in heads if (header := _aligned(table, head, wanted))]
        best = max(aligned, key=lambda header: _heads_numbers(header, wanted), default=best)
    table, head = next((pair for pair in split if len(pair[1][len(pair[1]) // 2][1]) > 1), split[0])
    if best := best or _bare(table, head, wanted):
        return best
    first = next((place for place, (_, row) in enumerate(head) if any(map(is_value, row))), 1)
    if first == 0:
        cause = f"row {head[0][0]} holds data, and there is no header above it; add one such as"
        raise ValueError(f"{cause} 'time,failed', or give columns' numbers: --time 1 --failed 2")
    header = _at(table, head, first - 1)
    if not header.below or _ages(header, wanted):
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


def _at(table: Table, head: Head, place: int) -> Header:
    number, row = head[place]
    columns = [Column(i, " ".join(str(cell_at(row, i)).split())) for i in range(len(row))]
    return Header(table, number, columns, head[:place], head[place + 1 :])


def _anchor(wanted: Wanted) -> str | int | None:
    """The column that the ages come from, if the user named one."""
    roles = ("last_ok", "time", "installed", "ended", "failed_ages")
    return next((wanted[role] for role in roles if role in wanted), None)


def _ages(header: Header, wanted: Wanted) -> list[Column]:
    if (anchor := _anchor(wanted)) is not None:
        return [column for column in columns_called(header.columns, anchor) if column.name]
    return [column for column in header.columns if column.role == "time"]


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
        header = _at(table, head, place)
        ages = _ages(header, wanted)
        if any(is_value(column.name) for column in ages):
            break  # The ages were asked for by their number, and the records have begun.
        if len(header.below) > 1 and _is_row_of_units(header.below[0][1], ages):
            header.units_row = header.below.pop(0)
        if _is_miscut(header, wanted):
            continue
        if ages and (_heads_numbers(header, wanted) or not is_record):  # A cause may read "age".
            named.append(header)
        elif is_wide and not (is_record or has_begun) and header.has_records:
            unnamed.append(header)
        if ages and _heads_numbers(header, wanted):
            break
    # Records above a header are never passed over as a title.
    named.sort(key=lambda h: (-_roles(h, wanted), not any(map(is_number, h.below[0][1]))))
    return max(named[:1] + unnamed[:1], key=lambda header: _merit(header, wanted), default=None)


def _is_row_of_units(row: Row, ages: list[Column]) -> bool:
    cells = [str(cell_at(row, column.index)) for column in ages]
    if not any(unit_in(cell) and len(cell.split()) <= 2 for cell in cells):
        return False
    is_other = any(is_number(cell) or role_of(str(cell)) in ("failed", "censored") for cell in row)
    return not (is_other or re.search(r"\d", "".join(cells)))


def _is_miscut(header: Header, wanted: Wanted) -> bool:
    """Whether this is the wrong separator. "Наработка, ч" is one name, but "t,d" is two."""
    first, *rest = (column.name for column in header.columns)
    if not rest:
        return bool(re.search("[,;]", first)) and not _ages(header, wanted)
    if header.table.separator != "," or rest[1:] or len(wanted) > 1 or plain(rest[0]) == "k":
        return False
    cells = {str(cell_at(row, 1)).strip() for _, row in header.below}
    are_decimals = all(map(str.isdecimal, cells - {""})) and not cells <= {"0", "1", "2"}
    is_own = unit_in(first) or header.columns[1] in _ages(header, wanted)
    return is_unit(rest[0]) and are_decimals and not is_own


def _heads_numbers(header: Header, wanted: Wanted) -> bool:
    tops = (cell for column in _ages(header, wanted) for cell in header.sample(column)[:1])
    return header.has_records and any(map(is_value, tops))


def _roles(header: Header, wanted: Wanted) -> int:
    named = sum(bool(columns_called(header.columns, name)) for name in wanted.values())
    return len({column.role for column in header.columns} - {None}) + named


def _merit(header: Header, wanted: Wanted) -> tuple[int, int, int]:
    splits = len(header.columns) > 1 and any(len(row) > 1 for _, row in header.below)
    is_named = _heads_numbers(header, wanted) and (splits or len(header.columns) == 1)
    names = sum(bool(column.name) for column in header.columns)
    return _roles(header, wanted) * is_named, splits, names * (not is_named)


def _may_be_aligned(header: Header) -> bool:
    """Whether this is one column of text, or has a tab for each gap and not for each cell."""
    if len(header.columns) == 1:
        return sum(is_number(row[0]) for _, row in header.below) < len(header.below) / 2
    rows = [[column.name for column in header.columns], *(row for _, row in header.below)]
    patterns = set(map(_filled, rows if header.table.separator == "\t" else []))
    return len(patterns) > 1 and len(set(map(len, patterns))) == 1


def _aligned(table: Table, head: Head, wanted: Wanted) -> Header | None:
    """The header of an aligned table, if every row fits it and every name has cells under it."""
    header = table.separator == " " and (_header(table, head, wanted) or _bare(table, head, wanted))
    if not header or {len(row) for _, row in header.below} != {len(header.columns)}:
        return None
    return header if len(header.columns) > 1 and all(map(header.sample, header.columns)) else None


def _bare(table: Table, head: Head, wanted: Wanted) -> Header | None:
    """A table of numbers with no header, if it is certain which column holds the ages."""
    first = head[0][1]
    place = str(_anchor(wanted) or (1 if len(first) == 1 else ""))
    if place.isdecimal() and int(place) > 0 and is_value(cell_at(first, int(place) - 1)):
        return Header(table, 0, [Column(index, "") for index in range(len(first))], [], head)
    return None
