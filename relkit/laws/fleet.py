"""Fleets of laws that have no array formula, computed member by member."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property
from operator import attrgetter
from typing import Any

import numpy as np

from relkit import _checks
from relkit._arrays import Array, Index, Shape, Values, positions
from relkit.laws.base import Declared, Law


def _by_member(name: str) -> Any:
    """A fleet's method, which asks each member's method of that name."""

    def method(fleet: "Fleet", *t: Array) -> Array:
        if t:
            return map_members(lambda law, own: getattr(law, name)(own), fleet, *t)
        return np.reshape([getattr(law, name)() for law in fleet._members], fleet._shape)

    return method


class Fleet(Law):
    """An array of single laws."""

    def __init__(self, members: Sequence[Law], shape: Shape) -> None:
        self._members, self._shape = members, shape

    def _take(self, index: Index | int) -> Law:
        if np.ndim(index) == 0:
            return self._members[int(index)]
        return Fleet([self._members[i] for i in np.ravel(index)], np.shape(index))

    _hazard = _by_member("_hazard")
    _cumulative = _by_member("_cumulative")
    _log_pdf = _by_member("_log_pdf")
    _inverse = _by_member("_inverse")
    _mean = _by_member("_mean")
    _var = _by_member("_var")
    _final_cumulative = _by_member("_final_cumulative")
    _final_rate = _by_member("_final_rate")

    def _draw(self, shape: Shape, rng: np.random.Generator) -> Array:
        return map_members(lambda law, x: law._draw(x.shape, rng), self, np.empty(shape))

    def _support(self) -> tuple[Values, Values]:
        ends = np.reshape([law._support() for law in self._members], (*self._shape, 2))
        return ends[..., 0], ends[..., 1]

    def _reach(self) -> float:
        return min((member._reach() for member in self._members), default=np.inf)


def member_rows(shape: Shape, *parts: Law | Values) -> list[tuple[Any, ...]]:
    """Broadcast laws and numbers to `shape`, and list the single ones that go together."""
    columns = [
        [part._take(i) if part._shape else part for i in positions(part._shape, shape)]
        if isinstance(part, Law)
        else np.broadcast_to(part, shape).ravel().tolist()
        for part in parts
    ]
    return list(zip(*columns, strict=True))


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


def _of_model(name: str) -> Any:
    return property(attrgetter(f"_model.{name}"))


class Wrapper(Law):
    """A law that its `_model` computes, but for what a subclass overrides."""

    _model: Law
    _hazard = _of_model("_hazard")
    _cumulative = _of_model("_cumulative")
    _log_pdf = _of_model("_log_pdf")
    _inverse = _of_model("_inverse")
    _draw = _of_model("_draw")
    _mean = _of_model("_mean")
    _var = _of_model("_var")
    _support = _of_model("_support")
    _kinks = _of_model("_kinks")
    _period = _of_model("_period")
    _repeats_after = _of_model("_repeats_after")
    _reach = _of_model("_reach")
    _final_cumulative = _of_model("_final_cumulative")
    _final_rate = _of_model("_final_rate")


class Derived(Wrapper, Declared):
    """A law made from other laws and numbers, which broadcast into a fleet."""

    _parts: dict[str, Law | Values]
    _take = _of_model("_take")
    _landmarks = _of_model("_landmarks")

    def _keep(self, parts: dict[str, Law | Values], **fields: Any) -> None:
        """Store the checked parts and fields. Shapes that clash are reported now."""
        shapes = {k: x._shape if isinstance(x, Law) else np.shape(x) for k, x in parts.items()}
        vars(self).update(fields, _parts=parts, _shape=_checks.common_shape(**shapes))

    @abstractmethod
    def _single(self, *parts: Any, **_: Any) -> Law:
        """The law of one member, from its share of the parts."""

    @cached_property
    def _model(self) -> Law:  # type: ignore[override]
        with np.errstate(all="ignore"):
            laws = [self._single(*row) for row in member_rows(self._shape, *self._parts.values())]
        return Fleet(laws, self._shape) if self._shape else laws[0]
