"""Each policy's cost rate, and the first-order condition for its minimum.

The condition sets a function of the interval, `break_even_ratio`, equal to one of the prices,
`cost_ratio`. The cost rate falls while the first is the smaller, and rises when it is the greater.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from relkit._arrays import Array, Index, Values
from relkit._numerics.quadrature import RunningIntegral, integrate
from relkit.laws import Bathtub, Law, Weibull
from relkit.laws.monotone import Monotone


@dataclass
class Policy(ABC):
    """A policy for a row of assets. Each field is shared, or has an entry for each asset."""

    law: Law
    depth: Values
    discount_rate: Values

    @property
    def is_shared(self) -> bool:
        return not (self.law._shape or np.ndim(self.depth) or np.ndim(self.discount_rate))

    def take(self, rows: Index | int) -> Self:
        depth, rate = (x[rows] if np.ndim(x) else x for x in (self.depth, self.discount_rate))
        return self if self.is_shared else type(self)(self.law._take(rows), depth, rate)

    @abstractmethod
    def _cycle(self, t: Array) -> tuple[Values, Values, Values]:
        """One cycle's mean numbers of planned jobs and of failures N, and its operating time D."""

    @abstractmethod
    def cost_ratio(self, planned: Array, failure: Array) -> Array: ...

    def cost(self, t: Array, planned: Array, failure: Array) -> Array:
        jobs, failures, time = self._cycle(t)
        return (planned * jobs + failure * failures) / time

    def break_even_ratio(self, t: Array) -> Array:
        """λ(t)·D − N."""
        _, failures, time = self._cycle(t)
        return np.nan_to_num(self.law._hazard(t) * time - failures, nan=np.inf, posinf=np.inf)


class PresentValue:
    """The integral of exp(−Ru)·f(law, u) from 0 to each asset's time, for a discount rate R."""

    def __init__(self, assets: Policy, f: Callable[[Law, Array], Array]) -> None:
        self._assets, self._f = assets, f
        self._running: RunningIntegral | None = None

    def _integrand(self, u: Array, rows: Index | int = 0) -> Array:
        assets = self._assets.take(rows)
        return np.exp(-assets.discount_rate * u) * self._f(assets.law, u)

    def __call__(self, t: Array) -> Array:
        law, scale = self._assets.law, np.divide(1, self._assets.discount_rate)
        if not self._assets.is_shared:
            ages = law._inverse(np.array([[1e-5], [0.15], [4], [45]]))
            kinks = (law.t1, law.t2) if isinstance(law, Bathtub) else ()
            edges = np.fmin(np.broadcast_arrays(0, *ages, *kinks, scale, 40 * scale, t), t)
            return integrate(self._integrand, edges.T, atol=1e-300)
        end = max(t.max(initial=0), first := min(law._landmarks[0], scale))
        if self._running is None or self._running.edges[-1] < end:
            edges = np.minimum(np.r_[0, law._landmarks, law._kinks(end), scale, end], end)
            self._running = RunningIntegral(self._integrand, edges, atol=1e-16 * first)
        return self._running(t)


class Replacement(Policy):
    """Age replacement."""

    @cached_property
    def _operating_time(self) -> Callable[[Array], Array]:
        if isinstance(self.law, Weibull) and not np.any(self.discount_rate):
            return self.law._mean_until
        return PresentValue(self, lambda law, u: law._sf(u))

    def _cycle(self, t: Array) -> tuple[Values, Values, Values]:
        finite = np.where(ends := t < np.inf, t, 0)
        cumulative = np.where(ends, self.law._cumulative(finite), t)
        time = self._operating_time(finite)
        time = time if ends.all() else np.where(ends, time, self.law._mean())
        return np.exp(-cumulative), -np.expm1(-cumulative), time

    def cost_ratio(self, planned: Array, failure: Array) -> Array:
        return np.where(failure > planned, planned / (failure - planned), np.inf)


class Repair(Policy):
    """Periodic repair in the steady state, with minimal repair of failures."""

    def _cycle(self, t: Array) -> tuple[Values, Values, Values]:
        """For each unit of time, so that t may be inf."""
        ordinary = (t < np.inf) & (self.depth > 0)
        oldest = np.where(ordinary, t / self.depth, 0)
        most, least = self.law._cumulative(oldest), self.law._cumulative(oldest * (1 - self.depth))
        rate = np.where(most < np.inf, most - least, most) / t
        if not ordinary.all():
            rate = np.where(ordinary, rate, self.law._final_rate())
        return 1 / t, rate, 1

    def _wear(self, age: Array) -> Array:
        if isinstance(self.law, Monotone):
            return self.law._wear(age)
        return np.where(age > 0, age * self.law._hazard(age) - self.law._cumulative(age), 0)

    def break_even_ratio(self, t: Array) -> Array:
        """The growth of aλ(a) − H(a) over the virtual ages a of one cycle."""
        wear = self._wear(t / self.depth) - self._wear(t / self.depth * (1 - self.depth))
        return np.nan_to_num(wear, nan=np.inf, posinf=np.inf)  # NaN: past a certain failure

    def cost_ratio(self, planned: Array, failure: Array) -> Array:
        return np.where(self.depth > 0, planned / failure, np.inf)
