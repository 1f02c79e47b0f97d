"""From a table and its layout to records. Nothing is guessed here."""

from dataclasses import replace

import numpy as np

from relkit._arrays import Array
from relkit.fitting.records import Records, some_rows
from relkit.records.body import Labels, Mask
from relkit.records.dates import ORDERS, year_of
from relkit.records.layout import Layout
from relkit.records.words import hints

_MOST_UNITS = 1e15  # in a row


def build(layout: Layout) -> Records:
    """The records. A ValueError means that the table contradicts the layout."""
    rows, body, kept = by_row(layout), layout.body, kept_rows(layout)
    if layout.fills_machines or layout.closing is not None:
        rows = replace(rows, unit=machines_of(layout).texts())
    elif "unit" in layout.columns:
        names = [*map(" ".join, map(str.split, map(str, body.cells(layout.columns["unit"]))))]
        rows = replace(rows, unit=np.array(names, np.dtypes.StringDType()))
    if layout.by:
        rows = replace(rows, group=body.all_labels(layout.by).as_groups().texts())
    rows = _with_bounds(layout, replace(rows, modes=layout.modes))
    if layout.closing is not None:
        return _with_closing_rows(layout, rows, kept)
    if {"failed_count", "working_count", "failed_ages"} & layout.columns.keys():
        return _by_outcome(layout, rows, kept)
    return _closed_at_as_of(layout, rows, kept) if layout.runs_to_as_of else some_rows(rows, kept)


def _refuse(layout: Layout, role: str, rows: Mask, cause: str, *values: Array) -> None:
    """Stop at the first of `rows`, if any. Each {} in `cause` takes that row's value."""
    if role in layout.columns and rows.any():
        text = cause.format(*(f"{column[rows.argmax()]:.15g}" for column in values))
        raise layout.columns[role].error(layout.body.row_of[rows.argmax()], text)


def _numbers(layout: Layout, role: str) -> Array:
    return layout.numbers[0].get(role, np.broadcast_to(0.0, len(layout.body)))


def _counts(layout: Layout, role: str) -> np.ndarray:
    counts = np.nan_to_num(layout.numbers[0].get(role, np.float64(role == "count")))
    is_wrong = (counts > _MOST_UNITS) | (counts != np.floor(counts))
    _refuse(layout, role, is_wrong, "this is not a whole number of units, up to 1e15")
    return np.broadcast_to(counts.astype(np.int64), len(layout.body))


def by_row(layout: Layout) -> Records:
    """A record for each row of the table. Until there are flags, it failed if it has an end."""
    layout.body.require_computed(layout.columns.values())
    time, entry = _numbers(layout, "time"), _numbers(layout, "entry")
    ended, low, (_, unit, notes) = np.isfinite(time), None, layout.numbers
    if "installed" in layout.columns:
        start, end, unit = dates_of(layout)
        is_dated = np.isfinite(start) & (end > -np.inf)
        _refuse(layout, "ended", is_dated & (end < start), "it is before the date of installation")
        ended = np.isfinite(end) & (np.floor(end) <= layout.as_of)  # at any time of that day
        start = np.where(is_dated, start, 0)
        time = np.where(is_dated, np.where(ended, end, np.maximum(layout.as_of, start)) - start, 0)
        entry = np.clip(layout.observed_from - start, 0, time)
    elif "last_ok" in layout.columns:
        low = np.nan_to_num(_numbers(layout, "last_ok"), nan=np.nan, posinf=np.inf)
        low[np.isinf(low) & ended] = 0  # An open lower end is −1 too.
        _refuse(layout, "last_ok", ~np.isfinite(low) & ~ended, "it is empty, and so is the time")
        _refuse(layout, "last_ok", low > time, "{} is after the time, {}", low, time)
        time = np.where(ended, time, low)
        _refuse(layout, "time", _flagged(layout) & ~ended, "the cell is empty, yet the unit failed")
    _refuse(layout, "entry", entry > time, "entry at {} is after the exit at {}", entry, time)
    failed, count = _flagged(layout) & ended if layout.failures else ended, _counts(layout, "count")
    rows = np.arange(len(time), dtype=np.int32)
    return Records(time, failed, entry, count, None, unit, {}, "", "", notes, low, _rows=rows)


def _flagged(layout: Layout) -> Mask:
    said = [layout.body.all_labels(c).where(truths) for c, truths in layout.failures.items()]
    return np.all(said, axis=0) & bool(said)


def dates_of(layout: Layout) -> tuple[Array, Array, str]:
    """When each life began and ended, in "days" or, if one column has only those, in "years"."""
    both = [layout.body.dates(layout.columns[role]) for role in ("installed", "ended")]
    in_years, order = any("year" in forms for _, forms in both), layout.date_order or "dmy"
    start, end = (year_of(d[order]) if in_years and "year" not in f else d[order] for d, f in both)
    for role, days in ("installed", start), ("ended", end):
        _refuse(layout, role, np.isnan(days), f"this is no date with {ORDERS[order]}")
    return start, end, "years" if in_years else "days"


def machines_of(layout: Layout) -> Labels:
    """Whose each row is. With no column of machines, all are one's."""
    if "unit" not in layout.columns:
        return Labels(["1"], np.zeros(len(layout.body), np.int32))
    labels = layout.body.all_labels(layout.columns["unit"])
    return labels.filled_down() if layout.fills_machines else labels


def kept_rows(layout: Layout) -> Mask:
    """All rows but those that lack a date, or lie outside the dates of observation."""
    if "installed" not in layout.columns:
        return np.ones(len(layout.body), bool)
    start, end, _ = dates_of(layout)
    no_start, no_end = np.isinf(start), (end == -np.inf) | (np.isinf(end) & _flagged(layout))
    if not layout.options.get("skip_undated"):
        _refuse(layout, "installed", no_start, "the date is missing; see --skip-undated")
        _refuse(layout, "ended", no_end, "the unit failed, but has no date; see --skip-undated")
    kept = ~no_start & ~no_end & (np.floor(start) <= layout.as_of) & (end >= layout.observed_from)
    if not kept.any():
        raise ValueError("no row with dates lies between observed_from and as_of")
    return kept


def _with_bounds(layout: Layout, rows: Records) -> Records:
    """A row marked "left" failed before its age. So did a blank one, beside open upper ends."""
    time, lower = rows.time, rows.time if rows.last_ok is None else rows.last_ok
    if layout.flags:
        kinds = layout.body.all_labels(layout.flags)
        left, interval = (kinds.holding([kind]) & rows.failed for kind in ("left", "interval"))
        if rows.last_ok is None and interval.any():
            raise ValueError("rows are marked 'interval'; name their beginnings with --last-ok")
        lower = np.where(left, 0, lower) if left.any() else lower
    if lower is time:
        return rows
    if layout.flags and "time" in layout.columns and hints(layout.columns["time"].name, "upper"):
        time = np.where(~rows.failed & (lower > 0), lower, time)  # It may be a mere filler there.
    blank_is_exact = np.isfinite(_numbers(layout, "time")).all() or np.any(lower == 0)
    exact = ~rows.failed | (np.isnan(lower) & blank_is_exact)
    return replace(rows, time=time, last_ok=np.where(exact, time, np.nan_to_num(lower)))


def _by_outcome(layout: Layout, rows: Records, kept: Mask) -> Records:
    """A record for the failures of each row that has any, and one for its survivors."""
    ages, counts = np.c_[rows.time, rows.time], (rows.count * [rows.failed, ~rows.failed]).T
    if "failed_ages" in layout.columns:
        ages = np.c_[_numbers(layout, "failed_ages"), _numbers(layout, "working_ages")]
        _refuse(layout, "failed_ages", np.isinf(ages).any(1), "the row has an open end, not an age")
        counts = 1 * np.isfinite(ages)
    elif "failed_count" in layout.columns:
        failures = _counts(layout, "failed_count")
        _refuse(layout, "time", (failures > 0) & ~rows.failed, "it is empty, yet units failed")
        rest = _counts(layout, "inspected") - failures * ("inspected" in layout.columns)
        _refuse(layout, "inspected", rest < 0, "this is fewer than the {} that failed", failures)
        counts = np.c_[failures, rest]
    counts[:, 1] += _counts(layout, "working_count")
    row, side = np.nonzero(counts * kept[:, None])
    if not len(row):
        raise ValueError("the columns hold no units")
    rows, time = replace(some_rows(rows, row), count=counts[row, side]), ages[row, side]
    lower = 0 * time if "inspected" in layout.columns else rows.last_ok
    last_ok = None if lower is None else np.where(side, time, lower)
    return replace(rows, time=time, failed=side == 0, last_ok=last_ok)


def _with_closing_rows(layout: Layout, rows: Records, kept: Mask) -> Records:
    """Leave each machine its failures and one closing row, as a fit expects."""
    assert layout.flags
    events, machines = layout.body.all_labels(layout.flags).codes, machines_of(layout).codes
    closes, opens = events == layout.closing, events == layout.opening
    rows = replace(rows, count=np.where(closes, np.maximum(rows.count, 1), rows.count))
    if opens.any() and "entry" not in layout.columns:
        rows = replace(rows, entry=np.bincount(machines, rows.time * opens)[machines])
    return some_rows(rows, kept & (rows.failed | closes))


def _closed_at_as_of(layout: Layout, rows: Records, kept: Mask) -> Records:
    """With a closing row for each machine that has none."""
    machines, start = machines_of(layout).codes, dates_of(layout)[0]
    _, first = np.unique(machines, return_index=True)
    first = first[(np.bincount(machines, ~rows.failed) == 0) & np.isfinite(start[first])]
    rows = some_rows(rows, np.r_[np.flatnonzero(kept), first])
    added, ages = slice(kept.sum(), None), np.maximum(layout.as_of - start[first], 0)
    rows.time[added], rows.failed[added], rows.count[added] = ages, False, 1
    rows.entry[added] = np.clip(layout.observed_from - start[first], 0, ages)
    return rows
