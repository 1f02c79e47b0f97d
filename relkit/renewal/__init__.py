"""Paper 3's H-characteristic for an object that each failure renews."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from relkit import _checks
from relkit._arrays import Array, Values, result
from relkit._numerics.volterra import RenewalEquation
from relkit.laws import Law, Weibull, as_law
from relkit.laws.fleet import map_members
from relkit.renewal.weibull import weibull_renewals

__all__ = ["renewal_function"]

_NEGLIGIBLE = 1e-11


@np.errstate(all="ignore")
def renewal_function(law: Any, t: ArrayLike) -> Values:
    r"""The mean number of failures by time `t`, when each failure renews the object.

    It solves Feller's equation :math:`M(t) = F(t) + \int_0^t M(t - u)\,dF(u)`, which paper 3's
    introduction names. Under minimal repair the mean number is `law.cumulative_hazard(t)`.

    Examples
    --------
    >>> round(renewal_function(Weibull(1000, 2.5), 3000), 8)
    2.97278567
    """
    law, t = as_law(law), _checks.non_negative("t", t)
    _checks.common_shape(t=t.shape, law=law._shape)
    return result(map_members(_mean_renewals, law, t))


def _mean_renewals(law: Law, t: Array) -> Array:
    if isinstance(law, Weibull) and (renewals := weibull_renewals(law, t)) is not None:
        return renewals
    renewals = law.cdf(t)
    later = renewals > _NEGLIGIBLE  # before that, a second failure does not count
    if not later.any():
        return renewals
    until = t.max()
    equation = _renewal_equation(law, until)
    next_check = 20 * float(np.median(law._landmarks))
    while equation.reached < until:
        equation.advance()
        if equation.reached > next_check:
            next_check = 1.2 * equation.reached
            if _is_on_asymptote(law, equation):
                break
    solved = np.minimum(t[later], equation.reached)
    renewals[later] = equation(solved)[0]
    if equation.reached < until:
        renewals[later] += (t[later] - solved) / law._mean()
    return renewals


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
