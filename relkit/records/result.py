"""What reading a file gives."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relkit.fitting import Fit, fit, fit_history
from relkit.fitting.history import observed_spans
from relkit.laws import Law, Weibull
from relkit.records.body import Labels
from relkit.records.cells import Column, counted
from relkit.records.doubts import Options

MOST_GROUPS = 100
_BY_ROW = ("time", "failed", "entry", "count", "unit", "last_ok", "group")


@dataclass(frozen=True)
class Origin:
    """Where records came from, so that an assessment can add to their doubts and their command."""

    path: str
    options: Options  # those given, and those of the other reading
    labels: Mapping[Column, Labels]  # the columns that hold few enough values to be groups
    spare: Mapping[Column, str]  # those unused and in no doubt, by their names in an option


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
        Each guess that could change the decision, and last a command for the other reading.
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

    def __len__(self) -> int:
        return len(self.time)

    def _fit(self, family: type[Law]) -> Fit:
        """What `fit(family, records)` returns."""
        return fit_records(family, self, looks_like_history(self))


def some_rows(records: Records, rows: np.ndarray) -> Records:
    arrays = {name: getattr(records, name) for name in _BY_ROW}
    chosen = {name: array[rows] for name, array in arrays.items() if array is not None}
    return replace(records, _origin=None, **chosen)


def units_repeat(records: Records) -> bool:
    if records.unit is None:
        return False
    named = records.unit[records.unit != ""]
    return len(set(named.tolist())) < len(named)


def spans_of(records: Records) -> tuple[np.ndarray, np.ndarray, int]:
    assert records.unit is not None
    counts = records.count.astype(float)
    return observed_spans(records.unit, records.time, records.failed, records.entry, counts)


def looks_like_history(records: Records) -> bool:
    """Whether machines recur, and most have one last row that ends their observation."""
    if records.unit is None or records.last_ok is not None or not units_repeat(records):
        return False
    try:
        start, _, unclosed = spans_of(records)
    except ValueError:
        return False
    return unclosed <= len(start) / 2


def fit_records(family: type[Law], records: Records, is_history: bool, **schedule: Any) -> Fit:
    rows = records.time, records.failed, records.entry, records.count
    if not is_history:
        return fit(family, *rows, last_ok=records.last_ok)
    if records.unit is None:
        raise ValueError("a repair history needs a column of machines; name it with --unit")
    if records.last_ok is not None:
        raise ValueError("a repair history needs the exact age of each failure, not inspections")
    return fit_history(family, records.unit, *rows, **schedule)


def in_brief(records: Records, is_history: bool | None = None) -> str:
    """Enough of a reading to tell it from another."""
    is_history = looks_like_history(records) if is_history is None else is_history
    text = counted(records.count[records.failed].sum(dtype=float), "failure") + " in "
    if is_history and records.unit is not None:
        text += "the histories of " + counted(len(set(records.unit.tolist())), "machine")
    else:
        text += counted(records.count.sum(dtype=float), "unit")
    try:
        scale, shape = fit_records(Weibull, records, is_history).parameters.values()
    except (ValueError, ArithmeticError):
        return text
    if scale > 10 * records.time.max():
        return f"{text} (Weibull shape {shape:.2f})"
    return f"{text} (Weibull scale {float(f'{scale:.4g}'):,.10g}, shape {shape:.2f})"
