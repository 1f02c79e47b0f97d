"""Checks of users' arguments."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from relkit._arrays import Array


def numbers(name: str, value: ArrayLike) -> Array:
    """Return `value` as an array of real numbers without NaN."""
    try:
        given = np.asarray(value)
        if given.dtype.kind not in "iufO" or value is None:
            raise TypeError
        array = given.astype(float, copy=False)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(
            f"{name} must be a real number or an array of them, got {value!r:.80}"
        ) from None
    require(name, array, ~np.isnan(array), "a number")
    return array


def require(name: str, array: Array, valid: ArrayLike, allowed: str) -> None:
    """Raise a ValueError that shows the first element of `array` that is not `valid`."""
    if not np.all(valid):
        array, valid = np.broadcast_arrays(array, valid)
        raise ValueError(f"{name} must be {allowed}, got {array[~valid].flat[0]:g}")


def positive(name: str, value: ArrayLike) -> Array:
    array = numbers(name, value)
    require(name, array, (array > 0) & (array < np.inf), "finite and > 0")
    return array


def non_negative(name: str, value: ArrayLike) -> Array:
    array = numbers(name, value)
    require(name, array, (array >= 0) & (array < np.inf), "finite and >= 0")
    return array


def fraction(name: str, value: ArrayLike) -> Array:
    array = numbers(name, value)
    require(name, array, (array >= 0) & (array <= 1), "between 0 and 1")
    return array


def single(name: str, array: Array) -> float:
    if array.ndim:
        raise ValueError(f"{name} must be a single number, got an array of shape {array.shape}")
    return float(array)


def listed(name: str, values: Any, what: str) -> dict[str, Any]:
    """The entries of a list that is not empty, by the names that a message gives them."""
    try:
        entries = [] if isinstance(values, str | bytes | dict | set) else list(values)
    except TypeError:
        entries = []
    if not entries:
        raise ValueError(f"{name} must list one or more {what}, got {values!r:.80}")
    return {f"{name}[{i}]": entry for i, entry in enumerate(entries)}


def common_shape(**shapes: tuple[int, ...]) -> tuple[int, ...]:
    """Broadcast the named shapes, naming them if they clash."""
    try:
        return np.broadcast_shapes(*shapes.values())
    except ValueError:
        listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items() if shape)
        raise ValueError(f"these shapes must broadcast together: {listed}") from None
