"""Columns of numbers that may be more than they seem: counts, other ends, calendar dates."""

import re

import numpy as np

from relkit._arrays import Array
from relkit.fitting import nelson_aalen
from relkit.records import dates, shapes
from relkit.records.cells import Column, listing
from relkit.records.doubts import Options, unsettled
from relkit.records.draft import Draft
from relkit.records.roles import bounding_pair, date_columns, names_last_ok
from relkit.records.words import hints, is_unit, plain, role_of, unit_in


def find_counts(draft: Draft) -> None:
    """Take a spare column for the counts if its name and its numbers agree; if one, doubt."""
    used = draft.guessed("count")
    if used and len(draft.count) >= 8 and shapes.are_serial(draft.count):
        text = f"The counts were read from {used}, but no two are alike. Are they serial numbers?"
        draft.doubt(text, draft.ignoring(used), {"count": draft.called(used)})
    if "count" in draft.columns:
        return
    for column, values in draft.spare_numbers():
        name = column.name
        leavers = plain(name) in ("removed", "withdrawn", "suspensions")
        if (leavers or role_of(name) == "censored") and np.nanmax(values) > 2:
            text = f"Does {column} count units still working? Then give them rows of their own."
            draft.doubt_the_file(text, draft.ignoring(column))
            continue
        is_other = hints(name, "attribute", "remark") and not re.match(r"no\.? of ", plain(name))
        if (len(name) > 1 and unit_in(name)) or not _can_count(values):
            continue
        plainly = _in_lumps(draft, values, plainly=True) or _is_life_table(draft)
        if is_other and not plainly:
            continue
        one_word = len(re.findall(r"[^\W_]+", name)) == 1
        tallied = plainly or _in_lumps(draft, values) or _is_tally(draft, values)
        weighs = one_word and hints(name, "weight") and values.min() <= 5
        named = one_word and not is_other and (hints(name, "tally") or (weighs and tallied))
        if named and "count" not in draft.columns:
            draft.use("count", column)
            draft.count = values
            draft.notes.append(f"By its name and its numbers, {column} counts the units of a row.")
        elif tallied or weighs or hints(name, "tally", "amount"):
            text = f"Each row was taken as one unit. Does {column} count the units of a row?"
            draft.doubt(text, {"count": draft.called(column)}, draft.ignoring(column))


def _can_count(values: Array) -> bool:
    if not (np.isfinite(values).all() and shapes.are_whole(values)) or np.ptp(values) == 0:
        return False
    steps = np.diff(values)
    running = np.all(steps > 0 if len(values) >= 8 else steps == 1)
    is_other = running or shapes.are_serial(values) or shapes.are_years(values)
    return bool(values.max() > 1 and np.mean(values == 0) < 0.2 and not is_other)


def _in_lumps(draft: Draft, values: Array, plainly: bool = False) -> bool:
    """Failures come one by one, and survivors in batches; `plainly` enough to outweigh a name."""
    failures, survivors = values[draft.failed], values[~draft.failed]
    if not (failures.size and survivors.size) or failures.min() > 20:
        return False
    if survivors.size >= 5 and np.mean(survivors > np.median(failures)) < 0.6:
        return False
    if plainly:
        return bool(np.median(failures) == 1 and survivors.mean() >= 5 * failures.mean())
    return bool(survivors.mean() >= 3 * failures.mean() or np.all(failures == 1))


def _is_life_table(draft: Draft) -> bool:
    """Whether most ages have one row for their failures, and one for their survivors."""
    failures, survivors = draft.time[draft.failed], draft.time[~draft.failed]
    if len(draft.time) > 1000 or any(len(set(ages)) < len(ages) for ages in (failures, survivors)):
        return False
    return bool(np.isin(failures, survivors).sum() >= max(3, len(draft.time) / 4))


def _is_tally(draft: Draft, values: Array) -> bool:
    """Whether equal rows seem to have been merged, and these numbers are no mere codes."""
    steps = np.diff(draft.time[draft.failed])
    if 3 <= len(steps) < 100 and steps.min() > 0:  # a histogram, or readings at round ages
        on_grid = steps.min() > 20 and shapes.are_whole(steps / steps.min())
        if np.allclose(steps, steps[0]) or (on_grid and values.min() <= 20):
            return True
    if values.min() > 5:
        return False
    keys = np.where(draft.failed, draft.time, -draft.time)
    if len(np.unique(keys)) < 0.6 * len(keys):
        return False
    kinds, uses = np.unique(values, return_counts=True)
    if len(kinds) > 2 and np.mean(values == 1) > 0.5 and uses.sum() - uses.max() > 1:
        return True
    are_codes = np.ptp(kinds) < len(kinds) and len(values) >= 3 * len(kinds)
    in_order = np.sum(np.diff(draft.time) < 0) <= 1
    return bool(not are_codes and (in_order or draft.last_ok is not None))


def question_ages(draft: Draft) -> None:
    for column, labels in draft.spare_labels(8):
        if all(map(is_unit, labels.names)) and len(set(map(unit_in, labels.names))) > 1:
            text = f"In {column} are {listing(labels.names)}. Are the ages in mixed units?"
            draft.doubt_the_file(f"{text} Then convert them.", draft.ignoring(column))
    _question_greatest_age(draft)
    _question_exactness(draft)
    if draft.calendar:
        _question_first_records(draft, draft.calendar.installed, draft.calendar.in_years)
    elif not (_question_calendar(draft) or _question_unused_dates(draft)):
        _question_entry(draft)
        _question_other_ends(draft)


def _question_greatest_age(draft: Draft) -> None:
    """A filler for "unknown", or a total, passes for one very long life."""
    ages = -draft.calendar.installed if draft.calendar else draft.time
    last, top = ages == ages.max(), ages.max()
    rest = ages[~last]
    if len(rest) < 3:
        return
    if draft.calendar:
        first = dates.written(-top, draft.calendar.in_years)
        if re.fullmatch(r"\d+0(-01-01)?|1899.*", first) and top - rest.max() > np.ptp(rest) > 0:
            text = f"In {draft.columns['installed']}, {first} is long before all other dates."
            if column := draft.guessed("installed"):
                question = f"{text} Does it stand for 'unknown'? Then delete those rows."
                draft.doubt_the_file(question, {"installed": draft.called(column)})
        return
    seen = rest.max() if draft.last_ok is None else max(rest.max(), draft.last_ok.max())
    is_open = draft.last_ok is not None and np.ptp(draft.last_ok[last]) and top > 10 * seen
    text = f"In {draft.columns['time']}, {top:.15g} was taken as an age, though it is"
    if is_open or (top > 3 * seen and re.fullmatch("9{3,}", f"{top:.0f}")):
        mend = "mend those rows" if draft.last_ok is None else "leave those cells blank"
        draft.doubt(f"{text} far beyond all others. If it is a filler, {mend}.")
    elif len(rest) > 3 and last[-1] and np.isclose(top, rest.sum(), rtol=1e-4):
        draft.doubt(f"{text} the sum of all above it. If the last row is a total, delete it.")


def _question_exactness(draft: Draft) -> None:
    """A failure found at an inspection came some time before it."""
    named = [c for c in draft.spare if names_last_ok(c) and draft.body.holds_dates(c)]
    suspects = {column: draft.ignoring(column) for column in named}
    if (time := draft.guessed("time")) and "inspect" in plain(time.name):
        suspects[time] = {"time": draft.called(time)}
    for column, keep in suspects.items() if draft.last_ok is None and draft.failed.any() else ():
        draft.doubt_the_file(
            f"Failures were taken to come at exact ages, but {column} tells of inspections. Were "
            "they found only then? Then give each unit's age when last seen working, or 0, in a "
            "column for --last-ok.",
            keep,
        )


def _question_unused_dates(draft: Draft) -> bool:
    """Beside two dates, "hours" may be the time under repair, and "age" that of today."""
    column, found = draft.guessed("time"), date_columns(draft)
    ends = [c for c in found if hints(c.name, "ended")]
    starts = [c for c in found if hints(c.name, "installed") and c not in ends]
    if not (column and starts and ends):
        return False
    try:
        start, end = draft.body.dates(starts[0]), draft.body.dates(ends[0])
    except ValueError:
        return False
    order = min(dates.ORDERS, key=lambda o: np.isnan(start.by_order[o] + end.by_order[o]).sum())
    known = np.isfinite(start.by_order[order] + end.by_order[order])
    began, ages = start.by_order[order][known], draft.time[known]
    spans = end.by_order[order][known] - began
    if len(ages) < 5 or np.median(spans) < (1 if end.in_years else 30) or not np.ptp(spans):
        return False
    agreement = _correlation(ages, spans)
    if agreement > 0.5 and _correlation(ages, -began) < max(0.995, agreement + 0.01):
        return False
    draft.doubt(
        f"The ages were read from {column}, but they do not follow the time from {starts[0]} to "
        f"{ends[0]}. Do those dates bound each life?",
        {"installed": draft.called(starts[0]), "ended": draft.called(ends[0])},
        {"time": draft.called(column)},
    )
    return True


def _correlation(first: Array, second: Array) -> float:
    return np.corrcoef(first, second)[0, 1] if np.ptp(first) and np.ptp(second) else 0.0


def _question_first_records(draft: Draft, installed: Array, in_years: bool) -> None:
    """A register begun late lacks its early failures, which makes anything seem to age."""
    if "observed_from" in draft.options or draft.failed.sum() < 10 or not draft.count @ draft.time:
        return
    first = np.floor((installed + draft.time)[draft.failed].min())
    entry = np.clip(first - installed, 0, draft.time)
    hazard = nelson_aalen(draft.time, draft.failed, count=draft.count)
    missing = draft.count @ np.where(entry > 0, hazard(entry * (1 - 1e-9)), 0)
    if missing > 7:  # None would come once in a thousand times.
        then = dates.written(first, in_years)
        draft.doubt(
            f"The first failure in {draft.columns['ended']} is of {then}, though at least "
            f"{missing:,.0f} would be expected before. Did the records begin only then?",
            {"observed_from": then},
            {"observed_from": dates.written(installed.min(), in_years)},
        )


def _question_calendar(draft: Draft) -> bool:
    column = draft.columns["time"]
    forms = shapes.are_years, shapes.are_excel_dates, shapes.are_far_from_zero
    like_it = next((form for form in forms if form(draft.time)), None)
    if draft.time_unit or not like_it:
        return False
    in_years = shapes.are_years(np.median(draft.time, keepdims=True))
    entry = [(c, draft.entry) for c in [draft.guessed("entry")] if c]
    starts = [
        other
        for other, values in entry + draft.spare_numbers()
        if like_it(values) and np.all(values <= draft.time) and not shapes.are_serial(values)
    ]
    text = f"The ages were read from {column}, but they look like calendar "
    text += "years." if in_years else "dates, written as numbers."
    if starts:
        start, end = draft.called(starts[0]), draft.called(column)
        keep = {"entry": start} if entry else draft.ignoring(starts[0])
        other = {"time": None, "installed": start, "ended": end}
        draft.doubt(f"{text} Do the lives begin at {starts[0]}?", other, keep)
    elif shapes.are_far_from_zero(draft.time) or (in_years and len(draft.time) >= 5):
        advice = "If so, add those of installation; if not, put the unit in its name."
        draft.doubt(f"{text} {advice}")
    return bool(starts)


def _question_entry(draft: Draft) -> None:
    """Late entry does not know when a unit will fail, but the last inspection does."""
    column = draft.guessed("entry")
    begins, ends = draft.entry[draft.failed], draft.time[draft.failed]
    if not column or draft.last_ok is not None or np.count_nonzero(begins) < 2:
        return
    working = ~draft.failed
    only_failures = np.all((draft.entry == 0) | (draft.entry == draft.time), where=working)
    late = begins > 0
    widths = np.unique(np.round(ends - begins, 9)[late])
    one_step = len(widths) <= max(1, int(late.sum()) // 10) <= 3
    on_grid = shapes.share_a_grid(begins, ends) and len(np.unique(ends)) <= 50
    if only_failures and (one_step or on_grid or (working.sum() >= 3 and late.mean() > 0.6)):
        draft.doubt(
            f"Observation was taken to begin at the ages in {column}, but they follow the "
            "failures closely. Is each the last inspection that a unit passed?",
            {"last_ok": draft.called(column)},
            {"entry": draft.called(column)},
        )


def _question_other_ends(draft: Draft) -> None:
    column = draft.columns["time"]
    if draft.last_ok is None and draft.guessed("time") and _question_pair(draft, column):
        return
    for other, values in draft.spare_numbers():
        unit, name = unit_in(other.name), draft.called(other)
        if hints(other.name, "attribute") or shapes.are_serial(values):
            continue
        is_rival = draft.guessed("time") and _varies(values) and _is_rival(draft, other, values)
        is_alike = unit in ("", draft.time_unit or unit) and np.ptp(shapes.finite(values))
        if not (is_rival or is_alike):
            continue
        options: Options
        if is_rival:
            question, options = "are they in {}?", {"time": name, **draft.ignoring(column)}
        elif _is_lower_end(draft, other, values):
            failures = draft.failed & np.isfinite(values)
            close = failures.any() and np.median(values[failures] - 0.6 * draft.time[failures]) > 0
            if draft.last_ok is None and (close or shapes.share_a_grid(values, draft.time)):
                question = "{} is never greater. Is it the last inspection passed (or an --entry)?"
                options = {"last_ok": name}
            elif "entry" not in draft.columns:
                question = "{} is never greater. Is it the age at entry (or a --last-ok)?"
                options = {"entry": name}
            else:
                continue
        elif draft.last_ok is None and _is_upper_end(draft, values):
            question = "{} is never less. Does each failure lie between the two?"
            options = {"last_ok": draft.called(column), "time": name}
        else:
            continue
        text = f"The ages were read from {column}, but {question.format(other)}"
        draft.doubt(text, options, draft.ignoring(other))


def _varies(values: Array) -> bool:
    return bool(np.isfinite(values).all() and len(np.unique(values)) > min(20, len(values) / 4))


def _is_rival(draft: Draft, column: Column, values: Array) -> bool:
    """Whether this may be the life, and "age" only a trait, as it is in medical tables."""
    if _correlation(values, draft.time) > 0.99:  # the same in another unit
        return False
    is_twin = re.sub(r"\W?\d$", "", column.name) == draft.columns["time"].name
    if is_twin or hints(column.name, "life"):
        return True
    if "age" not in re.findall("[a-z]+", plain(draft.columns["time"].name)):
        return False
    # Flags usually follow the life; but a tag may stand there, whose digits are always as many.
    place = draft.flags.index if draft.flags else 0
    before_flags = place == column.index + 1 < draft.columns["time"].index
    spread = len(f"{values.min():.0f}") < len(f"{values.max():.0f}")
    named = plain(column.name).endswith("time") or is_unit(column.name)
    return bool(named or (before_flags and spread))


def _is_lower_end(draft: Draft, column: Column, values: Array) -> bool:
    if np.any(values > draft.time):
        return False
    is_age = bool(unit_in(column.name)) or hints(column.name, "age", "truncation")
    named = role_of(column.name) == "time" or (is_age and hints(column.name, "start"))
    # Units watched from new have 0 or a blank, and the rest a fair part of their age.
    late = values > 0
    for_both = late[draft.failed].any() and late[~draft.failed].any()
    some_late = for_both and 4 < late.sum() < 0.8 * len(late)
    some_late = some_late and np.median(values[late] - 0.1 * draft.time[late]) > 0
    return bool(named or some_late or shapes.is_bound(values, draft.time))


def _is_upper_end(draft: Draft, values: Array) -> bool:
    known = np.isfinite(values)
    near = np.median(values[known] - 2.5 * draft.time[known]) <= 0
    if not near or np.any(values < draft.time):
        return False
    for_failures = known.sum() > 2 and not known.all() and np.array_equal(known, draft.failed)
    one_step = not known.all() and np.ptp((values - draft.time)[known]) == 0 < known.sum() - 1
    return bool(for_failures or one_step or shapes.is_bound(draft.time, values))


def _question_pair(draft: Draft, column: Column) -> bool:
    """Two spare columns may bound each life, and the one named as the time be something else."""
    if pair := bounding_pair(draft):
        (lower, low), (upper, high) = pair
        other = {"last_ok": draft.called(lower), "time": draft.called(upper)}
        is_entry = np.all(draft.time <= np.where(low > 0, low, high))
        other |= {"entry": draft.called(column)} if is_entry else draft.ignoring(column)
        text = f"{column} is named as the ages, but {lower} and {upper} seem to bound each life."
        if is_entry and np.isinf(high).any():
            raise unsettled(f"{text} Say so with --last-ok and --time.", other)
        draft.doubt(f"{text} Are these inspections?", other, draft.ignoring(lower, upper))
    return pair is not None
