"""The questions about a reading that only an assessment can raise."""

import re
from collections.abc import Callable, Iterator

import numpy as np

from relkit.assessment import groups
from relkit.assessment.advice import number, p_value
from relkit.fitting.history import numbered
from relkit.fitting.records import Records, some_rows, spans_of, units_repeat
from relkit.records import signs
from relkit.records.body import Labels
from relkit.records.cells import in_rows, listing
from relkit.records.doubts import Doubt, Reading
from relkit.records.result import fits_differ, in_brief
from relkit.records.words import MISSING, hints, is_unit

# Unasked, a difference is mentioned only if it is sure, and more than a rate higher by a third.
_LEVEL_UNASKED = 0.001
_LEAST_STATISTIC_PER_FAILURE = 0.02
_MOST_GROUPS_UNASKED = 20
_FAR_APART = 10  # The first ages, and counts, differ by nature, so one must do so by this factor.
_OTHER_AGE = 1.25  # An advised age that moves by this factor is another decision.


def histories(records: Records, is_history: bool) -> Iterator[Doubt]:
    """Where machines recur, ages since new and times between failures look much alike."""
    name, time = records.columns.get("unit", "unit"), records.columns.get("time", "the file")
    if records.unit is None or records.last_ok is not None or not units_repeat(records):
        return
    machines, working = Labels(*numbered(records.unit)), ~records.failed
    are_gaps = hints(time, "gap")
    rising = np.all(machines.steps(records.time) >= 0)
    ends_early = machines.among(working & ~machines.at_end(np.maximum, records.time))
    most_end_early = len(ends_early) > np.sum(np.bincount(machines.codes) > 1) / 2
    if is_history:  # Rows in no order at all would not keep each closing row for the last.
        is_last = machines.at_end(np.maximum, np.arange(float(len(records))))
        if not are_gaps and (rising or np.mean(working[~is_last]) > signs.RARELY):
            return
    elif are_gaps or (most_end_early and not (rising or signs.rise_in_runs(machines, records))):
        return  # Most machines would have failed after their observation ended.
    lives = Reading("each row is a life of its own", {"history": False}, in_brief(records, False))
    try:
        spans_of(records)
        gives = in_brief(records, True)
        other = Reading(f"{time!r} is the machine's age since new", {"history": True}, gives)
    except ValueError as error:
        other = Reading(f"they are histories, mend them, as {error}")
    neither = Reading("they are outages, or repeated readings, see docs/records.md")
    kind = "repair histories" if is_history else "separate lives"
    question = f"Names recur in {name!r}, and the rows were read as {kind}. What are they?"
    yield Doubt(question, [lives, other, neither])


def outcomes_as_groups(records: Records, name: str, labels: Labels) -> Iterator[Doubt]:
    """Failures parted by their mode lose the units that had not failed of it."""
    blank = labels.holding(MISSING)
    if blank.any() and (records.failed.all() or np.array_equal(blank, ~records.failed)):
        text = f"Does {name!r} tell how each life ended? Then its groups lack their survivors."
        yield Doubt(f"{text} For one mode of failure, use --failed-value, not --by.")


def differing_groups(records: Records, is_history: bool) -> Iterator[Doubt]:
    """A doubt for each unused column that could have been filled in beforehand, and parts lives."""
    names = records._origin.to_try if records._origin else {}
    least = _LEAST_STATISTIC_PER_FAILURE * records.count[records.failed].sum(dtype=float)
    machines = Labels(*numbered(records.unit)) if is_history and records.unit is not None else None
    # With no survivors the column may be flags too, and either option would rule that out.
    also = "every row is a failure, and " * bool(records.failed.all())
    for column, labels in groups.possible(records).items():
        is_machine = machines and column.name == records.columns.get("unit")
        if column not in names or is_machine or (machines and machines.steps(labels.codes).any()):
            continue
        test = _are_groups(records, labels) and groups.difference(records, labels, is_history)
        if test and test["p_value"] < _LEVEL_UNASKED and test["statistic"] > least:
            parts = list(groups.split(records, labels).items())[: signs.FEW_VALUES]
            gives = "; ".join(f"for {listing([k])}, {in_brief(p, is_history)}" for k, p in parts)
            apart = Reading(f"{also}each needs its own decision", {"by": names[column]}, gives)
            whole = in_brief(records, is_history)
            pooled = Reading(f"{also}one will do", {"ignore": [names[column]]}, whole)
            question = f"The groups in {column} clearly differ ({p_value(test['p_value'])})."
            yield Doubt(f"{question} Does one decision suit them all?", [apart, pooled])


def _are_groups(records: Records, labels: Labels) -> bool:
    units = records.count.sum(dtype=float) / signs.REPEATS
    if not 1 < len(labels.names) <= min(_MOST_GROUPS_UNASKED, len(records) / 2, units):
        return False
    working = set(labels.among(~records.failed))
    is_silent = all(name.lower() in MISSING or hints(name, "censoring") for name in working)
    is_outcome = working and (is_silent or working.isdisjoint(labels.among(records.failed)))
    return not (is_outcome or all(map(is_unit, labels.names)))


def far_rows(records: Records, age: float, advise: Callable[[Records], float]) -> Iterator[Doubt]:
    """Rows far out of line with the rest, if without them the advice is not this `age`."""
    for far, what, values in _suspects(records):
        rest, value = some_rows(records, ~far), f"{values[far].max():.10g}"
        is_filler = re.fullmatch("9{3,}", value)  # Its rows may have any age, or none.
        is_stopped = not records.failed[far].any() and records.count @ far > records.count @ ~far
        if not is_filler and (is_stopped or not fits_differ(records, rest)):
            continue
        other = advise(rest)
        if is_filler or max(other, age) > _OTHER_AGE * min(other, age):
            plan = "not to replace" if np.isinf(other) else f"to replace at {number(other)}"
            text = f"In {_rows_in_file(records, far)}, {what}, {value}, is far from the rest. Is it"
            yield Doubt(f"{text} mistyped, a filler or a total? Without it, the advice is {plan}.")


def _suspects(records: Records) -> Iterator[tuple[np.ndarray, str, np.ndarray]]:
    """The rows beyond a wide gap in the ages, and one that holds nearly all the failures."""
    ages, failures = np.unique(records.time[records.time > 0]), records.count * records.failed
    if len(ages) <= signs.FEWEST_ROWS:
        return
    name = records.columns.get("ended") or records.columns.get("time")
    what = f"the age by {name!r}" if name else "the age"
    middle = (len(ages) - 1) // 2
    for gap in np.flatnonzero(ages[middle + 1 :] >= signs.FAR_OUT * ages[middle:-1])[:1]:
        yield records.time > ages[middle + gap], what, records.time
    if ages[1] >= _FAR_APART * ages[0]:
        yield records.time == ages[0], what, records.time
    if failures.max() >= _FAR_APART * (failures.sum() - failures.max()) > 0:
        yield failures == failures.max(), "the count", failures


def _rows_in_file(records: Records, chosen: np.ndarray) -> str:
    origin, rows = records._origin, records._rows
    if origin and rows is not None and len(rows) == len(records):
        return in_rows(np.unique(origin.row_of[rows[chosen]]))
    return in_rows(np.flatnonzero(chosen) + 1)
