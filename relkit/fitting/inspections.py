"""Records in which some failures are known only to lie between two inspections."""

import numpy as np
from numpy.typing import ArrayLike

from relkit._arrays import Array
from relkit.fitting.sample import Sample, Spans, checked_rows, column, or_blank, refuse, sample_of


def merged(start: Array, stop: Array, count: Array) -> Spans:
    """Equal rows as one, so that the work follows the schedule and not the size of the fleet."""
    present = count > 0
    pairs, group = np.unique(start[present] + 1j * stop[present], return_inverse=True)
    total = np.bincount(group, count[present], len(pairs)).astype(float)
    return Spans(pairs.real.copy(), pairs.imag.copy(), total)


def after(sample: Sample, age: float) -> Sample:
    """What happened beyond `age`."""
    low, high, failures = sample.intervals
    for i in np.flatnonzero((low < age * (1 - 1e-12)) & (high > age))[:1]:
        raise ValueError(
            f"age must not lie inside a failure's interval, but one runs from "
            f"{low[i]:.15g} to {high[i]:.15g}, so it is unknown whether "
            f"that unit reached {age:.15g}; give an age at which all units were inspected"
        )
    (start, stop, count), later = sample.survived, sample.ages > age
    survived = merged(np.maximum(start, age), stop, count * (stop > age))
    exact = sample.ages[later], sample.weights[later], sample.on_entry[later]
    return Sample(survived, *exact, merged(low, high, failures * (high > age)))


def observations(
    time: ArrayLike,
    failed: ArrayLike | None,
    entry: ArrayLike | None,
    count: ArrayLike | None,
    last_ok: ArrayLike | None,
) -> tuple[Sample, list[str]]:
    """The user's columns, checked and reduced, and notes on how they were read."""
    if last_ok is None:
        return sample_of(*checked_rows(time, failed, entry, count)), []
    times = or_blank("time", time)
    ok = or_blank("last_ok", last_ok, len(times))
    entries = column("entry", 0 if entry is None else entry, len(times))
    is_open, both = np.isnan(times) | (times == np.inf), {"last_ok": ok, "time": times}
    refuse((ok < 0) | (ok == np.inf), "last_ok must be finite and >= 0", last_ok=ok)
    refuse(is_open & np.isnan(ok), "a row needs a finite time or a last_ok", **both)
    refuse(ok > times, "last_ok must not be after time", **both)

    # Only a unit that is working can enter, so its entry is as good as an inspection.
    working = np.maximum(ok, entries)
    ends, flags = np.where(is_open, working, times), ~is_open if failed is None else failed
    ends, flags, entries, counts = checked_rows(ends, flags, entry, count)
    rule = "a row flagged as failed needs the age by which it had failed"
    refuse(flags & is_open, f"{rule} (a blank or infinite time means still working)", time=times)
    between = flags & (ok < ends)
    rule = "a unit found failed at an inspection must have entered before it"
    refuse(between & (entries == ends), rule, entry=entries, time=times)
    notes = []
    if raised := np.sum((between | is_open) & (ok > 0) & (ok < entries) & (counts > 0)):
        notes.append(
            f"In {raised} of {len(ends)} rows last_ok is below entry, and the unit was taken to "
            "be working at entry. If it could have entered already failed, its entry is last_ok."
        )
    if not np.any(counts[between]):
        return sample_of(ends, flags, entries, counts), notes
    survived = np.where(between, working, ends)
    on_entry, ages, weights = merged(1.0 * (entries == ends), ends, counts * (flags & ~between))
    spans = merged(entries, survived, counts * (entries < survived))
    intervals = merged(working, ends, counts * between)
    return Sample(spans, ages, weights, on_entry > 0, intervals), notes
