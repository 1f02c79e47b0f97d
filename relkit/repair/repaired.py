"""Paper 3: the repair operator and its inverse."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from relkit import _checks
from relkit._arrays import Values, frozen, result
from relkit.laws import Law, as_law
from relkit.laws.adapters import single_law
from relkit.laws.fleet import Derived, each_member
from relkit.repair.inverse import OwnLaw
from relkit.repair.schedules import Listed, Periodic, Schedule
from relkit.repair.under_repair import UnderListedRepair, under_repair


@dataclass(frozen=True, eq=False)
class Repaired(Derived):
    r"""The law under repairs made every `period`, or at increasing `times`.

    A repair of `depth` :math:`\gamma` turns the virtual age :math:`v` into :math:`(1 - \gamma)v`,
    and the hazard in service is :math:`\lambda(v(t))`. Depth 1 is paper 3's (1.9), and depth 0
    does nothing. With `times`, `depth` is one number or one for each repair.

    `sf` and `mean` describe the first failure. If failures get minimal repair,
    `cumulative_hazard` is their mean number: the H-characteristic. `rvs` simulates the cycles one
    by one, up to 30 million in all; past that it samples the same law by inversion.

    Examples
    --------
    >>> from relkit import Weibull
    >>> round(Repaired(Weibull(10, 2.5), period=4, depth=0.6).cumulative_hazard(13), 4)
    0.6506
    """

    law: Any
    period: Values = None
    depth: Values = 1
    times: Values = None

    def __post_init__(self) -> None:
        period, depth, times = _checked_schedule(self.period, self.depth, self.times)
        vars(self).update(law=as_law(self.law), period=period, depth=depth, times=times)
        self._model  # noqa: B018  (shapes that clash are reported now)

    def _build(self) -> Law:
        if self.times is not None:
            schedule = Listed(self.times, np.broadcast_to(self.depth, self.times.shape))
            return each_member(lambda x: UnderListedRepair(x, schedule), self.law._shape, self.law)
        shape = _checks.common_shape(
            law=self.law._shape, period=np.shape(self.period), depth=np.shape(self.depth)
        )
        return each_member(under_repair, shape, self.law, self.period, self.depth)


@np.errstate(all="ignore")
def virtual_age(
    t: ArrayLike, period: float | None = None, depth: ArrayLike = 1, times: ArrayLike | None = None
) -> Values:
    r"""The virtual age :math:`v(t)` under a schedule given as for :class:`Repaired`.

    At the moment of a repair it is the age just after it. For depth 1 it is the argument
    :math:`t - \tau\lfloor t/\tau\rfloor` of paper 3's (1.9).

    Examples
    --------
    >>> virtual_age([3, 4, 5], period=4, depth=0.75)
    array([3., 1., 2.])
    """
    schedule = _single_schedule(period, depth, times)
    cycle, elapsed = schedule.locate(_checks.non_negative("t", t))
    return result(schedule.age(cycle) + elapsed)


@np.errstate(all="ignore")
def unrepair(
    observed: Any,
    period: float | None = None,
    depth: ArrayLike = 1,
    times: ArrayLike | None = None,
    until: float = np.inf,
) -> Law:
    r"""The inverse operator that paper 3 announces: the object's own law, repairs stripped out.

    `observed` is the law or the intensity seen in service up to the time `until`, under a
    schedule given as for :class:`Repaired`. Then :math:`\lambda(v(t)) = \lambda_\text{seen}(t)`.
    Only the ages that the schedule visits can be recovered. The result's `max_age` is the oldest,
    and asking for more raises a ValueError.

    Examples
    --------
    >>> from relkit import Weibull
    >>> own = unrepair(Repaired(Weibull(10, 2), period=4, depth=0.5), period=4, depth=0.5)
    >>> round(own.max_age, 6), round(own.hazard(7), 6)
    (8.0, 0.14)
    """
    end = _checks.numbers("until", until)
    _checks.require("until", end, end > 0, "> 0")
    schedule = _single_schedule(period, depth, times)
    return OwnLaw(single_law("observed", observed), schedule, _checks.single("until", end))


def _checked_schedule(period: Values, depth: Values, times: Values) -> tuple[Values, ...]:
    if (period is None) == (times is None):
        raise ValueError("give exactly one of period and times")
    depth = _checks.fraction("depth", depth)
    if times is None:
        period = _checks.numbers("period", period)
        _checks.require("period", period, period > 0, "> 0")
        return frozen(period), frozen(depth), None
    times = np.atleast_1d(_checks.non_negative("times", times))
    if times.ndim > 1:
        raise ValueError(f"times must be a flat list, got shape {times.shape}")
    _checks.require("times", times[1:], np.diff(times) > 0, "strictly increasing")
    if depth.shape not in ((), times.shape):
        raise ValueError(f"depth must be one number, or one for each of the {times.size} times")
    return None, frozen(depth), frozen(times)


def _single_schedule(period: Values, depth: Values, times: Values) -> Schedule:
    period, depth, times = _checked_schedule(period, depth, times)
    if times is not None:
        return Listed(times, np.broadcast_to(depth, times.shape))
    period = _checks.single("period", np.asarray(period))
    if _checks.single("depth", np.asarray(depth)) == 0 or period == np.inf:
        return Listed(np.empty(0), np.empty(0))
    return Periodic(period, depth)
