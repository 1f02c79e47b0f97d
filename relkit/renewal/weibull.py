"""The Weibull law's own shortcut to its renewal function, with a check on its error.

Early on there is a power series in H. Later the trapezoid rule solves the renewal equation by FFT,
and since the law starts as t^shape, the powers of the step in its error are known and cancelled.
"""

from __future__ import annotations

import numpy as np
from scipy import fft, special

from relkit._arrays import Array
from relkit.laws import Weibull

_SERIES_UP_TO, _TERMS = 3.0, 32  # in H; further out the series cancels
_STEP, _MOST_STEPS = 0.12, 2_000  # of the coarsest grid; the step is in units of scale/shape
_TOLERANCE = 2e-10
_STENCIL = np.arange(12)
_BARYCENTRIC = (-1.0) ** _STENCIL * special.binom(_STENCIL[-1], _STENCIL)


def weibull_renewals(law: Weibull, t: Array) -> Array | None:
    """M(t) for a single law, or None where the shortcut cannot vouch for it."""
    cumulative = law._cumulative(t)
    early = cumulative <= _SERIES_UP_TO
    renewals = np.empty(t.size)
    renewals[early] = _series(law.shape, cumulative[early])
    if early.all():
        return renewals
    step = _STEP * law.scale / max(law.shape, 2)
    position = t[~early] / step
    if position.max() > _MOST_STEPS:
        return None
    grid, error = _extrapolated_grid(law, step, int(position.max()) + _STENCIL.size)
    first = position.astype(int) - _STENCIL.size // 2 + 1
    if not error[first.min() :].max() < _TOLERANCE:
        return None
    weights = _BARYCENTRIC / ((position - first)[:, None] - _STENCIL + 1e-200)
    renewals[~early] = np.sum(weights * grid[first[:, None] + _STENCIL], 1) / weights.sum(1)
    return renewals


def _series(shape: float, cumulative: Array) -> Array:
    """M = Σ cₙHⁿ. Convolving Hⁱ with Hʲ gives Hⁱ⁺ʲ times a ratio of gamma functions."""
    n = np.arange(_TERMS + 1)
    log_gamma = special.gammaln(n * shape + 1)
    of_cdf = -((-1.0) ** n) / special.gamma(n + 1)
    lag = np.abs(n[:, None] - n)
    kernel = of_cdf[lag] * np.exp(log_gamma[lag] + log_gamma - log_gamma[:, None])
    coefficients = np.zeros(n.size)
    for i in n[1:]:
        coefficients[i] = of_cdf[i] + kernel[i, :i] @ coefficients[:i]
    return np.asarray(np.polynomial.polynomial.polyval(cumulative, coefficients))


def _extrapolated_grid(law: Weibull, step: float, count: int) -> tuple[Array, Array]:
    """M at multiples of `step` by Richardson's extrapolation, and its relative error."""
    powers = sorted([2, 4, 1 + law.shape, 2 + law.shape, 1 + 2 * law.shape])[:4]
    finest = 2 ** len(powers)
    failed = law.cdf(np.arange((count + 1) * finest) * (step / finest))
    halvings = 2 ** np.arange(len(powers) + 1)
    grids = np.array([_trapezoid(failed[:: finest // n])[::n][:count] for n in halvings])
    for power in powers:
        correction = np.diff(grids, axis=0) / (2.0**power - 1)
        previous, grids = grids, grids[1:] + correction
    # The last two estimates differ by about the error of the worse one.
    return grids[0], np.abs(previous[1] - previous[0]) / grids[0]


def _trapezoid(failed: Array) -> Array:
    """Solve M = F + w ∗ M by dividing power series; damping keeps the FFT from wrapping round."""
    weights = (failed[1:] - np.r_[0, failed[:-2]]) / 2
    size = fft.next_fast_len(4 * weights.size, real=True)
    damping = np.exp(np.arange(weights.size) * (-30 / size))
    forcing, kernel = fft.rfft(np.array([failed[:-1], weights]) * damping, size)
    return fft.irfft(forcing / (1 - kernel), size)[: weights.size] / damping
