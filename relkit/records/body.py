"""The rows under the header, checked so that none is lost or read askew, and kept by column."""

import csv
from collections.abc import Container, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from functools import cache, cached_property
from itertools import chain, islice, product
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from relkit._arrays import Array
from relkit.records.cells import Column, Row, cell_at, describe, is_blank
from relkit.records.dates import is_date, read_dates
from relkit.records.header import Header, is_value
from relkit.records.numbers import IF_EMPTY, NumberReader, NumberStyle
from relkit.records.words import MISSING, TOTALS, as_flag, plain, unit_in

# Small enough that the garbage collector never has many rows to walk through.
_BLOCK = 512
_FOOT = 5  # rows that may hold totals
_MOST_LABELS = 5000

AGES = ("time", "failed_ages", "working_ages", "last_ok", "entry")
Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Labels:
    """A column's distinct values in order of appearance, and which of them each row holds."""

    names: list[str]
    codes: NDArray[np.integer]

    @cached_property
    def flags(self) -> list[str]:
        return list(map(as_flag, self.names))

    def holding(self, flags: Container[str]) -> Mask:
        return self.where([own in flags for own in self.flags])

    def texts(self) -> np.ndarray:
        return np.array(self.names, np.dtypes.StringDType())[self.codes]

    def where(self, chosen: Sequence[object]) -> Mask:
        """The rows whose value is chosen, given a truth for each name."""
        return np.array(chosen, bool)[self.codes]

    def filled_down(self) -> "Labels":
        """With each blank given the value above it, as in a printed table."""
        above = np.maximum.accumulate(np.arange(len(self.codes)) * ~self.holding([""]))
        return Labels(self.names, self.codes[above]) if self.names[0] else self

    def as_groups(self) -> "Labels":
        """A group that is named only once, above blanks, is named for them too."""
        is_once = 1 < np.sum(~self.holding([""])) == len(self.names) - 1
        return self.filled_down() if is_once else self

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

    def __init__(self, header: Header, decimal: str | None) -> None:
        self.header, self.decimal, self.markup = header, decimal, header.table.markup()
        self.separator = header.table.separator if len(header.columns) > 1 else None
        self._packed: list[list[str | Row]] = [[] for _ in header.columns]
        self.labels, self.values = cache(self._labels), cache(self._values)
        self.dates = cache(lambda c: read_dates(c, self.cells(c), self.row_of, self.markup.epoch))
        self.numbers, self.holds_dates, numbers = cache(self._numbers), cache(self._is_dates), []
        for rows, columns in _blocks(header):
            numbers.append(np.array(rows, np.int32))
            for blocks, cells in zip(self._packed, columns, strict=True):
                # One string takes a tenth of the memory of its cells.
                text = "\n".join(cells) if header.table.separator else None
                blocks.append(text if text and text.count("\n") == len(cells) - 1 else cells)
        if not numbers:
            self.require_computed(header.columns)
            raise ValueError(f"there are no records under the header in row {header.row}")
        self.row_of = np.concatenate(numbers)

    def __len__(self) -> int:
        return len(self.row_of)

    def require_computed(self, columns: Iterable[Column]) -> None:
        cause = "the formula was never computed; open the workbook in Excel and save it"
        for column, (index, row) in product(columns, self.markup.never_computed):
            if index == column.index and row > self.header.row:
                raise column.error(row, cause)

    def cells(self, column: Column, most: int | None = None) -> list[Any]:
        """A column's cells, or the first few. A merged cell stands in each of its rows."""
        blocks = (b.split("\n") if isinstance(b, str) else b for b in self._packed[column.index])
        cells = list(islice(chain.from_iterable(blocks), most))
        for index, first, last in self.markup.merged:
            if index == column.index and first > self.header.row:
                top, end = np.searchsorted(self.row_of, [first, last + 1])
                cells[top:end] = cells[top : top + 1] * (end - top)
        return cells

    def all_labels(self, column: Column) -> Labels:
        return cast(Labels, self.labels(column) or self.labels(column, len(self)))

    def _labels(self, column: Column, most: int = _MOST_LABELS) -> Labels | None:
        """None for a column with thousands of values."""
        if any(len(set(cells := self.cells(column, size))) > most for size in (2 * most, None)):
            return None
        code_of, distinct = {}, dict[str, tuple[int, str]]()
        for cell in dict.fromkeys(cells):
            new = len(distinct), " ".join(str(cell).split())
            code_of[cell] = distinct.setdefault(plain(cell), new)[0]
        codes = np.fromiter(map(code_of.__getitem__, cells), np.int32)
        return Labels([name for _, name in distinct.values()], codes)

    def _values(self, column: Column) -> Array | None:
        """Numbers to look at, with gaps and no question about ``1,234``; None for other cells."""
        for decimal in (self.decimal, "," if self.separator == ";" else "."):
            with suppress(ValueError):
                for most in _BLOCK, None:  # The first few may save reading the rest.
                    cells, style = self.cells(column, most), NumberStyle(self.separator, decimal)
                    values = NumberReader(column, cells, self.row_of, style, "").finish()
                return values if np.isfinite(values).any() else None
        return None

    def _numbers(self, *roles: tuple[str, Column]) -> tuple[dict[str, Array], str, tuple[str, ...]]:
        """The numbers by role, their unit of time, and notes. All share one decimal mark."""
        style, units, readers = NumberStyle(self.separator, self.decimal), {}, {}
        advice = IF_EMPTY | ({"time": ""} if "last_ok" in dict(roles) else {})
        for role, column in roles:
            cells, below = self.cells(column), cell_at(self.header.units_row[1], column.index)
            readers[role] = NumberReader(column, cells, self.row_of, style, advice.get(role, ""))
            unit = (unit_in(column.name) or unit_in(str(below))) if role in AGES else ""
            durations = sum(isinstance(cell, timedelta) for cell in readers[role].cells)
            if durations and unit != "hours" and (unit or durations < len(self)):
                cause = "cells such as 12:30 are hours; head the column so, or make them numbers"
                raise column.error(self.header.row, cause)
            units[role] = "hours" if durations else unit
            if unit and (first := units[roles[0][0]]) not in ("", unit):
                raise column.error(self.header.row, f"{role} is in {unit} but time is in {first}")
        numbers = {role: reader.finish() for role, reader in readers.items()}
        return numbers, next(iter(units.values()), ""), tuple(style.notes)

    def numbers_in(self, columns: Iterable[Column]) -> dict[Column, Array]:
        return {c: values for c in columns if (values := self.values(c)) is not None}

    def labels_in(self, columns: Iterable[Column], most: int) -> dict[Column, Labels]:
        return {c: found for c in columns if (found := self.labels(c)) and len(found.names) <= most}

    def blanks(self, column: Column) -> Mask:
        cells = self.cells(column)
        empty = {cell for cell in set(cells) if str(cell).strip().lower() in MISSING}
        return np.fromiter(map(empty.__contains__, cells), bool)

    def _is_dates(self, column: Column) -> bool:
        verdicts = list(map(is_date, islice(filter(plain, self.cells(column)), _BLOCK)))
        return sum(verdicts) > len(verdicts) / 2

    def days(self, column: Column) -> Array:
        """Dates to look at, in the first order that reads them all; NaN if none does."""
        with suppress(ValueError):
            return min(self.dates(column)[0].values(), key=lambda days: np.isnan(days).any())
        return np.full(len(self), np.nan)


def _blocks(header: Header) -> Iterator[tuple[list[int], list[Row]]]:
    """Row numbers and columns of cells. Only blank rows are left out; short ones are padded."""
    reader, done = header.table.rows(), header.units_row[0] or header.row
    try:
        next(islice(reader, done, done), None)
        lines = getattr(reader, "line_num", 0)
        while rows := list(islice(reader, _BLOCK)):
            numbers = list(range(done + 1, done + 1 + len(rows)))
            done, before, lines = numbers[-1], lines, getattr(reader, "line_num", 0)
            if lines - before > len(rows):
                _check_quotes(header, numbers, rows)
            is_regular = header.table.separator and set(map(len, rows)) == {len(header.columns)}
            columns: list[Row] = list(zip(*rows, strict=True)) if is_regular else []
            is_full = any(all(map(str.strip, cells)) for cells in columns)
            if not is_full or is_blank(rows[0]) or is_blank(rows[-1]):
                kept = {n: row for n, row in zip(numbers, rows, strict=True) if not is_blank(row)}
                numbers, rows = list(kept), [_padded(header, *pair) for pair in kept.items()]
                columns = list(zip(*rows, strict=True))
            for number, row in zip(numbers[-_FOOT:], rows[-_FOOT:], strict=True):
                if plain(row[0]).rstrip(":") in TOTALS:  # It would pass for one very old unit.
                    cause = f"{describe(row[0])} marks a summary, not a record; delete the row"
                    raise header.columns[0].error(number, cause)
            if rows:
                yield numbers, columns
    except csv.Error as error:
        raise ValueError(f"after row {done}: {error}; is a quotation mark never closed?") from None


def _padded(header: Header, number: int, row: Row) -> Row:
    width = len(header.columns)
    if header.table.separator and len(row) > width:
        # An unquoted decimal comma pushes a value into a last column that is otherwise left empty.
        may_hide = header.table.separator == "," and not header.columns[-1].role
        may_hide = may_hide and any(len(own) == width for _, own in header.below)
        if not is_blank(row[width - may_hide :]):
            cause = f"the row has {len(row)} cells but the header has {width}; put quotation marks "
            cause += "around a cell that holds the separator, such as a number with a decimal comma"
            raise Column(width, "").error(number, cause)
    return [cell_at(row, index) for index in range(width)]


def _check_quotes(header: Header, numbers: list[int], rows: list[Row]) -> None:
    """A remark may run over several lines, but a stray quote swallows the records after it."""
    shortest = max(2, min(len(row) for _, row in header.below))
    for number, row in zip(numbers, rows, strict=True):
        for column, cell in zip(header.columns, row, strict=False):
            for line in cell.split("\n")[1:]:
                cells = [part.strip('"') for part in line.split(header.table.separator)]
                pairs = zip(cells, header.below[0][1], strict=False)
                if len(cells) >= shortest and any(all(map(is_value, pair)) for pair in pairs):
                    cause = f"a quotation mark is not closed, and swallows the row {describe(line)}"
                    raise column.error(number, cause)
