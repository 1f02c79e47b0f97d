"""Repair histories: whose each row is, and which row ends a machine's observation."""

import numpy as np

from relkit.records.body import Labels, Mask
from relkit.records.cells import counted
from relkit.records.doubts import Doubt
from relkit.records.draft import Draft
from relkit.records.words import hints


def fill_in_machines(draft: Draft) -> None:
    """A machine named only in its first row, as in a printed table, owns the rows below."""
    column = draft.columns.get("unit")
    if not column or all(all(cells) for cells, _ in draft.body.cells(column)):
        return
    labels = draft.body.all_labels(column)
    filled = _filled_down(labels)
    if filled is not labels:
        rises, same = np.diff(draft.time) >= 0, np.diff(filled.codes) == 0
        if rises[same].all() and not rises.all():
            draft.machines = filled


def _filled_down(labels: Labels) -> Labels:
    named = labels.where([name != "" for name in labels.names])
    if named.all() or not named[0]:
        return labels
    above = np.maximum.accumulate(np.where(named, np.arange(len(named)), 0))
    return Labels(labels.names, labels.codes[above])


def _machines(draft: Draft) -> Labels:
    column = draft.columns.get("unit")
    one = Labels(["1"], np.zeros(len(draft.time), np.int32))
    return draft.machines or (draft.body.all_labels(column) if column else one)


def _once_at(end: np.ufunc, draft: Draft, machines: Labels, rows: Mask) -> bool:
    """Whether each machine has just one of `rows`, at its greatest (or least) age."""
    size = np.bincount(machines.codes)
    if len(rows) - rows.sum() < 3 or np.any(np.bincount(machines.codes, rows) != (size > 0)):
        return False
    extreme = np.zeros(len(size))
    extreme[machines.codes] = draft.time
    end.at(extreme, machines.codes, draft.time)
    return bool(np.all(draft.time[rows] == extreme[machines.codes[rows]]))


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


def question_machines(draft: Draft) -> None:
    """Doubt lifetimes where a spare column divides the rows as machines would."""
    working = ~draft.failed
    if "unit" in draft.options or draft.machines or not 2 <= working.sum() <= len(working) - 3:
        return
    if draft.last_ok is not None or draft.count[working].max() > 1:
        return
    for column, labels in draft.spare_labels(int(working.sum()) + 1):
        machines = _filled_down(labels)
        # The chance that the one survivor of each group is its oldest unit.
        by_chance = 1 / np.maximum(np.bincount(machines.codes), 1).astype(float)
        if np.log(by_chance).sum() < np.log(0.1) and _once_at(np.maximum, draft, machines, working):
            draft.doubts.append(
                Doubt(
                    f"Each row was taken as a life of its own, but each value of {column} has "
                    "one last row that is no failure. Are these repair histories of machines?",
                    {"unit": draft.called(column)},
                    draft.ignoring(column),
                )
            )
            return
