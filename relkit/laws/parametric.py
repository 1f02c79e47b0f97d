"""What laws given by a formula share: checked, immutable parameters that may be arrays."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from relkit import _checks
from relkit._arrays import Array, Index, Values, frozen
from relkit.laws.base import Declared


def product(coefficient: Values, factor: Values) -> Array:
    """A product in which a zero coefficient wins over a factor that has overflowed."""
    return np.where(coefficient == 0, 0.0, coefficient * factor)


class Parametric(Declared):
    """Subclasses are frozen dataclasses, and `_ranges` gives the check of each field."""

    _ranges: ClassVar[dict[str, Callable[[str, ArrayLike], Array]]]

    def __post_init__(self) -> None:
        values = {name: check(name, getattr(self, name)) for name, check in self._ranges.items()}
        shape = _checks.common_shape(**{name: value.shape for name, value in values.items()})
        vars(self).update({name: frozen(value) for name, value in values.items()}, _shape=shape)
        self._check_together()

    def _check_together(self) -> None:
        """Raise a ValueError if parameters that are valid alone do not go together."""

    def _arrays(self) -> list[Array]:
        """The parameters as NumPy values, which overflow and divide by zero without raising."""
        return [np.asarray(getattr(self, name)) for name in self._ranges]

    @cached_property
    def _flat_arrays(self) -> list[Array]:
        return [np.broadcast_to(array, self._shape).ravel() for array in self._arrays()]

    def _take(self, index: Index | int) -> Self:
        if not self._shape:
            return self
        members, values = object.__new__(type(self)), (array[index] for array in self._flat_arrays)
        vars(members).update(zip(self._ranges, values, strict=True), _shape=np.shape(index))
        return members  # They were checked already.

    def __eq__(self, other: Any) -> bool:
        is_alike = type(other) is type(self)
        return is_alike and all(map(np.array_equal, self._arrays(), other._arrays()))

    def __hash__(self) -> int:
        return hash((type(self), *((array + 0.0).tobytes() for array in self._arrays())))
