"""Laws from outside the package: SciPy's distributions, and plain hazard functions."""

from __future__ import annotations

from typing import Any

import numpy as np

from relkit.laws.base import Law
from relkit.laws.fleet import build_fleet
from relkit.laws.from_hazard import FromHazard
from relkit.laws.from_scipy import FromScipy


def as_law(x: Any) -> Law:
    r"""Make a law from a frozen continuous `scipy.stats` distribution or a hazard function.

    A law is returned as it is. A hazard function :math:`\lambda(t)` may take arrays or only
    single numbers, and may jump or be infinite at 0. It is integrated numerically, by
    paper 1's (1), so a spike narrower than about 1% of its age can go unseen.

    Examples
    --------
    >>> from scipy import stats
    >>> round(as_law(stats.gamma(3, scale=300)).mean(), 6)
    900.0
    >>> round(as_law(lambda t: 0.05 + 0.002 * t).mean(), 4)
    13.799
    """
    return named_law("law", x)


def named_law(name: str, x: Any) -> Law:
    """`as_law` for the argument called `name`."""
    if isinstance(x, Law):
        return x
    if hasattr(x, "dist") and hasattr(x, "logpdf"):
        return _from_scipy(name, x)
    if callable(x) and not isinstance(x, type) and not hasattr(x, "freeze"):
        return FromHazard(x)
    raise ValueError(
        f"{name} must be a law such as Weibull(1000, 2), a frozen continuous scipy.stats "
        f"distribution or a hazard function, got {x!r:.80}"
    )


def is_law_like(x: Any) -> bool:
    """Tell a law, or an attempt at one, from a number."""
    return isinstance(x, Law) or hasattr(x, "dist") or callable(x)


def single_law(name: str, x: Any) -> Law:
    """`named_law` where a fleet is not allowed."""
    law = named_law(name, x)
    if law._shape:
        raise ValueError(f"{name} must be a single law, got a fleet of shape {law._shape}")
    return law


def _from_scipy(name: str, frozen: Any) -> Law:
    if not hasattr(frozen.dist, "pdf"):
        raise ValueError(f"{name} must be a continuous distribution, got {frozen.dist.name}")
    with np.errstate(all="ignore"):
        before_zero = np.asarray(frozen.cdf(0))
    if np.isnan(before_zero).any():
        raise ValueError(f"{name} has parameters that scipy.stats.{frozen.dist.name} rejects")
    if (before_zero > 1e-16).any():
        raise ValueError(
            f"{name} must not allow negative times, but gives them the probability "
            f"{before_zero.max():.3g}; truncate it at 0"
        )
    if not before_zero.ndim:
        return FromScipy(frozen)
    count = len(frozen.args)

    def member(*values: float) -> Law:
        keywords = dict(zip(frozen.kwds, values[count:], strict=True))
        return FromScipy(frozen.dist(*values[:count], **keywords))

    return build_fleet(member, before_zero.shape, *frozen.args, *frozen.kwds.values())
