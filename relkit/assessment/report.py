"""From records to a report."""

import json
import math
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from relkit import _checks
from relkit.assessment import groups
from relkit.assessment.advice import Report
from relkit.assessment.choice import FAMILIES
from relkit.assessment.decision import Policy
from relkit.assessment.findings import Question, findings
from relkit.assessment.page import page
from relkit.fitting import Fit
from relkit.fitting.history import numbered
from relkit.records import Records
from relkit.records.body import Labels
from relkit.records.doubts import COMMAND, Doubt, Options, command, merged, one_message
from relkit.records.result import in_brief, looks_like_history, spans_of, units_repeat
from relkit.records.words import hints, unit_in

_ASSUMED_COST_RATIO = 5


@dataclass(frozen=True, repr=False)
class Assessment:
    """The result of :func:`assess`. Printing it gives the page of ``relkit assess``.

    Attributes
    ----------
    report : dict
        Every finding, as plain data. For groups it has the keys ``groups``, with a report or an
        ``error`` for each, ``by``, ``difference`` and ``warnings``.
    fit : Fit or None
        The fit of the law that the findings rest on. None for groups.
    groups : dict
        The assessment of each group that has a fit.
    """

    report: dict[str, Any]
    fit: Fit | None
    groups: dict[str, "Assessment"] = field(default_factory=dict)

    def __repr__(self) -> str:
        return page(self.report)

    def to_json(self) -> str:
        """The report as strict JSON, with ``null`` for an infinite number."""
        return json.dumps(_finite(self.report), indent=2, allow_nan=False)


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and math.isinf(value) else value


def assess(
    records: Records,
    *,
    horizon: float | None = None,
    planned_cost: float | None = None,
    failure_cost: float | None = None,
    discount_rate: float = 0,
    law: str | None = None,
    by: str | int | None = None,
    history: bool | None = None,
    repair_period: float | None = None,
    repair_depth: float | None = None,
    ahead: float | None = None,
    time_unit: str | None = None,
) -> Assessment:
    """Test for aging, rank the laws, and work out the mean life, stand-ins and replacement age.

    Groups that clearly differ, or a doubt whether the rows are histories, give a `UserWarning`.

    Parameters
    ----------
    records : Records
        From :func:`relkit.read_records`.
    horizon : float, optional
        For paper 1's second approach. By default the longest age observed.
    planned_cost, failure_cost : float, optional
        The whole cost of a planned replacement, and of a failure. Where one is missing, a
        failure is assumed to cost five times as much, and the report says so.
    discount_rate : float
        Continuous, and per unit of age: 0.04 is about 4% a year if the ages are in years.
    law : str, optional
        The family to use. By default, the lowest AIC of those that agree with the test of aging
        and are not held up by a constraint.
    by : str or int, optional
        A column of the file, for a decision on each of its groups and a test of whether they
        differ. By default, the one given to :func:`relkit.read_records`.
    history : bool, optional
        Whether the rows are repair histories rather than lifetimes. By default they are if
        machines recur and have one last row each that ends their observation.
    repair_period, repair_depth : float, optional
        The schedule under which the histories were recorded; see :func:`relkit.fit_history`.
    ahead : float, optional
        A time from now, for a :func:`relkit.forecast` of the units that still work.
    time_unit : str, optional
        The unit of the ages, such as ``"years"``, where the file names none. Nothing is converted.

    Examples
    --------
    >>> from relkit import example_path, read_records
    >>> report = assess(read_records(example_path("ball_bearings")), failure_cost=5).report
    >>> report["law"], round(report["replacement"]["age"])
    ('Weibull', 41)
    """
    given = {name: value for name, value in locals().items() if name != "records"}
    given |= {"discount_rate": discount_rate or None, "law": law and str(law).lower()}
    records = _with_unit(records, time_unit)
    is_guess = history is None and repair_period is None
    is_history = looks_like_history(records) if is_guess else history is None or bool(history)
    question = _question(given, is_history)
    grouping = groups.groups_of(records, by)

    doubts = list(_question_history(records, is_history, grouping)) if is_guess else []
    if grouping is None:
        doubts += groups.question_groups(records, is_history, is_history or bool(doubts))
    else:
        doubts += groups.question_outcomes(records, *grouping)
    texts = _all_doubts(records, doubts, given)
    try:
        if grouping is None:
            assessment = _one(records, question, texts)
        else:
            assessment = _each(records, question, texts, *grouping)
    except ValueError as error:
        if not texts:
            raise
        raise ValueError(" ".join([f"{error}. But the reading is in doubt.", *texts])) from None
    if doubts:
        name = Path(records._origin.path).name if records._origin else "records"
        warnings.warn(one_message(name, texts), stacklevel=2)
    return assessment


def _with_unit(records: Records, unit: str | None) -> Records:
    if unit is None:
        return records
    if not isinstance(unit, str) or not unit.strip() or not unit.isprintable():
        raise ValueError(f"time_unit must be a name such as 'years', got {unit!r}")
    if records.time_unit not in ("", unit, unit_in(unit)):
        raise ValueError(
            f"time_unit is {unit!r}, but the file's ages are in {records.time_unit}. "
            "The option only names a unit, and converts nothing"
        )
    return replace(records, time_unit=records.time_unit or unit.strip())


def _question(given: Options, is_history: bool) -> Question:
    planned, failure, horizon, ahead = (
        None if given[name] is None else _checks.single(name, _checks.positive(name, given[name]))
        for name in ("planned_cost", "failure_cost", "horizon", "ahead")
    )
    costs_assumed = planned is None or failure is None
    planned = planned or (failure / _ASSUMED_COST_RATIO if failure else 1.0)
    failure = failure or planned * _ASSUMED_COST_RATIO
    rate = _checks.non_negative("discount_rate", given["discount_rate"] or 0)
    policy = Policy(planned, failure, is_history, _checks.single("discount_rate", rate))

    law = given["law"] and given["law"].capitalize()
    if law is not None and law not in FAMILIES:
        raise ValueError(f"law must be one of {', '.join(FAMILIES)}, got {given['law']!r}")
    period, depth = given["repair_period"], given["repair_depth"]
    if period is None and depth is not None:
        raise ValueError("a repair depth needs a repair period")
    if period is not None and not is_history:
        raise ValueError("a repair period applies to repair histories, not to lifetimes")
    schedule = {} if period is None else {"period": period, "depth": 1 if depth is None else depth}
    return Question(policy, costs_assumed, horizon, law, schedule, ahead)


def _question_history(
    records: Records, is_history: bool, grouping: tuple[str, Labels] | None
) -> Iterator[Doubt]:
    """Where machines recur, ages since new and times between failures look much alike."""
    name, time = records.columns.get("unit", "unit"), records.columns.get("time", "the file")
    named_gaps = hints(time, "gap")
    if records.unit is None or records.last_ok is not None or (named_gaps and not is_history):
        return
    if not is_history and (not units_repeat(records) or (grouping and grouping[0] == name)):
        return
    machines = Labels(*numbered(records.unit))
    if is_history:
        # Rows in no order at all would not keep each machine's closing row for the last.
        is_last = machines.at_end(np.maximum, np.arange(float(len(records))))
        rising = np.all(machines.steps(records.time) >= 0)
        if not named_gaps and (rising or np.mean(~records.failed[~is_last]) > 0.05):
            return
        text = (
            f"The rows were read as repair histories, but the ages in {time!r} "
            f"{'are named as gaps' if rising else 'do not rise'} within a machine of {name!r}. "
            "Are they times between failures, each a life of its own?"
        )
    else:
        ends_early = ~records.failed & ~machines.at_end(np.maximum, records.time)
        if len(machines.among(ends_early)) > np.sum(np.bincount(machines.codes) > 1) / 2:
            return  # Most machines would have failed after their observation ended.
        text = (
            f"Names recur in the column {name!r}, but each row was taken as a life of its own. "
            "Are the rows repair histories?"
        )
    other, keep = {"history": not is_history}, {"history": is_history}
    try:
        if not is_history:
            spans_of(records)
    except ValueError as error:
        yield Doubt(f"{text} Then mend them: {error}.", {}, keep)
    else:
        yield Doubt(text, other, keep, in_brief(records, not is_history))


def _all_doubts(records: Records, doubts: list[Doubt], given: Options) -> list[str]:
    """The reader's doubts and these, and last one command that settles them all."""
    texts = [text for text in records.warnings if not text.startswith(COMMAND)]
    has_answer = len(texts) < len(records.warnings) or any(doubt.other for doubt in doubts)
    texts += map(str, doubts)
    if not (records._origin and has_answer):
        return texts
    options = merged({k: v for k, v in given.items() if v is not None}, records._origin.options)
    for doubt in doubts:
        clashes = not options.keys().isdisjoint(doubt.other)
        options = merged(options, doubt.keep if clashes or not doubt.other else doubt.other)
    return [*texts, command(records._origin.path, options)]


def _one(records: Records, question: Question, doubts: list[str]) -> Assessment:
    report, result = findings(records, question)
    return Assessment({**report, "doubts": doubts, "warnings": doubts + report["warnings"]}, result)


def _each(
    records: Records, question: Question, doubts: list[str], name: str, labels: Labels
) -> Assessment:
    records = replace(records, columns={**records.columns, "by": name})
    fitted, reports = {}, dict[str, Report]()
    for group, part in groups.split(records, labels).items():
        try:
            fitted[group] = _one(part, question, doubts)
            reports[group] = fitted[group].report
        except (ValueError, ArithmeticError) as error:
            reports[group] = {"error": str(error)}
    if not fitted:
        causes = "; ".join(f"{group!r}: {own['error']}" for group, own in list(reports.items())[:3])
        raise ValueError(f"no group of {name!r} has a fit. {causes}")
    test = groups.difference(records, labels, question.policy.repairable)
    report = {"groups": reports, "by": name, "difference": test, "warnings": doubts}
    return Assessment(report, None, fitted)
