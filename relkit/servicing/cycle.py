"""One cycle of a serviced element: it ends in failure or in service, whichever comes first."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

import numpy as np

from relkit._arrays import AccuracyError, Array, Index, Values
from relkit._numerics.quadrature import integrate
from relkit._numerics.roots import solve_increasing
from relkit.laws.base import Law

Weight = Callable[[Array], Array]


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
        """The mean of weight(length) over cycles that end in service, times their chance."""
        survives = self.life.sf(self._interval)
        return float(survives * weight(np.array(self._interval))) if survives else 0.0

    def length_moment(self, power: int) -> float:
        return _integral(lambda t: power * t ** (power - 1) * self.life._sf(t), self.edges)


class RandomCycle(Law):
    """Service comes after a random `interval`. As a law, this is the paper's Ψ, (1)."""

    def __init__(self, life: Law, interval: Law) -> None:
        self.life, self.interval = life, interval
        marks = np.r_[life._landmarks, interval._landmarks]
        end, step = min(life._landmarks[-1], interval._landmarks[-1]), 2.0
        while end < 1e300 and self._cumulative(np.array(end)) < 700:
            end, step = min(end * step, 1e300), min(step**1.5, 1e20)
        end = min(end, life._support()[1], interval._support()[1])
        self.edges = np.unique(np.r_[0, marks[marks < end], self._kinks(end), end])

    def _hazard(self, t: Array) -> Array:
        return self.life._hazard(t) + self.interval._hazard(t)

    def _cumulative(self, t: Array) -> Array:
        return self.life._cumulative(t) + self.interval._cumulative(t)

    def _sf(self, t: Array) -> Array:
        return self.life._sf(t) * self.interval._sf(t)

    def _kinks(self, until: float) -> Array:
        return np.union1d(self.life._kinks(until), self.interval._kinks(until))

    def _typical_time(self) -> Values:
        return np.median(self.edges)

    def failure_density(self, t: Array) -> Array:
        return self.life._pdf(t) * self.interval._sf(t)

    def service_density(self, t: Array) -> Array:
        return self.interval._pdf(t) * self.life._sf(t)

    @cached_property
    def service_chance(self) -> float:
        return self.over_service(np.ones_like)

    @cached_property
    def failure_chance(self) -> float:
        chance = _integral(self.failure_density, self.edges)
        if abs(chance + self.service_chance - 1) > 1e-8:
            raise AccuracyError("the chances of failure and of service in a cycle do not add to 1")
        return min(chance, 1.0)

    def over_service(self, weight: Weight, marks: Values = ()) -> float:
        return _integral(lambda t: weight(t) * self.service_density(t), self.edges, marks)

    def length_moment(self, power: int) -> float:
        if self.edges[-1] > 1e80 * self._typical_time():  # a heavy tail: the moment may be inf
            return float(self._moment(np.array(0.0), power))
        return _integral(lambda t: power * t ** (power - 1) * self._sf(t), self.edges)

    def long_run_rate(self) -> float:
        """The serviced element's final hazard R, the root of ∫(exp(Rt) − 1)F̄ dG = q."""

        def log_integrand(t: Array, rate: Array) -> Array:
            log_growth = rate * t + np.log(-np.expm1(-rate * t))
            return log_growth + self.interval._log_pdf(t) - self.life._cumulative(t)

        def residual(rate: Array, _: Index) -> Array:
            edges = np.tile(self.edges, (rate.size, 1))
            total = integrate(lambda t, rows: log_integrand(t, rate[rows]), edges, log=True)
            return np.clip(total - np.log(self.failure_chance), -800, 800)

        rate = solve_increasing(residual, np.array([self.failure_chance / self._typical_time()]))
        end = self.edges[-1:]
        cut_short = log_integrand(end, rate) + np.log(end / self.failure_chance) > -25
        if not cut_short[0] or end[0] >= min(self.life._support()[1], self.interval._support()[1]):
            return rate[0]
        # With a heavy tail there is no root, and one long cycle is the likeliest way to survive.
        own = self.life._final_rate() + self.interval._final_rate()
        if own > rate[0]:
            raise AccuracyError("the long-run failure rate lies too far in the tail to be found")
        return own


Cycle = FixedCycle | RandomCycle


def _integral(f: Weight, edges: Array, marks: Values = ()) -> float:
    edges = np.r_[edges, np.minimum(marks, edges.max())]
    return float(integrate(lambda t, _: f(t), edges, atol=1e-305)[0])


def transforms(cycle: Cycle, s: complex) -> tuple[complex, complex, complex]:
    """A(s) = ∫exp(−st)Ḡ dF, B(s) = ∫exp(−st)F̄ dG, and 1 − B(s) without cancellation."""
    marks = np.array([1, 8, 40, 300]) / abs(s) if s else ()

    def over_failure(weight: Weight, marks: Values) -> float:
        return _integral(lambda t: weight(t) * cycle.failure_density(t), cycle.edges, marks)

    def of(average: Callable[[Weight, Values], float], f: Callable[[Values], Values]) -> complex:
        real = average(lambda t: f(-s * t).real, marks)
        return real + 1j * average(lambda t: f(-s * t).imag, marks) if s.imag else real

    complement = cycle.failure_chance - of(cycle.over_service, np.expm1)
    return of(over_failure, np.exp), of(cycle.over_service, np.exp), complement
