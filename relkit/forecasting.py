"""The number of failures to come in a fleet whose units are already in service."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from relkit import _checks
from relkit._arrays import AccuracyError, Array, Index, Values, positions, result
from relkit._numerics.chebyshev import at_many
from relkit._numerics.counts import Renewals, likely_counts, sum_of_counts
from relkit.laws import Aged, Law
from relkit.laws.aged import CANCELS, Remaining

__all__ = ["Forecast", "forecast"]

_AFTER = ("replace", "repair", "remove")
_TOLERANCE = 2e-9
_SMALLEST_CHANCE = 1e-13  # rounding hides what lies further out in either tail
_MOST_FAILURES = 1e9
_MOST_LIVES = 1e3  # that fit into the horizon one after another
_MOST_AGES_BY_LIVES = 5e6


class Forecast:
    """The result of :func:`forecast`. Its distribution is computed when first asked for.

    Attributes
    ----------
    mean : float
        The expected number of failures.
    """

    def __init__(self, mean: float, _distribution: Callable[[], tuple[Index, Array]]) -> None:
        _require_at_most(mean, _MOST_FAILURES, "failures are expected")
        self.mean, self._distribution = float(mean), _distribution

    def __repr__(self) -> str:
        return f"Forecast(mean={self.mean:.6g})"

    def __getstate__(self) -> dict[str, Any]:
        return {"mean": self.mean, "_table": self._table}

    @cached_property
    def _table(self) -> tuple[Index, Array]:
        with np.errstate(all="ignore"):
            values, cdf = self._distribution()
        return values, np.r_[cdf[:-1], 1]

    def cdf(self, k: ArrayLike) -> Values:
        """The chance of at most `k` failures, to an absolute error of about 1e-8."""
        k, (values, cdf) = _checks.numbers("k", k), self._table
        return result(np.r_[0, cdf][np.searchsorted(values, k, side="right")])

    def spares(self, p: ArrayLike) -> Values:
        """The smallest stock that suffices with the chance `p`: the least k with cdf(k) >= p."""
        p = _checks.numbers("p", p)
        _checks.require("p", p, (p > 0) & (p < 1), "a chance between 0 and 1, such as 0.95")
        if np.any(np.minimum(p, 1 - p) < _SMALLEST_CHANCE):
            raise AccuracyError(f"p must be at least {_SMALLEST_CHANCE:g} away from 0 and from 1")
        values, cdf = self._table
        return result(values[np.searchsorted(cdf, p)])


def forecast(
    law: Any, horizon: float, age: ArrayLike = 0, count: ArrayLike = 1, after: str = "replace"
) -> Forecast:
    r"""The number of failures in a whole fleet within the `horizon` :math:`h`, counted from now.

    Units fail independently, and `count` of them have survived to each `age`. Let :math:`F_a` be
    the distribution function of :class:`Aged`. What is done `after` a failure sets a unit's count:

    - ``"replace"`` by a new unit: a renewal process, with the mean
      :math:`F_a(h) + \int_0^h M(h - u)\,dF_a(u)`, where :math:`M` is :func:`renewal_function`;
    - ``"repair"``, minimally: Poisson, with the mean :math:`H(a + h) - H(a)`;
    - ``"remove"``: one failure with the chance :math:`F_a(h)`, and otherwise none.

    The fleet's distribution is the exact one of the sum. A law with array parameters is a mixed
    fleet. The limits are 1e9 failures; and for ``"replace"``, 1,000 lives one after another, and
    5 million for those lives times the distinct ages. Beyond them it raises a `ValueError`.

    Examples
    --------
    >>> from relkit import Weibull
    >>> failures = forecast(Weibull(80, 3.5), 10, age=[10, 40, 70], count=[100, 50, 20])
    >>> round(failures.mean, 4), failures.spares(0.95), round(failures.cdf(17), 3)
    (11.9095, 17, 0.96)
    """
    return forecast_to_tolerance(law, horizon, age, count, after, _TOLERANCE)


@np.errstate(all="ignore")
def forecast_to_tolerance(
    law: Any, horizon: float, age: ArrayLike, count: ArrayLike, after: str, tolerance: float
) -> Forecast:
    if not isinstance(after, str) or after not in _AFTER:
        raise ValueError(f"after must be one of {', '.join(map(repr, _AFTER))}, got {after!r:.80}")
    horizon = _checks.single("horizon", _checks.non_negative("horizon", horizon))
    count = _checks.non_negative("count", count)
    _checks.require("count", count, count % 1 == 0, "a whole number")
    fleet = Aged(law, age)
    law, age = fleet.law, np.asarray(fleet.age)
    shape = _checks.common_shape(law=law._shape, age=age.shape, count=count.shape)
    cumulative = Remaining(law, age)._cumulative(np.asarray(horizon))
    present = np.broadcast_to(count > 0, shape)
    age, count, cumulative = (np.broadcast_to(x, shape)[present] for x in (age, count, cumulative))
    if after == "repair":
        mean = float(count @ cumulative)
        law.cumulative_hazard(np.max(age, initial=0) + horizon)  # refuses an unresolved tail
        return Forecast(mean, lambda: (k := likely_counts(mean, mean, 1), special.pdtr(k, mean)))
    fails = -np.expm1(-cumulative)
    if after == "remove" or not fails.any():
        return Forecast(float(count @ fails), lambda: sum_of_counts([(fails[:, None], count)]))
    members = positions(law._shape, shape)[present.ravel()]
    kinds = [
        _replaced(Renewals(cdf, horizon, tolerance), age[own], count[own], fails[own])
        for member in np.unique(members)
        for own, cdf in [(members == member, partial(_remaining_cdf, law._take(member)))]
    ]
    means, tables = zip(*kinds, strict=True)
    return Forecast(sum(means), lambda: sum_of_counts([table() for table in tables]))


def _replaced(later: Renewals, age: Array, count: Array, fails: Array) -> tuple[float, Callable]:
    """For units of one law that are replaced when they fail, the mean and a table on demand."""
    ages, first, which = np.unique(age, return_index=True, return_inverse=True)
    units, fails = np.bincount(which, count).astype(float), fails[first, None]
    lives = abs(later.lives)
    _require_at_most(lives, _MOST_LIVES, "lives fit into the horizon one after another")
    _require_at_most(lives * first.size, _MOST_AGES_BY_LIVES, "lives times distinct ages")

    def table() -> tuple[Array, Array]:
        """The chances of more than 0, 1, 2, … failures for each age, and the units of that age."""
        more = at_many(later.chances, ages, later.tolerance).clip(0, 1)
        return np.hstack([fails, fails * more]), units

    return (units @ (fails * (1 + at_many(later.mean, ages, later.tolerance)))).item(), table


def _remaining_cdf(law: Law, age: Array, t: Array) -> Array:
    """The cdf of the remaining life, exact relative to the greatest value in each row."""
    total = law._cumulative(age + t)
    cumulative = total - law._cumulative(age)
    if np.any((cumulative[:, -1] < CANCELS * total[:, -1]) | (t[..., -1:] < CANCELS * age).ravel()):
        cumulative = Remaining(law, age)._cumulative(t)
    return -np.expm1(-cumulative)


def _require_at_most(value: float, limit: float, what: str) -> None:
    if not value <= limit:
        raise ValueError(
            f"the forecast is too large: {value:.3g} {what}, and the limit is {limit:,.0f}. "
            "Check the horizon, and that it is in the law's unit of time"
        )
