"""From a table and the user's options to a layout: by the options, by names, and last by guess."""

from itertools import permutations

import numpy as np

from relkit.records import dates, outcomes, signs
from relkit.records.body import Body
from relkit.records.build import by_row, dates_of, machines_of
from relkit.records.cells import Column, both
from relkit.records.doubts import Options, Reading, Unsettled
from relkit.records.layout import FOR_DATES, ROLES, Layout
from relkit.records.numbers import is_number
from relkit.records.words import hints, is_unit, legend, names_last_ok, unit_in

OUTAGES = "the spans from {} to {} are so short that they seem to be outages, not lives; "
OUTAGES += "'A log of outages' in docs/records.md tells how to make repair histories of them"
_AS_NUMBERS = ((10_000, 60_000), (18_000_000, 99_999_999))  # Excel's days, and 20201231


def infer(body: Body, options: Options) -> Layout:
    """The layout. Raises `Unsettled` where it would take a choice among equals."""
    layout = Layout.given(body, options)
    if "failed_ages" in options:
        return layout
    if machines := _named(layout, "unit"):
        layout.use("unit", min(machines, key=lambda column: column.key == "id"))
    if not _find_dates(layout):
        _find_bounds(layout)
        _by_name(layout, "time")
        _by_name(layout, "entry")
        if "time" not in layout.columns:
            _find_time(layout)
        _find_last_ok(layout)
        _years_as_dates(layout)
    if "installed" in layout.columns:
        _settle_dates(layout)
    if "failed_count" not in options:
        _by_name(layout, "count")
        outcomes.find_failures(layout)
        _find_count(layout)
    return layout


def _named(layout: Layout, role: str) -> list[Column]:
    """The columns named for a role that is free, unless their first cells show another meaning."""

    def means_it(column: Column) -> bool:
        cells = list(map(str, layout.body.header.sample(column)))
        if role in ("time", "entry") and cells and not any(map(is_number, cells)):
            is_text = role == "entry" and not any(map(str.isdigit, "".join(cells)))
            return not (is_text or column.key == "start" or layout.body.holds_dates(column))
        return role != "unit" or not all(map(is_unit, cells))

    return [c for c in layout.unused if c.role == role not in layout.columns and means_it(c)]


def _by_name(layout: Layout, role: str) -> None:
    found, header = _named(layout, role), layout.body.header
    found = [c for c in found if any(map(is_number, header.sample(c)))] or found
    found = [c for c in found if not names_last_ok(c.name)] or found
    if len(found) > 1:
        question = f"row {header.row}: ambiguous. Which of {both(found)} is {ROLES[role]}?"
        raise Unsettled(question, (layout.reading(**{role: column}) for column in found))
    if found:
        layout.use(role, found[0])


def _find_time(layout: Layout) -> None:
    """With no name for them, the ages are the one column of numbers that seems nothing else."""
    body, tried, has_gaps = layout.body, layout.tried, "last_ok" in layout.columns
    body.require_computed(layout.unused)
    numbers = body.numbers_in([c for c in tried if not (c.role or legend(c.name))])
    full = [c for c, v in numbers.items() if (has_gaps or np.isfinite(v).all()) and signs.vary(v)]
    possible = [column for column in full if not signs.are_serial(numbers[column])]
    hinted = [c for c in possible if unit_in(c.name) or hints(c.name, "age")]
    rest = [c for c in possible if c not in hinted and not hints(c.name, "attribute", "count")]
    found = hinted + [c for c in rest if not (hinted and signs.are_few(numbers[c]))]
    if len(found) != 1 or hints(found[0].name, "attribute") or any(map(body.holds_dates, tried)):
        question = f"row {body.header.row}: no column of times among {body.header.listing()}. Which"
        question += " holds the ages? For dates, or a log of outages, see docs/records.md."
        offered = [c for c in dict.fromkeys(found + full) if not hints(c.name, "attribute")]
        raise Unsettled(question, [layout.reading(time=column) for column in offered])
    layout.use("time", found[0])
    if not hinted and len(possible) > 1:
        layout.guessed[found[0]] = [layout.reading(time=c) for c in dict.fromkeys(found + possible)]


def bounding_pair(layout: Layout) -> tuple[Column, Column] | None:
    """Unused columns that could be the two ends of an interval: those named so, or the closest."""
    free = [column for column in layout.tried if column.role in (None, "time", "entry")]
    free = [column for column in free if not hints(column.name, "attribute", "count")]
    numbers, alike = layout.body.numbers_in(free if len(free) > 1 else []), []
    for (lower, low), (upper, high) in permutations([*numbers.items()][: signs.MOST_PAIRED], 2):
        if hints(lower.name, "lower") and hints(upper.name, "upper") and not np.any(low > high):
            return lower, upper
        has_open_ends = not np.isfinite(high).all() and np.isfinite(np.fmin(low, high)).all()
        if has_open_ends and not signs.lie_in(dates.YEARS, low) and signs.is_bound(low, high):
            alike.append((lower, upper))
    return max(alike, key=lambda pair: np.nanmean(numbers[pair[0]]), default=None)


def _find_bounds(layout: Layout) -> None:
    """Where no full column is named as the ages, two may bound them, as between inspections."""
    if {"time", "last_ok"} & layout.columns.keys() or not (pair := bounding_pair(layout)):
        return
    is_named = hints(pair[0].name, "lower") and hints(pair[1].name, "upper")
    is_named |= names_last_ok(pair[0].name) and pair[1].role == "time"
    rivals = [column for column in _named(layout, "time") if not (is_named and column in pair)]
    (low, high), reading = layout.body.numbers_in(pair).values(), layout.reading
    bounds, ask = dict(last_ok=pair[0], time=pair[1]), f"Do {both(pair)} bound each life?"
    for rival, ages in layout.body.numbers_in(rivals).items():
        if rival not in pair and np.inf in high and np.all(ages <= np.where(low > 0, low, high)):
            raise Unsettled(ask, [reading(**bounds, entry=rival), reading(time=rival)])
        if np.isfinite(ages).all():
            return
    if not is_named:
        readings = [reading(**bounds), reading(time=pair[0])]
        if not (np.inf in high or signs.share_a_grid(low, high)):
            raise Unsettled(ask, readings)
        layout.guessed[pair[0]] = readings
    layout.use("last_ok", pair[0])
    layout.use("time", pair[1])


def _find_last_ok(layout: Layout) -> None:
    named = layout.body.numbers_in(c for c in layout.tried if hints(c.name, "seen"))
    for column, low in named.items():
        high = layout.body.values(layout.columns["time"])
        is_free = "last_ok" not in layout.columns and high is not None and not np.any(low > high)
        if is_free and (names_last_ok(column.name) or signs.share_a_grid(low, np.asarray(high))):
            layout.use("last_ok", column)


def _find_count(layout: Layout) -> None:
    """A column such as "cnt" counts the units. One such as "n" or "weight" only may."""
    words = [c for c in layout.tried if c.key.strip("._").isalpha() and hints(c.name, "count")]
    for column, values in layout.body.numbers_in(words).items():
        if column.role == "number":  # unless it is a running number
            is_count = any(np.diff(values if column.key == "n" else np.sort(values)) <= 0)
        else:  # A weight may be a mass, so its values must show that it counts.
            is_weight = column.key.startswith("w") and signs.are_tallies(values, by_row(layout))
            is_count = (is_weight or hints(column.name, "tally")) and signs.can_count(values)
        if is_count and "count" not in layout.columns:
            layout.use("count", column)
    if used := layout.found("count"):
        counts = (rows := by_row(layout)).count
        is_told = hints(used.name, "tally") and signs.are_tallies(counts.astype(float), rows)
        if not (used.role == "count" or is_told) or signs.are_serial(counts, signs.LONG_RUN):
            layout.guessed[used] = [layout.reading(count=used), layout.ignoring(used)]


def date_columns(layout: Layout) -> list[Column]:
    def is_calendar(column: Column) -> bool:
        if (values := layout.body.values(column)) is None:
            return layout.body.holds_dates(column)
        said = hints(column.name, "date", "installed", "ended") and not unit_in(column.name)
        return any(signs.lie_in(span, values) for span in (dates.YEARS, *_AS_NUMBERS * said))

    return list(filter(is_calendar, layout.tried))[: signs.MOST_PAIRED]


def _find_dates(layout: Layout) -> bool:
    """Whether the ages come from two columns of dates, which then get their roles."""
    body, asked = layout.body, [name for name in FOR_DATES if name in layout.options]
    if not asked and ("time" in layout.columns or _named(layout, "time")):
        return False
    roles = [role for role in ("installed", "ended") if role not in layout.columns]
    found = date_columns(layout)
    if len(found) < len(roles):  # Where nothing has failed yet, all the ends are blank.
        found += [c for c in layout.tried if hints(c.name, "ended") and body.blanks(c).all()]
    if len(found) < len(roles) and asked:
        raise ValueError(f"{asked[0]} needs two columns of dates; name --installed and --ended")
    if len(found) < len(roles):
        return False
    ends = [c for c in found if hints(c.name, "ended")]
    starts = [c for c in found if hints(c.name, "installed") and c not in ends]
    ends = [c for c in ends if ends[1:] and body.blanks(c).any()] or ends  # Some must still work.
    chosen = [starts if role == "installed" else ends for role in roles]
    if any(len(columns) != 1 for columns in chosen):
        found.sort(key=lambda column: np.median(body.days(column)))
        if len(found) == 2 and signs.are_outages(body.days(found[0]), body.days(found[1])):
            raise ValueError(OUTAGES.format(*found))
        chosen = [[column] for column in found]  # The earlier of two is the beginning.
        if not asked or len(found) > len(roles):
            ways = (dict(zip(roles, way, strict=True)) for way in permutations(found, len(roles)))
            question = f"There are dates in {both(found)}. Which begin and end each life?"
            raise Unsettled(question, (layout.reading(**way) for way in ways))
    for role, (column,) in zip(roles, chosen, strict=True):
        layout.use(role, column)
    return True


def _years_as_dates(layout: Layout) -> None:
    """A column of "years" such as 1990 holds the ends of the lives, and another their starts."""
    column = layout.columns["time"]
    is_said = unit == "years" if (unit := unit_in(column.name)) else hints(column.name, "date")
    if is_said and signs.lie_in(dates.YEARS, np.asarray(layout.body.values(column), float)):
        starts = [c for c in (layout.columns.get("entry"), *date_columns(layout)) if c]
        starts = [c for c in starts if hints(c.name, "installed")] or starts
        if len(starts) != 1:
            raise ValueError(f"{column} holds calendar years; name --installed and --ended")
        layout.use("installed", starts[0])
        layout.use("ended", column)


def _settle_dates(layout: Layout) -> None:
    """Fill in the order of day and month, and the dates between which units were observed."""
    body, columns = layout.body, [layout.columns[role] for role in ("installed", "ended")]
    orders = dates.possible_orders(list(map(body.dates, columns)), layout.options.get("date_order"))
    if len(orders) > 1:
        readings = (Reading(f"they have {dates.ORDERS[o]}", {"date_order": o}) for o in orders)
        raise Unsettled(f"Do the dates of {columns[0]} have the day or the month first?", readings)
    layout.notes += [f"Dates were read with {dates.ORDERS[order]}." for order in orders]
    layout.date_order = "".join(orders)
    start, end, unit = dates_of(layout)
    for name in layout.options.keys() & {"as_of", "observed_from"}:
        setattr(layout, name, dates.moment(name, layout.options[name], unit, layout.date_order))
    if layout.observed_from >= layout.as_of:
        raise ValueError("observed_from must be before as_of")
    machines = len(machines_of(layout).names) if "unit" in layout.columns else len(body)
    if machines <= len(body) / 2 and signs.are_outages(start, end, machines):
        raise ValueError(OUTAGES.format(*columns))
    if "as_of" in layout.options:
        layout.notes.append(f"Ages are as of {dates.written(layout.as_of, unit)}.")
    elif np.any(np.isfinite(start) & (end == np.inf)):
        by_row(layout)  # An error in the dates comes first.
        latest = dates.written(np.ceil(signs.finite(np.r_[start, end]).max()), unit)
        question = f"{columns[1]} is blank for units still working, but on what date? Give the day"
        raise Unsettled(f"{question} of the export with --as-of. It is not before {latest}.", [])
