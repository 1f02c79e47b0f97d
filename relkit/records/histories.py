"""Repair histories: whose each row is, and which row ends a machine's observation."""

import numpy as np

from relkit.records.body import Labels, Mask
from relkit.records.cells import Column, counted
from relkit.records.draft import Draft
from relkit.records.words import hints


def fill_in_machines(draft: Draft) -> None:
    """A machine named only in its first row, as in a printed table, owns the rows below."""
    column = draft.columns.get("unit")
    if not column or all(all(cells) for cells, _ in draft.body.cells(column)):
        return
    labels = draft.body.all_labels(column)
    filled = labels.filled_down()
    if filled is not labels:
        rises, same = np.diff(draft.time) >= 0, np.diff(filled.codes) == 0
        if rises[same].all() and not rises.all():
            draft.machines = filled


def _machines(draft: Draft) -> Labels:
    column = draft.columns.get("unit")
    one = Labels(["1"], np.zeros(len(draft.time), np.int32))
    return draft.machines or (draft.body.all_labels(column) if column else one)


def _once_at(end: np.ufunc, draft: Draft, machines: Labels, rows: Mask) -> bool:
    """Whether each machine has just one of `rows`, at its greatest (or least) age."""
    size = np.bincount(machines.codes)
    if len(rows) - rows.sum() < 3 or np.any(np.bincount(machines.codes, rows) != (size > 0)):
        return False
    return bool(machines.at_end(end, draft.time)[rows].all())


def _marks(draft: Draft, labels: Labels, end: np.ufunc, word: str) -> int | None:
    if not 1 < len(labels.names) <= 30 or draft.last_ok is not None:
        return None
    machines = _machines(draft)
    several = len(machines.names) >= 3 and word == "end"
    for code, name in enumerate(labels.names):
        if (several or hints(name, word)) and _once_at(end, draft, machines, labels.codes == code):
            return code
    return None


def closing_value(draft: Draft, labels: Labels) -> int | None:
    """The value of a column of events that ends every machine's observation."""
    return _marks(draft, labels, np.maximum, "end")


def opening_value(draft: Draft, labels: Labels) -> int | None:
    return _marks(draft, labels, np.minimum, "start")


def tidy_history(draft: Draft) -> None:
    """Leave each machine its failures and one closing row, as a fit expects."""
    column = draft.flags
    if draft.machines:
        if np.any(~draft.failed[:-1] & (np.diff(draft.machines.codes) == 0)):
            draft.machines = None  # Rows follow one that is still working: they are other units.
        else:
            draft.notes.append(f"A blank in {draft.columns['unit']} is the machine above it.")
    if column is None:
        return
    labels = draft.body.all_labels(column)
    no_count = np.any((draft.count == 0) & ~draft.failed)
    in_words = any(len(name) > 1 for name in labels.names) or len(labels.names) > 2
    closing = closing_value(draft, labels) if no_count or in_words else None
    if closing is None or draft.failed[closes := labels.codes == closing].any():
        return
    draft.machines = machines = _machines(draft)
    draft.count = np.where(closes, np.maximum(draft.count, 1), draft.count)
    opening = opening_value(draft, labels)
    if opening is not None and "entry" not in draft.columns:
        opens, began = labels.codes == opening, np.zeros(len(machines.names))
        began[machines.codes[opens]] = draft.time[opens]
        draft.entry = began[machines.codes]
    other = ~draft.failed & ~closes
    draft.kept &= ~other
    if passed := int(np.sum(other & (labels.codes != opening))):
        draft.notes.append(f"Left out, as neither a failure nor an end: {counted(passed)}.")


def close_at_the_as_of_date(draft: Draft) -> None:
    """A machine that fails twice since one installation was repaired, and is watched to the end."""
    if draft.calendar is None or draft.calendar.as_of is None or "unit" not in draft.columns:
        return
    column, machines = draft.columns["unit"], _machines(draft)
    _, first = np.unique(machines.codes, return_index=True)
    closers = np.bincount(machines.codes, ~draft.failed)
    if "" in machines.names or closers.max() > 1 or not _share_a_start(draft, machines):
        return
    first = first[closers[machines.codes[first]] == 0]
    if not len(first):
        return
    installed, as_of = draft.calendar.installed[first], draft.calendar.as_of
    since = draft.calendar.observed_from
    draft.closers = first, np.maximum(as_of - installed, 0), np.maximum(since - installed, 0)
    text = f"A machine of {column} fails more than once since its installation, so the rows were "
    text += "taken as repair histories, each running on to the as-of date."
    if draft.guessed("unit"):
        question = f"{text} Is each row a life of its own?"
        draft.doubt(question, draft.ignoring(column), {"unit": draft.called(column)})
    else:
        draft.notes.append(text)


def _share_a_start(draft: Draft, machines: Labels) -> bool:
    """Whether machines recur, each with one date of installation, and not all with the same."""
    if draft.calendar is None or np.bincount(machines.codes, draft.failed).max() < 2:
        return False
    start = draft.calendar.installed
    return bool(machines.at_end(np.maximum, start).all() and np.ptp(start) > 0)


def question_machines(draft: Draft) -> None:
    """Doubt lifetimes where a spare column divides the rows as machines would."""
    working = ~draft.failed
    if "unit" in draft.options or draft.machines or draft.last_ok is not None:
        return
    if draft.count[working].max(initial=1) > 1:
        return
    named = draft.body.labels(draft.columns["unit"]) if "unit" in draft.columns else None
    if named and len(named.names) < 0.9 * len(working):
        return  # The machines are known already.
    for column in draft.undoubted():
        labels = draft.body.labels(column)
        if labels and (sign := _sign_of_machines(draft, column, labels.filled_down())):
            other: dict[str, object] = {"unit": draft.called(column)}
            if not (working.any() or (draft.calendar and draft.calendar.as_of)):
                other["history"] = True
            text = f"Each row was taken as a life of its own, but each value of {column} {sign}."
            question = f"{text} Are these repair histories of machines?"
            draft.doubt(question, other, draft.ignoring(column))
            return


def question_readings(draft: Draft) -> None:
    """Doubt lifetimes where the rows may be successive readings of a meter."""
    column = draft.guessed("time")
    rises = len(draft.time) > 4 and np.all(np.diff(draft.time) > 0) and draft.failed[:-1].all()
    if column and hints(column.name, "cumulative") and rises and not draft.machines:
        draft.doubt_the_file(
            f"Each row was taken as a life of its own, but {column} only rises. Is this one "
            "machine's history? Then name the machine in a column 'unit', and use --history.",
            {"time": draft.called(column)},
        )
    if draft.entry.any() or draft.last_ok is not None or draft.failed.mean() > 0.5:
        return
    for column in filter(None, [draft.guessed("unit"), *draft.undoubted()]):
        units = draft.body.labels(column)
        if not units or not 3 <= len(units.names) <= len(draft.time) / 3:
            continue
        last = units.at_end(np.maximum, draft.time)
        if (
            draft.failed.sum() > 2
            and last[draft.failed].all()
            and units.steps(draft.time).min() > 0
        ):
            draft.doubt_the_file(
                f"Each row was taken as a unit, but each value of {column} has rising ages, and "
                "fails only in the last. Are they one unit's readings? Then keep just that row.",
                draft.ignoring(column),
            )
            return


def _sign_of_machines(draft: Draft, column: Column, machines: Labels) -> str | None:
    working, sizes = ~draft.failed, np.bincount(machines.codes)
    if np.count_nonzero(sizes) < 2 or np.bincount(machines.codes, working).max() > 1:
        return None
    # By chance, the one survivor of a group of n is its oldest once in n times.
    if np.log(sizes[sizes > 0]).sum() > np.log(10) and _once_at(
        np.maximum, draft, machines, working
    ):
        return "has one last row that is no failure"
    if hints(column.name, "attribute", "cause") or draft.body.holds_dates(column):
        return None
    if _share_a_start(draft, machines) and sizes.mean() >= 1.5:
        return "has one date of installation"
    steps = machines.steps(draft.time)
    is_sorted = np.all(np.diff(draft.time) >= 0)
    if len(sizes) >= 5 and len(steps) >= 10 and np.all(steps > 0) and not is_sorted:
        return "has rising ages"
    return None
