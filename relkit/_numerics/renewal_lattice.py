"""The renewal function M from its Laplace transform, by two FFTs on a lattice of N steps.

Time is counted in steps, p = 1 − F is the reliability, and a tilde marks a Laplace transform.

1. M = F + M ∗ f gives M̃ = f̃/(s(1 − f̃)). F is known, so only M − F is wanted. It is smoother,
   and its transform is f̃²/(s(1 − f̃)). By parts, 1 − f̃ = s·p̃. No later time affects M up to N,
   so p is held at its value c a little past N: 1 − f̃ = c + s·∫(p − c)·exp(−st)dt.
2. By Poisson's summation formula, the trapezoid rule errs only by aliasing, and so is exact to
   rounding for an integrand that is smooth on the whole line. Ours starts at 0, as any power of t.
   So split it by the weight w = erfc((t − 15)/2.7)/2. The far part, with 1 − w, rises smoothly
   from 0 and is summed at whole steps. The near part, with w, is smooth in log t and summed there.
3. The near samples fall between whole steps. By the sampling theorem exp(−iωx) is the sum over k of
   sinc(x − k)·exp(−iωk), and a Gaussian window shortens that sum if ω is well below π. So each is
   spread over whole steps, and one FFT gives 1 − f̃ at every s = σ + 2πij/(4N).
4. An inverse FFT is the trapezoid rule for Bromwich's integral. For g = M − F it gives the sum over
   n of g(t + 4Nn)·exp(−σ(t + 4Nn)). With σ = 11/N the later periods weigh exp(−44), while undoing
   the damping magnifies rounding by exp(11). So a lattice serves only its last decade of time.
5. Frequencies near π, where step 3 fails, are filtered out. That blurs M over 100 steps, which
   changes nothing where it is smooth. The windowed sinc then interpolates between the steps.

Two checks can refuse a lattice, and N is then doubled. The samples' 24th differences must vanish,
which a kink, a spike or too narrow a law prevents. And a lower cut-off must give the same answer.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import special

from relkit._arrays import Array
from relkit._numerics import chebyshev

_TOLERANCE = 5e-11
_SIZES = [1024 << k for k in range(7)]
_LOG_STEP = 0.055
_NEAR = 30 * np.exp(-_LOG_STEP * np.arange(600))  # the near part's times
_TAPS = np.arange(-48, 80)  # the whole steps over which those are spread
_DIFFERENCE = np.poly([1] * 24) / 2**24
_CUT_OFFS = np.array([[2.15], [1.95]])  # in radians a step; the second is the check


def renewals_on_lattice(sf: Callable[[Array], Array], t: Array, cdf: Array) -> Array | None:
    """M at times within one decade, given F there; None if no lattice meets the tolerance."""
    attempts = (_renewals(sf, t, cdf, size) for size in _SIZES)
    return next((found for found in attempts if found is not None), None)


def _renewals(sf: Callable[[Array], Array], t: Array, cdf: Array, size: int) -> Array | None:
    near_weights, far_weights, spread, to_series, s, damping, filters = _lattice(size)
    step = t.max() / size
    alive = sf(step * np.concatenate([_NEAR, np.arange(damping.size)]))
    near, far, last = alive[: _NEAR.size], alive[_NEAR.size :], alive[-1]
    rough = np.convolve(near, _DIFFERENCE, "valid") * near_weights[12:-12]
    rough = np.concatenate([rough, np.convolve(far[4:], _DIFFERENCE, "valid")])
    if not 5 * np.abs(rough).max() + _NEAR[-1] < _TOLERANCE * np.minimum(1, near @ near_weights):
        return None

    period = np.zeros(4 * size)  # the steps before 0 wrap round to its end
    period[: far.size] = (far - last) * far_weights * damping
    period[_TAPS] += (near - last) @ spread
    rest = last + s * np.fft.rfft(period)  # 1 − f̃
    later, check = np.fft.irfft(filters * ((1 - rest) ** 2 / (s * rest)))[:, : far.size] / damping
    error = np.abs(later - check) + 1e-18 * (1 - last) ** 2  # the next period leaks in
    error /= np.maximum(1 - far + later, cdf.min())
    if not error[size // 10 : size + 1].max() < _TOLERANCE:
        return None
    cells, cell = np.unique((t / step).astype(int), return_inverse=True)
    series = sliding_window_view(later, len(to_series))[cells + _TAPS[0]] @ to_series
    return cdf + chebyshev.series(series, cell, 2 * (t / step - cells[cell]) - 1)


@cache
def _lattice(size: int) -> tuple[Array, ...]:
    """The weights of steps 2 to 5, which do not depend on the law."""
    steps, sigma = np.arange(size + 150), 11 / size
    near = _LOG_STEP * _NEAR * special.erfc((_NEAR - 15) / 2.7) / 2
    near[-1] /= -np.expm1(-_LOG_STEP)  # it stands for all earlier times too
    far = special.erfc((15 - steps) / 2.7) / 2
    lags = np.r_[_NEAR, (chebyshev.NODES + 1) / 2][:, None] - _TAPS
    to_near, to_cell = np.split(np.sinc(lags) * np.exp(-((lags / 9) ** 2)), [_NEAR.size])
    spread = near[:, None] * to_near * np.exp(-sigma * _TAPS)
    to_series = (chebyshev.TO_COEFFICIENTS @ to_cell).T[:96, :12].copy()  # the rest is negligible
    s = sigma + 2j * np.pi * np.fft.rfftfreq(4 * size)
    filters = special.erfc((s.imag - _CUT_OFFS) / 0.11) / 2
    return near, far, spread, to_series, s, np.exp(-sigma * steps), filters
