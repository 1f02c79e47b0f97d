"""What follows from a fitted law: the constant stand-ins, and the age for planned work."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import elementwise

from relkit import policies
from relkit._arrays import Array, Index, Values
from relkit.fitting import Fit
from relkit.laws import Bathtub, Law, Linear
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
        if isinstance(law, Bathtub) and np.ndim(law.a3) and not self.discount_rate:
            return self._best_ages_of_bathtubs(law)
        return policies.optimal_replacement(law, *costs, self.discount_rate).interval

    def _best_ages_of_bathtubs(self, fleet: Bathtub) -> Array:
        """The general search takes a second for thousands of laws, and a continuous bathtub needs
        none: its only optimum is in the aging zone, where the life still to come is Linear.
        """
        planned, failure = self.planned_cost, self.failure_cost
        b, a3, t2 = fleet.b2, fleet.a3, fleet.t2
        ages = np.full(len(a3), np.inf)
        if failure <= planned:
            return ages
        mean, before = fleet.mean(), fleet.cumulative_hazard(t2)
        threshold = planned / (failure - planned)

        def pressure(beyond: Array, i: Index) -> Array:
            hazard = b[i] + 2 * a3[i] * beyond
            survival = np.exp(-before[i] - beyond * (b[i] + a3[i] * beyond))
            lived = mean[i] - survival * Linear(hazard, 2 * a3[i]).mean()
            return hazard * lived - (1 - survival) - threshold

        aging = np.flatnonzero(a3 > 0)
        far = ((1 + threshold) / mean[aging] / a3[aging]) + 10 / np.sqrt(a3[aging])
        ages[aging] = t2[aging] + elementwise.find_root(pressure, (0 * far, far), args=(aging,)).x
        return ages

    def saving(self, law: Law, age: Values, longest: float) -> Values:
        """The share of the cost that replacing at the best `age` saves.

        A repairable machine that ages costs ever more if kept, so the comparison there is with
        keeping it to the `longest` age observed.
        """
        pays = np.isfinite(age)
        # At an optimum the mean cost equals the cost of carrying on a moment longer.
        hazard = law.hazard(np.where(pays, age, longest))
        if self.discount_rate:
            kept = np.where(pays & (not self.repairable), np.inf, longest)
            ratio = self.cost_rate(law, np.where(pays, age, longest)) / self.cost_rate(law, kept)
        elif self.repairable:
            least = self.failure_cost * hazard
            usual = (
                self.planned_cost + self.failure_cost * law.cumulative_hazard(longest)
            ) / longest
            ratio = least / usual
        else:
            ratio = (
                (1 - self.planned_cost / self.failure_cost) * hazard * np.where(pays, law.mean(), 0)
            )
        return np.where(pays, np.maximum(1 - ratio, 0), 0.0)


def decide(result: Fit, policy: Policy) -> dict[str, Any]:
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
        "pays": bool(np.isfinite(age)),
        "age": age,
        "age_interval": (float(np.min(ages)), float(np.max(ages))),
        "cost_rate": policy.cost_rate(law, age),
        "baseline_cost_rate": policy.cost_rate(law, baseline),
        "saving": float(policy.saving(law, age, longest)),
        "saving_interval": (float(np.min(savings)), float(np.max(savings))),
        "saving_interval_at_age": (float(np.min(kept_to)), float(np.max(kept_to))),
    }
