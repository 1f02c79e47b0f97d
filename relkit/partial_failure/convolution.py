"""The law of a sum of any lifetimes, one stage added at a time.

With X the earlier stages and Y the last, F(t) = ∫f_Y(u) F_X(t − u) du and
p(t) = p_Y(t) + ∫f_Y(u) p_X(t − u) du. Each is used in its own tail. The result is stored as log H
against log t, in which lifetime laws are nearly straight, so each stage costs about the same.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from relkit._arrays import Array, Index
from relkit._numerics.chebyshev import LazyTable
from relkit._numerics.quadrature import integrate
from relkit.laws.base import Law
from relkit.laws.bounded_density import with_bounded_density
from relkit.partial_failure.stage_sum import StageSum

_LARGEST = 1e6  # the largest H that the table resolves
_NOISE = 1e-160  # its absolute error in H
_SMALLEST = 1e-200  # added to H, to keep the logarithm finite
_EPS = np.finfo(float).eps
_BLOCKS = np.r_[-(2.0 ** np.arange(8)), 0, 2.0 ** np.arange(10)]
_DEEPEST_RECURSION = 25


def partial_sums(stages: Sequence[Law]) -> list[Law]:
    """The laws of the first stage, of the first two together, and so on."""
    scale = sum(np.median(stage._landmarks) - stage._support()[0] for stage in stages)
    sums = [stages[0]]
    for count in range(2, len(stages) + 1):
        sums.append(Convolution(stages[:count], sums[:], scale))
    return sums


class Convolution(StageSum):
    def __init__(self, stages: Sequence[Law], shorter: Sequence[Law], scale: float) -> None:
        super().__init__(stages)
        self._shorter, self._earlier = shorter, shorter[-1]
        self._last = with_bounded_density(stages[-1])
        self._first_time, self._last_time = self._support()
        self._scale = scale

    def _to_axis(self, t: Array) -> Array:
        """The table's coordinate x of each time; it maps the support onto the whole line."""
        room = self._scale if self._last_time == np.inf else np.maximum(self._last_time - t, 0)
        return np.log(np.maximum(t - self._first_time, 0) / room)

    def _to_time(self, x: Array) -> Array:
        if self._last_time == np.inf:
            return self._first_time + self._scale * np.exp(x)
        return self._first_time + (self._last_time - self._first_time) / (1 + np.exp(-x))

    def _stretch(self, t: Array) -> Array:
        """dx/dt."""
        return 1 / (t - self._first_time) + 1 / (self._last_time - t)

    @cached_property
    def _horizon(self) -> float:
        """A time by which H has passed _LARGEST, or that is within rounding of the last one."""
        own = self._last._inverse(np.array(_LARGEST))
        before = getattr(self._earlier, "_horizon", 0) or self._earlier._inverse(np.array(_LARGEST))
        return float(min(own + before, self._last_time * (1 - 1e-7), 1e300))

    @cached_property
    def _table(self) -> LazyTable:
        # Finishing every so many shorter sums first keeps Python's stack shallow.
        for shorter in self._shorter[_DEEPEST_RECURSION::_DEEPEST_RECURSION]:
            if isinstance(shorter, Convolution):
                shorter._table.fill()
        low, high = self._to_axis(np.array([self._first_time * (1 + 1e-7), self._horizon]))

        def kinks(a: float, b: float) -> Array:
            start, end = self._to_time(np.array([a, b]))
            if end - start > 8 * self._period():  # there are many, and any cut will do
                return np.array([(a + b) / 2])
            x = self._to_axis(self._kinks(end))
            return x[(x > a) & (x < b)]

        def tolerance(x: Array, log_cumulative: Array) -> Array:
            t = self._to_time(x)
            rounding = 100 * _EPS * np.max(t * self._stretch(t), axis=1)
            return 1e-11 + rounding + np.minimum(_NOISE / np.exp(log_cumulative.max(axis=1)), 1)

        return LazyTable(self._log_cumulative, np.clip(_BLOCKS, low, high), tolerance, kinks)

    def _log_cumulative(self, x: Array) -> Array:
        t = self._to_time(x)
        cumulative = np.zeros(t.size)
        late = self._earlier.cdf(t) * self._last.cdf(t) > 0.3  # a bound on F from above
        if late.any():
            log_alive = self._log_integral(t[late], failed=False)
            cumulative[late] = -np.logaddexp(log_alive, -self._last._cumulative(t[late]))
        early = cumulative < 0.3
        if early.any():
            cumulative[early] = -np.log1p(-np.exp(self._log_integral(t[early], failed=True)))
        return np.log(np.minimum(cumulative, 1e200) + _SMALLEST)

    def _log_integral(self, t: Array, failed: bool) -> Array:
        """The convolution integral, folded at t/2 so that both of its ends are graded from 0."""

        def log_term(last: Array, earlier: Array) -> Array:
            cumulative = self._earlier._cumulative(earlier)
            log_chance = np.log(-np.expm1(-cumulative)) if failed else -cumulative
            return self._last._log_pdf(last) + log_chance

        def log_integrand(u: Array, rows: Index) -> Array:
            return np.logaddexp(log_term(u, t[rows] - u), log_term(t[rows] - u, u))

        parts = self._earlier, self._last
        marks = np.concatenate([np.r_[p._landmarks[::2], p._kinks(t.max())] for p in parts])
        end = t[:, None]
        folded = np.maximum(np.minimum(marks, end - marks), 0)
        edges = np.hstack([end * np.array([0, 1e-13, 1e-6, 1e-2, 0.5]), folded])
        rtol = 2e-12 + 50 * _EPS * t * self._stretch(t)
        return integrate(log_integrand, edges, rtol, atol=failed * _NOISE / 100, log=True)

    def _cumulative(self, t: Array) -> Array:
        t = np.asarray(t)
        cumulative = np.where(t >= self._last_time, np.inf, 0.0)
        inside = (t > self._first_time) & (t < self._last_time)
        stored = np.exp(self._table(self._to_axis(t[inside])))
        cumulative[inside] = np.where(stored > 1e10 * _SMALLEST, stored, 0)
        return cumulative

    def _hazard(self, t: Array) -> Array:
        t = np.asarray(t)
        rate = np.where(t >= self._last_time, np.inf, 0.0)
        inside = (t > self._first_time) & (t < self._last_time)
        slope = np.maximum(self._table(self._to_axis(t[inside]), derivative=True), 0)
        rate[inside] = self._cumulative(t[inside]) * slope * self._stretch(t[inside])
        if self._first_time == 0 and (t == 0).any():
            rate[t == 0] = self._rate_at_zero()
        return rate

    def _rate_at_zero(self) -> float:
        """The hazard at time 0: 0, finite or inf, by the power of t with which H starts."""
        times = self._scale * np.array([1e-40, 1e-39])
        first, second = self._cumulative(times) / times
        if np.isclose(first, second, rtol=1e-6, atol=0):
            return first
        return np.inf if first > second else 0.0

    @cached_property
    def _smooth(self) -> bool:
        return self._period() == np.inf and not any(x._kinks(1e300).size for x in self._stages)

    def _kinks(self, until: float) -> Array:
        if self._smooth:
            return np.empty(0)
        # Kinks fall at sums of the stages' kinks. Those of two kinks are milder, and may be left
        # for the table to find.
        own, before = (np.r_[0, part._kinks(until)] for part in (self._last, self._earlier))
        if own.size * before.size > 400:
            sums = np.r_[own + self._earlier._support()[0], before + self._last._support()[0]]
        else:
            sums = np.add.outer(own, before)
        return np.unique(sums[(sums > 0) & (sums <= until)])

    @np.errstate(all="ignore")
    def _reach(self) -> float:
        if self._last_time < np.inf:
            return float(self._cumulative(np.array(self._horizon)))
        return min(_LARGEST, *(x._reach() for x in self._stages if x._support()[1] == np.inf))
