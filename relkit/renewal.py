"""Paper 3's H-characteristic for an object that each failure renews."""

from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from relkit import _checks
from relkit._arrays import AccuracyError, Array, Values, result
from relkit._numerics.renewal_lattice import renewals_on_lattice
from relkit._numerics.volterra import RenewalEquation
from relkit.laws import Law, as_law
from relkit.laws.bounded_density import with_bounded_density
from relkit.laws.fleet import map_members

__all__ = ["renewal_function"]

_NEGLIGIBLE = 1e-11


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
            if (found := renewals_on_lattice(law._coarse_sf, t[some], renewals[some])) is not None:
                renewals[some], unsolved[some] = found, False
            later &= ~some
    if unsolved.any():
        renewals[unsolved] = _panel_by_panel(
            with_bounded_density(law), t[unsolved], renewals[unsolved].min()
        )
    return renewals


def _panel_by_panel(law: Law, t: Array, least: float) -> Array:
    """M by collocation, which follows kinks and spikes. Under `least` its error is absolute."""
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
