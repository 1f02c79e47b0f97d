"""A frozen SciPy distribution as a law, continued past the point where its sf underflows."""

from __future__ import annotations

import warnings
from functools import cached_property
from typing import Any

import numpy as np

from relkit._arrays import AccuracyError, Array, Shape, Values
from relkit._numerics.quadrature import integrate
from relkit.laws.base import Law, moment


class FromScipy(Law):
    def __init__(self, frozen: Any) -> None:
        self._frozen = frozen

    def __repr__(self) -> str:
        given = [*map(str, self._frozen.args), *(f"{k}={v}" for k, v in self._frozen.kwds.items())]
        return f"as_law(stats.{self._frozen.dist.name}({', '.join(given)}))"

    @cached_property
    def _median(self) -> float:
        return float(self._frozen.median())

    def _first_guess(self, cumulative: Array) -> Values:
        return self._median

    def _support(self) -> tuple[Values, Values]:
        start, end = self._frozen.support()
        return max(float(start), 0.0), float(end)

    def _kinks(self, until: float) -> Array:
        return np.array([t for t in self._support() if 0 < t <= until and t < np.inf])

    def _pdf(self, t: Array) -> Array:
        return np.exp(self._log_pdf(t))

    def _log_pdf(self, t: Array) -> Array:
        values = np.asarray(self._frozen.logpdf(t))
        # Some of SciPy's formulas meet inf − inf where the density has long been 0.
        return np.where(np.isnan(values) & (t > self._median), -np.inf, values)

    def _sf(self, t: Array) -> Array:
        return np.asarray(self._frozen.sf(t))

    def _cumulative(self, t: Array) -> Array:
        t = np.asarray(t)
        cumulative, early = np.empty(t.shape), t < self._median
        if early.any():
            cumulative[early] = -np.log1p(-self._frozen.cdf(t[early]))
        if not early.all():
            cumulative[~early] = -self._frozen.logsf(t[~early])
        if np.all(cumulative < 10):
            return cumulative
        lost = ~(cumulative <= self._trusted_cumulative) & (t < self._support()[1])
        if lost.any():
            cumulative[lost] = -self._log_tail(t[lost])
        return cumulative

    @cached_property
    def _trusted_cumulative(self) -> float:
        """SciPy's sf underflows at some point, and much sooner where it is only 1 − cdf."""
        if self._support()[1] < np.inf:
            return np.inf
        t = np.atleast_1d(self._frozen.isf(1e-12))
        return 650 if abs(self._frozen.logsf(t) - self._log_tail(t))[0] < 1e-9 else 10

    def _log_tail(self, t: Array) -> Array:
        """log sf, from the density alone."""
        at_start = self._log_pdf(t)
        step = 1e-6 * t
        decay = np.maximum((at_start - self._log_pdf(t + step)) / step, 1 / t)
        tail = np.where(at_start > -np.inf, at_start - np.log(decay), -np.inf)
        near = at_start > -1e9  # further out, the estimate above is exact to rounding
        lags = np.array([0, 1, 4, 16, 64, 1e3, 1e6, 1e20, 1e60]) / decay[near, None]
        edges = np.minimum(t[near, None] + lags, 1e305)
        rtol = 1e-12 + 1e-15 * (t * decay)[near]
        tail[near] = integrate(lambda u, _: self._log_pdf(u), edges, rtol, log=True)
        return tail

    def _hazard(self, t: Array) -> Array:
        cumulative = self._cumulative(t)
        rate = np.asarray(np.exp(self._log_pdf(t) + cumulative))
        far = (cumulative > 1e5) & (cumulative < np.inf)
        if far.any():  # there the sum above cancels, so differentiate log H by log t
            sides = self._cumulative(np.asarray(t)[far] * np.exp([[-1e-5], [1e-5]]))
            rate[far] = (cumulative / t)[far] * np.log(sides[1] / sides[0]) / 2e-5
        return np.where(cumulative < np.inf, rate, np.inf)

    def _inverse(self, cumulative: Array) -> Array:
        cumulative = np.asarray(cumulative)
        times, early = np.empty(cumulative.shape), cumulative < 0.7
        with warnings.catch_warnings(action="ignore"):  # the far tail is verified below
            times[early] = self._frozen.ppf(-np.expm1(-cumulative[early]))
            times[~early] = self._frozen.isf(np.exp(-np.minimum(cumulative[~early], 50)))
        doubtful = np.asarray(cumulative > 10)
        if doubtful.any() and self._support()[1] == np.inf:
            reached = self._cumulative(np.nan_to_num(times[doubtful], posinf=0))
            doubtful[doubtful] = ~(np.abs(reached / cumulative[doubtful] - 1) < 1e-11)
            times[doubtful] = super()._inverse(cumulative[doubtful])
        return np.clip(times, *self._support())

    def _draw(self, shape: Shape, rng: np.random.Generator) -> Array:
        return np.asarray(self._frozen.rvs(size=shape, random_state=rng))

    def _mean(self) -> Values:
        return self._moments[0]

    def _var(self) -> Values:
        return self._moments[1]

    @cached_property
    def _moments(self) -> Array:
        """By quadrature, since SciPy's own are rough for some laws; SciPy's for heavy tails."""
        try:
            mean = moment(self, np.array(0.0), power=1)
            return np.array([mean, moment(self, mean, power=2) if mean < np.inf else np.inf])
        except AccuracyError:
            return np.nan_to_num(self._frozen.stats("mv"), nan=np.inf, posinf=np.inf)
