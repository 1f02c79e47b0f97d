"""Records in which some failures are known only to lie between two inspections."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from relkit import _checks
from relkit._arrays import Array
from relkit.fitting.sample import Sample, checked_rows, column, one_for_each_row, sample_of


@dataclass(frozen=True, eq=False)
class Spans:
    """`count` units for each distinct span of age from `start` to `stop`."""

    start: Array
    stop: Array
    count: Array

    def __len__(self) -> int:
        return len(self.count)


def merged(start: Array, stop: Array, count: Array) -> Spans:
    """Equal rows as one, so that the work follows the schedule and not the size of the fleet."""
    present = count > 0
    pairs, group = np.unique(start[present] + 1j * stop[present], return_inverse=True)
    total = np.bincount(group, count[present], len(pairs)).astype(float)
    return Spans(pairs.real.copy(), pairs.imag.copy(), total)


@dataclass(frozen=True, eq=False)
class Inspections:
    """Spans that units survived, `intervals` in which they failed, and failures of `exact` age.

    The spans of `exact` have no length; `failed_on_entry` of each had only just entered.
    """

    survived: Spans
    intervals: Spans
    exact: Spans
    failed_on_entry: Array

    @cached_property
    def failures(self) -> float:
        return float(self.intervals.count.sum() + self.exact.count.sum())

    @cached_property
    def youngest(self) -> float:
        return float(min(part.start.min(initial=np.inf) for part in self._parts))

    @cached_property
    def longest(self) -> float:
        return float(max(part.stop.max(initial=0) for part in self._parts))

    @property
    def _parts(self) -> tuple[Spans, ...]:
        return self.survived, self.intervals, self.exact

    def require_survivors(self) -> None:
        if not len(self.survived):
            raise ValueError(
                "every unit had failed by its first inspection and none was seen working, so the "
                "likelihood has no finite maximum: it rises without end with the failure rate"
            )

    def require_spread(self, family: str) -> None:
        """Raise a ValueError if all failures may be at one age, as there is then no maximum."""
        working = self.survived.stop.max(initial=0)
        failed = min(self.intervals.stop.min(), self.exact.stop.min(initial=np.inf))
        # If the two ages are equal, units that entered at different ages may still show a trend.
        if failed > working:
            raise ValueError(
                f"all the failures may lie in one interval, from {working:.6g} to {failed:.6g}, "
                f"which no unit is seen to outlive, so the {family} likelihood has no finite "
                "maximum: it rises without end as the aging gets steeper"
            )

    def after(self, age: float) -> "Inspections":
        """What happened beyond `age`."""
        survived, intervals, exact = (
            Spans(part.start[later], part.stop[later], part.count[later])
            for part in self._parts
            for later in [part.stop > age]
        )
        for i in np.flatnonzero(intervals.start < age * (1 - 1e-12))[:1]:
            raise ValueError(
                f"age must not lie inside a failure's interval, but one runs from "
                f"{intervals.start[i]:.15g} to {intervals.stop[i]:.15g}, so it is unknown whether "
                f"that unit reached {age:.15g}; give an age at which all units were inspected"
            )
        survived = merged(np.maximum(survived.start, age), survived.stop, survived.count)
        return Inspections(survived, intervals, exact, self.failed_on_entry[self.exact.stop > age])


def _with_blanks(name: str, values: ArrayLike, size: int | None = None) -> Array:
    """A column in which NaN or None is a blank."""
    if np.ma.is_masked(values):
        raise ValueError(f"{name} has masked values; give NaN for a blank")
    array = np.asarray(values)
    if array.dtype == object:
        try:
            array = array.astype(float)
        except (TypeError, ValueError):
            raise ValueError(f"{name} must hold numbers, with NaN or None for a blank") from None
    elif array.dtype.kind != "f":
        array = _checks.numbers(name, values)
    return one_for_each_row(name, array.astype(float, copy=False), size)


def _refuse(rows: NDArray[np.bool_], fault: str, **columns: Array) -> None:
    for i in np.flatnonzero(rows)[:1]:
        cells = " and ".join(f"{name}[{i}] is {values[i]:.15g}" for name, values in columns.items())
        raise ValueError(f"{fault}, but {cells}")


def observations(
    time: ArrayLike,
    failed: ArrayLike | None,
    entry: ArrayLike | None,
    count: ArrayLike | None,
    last_ok: ArrayLike | None,
) -> tuple[Sample | Inspections, list[str]]:
    """The user's columns, checked and reduced, and notes on how they were read."""
    if last_ok is None:
        return sample_of(*checked_rows(time, failed, entry, count)), []
    times = _with_blanks("time", time)
    ok = _with_blanks("last_ok", last_ok, len(times))
    entries = column("entry", 0 if entry is None else entry, len(times))
    is_open, both = np.isnan(times) | (times == np.inf), {"last_ok": ok, "time": times}
    _refuse((ok < 0) | (ok == np.inf), "last_ok must be finite and >= 0", last_ok=ok)
    _refuse(is_open & np.isnan(ok), "a row needs a finite time or a last_ok", **both)
    _refuse(ok > times, "last_ok must not be after time", **both)

    # Only a unit that is working can enter, so its entry is as good as an inspection.
    working = np.maximum(ok, entries)
    flags = ~is_open if failed is None else failed
    ends, flags, entries, counts = checked_rows(
        np.where(is_open, working, times), flags, entry, count
    )
    _refuse(
        flags & is_open,
        "a row flagged as failed needs the age by which it had failed "
        "(a blank or infinite time means still working)",
        time=times,
    )
    between = flags & (ok < ends)
    _refuse(
        between & (entries == ends),
        "a unit found failed at an inspection must have entered before it",
        entry=entries,
        time=times,
    )
    notes = []
    if raised := np.sum((between | is_open) & (ok > 0) & (ok < entries) & (counts > 0)):
        notes.append(
            f"In {raised} of {len(ends)} rows last_ok is below entry, and the unit was taken to "
            "be working at entry. If it could have entered already failed, its entry is last_ok."
        )
    if not np.any(counts[between]):
        return sample_of(ends, flags, entries, counts), notes
    survived = np.where(between, working, ends)
    is_exact = flags & ~between & (counts > 0)
    exact, at_once = merged(ends, ends, counts * is_exact), is_exact & (entries == ends)
    on_entry = np.bincount(np.searchsorted(exact.stop, ends[at_once]), counts[at_once], len(exact))
    spans = merged(entries, survived, counts * (entries < survived))
    intervals = merged(working, ends, counts * between)
    return Inspections(spans, intervals, exact, on_entry.astype(float)), notes
