"""The interface that every lifetime law shares, and the general numerics behind it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from relkit import _checks
from relkit._arrays import AccuracyError, Array, Index, Values, result
from relkit._numerics.quadrature import integrate
from relkit._numerics.roots import log_ratio, solve_increasing

Shape = tuple[int, ...]

# Values of H whose times frame all of a law that matters to an integral.
LEVELS = np.array([1e-16, 1e-12, 1e-8, 1e-5, 1e-3, 0.02, 0.15, 0.5, 1, 2, 4, 8, 16, 28, 45])


class Law(ABC):
    r"""The law of a time to failure, defined by its hazard :math:`\lambda(t)`.

    Methods follow SciPy's conventions: times broadcast against the law's parameters, and before
    time 0 nothing has failed. Scalar input gives a float. To make a law of your own, pass its
    hazard function to :func:`as_law`.

    Examples
    --------
    >>> from relkit import Weibull
    >>> Weibull(1000, 2).sf([0, 500, 1000]).round(4)
    array([1.    , 0.7788, 0.3679])
    """

    def hazard(self, t: ArrayLike) -> Values:
        r"""The failure rate :math:`\lambda(t) = f(t)/p(t)`; paper 3, (1.2)."""
        rate = self._at_times(t, self._hazard, self._final_rate)
        if self._reach() < np.inf:
            self.cumulative_hazard(t)
        return result(rate)

    def cumulative_hazard(self, t: ArrayLike) -> Values:
        r""":math:`H(t) = \int_0^t \lambda(u)\,du`."""
        exposure = self._exposure(t)
        if np.any((exposure > self._reach()) & (exposure < np.inf)):
            raise AccuracyError(
                f"t is too far in the tail: this law is resolved only up to H = {self._reach():g}"
            )
        return result(exposure)

    def sf(self, t: ArrayLike) -> Values:
        r"""The reliability function :math:`p(t) = e^{-H(t)}`; paper 1, (1)."""
        return result(np.exp(-self._exposure(t)))

    def cdf(self, t: ArrayLike) -> Values:
        r"""The chance of failing by time t, :math:`F(t) = 1 - p(t)`; paper 3, (1.3)."""
        return result(-np.expm1(-self._exposure(t)))

    def pdf(self, t: ArrayLike) -> Values:
        r"""The density :math:`f(t) = \lambda(t)\,p(t)`."""
        return result(self._at_times(t, self._pdf, lambda: 0.0))

    @np.errstate(all="ignore")
    def ppf(self, q: ArrayLike) -> Values:
        """The time by which the fraction `q` has failed: the inverse of `cdf`."""
        q = _checks.fraction("q", q)
        _checks.common_shape(q=q.shape, law=self._shape)
        inner = (q > 0) & (q < 1)
        times = self._inverse(-np.log1p(-np.where(inner, q, 0.5)))
        if not inner.all():
            times = np.where(inner, times, np.where(q == 0, *self._support()))
        return result(times)

    @np.errstate(all="ignore")
    def mean(self) -> Values:
        r"""The mean time to failure :math:`T = \int_0^\infty p(t)\,dt`; paper 1, (2)."""
        return result(np.array(self._mean(), dtype=float))

    @np.errstate(all="ignore")
    def var(self) -> Values:
        """The variance of the time to failure."""
        return result(np.array(self._var(), dtype=float))

    @np.errstate(all="ignore")
    def rvs(
        self, size: int | Shape | None = None, rng: np.random.Generator | int | None = None
    ) -> Values:
        """Simulate times to failure. `rng` is a NumPy generator or a seed.

        For a fleet, `size` must end with the fleet's shape, as in SciPy.
        """
        try:
            shape = self._shape if size is None else np.broadcast_shapes(size)
            fits = np.broadcast_shapes(shape, self._shape) == shape
        except (TypeError, ValueError):
            fits = False
        if not fits:
            ending = f" that ends with the fleet's shape {self._shape}" if self._shape else ""
            raise ValueError(f"size must be a whole number >= 0 or a shape{ending}, got {size!r}")
        try:
            generator = np.random.default_rng(rng)
        except (TypeError, ValueError):
            raise ValueError(f"rng must be a NumPy generator or a seed >= 0, got {rng!r}") from None
        return result(self._draw(shape, generator))

    def _exposure(self, t: ArrayLike) -> Array:
        return self._at_times(t, self._cumulative, self._final_cumulative)

    @np.errstate(all="ignore")
    def _at_times(
        self, t: ArrayLike, f: Callable[[Array], Array], limit: Callable[[], Values]
    ) -> Array:
        """Check the user's times, and apply `f` to those that are finite and not negative."""
        t = _checks.numbers("t", t)
        _checks.common_shape(t=t.shape, law=self._shape)
        ordinary = (t >= 0) & (t < np.inf)
        if ordinary.all():
            return f(t)
        values = np.where(ordinary, f(np.where(ordinary, t, 0.0)), 0.0)
        return np.where(t == np.inf, limit(), values) if (t == np.inf).any() else values

    # A law defines the next two methods, and overrides any later one for which it has a closed
    # form. They get finite times >= 0 of any shape, with floating-point warnings off.

    @abstractmethod
    def _hazard(self, t: Array) -> Array: ...

    @abstractmethod
    def _cumulative(self, t: Array) -> Array: ...

    def _sf(self, t: Array) -> Array:
        return np.exp(-self._cumulative(t))

    def _cdf(self, t: Array) -> Array:
        return -np.expm1(-self._cumulative(t))

    def _pdf(self, t: Array) -> Array:
        alive = self._sf(t)
        return np.where(alive > 0, self._hazard(t) * alive, 0.0)

    def _log_pdf(self, t: Array) -> Array:
        exposure = self._cumulative(t)
        return np.where(exposure < 1e290, np.log(self._hazard(t)) - exposure, -np.inf)

    @property
    def _shape(self) -> Shape:
        """The shape of the fleet; () for a single object."""
        return ()

    def _take(self, index: Index | int) -> Law:
        """The members at these positions of the flattened fleet."""
        return self

    def _positions(self, shape: Shape) -> Index:
        """The fleet position behind each element of a flattened array of this shape."""
        positions = np.arange(np.prod(self._shape, dtype=int)).reshape(self._shape)
        return np.broadcast_to(positions, shape).ravel()

    def _support(self) -> tuple[Values, Values]:
        """The earliest and the latest possible time of failure."""
        return 0.0, np.inf

    def _kinks(self, until: float) -> Array:
        """The known times in (0, until] at which the hazard of a single object is not smooth."""
        return np.empty(0)

    def _period(self) -> float:
        """The time between kinks, if they go on for ever."""
        return np.inf

    def _repeats_after(self) -> float:
        """The time from which the hazard just repeats itself in every period."""
        return np.inf

    def _reach(self) -> float:
        """The largest H that is computed to tolerance; larger values are extrapolated."""
        return np.inf

    def _typical_time(self) -> Values:
        """Where a search over time starts."""
        return 1.0

    def _final_cumulative(self) -> Values:
        """H(∞), which is finite if the object may never fail."""
        return np.inf

    def _final_rate(self) -> Values:
        """The limit of H(t)/t, read from two ages that are both beyond any practical one."""
        times = np.minimum(np.median(self._landmarks) * np.array([1e50, 1e100]), 1e305)
        early, late = self._cumulative(times) / times
        if np.isclose(early, late, rtol=1e-9, atol=0):
            return late
        return 0.0 if late < early and early < 1e100 / times[0] else np.inf

    def _inverse(self, exposure: Array) -> Array:
        """The time at which H reaches each positive `exposure`."""
        shape = np.broadcast_shapes(np.shape(exposure), self._shape)
        target, members = np.broadcast_to(exposure, shape).ravel(), self._positions(shape)

        def residual(t: Array, rows: Index) -> Array:
            return log_ratio(self._take(members[rows])._cumulative(t), target[rows])

        guess = np.broadcast_to(self._first_guess(exposure), shape).ravel()
        return solve_increasing(residual, guess).reshape(shape)

    def _first_guess(self, exposure: Array) -> Values:
        return self._typical_time()

    def _times_at(self, levels: Array) -> Array:
        """The times at which H reaches the levels, with a row for each member of the fleet."""
        times = self._inverse(levels.reshape(-1, *(1,) * len(self._shape)))
        return times.reshape(levels.size, -1).T

    @cached_property
    def _landmarks(self) -> Array:
        """Positive finite times, one for each of LEVELS, that frame a single object's law."""
        return np.clip(self._times_at(LEVELS)[0], 1e-280, 1e300)

    def _draw(self, shape: Shape, rng: np.random.Generator) -> Array:
        return self._inverse(np.asarray(rng.standard_exponential(shape)))

    def _mean(self) -> Values:
        return self._moment(np.zeros(self._shape), power=1)

    def _var(self) -> Values:
        mean = np.asarray(self._mean())
        finite = np.isfinite(mean)
        return np.where(finite, self._moment(np.where(finite, mean, 0), power=2), np.inf)

    def _moment(self, centre: Array, power: int) -> Array:
        """E|life − centre|^power, as an integral with no negative part."""
        centre = centre.reshape(-1, 1)
        edges = np.minimum(self._times_at(np.r_[LEVELS, 100, 250, 600]), 1e300)
        end = edges[:, -1]

        def log_integrand(t: Array, rows: Index) -> Array:
            exposure, gap = self._take(rows)._cumulative(t), t - centre[rows, 0]
            log_chance = np.where(gap < 0, np.log(-np.expm1(-exposure)), -exposure)
            return log_chance + (np.log(2 * np.abs(gap)) if power == 2 else 0)

        kinks = np.empty((len(edges), 0)) if self._shape else self._kinks(end[0])[None]
        edges = np.hstack([0 * centre, centre, edges, kinks])
        total = integrate(log_integrand, edges, log=True)
        probes = np.column_stack([end / 2, end])
        before, left_out = (log_integrand(probes, np.arange(end.size)[:, None]) + np.log(probes)).T
        diverges = (left_out >= before - 1e-9) & (left_out > total - 30)
        at_support_end = end >= np.ravel(self._support()[1]) * (1 - 1e-9)
        if np.any((left_out > total - 30) & ~diverges & ~at_support_end):
            raise AccuracyError("the law's tail is too heavy for its mean or variance to be found")
        return np.where(diverges & ~at_support_end, np.inf, np.exp(total)).reshape(self._shape)

    def _mttf_error(self) -> Values:
        """(Tc − T)/T with Tc = H⁻¹(1); closed forms keep its digits when it is near 0."""
        return self._inverse(np.array(1.0)) / self._mean() - 1
