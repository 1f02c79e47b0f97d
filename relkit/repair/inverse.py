"""The inverse of the repair operator."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from relkit import _checks
from relkit._arrays import Array, Index, Values
from relkit.laws.adapters import single_law
from relkit.laws.base import Law, cumulative_at
from relkit.repair.schedules import SNAP, Schedule, single_schedule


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
    >>> from relkit import Repaired, Weibull
    >>> own = unrepair(Repaired(Weibull(10, 2), period=4, depth=0.5), period=4, depth=0.5)
    >>> round(own.max_age, 6), round(own.hazard(7), 6)
    (8.0, 0.14)
    """
    end = _checks.numbers("until", until)
    _checks.require("until", end, end > 0, "> 0")
    schedule = single_schedule(period, depth, times)
    return OwnLaw(single_law("observed", observed), schedule, _checks.single("until", end))


class OwnLaw(Law):
    """An object's own law, pieced together from the first time that each age was lived through."""

    def __init__(self, observed: Law, schedule: Schedule, until: float) -> None:
        last = schedule.transient
        if until < np.inf:
            last = min(last, float(schedule.locate(np.array(until))[0]))
        if last > 1e7:
            raise ValueError("depth is too small: give `until`, the end of observation")
        cycles = np.arange(last + 1)
        start = schedule.start(cycles)
        end = np.minimum(start + schedule.length(cycles), until)
        lag = start - schedule.age(cycles)  # time minus virtual age, constant within a cycle
        oldest = np.maximum.accumulate(schedule.age(cycles) + (end - start))
        new = np.diff(oldest, prepend=0) > 0
        self._observed = observed
        self._ages, self._lag, self._end = np.r_[0, oldest[new]], lag[new], end[new]
        self._at_entry = observed._cumulative(self._ages[:-1] + self._lag)
        self._sums = np.r_[0, np.cumsum(cumulative_at(observed, self._end) - self._at_entry)]
        self.max_age = float(self._ages[-1])

    def __repr__(self) -> str:
        return f"<own law of {self._observed!r}, known up to age {self.max_age:g}>"

    def _refuse_unvisited(self, name: str, value: Array, limit: float) -> None:
        allowed = f"at most {limit:g}, as the schedule visits only ages up to {self.max_age:g}"
        _checks.require(name, value, value <= limit * (1 + 1e-12), allowed)

    def _piece(self, age: Array) -> Index:
        self._refuse_unvisited("t", age, self.max_age)
        return np.searchsorted(self._ages[1:-1], age, side="right")

    def _hazard(self, t: Array) -> Array:
        piece = self._piece(t)
        just_before_repair = self._end[piece] * (1 - 4 * SNAP)
        return self._observed._hazard(np.minimum(t + self._lag[piece], just_before_repair))

    def _cumulative(self, t: Array) -> Array:
        piece = self._piece(t)
        seen = self._observed._cumulative(np.minimum(t + self._lag[piece], self._end[piece]))
        return self._sums[piece] + seen - self._at_entry[piece]

    def _inverse(self, cumulative: Array) -> Array:
        self._refuse_unvisited("the cumulative hazard that this needs", cumulative, self._sums[-1])
        piece = np.searchsorted(self._sums[1:-1], cumulative)
        seen = cumulative - self._sums[piece] + self._at_entry[piece]
        return self._observed._inverse(seen) - self._lag[piece]

    def _kinks(self, until: float) -> Array:
        return self._ages[1:][self._ages[1:] <= until]

    def _final_cumulative(self) -> Values:
        self._piece(np.array(np.inf))
        return self._sums[-1]
