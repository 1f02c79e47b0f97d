"""What a reading of a file gives: its origin, and enough of a fit to tell it from another."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from relkit.fitting.estimate import fit_records
from relkit.fitting.records import Records, looks_like_history, some_rows, tally
from relkit.laws import Weibull
from relkit.records.body import Labels
from relkit.records.cells import Column, counted
from relkit.records.doubts import Doubt

MOST_GROUPS = 100
FAR = 10  # times the oldest age seen; a figure beyond that is all extrapolation, and is not shown
_MATERIAL = 1.25  # A scale or a shape that changes by this factor changes the decision.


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


def _weibull(records: Records, is_history: bool = False) -> list[float]:
    """The scale and the shape, or nothing if there is no fit."""
    with suppress(ValueError, ArithmeticError):
        return list(fit_records(Weibull, records, is_history).parameters.values())
    return []


def fits_differ(one: Records, other: Records, step: int = 1) -> bool:
    """Whether two readings give materially different Weibull laws, on every `step`-th row."""
    fits = [_weibull(some_rows(records, slice(None, None, step))) for records in (one, other)]
    return all(fits) and bool(np.any(np.max(fits, 0) > _MATERIAL * np.min(fits, 0)))


def in_brief(records: Records, is_history: bool | None = None) -> str:
    """Enough of a reading to tell it from another."""
    is_history = looks_like_history(records) if is_history is None else is_history
    failures, units = tally(records, is_history)
    text = counted(failures, "failure") + " in " + counted(units, ("unit", "machine")[is_history])
    scale, shape = _weibull(records, is_history) or (0, 0)
    shown = f"scale {float(f'{scale:.4g}'):,.10g}, " * (scale <= FAR * float(records.time.max()))
    return f"{text} (Weibull {shown}shape {shape:.2f})" if shape else text
