"""What reading a file gives."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Records:
    """The rows of a file of failure records, and how the file was understood.

    Attributes
    ----------
    time : ndarray of float
        Age at failure, or at the end of observation.
    failed : ndarray of bool
        True for a failure, False for a unit that was still working.
    entry : ndarray of float
        Age at which observation began; zeros if the file has no such column.
    count : ndarray of int
        How many units each row stands for; ones if the file has no such column.
    unit : ndarray of str, or None
        Which machine each row belongs to, if the file says.
    time_unit : str
        The unit of time that the header names, or ``""``.
    columns : mapping
        For each role that was found (``"time"``, ``"failed"``, ...), its column's name.
    source : str
        The file's format, such as ``"UTF-8 text, separated by semicolons"``.
    title : str
        The text above the header.
    notes : tuple of str
        Everything that was assumed or passed over.
    """

    time: NDArray[np.float64]
    failed: NDArray[np.bool_]
    entry: NDArray[np.float64]
    count: NDArray[np.int64]
    unit: np.ndarray | None
    time_unit: str
    columns: Mapping[str, str]
    source: str
    title: str
    notes: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.time)
