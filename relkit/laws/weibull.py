"""The Weibull law."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from relkit._arrays import Array, Values
from relkit._checks import positive
from relkit.laws.monotone import Monotone, refine_mild_error
from relkit.laws.parametric import product


@dataclass(frozen=True, eq=False)
class Weibull(Monotone):
    r"""The Weibull law, :math:`H(t) = (t/\text{scale})^\text{shape}`.

    The hazard rises for `shape` > 1 and falls for `shape` < 1. The mean is
    :math:`\text{scale}\cdot\Gamma(1 + 1/\text{shape})`.

    Examples
    --------
    >>> round(Weibull(1000, 2).mean(), 2)
    886.23
    """

    scale: Values
    shape: Values
    _ranges = {"scale": positive, "shape": positive}

    def _hazard(self, t: Array) -> Array:
        return self.shape / self.scale * (t / self.scale) ** (self.shape - 1)

    def _cumulative(self, t: Array) -> Array:
        return (t / self.scale) ** self.shape

    def _log_pdf(self, t: Array) -> Array:
        growth = np.log(self.shape / self.scale) + product(self.shape - 1, np.log(t / self.scale))
        cumulative = self._cumulative(t)
        return np.where(cumulative < np.inf, growth, 0) - cumulative

    def _inverse(self, cumulative: Array) -> Array:
        return self.scale * cumulative ** (1 / self.shape)

    def _mean(self) -> Values:
        return self.scale * special.gamma(1 + 1 / self.shape)

    def _var(self) -> Values:
        # log Γ(1 + 2x) − 2 log Γ(1 + x) cancels for a narrow law, so use its Taylor series there.
        x, k = 1 / np.asarray(self.shape), np.arange(2, 20)
        series = np.sum(special.zeta(k) * (2.0**k - 2) / k * (-x[..., None]) ** k, axis=-1)
        direct = special.gammaln(1 + 2 * x) - 2 * special.gammaln(1 + x)
        return self._mean() ** 2 * np.expm1(np.where(x < 0.05, series, direct))

    def _mean_until(self, t: Array) -> Array:
        """The integral of the reliability function from 0 to t."""
        share = special.gammainc(1 / self.shape, cumulative := self._cumulative(t))
        return np.where(cumulative > 0, self._mean() * share, t)

    def _wear(self, t: Array) -> Array:
        return (self.shape - 1) * self._cumulative(t)

    def _mttf_error(self) -> Values:
        return refine_mild_error(super()._mttf_error(), 1.0, self.shape - 1)
