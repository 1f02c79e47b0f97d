"""One reading of a table, while it is being made."""

from dataclasses import dataclass, field

import numpy as np

from relkit._arrays import Array, Index
from relkit.records.body import Body, Labels, Mask
from relkit.records.cells import Column, columns_called
from relkit.records.doubts import Doubt, Options, flags, is_safe
from relkit.records.words import plain


@dataclass(frozen=True)
class Calendar:
    """The dates that the ages came from, in days or in years."""

    installed: Array
    in_years: bool
    as_of: float | None
    observed_from: float
    cut_short: Mask  # rows that end after the as-of date


@dataclass
class Draft:
    """Each step of the reading takes its columns from `spare`, and fills in its arrays."""

    body: Body
    options: Options
    spare: list[Column]
    columns: dict[str, Column] = field(default_factory=dict)  # by role
    groups: Column | None = None  # the column `by`, unless it is to be ignored otherwise
    notes: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)

    time: Array = field(init=False)
    entry: Array = field(init=False)
    count: Array = field(init=False)
    failed: Mask = field(init=False)
    open_ended: Mask = field(init=False)  # rows with no end date or upper bound: still working
    kept: Mask = field(init=False)
    last_ok: Array | None = None
    machines: Labels | None = None  # set where the column of machines had to be completed
    calendar: Calendar | None = None
    # For each machine that needs a closing row: one of its rows, its last age and its entry.
    closers: tuple[Index, Array, Array] | None = None
    time_unit: str = ""
    modes: tuple[str, ...] = ()

    @property
    def flags(self) -> Column | None:
        return self.columns.get("failed") or self.columns.get("censored")

    def rows(self) -> Index:
        """The row of the table that each record comes from."""
        return np.r_[np.flatnonzero(self.kept), self.closers[0] if self.closers else []].astype(int)

    def use(self, role: str, column: Column) -> None:
        self.spare = [other for other in self.spare if other != column]
        self.columns = {r: c for r, c in self.columns.items() if c != column} | {role: column}

    def guessed(self, role: str) -> Column | None:
        """The column in this role, unless the user chose it."""
        return None if role in self.options else self.columns.get(role)

    def called(self, column: Column) -> str:
        """What to call a column in an option: its name where that serves, or else its number."""
        name = column.name
        serves = plain(name) and is_safe(name) and not name.isdecimal()
        if serves and columns_called(self.body.header.columns, name) == [column]:
            return name
        return str(column.index + 1)

    def ignoring(self, *columns: Column) -> Options:
        return {"ignore": [self.called(column) for column in columns]}

    def doubt(self, text: str, other: Options | None = None, keep: Options | None = None) -> None:
        self.doubts.append(Doubt(text, other or {}, keep or {}))

    def doubt_the_file(self, text: str, keep: Options) -> None:
        """Only mending the file gives the other reading, so no command is offered to hide it."""
        self.doubt(f"{text} If not, use {flags(keep)}.")

    def undoubted(self) -> list[Column]:
        """The spare columns that no doubt has asked about yet."""
        doubted = {name for doubt in self.doubts for name in doubt.keep.get("ignore", ())}
        return [column for column in self.spare if self.called(column) not in doubted]

    def spare_labels(self, most: int) -> list[tuple[Column, Labels]]:
        found = ((column, self.body.labels(column)) for column in self.spare)
        return [(c, labels) for c, labels in found if labels and len(labels.names) <= most]

    def spare_numbers(self) -> list[tuple[Column, Array]]:
        found = ((column, self.body.values(column)) for column in self.spare)
        return [(column, values) for column, values in found if values is not None]

    def refuse(self, role: str, rows: Mask, cause: str, *values: Array) -> None:
        """Stop at the first of `rows`, if any. Each {} in `cause` takes that row's value."""
        for i in np.flatnonzero(rows)[:1]:
            text = cause.format(*(f"{column[i]:.15g}" for column in values))
            raise self.columns[role].error(self.body.row_of[i], text)
