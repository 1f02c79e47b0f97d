"""Everything that one set of records shows, as plain data."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from relkit.assessment import choice
from relkit.assessment.advice import cautions, number
from relkit.assessment.decision import Policy, decide, stand_in
from relkit.assessment.outlook import in_service, outlook
from relkit.assessment.schema import Estimate, Ranked, Report, Summary
from relkit.fitting import Fit
from relkit.fitting.estimate import fit_records
from relkit.fitting.records import Records, tally
from relkit.laws import Constant, Law
from relkit.records.result import FAR
from relkit.repair import virtual_age


@dataclass(frozen=True)
class Question:
    """The checked arguments of `assess`."""

    policy: Policy
    costs_assumed: bool
    horizon: float | None
    law: str | None
    schedule: dict[str, Any]  # the period and depth of the repairs that were made, if any
    ahead: float | None


def findings(records: Records, question: Question) -> tuple[Report, Fit]:
    policy = question.policy
    _require_failures(records, policy.repairable)
    constant = fit_records(Constant, records, policy.repairable, **question.schedule)
    fits, refused = choice.fit_all(constant, question.law)
    aging = choice.judge_aging(fits)
    name = question.law or choice.choose(fits, aging["is_aging"])
    result = fits[name]
    oldest = result.ages_observed[1]
    horizon = question.horizon or oldest
    ages, counts = in_service(records, policy.repairable)
    virtual = virtual_age(ages, **question.schedule) if question.schedule else ages

    def estimate(figure: Callable[[Law], Any]) -> Estimate:
        return {"estimate": figure(result.law), "interval": result.interval(figure)}

    with warnings.catch_warnings(record=True, action="always", category=UserWarning) as caught:
        mean = estimate(lambda law: law.mean())
        report: Report = {
            "records": _summary(records, result, question),
            "aging": aging,
            "laws": [_ranked(family, one, policy) for family, one in fits.items()],
            "laws_without_fit": refused,
            "law": name,
            "law_was_given": question.law is not None,
            "parameters": {
                key: {"estimate": result.parameters[key], "interval": limits}
                for key, limits in result.intervals().items()
            },
            "law_notes": result.notes,
            "mean_life": mean | {"supported": bool(mean["estimate"] <= FAR * oldest)},
            "b10_life": estimate(lambda law: law.ppf(0.1)),
            "share_failing": estimate(lambda law: law.cdf(oldest)) | {"by_age": oldest},
            "equivalent_rates": {
                "horizon": horizon,
                "horizon_assumed": question.horizon is None,
                "first": stand_in(result.law, horizon, second_approach=False),
                "second": stand_in(result.law, horizon, second_approach=True),
            },
            "replacement": decide(result, policy, question.costs_assumed, virtual, counts),
            "doubts": [],
            "warnings": [],
        }
        if question.ahead:
            after, schedule = "repair" if policy.repairable else "replace", question.schedule
            report["forecast"] = outlook(result, ages, counts, question.ahead, after, schedule)
    numerical = dict.fromkeys(str(warning.message) for warning in caught)
    report["warnings"] = [*cautions(report), *numerical]
    return report, result


def _require_failures(records: Records, is_history: bool) -> None:
    """With none, P(no failure) = exp(−exposure/mean) still bounds a constant rate's mean life."""
    exposure = float(records.count @ (records.time - records.entry))
    if exposure and not records.count[records.failed].any():
        unit = records.time_unit or "time units"
        life = "mean time between failures" if is_history else "mean life"
        raise ValueError(
            f"there are no failures in the records, so no law can be fitted. But none in "
            f"{number(exposure)} {unit} of service shows, with 95% confidence, a {life} of at "
            f"least {number(exposure / -math.log(0.05))} {unit}, if the failure rate is constant"
        )


def _summary(records: Records, result: Fit, question: Question) -> Summary:
    is_history, origin = question.policy.repairable, records._origin
    inexact = records.time > (records.time if records.last_ok is None else records.last_ok)
    between = records.count[inexact & records.failed].sum(dtype=float)
    return {
        "source": records.source,
        "title": records.title,
        "columns": dict(records.columns),
        "failure_values": origin.failure_values if origin else [],
        "unused_columns": origin.unused if origin else [],
        "time_unit": records.time_unit,
        "kind": "history" if is_history else "lifetimes",
        "rows": len(records),
        "rows_left_out": int((~origin.kept).sum()) if origin else 0,
        "units": tally(records, is_history)[1],
        "failures": result.failures,
        "failures_between_inspections": int(between),
        "modes": records.modes,
        "rows_entering_late": int(np.count_nonzero(records.entry)),
        "ages_observed": result.ages_observed,
        "repair_period": question.schedule.get("period"),
        "repair_depth": question.schedule.get("depth"),
        "notes": records.notes,
    }


def _ranked(name: str, result: Fit, policy: Policy) -> Ranked:
    return {
        "law": name,
        "parameters": result.parameters,
        "log_likelihood": result.log_likelihood,
        "aic": result.aic,
        "failure_rate": choice.trend(result),
        "held_by_constraint": bool(result.is_held_by_constraint),
        "mean_life": result.law.mean(),
        "replacement_age": policy.best_age(result.law),
    }
