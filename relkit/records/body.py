"""The rows under the header, checked so that none is lost or read askew, and kept by column."""

import csv
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relkit._arrays import Array
from relkit.records.cells import Column, Row, cell_at, describe, is_blank
from relkit.records.dates import Dates, is_date, read_dates
from relkit.records.header import Header, Wanted
from relkit.records.numbers import NumberReader, NumberStyle, is_number
from relkit.records.words import MISSING, TOTALS, plain, role_of

# Small enough that the garbage collector never has many rows to walk through.
_BLOCK = 512
_MOST_LABELS = 5000

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Labels:
    """A column's distinct values in order of appearance, and which of them each row holds."""

    names: list[str]
    codes: NDArray[np.integer]

    def texts(self) -> np.ndarray:
        return np.array(self.names, np.dtypes.StringDType())[self.codes]

    def where(self, chosen: Sequence[object]) -> Mask:
        """The rows whose value is chosen, given a truth for each name."""
        return np.array(chosen, bool)[self.codes]

    def filled_down(self) -> "Labels":
        """With each blank given the value above it, as in a printed table."""
        named = self.where([name != "" for name in self.names])
        if named.all() or not named[0]:
            return self
        above = np.maximum.accumulate(np.where(named, np.arange(len(named)), 0))
        return Labels(self.names, self.codes[above])

    def at_end(self, end: np.ufunc, values: Array) -> Mask:
        """The rows that hold their label's greatest value (np.maximum) or least (np.minimum)."""
        extreme = np.zeros(len(self.names))
        extreme[self.codes] = values
        end.at(extreme, self.codes, values)
        return values == extreme[self.codes]

    def steps(self, values: np.ndarray) -> Array:
        """The changes from row to row within each label."""
        order = np.argsort(self.codes, kind="stable")
        return np.diff(values[order])[np.diff(self.codes[order]) == 0]

    def among(self, rows: Mask) -> list[str]:
        return [self.names[code] for code in np.flatnonzero(np.bincount(self.codes[rows]))]


class Body:
    """The file is split into cells once; each reading of it then asks for the columns it needs."""

    def __init__(self, header: Header, wanted: Wanted, decimal: str | None) -> None:
        self.header, self.decimal, self.markup = header, decimal, header.table.markup()
        self.separator = header.table.separator if len(header.columns) > 1 else None
        self._packed: list[list[str | Row]] = [[] for _ in header.columns]
        self._row_blocks: list[NDArray[np.int32]] = []
        self._labels: dict[Column, Labels | None] = {}
        self._values: dict[Column, Array | None] = {}
        self._dates: dict[Column, Dates] = {}
        for numbers, columns in _blocks(header, wanted):
            self._row_blocks.append(np.array(numbers, np.int32))
            for blocks, cells in zip(self._packed, columns, strict=True):
                # One string takes a tenth of the memory of its cells.
                text = "\n".join(cells) if header.table.separator else None
                blocks.append(text if text and text.count("\n") == len(cells) - 1 else cells)
        if not self._row_blocks:
            self.require_computed(header.columns)
            raise ValueError(f"there are no records under the header in row {header.row}")
        self.row_of = np.concatenate(self._row_blocks)

    def __len__(self) -> int:
        return len(self.row_of)

    def require_computed(self, columns: Sequence[Column]) -> None:
        by_index = {column.index: column for column in columns}
        for index, row in self.markup.never_computed:
            if index in by_index and row > self.header.row:
                cause = "the formula was never computed; open the workbook in Excel and save it"
                raise by_index[index].error(row, cause)

    def cells(self, column: Column) -> Iterator[tuple[Row, list[int]]]:
        """Blocks of cells with their row numbers. A merged cell stands in each of its rows."""
        top_of = {
            row: first
            for index, first, last in self.markup.merged
            if index == column.index and first > self.header.row
            for row in range(first, min(last, int(self.row_of[-1])) + 1)
        }
        tops: dict[int, Any] = {}
        for packed, numbers in zip(self._packed[column.index], self._row_blocks, strict=True):
            cells = packed.split("\n") if isinstance(packed, str) else packed
            rows = numbers.tolist()
            if top_of:
                pairs = zip(cells, rows, strict=True)
                cells = [tops.setdefault(top_of[r], c) if r in top_of else c for c, r in pairs]
            yield cells, rows

    def labels(self, column: Column) -> Labels | None:
        """None for a column with thousands of values."""
        if column not in self._labels:
            self._labels[column] = self._labelled(column, _MOST_LABELS)
        return self._labels[column]

    def all_labels(self, column: Column) -> Labels:
        labels = self._labels[column] = self.labels(column) or self._labelled(column, len(self))
        assert labels
        return labels

    def _labelled(self, column: Column, most: int) -> Labels | None:
        code_of: dict[Any, int] = {}
        distinct: dict[str, tuple[int, str]] = {}
        parts = []
        for cells, _ in self.cells(column):
            for cell in dict.fromkeys(cells):
                if cell not in code_of:
                    new = len(distinct), " ".join(str(cell).split())
                    code_of[cell] = distinct.setdefault(plain(cell), new)[0]
            if len(distinct) > most:
                return None
            parts.append(np.fromiter(map(code_of.__getitem__, cells), np.int32, len(cells)))
        return Labels([name for _, name in distinct.values()], np.concatenate(parts))

    def values(self, column: Column) -> Array | None:
        """The column as numbers, with NaN for a blank; None if it holds anything else.

        This is for looking at a column: where ``1,234`` is in doubt, it does not stop to ask.
        """
        if column not in self._values:
            reader = NumberReader(column, NumberStyle(self.separator, self.decimal), gaps=True)
            try:
                for cells, rows in self.cells(column):
                    reader.add(cells, rows)
                for mark in reader.first_doubtful:
                    if reader.style.is_decimal(mark) is None:
                        reader.style = NumberStyle(decimal="," if self.separator == ";" else ".")
                values = reader.finish([])
                self._values[column] = values if np.isfinite(values).any() else None
            except ValueError:
                self._values[column] = None
        return self._values[column]

    def blanks(self, column: Column) -> Mask:
        cells = (cell for block, _ in self.cells(column) for cell in block)
        return np.fromiter((str(cell).strip().lower() in MISSING for cell in cells), bool)

    def holds_dates(self, column: Column) -> bool:
        first = (cell for cells, _ in self.cells(column) for cell in cells if plain(cell))
        verdicts = list(map(is_date, islice(first, 50)))
        return sum(verdicts) > len(verdicts) / 2

    def dates(self, column: Column) -> Dates:
        if column not in self._dates:
            self._dates[column] = read_dates(column, self.cells(column))
        return self._dates[column]


def _blocks(header: Header, wanted: Wanted) -> Iterator[tuple[list[int], list[Row]]]:
    """Row numbers and columns of cells. Only blank rows are left out; short ones are padded."""
    reader = header.table.rows()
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
                _check_quotes(header, numbers, rows)
            regular = is_text and set(map(len, rows)) == {width}
            columns: list[Row] = list(zip(*rows, strict=True)) if regular else []
            if not any(all(map(str.strip, cells)) for cells in columns) or is_blank(rows[-1]):
                numbers, rows = _tidy(header, wanted, numbers, rows)
                columns = list(zip(*rows, strict=True))
            if rows:
                _check_for_totals(header, numbers[-5:], rows[-5:])
                yield numbers, columns
    except csv.Error as error:
        line = getattr(reader, "line_num", done)
        raise ValueError(
            f"rows {done + 1} to {line} cannot be split into cells ({error}); "
            "look for a quotation mark that is never closed"
        ) from None


def _tidy(
    header: Header, wanted: Wanted, numbers: list[int], rows: list[Row]
) -> tuple[list[int], list[Row]]:
    width, last = len(header.columns), header.columns[-1].name
    # An unquoted decimal comma pushes a value into a last column that is otherwise left empty.
    hides_a_shift = (
        header.table.separator == ","
        and not (role_of(last) or {plain(last), str(width)} & set(map(plain, wanted.values())))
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
        if plain(row[0]).rstrip(":") in TOTALS:
            cause = f"{describe(row[0])} marks a summary, not a record; delete the row"
            raise header.columns[0].error(number, cause)


def _check_quotes(header: Header, numbers: list[int], rows: list[Row]) -> None:
    """A remark may run over several lines, but a stray quote swallows the records after it."""
    shortest = max(2, min(len(row) for _, row in header.below))
    for number, row in zip(numbers, rows, strict=True):
        for column, cell in zip(header.columns, row, strict=False):
            for line in cell.split("\n")[1:]:
                cells = [part.strip('"') for part in line.split(header.table.separator)]
                alike = (
                    (is_number(part) or is_date(part)) and (is_number(own) or is_date(own))
                    for part, own in zip(cells, header.below[0][1], strict=False)
                )
                if len(cells) >= shortest and any(alike):
                    raise column.error(
                        number,
                        f"a quotation mark is not closed, and swallows the row {describe(line)}",
                    )
