"""What reading a file gives."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from relkit.fitting.estimate import fit_records
from relkit.fitting.history import looks_like_history
from relkit.laws import Weibull
from relkit.records.body import Labels
from relkit.records.cells import Column, counted
from relkit.records.doubts import Doubt

MOST_GROUPS = 100
FAR = 10  # times the oldest age seen; a figure beyond that is all extrapolation, and is not shown
_MATERIAL = 1.25  # A scale or a shape that changes by this factor changes the decision.
_BY_ROW = ("time", "failed", "entry", "count", "unit", "last_ok", "group", "_rows")


@dataclass(frozen=True)
class Origin:
    """How a file was read, for an assessment to state, and to add its own doubts to."""

    doubts: Sequence[Doubt]
    failure_values: list[str]  # of the flags
    unused: list[str]  # the columns' names
    kept: np.ndarray  # whether each row of the table was used
    row_of: np.ndarray  # where each row of the table is in the file, counted from 1
    labels: Mapping[Column, Labels]  # the columns that hold few enough values to be groups
    to_try: Mapping[Column, str]  # those that are unused, by their names in an option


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
        Everything that was passed over, or that the file's content settled.
    last_ok : ndarray of float, or None
        For inspections: a failure came after this age, and by `time`. It equals `time` for an
        exact failure and for a unit still working.
    group : ndarray of str, or None
        Each row's value in the column `by`.
    modes : tuple of str
        The modes that count as failures, where the file has others too.
    warnings : tuple of str
        Each question about the reading, and under it a line for each answer, with its option.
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
    last_ok: NDArray[np.float64] | None = None
    group: np.ndarray | None = None
    modes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    _origin: Origin | None = field(default=None, repr=False)
    _rows: np.ndarray | None = field(default=None, repr=False)  # of the table, one for each record

    def __len__(self) -> int:
        return len(self.time)


def some_rows(records: Records, rows: np.ndarray | slice) -> Records:
    arrays = {name: getattr(records, name) for name in _BY_ROW}
    chosen = {name: a[rows] for name, a in arrays.items() if np.shape(a) == (len(records),)}
    return replace(records, **chosen)


def _weibull(records: Records, is_history: bool = False) -> list[float]:
    """The scale and the shape, or nothing if there is no fit."""
    with suppress(ValueError, ArithmeticError):
        return list(fit_records(Weibull, records, is_history).parameters.values())
    return []


def fits_differ(one: Records, other: Records, step: int = 1) -> bool:
    """Whether two readings give materially different Weibull laws, on every `step`-th row."""
    fits = [_weibull(some_rows(records, slice(None, None, step))) for records in (one, other)]
    return all(fits) and bool(np.any(np.max(fits, 0) > _MATERIAL * np.min(fits, 0)))


def tally(records: Records, is_history: bool) -> tuple[int, int]:
    """How many failures there are, and how many units or machines."""
    machines = set(records.unit.tolist()) if is_history and records.unit is not None else ()
    failures, units = records.count[records.failed].sum(dtype=float), records.count.sum(dtype=float)
    return int(failures), len(machines) or int(units)


def in_brief(records: Records, is_history: bool | None = None) -> str:
    """Enough of a reading to tell it from another."""
    is_history = looks_like_history(records) if is_history is None else is_history
    failures, units = tally(records, is_history)
    text = counted(failures, "failure") + " in " + counted(units, ("unit", "machine")[is_history])
    scale, shape = _weibull(records, is_history) or (0, 0)
    shown = f"scale {float(f'{scale:.4g}'):,.10g}, " * (scale <= FAR * float(records.time.max()))
    return f"{text} (Weibull {shown}shape {shape:.2f})" if shape else text
