"""Signs, anywhere in a table, of which units were still working."""

import re

import numpy as np

from relkit.records import histories
from relkit.records.body import Labels, Mask
from relkit.records.cells import Column, listing
from relkit.records.doubts import Options, is_safe
from relkit.records.draft import Draft
from relkit.records.numbers import is_number
from relkit.records.words import MISSING, NO, SURVIVAL, as_flag, hints, plain, says_working

ANY = "*"  # as a failed value: whatever is not blank
MOST_VALUES = 30  # in a column of flags or modes
_CODES = SURVIVAL | {"1", "right"}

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
    witnesses = [(draft.open_ended, "have no end")]
    for column, other in (p for p in draft.spare_labels(MOST_VALUES) if p[1] is not labels):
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
    if set(names) in ({"1", "2"}, {"0", "1", "2"}):
        return [name != min(names) for name in names]
    if all(map(is_number, names)) and (len(names) > 8 or (len(names) > 3 and "0" not in names)):
        is_coded = len(names) <= 8 and not max(names, key=lambda n: (len(n), n)).strip("9")
        return [is_coded and bool(name.strip("9")) for name in names]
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
        if unflagged and not labels and hints(column.name, "cause", "ended", "repair"):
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
    if unflagged and len(draft.doubts) == found and draft.last_ok is None:
        _question_shared_ends(draft, ended)
    if draft.calendar:
        _question_removals(draft)


def _question_shared_ends(draft: Draft, ended: Mask) -> None:
    """Units do not fail all at once: an end that many share is that of the observation."""
    ends = draft.time + (draft.calendar.installed if draft.calendar else 0)
    units = np.bincount(np.unique(ends[ended], return_inverse=True)[1], draft.count[ended])
    if len(units) <= 3 or units.max() < max(5, 0.2 * units.sum(), 3 * np.sort(units)[-2]):
        return
    if draft.calendar or units.argmax() == len(units) - 1:
        column = draft.columns.get("ended") or draft.columns["time"]
        draft.doubt(
            f"Every end was taken as a failure, but {units.max():,.0f} units share one in "
            f"{column}, as if observation stopped then. Add a column 'failed' of 1 and 0"
            + (", or leave those cells blank and give --as-of." if draft.calendar else ".")
        )


def _question_removals(draft: Draft) -> None:
    """A unit with no end is counted up to the as-of date, unless another column ends its life."""
    for column in filter(draft.body.holds_dates, draft.undoubted()):
        filled = ~draft.body.blanks(column)
        rows = filled & draft.open_ended
        # A date that every unit has, such as the end of its warranty, ends no life.
        named = hints(column.name, "ended") and not filled.all()
        if rows.any() and (named or rows.sum() == filled.sum() > 2):
            draft.doubt_the_file(
                f"Units with no end were taken as working up to --as-of, but {column} has a date "
                f"in {rows.sum():,} of their rows. Did they leave service then? If so, put all "
                "ends in one column, and add a column 'failed' of 1 and 0.",
                draft.ignoring(column),
            )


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
    if plain(name) in ("type", "class"):  # of the unit, or of the record?
        ordinary = not any(as_flag(v) in _CODES or hints(v, "working") for v in seen)
    blanks = [value for value in seen if plain(value) in MISSING]
    few = len(seen) - len(blanks) <= min(MOST_VALUES, max(4, ended.sum() / 4))
    if is_remark or not few:
        said = [v for v in seen if says_working(v)]
    else:
        words = ("censoring", "preventive") if ordinary else ("working", "planned", "end")
        said = [v for v in seen if hints(v, *words) and not re.search(r"\d", v)]
        codes = set() if ordinary else (SURVIVAL | NO) - (set() if telling else {"n", "s", "c"})
        said += [v for v in seen if as_flag(v) in codes]
        said += [v for v in seen if plain(v) == "pm" and "cm" in map(plain, seen)]
    if said and hints(name, "censoring") and all(as_flag(v) in NO for v in said):
        said = [v for v in seen if v not in said]
    if said:
        return without(said), f"says {listing(dict.fromkeys(said))}"
    if is_remark:
        return None
    # A few gaps are usual in any column, and many in free text, but not in costs or job numbers.
    empty = blanks + [v for v in seen if not few and as_flag(v) == "0" and hints(name, "repair")]
    gaps = labels.where([value in empty for value in names])[ended]
    many = gaps.sum() >= max(3, gaps.size / 4) and (few or not any(" " in v for v in seen))
    if many or (blanks and (telling or (not ordinary and (few or draft.body.holds_dates(column))))):
        return without(empty), f"is {listing(empty)} in some of them, as for a unit still working"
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
    if (numbers := draft.body.values(column)) is not None:
        codes = np.unique(numbers)
        stands_apart = codes[-1] in (9, 99, 999) and codes[-1] > 2 * codes[-2]
        lopsided = len(codes) <= 5 and codes[-1] <= 5 and _outnumbers(labels) is not None
        return bool(np.isin(codes, (-1, 0, 1, 2)).all() or stands_apart or lopsided)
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
