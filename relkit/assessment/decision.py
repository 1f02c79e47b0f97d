"""What follows from a fitted law: the constant stand-ins, and the age for planned work."""

from dataclasses import dataclass

import numpy as np

from relkit import policies
from relkit._arrays import Array, Values
from relkit.assessment.schema import Plan
from relkit.fitting import Fit
from relkit.laws import Law
from relkit.stationarization import equivalent_rate


def stand_in(law: Law, horizon: float, second_approach: bool) -> dict[str, float]:
    """One of paper 1's constant rates, and its errors in mean life and in reliability."""
    rate = equivalent_rate(law, horizon if second_approach else None)
    ages = np.union1d(np.linspace(0, horizon, 2001), law.ppf(np.linspace(0, 0.9999, 2001)))
    ages = ages[ages <= horizon]
    gap = np.exp(-rate * ages) - law.sf(ages)
    worst = np.argmax(np.abs(gap))
    return {
        "rate": rate,
        "mean_life_error": 1 / (rate * law.mean()) - 1 if rate else np.inf,
        "worst_reliability_error": gap[worst],
        "worst_at_age": ages[worst],
    }


@dataclass(frozen=True)
class Policy:
    """Replacement at a set age. Before it, a failure is a replacement too, or a minimal repair."""

    planned_cost: float
    failure_cost: float
    repairable: bool
    discount_rate: float = 0.0

    def cost_rate(self, law: Law, age: Values) -> Values:
        costs = self.planned_cost, self.failure_cost
        if self.repairable:
            return policies.repair_cost_rate(law, age, *costs, discount_rate=self.discount_rate)
        return policies.replacement_cost_rate(law, age, *costs, self.discount_rate)

    def best_age(self, law: Law) -> Values:
        costs = self.planned_cost, self.failure_cost
        if self.repairable:
            return policies.optimal_repair(law, *costs, discount_rate=self.discount_rate).interval
        return policies.optimal_replacement(law, *costs, self.discount_rate).interval

    def saving(self, law: Law, age: Values, longest: float) -> Values:
        """The share of the cost that replacing at the best `age` saves.

        A repairable machine that ages costs ever more if kept, so the comparison there is with
        keeping it to the `longest` age observed.
        """
        pays = np.isfinite(age)
        kept = np.where(pays & (not self.repairable), np.inf, longest)
        ratio = self.cost_rate(law, np.where(pays, age, longest)) / self.cost_rate(law, kept)
        return np.where(pays, np.maximum(1 - ratio, 0), 0.0)


def decide(result: Fit, policy: Policy, costs_assumed: bool, working: Array, counts: Array) -> Plan:
    """The best age and its saving. So many units still work, at the ages `working`."""
    law, longest = result.law, result.ages_observed[1]
    age = policy.best_age(law)
    baseline = longest if policy.repairable and np.isfinite(age) else np.inf
    plausible = result._plausible_laws(0.95)
    ages = policy.best_age(plausible)
    savings = policy.saving(plausible, ages, longest)
    # The age must be chosen before the true law is known, so the plan itself may lose.
    kept_to = np.zeros(1)
    if np.isfinite(age):
        with np.errstate(divide="ignore"):
            kept_to = 1 - policy.cost_rate(plausible, age) / policy.cost_rate(plausible, baseline)
    return {
        "planned_cost": policy.planned_cost,
        "failure_cost": policy.failure_cost,
        "costs_assumed": costs_assumed,
        "discount_rate": policy.discount_rate,
        "pays": bool(np.isfinite(age)),
        "age": age,
        "age_interval": (float(np.min(ages)), float(np.max(ages))),
        "cost_rate": policy.cost_rate(law, age),
        "baseline_cost_rate": policy.cost_rate(law, baseline),
        "saving": float(policy.saving(law, age, longest)),
        "saving_interval": (float(np.min(savings)), float(np.max(savings))),
        "saving_interval_at_age": (float(np.min(kept_to)), float(np.max(kept_to))),
        "working_units": int(counts.sum()),
        "units_past_age": int(counts[working > age].sum()),
    }
