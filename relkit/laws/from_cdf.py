"""A SciPy distribution that has a formula for its cdf, and none for its density."""

from functools import cached_property

import numpy as np
from scipy import special

from relkit._arrays import Array, Values
from relkit._numerics.chebyshev import LazyTable
from relkit._numerics.roots import log_ratio, solve_increasing
from relkit.laws.base import Law
from relkit.laws.from_scipy import FromScipy, ask


class FromCdf(FromScipy):
    """log H is interpolated, and the hazard is its derivative, as differences would be noisy.

    The coordinate x is the log of the time since the start of the support, over that to its end if
    it has one. Where the cdf has lost half its digits, H is continued: early as a power of exp(x),
    late so that dH/dx is one. That is exact for the tails of Weibull and of Pareto.
    """

    _sf, _coarse_sf, _pdf, _log_pdf = Law._sf, Law._sf, Law._pdf, Law._log_pdf

    def _to_x(self, t: Array) -> Array:
        left = np.maximum(self._end - t, 0) if self._end < np.inf else 1
        return np.clip(np.log(np.maximum(t - self._start, 0) / left), -1e4, 1e4)

    def _given(self, x: Array) -> Array:
        """H from the distribution's own cdf and sf."""
        span = self._end - self._start
        t = self._start + (span * special.expit(x) if span < np.inf else np.exp(x))
        failed, alive = (ask(f, t, insist=True) for f in (self._scipy.cdf, self._scipy.sf))
        return np.where(failed < 0.5, -np.log1p(-failed), -np.log(alive))

    @cached_property
    def _table(self) -> tuple[LazyTable, float, float, float, float]:
        """log H; its last x, H and dH/dx there, and the rate at which the latter grows."""
        levels = np.array([1e-30, 1e-9, 12, 18, 70, 100])
        guess = np.full(levels.size, np.exp(self._to_x(np.array(self._median))))
        x = np.log(
            solve_increasing(lambda u, i: log_ratio(self._given(np.log(u)), levels[i]), guess)
        )
        noisy_start, noisy_end = ~(np.abs(self._given(x) / levels - 1) < 1e-6)[[0, -1]]
        first, (middle, last) = x[int(noisy_start)], x[2:4] if noisy_end else x[4:]

        def tolerance(_: Array, logs: Array) -> Array:
            rounding = noisy_start * np.exp(-logs) + noisy_end * np.exp(np.exp(logs) - logs)
            return 1e-13 + 1e-15 * (rounding + np.abs(logs)).max(axis=1)

        table = LazyTable(
            lambda x: np.log(self._given(x)),
            np.linspace(first, last, 5),
            tolerance,
            lambda a, b: x[:0],
        )
        step = (last - middle) / 2
        earlier, later = np.diff(np.exp(table(middle + step * np.arange(3))))
        growth = np.log(later / earlier) / step if later > earlier * (1 + 1e-6) else 0.0
        slope = later / (step * special.exprel(-growth * step))
        return table, last, np.exp(table(np.array([last])))[0], slope, growth

    def _cumulative(self, t: Array) -> Array:
        (table, last, level, slope, growth), x = self._table, self._to_x(np.ravel(t))
        late = level + slope * (x - last) * special.exprel(growth * (x - last))
        values = np.where(x > last, late, np.exp(table(x))).reshape(np.shape(t))
        return np.where(t <= self._start, 0, np.where(t < self._end, values, np.inf))

    def _hazard(self, t: Array) -> Array:
        inside = np.maximum(np.ravel(t), self._start * (1 + 1e-15) + 1e-100 * self._median)
        (table, last, _, slope, growth), x = self._table, self._to_x(inside)
        by_x = np.exp(table(x)) * np.maximum(table(x, derivative=True), 0)
        by_x = np.where(x > last, slope * np.exp(growth * (x - last)), by_x)
        rate = (by_x / (inside - self._start) + by_x / (self._end - inside)).reshape(np.shape(t))
        return np.where(t < self._start, 0, np.where(t < self._end, rate, np.inf))

    def _reach(self) -> float:
        return self._table[2]

    def _final_rate(self) -> Values:
        _, last, _, slope, growth = self._table
        if self._end < np.inf or growth > 1 + 1e-5:
            return np.inf
        return 0.0 if growth < 1 - 1e-5 else slope * np.exp(-last)
