"""One cycle of a serviced element: it ends in failure or in service, whichever comes first."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from relkit._arrays import Array, Values
from relkit._numerics.quadrature import integrate
from relkit.laws.base import Law

Weight = Callable[[Array], Array]


class Cycle:
    """What paper 4 needs to know of a cycle. Here service comes exactly at `interval`."""

    def __init__(self, life: Law, interval: Any) -> None:
        self.life, self.interval = life, interval
        end = min(interval, float(life._inverse(np.array(700.0))), 1e300)
        self.edges = np.minimum(np.r_[0, life._landmarks, life._kinks(end), end], end)

    def integral(self, f: Weight, marks: Values = ()) -> float:
        """Over the cycle's possible lengths, with more break points at `marks`."""
        edges = np.r_[self.edges, np.minimum(marks, self.edges.max())]
        return float(integrate(lambda t, _: f(t), edges, atol=1e-305)[0])

    @cached_property
    def failure_chance(self) -> float:
        """q, the chance that the cycle ends in failure; (4)."""
        return float(self.life.cdf(self.interval))

    def _sf(self, t: Array) -> Array:
        return self.life._sf(t)

    def failure_density(self, t: Array) -> Array:
        """The density of ending in failure at t, which integrates to q."""
        return self.life._pdf(t)

    def over_failure(self, weight: Weight, marks: Values = ()) -> float:
        """The mean of weight(length) over cycles that end in failure, times their chance."""
        return self.integral(lambda t: weight(t) * self.failure_density(t), marks)

    def over_service(self, weight: Weight, marks: Values = ()) -> float:
        """The same over cycles that end in service."""
        survives = self.life.sf(self.interval)
        return float(survives * weight(np.array(self.interval))) if survives else 0.0

    def length_moment(self, power: int) -> float:
        """The mean of length^power, for power 1 or 2; the first is θ, (3)."""
        return self.integral(lambda t: power * t ** (power - 1) * self._sf(t))

    def transforms(self, s: complex) -> tuple[complex, complex, complex]:
        """A(s) = ∫exp(−st)Ḡ dF, B(s) = ∫exp(−st)F̄ dG, and 1 − B(s) without cancellation."""
        marks = np.array([1, 8, 40, 300]) / abs(s) if s else ()

        def of(average: Callable[[Weight, Values], float], f: Callable[..., Values]) -> complex:
            real = average(lambda t: f(-s * t).real, marks)
            return real + 1j * average(lambda t: f(-s * t).imag, marks) if s.imag else real

        complement = self.failure_chance - of(self.over_service, np.expm1)
        return of(self.over_failure, np.exp), of(self.over_service, np.exp), complement
