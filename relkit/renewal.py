"""Paper 3's H-characteristic for an object that each failure renews."""

from __future__ import annotations

from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial.chebyshev import chebpts2, chebvander
from numpy.typing import ArrayLike
from scipy import special

from relkit import _checks
from relkit._arrays import AccuracyError, Array, Values, result
from relkit._numerics import chebyshev
from relkit._numerics.quadrature import gauss_rule
from relkit._numerics.volterra import RenewalEquation
from relkit.laws import Law, as_law
from relkit.laws.blunted import blunted
from relkit.laws.fleet import map_members

__all__ = ["renewal_function"]

_NEGLIGIBLE = 1e-11
_TOLERANCE = 2e-11
# In an octave's own unit, M is wanted from 1/3 to 2/3, and F is held constant from 1 on.
_STARTS = 2.0 ** np.arange(-36, 0)  # of the octaves of F that enter its transform
_PERIOD, _DAMPING = 4, 11  # of the Fourier series; the next period leaks in with weight exp(−44)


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
    renewals, by_half = 1 - law._sf(np.array([t, t / 2]))
    renewals[renewals < 0.5] = law.cdf(t[renewals < 0.5])
    later = by_half > _NEGLIGIBLE  # two failures by t need a life shorter than t/2
    if not later.any():
        return renewals
    found = None
    with suppress(AccuracyError, ValueError):  # the transform looks past t, where a law may end
        found = _by_transform(law, t[later], renewals[later], degree=64)
        if found is None:
            found = _by_transform(law, t[later], renewals[later], degree=128)
    renewals[later] = _panel_by_panel(blunted(law), t[later]) if found is None else found
    return renewals


def _by_transform(law: Law, t: Array, failed: Array, degree: int) -> Array | None:
    """M at positive times, given F at them; None if its error may be above the tolerance.

    M − F has the Laplace transform f̃²/(s(1 − f̃)). It is inverted as a damped Fourier series, whose
    high frequencies are faded out so that it converges fast wherever M is smooth. Each octave of
    time is found in its own unit, from the law on the octaves up to it. So all share the same
    matrices, and a density may behave as any power of t at 0.
    """
    nodes, s, fades, to_series, moments, forward, back = _matrices(degree)
    # A ripple too fast for one octave shows in an earlier one, so go back towards the first life.
    count = int(np.log2(t.max()) - np.log2(t.min())) + (1 if failed.min() < 0.5 else 8)
    edges = np.ldexp(t.max(), np.arange(1 - count - _STARTS.size, 1))
    alive = law._sf(np.outer(1.5 * edges[:-1], nodes))
    octaves = np.arange(count)[:, None] + np.arange(_STARTS.size)
    first, last = alive[:count, :1], alive[-count:, -1:]
    early, late = np.hsplit(alive[octaves].reshape(count, -1) - last, [len(moments)])
    transform = (np.hstack([early @ moments, late]) @ forward).view(complex)
    rest = last + s * (transform + (first - last) * _STARTS[0])  # 1 − f̃
    series, rougher = (fades * ((1 - rest) ** 2 / (s * rest))).view(float) @ back
    found = failed + chebyshev.piecewise(edges[-count - 1 :], series, t)

    # The errors: of F between its samples, of the series, and what the next period leaks in.
    unseen = chebyshev.truncation_error(alive @ to_series.T)[octaves] @ _STARTS
    unseen = (unseen + (1 - first[:, 0]) * _STARTS[0]) * _DAMPING / rest[:, 0].real
    error = np.abs(series - rougher).sum(axis=1) + 5 * chebyshev.truncation_error(series)
    error += 20 * np.exp(-_PERIOD * _DAMPING) * (1 - last[:, 0]) ** 2
    size = 1 + series[:, 0]
    np.minimum.at(size, np.searchsorted(edges[-count:], t), found)
    return found if np.all((size > 0) & (unseen + error / size < _TOLERANCE)) else None


@cache
def _matrices(degree: int) -> tuple[Any, ...]:
    """The nodes of an octave, the points s, and the linear maps between values at them."""
    nodes = (3 + chebpts2(degree + 1)) / 2
    s = _DAMPING + 2j * np.pi / _PERIOD * np.arange(10 * degree)
    to_series = np.linalg.inv(chebvander(2 * nodes - 3, degree))
    x, weights = gauss_rule(3 * degree)
    rule = (weights[:, None] * chebvander(2 * x - 1, degree) @ to_series).T
    # Below 1/16, exp(−su) is a polynomial in u, so a few moments stand for all those octaves.
    moments = [a * rule @ chebvander(32 * a * (1 + x) - 1, degree) for a in _STARTS[:-4]]
    forward = [to_series @ np.exp(-np.outer(nodes - 1, s) / 16).view(float)]
    forward += [a * rule @ np.exp(-np.outer(a * (1 + x), s)).view(float) for a in _STARTS[-4:]]
    fades = special.erfc(24 * (np.linspace(0, 1, s.size) - [[0.77], [0.72]])) / _PERIOD
    fades[:, 0] /= 2
    back = (to_series @ np.exp(np.outer(nodes / 3, s.conj())).view(float)).T
    return nodes, s, fades[:, None], to_series, np.vstack(moments), np.vstack(forward), back


def _panel_by_panel(law: Law, t: Array) -> Array:
    """The slow solver, which follows kinks and spikes."""
    until = t.max()
    equation = _renewal_equation(law, until)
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


def _renewal_equation(law: Law, until: float) -> RenewalEquation:
    def terms(t: Array) -> Array:
        cumulative = law._cumulative(t)
        return np.array([np.exp(-cumulative), -np.expm1(-cumulative)])

    start = max(float(law._inverse(np.array(_NEGLIGIBLE))), 1e-280)
    # No panel ends past the last kink given, so the kernel is not needed beyond it.
    marks = np.minimum(law._landmarks, 1.001 * until)
    if marks[-1] < until:
        marks = np.r_[marks, min(law._inverse(np.array(50.0)), 1.001 * until)]
    kinks = np.r_[law._kinks(marks.max()), 1.001 * until]
    return RenewalEquation(law._pdf, terms, marks, kinks, start, np.array([_NEGLIGIBLE]))


def _is_on_asymptote(law: Law, equation: RenewalEquation) -> bool:
    """Whether M(t) − t/T has stopped changing, with no lifetime this long left to come."""
    times = np.linspace(equation.reached / 2, equation.reached, 47)
    if law._sf(times[:1])[0] > 1e-16:
        return False
    offsets = equation(times)[0] - times / law._mean()
    return bool(np.ptp(offsets) < 1e-10 * max(1.0, 0.1 * equation.last_value[0]))
