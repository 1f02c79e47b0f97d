"""From records to a report."""

import json
import math
import warnings
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from relkit import _checks
from relkit.assessment import choice
from relkit.assessment.decision import Policy, decide, stand_in
from relkit.assessment.page import number, page
from relkit.fitting import Fit, fit, fit_history
from relkit.records import Records

_ASSUMED_COST_RATIO = 5


@dataclass(frozen=True, repr=False)
class Assessment:
    """The result of :func:`assess`. Printing it gives the page of ``relkit assess``.

    Attributes
    ----------
    report : dict
        Every finding, as plain data.
    fit : Fit
        The fit of the law that the findings rest on.
    """

    report: dict[str, Any]
    fit: Fit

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
    law: str | None = None,
    history: bool | None = None,
    repair_period: float | None = None,
    repair_depth: float | None = None,
) -> Assessment:
    """Test for aging, rank the laws, and work out the mean life, stand-ins and replacement age.

    Parameters
    ----------
    records : Records
        From :func:`relkit.read_records`.
    horizon : float, optional
        For paper 1's second approach. By default the longest age observed.
    planned_cost, failure_cost : float, optional
        The whole cost of a planned replacement, and of a failure. Where one is missing, a
        failure is assumed to cost five times as much, and the report says so.
    law : str, optional
        The family to use. By default, the lowest AIC of those that agree with the test of aging.
    history : bool, optional
        Whether the rows are repair histories rather than lifetimes. By default they are if
        machines recur and have one last row each that ends their observation.
    repair_period, repair_depth : float, optional
        The schedule under which the histories were recorded; see :func:`relkit.fit_history`.

    Examples
    --------
    >>> from relkit import example_path, read_records
    >>> report = assess(read_records(example_path("ball_bearings")), failure_cost=5).report
    >>> report["law"], round(report["replacement"]["age"])
    ('Weibull', 41)
    """
    planned = _optional_amount("planned_cost", planned_cost)
    failure = _optional_amount("failure_cost", failure_cost)
    planned = planned or (failure / _ASSUMED_COST_RATIO if failure else 1.0)
    failure = failure or planned * _ASSUMED_COST_RATIO
    horizon = _optional_amount("horizon", horizon)
    wanted = None if law is None else str(law).capitalize()
    if wanted is not None and wanted not in choice.FAMILIES:
        raise ValueError(f"law must be one of {', '.join(choice.FAMILIES)}, got {law!r}")
    if repair_depth is not None and repair_period is None:
        raise ValueError("a repair depth needs a repair period")

    is_history = history
    if is_history is None:
        is_history = repair_period is not None or choice.looks_like_history(records)
    fits, refused = choice.fit_all(
        _fitter(records, is_history, repair_period, repair_depth), wanted
    )
    aging = choice.judge_aging(fits)
    name = wanted or choice.choose(fits, aging["is_aging"])
    result, policy = fits[name], Policy(planned, failure, is_history)
    span = horizon or result.ages_observed[1]

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        report = {
            "records": _summary(records, result, is_history, repair_period, repair_depth),
            "aging": aging,
            "laws": [_ranked(family, one, policy) for family, one in fits.items()],
            "laws_without_fit": refused,
            "law": name,
            "law_was_given": wanted is not None,
            "parameters": {
                key: {"estimate": result.parameters[key], "interval": limits}
                for key, limits in result.intervals().items()
            },
            "law_notes": result.notes,
            "mean_life": {
                "estimate": result.law.mean(),
                "interval": result.interval(lambda laws: laws.mean()),
            },
            "equivalent_rates": {
                "horizon": span,
                "horizon_assumed": horizon is None,
                "first": stand_in(result.law, span, second_approach=False),
                "second": stand_in(result.law, span, second_approach=True),
            },
            "replacement": {
                "planned_cost": planned,
                "failure_cost": failure,
                "costs_assumed": planned_cost is None or failure_cost is None,
                **decide(result, policy),
            },
        }
    doubts = _doubts(report, result) + list(dict.fromkeys(str(w.message) for w in caught))
    if history is None and not is_history and choice.units_repeat(records):
        doubts.append(
            f"Names recur in the column {records.columns['unit']!r}, but each row was taken as a "
            "life of its own. If the rows are repair histories, use the option history."
        )
    return Assessment({**report, "warnings": doubts}, result)


def _optional_amount(name: str, value: float | None) -> float | None:
    return None if value is None else _checks.single(name, _checks.positive(name, value))


def _fitter(
    records: Records, is_history: bool, period: float | None, depth: float | None
) -> partial[Fit]:
    rows: dict[str, Any] = {
        name: getattr(records, name) for name in ("time", "failed", "entry", "count")
    }
    if not is_history:
        if period is not None:
            raise ValueError("a repair period applies to repair histories, not to lifetimes")
        return partial(fit, **rows)
    if records.unit is None:
        raise ValueError(
            "a repair history needs a column of machines; name it with the option unit"
        )
    depth = 1 if depth is None else depth
    return partial(fit_history, unit=records.unit, period=period, depth=depth, **rows)


def _summary(
    records: Records, result: Fit, is_history: bool, period: float | None, depth: float | None
) -> dict[str, Any]:
    machines = set(records.unit.tolist()) if is_history and records.unit is not None else None
    return {
        "source": records.source,
        "title": records.title,
        "columns": dict(records.columns),
        "time_unit": records.time_unit,
        "kind": "history" if is_history else "lifetimes",
        "rows": len(records),
        "units": len(machines) if machines else int(records.count.sum(dtype=float)),
        "failures": result.failures,
        "rows_entering_late": int(np.count_nonzero(records.entry)),
        "ages_observed": result.ages_observed,
        "repair_period": period,
        "repair_depth": 1 if period and depth is None else depth,
        "notes": records.notes,
    }


def _ranked(name: str, result: Fit, policy: Policy) -> dict[str, Any]:
    return {
        "law": name,
        "parameters": result.parameters,
        "log_likelihood": result.log_likelihood,
        "aic": result.aic,
        "mean_life": result.law.mean(),
        "replacement_age": policy.best_age(result.law),
    }


def _doubts(report: dict[str, Any], result: Fit) -> list[str]:
    """Where an answer rests on the law's form rather than on the records."""
    youngest, oldest = result.ages_observed
    rates, plan = report["equivalent_rates"], report["replacement"]
    mean = report["mean_life"]["estimate"]
    ages = {
        "the mean life": mean,
        "the age at which the first rate is matched": 1 / rates["first"]["rate"],
        "the horizon": rates["horizon"],
    }
    if plan["pays"]:
        too_old = plan["age"] > oldest
        name = "the replacement age" if too_old else "the upper limit of the replacement age"
        ages[name] = plan["age"] if too_old else plan["age_interval"][1]
    doubts = []
    if beyond := [name for name, age in ages.items() if age > oldest]:
        doubts.append(
            f"Beyond the ages observed, which end at {number(oldest)}, and so extrapolated: "
            f"{'; '.join(beyond)}."
        )
    if mean <= oldest and (alive := result.law.sf(oldest)) > 0.2:
        doubts.append(
            f"By this law {alive:.0%} of units live beyond the ages observed, so the mean life "
            "is partly extrapolated."
        )
    if youngest > 0.01 * oldest:
        doubts.append(
            f"No unit was observed before the age of {number(youngest)}. Every answer extrapolates "
            "the law back beyond the ages observed."
        )
    if result.failures < 10:
        doubts.append("With fewer than 10 failures, the intervals and the ranking are rough.")
    best, used = report["laws"][0], report["law"]
    means = [law["mean_life"] for law in report["laws"] if law["aic"] < result.aic + 2]
    if max(means) > 2 * min(means):
        doubts.append(
            f"Laws that fit about as well give mean lives from {number(min(means))} to "
            f"{number(max(means))}: the choice of law is a large doubt, which no range includes."
        )
    if result.aic - best["aic"] > 4:
        doubts.append(f"{best['law']} fits clearly better than {used}: look at the plot.")
    return doubts
