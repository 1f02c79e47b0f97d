"""From records to a report."""

import json
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, cast

from relkit import _checks
from relkit.assessment import doubts as asking
from relkit.assessment import groups
from relkit.assessment.choice import FAMILIES
from relkit.assessment.decision import Policy
from relkit.assessment.findings import Question, findings
from relkit.assessment.page import page
from relkit.assessment.schema import Comparison, Report
from relkit.fitting import Fit
from relkit.fitting.records import Records, looks_like_history, tally
from relkit.records.body import Labels
from relkit.records.doubts import Doubt, Options
from relkit.records.words import unit_in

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
    _doubts: Sequence[Doubt] = ()

    def __repr__(self) -> str:
        return page(cast(Report | Comparison, self.report), self._doubts)

    def to_json(self) -> str:
        """The report as strict JSON, with ``null`` for an infinite number."""
        nulls = {"Infinity": None, "-Infinity": None}
        plain = json.loads(json.dumps(self.report), parse_constant=lambda x: nulls.get(x, float(x)))
        return json.dumps(plain, indent=2, allow_nan=False)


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

    Groups that clearly differ, a row that alone turns the decision round, or a doubt whether the
    rows are histories, give a `UserWarning`.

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

    doubts = list(records._origin.doubts if records._origin else map(Doubt, records.warnings))
    known = len(doubts)
    if is_guess and not (grouping and grouping[0] == records.columns.get("unit")):
        doubts += asking.histories(records, is_history)
    try:
        if grouping:
            doubts += asking.outcomes_as_groups(records, *grouping)
            found = _each(records, question, doubts, *grouping)
        else:
            doubts += asking.differing_groups(records, is_history)
            found = _one(records, question, doubts)
    except ValueError as error:
        if not doubts:
            raise
        lines = [f"{error}. But the reading is in doubt.", *map(str, doubts)]
        raise ValueError("\n".join(lines)) from None
    if found._doubts[known:]:
        warnings.warn("\n".join(map(str, found._doubts)), stacklevel=2)
    return found


def _with_unit(records: Records, unit: str | None) -> Records:
    if unit is None:
        return records
    if not isinstance(unit, str) or not unit.strip() or not unit.isprintable():
        raise ValueError(f"time_unit must be a name such as 'years', got {unit!r}")
    if records.time_unit not in ("", unit, unit_in(unit)):
        cause = f"time_unit is {unit!r}, but the file's ages are in {records.time_unit}"
        raise ValueError(f"{cause}. The option only names a unit, and converts nothing")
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


def _one(records: Records, question: Question, doubts: list[Doubt]) -> Assessment:
    def advise(rest: Records) -> float:
        try:
            return findings(rest, replace(question, ahead=None))[0]["replacement"]["age"]
        except (ValueError, ArithmeticError):
            return report["replacement"]["age"]

    report, result = findings(records, question)
    doubts = [*doubts, *asking.far_rows(records, report["replacement"]["age"], advise)]
    report["doubts"] = list(map(str, doubts))
    report["warnings"][:0] = report["doubts"]
    return Assessment(dict(report), result, {}, doubts)


def _each(
    records: Records, question: Question, doubts: list[Doubt], name: str, labels: Labels
) -> Assessment:
    records = replace(records, columns={**records.columns, "by": name})
    fitted, reports = {}, dict[str, Any]()
    for group, part in groups.split(records, labels).items():
        try:
            fitted[group] = _one(part, question, doubts)
            reports[group] = fitted[group].report
        except (ValueError, ArithmeticError) as error:
            failures, units = tally(part, question.policy.repairable)
            reports[group] = {"error": str(error), "failures": failures, "units": units}
    if not fitted:
        causes = "; ".join(f"{group!r}: {own['error']}" for group, own in list(reports.items())[:3])
        raise ValueError(f"no group of {name!r} has a fit. {causes}")
    test = groups.difference(records, labels, question.policy.repairable)
    doubts = doubts + [own for part in fitted.values() for own in part._doubts[len(doubts) :]]
    report = Comparison(groups=reports, by=name, difference=test, warnings=list(map(str, doubts)))
    return Assessment(dict(report), None, fitted, doubts)
