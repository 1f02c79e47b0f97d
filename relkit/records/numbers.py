"""Numbers as people write them: 1234.5, 1 234,5, 1,234.5 or 1.234,5."""

import re
from contextlib import suppress
from datetime import timedelta
from typing import Any

import numpy as np

from relkit._arrays import Array
from relkit.records.cells import Column, describe
from relkit.records.words import MISSING, plain, unit_in

_WHOLE = r"(?P<whole>[1-9]\d{0,2}(?P<group>[ '.,])\d{3}(?:(?P=group)\d{3})*|\d*)"
_NUMBER = re.compile(rf"[-+]?{_WHOLE}(?:(?P<mark>[.,])(?P<fraction>\d*))?(?P<exponent>e[-+]?\d+)?")
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d))?")
IF_EMPTY = {"entry": "write 0 for a unit observed from new", "count": "write 1 for one unit"}
IF_EMPTY["time"] = "for a unit still working, write its age alone, and 0 in a column 'failed'"
_USUAL_MARKS = {";": ",", "\t": ".", " ": ".", None: "."}  # by separator
_GAPS = dict.fromkeys([*MISSING, "*"], np.nan)
_GAPS |= dict.fromkeys(["inf", "Inf", "+inf", "infinity", "∞", "-1", "−1", "-1.0"], np.inf)
_SAMPLE = 500  # cells that are looked at for the decimal mark


class NumberStyle:
    """What the cells read so far show of a file's decimal and thousands marks.

    A cell such as ``1,234`` shows nothing, so it is put aside and settled at the end.
    """

    def __init__(self, separator: str | None = None, decimal: str | None = None) -> None:
        self.separator, self.declared, self.notes = separator, decimal, list[str]()
        self.decimal_marks = set(decimal or "")
        self.thousands_marks = set(".,") - {decimal} if decimal else set[str]()

    def read(self, cell: Any) -> tuple[float, str] | None:
        """The cell's value, and its mark if that may yet prove to be a thousands mark."""
        if isinstance(cell, timedelta):
            return cell / timedelta(hours=1), ""
        if not isinstance(cell, str):
            return (float(cell), "") if type(cell) in (int, float) else None
        text = plain(cell).replace("−", "-").replace("’", "'")
        if doubtful := _EITHER_WAY.fullmatch(text):
            return float(text.replace(",", ".")), doubtful[1]
        if not (match := _NUMBER.fullmatch(text)) or not (match["whole"] or match["fraction"]):
            return None
        group, mark = match["group"], match["mark"]
        if group in (".", ",") and not mark and match["exponent"] and text.count(group) == 1:
            group, mark = None, group  # 1.234e5
        declared = self.declared or mark
        if (group and group == declared) or mark not in (None, declared):
            return None
        self.decimal_marks.update(mark or "")
        self.thousands_marks.update(group or "")
        return float(text.replace(group or " ", "").replace(",", ".")), ""

    def is_decimal(self, mark: str) -> bool | None:
        """Whether `mark` in a cell such as 1,234 is decimal; None if the file does not show."""
        if mark in self.thousands_marks:
            return None if mark in self.decimal_marks else False
        is_plain = mark == "." and self.separator == "," and not self.decimal_marks
        return True if is_plain or mark in self.decimal_marks or self.thousands_marks else None


def is_number(cell: Any) -> bool:
    return NumberStyle().read(cell) is not None


class NumberReader:
    """One column of non-negative numbers.

    With no advice `if_empty`, a cell may be blank (NaN), or an open end: infinite, or −1.
    """

    def __init__(self, column: Column, cells: list, rows: Any, style: NumberStyle, if_empty: str):
        self.column, self.rows, self.style, self.if_empty = column, rows, style, if_empty
        self.doubtful: dict[str, set[Any]] = {}  # cells such as 1,234, by their mark
        values = self._read_all_at_once(cells)
        self.cells = cells if values is None else []
        if values is None:
            known = {cell: self._read(cell) for cell in dict.fromkeys(cells)}
            values = np.fromiter(map(known.__getitem__, cells), float)
        self.values = values

    def _read_all_at_once(self, cells: list[Any]) -> Array | None:
        """Nearly every column is bare digits, with a mark that its first rows settle."""
        gaps = {} if self.if_empty or _GAPS.keys().isdisjoint(cells) else _GAPS
        filled = [cell for cell in cells if cell not in gaps] if gaps else cells
        with suppress(TypeError, ValueError):
            text = "\n".join(filled)
            marks = [mark for mark in ".," if mark in text]
            if re.search(r"[^0-9.,\n]", text) or len(marks) > 1:
                return None
            first = map(self.style.read, filled[:_SAMPLE])
            if marks and not (all(first) and self.style.is_decimal(*marks)):
                return None
            numbers = np.array(text.replace(",", ".").split("\n") if "," in text else filled, float)
            values = np.array([gaps.get(c, 0.0) for c in cells]) if gaps else np.zeros(len(cells))
            values[values == 0] = numbers
            self.style.decimal_marks.update(marks)
            return values if np.isfinite(numbers).all() else None
        return None

    def _error(self, cell: Any, cause: str) -> ValueError:
        return self.column.error(self.rows[self.cells.index(cell)], cause)

    def _read(self, cell: Any) -> float:
        if (text := plain(cell)) in _GAPS and not self.if_empty:
            return _GAPS[text]
        if (clock := _CLOCK.fullmatch(text)) and unit_in(self.column.name) == "hours":
            return int(clock[1]) + int(clock[2]) / 60 + int(clock[3] or 0) / 3600
        if not text:
            raise self._error(cell, f"the cell is empty; {self.if_empty}")
        value, mark = self.style.read(cell) or (np.nan, "")
        if mark:
            self.doubtful.setdefault(mark, set()).add(cell)
        if 0 <= value < np.inf:
            return value
        cause = "negative" if value < 0 else "not a finite number" if value > 0 else "not a number"
        if hasattr(cell, "isoformat"):
            cause = "a date or a time, not a number"
        elif re.fullmatch(r">.*\d|\d.*[+*]", text):
            cause += f"; {IF_EMPTY['time']}"
        cause += f" with the decimal mark {self.style.declared!r}" * bool(self.style.declared)
        raise self._error(cell, f"{describe(cell)} is {cause}")

    def finish(self) -> Array:
        """The numbers. Call it only after every column has been read."""
        for mark, doubtful in self.doubtful.items():
            places, decimal = [c in doubtful for c in self.cells], self.style.is_decimal(mark)
            cell, small = self.cells[places.index(True)], self.values[places][0]
            # Three decimals in every cell, after the mark that goes with the separator.
            is_usual = _USUAL_MARKS.get(self.style.separator) == mark
            if decimal is None and is_usual and sum(places) == np.isfinite(self.values).sum():
                self.style.notes.append(f"{describe(cell)} in {self.column} was read as {small:g}.")
            elif decimal is None:
                cause = f"{describe(cell)} is ambiguous: it could be {small:g} or {small * 1e3:.0f}"
                raise self._error(cell, f"{cause}; give the decimal mark with --decimal")
            elif not decimal:
                self.values[places] = np.rint(self.values[places] * 1000)
        return self.values
