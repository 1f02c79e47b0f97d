"""The remaining life of a unit that has survived to a given age."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from relkit import _checks
from relkit._arrays import Array, Index, Values, frozen, positions
from relkit._numerics.quadrature import integrate
from relkit.laws.adapters import as_law
from relkit.laws.base import Law
from relkit.laws.fleet import Derived
from relkit.laws.parametric import Parametric

CANCELS = 1e-3  # a difference below this share of its terms has lost too many digits


@dataclass(frozen=True)
class Aged(Derived):
    r"""The remaining life of a unit that has survived to `age`, with time counted from now.

    Its reliability is :math:`p(\text{age} + t)/p(\text{age})`, by paper 1's (1), and its hazard
    :math:`\lambda(\text{age} + t)`. An array of ages makes a fleet. An operation that renews this
    law, such as :class:`Serviced`, takes the unit back to `age`.

    Examples
    --------
    >>> from relkit import Weibull, equivalent_rate
    >>> transformer = Aged(Weibull(80, 3.5), 40)
    >>> round(transformer.mean(), 4), round(equivalent_rate(transformer, 10), 5)
    (35.7725, 0.01046)
    """

    law: Any
    age: Values

    def __post_init__(self) -> None:
        law, age = as_law(self.law), frozen(_checks.non_negative("age", self.age))
        self._keep({"law": law, "age": age}, law=law, age=age)
        is_reached = law.cumulative_hazard(age) < np.inf
        _checks.require("age", age, is_reached, "one that the law can reach")

    def _single(self, law: Law, age: float) -> Law:
        return Remaining(law, age)

    @cached_property
    def _model(self) -> Law:  # type: ignore[override]
        """All ages at once, unless each has kinks of its own."""
        law = self.law
        at_once = isinstance(law, Parametric) or (not law._shape and law._period() == np.inf)
        return Remaining(law, self.age) if at_once else super()._model


class Remaining(Law):
    """`Aged` for checked arguments."""

    def __init__(self, law: Law, age: Values) -> None:
        self._law, self._age = law, np.asarray(age)
        self._shape = np.broadcast_shapes(law._shape, self._age.shape)

    @cached_property
    def _so_far(self) -> Array:
        return self._law._cumulative(self._age)

    @cached_property
    def _members(self) -> tuple[Index, Array]:
        ages = np.broadcast_to(self._age, self._shape).ravel()
        return positions(self._law._shape, self._shape), ages

    def _take(self, index: Index | int) -> Law:
        laws, ages = self._members
        return Remaining(self._law._take(laws[index]), ages[index]) if self._shape else self

    def _hazard(self, t: Array) -> Array:
        return self._law._hazard(self._age + t)

    def _cumulative(self, t: Array) -> Array:
        """H(age + t) − H(age), or the integral of the hazard where that difference cancels."""
        end = self._age + t
        total, rounded = self._law._cumulative(end), end - self._age
        values = np.asarray((total - self._so_far) * np.where(rounded > 0, t / rounded, 0))
        if (close := (values < CANCELS * total) & (t > 0)).any():
            members = positions(self._law._shape, values.shape)[close.ravel()]
            age, span = (np.broadcast_to(x, values.shape)[close] for x in (self._age, t))
            edges = np.column_stack([0 * span, span])
            if not self._law._shape and (kinks := self._law._kinks(np.max(age + span))).size:
                first, last = np.searchsorted(kinks, [age, age + span])
                inside = kinks.take(first[:, None] + np.arange(np.max(last - first)), mode="clip")
                edges = np.hstack([edges, np.clip(inside - age[:, None], 0, span[:, None])])
            tick = 16 * np.spacing(age)  # the rounding of age + u, which matters next to a renewal
            values[close] = integrate(
                lambda u, i: self._law._take(members[i])._hazard(age[i] + np.maximum(u, tick[i])),
                edges,
                rtol=1e-11 + np.minimum(tick / span, 1),
            )
        return values

    def _first_guess(self, cumulative: Array) -> Values:
        later = self._law._inverse(self._so_far + cumulative) - self._age
        return np.maximum(later, 1e-12 * self._age)

    def _mean(self) -> Values:
        """Under maintenance, the whole life's mean less its past: the cycles to come are many."""
        if self._period() == np.inf or self._so_far > 5:
            return super()._mean()
        edges = np.r_[0, self._law._kinks(float(self._age)), self._age]
        lived = integrate(lambda t, _: self._law._sf(t), edges)[0]
        return (self._law._mean() - lived) * np.exp(self._so_far)

    def _support(self) -> tuple[Values, Values]:
        start, end = self._law._support()
        age = np.broadcast_to(self._age, self._shape)
        return np.maximum(start - age, 0), end - age

    def _kinks(self, until: float) -> Array:
        kinks = self._law._kinks(self._age + until) - self._age
        return kinks[kinks > 0]

    def _period(self) -> float:
        return self._law._period()

    def _repeats_after(self) -> float:
        return max(self._law._repeats_after() - float(self._age), 0.0)

    def _reach(self) -> float:
        return self._law._reach() - float(np.max(self._so_far, initial=0))

    def _final_cumulative(self) -> Values:
        return self._law._final_cumulative() - self._so_far

    def _final_rate(self) -> Values:
        return self._law._final_rate() + 0 * self._age
