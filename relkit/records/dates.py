"""Dates as maintenance systems export them: ISO, dotted, slashed, Excel's own, or years alone."""

import re
from datetime import datetime, timedelta
from typing import Any

import numpy as np

from relkit._arrays import Array
from relkit.records.cells import Column, describe
from relkit.records.words import MISSING, SURVIVAL, plain

ORDERS = {"dmy": "the day first", "mdy": "the month first"}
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
Dates = tuple[dict[str, Array], set[str]]  # a column's days by order, and how they were written


def is_date(cell: Any) -> bool:
    """Whether a cell is written as a date. A bare number is not."""
    match = _DATE.fullmatch(plain(cell))
    return bool(match and (match[2] != " " or not (match[1] + match[3]).isdigit()))


def _day(year: str, month: str, day: str, hours: float = 0) -> float:
    try:
        number = _MONTHS.index(month[:3]) + 1 if month.isalpha() else int(month)
        return (datetime(int(year), number, int(day)) - _EXCEL_ZERO).days + hours / 24
    except ValueError:
        return np.nan


def parse(cell: Any, days_ahead: int = 0) -> Parsed:
    """A blank is infinitely late, and "unknown" infinitely early. An error gives just a cause."""
    if (text := plain(cell)) in _NO_END or re.fullmatch(r"0+([-./])0+\1+0+|9999|0|-1", text):
        return np.inf, np.inf, ""
    if text in ("?", "unknown", "неизвестно"):
        return -np.inf, -np.inf, ""
    first, second, form = np.nan, np.nan, "day"
    if re.fullmatch(r"[12]\d{7}", text):
        first = second = _day(text[:4], text[4:6], text[6:])
    elif re.fullmatch(r"\d{4,5}([.,]\d*)?", text):
        form = "year" if YEARS[0] <= (number := float(text.replace(",", "."))) <= YEARS[1] else form
        first = second = number + days_ahead * (form == "day")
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
    if np.isnan(first) and np.isnan(second):
        raise ValueError(f"{describe(cell)} is not a date, such as 2020-12-31, or a year")
    return (np.inf, np.inf, "") if first > _LAST_DAY else (first, second, form)


def read_dates(column: Column, cells: list, rows: np.ndarray, days_ahead: int) -> Dates:
    """A column of dates, read both ways round. One that cannot be read that way is NaN."""
    known, forms = {}, set()
    for cell in dict.fromkeys(cells):
        try:
            first, second, form = parse(cell, days_ahead)
            forms.add(form)
            if "year" in forms and forms - {"year", ""}:
                raise ValueError(f"{describe(cell)} mixes years with full dates")
        except ValueError as error:
            raise column.error(rows[cells.index(cell)], str(error)) from None
        known[cell] = complex(first, second)  # Both readings in one number, which gathers fast.
    both = np.fromiter(map(known.__getitem__, cells), complex)
    return {"dmy": both.real, "mdy": both.imag}, forms


def year_of(days: Array) -> Array:
    whole = np.where(np.isfinite(days), days, 0).astype("timedelta64[D]")
    years = (np.datetime64(_EXCEL_ZERO, "D") + whole).astype("datetime64[Y]").astype(int) + 1970
    return np.where(np.isfinite(days), years, days)


def possible_orders(columns: list[Dates], asked: str | None) -> list[str]:
    """Whether the day or the month may come first. Dotted dates have the day, if they can."""
    marks = set().union(*(forms for _, forms in columns)) - {"", "day", "year"}
    if asked or not marks:
        return [asked] if asked else []
    fit = [o for o in ORDERS if not any(np.isnan(days[o]).any() for days, _ in columns)]
    differ = any(np.any(days["dmy"] != days["mdy"]) for days, _ in columns)
    return fit if differ and fit and marks != {"."} else (fit or ["dmy"])[:1]


def moment(name: str, given: object, unit: str, order: str) -> float:
    """An option's date, in the unit of the file's."""
    try:
        first, second, form = parse(given)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None
    readings = [value for value in dict.fromkeys((first, second)) if np.isfinite(value)]
    if len(readings) > 1 and (order or form == "."):
        readings = [second if order == "mdy" and form != "." else first]
    if len(readings) != 1 or (form == "year" and unit != "years"):
        raise ValueError(f"{name}: {str(given)!r} is ambiguous; write it as in 2020-12-31")
    return float(year_of(np.array(readings[0])) if unit == "years" != f"{form}s" else readings[0])


def written(day: float, unit: str) -> str:
    return f"{day:g}" if unit == "years" else (_EXCEL_ZERO + timedelta(day)).date().isoformat()
