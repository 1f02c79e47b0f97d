"""Where the table begins: which separator or sheet, and which row is the header."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import islice

from relkit.records.cells import Column, describe
from relkit.records.numbers import is_number
from relkit.records.tables import Row, Table, cell_at, is_blank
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

    def unit(self, column: Column) -> str:
        below = cell_at(self.units_row[1], column.index) if self.units_row else ""
        return unit_in(column.name) or unit_in(str(below))

    def listing(self) -> str:
        return ", ".join(describe(column.name) for column in self.columns[:12] if column.name)


def columns_called(columns: list[Column], name: str | int) -> list[Column]:
    """The columns that a user means by a name, with or without its unit, or by a number."""
    found = [column for column in columns if plain(column.name) == plain(name)]
    if not found and str(name).isdecimal():
        return [column for column in columns if column.index + 1 == int(name)]
    starts = tuple(plain(name) + rest for rest in (",", "(", " (", "[", " ["))
    return found or [column for column in columns if plain(column.name).startswith(starts)]


def find_header(tables: list[Table], wanted: Wanted) -> Header:
    """The header of the one table of records among `tables`."""
    heads = [(table, _head(table)) for table in tables]
    if any(str(name).isdecimal() for name in wanted.values()):
        # Columns given by number say nothing of the separator, so take one that splits the rows.
        heads = _splitting(heads)
    found = [best for table, head in heads if (best := _best_row(table, head, wanted))]
    sheets = [header for header in found if header.table.sheet and _heads_numbers(header, wanted)]
    if len(sheets) > 1:
        names = ", ".join(repr(header.table.sheet) for header in sheets)
        raise ValueError(f"sheets {names} all hold records; choose one with the option sheet")
    if found:
        return sheets[0] if sheets else max(found, key=lambda header: _merit(header, wanted))
    return _without_header(heads, wanted)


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


def _time_columns(columns: list[Column], wanted: Wanted) -> list[Column]:
    if "time" in wanted:
        return [c for c in columns_called(columns, wanted["time"]) if c.name]
    return [column for column in columns if role_of(column.name) == "time"]


def _best_row(table: Table, head: list[tuple[int, Row]], wanted: Wanted) -> Header | None:
    """The first row that names a column of numbers: a title may name one, but none follow it."""
    candidates: list[Header] = []
    for place, (number, row) in enumerate(head[:_ROWS_SEARCHED]):
        columns = _columns(row)
        times = _time_columns(columns, wanted)
        if any(is_number(column.name) for column in times):
            break  # The time was asked for by its number, and the records have begun.
        if times and (len(wanted) > 1 or not _is_cut_from_its_unit(table, columns, times)):
            header = Header(table, number, columns, [r for _, r in head[:place]], head[place + 1 :])
            if header.below and _is_row_of_units(header.below[0][1], times):
                header = replace(header, below=header.below[1:], units_row=header.below[0])
            candidates.append(header)
            if _heads_numbers(header, wanted):
                break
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
    return any(is_number(cell_at(first, c.index)) for c in _time_columns(header.columns, wanted))


def _merit(header: Header, wanted: Wanted) -> tuple[int, bool, bool]:
    roles = {role_of(column.name) for column in header.columns} - {None}
    named = sum(bool(columns_called(header.columns, name)) for name in wanted.values())
    return len(roles) + named, _heads_numbers(header, wanted), len(header.columns) > 1


def _is_cut_from_its_unit(table: Table, columns: list[Column], times: list[Column]) -> bool:
    """A lone column headed "Наработка, ч" must not be split at its decimal commas."""
    return (
        table.separator == ","
        and times == columns[:1]
        and len(columns) == 2
        and is_unit(columns[1].name)
    )


def _without_header(heads: Heads, wanted: Wanted) -> Header:
    """A bare table of numbers, if its columns are certain; otherwise the reason why not."""
    heads = [(table, head) for table, head in heads if head]
    if not heads:
        raise ValueError("the file is empty")
    table, head = _splitting(heads)[0]
    first = head[0][1]
    time = wanted.get("time", 1 if len(first) == 1 else "")
    if str(time).isdecimal() and int(time) > 0 and is_number(cell_at(first, int(time) - 1)):
        return Header(table, 0, [Column(index, "") for index in range(len(first))], [], head)

    start = next((i for i, (_, row) in enumerate(head) if any(map(is_number, row))), len(head))
    if start == 0:
        raise ValueError(
            f"row {head[0][0]} holds data, and there is no header above it; add one such as "
            "'time,failed', or give the columns' numbers in the options time and failed"
        )
    number, row = head[start - 1] if start < len(head) else head[0]
    names = Header(table, number, _columns(row), [], []).listing()
    if "time" in wanted:
        raise ValueError(f"row {number}: no column is called {wanted['time']!r}; there are {names}")
    raise ValueError(
        f"row {number}: no column of times among {names}; call it time, age, hours, mileage "
        "or наработка, or name it with the option time"
    )
