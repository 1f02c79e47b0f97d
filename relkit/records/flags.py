"""Which rows are failures: by 1/0, yes/no or F/S, by a mode, or by what the other columns show."""

import re
from difflib import get_close_matches

import numpy as np

from relkit.records import histories, survivors, words
from relkit.records.body import Labels, Mask
from relkit.records.cells import Column, describe, listing
from relkit.records.doubts import Doubt, Unsettled, unsettled
from relkit.records.draft import Draft
from relkit.records.survivors import ANY, MOST_VALUES, Meanings, choosing
from relkit.records.words import FAILURE, MISSING, NO, SURVIVAL, YES, as_flag, hints, plain

_FLAGS = YES | NO | FAILURE | SURVIVAL
_KINDS = {"left": True, "interval": True, "exact": True, "right": False}  # of censoring


def read_failures(draft: Draft) -> None:
    chosen = [pair for pair in draft.columns.items() if pair[0] in ("failed", "censored")]
    named = chosen or _named_columns(draft)
    _refuse_flags_as_groups(draft)
    if draft.options.get("failed_value"):
        draft.failed = _by_values(draft, named)
    elif named:
        draft.failed = _by_names(draft, named)
    else:
        draft.failed = _by_content(draft)
    if draft.calendar:
        draft.failed &= ~draft.calendar.cut_short
    end = "ended" if "ended" in draft.columns else "time"
    draft.refuse(end, draft.failed & draft.open_ended, "the cell is empty, yet the unit failed")


def _refuse_flags_as_groups(draft: Draft) -> None:
    """Parted by their outcome, the failures would lose their survivors."""
    column = draft.groups
    if column is None or (labels := draft.body.labels(column)) is None:
        return
    values = {as_flag(name) for name in labels.names} - MISSING
    named = words.role_of(column.name) in ("failed", "censored") or words.legend(column.name)
    asked = {as_flag(value) for value in draft.options.get("failed_value", ())}
    says_so = any(len(value) > 2 for value in values & (FAILURE | SURVIVAL | asked))
    if column == draft.flags or says_so or (named and values <= _FLAGS | {"2"}):
        text = (
            f"{column} tells how each life ended, so its groups would lack their survivors. Leave "
            "out --by; for one mode of failure, use --failed-value."
        )
        if column != draft.flags:
            text += " If it does hold groups, name it with --ignore too."
        raise unsettled(text, {"by": None})


def _named_columns(draft: Draft) -> list[tuple[str, Column]]:
    found = [
        (words.role_of(c.name) or ("failed" if words.legend(c.name) else ""), c)
        for c in draft.spare
    ]
    found = [(role, column) for role, column in found if role in ("failed", "censored")]

    def readable(column: Column) -> bool:
        cells = [as_flag(cell) for cell in draft.body.header.sample(column)]
        return sum(cell in _FLAGS for cell in cells) > 0.7 * len(cells)

    def is_other(column: Column) -> bool:  # A "state" may be Texas.
        labels = draft.body.labels(column) if draft.open_ended.any() else None
        if labels is None or not FAILURE.isdisjoint(map(as_flag, labels.names)):
            return False
        ended = set(labels.among(~draft.open_ended))
        shared = ended.intersection(labels.among(draft.open_ended))
        if _repeats_the_dates(draft, labels):
            return True
        return survivors.cuts_across_ends(draft, labels) and len(shared) > len(ended) / 2

    unreadable = [(role, column) for role, column in found if not is_other(column)]
    return [(role, column) for role, column in found if readable(column)] or unreadable[:1]


def _repeats_the_dates(draft: Draft, labels: Labels) -> bool:
    """Whether one value, such as "scrapped", marks just the rows with a date of failure."""
    ended = draft.columns.get("ended")
    marked = labels.codes == labels.codes[draft.open_ended.argmin()]
    return bool(ended and hints(ended.name, "cause") and np.array_equal(marked, ~draft.open_ended))


def _meanings(draft: Draft, column: Column, labels: Labels, yes_is_failure: bool) -> Meanings:
    flags = [as_flag(name) for name in labels.names]
    if "t" in flags and "f" in flags:  # Beside T, the letter F is "false", not "failed".
        if SURVIVAL.intersection(flags):
            row = _first_row(draft, labels, flags.index("f"))
            raise column.error(row, "'F' is ambiguous here: failed, or false?")
        flags = ["false" if flag == "f" else flag for flag in flags]
    stated = words.legend(column.name)
    if stated.keys() <= {"0", "1"}:
        for digit, fails in stated.items():
            yes_is_failure = (digit == "1") == fails
    known = dict.fromkeys(YES, yes_is_failure) | dict.fromkeys(NO, not yes_is_failure)
    known |= dict.fromkeys(FAILURE, True) | dict.fromkeys(SURVIVAL, False) | _KINDS | stated
    if stated.keys() - {"0", "1"} and len(stated) == 1 and len(flags) == 2:
        return [stated.get(flag, not any(stated.values())) for flag in flags]
    return [known.get(flag) for flag in flags]


def _first_row(draft: Draft, labels: Labels, code: int) -> int:
    return int(draft.body.row_of[np.argmax(labels.codes == code)])


def _by_names(draft: Draft, named: list[tuple[str, Column]]) -> Mask:
    for role, column in reversed(named):
        draft.use(role, column)
    failed, *others = (_named(draft, role, column, len(named) == 1) for role, column in named)
    for (_, column), other in zip(named[1:], others, strict=True):
        for i in np.flatnonzero(other != failed)[:1]:
            cause = f"it contradicts {named[0][1]}; choose one with --failed or --censored."
            text = f"row {draft.body.row_of[i]}, {column}: ambiguous, as {cause}"
            chosen = {"failed": None, "censored": None, named[0][0]: draft.called(named[0][1])}
            raise unsettled(text, chosen)
    return failed


def _named(draft: Draft, role: str, column: Column, alone: bool) -> Mask:
    labels = draft.body.all_labels(column)
    meanings = _meanings(draft, column, labels, role == "failed")
    if None in meanings:
        return _unknown_values(draft, column, labels, meanings)
    failed = labels.where(meanings)
    if role == "failed" and words.role_of(column.name) == "censored" and role in draft.options:
        draft.notes.append(f"As asked, {column} was read as failures, in spite of its name.")
    digits = all(as_flag(name) in ("0", "1") for name in labels.names)
    if not (digits and alone and draft.guessed(role)) or words.legend(column.name):
        return failed

    # "Censored" says which way it runs. "Cens" is as often 1 for a failure.
    either_way = role == "censored" and not re.search("ed\\b|ed_|ан[оа]?\\b", plain(column.name))
    shown = survivors.working_value(draft, labels, in_groups=True)
    other_role = "failed" if role == "censored" else "censored"
    meant = "a failure" if role == "failed" else "still working"
    if shown and meanings[shown[0]] and either_way:
        draft.use(other_role, column)
        draft.notes.append(f"In {column}, 1 was read as a failure, since {shown[1]}.")
        return ~failed
    if shown:
        why = shown[1] if meanings[shown[0]] else None
    else:
        why = "such columns run both ways" if either_way else _against(draft, column, failed)
    if why:
        draft.doubt(
            f"In {column}, 1 was read as {meant}, but {why}. Is it the other way round?",
            {other_role: draft.called(column)},
            {role: draft.called(column)},
        )
    return failed


def _against(draft: Draft, column: Column, failed: Mask) -> str | None:
    """What speaks against the usual reading of 1 and 0 under a name such as "status"."""
    name, labels = column.name, draft.body.all_labels(column)
    stated = words.legend(draft.body.header.title())
    read = {as_flag(value): value in labels.among(failed) for value in labels.names}
    if any(read.get(digit, fails) != fails for digit, fails in stated.items()):
        return "the text above the header says otherwise"
    if failed.all() or not hints(name, "state") or hints(name, "cause"):
        return None
    for other in draft.spare if failed.sum() > 2 else ():
        if np.array_equal(draft.body.blanks(other), failed):
            return f"just those rows are blank in {other}"
    opposed = words.role_of(name) == "failed" and (hints(name, "working") or "=" in name)
    return "its name may mean the opposite" if opposed else None


def _taken(draft: Draft, column: Column, labels: Labels, failures: list[bool], why: str) -> Mask:
    draft.use("failed", column)
    failed = labels.where(failures)
    draft.notes.append(
        f"In {column}, failures are {listing(labels.among(failed)) or 'none'}, and still working "
        f"are {listing(labels.among(~failed)) or 'none'}{why}."
    )
    return failed


def _inferred(draft: Draft, column: Column, labels: Labels, meanings: Meanings) -> Mask | None:
    """The failures, where a column's unknown values can have only one meaning."""
    names = labels.names
    closing = histories.closing_value(draft, labels)
    if closing is not None:
        marks = {closing, histories.opening_value(draft, labels)}
        events = [code for code in range(len(names)) if code not in marks]
        if all(meanings[code] for code in events) or len(events) == 1:
            failures = [code in events for code in range(len(names))]
            why = f", since {listing([names[closing]])} closes each machine's rows"
            return _taken(draft, column, labels, failures, why)
        return None
    if len(names) == 2 and (shown := survivors.working_value(draft, labels)):
        failures = [code != shown[0] for code in range(2)]
        if not hints(names[1 - shown[0]], "planned") and as_flag(names[shown[0]]) not in FAILURE:
            return _taken(draft, column, labels, failures, f", since {shown[1]}")

    known = {as_flag(name) for name, m in zip(names, meanings, strict=True) if m is not None}
    unknown = [as_flag(name) for name, m in zip(names, meanings, strict=True) if m is None]
    if len(names) == 2 and known & FAILURE and hints(unknown[0], "working"):
        return _taken(draft, column, labels, [meaning is True for meaning in meanings], "")
    if known & (YES | NO) or any(
        name in MISSING
        or not re.search(r"[^\W\d]", name)
        or hints(name, "planned", "working")
        or get_close_matches(name, known, cutoff=0.75)  # a slip of the pen
        or any(len(word) > 2 and word in name for word in known)
        for name in unknown
    ):
        return None
    if False in meanings and True not in meanings:  # The rest are modes of failure.
        failures = [meaning is None for meaning in meanings]
        if not (hints(column.name, "cause") or any(hints(name, "censoring") for name in known)):
            draft.doubt(
                f"In {column}, {listing(labels.among(labels.where(failures)))} were taken as "
                "failures, and the rest as still working. Is one of them no failure? Then "
                "name the others with --failed-value.",
                keep=choosing(draft, column, labels, failures),
            )
        return _taken(draft, column, labels, failures, "")
    return None


def _unknown_values(draft: Draft, column: Column, labels: Labels, meanings: Meanings) -> Mask:
    failed = _inferred(draft, column, labels, meanings)
    if failed is not None:
        return failed
    code = meanings.index(None)
    name = labels.names[code]
    found = f"{describe(name)} is not a flag" if plain(name) else "the cell is empty"
    likely = choosing(draft, column, labels, survivors.likely_failures(draft, labels, meanings))
    raise unsettled(
        f"row {_first_row(draft, labels, code)}, {column}: {found}; write 1 or 0, yes or no, "
        f"F or S, or say with --failed-value which of {listing(labels.names)} mean a failure.",
        likely or (draft.ignoring(column) if draft.guessed("failed") else {}),
    )


def _by_values(draft: Draft, named: list[tuple[str, Column]]) -> Mask:
    asked = {as_flag(value): value for value in draft.options["failed_value"]}

    def lacking(labels: Labels) -> list[str]:
        held = {*map(as_flag, labels.names), ANY}
        return [value for flag, value in asked.items() if flag not in held]

    chosen = draft.flags
    found = [c for _, c in named if chosen or not lacking(draft.body.all_labels(c))]
    found = found or [c for c, labels in draft.spare_labels(1000) if not lacking(labels)]
    if len(found) > 1:
        text = f"{' and '.join(map(str, found))} could each be the flags; choose one with --failed."
        raise unsettled(text, {"failed": draft.called(found[0])})
    if not (found or named):
        raise ValueError(f"no column holds {listing(asked.values())}, given as failed_value")
    column = found[0] if found else named[0][1]
    labels = draft.body.all_labels(column)
    flags = [as_flag(name) for name in labels.names]
    if absent := lacking(labels):
        raise ValueError(f"{column} has no {listing(absent)}; it has {listing(labels.names)}")
    any_value = ANY in asked and ANY not in flags
    failures = [flag in asked or (any_value and flag not in MISSING) for flag in flags]
    failed = _taken(draft, column, labels, failures, "")

    events = histories.closing_value(draft, labels), histories.opening_value(draft, labels)
    rest = [flag for code, flag in enumerate(flags) if not failures[code] and code not in events]
    unknown = [f for f in rest if f not in NO | SURVIVAL | MISSING and not hints(f, "working")]
    # Two values are a flag, unless the column is one of modes.
    is_mode = bool(unknown) and not asked.keys() <= FAILURE
    if is_mode and (len(flags) > 2 or hints(column.name, "cause") or not _is_code(unknown[0])):
        draft.modes = tuple(labels.among(failed))
    for role, other in named:  # A mode may be noted for a unit that did not fail.
        if column not in dict(named).values():
            other_labels = draft.body.all_labels(other)
            meanings = _meanings(draft, other, other_labels, role == "failed")
            if role == "failed" or not set(map(as_flag, other_labels.names)) <= {"0", "1"}:
                failed &= other_labels.where([meaning is not False for meaning in meanings])
    return failed


def _is_code(flag: str) -> bool:
    return len(flag) == 1 or flag in _KINDS or hints(flag, "planned", "end")


def _by_content(draft: Draft) -> Mask:
    """No name says "flags". Taking every row for a failure beside them would be a large error."""
    for column in (c for c in draft.spare if words.counts_outcomes(c.name)):
        raise column.error(
            draft.body.header.row,
            "ambiguous, as it counts one outcome; give each outcome its own row, with a flag "
            "and a count, or name this column with the option count or ignore",
        )
    unnamed = []
    for column, labels in draft.spare_labels(MOST_VALUES):
        if survivors.cuts_across_ends(draft, labels) or _repeats_the_dates(draft, labels):
            continue
        flags = {as_flag(name) for name in labels.names}
        filled = flags - MISSING
        # A lone letter may be anything: F is female too, and S is south.
        says_failed = bool(filled & (FAILURE - {"f"} | {"interval", "exact"})) or flags == {
            "f",
            "s",
        }
        says_survived = any(len(flag) > 2 for flag in filled & SURVIVAL)
        yes_or_no = filled <= YES | NO | {"f"} and bool(filled - {"f"}) and not flags <= YES
        if not (says_failed or yes_or_no) and (
            hints(column.name, "remark")
            or not (says_survived or histories.closing_value(draft, labels) is not None)
        ):
            continue
        meanings = _meanings(draft, column, labels, yes_is_failure=True)
        if None not in meanings and not filled & (YES | NO):
            return _taken(draft, column, labels, [bool(meaning) for meaning in meanings], "")
        if (failed := _inferred(draft, column, labels, meanings)) is not None:
            return failed
        if says_failed or yes_or_no or filled == flags:
            unnamed.append((column, labels, meanings))
    if unnamed:
        raise _which_are_flags(draft, unnamed)
    if not draft.open_ended.any():
        draft.notes.append(
            "No column says which units failed, so every row was taken as a failure."
        )
    return ~draft.open_ended


def _which_are_flags(draft: Draft, unnamed: list[tuple[Column, Labels, Meanings]]) -> Unsettled:
    columns = [column for column, _, _ in unnamed]
    column, labels, meanings = unnamed[0]
    if len(columns) > 1 and all(hints(c.name, "attribute") or None not in m for c, _, m in unnamed):
        likely = draft.ignoring(*columns)
    elif None in meanings:
        likely = choosing(draft, column, labels, survivors.likely_failures(draft, labels, meanings))
    else:
        likely = {"censored" if hints(column.name, "working") else "failed": draft.called(column)}
    return Unsettled(
        *(
            Doubt(
                f"row {draft.body.header.row or 1}, {column}: ambiguous, as it looks like flags "
                f"({listing(labels.names)}) but its name does not say of what; name it with "
                f"{'--failed and --failed-value' if None in meanings else '--failed, --censored'} "
                "or --ignore.",
                likely or draft.ignoring(*columns),
            )
            for column, labels, meanings in unnamed
        )
    )
