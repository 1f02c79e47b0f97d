"""Fleets of laws that have no array formula, computed member by member."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from relkit._checks import Array, Index, Values
from relkit.laws.base import Law, Shape


class Fleet(Law):
    """An array of single laws."""

    def __init__(self, members: Sequence[Law], shape: Shape) -> None:
        self._members, self._fleet_shape = members, shape

    @property
    def _shape(self) -> Shape:
        return self._fleet_shape

    def _take(self, index: Index | int) -> Law:
        if np.ndim(index) == 0:
            return self._members[index]
        return Fleet([self._members[i] for i in np.ravel(index)], np.shape(index))

    def _apply(self, f: Callable[[Law, Array], Array], x: Array) -> Array:
        shape = np.broadcast_shapes(np.shape(x), self._shape)
        flat = np.broadcast_to(x, shape).ravel()
        values = np.empty(flat.size)
        if flat.size:
            own = np.argsort(self._positions(shape), kind="stable").reshape(len(self._members), -1)
            for member, where in zip(self._members, own, strict=True):
                values[where] = f(member, flat[where])
        return values.reshape(shape)

    def _collect(self, f: Callable[[Law], Values]) -> Array:
        return np.array([f(member) for member in self._members], float).reshape(self._shape)

    def _hazard(self, t: Array) -> Array:
        return self._apply(lambda law, t: law._hazard(t), t)

    def _cumulative(self, t: Array) -> Array:
        return self._apply(lambda law, t: law._cumulative(t), t)

    def _inverse(self, exposure: Array) -> Array:
        return self._apply(lambda law, h: law._inverse(h), exposure)

    def _draw(self, shape: Shape, rng: np.random.Generator) -> Array:
        return self._apply(lambda law, slots: law._draw(slots.shape, rng), np.empty(shape))

    def _mean(self) -> Values:
        return self._collect(lambda law: law._mean())

    def _var(self) -> Values:
        return self._collect(lambda law: law._var())

    def _support(self) -> tuple[Values, Values]:
        return self._collect(lambda x: x._support()[0]), self._collect(lambda x: x._support()[1])

    def _reach(self) -> float:
        return min((member._reach() for member in self._members), default=np.inf)

    def _final_cumulative(self) -> Values:
        return self._collect(lambda law: law._final_cumulative())

    def _final_rate(self) -> Values:
        return self._collect(lambda law: law._final_rate())


def each_member(build: Callable[..., Law], shape: Shape, *parts: Law | Values) -> Law:
    """Call `build` on single laws and numbers: once, or for each member if `shape` is a fleet's."""
    if not shape:
        return build(*parts)
    columns = [
        [part._take(i) for i in part._positions(shape)]
        if isinstance(part, Law)
        else np.broadcast_to(part, shape).ravel().tolist()
        for part in parts
    ]
    return Fleet([build(*row) for row in zip(*columns, strict=True)], shape)


class Derived(Law):
    """A law made from other laws. It keeps the user's arguments, and `_model` computes."""

    @abstractmethod
    def _build(self) -> Law: ...

    @cached_property
    def _model(self) -> Law:
        with np.errstate(all="ignore"):
            return self._build()

    @property
    def _shape(self) -> Shape:
        return self._model._shape

    @cached_property
    def _landmarks(self) -> Array:
        return self._model._landmarks

    def _take(self, index: Index | int) -> Law:
        return self._model._take(index)

    def _hazard(self, t: Array) -> Array:
        return self._model._hazard(t)

    def _cumulative(self, t: Array) -> Array:
        return self._model._cumulative(t)

    def _inverse(self, exposure: Array) -> Array:
        return self._model._inverse(exposure)

    def _draw(self, shape: Shape, rng: np.random.Generator) -> Array:
        return self._model._draw(shape, rng)

    def _mean(self) -> Values:
        return self._model._mean()

    def _var(self) -> Values:
        return self._model._var()

    def _support(self) -> tuple[Values, Values]:
        return self._model._support()

    def _kinks(self, until: float) -> Array:
        return self._model._kinks(until)

    def _period(self) -> float:
        return self._model._period()

    def _reach(self) -> float:
        return self._model._reach()

    def _final_cumulative(self) -> Values:
        return self._model._final_cumulative()

    def _final_rate(self) -> Values:
        return self._model._final_rate()
