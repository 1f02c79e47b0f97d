"""Signs, anywhere in a table, of which units were still working."""

import re
from collections.abc import Iterator

import numpy as np

from relkit._arrays import Array
from relkit.records import histories
from relkit.records.body import Labels, Mask
from relkit.records.cells import Column, listing
from relkit.records.doubts import Doubt, Options, flags, is_safe
from relkit.records.draft import Draft
from relkit.records.numbers import is_number
from relkit.records.words import MISSING, NO, SURVIVAL, as_flag, hints, plain, says_working

ANY = "*"  # as a failed value: whatever is not blank
MOST_VALUES = 30  # in a column of flags or modes

Meanings = list[bool | None]  # for each of a column's values: a failure, none, or unknown


def choosing(draft: Draft, column: Column, labels: Labels, failures: list[bool]) -> Options:
    """The options that make these values of a column the failures; none if they can't be typed."""
    values = [name for name, failed in zip(labels.names, failures, strict=True) if failed]
    if len(values) > 3 and failures == [plain(name) not in MISSING for name in labels.names]:
        values = [ANY]
    if not 0 < len(values) <= MOST_VALUES or not all(map(is_safe, values)):
        return {}
    return {"failed": draft.called(column), "censored": None, "failed_value": values}


def cuts_across_ends(draft: Draft, labels: Labels) -> bool:
    """Whether a column varies among the rows with no end, in values that the others have too."""
    working = set(labels.among(draft.open_ended))
    return len(working) > 1 and not working.isdisjoint(labels.among(~draft.open_ended))


def working_value(draft: Draft, labels: Labels, in_groups: bool = False) -> tuple[int, str] | None:
    """The value that the rest of the table shows to mean "still working", and how it shows."""
    if not 1 < len(labels.names) <= MOST_VALUES:
        return None
    others = [pair for pair in draft.spare_labels(MOST_VALUES) if pair[1] is not labels]
    witnesses = [(draft.open_ended, "have no end")]
    for column, other in others:
        blank_tells = hints(column.name, "cause")
        silent = [
            hints(name, "censoring") or (blank_tells and plain(name) in MISSING)
            for name in other.names
        ]
        witnesses.append((other.where(silent), f"have no failure in {column}"))
    for rows, how in witnesses:
        code = int(labels.codes[rows.argmax()])
        if np.array_equal(rows, labels.codes == code):
            return code, f"just the rows with {listing([labels.names[code]])} {how}"

    # A test is stopped at one age, but units do not all fail at one.
    lasts = [(draft.time == draft.time.max(), "")]
    # Even a column that is ignored may show this, or ignoring it would turn the flags round.
    unused = [c for c in draft.body.header.columns if c not in draft.columns.values()]
    for column in unused if in_groups else ():
        groups = draft.body.labels(column)
        if groups is None or len(groups.names) > MOST_VALUES:
            continue
        is_last = groups.at_end(np.maximum, draft.time)
        if len(draft.time) >= 5 * len(groups.names) and len(groups.among(~is_last)) > 1:
            lasts.append((is_last, f" for their value of {column}"))
    for is_last, where in lasts:
        units = np.bincount(labels.codes, draft.count)
        younger = np.bincount(labels.codes, draft.count * ~is_last)
        ended = np.flatnonzero((younger == 0) & (units >= (10 if where else 4)))
        if len(ended) == 1 and len(np.unique(draft.time[~is_last])) >= 3:
            name = listing([labels.names[ended[0]]])
            return int(ended[0]), f"every row with {name} is at the greatest age{where}"
    return None


def likely_failures(draft: Draft, labels: Labels, meanings: Meanings) -> list[bool]:
    """The best guess, to offer in a command."""
    names = [as_flag(name) for name in labels.names]
    if set(names) == {"1", "2"}:
        return [name == "2" for name in names]
    if len(names) > 8 and all(map(is_number, names)):
        return [False] * len(names)
    closing = histories.closing_value(draft, labels)
    failures = [meaning is True for meaning in meanings]
    if not any(failures):
        failures = [
            meaning is None
            and code != closing
            and not (name in MISSING or hints(name, "planned", "working", "start", "end"))
            for code, (name, meaning) in enumerate(zip(names, meanings, strict=True))
        ]
    if all(failures) and len(names) > 1:
        shown = working_value(draft, labels)
        mean_ages = np.bincount(labels.codes, draft.time) / np.bincount(labels.codes)
        commonest = _outnumbers(labels) if len(names) > 2 else None
        likeliest = mean_ages.argmax() if commonest is None else commonest
        failures[shown[0] if shown else likeliest] = False
    return failures


def question_flags(draft: Draft) -> None:
    """Doubt a reading with failures that a spare column may show to be none."""
    ended = draft.failed & draft.kept
    unflagged = draft.flags is None
    found = len(draft.doubts)
    groups = [c for c in [draft.groups] if c and c not in (*draft.spare, *draft.columns.values())]
    for column in draft.undoubted() + groups if ended.any() else ():
        labels = draft.body.labels(column)
        if unflagged and not labels and hints(column.name, "cause", "ended"):
            labels = draft.body.all_labels(column)
        if labels and (sign := _sign_of_survivors(draft, column, labels, ended, unflagged)):
            failures, why = sign
            other = choosing(draft, column, labels, failures)
            draft.doubt(
                f"{'Every row with an end' if draft.open_ended.any() else 'Every row'} was "
                f"taken as a failure, but {column} {why}. Does it tell which units failed?"
                if unflagged
                else f"Some rows were taken as failures though {column} {why}. Is it right?",
                {**other, "by": None} if other and column in groups else other,
                draft.ignoring(column),
            )
    if unflagged and len(draft.doubts) == found:
        draft.doubts += map(Doubt, _shared_ends(draft, ended))
    if draft.calendar:
        _question_removals(draft)


def _shared_ends(draft: Draft, ended: Mask) -> Iterator[str]:
    """Units do not fail all at once: an end that many share is that of the observation."""

    def crowded(ends: Array) -> tuple[float, bool]:
        units = np.bincount(np.unique(ends[ended], return_inverse=True)[1], draft.count[ended])
        if len(units) > 3 and units.max() >= max(5, 0.2 * units.sum(), 3 * np.sort(units)[-2]):
            return units.max(), units.argmax() == len(units) - 1
        return 0, False

    column = draft.columns.get("ended") or draft.columns["time"]
    if draft.last_ok is not None:
        last = draft.time == draft.time.max()
        others = max(draft.time[~last].max(initial=0), draft.last_ok.max())
        is_filler = np.ptp(draft.last_ok[last]) or not f"{draft.time.max():.0f}".strip("9")
        if draft.time.max() > 10 * others and is_filler:
            yield (
                f"In {column}, {draft.time.max():.15g} was taken as an age at failure, though it "
                "is far beyond all others. If it stands for still working, leave those cells blank."
            )
    elif draft.calendar and (units := crowded(draft.calendar.installed + draft.time)[0]):
        yield (
            f"Every end was taken as a failure, but {units:,.0f} units share one date in {column}. "
            "If they were still working, leave those cells blank and give --as-of; or add a column "
            "'failed' of 1 and 0."
        )
    elif ended.all() and (crowd := crowded(draft.time))[1]:
        yield (
            f"Every row was taken as a failure, but {crowd[0]:,.0f} units share the greatest age "
            f"in {column}, as if still working when a test was stopped. Add a column 'failed' of "
            "1 and 0."
        )


def _question_removals(draft: Draft) -> None:
    """A unit with no end is counted up to the as-of date, unless another column ends its life."""
    for column in filter(draft.body.holds_dates, draft.undoubted()):
        cells = (cell for block, _ in draft.body.cells(column) for cell in block)
        filled = np.fromiter((str(cell or "").strip() not in MISSING for cell in cells), bool)
        rows = filled & draft.open_ended
        # A date that every unit has, such as the end of its warranty, ends no life.
        named = hints(column.name, "ended") and not filled.all()
        if rows.any() and (named or rows.sum() == filled.sum() > 2):
            text = (
                f"Units with no end were taken as working up to --as-of, but {column} has a date "
                f"in {rows.sum():,} of their rows. Did they leave service then? If so, put all "
                "ends in one column, and add a column 'failed' of 1 and 0. If not, use "
                f"{flags(draft.ignoring(column))}."
            )
            draft.doubt(text)


def _sign_of_survivors(
    draft: Draft, column: Column, labels: Labels, ended: Mask, unflagged: bool
) -> tuple[list[bool], str] | None:
    """Which values would be the failures if this column were the flags, and why it might be."""
    names, name = labels.names, column.name
    seen = labels.among(ended)
    unseen = set(names) - set(seen) if len(names) > len(seen) else set()

    def without(values: list[str]) -> list[bool]:
        excluded = unseen.union(values)
        return [value not in excluded for value in names]

    if not unflagged:
        if draft.options.get("failed_value") or len(names) > MOST_VALUES:
            return None
        said = [v for v in seen if hints(v, "censoring") and as_flag(v) in SURVIVAL]
        said += [v for v in seen if hints(v, "preventive") and hints(name, "cause")]
        said = [] if hints(name, "remark", "attribute") else said
        return (without(said), f"says {listing(said)}") if said else None
    if cuts_across_ends(draft, labels) or len(seen) < 2:
        return None
    telling, is_remark = hints(name, "cause", "outcome", "ended"), hints(name, "remark")
    ordinary = hints(name, "attribute", "count") and not telling
    blanks = [value for value in seen if plain(value) in MISSING]
    few = len(seen) - len(blanks) <= min(MOST_VALUES, max(4, ended.sum() / 4))
    if is_remark or not few:
        said = [v for v in seen if says_working(v)]
    else:
        words = ("censoring", "preventive") if ordinary else ("working", "planned", "end")
        said = [v for v in seen if hints(v, *words) and not re.search(r"\d", v)]
        said += [
            v for v in seen if not ordinary and as_flag(v) in (SURVIVAL | NO) - {"n", "s", "c"}
        ]
        said += [v for v in seen if telling and as_flag(v) in ("n", "s", "c")]
        said += [v for v in seen if plain(v) == "pm" and "cm" in map(plain, seen)]
    if said:
        return without(said), f"says {listing(dict.fromkeys(said))}"
    if is_remark:
        return None
    if blanks and (telling or (not ordinary and (few or draft.body.holds_dates(column)))):
        return without(blanks), "is blank in some of them, as for a unit still working"
    if few and (shown := working_value(draft, labels)) and not draft.open_ended.any():
        return without([names[shown[0]]]), f"differs: {shown[1]}"
    if column == draft.groups:
        return None
    if few and not ordinary and ended.sum() > 3 and _may_be_outcomes(draft, column, labels, seen):
        return likely_failures(draft, labels, [None] * len(names)), f"holds just {listing(seen)}"
    return None


def _may_be_outcomes(draft: Draft, column: Column, labels: Labels, values: list[str]) -> bool:
    """Whether a few values that mean nothing to us are more like outcomes than like places."""
    if hints(column.name, "outcome"):
        return True
    if draft.body.values(column) is not None:
        return all(as_flag(value) in ("-1", "0", "1", "2") for value in values)
    if hints(column.name, "cause"):
        return _outnumbers(labels) is not None
    if len(values) == 2:
        return not _are_names_of_a_kind(values)
    are_names = not any(len(value) > 2 and value.islower() for value in values)
    return not are_names or _outnumbers(labels) is not None


def _outnumbers(labels: Labels) -> int | None:
    """The value far commoner than the rest, if any. Survivors share one, while failures spread."""
    rows = np.bincount(labels.codes)
    margin = (2 if rows.max() > rows.sum() / 2 else 3) * np.sqrt(rows.mean())
    return int(rows.argmax()) if rows.max() > rows.mean() + margin else None


def _are_names_of_a_kind(values: list[str]) -> bool:
    """Whether these are like A and B, or Plant 1 and Plant 2."""
    (stem, last), (other_stem, other_last) = ((plain(v)[:-1], plain(v)[-1:]) for v in values)
    neighbours = bool(last and other_last) and abs(ord(last) - ord(other_last)) == 1
    return stem == other_stem and (bool(stem) or (neighbours and last.isalpha()))
