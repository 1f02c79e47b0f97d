"""Dates as maintenance systems export them: ISO, dotted, slashed, Excel's own, or years alone."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Any

import numpy as np

from relkit._arrays import Array
from relkit.records.cells import Column, describe
from relkit.records.words import MISSING, SURVIVAL, plain

ORDERS = ("dmy", "mdy")
YEARS = (1800, 2200)
_EXCEL_ZERO = datetime(1899, 12, 30)  # Days are counted as Excel does, so its numbers are dates.
_LAST_DAY = 110_000  # the year 2201; a later date, such as 9999-12-31, stands for "not yet"
_NO_END = MISSING | {word for word in SURVIVAL if len(word) > 2}
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DATE = re.compile(
    r"(\d{1,4}|[a-z]{3,9})([-./ ]) ?(\d{1,2}|[a-z]{3,9})(?:\2|,) ?(\d{1,4})\.?"
    r"(?:(?:t|,? )(\d{1,2}):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)?(?:z|[-+]\d\d(?::?\d\d)?)?)?"
)
# The day if the day comes first, the day if the month does, and how the cell was written.
Parsed = tuple[float, float, str]


def is_date(cell: Any) -> bool:
    """Whether a cell is written as a date. A bare number is not."""
    match = _DATE.fullmatch(plain(cell))
    return isinstance(cell, date) or bool(
        match and (match[2] != " " or not (match[1] + match[3]).isdigit())
    )


def _day(year: str, month: str, day: str, hours: float = 0) -> float:
    try:
        number = _MONTHS.index(month[:3]) + 1 if month.isalpha() else int(month)
        return (datetime(int(year), number, int(day)) - _EXCEL_ZERO).days + hours / 24
    except ValueError:
        return math.nan


def parse(cell: Any) -> Parsed:
    """A blank is infinitely late. The error for what is no date gives only the cause."""
    text = plain(cell)
    if text in _NO_END or re.fullmatch(r"0+([-./])0+\1+0+|9999|0", text):
        return math.inf, math.inf, ""
    first = second = math.nan
    form = "day"
    if re.fullmatch(r"[12]\d{7}", text):
        first = second = _day(text[:4], text[4:6], text[6:])
    elif re.fullmatch(r"\d{4,5}([.,]\d*)?", text):
        first = second = float(text.replace(",", "."))
        form = "year" if YEARS[0] <= first <= YEARS[1] else "day"
    elif match := _DATE.fullmatch(text):
        a, mark, b, c, hour, minute, seconds, half = match.groups()
        hours = int(hour) % 12 + 12 * (half == "pm") if half else int(hour or 0)
        time = hours + int(minute or 0) / 60 + float(seconds or 0) / 3600
        if len(a) == 4 and a.isdigit():
            first = second = _day(a, b, c, time)
        elif len(c) != 4:
            raise ValueError(f"{describe(cell)} does not show its century; write the year in full")
        elif a.isalpha() or b.isalpha():
            first = second = _day(c, a, b, time) if a.isalpha() else _day(c, b, a, time)
        else:
            first, second, form = _day(c, b, a, time), _day(c, a, b, time), mark
    if math.isnan(first) and math.isnan(second):
        raise ValueError(f"{describe(cell)} is not a date, such as 2020-12-31, or a year")
    return (math.inf, math.inf, "") if first > _LAST_DAY else (first, second, form)


@dataclass(frozen=True)
class Dates:
    """A column of dates, read both ways round. One that cannot be read that way is NaN."""

    by_order: dict[str, Array]
    forms: set[str]

    @property
    def in_years(self) -> bool:
        return "year" in self.forms


def read_dates(column: Column, blocks: Iterable[tuple[Sequence[Any], Sequence[int]]]) -> Dates:
    known: dict[Any, complex] = {}  # Both readings in one number, which NumPy gathers fast.
    forms, parts = set(), []
    for cells, rows in blocks:
        if len(known) > 100_000:
            known.clear()
        for cell in dict.fromkeys(cells):
            if cell not in known:
                try:
                    first, second, form = parse(cell)
                    forms.add(form)
                    if "year" in forms and forms - {"year", ""}:
                        raise ValueError(f"{describe(cell)} mixes years with full dates")
                except ValueError as error:
                    raise column.error(rows[cells.index(cell)], str(error)) from None
                known[cell] = complex(first, second)
        parts.append(np.fromiter(map(known.__getitem__, cells), complex, len(cells)))
    both = np.concatenate(parts)
    return Dates({"dmy": both.real, "mdy": both.imag}, forms)


def year_of(days: Array) -> Array:
    whole = np.where(np.isfinite(days), days, 0).astype("timedelta64[D]")
    years = (np.datetime64(_EXCEL_ZERO, "D") + whole).astype("datetime64[Y]").astype(int) + 1970
    return np.where(np.isfinite(days), years, days)


def written(moment: float, in_years: bool) -> str:
    return f"{moment:g}" if in_years else (_EXCEL_ZERO + timedelta(moment)).date().isoformat()
