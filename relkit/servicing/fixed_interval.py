"""An element that is renewed at a fixed interval: its exact law, and its cycle."""

from __future__ import annotations

import numpy as np

from relkit._arrays import Array, Values
from relkit.laws.base import Law
from relkit.repair.under_repair import under_repair
from relkit.servicing.cycle import Weight, integral


def fixed_service(life: Law, interval: float) -> Law:
    """p(nτ + u) = p(τ)ⁿ p(u), which is also paper 3's periodic repair at full depth."""
    return under_repair(life, interval, depth=1)


class FixedCycle:
    """Service comes exactly at `interval`."""

    def __init__(self, life: Law, interval: float) -> None:
        self.life, self._interval = life, interval
        end = min(interval, float(life._inverse(np.array(700.0))), 1e300)
        self.edges = np.minimum(np.r_[0, life._landmarks, life._kinks(end), end], end)
        self.failure_chance = float(life.cdf(interval))

    def failure_density(self, t: Array) -> Array:
        return self.life._pdf(t)

    def over_service(self, weight: Weight, marks: Values = ()) -> float:
        survives = self.life.sf(self._interval)
        return float(survives * weight(np.array(self._interval))) if survives else 0.0

    def length_moment(self, power: int) -> float:
        return integral(lambda t: power * t ** (power - 1) * self.life._sf(t), self.edges)
