"""Each row's ages and count: from numbers, from the bounds of an inspection, or from dates."""

import math
from typing import Any

import numpy as np

from relkit._arrays import Array
from relkit.records import dates, shapes
from relkit.records.cells import Column, counted
from relkit.records.doubts import unsettled
from relkit.records.draft import Calendar, Draft
from relkit.records.numbers import STILL_WORKING, NumberReader, NumberStyle
from relkit.records.words import as_flag, hints

_IF_EMPTY = {
    "time": STILL_WORKING,
    "entry": "; write 0 for a unit observed from new",
    "count": "; write 1 for one unit",
}
_ORDER_WORDS = {"dmy": "the day first", "mdy": "the month first"}


def read_ages(draft: Draft) -> None:
    size = len(draft.body)
    draft.body.require_computed(list(draft.columns.values()))
    numbers = _numbers(draft)
    draft.kept, draft.open_ended = np.ones(size, bool), np.zeros(size, bool)
    draft.count = count = numbers.get("count", np.ones(size))
    cause = "{} is not a whole number of units, up to 1e15"
    draft.refuse("count", (count != np.rint(count)) | (count > 1e15), cause, count)
    if "installed" in draft.columns:
        _from_dates(draft)
        return
    draft.time, draft.entry = numbers["time"], numbers.get("entry", np.zeros(size))
    if "last_ok" in numbers:
        _from_bounds(draft, numbers["last_ok"], numbers["time"])
    cause = "entry at {} is after the exit at {}"
    draft.refuse("entry", draft.entry > draft.time, cause, draft.entry, draft.time)


def _numbers(draft: Draft) -> dict[str, Array]:
    """The columns of numbers, read together, since one may show another's decimal mark."""
    body, columns = draft.body, draft.columns
    style = NumberStyle(body.separator, body.decimal)
    gaps = ("time", "last_ok") if "last_ok" in columns else ()
    readers = {
        role: NumberReader(columns[role], style, _IF_EMPTY.get(role, ""), role in gaps)
        for role in ("time", "last_ok", "entry", "count")
        if role in columns
    }
    for blocks in zip(*(body.cells(reader.column) for reader in readers.values()), strict=True):
        for reader, (cells, rows) in zip(readers.values(), blocks, strict=True):
            reader.add(cells, rows)
    if "count" in columns and any(m[0] == columns["count"].index for m in body.markup.merged):
        draft.notes.append(f"A merged cell of {columns['count']} was counted in each of its rows.")
    for role, reader in readers.items():
        unit = body.header.unit(reader.column) if role != "count" else ""
        if reader.durations:
            if unit not in ("", "hours") or (not unit and reader.durations < len(body)):
                cause = "cells such as 12:30 are hours; head the column so, or make them numbers"
                raise reader.column.error(body.header.row, cause)
            unit = "hours"
        if role == "time":
            draft.time_unit = unit
        elif unit and draft.time_unit not in ("", unit):
            cause = f"{role} is in {unit} but time is in {draft.time_unit}; convert one of them"
            raise reader.column.error(body.header.row, cause)
    return {role: reader.finish(draft.notes) for role, reader in readers.items()}


def _from_bounds(draft: Draft, lower: Array, upper: Array) -> None:
    draft.open_ended = no_end = ~np.isfinite(upper)
    blank = np.isnan(lower)
    draft.refuse("last_ok", np.isinf(lower), "the age is infinite")
    draft.refuse("last_ok", blank & no_end, "the cell is empty, and so is the time")
    draft.refuse("last_ok", lower > upper, "{} is after the time, {}", lower, upper)
    draft.time = np.where(no_end, lower, upper)
    draft.last_ok = np.where(blank, np.nan, lower)  # The flags will tell what a blank means.


def _from_dates(draft: Draft) -> None:
    columns = {role: draft.body.dates(draft.columns[role]) for role in ("installed", "ended")}
    shown = _order(draft, columns)
    order = shown or dates.ORDERS[0]
    in_years = any(column.in_years for column in columns.values())
    start, end = (
        dates.year_of(column.by_order[order])
        if in_years and not column.in_years
        else column.by_order[order]
        for column in columns.values()
    )
    draft.time_unit = "years" if in_years else "days"
    if in_years and any(column.forms - {"year", ""} for column in columns.values()):
        draft.notes.append("One column holds only years, so the other's dates were cut to years.")
    draft.refuse("installed", np.isinf(start), "the date is missing")
    draft.refuse("ended", end < start, "this is before the date of installation")

    as_of, since = (_given(draft, name, in_years, shown) for name in ("as_of", "observed_from"))
    if as_of is None and np.isinf(end).any():
        last = max(start.max(), shapes.finite(end).max(initial=0))
        latest = dates.written(math.ceil(last), in_years)
        raise unsettled(
            f"{draft.columns['ended']} is blank in {counted(np.isinf(end).sum())}, for units "
            "still working, but on what date? Give the day of the export with --as-of. It is "
            f"no earlier than {latest}, the last date in the file.",
            {"as_of": latest},  # This only lets the reading go on, to find the other doubts.
        )
    until, since = math.inf if as_of is None else as_of, -math.inf if since is None else since
    if since >= until:
        raise ValueError("observed_from must be before as_of")
    # A time of day on the as-of date is not after it.
    later = np.isfinite(end) & (np.floor(end) > until)
    draft.open_ended = np.isinf(end) | later
    end = np.where(draft.open_ended, np.maximum(until, start), end)
    draft.kept = (np.floor(start) <= until) & (end >= since)
    if not draft.kept.any():
        raise ValueError("no row lies between observed_from and as_of")
    draft.time, draft.entry = end - start, np.clip(since - start, 0, end - start)
    earliest = dates.written(np.floor(end.min()), in_years)
    for rows, what, remedy in (
        (
            later & draft.kept,
            "Ending after --as-of, and so taken as still working then",
            "a later --as-of, or leave those ends blank",
        ),
        (
            np.floor(start) > until,
            "Installed after --as-of, and so left out",
            "a later --as-of, or delete those rows",
        ),
        (
            end < since,
            "Ended before --observed-from, and so left out",
            f"--observed-from {earliest} if all failures since then are recorded, or else delete "
            "those rows",
        ),
    ):
        if rows.any():
            where = f"{counted(rows.sum())}, from row {draft.body.row_of[rows.argmax()]} on"
            draft.doubt(f"{what}: {where}. To settle it, give {remedy}.")
    if as_of is not None:
        draft.notes.append(f"Ages are as of {dates.written(as_of, in_years)}.")
    draft.calendar = Calendar(start, in_years, as_of, since, later)


def _order(draft: Draft, columns: dict[str, dates.Dates]) -> str | None:
    """Whether the day or the month comes first, as the user says or the dates show."""
    marks = set().union(*(column.forms for column in columns.values())) - {"", "day", "year"}
    asked = draft.options.get("date_order")
    if not marks:
        return asked
    possible = [
        order
        for order in ([asked] if asked else dates.ORDERS)
        if not any(np.isnan(column.by_order[order]).any() for column in columns.values())
    ]
    if not possible:
        order = asked or dates.ORDERS[0]
        cause = f"this is no date with {_ORDER_WORDS[order]}"
        cause += "" if asked else ", and others are none with the month first"
        for role, column in columns.items():
            draft.refuse(role, np.isnan(column.by_order[order]), cause)
    differ = any(np.any(np.not_equal(*column.by_order.values())) for column in columns.values())
    if len(possible) > 1 and differ and marks != {"."}:
        raise unsettled(
            f"The dates of {draft.columns['installed']} are ambiguous: nothing shows whether "
            "the day or the month comes first. Say --date-order dmy or --date-order mdy.",
            {"date_order": _likelier(columns)},
        )
    draft.notes.append(f"Dates were read with {_ORDER_WORDS[possible[0]]}.")
    return possible[0]


def _likelier(columns: dict[str, dates.Dates]) -> str:
    """The order in which fewer lives end before they begin."""
    start, end = (column.by_order for column in columns.values())
    return min(dates.ORDERS, key=lambda order: np.sum(end[order] < start[order]))


def _given(draft: Draft, name: str, in_years: bool, order: str | None) -> float | None:
    """An option's date, in the unit of the file's."""
    given: Any = draft.options.get(name)
    if given is None:
        return None
    try:
        first, second, form = dates.parse(given)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None
    readings = [value for value in dict.fromkeys((first, second)) if math.isfinite(value)]
    if len(readings) > 1 and (order or form == "."):
        readings = [second if order == "mdy" and form != "." else first]
    if len(readings) != 1 or (form == "year" and not in_years):
        raise ValueError(f"{name}: {str(given)!r} is ambiguous; write it as in 2020-12-31")
    if in_years and form != "year":
        return float(dates.year_of(np.array(readings[0])))
    return readings[0]


def apply_kinds(draft: Draft, column: Column) -> None:
    """A row marked "left" failed before its age, and one marked "interval" needs both ends."""
    labels = draft.body.all_labels(column)
    left, interval = (
        labels.where([as_flag(name) == kind for name in labels.names]) & draft.failed
        for kind in ("left", "interval")
    )
    if draft.last_ok is None:
        role = "failed" if "failed" in draft.columns else "censored"
        draft.refuse(role, interval, "name the beginning of each interval with --last-ok")
    if left.any():
        draft.last_ok = np.where(left, 0, draft.time if draft.last_ok is None else draft.last_ok)
        draft.notes.append("A row marked 'left' failed between 0 and its age.")


def fill_blank_ends(draft: Draft, last_ok: Array) -> None:
    blank = np.isnan(last_ok) & draft.failed
    # Where a blank stands for an open upper end, it stands for an open lower end too.
    from_new = draft.open_ended.any() and not np.any(last_ok == 0)
    if blank.any():
        meant = "before the first inspection" if from_new else "at exactly that age"
        draft.doubt(
            f"{draft.columns['last_ok']} is blank in {counted(blank.sum(), 'failure')}, taken "
            f"as {meant}. Write 0 for a failure before the first inspection, or repeat the "
            "age for an exact one."
        )
    if hints(draft.columns["time"].name, "upper"):  # It may be a mere filler for these rows.
        draft.time = np.where(~draft.failed & (last_ok > 0), last_ok, draft.time)
    exact = ~draft.failed | (blank & (not from_new))
    draft.last_ok = np.where(exact, draft.time, np.nan_to_num(last_ok))
