"""Laws from outside the package: SciPy's distributions, and plain hazard functions."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from relkit import _checks
from relkit._checks import AccuracyError, Array, Values
from relkit._numerics.quadrature import RunningIntegral, integrate
from relkit.laws.base import Law, Shape
from relkit.laws.fleet import each_member


def as_law(x: Any) -> Law:
    r"""Make a law from a frozen continuous `scipy.stats` distribution or a hazard function.

    A law is returned as it is. A hazard function :math:`\lambda(t)` may take arrays or only
    single numbers, and may jump or be infinite at 0. It is integrated numerically, by
    paper 1's (1), so a spike narrower than about 1% of its age can go unseen.

    Examples
    --------
    >>> from scipy import stats
    >>> round(as_law(stats.gamma(3, scale=300)).mean(), 6)
    900.0
    >>> round(as_law(lambda t: 0.05 + 0.002 * t).mean(), 4)
    13.799
    """
    return named_law("law", x)


def named_law(name: str, x: Any) -> Law:
    """`as_law` for the argument called `name`."""
    if isinstance(x, Law):
        return x
    if hasattr(x, "dist") and hasattr(x, "logpdf"):
        return _from_scipy(name, x)
    if callable(x) and not isinstance(x, type) and not hasattr(x, "freeze"):
        return _FromHazard(x)
    raise ValueError(
        f"{name} must be a law such as Weibull(1000, 2), a frozen continuous scipy.stats "
        f"distribution or a hazard function, got {x!r:.80}"
    )


def single_law(name: str, x: Any) -> Law:
    """`named_law` where a fleet is not allowed."""
    law = named_law(name, x)
    if law._shape:
        raise ValueError(f"{name} must be a single law, got a fleet of shape {law._shape}")
    return law


def _from_scipy(name: str, frozen: Any) -> Law:
    if not hasattr(frozen.dist, "pdf"):
        raise ValueError(f"{name} must be a continuous distribution, got {frozen.dist.name}")
    with np.errstate(all="ignore"):
        before_zero = np.asarray(frozen.cdf(0))
    if np.isnan(before_zero).any():
        raise ValueError(f"{name} has parameters that scipy.stats.{frozen.dist.name} rejects")
    if (before_zero > 1e-16).any():
        raise ValueError(
            f"{name} must not allow negative times, but gives them the probability "
            f"{before_zero.max():.3g}; truncate it at 0"
        )
    if not before_zero.ndim:
        return _FromScipy(frozen)
    count = len(frozen.args)

    def member(*values: float) -> Law:
        keywords = dict(zip(frozen.kwds, values[count:], strict=True))
        return _FromScipy(frozen.dist(*values[:count], **keywords))

    return each_member(member, before_zero.shape, *frozen.args, *frozen.kwds.values())


def _rate_in_the_limit(law: Law) -> float:
    """Read the hazard's limit from two ages that are both beyond any practical one."""
    times = np.minimum(law._landmarks[law._landmarks.size // 2] * np.array([1e50, 1e100]), 1e305)
    early, late = law._cumulative(times) / times
    if np.isclose(early, late, rtol=1e-9, atol=0):
        return float(late)
    return 0.0 if late < early else np.inf


class _FromScipy(Law):
    def __init__(self, frozen: Any) -> None:
        self._frozen = frozen

    def __repr__(self) -> str:
        given = [*map(str, self._frozen.args), *(f"{k}={v}" for k, v in self._frozen.kwds.items())]
        return f"as_law(stats.{self._frozen.dist.name}({', '.join(given)}))"

    @cached_property
    def _median(self) -> float:
        return float(self._frozen.median())

    def _typical_time(self) -> Values:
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
        exposure, early = np.empty(t.shape), t < self._median
        if early.any():
            exposure[early] = -np.log1p(-self._frozen.cdf(t[early]))
        if not early.all():
            exposure[~early] = -self._frozen.logsf(t[~early])
        lost = ~(exposure <= self._trusted_exposure) & (t < self._support()[1])
        if lost.any():
            exposure[lost] = -self._log_tail(t[lost])
        return exposure

    @cached_property
    def _trusted_exposure(self) -> float:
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
        exposure = self._cumulative(t)
        rate = np.asarray(np.exp(self._log_pdf(t) + exposure))
        far = (exposure > 1e5) & (exposure < np.inf)
        if far.any():  # there the sum above cancels, so differentiate log H by log t
            sides = self._cumulative(np.asarray(t)[far] * np.exp([[-1e-5], [1e-5]]))
            rate[far] = (exposure / t)[far] * np.log(sides[1] / sides[0]) / 2e-5
        return np.where(exposure < np.inf, rate, np.inf)

    def _inverse(self, exposure: Array) -> Array:
        exposure = np.asarray(exposure)
        times, early = np.empty(exposure.shape), exposure < 0.7
        far = exposure > min(self._trusted_exposure, 30)
        times[early] = self._frozen.ppf(-np.expm1(-exposure[early]))
        times[~early & ~far] = self._frozen.isf(np.exp(-exposure[~early & ~far]))
        if far.any():
            times[far] = super()._inverse(exposure[far])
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
            mean = self._moment(np.array(0.0), power=1)
            return np.array([mean, self._moment(mean, power=2) if mean < np.inf else np.inf])
        except AccuracyError:
            return np.nan_to_num(self._frozen.stats("mv"), nan=np.inf, posinf=np.inf)

    def _final_rate(self) -> Values:
        return _rate_in_the_limit(self)


class _FromHazard(Law):
    """H is accumulated upward from a tiny time, only as far as it is asked for."""

    _FIRST = 2.0**-200
    _OCTAVES, _CELLS = 4, 16  # of one block

    def __init__(self, function: Callable[[Any], Any]) -> None:
        self._function = function
        self._blocks: list[RunningIntegral] = []
        self._starts, self._sums = [self._FIRST], [0.0]
        with np.errstate(all="ignore"):
            first, second = self._hazard(np.array([1, 2]) * self._FIRST)
            # Before the first block the hazard is taken as a power of t.
            self._power = 1 + np.log2(second / first) if first > 0 and second > 0 else 1.0
        if not self._power > 1e-9:
            raise ValueError("the hazard function must be integrable near t = 0")
        self._sums[0] = first * self._FIRST / self._power

    def __repr__(self) -> str:
        return f"as_law({getattr(self._function, '__name__', 'hazard')})"

    def _hazard(self, t: Array) -> Array:
        t = np.asarray(t)
        try:
            values = self._function(t.flatten())
            if np.shape(values) != (t.size,):
                raise TypeError
        except (TypeError, ValueError, ArithmeticError):  # it takes one number at a time
            values = [self._one_value(x) for x in t.ravel().tolist()]
        rates = _checks.numbers("the hazard function's value", values).reshape(t.shape)
        _checks.require("the hazard function's value", rates, rates >= 0, ">= 0")
        return rates

    def _one_value(self, t: float) -> Any:
        try:
            return self._function(t)
        except (OverflowError, ZeroDivisionError):
            return np.inf

    def _extend(self, until: float, level: float = np.inf) -> None:
        """Add blocks until they cover the time `until`, or H passes `level`."""
        while self._starts[-1] <= min(until, 1e300) and self._sums[-1] < min(level, 1e200):
            edges = self._starts[-1] * np.exp2(np.linspace(0, self._OCTAVES, self._CELLS + 1))
            end = edges[-1]
            cap = 1e250 / max(end, 1.0)
            block = RunningIntegral(
                lambda t, cap=cap: np.minimum(self._hazard(t), cap),  # type: ignore[misc]
                edges,
                atol=1e-16 * self._sums[-1] + 1e-40,
            )
            self._blocks.append(block)
            self._starts.append(end)
            self._sums.append(self._sums[-1] + block.sums[-1])

    def _cumulative(self, t: Array) -> Array:
        t = np.asarray(t)
        self._extend(t.max(initial=0))
        index = np.searchsorted(self._starts, t, side="right") - 1
        exposure = np.asarray(self._sums[0] * (t / self._FIRST) ** self._power)
        for i in np.unique(index[index >= 0]):
            here = index == i
            exposure[here] = self._sums[i]
            if i < len(self._blocks):
                exposure[here] += self._blocks[i](t[here])
        return np.where(exposure < 1e200, exposure, np.inf)

    def _first_guess(self, exposure: Array) -> Values:
        self._extend(np.inf, np.max(exposure, initial=0))
        index = np.searchsorted(self._sums, exposure)
        return np.array(self._starts)[np.maximum(index - 1, 0)]

    def _final_cumulative(self) -> Values:
        self._extend(np.inf, 800)
        settled = self._sums[-1] == self._sums[-2]
        return self._sums[-1] if settled else np.inf

    def _final_rate(self) -> Values:
        return _rate_in_the_limit(self)
