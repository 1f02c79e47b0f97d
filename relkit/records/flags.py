"""Flags that tell a failure from a unit still working: 1/0, yes/no, F/S, да/нет."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relkit.records.cells import Column, describe
from relkit.records.words import FAILURE, NO, SURVIVAL, YES, one_means_failure, plain

_FLAGS = YES | NO | FAILURE | SURVIVAL


def _flag(cell: Any) -> str:
    return re.sub(r"^([01])[.,]0*(e[-+]?0+)?$", r"\1", plain(cell)).rstrip(".")


def is_flag(cell: Any) -> bool:
    return _flag(cell) in _FLAGS


class FlagReader:
    """Collects one column of flags. In a column of censoring, yes means still working."""

    def __init__(self, column: Column, censoring: bool) -> None:
        self.column = column
        legend = one_means_failure(column.name)
        self.yes_is_failure = not censoring if legend is None else legend
        self.codes: dict[Any, int] = {}
        self.first_rows: list[int] = []
        self.blocks: list[NDArray[np.int32]] = []

    def add(self, cells: Sequence[Any], rows: Sequence[int]) -> None:
        for cell in dict.fromkeys(cells):
            if cell in self.codes:
                continue
            row = rows[cells.index(cell)]
            if not is_flag(cell):
                found = f"{describe(cell)} is not a flag" if plain(cell) else "the cell is empty"
                raise self.column.error(row, f"{found}; write 1 or 0, yes or no, F or S, да or нет")
            self.codes[cell] = len(self.codes)
            self.first_rows.append(row)
        self.blocks.append(np.fromiter(map(self.codes.__getitem__, cells), np.int32, len(cells)))

    def finish(self) -> NDArray[np.bool_]:
        """For each row, whether it is a failure."""
        flags = [_flag(cell) for cell in self.codes]
        if "t" in flags and "f" in flags:  # Beside T, the letter F is "false", not "failed".
            if SURVIVAL.intersection(flags):
                row = self.first_rows[flags.index("f")]
                raise self.column.error(row, "'F' is ambiguous here: failed, or false?")
            flags = ["false" if flag == "f" else flag for flag in flags]
        failed = [
            (flag in YES) == self.yes_is_failure if flag in YES | NO else flag in FAILURE
            for flag in flags
        ]
        return np.array(failed)[np.concatenate(self.blocks)]
