"""Papers 1 and 2: a constant rate that stands in for an aging object, and its error."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize_scalar

from relkit import _checks
from relkit._arrays import Values, result
from relkit.laws import Linear, as_law
from relkit.laws.monotone import Monotone

__all__ = [
    "equivalent_rate",
    "linear_mttf_error",
    "linear_mttf_error_peak",
    "mttf_error",
    "printed_linear_rate",
    "printed_quadratic_rate",
]


@np.errstate(all="ignore")
def equivalent_rate(law: Any, horizon: ArrayLike | None = None) -> Values:
    r"""The constant rate :math:`\lambda_c` that stands in for `law`.

    By paper 1's first approach, (5), it solves :math:`H(1/\lambda_c) = 1`. With a `horizon`
    :math:`T_{pr}` it is the second approach, (14): :math:`\lambda_c = H(T_{pr})/T_{pr}`.

    Examples
    --------
    >>> round(equivalent_rate(Linear(0.05, 0.002)), 5)
    0.06531
    >>> round(equivalent_rate(Linear(0.05, 0.002), horizon=20), 5)
    0.07
    """
    law = as_law(law)
    if horizon is not None:
        horizon = _checks.positive("horizon", horizon)
        _checks.common_shape(horizon=horizon.shape, law=law._shape)
        return result(law.cumulative_hazard(horizon) / horizon)
    matched = law._inverse(np.array(1.0))
    if np.isinf(matched).any():
        raise ValueError("law must reach H(t) = 1 for the first approach; give a horizon instead")
    return result(1 / matched)


@np.errstate(all="ignore")
def mttf_error(law: Any) -> Values:
    r"""The relative error :math:`\delta T = (T_c - T)/T` of the first approach, as a fraction.

    :math:`T` is the true mean life and :math:`T_c = 1/\lambda_c`; paper 2, (9), (10) and (14).
    An overestimate is positive, as in that paper's discussion.

    Examples
    --------
    >>> round(mttf_error(Linear(0.05, 0.002)), 4)
    0.1096
    """
    law = as_law(law)
    if isinstance(law, Monotone):
        error = law._mttf_error()
    else:
        error = law._inverse(np.array(1.0)) / law._mean() - 1
    if np.isnan(error).any():
        equivalent_rate(law)  # names the cause, if it is the law's
    return result(error)


@np.errstate(all="ignore")
def linear_mttf_error(x: ArrayLike) -> Values:
    r""":math:`\delta T` for linear aging, against :math:`x = \lambda_0/\sqrt{2\alpha} \ge 0`.

    Paper 2, (14):
    :math:`\delta T = 2(\sqrt{x^2 + 1} - x)/(\sqrt\pi\,\operatorname{erfcx} x) - 1`.

    Examples
    --------
    >>> linear_mttf_error([0, 0.2, 2]).round(4)
    array([0.1284, 0.1434, 0.043 ])
    """
    x = _checks.numbers("x", x)
    _checks.require("x", x, x >= 0, ">= 0")
    return mttf_error(Linear(np.minimum(x, 1e300), 0.5))


class Peak(NamedTuple):
    """Where an error curve is highest, and how high."""

    x: float
    error: float


def linear_mttf_error_peak() -> Peak:
    """The maximum of paper 2's (14), found by optimisation.

    Examples
    --------
    >>> peak = linear_mttf_error_peak()
    >>> round(peak.x, 5), round(peak.error, 6)
    (0.23539, 0.143702)
    """
    found = minimize_scalar(lambda x: -linear_mttf_error(abs(x)), bracket=(0, 1), tol=1e-10)
    return Peak(abs(float(found.x)), -float(found.fun))


@np.errstate(all="ignore")
def printed_linear_rate(rate0: ArrayLike, alpha: ArrayLike) -> Values:
    r"""Paper 2's (6) as printed, :math:`\alpha/(\lambda_0(\sqrt{1 + 2\alpha/\lambda_0^2} - 1))`.

    It is right, but loses its digits for small `alpha`; use :func:`equivalent_rate` for work.

    Examples
    --------
    >>> round(printed_linear_rate(0.05, 0.002), 5)
    0.06531
    """
    rate0, alpha = _checks.positive("rate0", rate0), _checks.positive("alpha", alpha)
    return result(alpha / (rate0 * (np.sqrt(1 + 2 * alpha / rate0**2) - 1)))


@np.errstate(all="ignore")
def printed_quadratic_rate(rate0: ArrayLike, alpha: ArrayLike) -> Values:
    r"""Paper 1's (9) as printed, :math:`1/\lambda_c = \sqrt[3]{k(s + 1)} - \sqrt[3]{k(s - 1)}`.

    Here :math:`k = 3/(2\alpha)` and :math:`s = \sqrt{1 + 4\lambda_0^3/(9\alpha)}`. It is right,
    but loses digits when `alpha` is far above or below :math:`\lambda_0^3`; use
    :func:`equivalent_rate` for work.

    Examples
    --------
    >>> round(printed_quadratic_rate(0.3, 0.05), 5)
    0.40275
    """
    rate0, alpha = _checks.non_negative("rate0", rate0), _checks.positive("alpha", alpha)
    k, s = 3 / (2 * alpha), np.sqrt(1 + 4 * rate0**3 / (9 * alpha))
    return result(1 / (np.cbrt(k * (s + 1)) - np.cbrt(k * (s - 1))))
