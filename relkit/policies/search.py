"""The search behind `policies`: a cost rate is least where its slope turns from − to +.

Solving for the slope's root gives the interval to full precision, which minimising a flat cost
curve cannot.
"""

from __future__ import annotations

import numpy as np

from relkit._arrays import Array, Index, Shape, positions
from relkit._numerics.quadrature import RunningIntegral
from relkit._numerics.roots import log_ratio, solve_between, solve_smooth
from relkit.laws.base import Law, times_at
from relkit.laws.monotone import Monotone

_STEADY_PERIODS = 100  # of a hazard that repeats; later ones only dilute any saving
_TIE = 1e-11  # costs this close cannot be told apart


class Replacement:
    """Age replacement. The cost falls while `pressure` is below `threshold`, and rises above it."""

    def __init__(self, law: Law) -> None:
        self.law = law
        self._running_mean: RunningIntegral | None = None

    def _mean_until(self, t: Array) -> Array:
        law = self.law
        if isinstance(law, Monotone):
            return law._mean_until(t)
        end = max(t.max(initial=0), law._landmarks[0])
        if self._running_mean is None or self._running_mean.edges[-1] < end:
            edges = np.r_[0, np.minimum(law._landmarks, end), law._kinks(end), end]
            self._running_mean = RunningIntegral(law._sf, edges, atol=1e-16 * edges[1])
        return self._running_mean(t)

    def cost(self, t: Array, planned: Array, failure: Array) -> Array:
        finite = np.where(t < np.inf, t, 0)
        cumulative = self.law._cumulative(finite)
        spent = planned * np.exp(-cumulative) - failure * np.expm1(-cumulative)
        cost = spent / self._mean_until(finite)
        return np.where(t < np.inf, cost, failure / self.law._mean()) if np.isinf(t).any() else cost

    def pressure(self, t: Array) -> Array:
        return self.law._hazard(t) * self._mean_until(t) - self.law.cdf(t)

    @staticmethod
    def threshold(planned: Array, failure: Array) -> Array:
        return np.where(failure > planned, planned / (failure - planned), np.inf)

    def intervals_to_scan(self, threshold: Array) -> Array:
        # Past H = 550 a replacement could save less than exp(−550) of the cost.
        return _ages_to_scan(self.law, threshold, last_level=550)


class Repair:
    """Periodic repair in the steady state, with minimal repair of failures."""

    def __init__(self, law: Law) -> None:
        self.law = law

    def cost(self, t: Array, planned: Array, failure: Array, depth: Array) -> Array:
        ordinary = (t < np.inf) & (depth > 0)
        oldest = np.where(ordinary, t / depth, 0)
        most = self.law._cumulative(oldest)
        failures = np.where(most < np.inf, most - self.law._cumulative(oldest * (1 - depth)), most)
        rate = failures / t
        if not ordinary.all():
            rate = np.where(ordinary, rate, self.law._final_rate())
        return planned / t + failure * rate

    def _wear(self, age: Array) -> Array:
        if isinstance(self.law, Monotone):
            return self.law._wear(age)
        return np.where(age > 0, age * self.law._hazard(age) - self.law._cumulative(age), 0)

    def pressure(self, t: Array, depth: Array) -> Array:
        wear = self._wear(t / depth) - self._wear(t / depth * (1 - depth))
        return np.nan_to_num(wear, nan=np.inf, posinf=np.inf)  # NaN: past a certain failure

    @staticmethod
    def threshold(planned: Array, failure: Array, depth: Array) -> Array:
        return np.where(depth > 0, planned / failure, np.inf)

    def intervals_to_scan(self, threshold: Array, depth: Array) -> Array:
        last_level = min(self.law._reach(), max(1e5, float(100 * threshold / depth)))
        ages = _ages_to_scan(self.law, threshold, last_level)
        return np.union1d(ages, ages / (1 - depth) if depth < 1 else []) * depth


Policy = type[Replacement] | type[Repair]


def best_intervals(policy: Policy, law: Law, shape: Shape, *terms: Array) -> tuple[Array, Array]:
    """The best intervals and their costs. `terms` are the two costs and, for repair, the depth."""
    members = positions(law._shape, shape)
    flat = [np.broadcast_to(term, shape).ravel() for term in terms]
    if isinstance(law, Monotone):
        interval = _single_roots(policy, law, members, flat)
        cost = policy(law._take(members)).cost(interval, *flat)
    else:
        policies = {i: policy(law._take(i)) for i in np.unique(members)}
        found = [_scan(policies[i], *row) for i, *row in zip(members, *flat, strict=True)]
        interval, cost = np.reshape(found, (-1, 2)).T
    return interval.reshape(shape), cost.reshape(shape)


def _single_roots(policy: Policy, law: Monotone, members: Index, terms: list[Array]) -> Array:
    """Under a rising hazard the pressure rises without bound; otherwise planned work never pays."""
    threshold = policy.threshold(*terms)
    pays = np.flatnonzero(np.ravel(law._is_aging())[members] & (threshold < np.inf))
    members, threshold, depth = members[pays], threshold[pays], [x[pays] for x in terms[2:]]

    def residual(t: Array, rows: Index) -> Array:
        pressure = policy(law._take(members[rows])).pressure(t, *(x[rows] for x in depth))
        return log_ratio(pressure, threshold[rows])

    interval = np.full(terms[0].size, np.inf)
    interval[pays] = solve_smooth(residual, law._take(members)._first_guess(threshold))
    return interval


def _ages_to_scan(law: Law, threshold: Array, last_level: float) -> Array:
    """A grid that is dense wherever the law changes, with a point on each side of every kink."""
    if law._period() < np.inf:  # every tooth costs time, so stop where savings become ties
        last_level = min(last_level, max(25, float(10 * threshold)))
    first, last = times_at(law, np.array([min(1e-3 * threshold, 1e-8), last_level]))[0]
    if law._support()[0] > 0:
        first = law._support()[0] / 2
    finite = law._landmarks[law._landmarks < 1e300]
    repeated = law._repeats_after() + _STEADY_PERIODS * law._period()
    last = min(last, repeated, 1e12 * finite.max(initial=first))
    kinks = law._kinks(last)
    knots = np.unique(np.clip(np.r_[first, law._landmarks, kinks, last], max(first, 1e-280), last))
    between = np.geomspace(knots[:-1], knots[1:], 40 if knots.size < 100 else 8).ravel()
    ages = np.r_[
        between, np.geomspace(knots[0], last, 200), kinks * (1 - 1e-12), kinks * (1 + 1e-12)
    ]
    return np.unique(ages[ages <= last])


def _scan(policy: Replacement | Repair, *terms: Array) -> tuple[float, float]:
    """For any hazard: find every local minimum, and compare the best with doing nothing."""
    threshold, depth = policy.threshold(*terms), terms[2:]
    if threshold < np.inf:
        times = policy.intervals_to_scan(threshold, *depth)

        def residual(t: Array, _: Index | None = None) -> Array:
            return log_ratio(policy.pressure(t, *depth), threshold)

        rising = residual(times) >= 0
        turns = np.flatnonzero(~rising[:-1] & rising[1:])
        roots = solve_between(residual, times[turns], times[turns + 1], turns)
        if roots.size:
            costs = policy.cost(roots, *terms)
            best = np.argmin(costs)
            # If the cost only rises after its minimum, replacing beats running to failure, even
            # where the saving is lost in rounding.
            alone = np.sum(costs < costs[best] * (1 + _TIE)) == 1 and best == roots.size - 1
            regular = isinstance(policy, Replacement) and policy.law._period() == np.inf
            if regular and alone and rising[-1]:
                return roots[best], costs[best]
            if costs[best] < policy.cost(np.array(np.inf), *terms) * (1 - _TIE):
                return roots[best], costs[best]
    return np.inf, float(policy.cost(np.array(np.inf), *terms))
