"""Which columns hold the ages or dates, the counts and the machines: by name, then by content."""

import re
from itertools import permutations

import numpy as np

from relkit._arrays import Array
from relkit.records import shapes
from relkit.records.body import Body
from relkit.records.cells import Column, columns_called
from relkit.records.doubts import Options, unsettled
from relkit.records.draft import Draft
from relkit.records.header import Header
from relkit.records.numbers import NumberStyle, is_number
from relkit.records.words import hints, is_unit, legend, plain, role_of, unit_in

ROLES = ("time", "failed", "censored", "entry", "count", "unit", "last_ok", "installed", "ended")
_MEANING = {"time": "the time", "entry": "the age at entry", "count": "the count"}
_FOR_DATES = ("installed", "ended", "as_of", "observed_from")


def assign_roles(body: Body, options: Options) -> Draft:
    """Give the user's choices their roles, and find the rest, but for the flags."""
    header = body.header
    chosen = {role: one_called(header, options[role]) for role in ROLES if role in options}
    if len(set(chosen.values())) < len(chosen):
        raise ValueError("one column was named for two roles")
    passed_over = [one_called(header, name) for name in options.get("ignore", ())]
    by = one_called(header, options["by"]) if "by" in options else None
    groups = None if by in passed_over else by
    if groups and role_of(groups.name) not in ("unit", "entry"):  # These can be groups as well.
        passed_over.append(groups)
    spare = [c for c in header.columns if c not in (*chosen.values(), *passed_over)]
    draft = Draft(body, options, spare, chosen, groups)
    if not header.row and not {"time", "installed"} & set(chosen):
        draft.use("time", header.columns[0])
    body.require_computed([*chosen.values(), *(c for c in spare if role_of(c.name))])

    if not _find_dates(draft):
        _find_bounds(draft)
        _find_by_name(draft, "time")
        _find_by_name(draft, "entry")
    _find_by_name(draft, "count")
    units = [c for c in draft.spare if _guess(draft, c) == "unit"]
    if units and "unit" not in chosen:
        draft.use("unit", min(units, key=lambda column: plain(column.name) == "id"))
    if "installed" not in draft.columns:
        if "time" not in draft.columns:
            _find_time_by_content(draft)
        _find_last_ok(draft)
        _turn_calendar_years_to_dates(draft)
    return draft


def one_called(header: Header, name: str | int) -> Column:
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


def _guess(draft: Draft, column: Column) -> str | None:
    """The role by name, unless the first cells show that the name means something else here."""
    role, cells = role_of(column.name), draft.body.header.sample(column)
    if role in ("time", "entry") and cells and not any(map(is_number, cells)):
        # Any other unreadable column of ages must be reported.
        is_start = plain(column.name) in ("start", "entered", "начало")
        is_start |= role == "entry" and not re.search(r"\d", "".join(map(str, cells)))
        return None if is_start or draft.body.holds_dates(column) else role
    if role == "unit" and all(is_unit(str(cell)) for cell in cells):
        return None
    if role != "number":
        return role
    values = [number[0] for cell in cells if (number := NumberStyle().read(cell))]
    if len(values) < len(cells) or values == sorted(set(values)):
        return None  # A running number, or else a count that its size will betray.
    return "count" if len(set(values)) < len(values) or plain(column.name) == "n" else role


def _find_by_name(draft: Draft, role: str) -> None:
    if role in draft.columns:
        return
    header = draft.body.header
    found = [column for column in draft.spare if _guess(draft, column) == role]
    if len(found) > 1:
        found = [c for c in found if any(map(is_number, header.sample(c)))] or found
    if role == "time":
        found = [c for c in found if not names_last_ok(c)] or found
    if len(found) > 1:
        names = " and ".join(map(str, found[:6]))
        text = f"row {header.row}: ambiguous, as {names} could each be {_MEANING[role]}"
        raise unsettled(f"{text}; choose one with --{role}.", {role: draft.called(found[0])})
    if found:
        draft.use(role, found[0])
    elif role == "count":
        for column in (c for c in draft.spare if _guess(draft, c) == "number"):
            cause = "it could hold counts or serial numbers; name it with --count or --ignore."
            text = f"row {header.row}, {column}: ambiguous, as {cause}"
            raise unsettled(text, draft.ignoring(column))


def _find_time_by_content(draft: Draft) -> None:
    """The ages are the one column of numbers that can be nothing else."""
    header = draft.body.header
    draft.body.require_computed(draft.spare)
    low = draft.body.values(draft.columns["last_ok"]) if "last_ok" in draft.columns else None
    possible = {
        column: len(np.unique(values))
        for column, values in draft.spare_numbers()
        if (np.isfinite(values).all() if low is None else not np.any(low > values))
        and not (np.isin(values, (0, 1, 2)).all() or shapes.are_serial(values))
        and not (role_of(column.name) or legend(column.name))
    }
    hinted = [c for c in possible if unit_in(c.name) or hints(c.name, "age")]
    hinted.sort(key=lambda column: not hints(column.name, "life"))
    rest = [c for c in possible if c not in hinted and not hints(c.name, "attribute", "count")]
    if hinted:  # A column with a few values, such as sizes, is no rival to one named as an age.
        rest = [column for column in rest if possible[column] > len(draft.body) / 4]
    found = hinted + sorted(rest, key=lambda column: -possible[column])
    doubtful = found and (hints(found[0].name, "attribute") or date_columns(draft, years=False))
    if len(found) == 1 and not doubtful:
        draft.use("time", found[0])
        draft.notes.append(f"Only {found[0]} can hold the ages, so it was taken for them.")
        return
    text = f"row {header.row}: no column of times among {header.listing()}; name it with --time"
    if not possible:
        raise ValueError(f"{text}, or name the dates with --installed and --ended")
    found = found or list(possible)
    text += f". It could be {' or '.join(map(str, found[:6]))}."
    raise unsettled(text, {"time": draft.called(found[0])})


def _names_time(draft: Draft, besides: tuple[Column, ...] = ()) -> bool:
    named = (c for c in draft.spare if c not in besides and _guess(draft, c) == "time")
    return "time" in draft.columns or any(named)


def date_columns(draft: Draft, years: bool = True) -> list[Column]:
    def is_calendar(column: Column) -> bool:
        values = draft.body.values(column) if years else None
        if values is None:
            return draft.body.holds_dates(column)
        said = hints(column.name, "date", "installed", "ended") and not unit_in(column.name)
        packed = float(shapes.finite(values).min()) > 18_000_000
        return shapes.are_years(values) or (said and (shapes.are_excel_dates(values) or packed))

    return [column for column in draft.spare if is_calendar(column)]


def _find_dates(draft: Draft) -> bool:
    """Whether the ages come from two columns of dates, which then get their roles."""
    asked = [name for name in _FOR_DATES if name in draft.options]
    if asked and "installed" in draft.options and "ended" not in draft.options:
        if "time" in draft.columns:  # --time may name the end of each life.
            draft.use("ended", draft.columns["time"])
    elif not asked and _names_time(draft):
        return False
    if clash := [role for role in ("time", "entry", "last_ok") if asked and role in draft.columns]:
        raise ValueError(f"{clash[0]} is for ages and {asked[0]} is for dates; give only one")
    missing = [role for role in ("installed", "ended") if role not in draft.columns]
    found = date_columns(draft) if missing else []
    if len(found) < len(
        missing
    ):  # Where nothing has failed yet, the column of ends is blank throughout.
        found += [c for c in draft.spare if hints(c.name, "ended") and draft.body.blanks(c).all()]
    if len(found) < len(missing):
        if asked:
            names = " and ".join(f"--{role}" for role in missing)
            raise ValueError(f"{asked[0]} needs two columns of dates; name them with {names}")
        return False

    def hinted(role: str, column: Column) -> bool:
        return hints(column.name, role) and (role == "ended" or not hints(column.name, "ended"))

    by_name = {role: [c for c in found if hinted(role, c)] for role in missing}
    if len(ends := by_name.get("ended", [])) > 1:  # A date that every unit has ends no life.
        by_name["ended"] = [c for c in ends if draft.body.blanks(c).any()] or ends
    settled = all(len(columns) == 1 for columns in by_name.values())
    found.sort(key=lambda c: np.median(np.fmin(*draft.body.dates(c).by_order.values())))
    for role in missing:
        choices = [column for column in by_name[role] or found if column in draft.spare] or found
        if role == "ended":  # A date of failure goes before one of removal.
            choices = [column for column in choices if hints(column.name, "cause")] or choices
        draft.use(role, choices[0 if role == "installed" else -1])
    if not settled and not (asked and len(found) == len(missing)):
        raise unsettled(
            f"row {draft.body.header.row}: there are no ages, but there are dates, in "
            f"{' and '.join(map(str, found))}. Say where each life begins and ends, with "
            "--installed and --ended.",
            {role: draft.called(draft.columns[role]) for role in missing},
        )
    return True


def _turn_calendar_years_to_dates(draft: Draft) -> None:
    """No age is 1,990 years."""
    column = draft.columns["time"]
    unit = unit_in(column.name)
    if not (unit == "years" or (not unit and hints(column.name, "date"))):
        return
    values = draft.body.values(column)
    if not (draft.body.holds_dates(column) if values is None else shapes.are_years(values)):
        return
    starts = [c for c in (draft.columns.get("entry"), *date_columns(draft)) if c]
    starts = [c for c in starts if hints(c.name, "installed")] or starts
    text = f"{column} holds calendar dates, not ages"
    if len(starts) != 1:
        raise ValueError(f"{text}; name it with --ended, and each life's start with --installed")
    draft.use("installed", starts[0])
    draft.use("ended", column)
    draft.notes.append(f"As {text}, the ages were counted from {starts[0]}.")


def bounding_pair(draft: Draft) -> tuple[tuple[Column, Array], tuple[Column, Array]] | None:
    """Spare columns that could be the two ends of an interval: those named so, or the closest."""
    numbers = [
        (column, values)
        for column, values in draft.spare_numbers()[:12]
        if not (hints(column.name, "attribute", "count") or shapes.are_years(values))
        and role_of(column.name) in (None, "time", "entry")
    ]
    unnamed = []
    for (lower, low), (upper, high) in permutations(numbers, 2):
        if hints(lower.name, "lower") and hints(upper.name, "upper") and not np.any(low > high):
            return (lower, low), (upper, high)
        if not np.isfinite(high).all() and shapes.is_bound(low, high):
            unnamed.append(((lower, low), (upper, high)))
    return max(unnamed, key=lambda pair: np.nanmean(pair[0][1]), default=None)


def _find_bounds(draft: Draft) -> None:
    if "time" in draft.columns or "last_ok" in draft.columns:
        return
    with_gaps = [c for c in draft.spare if draft.body.header.has_gaps(c)]
    if len(draft.spare) < 2 or _names_time(draft, (*_named_as_bounds(draft), *with_gaps)):
        return
    if pair := bounding_pair(draft):
        (lower, low), (upper, high) = pair
        text = f"each failure lies between {lower} and {upper}"
        named = hints(lower.name, "lower") and hints(upper.name, "upper")
        if not (named or np.isinf(high).any() or shapes.share_a_grid(low, high)):
            options = {"last_ok": draft.called(lower), "time": draft.called(upper)}
            raise unsettled(f"No column is named as the ages. Perhaps {text}.", options)
        draft.use("last_ok", lower)
        draft.use("time", upper)
        draft.notes.append(f"These were taken for inspections: {text}.")


def _named_as_bounds(draft: Draft) -> tuple[Column, ...]:
    both = [[c for c in draft.spare if hints(c.name, end)] for end in ("lower", "upper")]
    return (*both[0], *both[1]) if all(both) else ()


def names_last_ok(column: Column) -> bool:
    return hints(column.name, "seen") and hints(column.name, "sound")


def _find_last_ok(draft: Draft) -> None:
    for column in (c for c in draft.spare if hints(c.name, "seen")):
        low, high = draft.body.values(column), draft.body.values(draft.columns["time"])
        if "last_ok" in draft.columns or low is None or high is None or np.any(low > high):
            continue
        if names_last_ok(column) or shapes.share_a_grid(low, high):
            draft.use("last_ok", column)
