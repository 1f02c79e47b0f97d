"""Laws from outside the package: SciPy's distributions, and plain hazard functions."""

from typing import Any

import numpy as np

from relkit.laws.base import Law
from relkit.laws.fleet import Fleet
from relkit.laws.from_cdf import FromCdf
from relkit.laws.from_hazard import FromHazard
from relkit.laws.from_scipy import FromScipy
from relkit.laws.scipy_objects import Distribution, Frozen, RandomVariable, is_random_variable

_NOT_HAZARDS = {
    *("pdf", "logpdf", "evaluate", "cdf", "logcdf", "sf", "logsf", "ccdf", "logccdf"),
    *("ppf", "isf", "icdf", "iccdf", "rvs", "sample", "cumulative_hazard"),
}


def as_law(x: Any) -> Law:
    r"""Make a law from a continuous `scipy.stats` distribution or a hazard function.

    A law is returned as it is. A distribution may be a frozen one, an `rv_histogram`, or one of
    SciPy's newer objects, as from `make_distribution`, `truncate` or `Mixture`; array parameters
    make a fleet. A `gaussian_kde`, or a method such as ``pdf``, is refused.

    A hazard function :math:`\lambda(t)` may take arrays or only single numbers, and may jump or
    be infinite at 0. It is integrated numerically, by paper 1's (1), so a spike narrower than
    about 1% of its age can go unseen.

    Examples
    --------
    >>> from scipy import stats
    >>> round(as_law(stats.gamma(3, scale=300)).mean(), 6)
    900.0
    >>> round(as_law(stats.truncate(stats.Normal(mu=9, sigma=6), lb=0)).median(), 4)
    9.503
    >>> round(as_law(lambda t: 0.05 + 0.002 * t).mean(), 4)
    13.799
    """
    return named_law("law", x)


def named_law(name: str, x: Any) -> Law:
    """`as_law` for the argument called `name`."""
    if isinstance(x, Law):
        return x
    if hasattr(x, "freeze") and getattr(x, "numargs", None) == 0:
        x = x.freeze()
    if hasattr(x, "dist") and hasattr(x, "cdf"):
        return _from_scipy(name, Frozen(x))
    if is_random_variable(x):
        return _from_scipy(name, RandomVariable(x))
    if callable(x) and not isinstance(x, type) and not hasattr(x, "freeze"):
        _refuse_other_functions(name, x)
        return FromHazard(x)
    raise ValueError(
        f"{name} must be a law such as Weibull(1000, 2), a frozen continuous scipy.stats "
        f"distribution or a hazard function, got {x!r:.80}"
    )


def is_law_like(x: Any) -> bool:
    """Whether `x` is a law, or an attempt at one, rather than a number."""
    return isinstance(x, Law) or hasattr(x, "dist") or is_random_variable(x) or callable(x)


def single_law(name: str, x: Any) -> Law:
    """`named_law` where a fleet is not allowed."""
    law = named_law(name, x)
    if law._shape:
        raise ValueError(f"{name} must be a single law, got a fleet of shape {law._shape}")
    return law


def _from_scipy(name: str, distribution: Distribution) -> Law:
    given = distribution.given
    if any("discrete" in kind.__name__.lower() for kind in type(given).__mro__):
        raise ValueError(f"{name} must be a continuous distribution, got {distribution!r:.80}")
    with np.errstate(all="ignore"):
        start = np.asarray(given.support()[0])
        before_zero = np.asarray(given.cdf(0.0)) if (start < 0).any() else 0 * start
    if np.isnan(before_zero).any():
        raise ValueError(f"{name} has parameters that SciPy rejects: {distribution!r:.80}")
    if (before_zero > 1e-16).any():
        raise ValueError(
            f"{name} must not allow negative times, but gives them the probability "
            f"{before_zero.max():.3g}; truncate it at 0"
        )
    kind = FromScipy if distribution.has_pdf else FromCdf
    if not start.ndim:
        return kind(distribution)
    return Fleet([kind(x) for x in distribution.members(start.shape)], start.shape)


def _refuse_other_functions(name: str, function: Any) -> None:
    """Raise a ValueError for a density or a cdf, which would otherwise pass for a hazard."""
    function = getattr(function, "func", function)  # inside a functools.partial
    if hasattr(function, "pdf") and not hasattr(function, "hazard"):
        raise ValueError(
            f"{name} must be a law or a hazard function, but a {type(function).__name__} is a "
            "density; for a law of any shape, pass scipy.stats.rv_histogram of the lifetimes"
        )
    owner = getattr(function, "__self__", None)
    if hasattr(owner, "pdf") and function.__name__ in _NOT_HAZARDS:
        raise ValueError(
            f"{name} must be a law or a hazard function, but got a distribution's "
            f"{function.__name__} method; pass the distribution itself"
        )
