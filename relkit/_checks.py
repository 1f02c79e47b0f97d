"""Checks of users' arguments, and the array types that the package passes around."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Index = NDArray[np.intp]
# A float for scalar input and an array otherwise; a union would burden every caller with casts.
Values = Any


class AccuracyError(ArithmeticError):
    """A numerical method could not reach its tolerance, so no number is returned."""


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


def common_shape(**shapes: tuple[int, ...]) -> tuple[int, ...]:
    """Broadcast the named shapes, naming them if they clash."""
    try:
        return np.broadcast_shapes(*shapes.values())
    except ValueError:
        listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items() if shape)
        raise ValueError(f"these shapes must broadcast together: {listed}") from None


def frozen(array: Array) -> Values:
    """Return a float, or a read-only copy that the caller's later edits cannot reach."""
    if array.ndim == 0:
        return float(array)
    copy = array.copy()
    copy.flags.writeable = False
    return copy


def result(values: ArrayLike) -> Values:
    """Hand a result to the user: a plain number if it is scalar, and never a NaN."""
    array = np.asarray(values)
    if np.isnan(array).any():
        raise AccuracyError("the result lies outside what floating-point numbers can resolve")
    return array.item() if array.ndim == 0 else array
