"""Inferring which rows are failures, and which rows end the observation of a machine."""

import re
from difflib import get_close_matches

import numpy as np

from relkit.fitting.records import Records
from relkit.records import signs
from relkit.records.body import Labels
from relkit.records.build import by_row, dates_of, machines_of
from relkit.records.cells import Column, both, describe, listing
from relkit.records.doubts import Reading, Unsettled, is_safe
from relkit.records.layout import MOST_TRIED, Layout
from relkit.records.words import FAILURE, FLAGS, MISSING, NO, SURVIVAL, YES, as_flag, hints, legend

_ANY = "*"  # as a failed value: whatever is not blank
_ANSWERS = YES | NO | {"f"}  # They mean nothing without a name. Beside T, an F is "false".
_KINDS = {"left": True, "interval": True, "exact": True, "right": False}  # of censoring


def find_failures(layout: Layout) -> None:
    """Fill in `layout.failures`, and all that concerns repair histories."""
    rows, body = by_row(layout), layout.body  # So far, all rows that have an end are failures.
    if "unit" in layout.columns and not all(body.cells(layout.columns["unit"])):
        # A machine named only in its first row, as in a printed table, owns the rising ages below.
        rises, same = np.diff(rows.time) >= 0, np.diff(machines_of(layout).filled_down().codes) == 0
        layout.fills_machines = rises[same].all() and not rises.all()
    given = {c: role for role, c in layout.columns.items() if role in ("failed", "censored")}
    by, ignored = layout.by, map(body.header.column, layout.options.get("ignore", ()))
    if by and (by in given or (by not in ignored and _tells_outcomes(layout, by))):
        cause = f"{by} tells how each life ended, so its groups would lack their survivors"
        raise ValueError(f"{cause}. Leave out --by; for one mode of failure, use --failed-value")
    named = given or _named_columns(layout, rows)
    find = _by_values if "failed_value" in layout.options else _by_names if named else _by_content
    find(layout, rows, named)
    _find_history(layout, by_row(layout))


def _tells_outcomes(layout: Layout, column: Column) -> bool:
    flags = set(layout.body.all_labels(column).flags) - MISSING
    words = FAILURE | SURVIVAL | set(map(as_flag, layout.options.get("failed_value", ())))
    is_named = column.role in ("failed", "censored") and flags <= FLAGS | {"2"}
    return bool(is_named or legend(column.name) or any(flag[2:] for flag in flags & words))


def _named_columns(layout: Layout, rows: Records) -> dict[Column, str]:
    """Those that hold flags or, unless open ends tell the survivors, one that ought to."""
    roles = {c: c.role or ("failed" if legend(c.name) else "") for c in layout.unused}
    named = [column for column, role in roles.items() if role in ("failed", "censored")]
    cells = {c: list(map(as_flag, layout.body.header.sample(c))) for c in named}
    found = [c for c, own in cells.items() if own and np.isin(own, [*FLAGS]).mean() > signs.MOSTLY]
    found = found or [c for c in named if rows.failed.all() or FAILURE.intersection(cells[c])][:1]
    return {column: roles[column] for column in found}


def _meanings(layout: Layout, column: Column, role: str = "failed") -> list[bool | None]:
    """For each of a column's values: a failure, none, or unknown."""
    flags, stated, yes = layout.body.all_labels(column).flags, legend(column.name), role == "failed"
    if len(stated) == 1 and len(flags) == 2 and stated.keys() - {"0", "1"}:
        return [stated.get(flag, not any(stated.values())) for flag in flags]
    for digit, fails in stated.items() if stated.keys() <= {"0", "1"} else ():
        yes = (digit == "1") == fails
    known = dict.fromkeys(YES, yes) | dict.fromkeys(NO, not yes)
    known |= dict.fromkeys(FAILURE, True) | dict.fromkeys(SURVIVAL, False) | _KINDS | stated
    # Beside T, the letter F is "false". Beside T and S, it could be either.
    false = {"f": None if SURVIVAL.intersection(flags) else not yes} if "t" in flags else {}
    return list(map((known | false).get, flags))


def _by_names(layout: Layout, rows: Records, named: dict[Column, str]) -> None:
    body, failed = layout.body, []
    for column, role in reversed(named.items()):
        labels, meanings = body.all_labels(column), _meanings(layout, column, role)
        if None not in meanings:
            layout.take_flags(column, meanings, role)
        elif not _by_the_rest(layout, rows, column, meanings):
            name = labels.names[code := meanings.index(None)]
            cause = f"{describe(name)} is not a flag" if name else "the cell is empty"
            cause += f" (1 or 0, yes or no, F or S). What do {listing(labels.names)} mean?"
            error = column.error(body.row_of[np.argmax(labels.codes == code)], cause)
            raise Unsettled(str(error), flag_readings(layout, column, rows))
        failed.append(labels.where(layout.failures[column]))
    if (differs := np.any(np.not_equal(failed, failed[0]), axis=0)).any():
        question = f"row {body.row_of[differs.argmax()]}: {both(named)} disagree. Which is right?"
        raise Unsettled(question, (layout.reading(**{role: c}) for c, role in named.items()))
    is_answer = {"f"} != set(labels.flags) <= _ANSWERS and not legend(column.name)
    if len(named) == 1 and is_answer and layout.found(role) == column:
        _find_direction(layout, rows, column, role)


def _find_direction(layout: Layout, rows: Records, column: Column, role: str) -> None:
    """Whether 1 is a failure. "Censored" says which way it runs, but "cens" runs both ways."""
    body, truths, labels = layout.body, layout.failures[column], layout.body.all_labels(column)
    other = "failed" if role == "censored" else "censored"
    either_way = role == "censored" and not re.search(r"ed\b|ed_|ан[оа]?\b", column.key)
    either_way &= set(labels.flags) <= {"0", "1"}
    shown = _working_value(layout, labels, rows)
    stated = legend(body.header.title()).items()
    against = any((digit == "1") != (fails == (role == "failed")) for digit, fails in stated)
    if role == "failed" and not hints(column.name, "cause") and not all(truths):
        against |= hints(column.name, "working") or "=" in column.name
        against |= any(np.array_equal(body.blanks(c), labels.where(truths)) for c in layout.tried)
    if shown is not None and truths[shown] and either_way:
        layout.take_flags(column, [not truth for truth in truths], other)
    elif either_way or against if shown is None else truths[shown]:
        layout.guessed[column] = [layout.reading(**{one: column}) for one in (role, other)]


def _working_value(layout: Layout, labels: Labels, rows: Records) -> int | None:
    """The value that marks just the rows with no end or no cause, or those of a stopped test."""
    # Even a column that is ignored may show this, or ignoring it would turn the flags round.
    columns = layout.body.header.columns[:MOST_TRIED]
    columns = [c for c in columns if not c.role and layout.body.labels(c) is not labels]
    others = layout.body.labels_in(columns, signs.MOST_VALUES)
    causes = (own for column, own in others.items() if hints(column.name, "cause"))
    silent = (c.where([f in MISSING or hints(f, "censoring") for f in c.flags]) for c in causes)
    for marked in (~rows.failed, *silent):
        if np.array_equal(marked, labels.codes == labels.codes[marked.argmax()]):
            return int(labels.codes[marked.argmax()])
    stopped = (signs.stopped_value(labels, rows, groups) for groups in (None, *others.values()))
    return next((code for code in stopped if code is not None), None)


def _by_the_rest(layout: Layout, rows: Records, column: Column, meanings: list) -> bool:
    """Take a column with unknown values for the flags, if they can have only one meaning."""
    labels = layout.body.all_labels(column)
    flags, marks = labels.flags, _history_marks(layout, labels, rows)
    known = {flag for flag, meaning in zip(flags, meanings, strict=True) if meaning is not None}
    unknown = set(flags) - known
    if marks[0] is None and len(flags) == 2:
        marks = [_working_value(layout, labels, rows)]
    events = [code for code in range(len(flags)) if code not in marks]
    if marks[0] is not None and flags[marks[0]] not in FAILURE:
        is_lone = len(events) == 1 and not hints(flags[events[0]], "planned")
        if is_lone or all(meanings[code] for code in events):
            layout.take_flags(column, [code in events for code in range(len(flags))])
    elif len(flags) == 2 and known & FAILURE and known != {"t", "f"}:
        if all(hints(flag, "working") for flag in unknown):
            layout.take_flags(column, meanings)
    elif set(meanings) == {False, None} and all(_is_mode(flag, known) for flag in unknown):
        layout.take_flags(column, [meaning is None for meaning in meanings])
        if not (hints(column.name, "cause") or hints(" ".join(known), "censoring")):
            layout.guessed[column] = flag_readings(layout, column, rows)
    return column in layout.failures


def _is_mode(flag: str, known: set[str]) -> bool:
    """Whether a word among these flags of survival is a mode of failure, and no slip of the pen."""
    is_slip = get_close_matches(flag, known) or any(word[2:] and word in flag for word in known)
    is_word = re.search(r"[^\W\d]", flag) and flag not in MISSING and not known & (YES | NO)
    return bool(is_word and not is_slip and not hints(flag, "planned", "working"))


def _by_values(layout: Layout, rows: Records, named: dict[Column, str]) -> None:
    body, asked = layout.body, set(map(as_flag, layout.options["failed_value"]))
    holding = [c for c in named if layout.flags or asked <= {*body.all_labels(c).flags, _ANY}]
    unnamed = body.labels_in(layout.tried * (not holding), len(body))
    found = holding or [c for c, own in unnamed.items() if asked <= {*own.flags, _ANY}] or [*named]
    if len(found) != 1:
        question = f"Which column holds {listing(sorted(asked))} as flags? Name it with --failed."
        raise Unsettled(question, (layout.reading(failed=column) for column in found))
    column, labels = found[0], body.all_labels(found[0])
    if absent := sorted(asked - {*labels.flags, _ANY}):
        raise ValueError(f"{column} has no {listing(absent)}; it has {listing(labels.names)}")
    chosen = asked | (set(labels.flags) - MISSING if _ANY in asked - {*labels.flags} else set())
    truths = [flag in chosen for flag in labels.flags]
    layout.take_flags(column, truths)
    marks = _history_marks(layout, labels, rows)
    rest = [f for code, f in enumerate(labels.flags) if not truths[code] and code not in marks]
    others = [f for f in rest if f not in NO | SURVIVAL | MISSING and not hints(f, "working")]
    is_code = all(len(f) == 1 or f in _KINDS or hints(f, "planned", "end") for f in others)
    is_flag = len(truths) == 2 and is_code and not hints(column.name, "cause")
    if others and not is_flag and not asked <= FAILURE:
        layout.modes = tuple(labels.among(labels.where(truths)))
    for other, role in named.items() if column not in named else ():  # A survivor may have a mode.
        if role == "failed" or not set(body.all_labels(other).flags) <= {"0", "1"}:
            layout.failures[other] = [one is not False for one in _meanings(layout, other, role)]


def _by_content(layout: Layout, rows: Records, _: dict[Column, str]) -> None:
    """No name says "flags", so look for values that do."""
    unnamed = [column for column in layout.tried if column.role == "outcomes"]
    for column, labels in layout.body.labels_in(layout.tried, signs.MOST_VALUES).items():
        flags, meanings = set(labels.flags), _meanings(layout, column)
        filled = flags - MISSING
        # A lone letter may be anything: F is female too, and S is south.
        say_failed = filled & (FAILURE - {"f"} | {"interval", "exact"}) or flags == {"f", "s"}
        are_flags = say_failed or (filled <= _ANSWERS and filled - {"f"} and flags - YES)
        closes = _history_marks(layout, labels, rows)[0] is not None
        may_be = closes or any(len(flag) > 2 for flag in filled & SURVIVAL)
        may_be = bool(are_flags) or (may_be and not hints(column.name, "remark"))
        is_idle = (flags == {"0"} and "ended" in layout.columns) or unnamed[signs.MOST_PAIRED :]
        if may_be and not (is_idle or signs.adds_nothing(labels, ~rows.failed)):
            if None not in meanings and not filled & (YES | NO):
                return layout.take_flags(column, meanings)
            if _by_the_rest(layout, rows, column, meanings):
                return
            unnamed += [column] * bool(are_flags or filled == flags)
    if unnamed:
        readings = [one for column in unnamed for one in flag_readings(layout, column, rows)]
        question = f"No name says which units failed, but there may be flags in {both(unnamed)}. "
        raise Unsettled(f"{question}What do they mean? If nothing, add a flag column.", readings)


def flag_readings(layout: Layout, column: Column, rows: Records) -> list[Reading]:
    """The ways in which a column's values may part the survivors from the failures."""
    labels = layout.body.all_labels(column)
    values, ended = dict(zip(labels.flags, labels.names, strict=True)), labels.among(rows.failed)
    if values.keys() <= _ANSWERS and not layout.flags:
        return [layout.reading(failed=column), layout.reading(censored=column)]
    said = SURVIVAL - {"c", "s"} | (MISSING | NO if len(values) > 2 else set())
    sure = {flag for flag, name in values.items() if flag in said or name not in ended}
    hinted = {flag for flag in values if hints(flag, "working", "planned", "start", "end")}
    least = signs.FAIR_SHARE * len(rows) * (len(values) > signs.FEW_VALUES)
    each = [{labels.flags[code]} for code in np.flatnonzero(np.bincount(labels.codes) > least)]
    most = signs.MOST_VALUES if layout.body.values(column) is None else signs.FEW_VALUES
    ways = dict.fromkeys(frozenset((sure | more) - FAILURE) for more in [set(), hinted, *each])
    readings = []
    for way in (way for way in ways if 0 < len(way) < len(values)):
        failures = [name for flag, name in values.items() if flag not in way]
        failures = [_ANY] if way == values.keys() & MISSING else failures
        survivors = listing((values[flag] for flag in sorted(way)), " or ")
        meaning = f"{survivors} in {column.label} marks a unit that had not failed"
        options = {"failed": layout.called(column), "censored": None, "failed_value": failures}
        is_typable = len(failures) <= most and all(map(is_safe, failures))
        mend = Reading(f"{meaning}, add a column 'failed' of 1 and 0")
        readings.append(Reading(meaning, options) if is_typable else mend)
    return readings


def _history_marks(layout: Layout, labels: Labels, rows: Records) -> list[int | None]:
    """The values of a column of events that close and that open every machine's observation."""
    if not 1 < len(labels.names) <= signs.MOST_VALUES or rows.last_ok is not None:
        return [None, None]
    machines, marks = machines_of(layout), list[int | None]()
    for end, word in (np.maximum, "end"), (np.minimum, "start"):
        is_any = word == "end" and len(machines.names) >= signs.FEWEST_ROWS
        codes = (code for code, name in enumerate(labels.names) if is_any or hints(name, word))
        found = (c for c in codes if signs.once_at(end, machines, rows.time, labels.codes == c))
        marks.append(next(found, None))
    return marks


def _find_history(layout: Layout, rows: Records) -> None:
    """Which rows end a machine's observation, or whether the as-of date does."""
    working, guess = ~rows.failed, layout.found("unit")
    if layout.fills_machines:  # But rows after one that is still working are other units.
        layout.fills_machines = not np.any(working[:-1] & (np.diff(machines_of(layout).codes) == 0))
    labels = layout.flags and layout.body.all_labels(layout.flags)
    if labels and (len("".join(labels.names)) > 2 or not rows.count[working].all()):  # not 1 and 0
        closing, opening = _history_marks(layout, labels, rows)
        if closing is not None and working[labels.codes == closing].all():
            layout.closing, layout.opening = closing, opening
    if "as_of" in layout.options and "unit" in layout.columns:
        machines, start = machines_of(layout), dates_of(layout)[0]
        closers = np.bincount(machines.codes, working)
        is_open = closers.min() == 0 and closers.max() <= 1 and "" not in machines.names
        is_open = is_open and (np.any(start != start[0]) or not guess)
        layout.runs_to_as_of = is_open and signs.share_a_start(machines, start, rows.failed)
        if layout.runs_to_as_of and guess:
            layout.guessed[guess] = [layout.reading(unit=guess), layout.ignoring(guess)]
