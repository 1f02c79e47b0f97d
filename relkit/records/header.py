"""Where the table begins: which separator or sheet, and which row is the header."""

import csv
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import islice

from relkit.records.cells import Column, Row, Table, cell_at, columns_called, is_blank, listing
from relkit.records.dates import is_date
from relkit.records.numbers import is_number
from relkit.records.words import is_unit, plain, role_of, unit_in

_ROWS_SEARCHED = 200
_ROWS_SAMPLED = 200

Wanted = Mapping[str, str | int]
Heads = list[tuple[Table, list[tuple[int, Row]]]]  # each table with its first numbered rows


@dataclass(frozen=True)
class Header:
    """A header row, numbered from 1 (0 for a table with none), and the rows around it."""

    table: Table
    row: int
    columns: list[Column]
    above: list[Row]
    below: list[tuple[int, Row]]
    units_row: tuple[int, Row] | None = None

    def sample(self, column: Column) -> list[object]:
        """The column's first cells that are not empty."""
        cells = (cell_at(row, column.index) for _, row in self.below)
        return [cell for cell in cells if plain(cell)]

    def has_gaps(self, column: Column) -> bool:
        return 0 < sum(map(is_number, self.sample(column))) < len(self.below)

    def unit(self, column: Column) -> str:
        below = cell_at(self.units_row[1], column.index) if self.units_row else ""
        return unit_in(column.name) or unit_in(str(below))

    def title(self) -> str:
        cells = (str(cell) for row in self.above for cell in row if cell is not None)
        return " ".join(" ".join(cells).split())

    def listing(self) -> str:
        return listing((column.name for column in self.columns if column.name), 12)


def find_header(tables: list[Table], wanted: Wanted) -> Header:
    """The header of the one table of records among `tables`."""
    heads = [(table, _head(table)) for table in tables if table.separator != " "]
    header = _among(heads, wanted)
    if header is None or _is_one_column_of_text(header) or _is_aligned_with_tabs(header):
        aligned = [found for table in tables if (found := _aligned(table, wanted))]
        header = max(aligned, key=lambda found: _heads_numbers(found, wanted), default=header)
    return header or _without_header(heads, wanted)


def _aligned(table: Table, wanted: Wanted) -> Header | None:
    """The header of an aligned table, if every row fits it and every name has cells under it."""
    head = _head(table) if table.separator == " " else []
    header = _among([(table, head)], wanted) or _bare(table, head, wanted)
    if header is None or {len(row) for _, row in header.below} != {len(header.columns)}:
        return None
    return header if len(header.columns) > 1 and all(map(header.sample, header.columns)) else None


def _among(heads: Heads, wanted: Wanted) -> Header | None:
    """The header that names the ages or, failing that, the row of names above the values."""
    if any(str(name).isdecimal() for name in wanted.values()):
        # Columns given by number say nothing of the separator, so take one that splits the rows.
        heads = _splitting(heads)
    named = [best for table, head in heads if (best := _best_row(table, head, wanted))]
    sheets = [header for header in named if _heads_numbers(header, wanted)]
    best = _only_sheet(sheets) or max(named, key=lambda h: _merit(h, wanted), default=None)
    if _anchor(wanted) is not None or (best and _heads_numbers(best, wanted)):
        return best
    unnamed = [found for table, head in heads if (found := _above_values(table, head))]
    unnamed = [header for header in unnamed if not best or _names(header) > _names(best)]
    return _only_sheet(unnamed) or max(unnamed, key=_names, default=best)


def _only_sheet(headers: list[Header]) -> Header | None:
    sheets = [header for header in headers if header.table.sheet]
    if len(sheets) > 1:
        names = ", ".join(repr(header.table.sheet) for header in sheets)
        raise ValueError(f"sheets {names} all hold records; choose one with the option sheet")
    return sheets[0] if sheets else None


def _is_value(cell: object) -> bool:
    return is_number(cell) or is_date(cell)


def _names(header: Header) -> int:
    return sum(bool(column.name) for column in header.columns)


def _filled(row: Row) -> tuple[int, ...]:
    return tuple(index for index, cell in enumerate(row) if plain(cell))


def _is_one_column_of_text(header: Header) -> bool:
    numbers = sum(len(row) == 1 and is_number(row[0]) for _, row in header.below)
    return len(header.columns) == 1 and numbers < len(header.below) / 2


def _is_aligned_with_tabs(header: Header) -> bool:
    """Whether every row has a cell for each name, though not always under it."""
    if header.table.separator != "\t":
        return False
    patterns = {_filled(row) for _, row in header.below}
    patterns.add(_filled([column.name for column in header.columns]))
    return len(patterns) > 1 and len(set(map(len, patterns))) == 1


def _above_values(table: Table, head: list[tuple[int, Row]]) -> Header | None:
    """The first row of names that has values under it, and is as wide as the table."""
    widths = sorted(len(_filled(row)) for _, row in head)
    for place, (number, row) in enumerate(head[: min(_ROWS_SEARCHED, len(head) - 1)]):
        columns, below = _columns(row), head[place + 1 :]
        wide = len(_filled(row)) >= widths[len(widths) // 2] - (not columns[0].name)
        if wide and any(map(_is_value, row)) and len(columns) > 2:
            break  # The records have begun.
        if wide and not any(map(_is_value, row)) and any(map(_is_value, below[0][1])):
            several_in_one = len(columns) == 1 and re.search("[,;]", columns[0].name)
            header = Header(table, number, columns, [r for _, r in head[:place]], below)
            return None if several_in_one or _is_cut_from_its_unit(header) else header
    return None


def _head(table: Table) -> list[tuple[int, Row]]:
    head: list[tuple[int, Row]] = []
    rows = ((number, row) for number, row in enumerate(table.rows(), 1) if not is_blank(row))
    try:
        for numbered in islice(rows, _ROWS_SEARCHED + _ROWS_SAMPLED):
            head.append(numbered)
    except csv.Error:
        pass  # Perhaps the wrong separator. If it is the right one, reading reports the row.
    return head


def _splitting(heads: Heads) -> Heads:
    """The tables whose middle row has several cells, or all if there are none."""
    return [(t, head) for t, head in heads if head and len(head[len(head) // 2][1]) > 1] or heads


def _columns(row: Row) -> list[Column]:
    names = (" ".join(str(cell_at(row, index)).split()) for index in range(len(row)))
    return [Column(index, name) for index, name in enumerate(names)]


def _anchor(wanted: Wanted) -> str | int | None:
    """The column that the ages come from, if the user named one."""
    return next((wanted[r] for r in ("last_ok", "time", "installed", "ended") if r in wanted), None)


def _time_columns(columns: list[Column], wanted: Wanted) -> list[Column]:
    if (anchor := _anchor(wanted)) is not None:
        return [c for c in columns_called(columns, anchor) if c.name]
    return [column for column in columns if role_of(column.name) == "time"]


def _best_row(table: Table, head: list[tuple[int, Row]], wanted: Wanted) -> Header | None:
    """The first row that names a column of numbers: a title may name one, but none follow it."""
    candidates: list[Header] = []
    for place, (number, row) in enumerate(head[:_ROWS_SEARCHED]):
        columns = _columns(row)
        times = _time_columns(columns, wanted)
        if any(_is_value(column.name) for column in times):
            break  # The time was asked for by its number, and the records have begun.
        if not times:
            continue
        header = Header(table, number, columns, [r for _, r in head[:place]], head[place + 1 :])
        if len(wanted) > 1 or times != columns[:1] or not _is_cut_from_its_unit(header):
            if header.below and _is_row_of_units(header.below[0][1], times):
                header = replace(header, below=header.below[1:], units_row=header.below[0])
            if _heads_numbers(header, wanted):
                candidates.append(header)
                break
            if not any(map(_is_value, row)):  # Else it is a record, whose cause may read "age".
                candidates.append(header)
    if not candidates:
        return None
    best = max(candidates, key=lambda header: _merit(header, wanted))
    # Records above a header are never passed over as a title.
    for header in candidates:
        between = [row for number, row in header.below if number < best.row]
        if _merit(header, wanted)[0] >= _merit(best, wanted)[0] and any(
            is_number(cell) for row in between for cell in row
        ):
            return header
    return best


def _is_row_of_units(row: Row, times: list[Column]) -> bool:
    cells = [str(cell_at(row, column.index)) for column in times]
    is_header = any(role_of(str(cell)) in ("failed", "censored") for cell in row)
    has_digits = any(character.isdigit() for cell in cells for character in cell)
    return any(unit_in(cell) and len(cell.split()) <= 2 for cell in cells) and not (
        is_header or has_digits or any(map(is_number, row))
    )


def _heads_numbers(header: Header, wanted: Wanted) -> bool:
    first = header.below[0][1] if header.below else ()
    is_record = any(map(_is_value, first))  # Its own age may be blank.
    cells = [header.sample(column)[:1] for column in _time_columns(header.columns, wanted)]
    return is_record and any(_is_value(cell) for top in cells for cell in top)


def _merit(header: Header, wanted: Wanted) -> tuple[int, bool, bool]:
    roles = {role_of(column.name) for column in header.columns} - {None}
    named = sum(bool(columns_called(header.columns, name)) for name in wanted.values())
    splits_rows = len(header.columns) > 1 and any(len(row) > 1 for _, row in header.below)
    is_sound = splits_rows or len(header.columns) == 1 or not header.below
    return (len(roles) + named) * is_sound, _heads_numbers(header, wanted), splits_rows


def _is_cut_from_its_unit(header: Header) -> bool:
    """A lone column headed "Наработка, ч" must not be split at its decimal commas.

    But "t,d" heads times and flags.
    """
    if header.table.separator != "," or len(header.columns) != 2:
        return False
    first, second = (column.name for column in header.columns)
    if not is_unit(second) or unit_in(first) or plain(second) == "k":
        return False
    cells = {str(cell_at(row, 1)).strip() for _, row in header.below}
    return all(cell.isdecimal() for cell in cells - {""}) and not cells <= {"0", "1", "2"}


def _bare(table: Table, head: list[tuple[int, Row]], wanted: Wanted) -> Header | None:
    first = head[0][1] if head else ()
    place = str(_anchor(wanted) or (1 if len(first) == 1 else ""))
    if place.isdecimal() and int(place) > 0 and _is_value(cell_at(first, int(place) - 1)):
        return Header(table, 0, [Column(index, "") for index in range(len(first))], [], head)
    return None


def _without_header(heads: Heads, wanted: Wanted) -> Header:
    """A bare table of numbers, if its columns are certain; otherwise the reason why not."""
    heads = [(table, head) for table, head in heads if head]
    if not heads:
        raise ValueError("the file is empty")
    table, head = _splitting(heads)[0]
    if bare := _bare(table, head, wanted):
        return bare

    start = next((i for i, (_, row) in enumerate(head) if any(map(_is_value, row))), len(head))
    if start == 0:
        raise ValueError(
            f"row {head[0][0]} holds data, and there is no header above it; add one such as "
            "'time,failed', or give the columns' numbers in the options time and failed"
        )
    number, row = head[start - 1] if start < len(head) else head[0]
    header = Header(table, number, _columns(row), [], [])
    if len(head) == 1:
        return header  # Its reader will find no records.
    names = header.listing()
    if (anchor := _anchor(wanted)) is not None:
        raise ValueError(f"row {number}: no column is called {anchor!r}; there are {names}")
    raise ValueError(
        f"row {number}: no column of times among {names}; call it time, age, hours, mileage "
        "or наработка, or name it with the option time"
    )
