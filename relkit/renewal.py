"""Paper 3's H-characteristic for an object that each failure renews."""

from __future__ import annotations

from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike
from scipy import special

from relkit import _checks
from relkit._arrays import AccuracyError, Array, Values, result
from relkit._numerics import chebyshev
from relkit._numerics.volterra import RenewalEquation
from relkit.laws import Law, as_law
from relkit.laws.blunted import blunted
from relkit.laws.fleet import map_members

__all__ = ["renewal_function"]

_NEGLIGIBLE = 1e-11
_TOLERANCE = 5e-11
_SIZES = [1024 << k for k in range(7)]  # of the lattices tried, in steps up to the last time
_LOG_STEP = 0.055
_NEAR = 30 * np.exp(-_LOG_STEP * np.arange(600))  # in steps; they follow any power of t at 0
_TAPS = np.arange(-48, 80)  # the whole steps that stand in for a time between 0 and 30
_DIFFERENCE = np.poly([1] * 24) / 2**24  # the 24th, which is 0 where samples lie close enough


@np.errstate(all="ignore")
def renewal_function(law: Any, t: ArrayLike) -> Values:
    r"""The mean number of failures by time `t`, when each failure renews the object.

    It solves Feller's equation :math:`M(t) = F(t) + \int_0^t M(t - u)\,dF(u)`, which paper 3's
    introduction names. Under minimal repair the mean number is `law.cumulative_hazard(t)`.

    Examples
    --------
    >>> from relkit import Weibull
    >>> round(renewal_function(Weibull(1000, 2.5), 3000), 8)
    2.97278567
    """
    law, t = as_law(law), _checks.non_negative("t", t)
    _checks.common_shape(t=t.shape, law=law._shape)
    return result(map_members(_mean_renewals, law, t))


def _mean_renewals(law: Law, t: Array) -> Array:
    renewals, by_half = 1 - law._coarse_sf(np.array([t, t / 2]))
    renewals[renewals < 0.5] = law.cdf(t[renewals < 0.5])
    later = by_half > _NEGLIGIBLE  # two failures by t need a life shorter than t/2
    unsolved = later.copy()
    with suppress(AccuracyError, ValueError):  # a lattice looks past t, where a law may end
        while later.any():
            # A lattice serves a decade of time, but its rounding would swamp the smallest values.
            some = later & (t > t[later].max() / 10) & (renewals > 1e-6 * renewals[later].max())
            attempts = (_on_lattice(law, t[some], renewals[some], size) for size in _SIZES)
            if (found := next((x for x in attempts if x is not None), None)) is not None:
                renewals[some], unsolved[some] = found, False
            later &= ~some
    if unsolved.any():
        renewals[unsolved] = _panel_by_panel(blunted(law), t[unsolved], renewals[unsolved].min())
    return renewals


def _on_lattice(law: Law, t: Array, failed: Array, size: int) -> Array | None:
    """M over a decade of time, given F there; None if its error may be above the tolerance.

    M − F has the Laplace transform f̃²/(s(1 − f̃)), which one FFT finds and another inverts. High
    frequencies are faded out. That blurs M over 100 steps, and changes nothing where it is smooth.
    """
    near_weights, far_weights, spread, to_series, s, damping, fades = _lattice(size)
    step = t.max() / size
    alive = law._coarse_sf(step * np.concatenate([_NEAR, np.arange(damping.size)]))
    near, far, last = alive[: _NEAR.size], alive[_NEAR.size :], alive[-1]
    # This also stops a law so narrow that M would still ripple, unseen, between the steps.
    rough = np.convolve(near, _DIFFERENCE, "valid") * near_weights[12:-12]
    rough = np.concatenate([rough, np.convolve(far[4:], _DIFFERENCE, "valid")])
    if not 5 * np.abs(rough).max() + _NEAR[-1] < _TOLERANCE * np.minimum(1, near @ near_weights):
        return None

    period = np.zeros(4 * size)  # the steps before 0 wrap round to its end
    period[: far.size] = (far - last) * far_weights * damping
    period[_TAPS] += (near - last) @ spread
    rest = last + s * np.fft.rfft(period)  # 1 − f̃
    more, blurred = np.fft.irfft(fades * ((1 - rest) ** 2 / (s * rest)))[:, : far.size] / damping
    error = np.abs(more - blurred) + 1e-18 * (1 - last) ** 2  # the next period leaks in
    error /= np.maximum(1 - far + more, failed.min())
    if not error[size // 10 : size + 1].max() < _TOLERANCE:
        return None
    cells, cell = np.unique((t / step).astype(int), return_inverse=True)
    series = sliding_window_view(more, len(to_series))[cells + _TAPS[0]] @ to_series
    return failed + chebyshev.series(series, cell, 2 * (t / step - cells[cell]) - 1)


@cache
def _lattice(size: int) -> tuple[Array, ...]:
    """The trapezoid rule in log t, which hands over smoothly to that in t at about 15 steps."""
    steps, decay = np.arange(size + 150), 11 / size  # exp(−44) over a period
    near = _LOG_STEP * _NEAR * special.erfc((_NEAR - 15) / 2.7) / 2
    near[-1] /= -np.expm1(-_LOG_STEP)  # it stands for all earlier times too
    far = special.erfc((15 - steps) / 2.7) / 2
    lags = np.r_[_NEAR, (chebyshev.NODES + 1) / 2][:, None] - _TAPS
    to_near, to_cell = np.split(np.sinc(lags) * np.exp(-((lags / 9) ** 2)), [_NEAR.size])
    spread = near[:, None] * to_near * np.exp(-decay * _TAPS)
    to_series = (chebyshev.TO_COEFFICIENTS @ to_cell).T[:96, :12].copy()  # the rest is negligible
    s = decay + 2j * np.pi * np.fft.rfftfreq(4 * size)
    fades = special.erfc((s.imag - [[2.15], [1.95]]) / 0.11) / 2  # the second is a check
    return near, far, spread, to_series, s, np.exp(-decay * steps), fades


def _panel_by_panel(law: Law, t: Array, least: float) -> Array:
    """The slow solver, which follows kinks and spikes. No M under `least` needs its digits."""
    until = t.max()
    equation = _renewal_equation(law, until, least)
    next_check = 20 * float(np.median(law._landmarks))
    while equation.reached < until:
        equation.advance()
        if equation.reached > next_check:
            next_check = 1.2 * equation.reached
            if _is_on_asymptote(law, equation):
                break
    beyond = np.maximum(t - equation.reached, 0)
    solved = equation(np.minimum(t, equation.reached))[0]
    return solved + beyond / law._mean() if beyond.any() else solved


def _renewal_equation(law: Law, until: float, least: float) -> RenewalEquation:
    def terms(t: Array) -> Array:
        cumulative = law._cumulative(t)
        return np.array([np.exp(-cumulative), -np.expm1(-cumulative)])

    start = max(float(law._inverse(np.array(_NEGLIGIBLE))), 1e-280)
    # No panel ends past the last kink given, so the kernel is not needed beyond it.
    marks = np.minimum(law._landmarks, 1.001 * until)
    if marks[-1] < until:
        marks = np.r_[marks, min(law._inverse(np.array(50.0)), 1.001 * until)]
    kinks = np.r_[law._kinks(marks.max()), 1.001 * until]
    return RenewalEquation(law._pdf, terms, marks, kinks, start, np.array([least]))


def _is_on_asymptote(law: Law, equation: RenewalEquation) -> bool:
    """Whether M(t) − t/T has stopped changing, with no lifetime this long left to come."""
    times = np.linspace(equation.reached / 2, equation.reached, 47)
    if law._sf(times[:1])[0] > 1e-16:
        return False
    offsets = equation(times)[0] - times / law._mean()
    return bool(np.ptp(offsets) < 1e-10 * max(1.0, 0.1 * equation.last_value[0]))
