"""What the values of a column show, whatever it is called, and the thresholds for saying so."""

import numpy as np

from relkit._arrays import Array
from relkit.fitting.records import Records
from relkit.records.body import Labels, Mask
from relkit.records.dates import YEARS
from relkit.records.numbers import is_number
from relkit.records.words import MISSING, NO, SURVIVAL, hints

FEWEST_ROWS = 3  # that can show a pattern
LONG_RUN = 8  # Fewer rising or distinct numbers than this may be anything.
FEW_VALUES = 6  # Any one of so many may mean "still working".
MOST_VALUES = 30  # in a column of flags or modes
REPEATS = 4  # rows for each value, in a column that has few
MOST_PAIRED = 12  # columns that are tried two by two
MOSTLY = 0.7  # of the cells, to show what a column is
DISTINCT = 0.6  # of the rows, in a table whose equal rows were merged
FAIR_SHARE = 0.1  # of the rows, or of an age
RARELY = 0.02  # A pattern that chance gives less often than this is a sign.
ROUNDING = 0.02  # of the mean, between the same ages in two units
SERIAL_SPREAD = 1.25  # the range of serial numbers, over how many there are
STOPPED_UNITS = (4, 10)  # at the last age, to show a stopped test: for all, and within groups
SMALL_COUNTS = (5, 20)  # The least of some counts is usually within the one, seldom over the other.
FAR_OUT = 3  # times the rest, or standard deviations
OUTAGES = (5, 0.1)  # the fewest rows for each machine, and the most of its time that they fill


def finite(values: Array) -> Array:
    return values[np.isfinite(values)]


def are_whole(values: Array) -> bool:
    return bool(np.isfinite(values).all() and np.all(values == np.rint(values)))


def vary(values: Array) -> bool:
    """Whether these are more than the codes 0, 1 and 2."""
    return not np.isin(finite(values), (0, 1, 2)).all()


def lie_in(limits: tuple[int, int], values: Array) -> bool:
    """Whether all lie within the limits, but for blanks and the fillers 0 and 9999."""
    known = finite(values[~np.isin(values, (0, 9999))])
    return bool(known.size and known.min() >= limits[0] and known.max() <= limits[1])


def are_few(values: np.ndarray) -> bool:
    """Whether each value comes again and again, as sizes and codes do."""
    return len(np.unique(values)) <= max(1, min(MOST_VALUES, len(values) / REPEATS))


def are_serial(values: np.ndarray, fewest: int = FEWEST_ROWS) -> bool:
    """Whether these are row or serial numbers: all different, with no more than a few gaps."""
    spread = SERIAL_SPREAD * len(values) if len(values) >= LONG_RUN else len(values) - 1
    are_close = len(values) >= fewest and are_whole(values) and np.ptp(values) <= spread
    return bool(are_close and len(np.unique(values)) == len(values))


def are_proportional(one: Array, other: Array) -> bool:
    """Whether these are the same ages in two units, but for rounding."""
    scaled = other * one.sum() / (other.sum() or 1)
    return bool(np.abs(one - scaled).mean() <= ROUNDING * one.mean())


def is_bound(lower: Array, upper: Array) -> bool:
    """Whether `lower` is at most `upper` in every row, and not by chance or by scale alone."""
    low, high = np.array([lower, upper])[:, np.isfinite(lower) & np.isfinite(upper)]
    if len(low) < FEWEST_ROWS or np.any(low > high) or np.all(low == high):
        return False
    # Of all the ways to shuffle `low` among the rows, this share would keep the order.
    done = np.arange(len(low))
    choices = np.searchsorted(np.sort(low), np.sort(high), side="right") - done
    is_rare = np.log(choices / (len(low) - done)).sum() < np.log(RARELY)
    return share_a_grid(low, high) or bool(is_rare and not are_proportional(low, high))


def share_a_grid(lower: Array, upper: Array) -> bool:
    """Whether one row's end is another's beginning, as between inspections."""
    begins = lower[(lower > 0) & (lower < upper) & np.isfinite(upper)]
    return len(np.unique(begins)) > 1 and bool(np.isin(begins, upper).mean() > MOSTLY)


def can_count(values: Array) -> bool:
    """Whether these may be counts: whole, mostly not 0, and neither running numbers nor years."""
    runs = are_serial(values) or (len(values) >= LONG_RUN and np.all(values[1:] > values[:-1]))
    vary = are_whole(values) and values.max() > max(1, values.min()) and not lie_in(YEARS, values)
    return bool(vary and np.mean(values > 0) > MOSTLY and not runs)


def are_tallies(values: Array, rows: Records) -> bool:
    """Whether equal rows seem merged: mostly single, survivors in lumps, or in a sorted table."""
    kinds, failures, survivors = np.unique(values), values[rows.failed], values[~rows.failed]
    is_merged = np.median(values) == 1 or are_regular(rows.time[rows.failed])
    if failures.size and survivors.size:
        is_merged |= survivors.mean() >= FAR_OUT * failures.mean() or set(failures) == {1}
    are_codes = np.ptp(kinds) < len(kinds) <= len(values) / FEWEST_ROWS
    are_distinct = len(np.unique(rows.time + 1j * rows.failed)) >= DISTINCT * len(rows)
    is_merged |= are_distinct and np.sum(np.diff(rows.time) < 0) <= 1 and not are_codes
    return bool(is_merged and kinds[0] <= SMALL_COUNTS[0])


def are_regular(ages: Array) -> bool:
    """Whether the ages are equally spaced, as in a life table."""
    gaps = np.diff(np.sort(ages))
    return bool(len(gaps) >= FEWEST_ROWS and gaps[0] > 0 and np.allclose(gaps, gaps[0]))


def stopped_value(labels: Labels, rows: Records, groups: Labels | None = None) -> int | None:
    """The one value found only at the greatest age, or its group's, as when a test is stopped."""
    is_last = groups.at_end(np.maximum, rows.time) if groups else rows.time == rows.time.max()
    units = np.bincount(labels.codes, rows.count)
    younger = np.bincount(labels.codes, rows.count * ~is_last)
    ended = np.flatnonzero((younger == 0) & (units >= STOPPED_UNITS[bool(groups)]))
    are_groups = not groups or (len(groups.among(~is_last)) > 1 and are_few(groups.codes))
    is_clear = len(ended) == 1 and len(np.unique(rows.time[~is_last])) >= FEWEST_ROWS
    return int(ended[0]) if is_clear and are_groups else None


def once_at(end: np.ufunc, machines: Labels, time: Array, rows: Mask) -> bool:
    """Whether each machine has just one of `rows`, at its greatest (or least) age."""
    has_one = np.all(np.bincount(machines.codes, rows) == (np.bincount(machines.codes) > 0))
    return bool(has_one and (~rows).sum() >= FEWEST_ROWS and machines.at_end(end, time)[rows].all())


def rise_in_runs(machines: Labels, rows: Records) -> bool:
    """Whether each label's ages rise, or begin again only after a survivor and end with one."""
    are_closed = not rows.failed[machines.at_end(np.maximum, np.arange(float(len(rows))))].any()
    begin_again = are_closed & (machines.steps(1 * rows.failed) > 0)
    return bool(np.all((machines.steps(rows.time) > 0) | begin_again))


def are_machines(machines: Labels, rows: Records, installed: Array) -> bool:
    """Whether each label's rows close with one survivor, rise, or share a start, not by chance."""
    sizes = np.bincount(machines.codes).clip(1)
    close = np.log(sizes).sum() > -np.log(FAIR_SHARE)
    close = close and once_at(np.maximum, machines, rows.time, ~rows.failed)
    rise = len(rows) - len(sizes) >= LONG_RUN and len(sizes) > FEWEST_ROWS
    rise = rise and np.diff(rows.time).min() < 0 and rise_in_runs(machines, rows)
    share = np.any(installed != installed[0]) and share_a_start(machines, installed, rows.failed)
    return bool(close or rise or share) and rows.last_ok is None


def share_a_start(machines: Labels, installed: Array, failed: Mask) -> bool:
    """Whether machines fail again, each with one date of installation."""
    recur = np.bincount(machines.codes, failed).max() > 1
    return bool(recur and machines.at_end(np.maximum, installed).all())


def share_an_end(ends: Array, rows: Records, anywhere: bool) -> bool:
    """Whether far more failures have the last end, or any one, than have any other."""
    units = np.bincount(np.unique(ends, return_inverse=True)[1], rows.count * rows.failed)
    least = max(STOPPED_UNITS[0], FAIR_SHARE * units.sum(), FAR_OUT * np.sort(units)[-2:][0])
    return len(units) > FEWEST_ROWS and (units.max() if anywhere else units[-1]) >= least


def may_be_outcomes(seen: dict[str, float]) -> bool:
    """Whether values that mean nothing to us, in so many rows each, could tell how lives ended."""
    size, even = sum(seen.values()), sum(seen.values()) / len(seen)
    is_few = len(seen) <= min(FEW_VALUES, size / 2)
    marked = sum(rows for flag, rows in seen.items() if flag in MISSING | NO | SURVIVAL)
    # Survivors share one value, while failures spread over their modes.
    stands_out = max(seen.values()) > max(even + FAR_OUT * np.sqrt(even), FAIR_SHARE * size)
    if stands_out or marked >= (1 if is_few else max(FEWEST_ROWS, FAIR_SHARE * size)):
        return True
    stem, *others = {"" if is_number(flag) else flag.rstrip("0123456789") for flag in seen}
    if others or hints(stem, "attribute"):  # Plant 1 and Plant 2 are places, as are A and B.
        return is_few and bool(others) and {stem, *others} != {"a", "b"}
    are_digits = len(seen) == len("".join(seen)) <= FEWEST_ROWS  # Codes may have nines for "none".
    return is_few and (len(seen) == 2 or are_digits or any(not v.strip("9") for v in seen))


def may_be_ends(low: Array, high: Array, failed: Mask) -> bool:
    """Whether two ages are bound together, or one is 0 or blank for some, as an end may be."""
    late = np.isfinite(high) & (low > 0)
    if not late.any() or np.median(low[late] - FAIR_SHARE * high[late]) < 0:
        return False
    is_open = np.array_equal(np.isfinite(high), failed) and not failed.all()
    some_late = late[~failed].any() and FEWEST_ROWS < late.sum() < MOSTLY * len(late)
    return bool(is_open or some_late or is_bound(low, high))


def follow_failures(rows: Records) -> bool:
    """Late entry does not know when a unit will fail, but the last inspection does."""
    late = (rows.entry > 0) & (rows.entry < rows.time)
    is_regular = are_few((rows.time - rows.entry)[late]) or share_a_grid(rows.entry, rows.time)
    is_telling = is_regular or min(late.sum(), np.sum(~rows.failed)) >= LONG_RUN
    return bool(late.sum() > 1 and rows.failed[late].all() and is_telling)


def kind_of_spans(ages: Array, start: Array, end: Array) -> str:
    """Whether these dates bound "outages" as long as the ages, or "lives" unlike the ages."""
    known = np.isfinite(start) & np.isfinite(end)
    spans, ages = end[known] - start[known], ages[known]
    if not (known.any() and np.ptp(ages) and np.ptp(spans)) or spans.min() < 0:
        return ""
    follow = np.corrcoef(ages, spans)[0, 1] >= MOSTLY
    if are_outages(start, end):
        return "outages" if follow else ""
    return "" if follow or are_few(spans) else "lives"


def adds_nothing(labels: Labels, working: Mask) -> bool:
    """Whether a column just repeats which rows have an end, or varies without regard to that."""
    open_ended, ended = set(labels.among(working)), set(labels.among(~working))
    repeats = len(open_ended) == len(ended) == 1 and ended.isdisjoint(open_ended)
    return repeats or (len(open_ended) > 1 and not ended.isdisjoint(open_ended))


def are_outages(start: Array, end: Array, machines: float = np.inf) -> bool:
    """Whether these spans fill too little of so many machines' time to be lives."""
    both = np.isfinite(start) & np.isfinite(end)
    if both.sum() < max(OUTAGES[0], MOSTLY * len(start)) or np.any(end < start):
        return False
    machine_time = min(machines, both.sum() / OUTAGES[0]) * np.ptp(start[both])
    return bool(np.sum(end[both] - start[both]) < OUTAGES[1] * machine_time)
