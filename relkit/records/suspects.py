"""Columns of numbers that may be more than they seem: counts, other ends, calendar dates."""

import re

import numpy as np

from relkit._arrays import Array
from relkit.fitting import nelson_aalen
from relkit.records import dates, shapes
from relkit.records.cells import Column, listing
from relkit.records.doubts import Options, flags, unsettled
from relkit.records.draft import Draft
from relkit.records.roles import bounding_pair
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
        is_other = hints(name, "attribute", "remark") and not re.match(r"no\.? of ", plain(name))
        if unit_in(name) or not _can_count(values) or (is_other and not _in_batches(draft, values)):
            continue
        one_word = len(re.findall(r"[^\W_]+", name)) == 1
        tallied = _in_lumps(draft, values) or _is_tally(draft, values)
        weighs = hints(name, "weight") and values.min() <= 5
        named = one_word and not is_other and (hints(name, "tally") or (weighs and tallied))
        if named and "count" not in draft.columns:
            draft.use("count", column)
            draft.count = values
            draft.notes.append(f"By its name and its numbers, {column} counts the units of a row.")
        elif tallied or weighs or hints(name, "tally"):
            text = f"Each row was taken as one unit. Does {column} count the units of a row?"
            draft.doubt(text, {"count": draft.called(column)}, draft.ignoring(column))


def _can_count(values: Array) -> bool:
    if not (np.isfinite(values).all() and shapes.are_whole(values)) or np.ptp(values) == 0:
        return False
    steps = np.diff(values)
    running = np.all(steps > 0 if len(values) >= 8 else steps == 1)
    is_other = running or shapes.are_serial(values) or shapes.are_years(values)
    return bool(values.max() > 1 and np.mean(values == 0) < 0.2 and not is_other)


def _in_lumps(draft: Draft, values: Array) -> bool:
    """Failures come one by one, and survivors in batches."""
    failures, survivors = values[draft.failed], values[~draft.failed]
    if not (failures.size and survivors.size) or failures.min() > 20:
        return False
    if survivors.size >= 5 and np.mean(survivors > np.median(failures)) < 0.6:
        return False
    return bool(survivors.mean() >= 3 * failures.mean() or np.all(failures == 1))


def _in_batches(draft: Draft, values: Array) -> bool:
    """Lumps so plain that they outweigh a name such as "size"."""
    if not _in_lumps(draft, values):
        return False
    failures, survivors = values[draft.failed], values[~draft.failed]
    return bool(np.median(failures) == 1 and survivors.mean() >= 5 * failures.mean())


def _is_tally(draft: Draft, values: Array) -> bool:
    """Whether equal rows seem to have been merged, and these numbers are no mere codes."""
    steps = np.diff(draft.time[draft.failed])
    if 3 <= len(steps) < 100 and steps[0] > 0 and np.allclose(steps, steps[0]):
        return True  # a histogram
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
            text += f" Then convert them. If not, use {flags(draft.ignoring(column))}."
            draft.doubt(text)  # No command is offered that would only hide this.
    if draft.calendar:
        _question_first_records(draft, draft.calendar.installed, draft.calendar.in_years)
    elif not _question_calendar(draft):
        _question_entry(draft)
        _question_other_ends(draft)


def _question_first_records(draft: Draft, installed: Array, in_years: bool) -> None:
    """A register begun late lacks its early failures, which makes anything seem to age."""
    if "observed_from" in draft.options or draft.failed.sum() < 10:
        return
    first = np.floor((installed + draft.time)[draft.failed].min())
    entry = np.clip(first - installed, 0, draft.time)
    if not np.any((draft.time > 0) & (draft.count > 0)):
        return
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
    in_years = shapes.are_years(draft.time) and shapes.are_whole(draft.time)
    if draft.time_unit or not (in_years or shapes.are_excel_dates(draft.time)):
        return False
    like_it = shapes.are_years if in_years else shapes.are_excel_dates
    entry = [(c, draft.entry) for c in [draft.guessed("entry")] if c]
    starts = [
        other
        for other, values in entry + draft.spare_numbers()
        if like_it(values) and np.all(values <= draft.time) and not shapes.are_serial(values)
    ]
    text = f"The ages were read from {column}, but they look like calendar "
    text += "years." if in_years else "dates, as Excel counts them."
    if starts:
        start, end = draft.called(starts[0]), draft.called(column)
        keep = {"entry": start} if entry else draft.ignoring(starts[0])
        other = {"time": None, "installed": start, "ended": end}
        draft.doubt(f"{text} Do the lives begin at {starts[0]}?", other, keep)
    elif in_years and len(draft.time) >= 5:
        advice = "If so, add the years of installation; if not, put the unit in its name."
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
    one_step = (
        len(np.unique(np.round(ends - begins, 9)[late])) <= max(1, int(late.sum()) // 10) <= 3
    )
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
        if hints(other.name, "attribute") or unit not in ("", draft.time_unit or unit):
            continue
        if shapes.are_serial(values) or np.ptp(shapes.finite(values)) == 0:
            continue
        options: Options
        if hints(other.name, "life") and draft.guessed("time") and _varies(values):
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
    return bool(np.isfinite(values).all() and len(np.unique(values)) > len(values) / 4)


def _is_lower_end(draft: Draft, column: Column, values: Array) -> bool:
    if np.any(values > draft.time):
        return False
    is_age = bool(unit_in(column.name)) or hints(column.name, "age")
    named = role_of(column.name) == "time" or (is_age and hints(column.name, "start"))
    return named or shapes.is_bound(values, draft.time)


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
