"""Paper 3: the repair operator."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from relkit import _checks
from relkit._arrays import Values, result
from relkit.laws import Law, as_law
from relkit.laws.fleet import Derived
from relkit.repair.schedules import Listed, checked_schedule, single_schedule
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
        period, depth, times = checked_schedule(self.period, self.depth, self.times)
        law = as_law(self.law)
        periodic = {"period": period, "depth": depth} if times is None else {}
        self._keep({"law": law} | periodic, law=law, period=period, depth=depth, times=times)

    def _single(self, law: Law, *periodic: float) -> Law:
        if periodic:
            return under_repair(law, *periodic)
        return UnderListedRepair(law, Listed(self.times, self.depth))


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
    schedule = single_schedule(period, depth, times)
    cycle, elapsed = schedule.locate(_checks.non_negative("t", t))
    return result(schedule.age(cycle) + elapsed)
