"""The array types that the package passes around, and how a result reaches the user."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Index = NDArray[np.intp]
Shape = tuple[int, ...]
# A float for scalar input and an array otherwise; a union would burden every caller with casts.
Values = Any


class AccuracyError(ArithmeticError):
    """A numerical method could not reach its tolerance, so no number is returned."""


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


def positions(fleet: Shape, shape: Shape) -> Index:
    """Broadcast a fleet to `shape`, and give the flat position of the member at each element."""
    return np.broadcast_to(np.arange(np.prod(fleet, dtype=int)).reshape(fleet), shape).ravel()
