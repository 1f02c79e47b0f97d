"""What laws given by a formula share: checked, immutable parameters that may be arrays."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from relkit import _checks
from relkit._arrays import Array, Index, Shape, Values, frozen
from relkit.laws.base import Declared


def product(coefficient: Values, factor: Values) -> Array:
    """A product in which a zero coefficient wins over a factor that has overflowed."""
    return np.where(coefficient == 0, 0.0, coefficient * factor)


class Parametric(Declared):
    """Subclasses are frozen dataclasses, and `_ranges` gives the check of each field."""

    _ranges: ClassVar[dict[str, Callable[[str, ArrayLike], Array]]]

    def __post_init__(self) -> None:
        for name, check in self._ranges.items():
            object.__setattr__(self, name, frozen(check(name, getattr(self, name))))
        _checks.common_shape(**{name: np.shape(value) for name, value in self._values().items()})
        self._check_together()

    def _check_together(self) -> None:
        """Raise a ValueError if parameters that are valid alone do not go together."""

    def _values(self) -> dict[str, Values]:
        return {name: getattr(self, name) for name in self._ranges}

    def _arrays(self) -> list[Array]:
        """The parameters as NumPy values, which overflow and divide by zero without raising."""
        return [np.asarray(getattr(self, name)) for name in self._ranges]

    @cached_property
    def _shape(self) -> Shape:
        return np.broadcast_shapes(*map(np.shape, self._values().values()))

    @cached_property
    def _flat_values(self) -> dict[str, Values]:
        return {
            name: np.broadcast_to(value, self._shape).ravel()
            for name, value in self._values().items()
        }

    def _take(self, index: Index | int) -> Self:
        if not self._shape:
            return self
        members = object.__new__(type(self))  # already checked
        vars(members).update({name: value[index] for name, value in self._flat_values.items()})
        return members

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and all(
            np.array_equal(value, getattr(other, name)) for name, value in self._values().items()
        )

    def __hash__(self) -> int:
        return hash((type(self), *((array + 0.0).tobytes() for array in self._arrays())))
