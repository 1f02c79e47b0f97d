"""What each column of a table means: all that must be decided before records can be built."""

from dataclasses import dataclass, field
from typing import Any

from relkit.records.body import AGES, Body
from relkit.records.cells import Column, both, columns_called
from relkit.records.doubts import Options, Reading, flag, is_safe

MOST_TRIED = 250  # unused columns whose values are looked at; names are read in all
ROLES = {
    "time": "the age",
    "failed": "1 (or yes) for a failure",
    "censored": "1 (or yes) for a unit still working",
    "entry": "the age at which observation began",
    "count": "the number of units in each row",
    "unit": "the machine, in a repair history",
    "last_ok": "the age at the last inspection passed",
    "installed": "the date on which a life began",
    "ended": "the date on which a life ended",
    "failed_count": "the number that failed at each age",
    "working_count": "the number that left at each age, still working",
    "inspected": "the number inspected at each age, each unit once",
    "failed_ages": "a list of the failures' ages",
    "working_ages": "a list of the survivors' ages",
    "by": "the group",
}
FOR_DATES = ("installed", "ended", "as_of", "observed_from")
_CLASHES = {  # An option, and those that would say the same in another way
    "failed_ages": {*ROLES, "failed_value"} - {"working_ages", "by"},
    "failed_count": {"failed", "censored", "failed_value", "count"},
    "inspected": {"working_count", "last_ok"},
    **dict.fromkeys(FOR_DATES, {"time", "entry", "last_ok"}),
}
_NEEDS = {"failed_ages": ["working_ages"], "working_ages": ["failed_ages"]}
_NEEDS |= {"failed_count": ["working_count", "inspected"], "inspected": ["failed_count"]}


@dataclass
class Layout:
    """A role was given if it is in `options`, guessed if its column is in `guessed`, else named."""

    body: Body
    options: Options
    columns: dict[str, Column]  # by role
    unused: list[Column]  # with no role, and not to be ignored
    by: Column | None = None  # Groups may have a role as well.
    guessed: dict[Column, list[Reading]] = field(default_factory=dict)  # with each reading
    notes: list[str] = field(default_factory=list)

    # A row is a failure if all these columns say so. Each has a truth for each of its values.
    failures: dict[Column, list[bool]] = field(default_factory=dict)
    modes: tuple[str, ...] = ()

    date_order: str = ""
    as_of: float = float("inf")
    observed_from: float = -float("inf")

    fills_machines: bool = False  # A blank is the machine above it.
    runs_to_as_of: bool = False  # Each machine's history is closed at that date.
    closing: int | None = None  # the value of the flags that ends a machine's observation
    opening: int | None = None

    @classmethod
    def given(cls, body: Body, options: Options) -> "Layout":
        """The layout as far as the options tell it."""
        header, named = body.header, dict(options)
        if "installed" in named and "ended" not in named and "time" in named:
            named["ended"] = named.pop("time")
        for name in named:
            for other in sorted((named.keys() - {name}) & _CLASHES.get(name, set())):
                raise ValueError(f"give only one of {both(map(flag, (name, other)))}")
            if named.keys().isdisjoint(needed := _NEEDS.get(name, [name])):
                raise ValueError(f"{flag(name)} needs {both(map(flag, needed), ' or ')}")
        given = {role: header.column(named[role]) for role in ROLES if role in named}
        by = given.pop("by", None)
        if len(set(given.values())) < len(given):
            raise ValueError("one column was named for two roles")
        taken = {*given.values(), *map(header.column, named.get("ignore", ()))}
        taken |= {by} if by and by.role not in ("unit", "entry") else set()
        layout = cls(body, options, given, [c for c in header.columns if c not in taken], by)
        if not header.row and not {"time", "installed", "failed_ages"} & set(given):
            layout.use("time", header.columns[0])
        body.require_computed([*given.values(), *(c for c in layout.unused if c.role)])
        return layout

    @property
    def flags(self) -> Column | None:
        return self.columns.get("failed") or self.columns.get("censored")

    @property
    def tried(self) -> list[Column]:
        return self.unused[:MOST_TRIED]

    @property
    def numbers(self) -> tuple[dict[str, Any], str, tuple[str, ...]]:
        roles = (*AGES, "count", "failed_count", "working_count", "inspected")
        return self.body.numbers(*((r, self.columns[r]) for r in roles if r in self.columns))

    def use(self, role: str, column: Column) -> None:
        self.unused = [other for other in self.unused if other.index != column.index]
        self.columns = {r: c for r, c in self.columns.items() if c != column} | {role: column}

    def take_flags(self, column: Column, truths: list, role: str = "failed") -> None:
        self.use(role, column)
        self.failures[column] = list(map(bool, truths))

    def found(self, role: str) -> Column | None:
        """The column in this role, unless the user gave it."""
        return None if role in self.options else self.columns.get(role)

    def called(self, column: Column) -> str:
        """What to call a column in an option: its name where that serves, or else its number."""
        is_alone = columns_called(self.body.header.columns, name := column.name) == [column]
        return name if is_alone and column.key and is_safe(name) else str(column.index + 1)

    def reading(self, **roles: Any) -> Reading:
        """The answer that gives these columns these roles. None takes a given role away."""
        names = {c: c.label if self.called(c) == c.name else c for c in roles.values() if c}
        parts = [f"{names[column]} is {ROLES[role]}" for role, column in roles.items() if column]
        return Reading(both(parts), {role: c and self.called(c) for role, c in roles.items()})

    def ignoring(self, column: Column) -> Reading:
        return Reading(f"{column.label} plays no part", {"ignore": [self.called(column)]})
