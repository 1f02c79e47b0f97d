"""Checked records, reduced to what a likelihood needs: failures, and spans of observation."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from relkit import _checks
from relkit._arrays import Array


class Spans(NamedTuple):
    """`count` units for each span of age from `start` to `stop`."""

    start: Array
    stop: Array
    count: Array  # type: ignore[assignment]


class RiskSet:
    """The step function Y(t), which is ``units[i]`` between ``edges[i]`` and ``edges[i + 1]``."""

    def __init__(self, start: Array, stop: Array, watched: Array) -> None:
        self.edges, place = np.unique(np.concatenate([start, stop]), return_inverse=True)
        self.units = np.bincount(place, np.concatenate([watched, -watched])).cumsum(dtype=float)
        widths = np.diff(self.edges)
        gained = self.units[:-1] * widths
        self._once = np.concatenate([[0], np.cumsum(gained)])
        self._twice = np.concatenate([[0], np.cumsum((self._once[:-1] + gained / 2) * widths)])

    def just_before(self, age: Array) -> Array:
        """The units that had entered before `age` and had not left before it."""
        return self.units[np.searchsorted(self.edges, age) - 1]  # The last element is 0.

    def time_before(self, age: Array) -> Array:
        """The total time on test: the integral of Y from 0 to `age`."""
        i, beyond = self._locate(age)
        return self._once[i] + self.units[i] * beyond

    def ramp_before(self, age: Array) -> Array:
        """The integral of (age − t)·Y(t) from 0 to `age`."""
        i, beyond = self._locate(age)
        return self._twice[i] + (self._once[i] + self.units[i] * beyond / 2) * beyond

    def _locate(self, age: Array) -> tuple[np.ndarray, Array]:
        age = np.maximum(age, self.edges[0])
        i = np.searchsorted(self.edges, age, side="right") - 1
        return i, age - self.edges[i]


@dataclass(frozen=True, eq=False)
class Sample:
    """Spans that units `survived`, failures at exact `ages`, and failures within `intervals`."""

    survived: Spans
    ages: Array
    weights: Array  # the failures at each of `ages`
    on_entry: NDArray[np.bool_]  # whether they had only just entered
    intervals: Spans = Spans(*np.empty((3, 0)))
    is_history: bool = False

    @property
    def has_intervals(self) -> bool:
        return len(self.intervals.count) > 0

    @cached_property
    def failures(self) -> float:
        return float(self.weights.sum() + self.intervals.count.sum())

    @property
    def first_failure(self) -> float:
        """The least age by which some unit is known to have failed."""
        return min(self.ages.min(initial=np.inf), self.intervals.stop.min(initial=np.inf))

    @cached_property
    def youngest(self) -> float:
        more = np.r_[self.intervals.start, self.ages] if self.has_intervals else []
        return float(self.survived.start.min(initial=np.min(more, initial=np.inf)))

    @cached_property
    def longest(self) -> float:
        """The greatest age observed. Fits count time in this unit, so the user's cannot matter."""
        more = np.r_[self.intervals.stop, self.ages] if self.has_intervals else []
        return float(self.survived.stop.max(initial=np.max(more, initial=0)))

    @cached_property
    def exposure(self) -> float:
        """The total time survived under observation."""
        return float(self.survived.count @ (self.survived.stop - self.survived.start))

    @cached_property
    def mean_age(self) -> float:
        """The mean age over all that time."""
        start, stop, count = self.survived
        return float((count * (stop - start) / self.exposure) @ (start + stop) / 2)

    @cached_property
    def risk(self) -> RiskSet:
        return RiskSet(*self.survived)

    @cached_property
    def distinct(self) -> tuple[Array, Array]:
        """The distinct ages at failure, rising, and the failures at each."""
        ages, group = np.unique(self.ages, return_inverse=True)
        return ages, np.bincount(group, self.weights, len(ages)).astype(float)

    @property
    def failed_on_entry(self) -> Array:
        """How many of the failures at each distinct age had only just entered."""
        group = np.searchsorted(ages := self.distinct[0], self.ages[self.on_entry])
        return np.bincount(group, self.weights[self.on_entry], len(ages)).astype(float)

    def require_spread(self, family: str) -> None:
        """Raise a ValueError if all failures may be at the longest time: there is no maximum."""
        if self.has_intervals:
            working, failed = self.survived.stop.max(), self.first_failure
            # If the two are equal, units that entered at different ages may still show a trend.
            if failed <= working:
                return
            cause = f"all the failures may lie in one interval, from {working:.6g} to {failed:.6g}"
            cause += ", which no unit is seen to outlive"
        elif self.weights @ self.ages < (1 - 1e-9) * self.failures * self.longest:
            return
        elif self.failures == 1:
            cause = "the single failure is also the longest time"
        elif self.survived.stop.min() >= (1 - 1e-9) * self.longest:
            cause = "all times are equal"
        else:
            cause = "all failure times are equal, and no unit is seen to outlive them"
        raise ValueError(
            f"{cause}, so the {family} likelihood has no finite maximum: "
            "it rises without end as the aging gets steeper"
        )


def column(name: str, values: ArrayLike, size: int | None = None) -> Array:
    """A checked column of ages or counts. With a `size`, one number stands for every row."""
    array = _unmasked(name, values)
    if array.dtype != float:
        array = _checks.numbers(name, values)
    for i in np.flatnonzero(~((array >= 0) & (array < np.inf)))[:1]:
        value = array.flat[i]
        cause = "negative" if value < 0 else "infinite" if value > 0 else "NaN"
        raise ValueError(f"{name} must be finite and >= 0, but {name}[{i}] is {cause}")
    return _one_for_each_row(name, array, size)


def or_blank(name: str, values: ArrayLike, size: int | None = None) -> Array:
    """A column in which NaN or None is a blank."""
    array = _unmasked(name, values)
    try:
        may_have_blanks = array.dtype.kind in "fO"
        array = array.astype(float, copy=False) if may_have_blanks else _checks.numbers(name, array)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must hold numbers, with NaN or None for a blank") from None
    return _one_for_each_row(name, array, size)


def refuse(rows: NDArray[np.bool_], fault: str, **columns: Array) -> None:
    for i in np.flatnonzero(rows)[:1]:
        cells = " and ".join(f"{name}[{i}] is {values[i]:.15g}" for name, values in columns.items())
        raise ValueError(f"{fault}, but {cells}")


def _unmasked(name: str, values: ArrayLike) -> NDArray[Any]:
    if np.ma.is_masked(values):
        raise ValueError(f"{name} has masked values; fill them in or leave those rows out")
    return np.asarray(values)


def _one_for_each_row(name: str, array: NDArray[Any], size: int | None) -> NDArray[Any]:
    if array.ndim > 1:
        raise ValueError(f"{name} must be one-dimensional, got shape {array.shape}")
    if size is None:
        return np.atleast_1d(array)
    if array.ndim and len(array) != size:
        raise ValueError(f"{name} must have the length of time, {size}, got {len(array)}")
    return np.broadcast_to(array, size)


def _flags(failed: ArrayLike, size: int) -> NDArray[np.bool_]:
    flags = _one_for_each_row("failed", _unmasked("failed", failed), size)
    if flags.dtype == bool:
        return flags
    try:
        yes, no = flags == 1, flags == 0
    except TypeError:
        raise ValueError("failed must be flags, 1 (True) or 0 (False), with none missing") from None
    for i in np.flatnonzero(~(yes | no))[:1]:
        raise ValueError(
            "failed must be flags, 1 (True) for a failure or 0 (False) for a unit still working, "
            f"but failed[{i}] is {flags[i : i + 1].tolist()[0]!r}"
        )
    return yes


def checked_rows(
    time: ArrayLike, failed: ArrayLike | None, entry: ArrayLike | None, count: ArrayLike | None
) -> tuple[Array, NDArray[np.bool_], Array, Array]:
    """The user's four columns as arrays of one length."""
    times = column("time", time)
    size = len(times)
    if not size:
        raise ValueError("time is empty: there are no records, and so no failures")
    flags = _flags(True if failed is None else failed, size)
    entries = column("entry", 0 if entry is None else entry, size)
    counts = column("count", 1 if count is None else count, size)
    refuse(entries > times, "entry must not be after the exit", entry=entries, time=times)
    if count is not None:
        _checks.require("count", counts, counts == np.rint(counts), "a whole number")
    return times, flags, entries, counts


def sample_of(
    time: Array, failed: NDArray[np.bool_], entry: Array, count: Array, is_history: bool = False
) -> Sample:
    present = count > 0
    failures, spans = np.flatnonzero(failed & present), (entry < time) & present
    if not present.any():
        raise ValueError("every count is 0: there are no records, and so no failures")
    if not spans.any():
        raise ValueError(
            "all times are equal to 0 or to the age at entry, so no unit was observed for any "
            "length of time and the likelihood has no finite maximum"
        )
    ages = time[failures]
    on_entry = ages == _rows(entry, failures, ages.size)
    stop = time[spans]
    survived = Spans(_rows(entry, spans, stop.size), stop, _rows(count, spans, stop.size))
    return Sample(survived, ages, count[failures], on_entry, is_history=is_history)


def _rows(column: Array, which: NDArray[Any], size: int) -> Array:
    """Some rows of a column; one number that stands for every row is not written out."""
    return np.broadcast_to(column[0], size) if column.strides == (0,) else column[which]
