"""The rows under the header, in blocks, checked so that none is lost or read askew."""

import csv
from collections.abc import Iterator
from itertools import islice

from relkit.records.cells import Column, describe
from relkit.records.header import Header
from relkit.records.numbers import is_number
from relkit.records.roles import Roles
from relkit.records.tables import Row, cell_at, is_blank
from relkit.records.words import is_total

# Small enough that the garbage collector never has many rows to walk through.
_BLOCK = 512


def blocks(header: Header, roles: Roles) -> Iterator[tuple[list[int], list[Row]]]:
    """Row numbers and rows. Only blank rows are left out, and short ones are padded."""
    reader, time = header.table.rows(), roles.numbers["time"]
    done = header.units_row[0] if header.units_row else header.row
    width = len(header.columns)
    is_text = header.table.separator is not None
    try:
        for _ in islice(reader, done):
            pass
        while True:
            lines_before = getattr(reader, "line_num", 0)
            rows = list(islice(reader, _BLOCK))
            if not rows:
                return
            numbers = list(range(done + 1, done + 1 + len(rows)))
            done += len(rows)
            if is_text and (getattr(reader, "line_num", 0) - lines_before > len(rows)):
                _check_quotes(header, time, numbers, rows)
            regular = is_text and set(map(len, rows)) == {width}
            if not (regular and all([row[time.index].strip() for row in rows])):
                numbers, rows = _tidy(header, roles, numbers, rows)
            if rows:
                _check_for_totals(header, numbers[-5:], rows[-5:])
                yield numbers, rows
    except csv.Error as error:
        line = getattr(reader, "line_num", done)
        raise ValueError(
            f"rows {done + 1} to {line} cannot be split into cells ({error}); "
            "look for a quotation mark that is never closed"
        ) from None


def _tidy(
    header: Header, roles: Roles, numbers: list[int], rows: list[Row]
) -> tuple[list[int], list[Row]]:
    width = len(header.columns)
    # An unquoted decimal comma pushes a value into a last column that is otherwise left empty.
    hides_a_shift = (
        header.table.separator == ","
        and roles.all()[-1][1].index < width - 1
        and any(len(row) == width for _, row in header.below)
    )
    kept: dict[int, Row] = {}
    for number, row in zip(numbers, rows, strict=True):
        if is_blank(row):
            continue
        shifted = hides_a_shift and len(row) > width and not is_blank(row[width - 1 :])
        if shifted or (header.table.separator and not is_blank(row[width:])):
            raise Column(width, "").error(
                number,
                f"the row has {len(row)} cells but the header has {width}; a cell that holds the "
                "separator, such as a number with a decimal comma, needs quotation marks",
            )
        kept[number] = [cell_at(row, index) for index in range(width)]
    return list(kept), list(kept.values())


def _check_for_totals(header: Header, numbers: list[int], rows: list[Row]) -> None:
    """A row of totals at the foot of a table would pass for one very old unit."""
    for number, row in zip(numbers, rows, strict=True):
        if is_total(row[0]):
            cause = f"{describe(row[0])} marks a summary, not a record; delete the row"
            raise header.columns[0].error(number, cause)


def _check_quotes(header: Header, time: Column, numbers: list[int], rows: list[Row]) -> None:
    """A remark may run over several lines, but a stray quote swallows the records after it."""
    for number, row in zip(numbers, rows, strict=True):
        for column, cell in zip(header.columns, row, strict=False):
            for line in cell.split("\n")[1:]:
                cells = line.split(header.table.separator)
                if len(cells) > 1 and is_number(cell_at(cells, time.index).strip('"')):
                    raise column.error(
                        number,
                        f"a quotation mark is not closed, and swallows the row {describe(line)}",
                    )
