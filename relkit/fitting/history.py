"""Repair histories: each machine's span of observation, and from calendar age to virtual age."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from relkit._arrays import Array, Index
from relkit.fitting.sample import Sample, sample_of
from relkit.repair.schedules import single_schedule

_MOST_REPAIRS = 10_000_000


def numbered(rows: np.ndarray) -> tuple[list[Any], Index]:
    """The distinct labels, and which of them each row bears."""
    numbers: dict[object, int] = {}
    which = np.array([numbers.setdefault(label, len(numbers)) for label in rows.tolist()])
    return list(numbers), which


def observed_spans(
    unit: ArrayLike, time: Array, failed: NDArray[np.bool_], entry: Array, count: Array
) -> tuple[Array, Array, int]:
    """Each machine's first and last age under observation, and how many have no closing row."""
    if np.shape(unit) != time.shape:
        raise ValueError(f"unit must hold one label for each of the {len(time)} times")
    labels, which = numbered(np.asarray(unit))
    if any(label is None or label == "" or label != label for label in labels):
        raise ValueError("unit must name the machine in every row, but a label is empty or NaN")
    start, stop = np.zeros(len(labels)), np.zeros(len(labels))
    start[which] = entry
    np.maximum.at(stop, which, time)
    closing_rows = np.bincount(which, ~failed * count, len(labels))
    faults = {
        "has more than one age at entry (fit such rows as separate lives)": entry != start[which],
        "has more than one record that ends its observation": closing_rows[which] > 1,
        "has a failure after the end of its observation": ~failed & (time < stop[which]),
    }
    for fault, rows in faults.items():
        for i in np.flatnonzero(rows)[:1]:
            raise ValueError(f"unit {labels[which[i]]!r} {fault}")
    return start, stop, int(np.sum(closing_rows == 0))


def schedule(
    period: float | None, depth: ArrayLike, times: ArrayLike | None, until: float
) -> tuple[Array, Array]:
    """The calendar age at which each stretch between repairs begins, and the virtual age then."""
    if period is None and times is None:
        if not np.isin(depth, (0, 1)).all():
            raise ValueError("depth needs a schedule: give period or times")
        times = []
    repairs = single_schedule(period, depth, times)
    if (last := repairs.locate(np.array(until))[0]) > _MOST_REPAIRS:
        raise ValueError(f"period must give at most {_MOST_REPAIRS:,} repairs; check its unit")
    return repairs.start(cycles := np.arange(float(last) + 1)), repairs.age(cycles)


def in_virtual_age(
    ages: Array, weights: Array, start: Array, stop: Array, begins: Array, virtual: Array
) -> Sample:
    """The failures and the spans observed, with each stretch moved to its virtual ages."""
    ends = np.append(begins[1:], np.inf)

    def stretch_ending_at(age: Array) -> Index:
        # A failure on the day of a repair came before it, even if 3 × 0.1 is not quite 0.3.
        return np.maximum(np.searchsorted(begins, age * (1 - 1e-14)) - 1, 0)

    def moved(age: Array, stretch: Index) -> Array:
        return virtual[stretch] + (np.minimum(age, ends[stretch]) - begins[stretch])

    last = stretch_ending_at(stop)
    first = np.minimum(np.searchsorted(begins, start, side="right") - 1, last)
    several = first < last
    # Whole stretches are counted, not listed, so the work is machines plus repairs.
    passing = np.cumsum(
        np.bincount(first[several] + 1, minlength=len(begins))
        - np.bincount(last[several], minlength=len(begins))
    )
    whole = np.flatnonzero(passing)
    failures = moved(ages, stretch_ending_at(ages))
    entry = [failures, moved(start, first), virtual[last[several]], virtual[whole]]
    time = [failures, moved(stop, first), moved(stop, last)[several], moved(ends[whole], whole)]
    count = np.concatenate([weights, np.ones(len(start) + several.sum()), passing[whole]])
    failed = np.arange(len(count)) < len(failures)
    return sample_of(np.concatenate(time), failed, np.concatenate(entry), count, is_history=True)
