"""The papers' aging laws: constant, linear, power and exponential."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from relkit import _checks
from relkit._arrays import Array, Values
from relkit._checks import non_negative, positive
from relkit.laws.monotone import MILD, Monotone, refine_mild_error
from relkit.laws.parametric import product


@dataclass(frozen=True, eq=False)
class Constant(Monotone):
    r"""No aging: :math:`\lambda(t) = \text{rate}`, the exponential law; paper 1, (3) and (4).

    Examples
    --------
    >>> Constant(0.002).mean()
    500.0
    """

    rate: Values
    _ranges = {"rate": positive}

    def _hazard(self, t: Array) -> Array:
        return self.rate + 0 * t

    def _cumulative(self, t: Array) -> Array:
        return self.rate * t

    def _inverse(self, cumulative: Array) -> Array:
        return cumulative / self.rate

    def _mean(self) -> Values:
        return 1 / np.asarray(self.rate)

    def _var(self) -> Values:
        return self._mean() ** 2

    def _wear(self, t: Array) -> Array:
        return 0 * self._hazard(t)


class _Aging(Monotone):
    """A hazard that starts at `rate0` and grows at a speed set by `alpha`."""

    rate0: Values
    alpha: Values

    def _check_together(self) -> None:
        _checks.require("rate0", self.rate0, self.rate0 + self.alpha > 0, "> 0 when alpha is 0")


def linear_mean(rate0: Values, alpha: Values) -> Array:
    """Paper 2's (13), with exp(x²)(1 − erf x) computed as one function."""
    root = np.sqrt(2 * alpha)
    x = rate0 / root
    return np.where(x < 1e9, np.sqrt(np.pi) * special.erfcx(x) / root, np.divide(1, rate0))


def linear_inverse(rate0: Values, alpha: Values, cumulative: Array) -> Array:
    """The root t of rate0·t + alpha·t²/2 = cumulative, in the form that does not cancel."""
    return 2 * cumulative / (rate0 + np.hypot(rate0, np.sqrt(2 * alpha) * np.sqrt(cumulative)))


@dataclass(frozen=True, eq=False)
class Linear(_Aging):
    r"""Linear aging, :math:`\lambda(t) = \lambda_0 + \alpha t`; paper 1, (6).

    The mean is paper 2's (13), :math:`T = \sqrt{\pi/(2\alpha)}\,\operatorname{erfcx}(x)` with
    :math:`x = \lambda_0/\sqrt{2\alpha}`. Both parameters are >= 0, and not both 0.

    Examples
    --------
    >>> round(Linear(0.05, 0.002).mean(), 4)
    13.799
    """

    rate0: Values
    alpha: Values
    _ranges = {"rate0": non_negative, "alpha": non_negative}

    def _hazard(self, t: Array) -> Array:
        return self.rate0 + self.alpha * t

    def _cumulative(self, t: Array) -> Array:
        return (self.rate0 + self.alpha * t / 2) * t

    def _inverse(self, cumulative: Array) -> Array:
        return linear_inverse(self.rate0, self.alpha, cumulative)

    def _mean(self) -> Values:
        return linear_mean(self.rate0, self.alpha)

    def _wear(self, t: Array) -> Array:
        return self.alpha * t * t / 2

    def _mttf_error(self) -> Values:
        rate0, alpha = self._arrays()
        mean, e = self._mean(), alpha / rate0 / rate0
        series = e * (1 / 2 - e * (5 / 2 - e * 115 / 8)) / (rate0 * mean)
        return np.where(e < MILD, series, self._inverse(np.array(1.0)) / mean - 1)


@dataclass(frozen=True, eq=False)
class Power(_Aging):
    r"""Aging as a power, :math:`\lambda(t) = \lambda_0 + \alpha t^m`; paper 1, (8) and (17).

    All three parameters are >= 0, and `m` need not be whole.

    Examples
    --------
    >>> round(Power(0.3, 0.05, 2).mean(), 4)
    2.0797
    """

    rate0: Values
    alpha: Values
    m: Values
    _ranges = {"rate0": non_negative, "alpha": non_negative, "m": non_negative}

    def _growth(self, t: Array) -> Array:
        # Two factors of t^(m/2), since t^m alone may overflow where the product is modest.
        half = t ** (self.m / 2)
        return product(self.alpha, half) * np.where(self.alpha == 0, 0, half)

    def _hazard(self, t: Array) -> Array:
        return self.rate0 + self._growth(t)

    def _cumulative(self, t: Array) -> Array:
        return (self.rate0 + self._growth(t) / (self.m + 1)) * t

    def _log_pdf(self, t: Array) -> Array:
        log_growth = np.log(self.alpha) + special.xlogy(self.m, t)
        return np.logaddexp(np.log(self.rate0), log_growth) - self._cumulative(t)

    def _first_guess(self, cumulative: Array) -> Values:
        rate0, alpha, m = self._arrays()
        by_aging = ((m + 1) * cumulative) ** (1 / (m + 1)) / alpha ** (1 / (m + 1))
        return np.minimum(cumulative / rate0, by_aging)

    def _inverse(self, cumulative: Array) -> Array:
        # H is convex and the guess is too late, so Newton's steps fall straight to the root.
        t = self._first_guess(cumulative)
        while True:
            step = np.nan_to_num((self._cumulative(t) - cumulative) / self._hazard(t), posinf=0)
            t = t - step
            if not np.any(step > 1e-13 * t + 1e-320):
                return t

    def _wear(self, t: Array) -> Array:
        return self._growth(t) * t * self.m / (self.m + 1)

    def _mttf_error(self) -> Values:
        share = self._growth(matched := self._inverse(np.array(1.0))) * matched / (self.m + 1)
        return refine_mild_error(matched / self._mean() - 1, share, self.m)


@dataclass(frozen=True, eq=False)
class Gompertz(_Aging):
    r"""Exponential aging, :math:`\lambda(t) = \lambda_0 e^{\alpha t}`; paper 1, (10).

    The mean is :math:`T = e^z E_1(z)/\alpha` with :math:`z = \lambda_0/\alpha`.
    `rate0` is > 0 and `alpha` is >= 0.

    Examples
    --------
    >>> round(Gompertz(0.01, 0.08).mean(), 4)
    22.9948
    """

    rate0: Values
    alpha: Values
    _ranges = {"rate0": positive, "alpha": non_negative}

    def _hazard(self, t: Array) -> Array:
        half = np.exp(self.alpha * t / 2)
        return self.rate0 * half * half

    def _cumulative(self, t: Array) -> Array:
        x = self.alpha * t
        return np.where(x < 700, self.rate0 * t * special.exprel(x), self._hazard(t) / self.alpha)

    def _inverse(self, cumulative: Array) -> Array:
        unaged = cumulative / self.rate0
        x = self.alpha * unaged
        return np.where(x > 1e-17, np.log1p(x) / self.alpha, unaged)

    def _mean(self) -> Values:
        rate0, alpha = self._arrays()
        return _gompertz_mean_factor(alpha / rate0) / rate0

    def _wear(self, t: Array) -> Array:
        x = self.alpha * t
        early = self.rate0 * t * x * special.hyp1f1(2, 3, np.minimum(x, 1)) / 2
        return np.where(x < 1, early, (self._hazard(t) * (x - 1) + self.rate0) / self.alpha)

    def _mttf_error(self) -> Values:
        rate0, alpha = self._arrays()
        mean, e = self._mean(), alpha / rate0
        series = e * (1 / 2 - e * (5 / 3 - e * 23 / 4)) / (rate0 * mean)
        return np.where(e < MILD, series, self._inverse(np.array(1.0)) / mean - 1)


def _gompertz_mean_factor(aging: Array) -> Array:
    """z·exp(z)·E₁(z) at z = 1/aging; its continued fraction takes over before exp overflows."""
    factor = np.empty(aging.shape)
    steep = aging > 1 / 4
    z = 1 / aging[steep]
    factor[steep] = z * np.exp(z) * special.exp1(z)
    mild, tail = aging[~steep], np.zeros(())
    for k in range(32, 0, -1):
        tail = (k * mild) ** 2 / (1 + (2 * k + 1) * mild - tail)
    factor[~steep] = 1 / (1 + mild - tail)
    return factor
