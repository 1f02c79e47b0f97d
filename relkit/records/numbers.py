"""Numbers as people write them: 1234.5, 1 234,5, 1,234.5 or 1.234,5."""

import math
import re
from collections.abc import Sequence
from datetime import timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relkit.records.cells import Column, describe
from relkit.records.words import INFINITE, MISSING, plain, unit_in

_NUMBER = re.compile(
    r"(?P<sign>[-+]?)"
    r"(?P<whole>[1-9]\d{0,2}(?P<group>[ '.,])\d{3}(?:(?P=group)\d{3})*|\d*)"
    r"(?:(?P<mark>[.,])(?P<fraction>\d*))?(?P<exponent>e[-+]?\d+)?"
)
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d))?")
STILL_WORKING = "; for a unit still working, write its age alone, and 0 in a column 'failed'"
_OTHER_MARK = {".": ",", ",": "."}
_GAPS = dict.fromkeys([*MISSING, "*"], math.nan) | dict.fromkeys([*INFINITE, "Inf"], math.inf)


class NumberStyle:
    """What the cells read so far show of a file's decimal and thousands marks.

    A cell such as ``1,234`` shows nothing, so it is put aside and settled at the end.
    """

    def __init__(self, separator: str | None = None, decimal: str | None = None) -> None:
        self.separator = separator
        self.declared = decimal
        self.decimal_marks = {decimal} if decimal else set()
        self.thousands_marks = {_OTHER_MARK[decimal]} if decimal else set()

    def read(self, cell: Any) -> tuple[float, str] | None:
        """The cell's value, and its mark if that may yet prove to be a thousands mark."""
        if isinstance(cell, timedelta):
            return cell / timedelta(hours=1), ""
        if not isinstance(cell, str):
            is_number = isinstance(cell, int | float) and not isinstance(cell, bool)
            return (float(cell), "") if is_number else None
        text = plain(cell).replace("−", "-").replace("’", "'")
        if doubtful := _EITHER_WAY.fullmatch(text):
            return float(text.replace(",", ".")), doubtful[1]
        match = _NUMBER.fullmatch(text)
        if not match or not (match["whole"] or match["fraction"]):
            return None
        group, mark = match["group"], match["mark"]
        if group in (".", ",") and not mark and match["exponent"] and text.count(group) == 1:
            group, mark = None, group  # 1.234e5
            value = float(text.replace(",", "."))
        elif group and group == mark:
            return None
        else:
            whole = match["whole"].replace(group or " ", "")
            value = float(
                f"{match['sign']}{whole}.{match['fraction'] or 0}{match['exponent'] or ''}"
            )
        if self.declared and (group == self.declared or mark not in (None, self.declared)):
            return None
        self.decimal_marks.update(mark or "")
        self.thousands_marks.update(group or "")
        return value, ""

    def is_decimal(self, mark: str) -> bool | None:
        """Whether `mark` in a cell such as 1,234 is decimal; None if the file does not show."""
        if mark in self.thousands_marks:
            return None if mark in self.decimal_marks else False
        if mark in self.decimal_marks or self.thousands_marks:
            return True
        if mark == "." and self.separator == "," and not self.decimal_marks:
            return True
        return None


def is_number(cell: Any) -> bool:
    return NumberStyle().read(cell) is not None


class NumberReader:
    """Collects one column of non-negative numbers, a block of rows at a time.

    With `gaps`, a cell may also be infinite, or blank, which gives NaN.
    """

    def __init__(
        self, column: Column, style: NumberStyle, if_empty: str = "", gaps: bool = False
    ) -> None:
        self.column, self.style, self.if_empty, self.gaps = column, style, if_empty, gaps
        self.durations = 0
        self.blocks: list[NDArray[np.float64]] = []
        self.size = 0
        self.doubtful: dict[str, list[int]] = {".": [], ",": []}
        self.first_doubtful: dict[str, tuple[int, str]] = {}

    def add(self, cells: Sequence[Any], rows: Sequence[int]) -> None:
        values = self._read_all_at_once(cells)
        if values is None:
            values = np.array([self._read(cells[i], rows[i], i) for i in range(len(cells))])
        self.blocks.append(values)
        self.size += len(values)

    def _read_all_at_once(self, cells: Sequence[Any]) -> NDArray[np.float64] | None:
        """Nearly every block is bare digits with a mark that earlier rows have settled."""
        if self.gaps and not _GAPS.keys().isdisjoint(cells):
            values = np.array([_GAPS.get(cell, 0.0) for cell in cells])
            filled = self._read_all_at_once([cell for cell in cells if cell not in _GAPS] or ["0"])
            if filled is None:
                return None
            values[values == 0] = filled
            return values
        try:
            text = "\n".join(cells)
            marks = [mark for mark in ".," if mark in text]
            if re.search(r"[^0-9.,\n]", text) or len(marks) > 1:
                return None
            if marks and not self.style.is_decimal(marks[0]):
                return None
            parsed = np.array(text.replace(",", ".").split("\n"), dtype=float)
        except (TypeError, ValueError):
            return None
        if len(parsed) != len(cells) or not np.isfinite(parsed).all():
            return None
        self.style.decimal_marks.update(marks)
        return parsed

    def _read(self, cell: Any, row: int, offset: int) -> float:
        number = self.style.read(cell)
        self.durations += isinstance(cell, timedelta)
        if number is None:
            if self.gaps and plain(cell) in _GAPS:
                return _GAPS[plain(cell)]
            if (clock := _CLOCK.fullmatch(plain(cell))) and unit_in(self.column.name) == "hours":
                return int(clock[1]) + int(clock[2]) / 60 + int(clock[3] or 0) / 3600
            if not plain(cell):
                raise self.column.error(row, "the cell is empty" + self.if_empty)
            if hasattr(cell, "isoformat"):
                raise self.column.error(row, f"{describe(cell)} is a date or a time, not a number")
            declared = self.style.declared
            how = f" with the decimal mark {declared!r}" if declared else ""
            if re.fullmatch(r">.*\d|\d.*[+*]", plain(cell)):
                how = STILL_WORKING
            raise self.column.error(row, f"{describe(cell)} is not a number{how}")
        value, mark = number
        if value < 0:
            raise self.column.error(row, f"{describe(cell)} is negative")
        if not math.isfinite(value):
            raise self.column.error(row, f"{describe(cell)} is not a finite number")
        if mark:
            self.doubtful[mark].append(self.size + offset)
            self.first_doubtful.setdefault(mark, (row, cell))
        return value

    def finish(self, notes: list[str]) -> NDArray[np.float64]:
        """The whole column. Call it only after every column has been read."""
        values = np.concatenate(self.blocks)
        for mark, (row, cell) in self.first_doubtful.items():
            places = self.doubtful[mark]
            decimal = self.style.is_decimal(mark)
            small = values[places[0]]
            # Three decimals in every cell, after the mark that goes with the separator.
            usual = mark == ("," if self.style.separator == ";" else ".")
            usual &= self.style.separator in (";", "\t", " ", None)
            if decimal is None and usual and len(places) == np.isfinite(values).sum():
                notes.append(f"{describe(cell)} in {self.column} was read as {small:g}.")
            elif decimal is None:
                raise self.column.error(
                    row,
                    f"{describe(cell)} is ambiguous: it could be {small:g} or {small * 1000:.0f}; "
                    "give the decimal mark, '.' or ',', in the option decimal",
                )
            elif not decimal:
                values[places] = np.rint(values[places] * 1000)
        return values
