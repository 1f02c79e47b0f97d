"""One cycle of a serviced element: it ends in failure or in service, whichever comes first."""

from __future__ import annotations

from collections.abc import Callable
from typing import Protocol

import numpy as np

from relkit._arrays import Array, Values
from relkit._numerics.quadrature import integrate

Weight = Callable[[Array], Array]


class Cycle(Protocol):
    """What paper 4 needs to know of a cycle, whether its interval is fixed or random."""

    edges: Array  # times that frame the cycle, for integrals

    @property
    def failure_chance(self) -> float:
        """q, the chance that the cycle ends in failure; (4)."""

    def failure_density(self, t: Array) -> Array:
        """The density of ending in failure at t, which integrates to q."""

    def over_service(self, weight: Weight, marks: Values = ()) -> float:
        """The mean of weight(length) over cycles that end in service, times their chance."""

    def length_moment(self, power: int) -> float:
        """The mean of length^power, for power 1 or 2; the first is θ, (3)."""


def integral(f: Weight, edges: Array, marks: Values = ()) -> float:
    edges = np.r_[edges, np.minimum(marks, edges.max())]
    return float(integrate(lambda t, _: f(t), edges, atol=1e-305)[0])


def transforms(cycle: Cycle, s: complex) -> tuple[complex, complex, complex]:
    """A(s) = ∫exp(−st)Ḡ dF, B(s) = ∫exp(−st)F̄ dG, and 1 − B(s) without cancellation."""
    marks = np.array([1, 8, 40, 300]) / abs(s) if s else ()

    def over_failure(weight: Weight, marks: Values) -> float:
        return integral(lambda t: weight(t) * cycle.failure_density(t), cycle.edges, marks)

    def of(average: Callable[[Weight, Values], float], f: Callable[[Values], Values]) -> complex:
        real = average(lambda t: f(-s * t).real, marks)
        return real + 1j * average(lambda t: f(-s * t).imag, marks) if s.imag else real

    complement = cycle.failure_chance - of(cycle.over_service, np.expm1)
    return of(over_failure, np.exp), of(cycle.over_service, np.exp), complement
