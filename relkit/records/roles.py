"""Which column holds the times, the flags, the ages at entry, the counts and the units."""

from collections.abc import Iterable
from dataclasses import dataclass

from relkit.records.cells import Column
from relkit.records.flags import is_flag
from relkit.records.header import Header, Wanted, columns_called
from relkit.records.numbers import NumberStyle, is_number
from relkit.records.words import FAILURE, counts_outcomes, is_unit, plain, role_of

_MEANING = {"time": "the time", "entry": "the age at entry", "count": "the count"}


@dataclass(frozen=True)
class Roles:
    """The columns in use. A flag column comes with its role, "failed" or "censored"."""

    numbers: dict[str, Column]
    flags: list[tuple[str, Column]]
    unit: Column | None

    def all(self) -> list[tuple[str, Column]]:
        units = [("unit", self.unit)] if self.unit else []
        return sorted([*self.numbers.items(), *self.flags, *units], key=lambda pair: pair[1].index)


def assign_roles(header: Header, wanted: Wanted, ignore: Iterable[str | int]) -> Roles:
    """Give the user's choices their roles, and guess the rest from the columns' names."""
    chosen = {role: _one_called(header, name) for role, name in wanted.items()}
    if len(set(chosen.values())) < len(chosen):
        raise ValueError("one column was named for two roles")
    if not header.row and "time" not in chosen:
        chosen["time"] = header.columns[0]
    taken = {*chosen.values(), *(_one_called(header, name) for name in ignore)}
    free = [column for column in header.columns if column not in taken]
    guesses = {column: _guess(header, column) for column in free}

    numbers = {}
    for role, meaning in _MEANING.items():
        found = [chosen[role]] if role in chosen else [c for c in free if guesses[c] == role]
        if len(found) > 1:
            found = [c for c in found if any(map(is_number, header.sample(c)))] or found
        if len(found) > 1:
            raise ValueError(
                f"row {header.row}: ambiguous, as {found[0]} and {found[1]} could each be "
                f"{meaning}; choose one with the option {role}"
            )
        if found:
            numbers[role] = found[0]
    if "time" not in numbers:
        raise ValueError(f"row {header.row}: no column is left for the time; name it with time")

    flags = [(role, c) for role, c in chosen.items() if role in ("failed", "censored")]
    flags = flags or _guess_flags(header, guesses)
    units = sorted((c for c in free if guesses[c] == "unit"), key=lambda c: plain(c.name) == "id")
    return Roles(numbers, flags, chosen.get("unit", units[0] if units else None))


def _one_called(header: Header, name: str | int) -> Column:
    found = columns_called(header.columns, name)
    if len(found) == 1:
        return found[0]
    if found:
        raise ValueError(
            f"row {header.row}: {found[0]} and {found[1]} are both called {name!r}; "
            "give the column's number instead"
        )
    there_are = header.listing() or f"{len(header.columns)} columns and no header"
    raise ValueError(f"row {header.row or 1}: no column is called {name!r}; there are {there_are}")


def _guess(header: Header, column: Column) -> str | None:
    """The role by name, unless the cells show that the name means something else here."""
    role, cells = role_of(column.name), header.sample(column)
    if role == "entry" and cells and not any(map(is_number, cells)):
        # "Start" may head dates. Any other unreadable column of entries must be reported.
        return None if plain(column.name) in ("start", "entered", "начало") else role
    if role == "unit" and all(is_unit(str(cell)) for cell in cells):
        return None
    if role != "number":
        return role
    values = [number[0] for cell in cells if (number := NumberStyle().read(cell))]
    if len(values) < len(cells) or values == sorted(set(values)):
        return None  # A running number.
    if len(set(values)) < len(values) or plain(column.name) == "n":
        return "count"
    raise column.error(
        header.row,
        "ambiguous, as it could hold counts or serial numbers; "
        "name it with the option count or ignore",
    )


def _guess_flags(header: Header, guesses: dict[Column, str | None]) -> list[tuple[str, Column]]:
    named = [(role, c) for c, role in guesses.items() if role == "failed" or role == "censored"]
    if named:
        readable = [(role, c) for role, c in named if _mostly_flags(header.sample(c))]
        return readable or named[:1]
    # Taking every row for a failure while flags stand beside it would be a quiet, large error.
    for column, role in guesses.items():
        if role is None and counts_outcomes(column.name):
            raise column.error(
                header.row,
                "ambiguous, as it counts one outcome; give each outcome its own row, with a flag "
                "and a count, or name this column with the option count or ignore",
            )
        cells = header.sample(column)
        suspect = _mostly_flags(cells) or any(plain(cell) in FAILURE - {"f"} for cell in cells)
        if role is None and suspect:
            raise column.error(
                header.row or 1,
                "ambiguous, as it looks like flags but its name does not say of what; "
                "name it with the option failed, censored or ignore",
            )
    return []


def _mostly_flags(cells: list[object]) -> bool:
    return sum(map(is_flag, cells)) > 0.7 * len(cells)
