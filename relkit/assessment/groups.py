"""Groups of records, and whether their lives differ."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special

from relkit.assessment.advice import p_value
from relkit.fitting import Fit
from relkit.fitting.history import numbered
from relkit.laws import Constant, Weibull
from relkit.records import Records
from relkit.records.body import Labels
from relkit.records.cells import columns_called, listing
from relkit.records.doubts import Doubt
from relkit.records.result import MOST_GROUPS, fit_records, in_brief, some_rows
from relkit.records.words import MISSING, SURVIVAL, hints, plain

BLANK = "(blank)"
_FEWEST_FOR_A_SHAPE = 4
# Unasked, a difference is mentioned only if it is sure, and more than a rate higher by a third.
_LEVEL_UNASKED = 0.001
_LEAST_STATISTIC_PER_FAILURE = 0.02


def groups_of(records: Records, by: str | int | None) -> tuple[str, Labels] | None:
    """The name and the values of the column of groups, if one was asked for."""
    if by is None or (records.group is not None and plain(by) == plain(records.columns.get("by"))):
        if records.group is None:
            return None
        name, labels = records.columns.get("by", "group"), Labels(*numbered(records.group))
        if (size := len(labels.names)) > MOST_GROUPS:
            raise ValueError(f"by: {name!r} has {size:,} values; the most is {MOST_GROUPS}")
        return name, labels
    known = _labels(records)
    found = columns_called(list(known), by)
    if len(found) != 1:
        raise ValueError(
            f"by must be an unused column with at most {MOST_GROUPS} values, not {by!r}; "
            f"these records have {listing(column.name for column in known) or 'none'}"
        )
    return found[0].name or str(found[0]), known[found[0]]


def _labels(records: Records) -> dict[Any, Labels]:
    labels = records._origin.labels if records._origin else {}
    return {column: own for column, own in labels.items() if len(own.codes) == len(records)}


def split(records: Records, labels: Labels) -> dict[str, Records]:
    rows = ((name, labels.codes == code) for code, name in enumerate(labels.names))
    return {str(name) or BLANK: some_rows(records, own) for name, own in rows if own.any()}


def _fit(records: Records, is_history: bool, with_shape: bool = True) -> Fit | None:
    for family in (Weibull, Constant) if with_shape else (Constant,):
        try:
            return fit_records(family, records, is_history)
        except (ValueError, ArithmeticError):
            continue
    return None


def difference(records: Records, labels: Labels, is_history: bool) -> dict[str, Any] | None:
    """The likelihood-ratio test of one Weibull law for all against one for each group.

    A group with few failures keeps the common shape: on the clock (t/longest)^shape its rate is
    constant. With none, its best likelihood is 1. None if there are not two groups to compare.
    """
    common = _fit(records, is_history)
    if common is None:
        return None
    shape, longest = common.parameters.get("shape", 1), common.ages_observed[1]
    # With no common shape, as after a failure at age 0, a group's own would pass for a difference.
    fewest = _FEWEST_FOR_A_SHAPE if "shape" in common.parameters else np.inf
    ages = {name: getattr(records, name) for name in ("time", "entry", "last_ok")}
    clocked = replace(
        records, **{k: (v / longest) ** shape for k, v in ages.items() if v is not None}
    )
    common = _fit(clocked, is_history, with_shape=False)
    parts = split(clocked, labels).values()
    if common is None or len(parts) < 2:
        return None
    gain, freedom, smallness = -common.log_likelihood, -1, 0.0
    with_shapes = 0
    for part in parts:
        failures = part.count[part.failed].sum(dtype=float)
        own = _fit(part, is_history, failures >= fewest) if failures else None
        if own is None and failures and part.last_ok is None:
            return None
        gain += own.log_likelihood if own else 0
        size = len(own.parameters) if own else 1
        freedom, with_shapes = freedom + size, with_shapes + size - 1
        smallness += (1 / 6 if size == 1 else 2) / max(failures, 1)
    freedom -= bool(with_shapes)  # The common shape was fitted too.
    # As in Bartlett's correction: with few failures the statistic runs high.
    statistic = max(2 * gain, 0) / (1 + smallness / freedom)
    chance = float(special.chdtrc(freedom, statistic))
    return {
        "statistic": float(statistic),
        "degrees_of_freedom": freedom,
        "p_value": chance,
        "differ": chance < 0.05,
    }


def _are_groups(records: Records, name: str, labels: Labels) -> bool:
    """Whether a column could have been filled in before anything failed."""
    size = len(labels.names)
    if not 1 < size <= min(20, len(records) / 2, records.count.sum(dtype=float) / 5):
        return False
    working = set(labels.among(~records.failed))
    # Whatever its name, a column whose values are shared by survivors and failures is no outcome.
    shared = working.intersection(labels.among(records.failed))
    if hints(name, "remark") or (hints(name, "cause", "outcome", "repair") and len(shared) < 2):
        return False
    only_for_failures = all(plain(v) in MISSING or hints(v, "censoring") for v in working)
    tells_the_outcome = only_for_failures or not shared
    return not (working and tells_the_outcome)


def question_outcomes(records: Records, name: str, labels: Labels) -> Iterator[Doubt]:
    """Failures parted by their mode lose the units that had not failed of it."""
    working = labels.among(~records.failed)
    unnamed = working and all(plain(value) in MISSING for value in working)
    marks = [value for value in labels.names if plain(value) in SURVIVAL and len(value) > 2]
    if any(hints(value, "censoring") for value in marks) or (unnamed and hints(name, "cause")):
        yield Doubt(
            f"The values of {name!r} tell how each life ended, so its groups lack their survivors "
            "and their answers are wrong. For one mode of failure, use --failed-value, not --by."
        )


def question_groups(records: Records, is_history: bool, may_be_history: bool) -> Iterator[Doubt]:
    """A doubt for the unused column that most clearly parts the records, if any does."""
    spare = records._origin.spare if records._origin else {}
    candidates = {
        column: labels
        for column, labels in _labels(records).items()
        if column in spare and _are_groups(records, column.name, labels)
        if not (may_be_history and column.name == records.columns.get("unit"))
    }
    if candidates and is_history and records.unit is not None:  # A machine belongs to one group.
        machines = Labels(*numbered(records.unit))
        candidates = {c: g for c, g in candidates.items() if not machines.steps(g.codes).any()}
    least = _LEAST_STATISTIC_PER_FAILURE * records.count[records.failed].sum(dtype=float)
    clear = [
        (test["p_value"], column)
        for column, labels in candidates.items()
        if (test := difference(records, labels, is_history))
        if test["p_value"] < _LEVEL_UNASKED and test["statistic"] > least
    ]
    for chance, column in sorted(clear, key=lambda pair: pair[0]):
        parts = list(split(records, candidates[column]).items())
        briefs = [f"{listing([name])} has {in_brief(part, is_history)}" for name, part in parts[:4]]
        yield Doubt(
            f"The groups in {column} clearly differ ({p_value(chance)}), so one decision for all "
            f"may suit none: {'; '.join(briefs + ['and so on'] * (len(parts) > 4))}.",
            {"by": spare[column]},
            {"ignore": [spare[column]]},
        )
