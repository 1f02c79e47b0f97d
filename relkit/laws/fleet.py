"""Fleets of laws that have no array formula, computed member by member."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from relkit._arrays import Array, Index, Shape, Values, positions
from relkit.laws.base import Declared, Law


class Fleet(Law):
    """An array of single laws."""

    def __init__(self, members: Sequence[Law], shape: Shape) -> None:
        self._members, self._fleet_shape = members, shape

    @property
    def _shape(self) -> Shape:
        return self._fleet_shape

    def _take(self, index: Index | int) -> Law:
        if np.ndim(index) == 0:
            return self._members[int(index)]
        return Fleet([self._members[i] for i in np.ravel(index)], np.shape(index))

    def _collect(self, f: Callable[[Law], Values]) -> Array:
        return np.array([f(member) for member in self._members], float).reshape(self._shape)

    def _hazard(self, t: Array) -> Array:
        return map_members(lambda law, t: law._hazard(t), self, t)

    def _cumulative(self, t: Array) -> Array:
        return map_members(lambda law, t: law._cumulative(t), self, t)

    def _log_pdf(self, t: Array) -> Array:
        return map_members(lambda law, t: law._log_pdf(t), self, t)

    def _inverse(self, cumulative: Array) -> Array:
        return map_members(lambda law, h: law._inverse(h), self, cumulative)

    def _draw(self, shape: Shape, rng: np.random.Generator) -> Array:
        return map_members(lambda law, x: law._draw(x.shape, rng), self, np.empty(shape))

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


def shape_of(part: Law | Values) -> Shape:
    return part._shape if isinstance(part, Law) else np.shape(part)


def member_rows(shape: Shape, *parts: Law | Values) -> list[tuple[Any, ...]]:
    """Broadcast laws and numbers to `shape`, and list the single ones that go together."""
    columns = [
        [part._take(i) if part._shape else part for i in positions(part._shape, shape)]
        if isinstance(part, Law)
        else np.broadcast_to(part, shape).ravel().tolist()
        for part in parts
    ]
    return list(zip(*columns, strict=True))


def build_fleet(build: Callable[..., Law], shape: Shape, *parts: Law | Values) -> Law:
    """Call `build` on single laws and numbers: once, or for each member if `shape` is a fleet's."""
    members = [build(*row) for row in member_rows(shape, *parts)]
    return Fleet(members, shape) if shape else members[0]


def map_members(f: Callable[..., Array], law: Law, *arrays: Array) -> Array:
    """Broadcast a fleet against arrays, and call `f` on each member with its flat share of them."""
    shape = np.broadcast_shapes(law._shape, *map(np.shape, arrays))
    flat = [np.broadcast_to(array, shape).ravel() for array in arrays]
    values = np.empty(flat[0].size)
    if values.size:
        members = member_rows(law._shape, law)
        shares = np.argsort(positions(law._shape, shape), kind="stable").reshape(len(members), -1)
        for (member,), share in zip(members, shares, strict=True):
            values[share] = f(member, *(array[share] for array in flat))
    return values.reshape(shape)


class Derived(Declared):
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

    def _log_pdf(self, t: Array) -> Array:
        return self._model._log_pdf(t)

    def _inverse(self, cumulative: Array) -> Array:
        return self._model._inverse(cumulative)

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

    def _repeats_after(self) -> float:
        return self._model._repeats_after()

    def _reach(self) -> float:
        return self._model._reach()

    def _final_cumulative(self) -> Values:
        return self._model._final_cumulative()

    def _final_rate(self) -> Values:
        return self._model._final_rate()
