"""`Records`, which a fit takes whole, and whether they are lifetimes or repair histories."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from relkit.fitting.history import observed_spans

if TYPE_CHECKING:
    from relkit.records.result import Origin

_BY_ROW = ("time", "failed", "entry", "count", "unit", "last_ok", "group", "_rows")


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
    _origin: "Origin | None" = field(default=None, repr=False)
    _rows: np.ndarray | None = field(default=None, repr=False)  # of the table, one for each record

    def __len__(self) -> int:
        return len(self.time)


def some_rows(records: Records, rows: np.ndarray | slice) -> Records:
    arrays = {name: getattr(records, name) for name in _BY_ROW}
    chosen = {name: a[rows] for name, a in arrays.items() if np.shape(a) == (len(records),)}
    return replace(records, **chosen)


def tally(records: Records, is_history: bool) -> tuple[int, int]:
    """How many failures there are, and how many units or machines."""
    machines = set(records.unit.tolist()) if is_history and records.unit is not None else ()
    failures, units = records.count[records.failed].sum(dtype=float), records.count.sum(dtype=float)
    return int(failures), len(machines) or int(units)


def units_repeat(records: Records) -> bool:
    named = [] if records.unit is None else records.unit[records.unit != ""].tolist()
    return len(set(named)) < len(named)


def spans_of(records: Records) -> tuple[np.ndarray, np.ndarray, int]:
    rows = records.time, records.failed, records.entry, records.count.astype(float)
    return observed_spans(np.asarray(records.unit), *rows)


def looks_like_history(records: Records) -> bool:
    """Whether machines recur, and most have one last row that ends their observation."""
    if records.last_ok is None and units_repeat(records):
        with suppress(ValueError):
            start, _, unclosed = spans_of(records)
            return unclosed <= len(start) / 2
    return False
