"""From a layout to doubts. Each check is a function of the layout, and of a record for each row.

The main one tries each unused column in each role that its values could fill. A name may add a
reading there, but takes none away. Groups are tried by the assessment, which has the test for them.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice, permutations

import numpy as np

from relkit._arrays import Array
from relkit.fitting import nelson_aalen
from relkit.fitting.records import Records
from relkit.records import dates, signs
from relkit.records.body import Labels
from relkit.records.build import build, by_row, dates_of
from relkit.records.cells import Column, in_rows
from relkit.records.doubts import Doubt, Reading, Unsettled
from relkit.records.infer import OUTAGES, bounding_pair, date_columns, infer
from relkit.records.layout import MOST_TRIED, Layout
from relkit.records.outcomes import flag_readings
from relkit.records.result import fits_differ, in_brief
from relkit.records.words import hints, is_unit, names_last_ok, unit_in

_SEE = "see docs/records.md"
_MOST_ASKED = 30  # questions at a time, and readings for each
_SAMPLE = 20_000  # rows, enough for the estimates that a check makes
_HUMAN_AGE = 120
_MISSING_FAILURES = 7  # So many are expected, and none comes, once in a thousand times.
_NARROW = 0.85  # the first decile over the ninth: usual for dates, and rare for lives


def check(layout: Layout) -> list[Doubt]:
    """Every question that could change the decision, each with the readings that are possible."""
    rows, question = by_row(layout), "The meaning of {} was guessed. Which is right?"
    doubts = [Doubt(question.format(column), own) for column, own in layout.guessed.items()]
    last = _late_register if "installed" in layout.columns else _false_ages
    others = [] if "failed_ages" in layout.columns else [_unused_columns, _false_ends, last]
    for one in [_odd_rows, *others]:
        doubts += islice(one(layout, rows), _MOST_ASKED)
    return [Doubt(doubt.question, possible(layout, doubt.readings)) for doubt in doubts]


def possible(layout: Layout, readings: Iterable[Reading], or_why: bool = False) -> list[Reading]:
    """The readings that the table does not contradict, with what each gives, `or_why` none is."""
    found, faults = list[Reading](), []
    for one in islice(readings, _MOST_ASKED):
        more = {k: v for k, v in one.options.items() if v is not None or k in layout.options}
        ignore = [*layout.options.get("ignore", ()), *more.get("ignore", ())]
        options = {k: v for k, v in {**layout.options, **more}.items() if v is not None}
        try:
            gives = one.gives or (_gives(layout, options | {"ignore": ignore}) if more else "")
        except Unsettled:
            gives = "a further question"
        except ValueError as error:
            faults.append(Reading(f"{one.meaning}, the file must be mended first, as {error}"))
            continue
        is_listed = any(more.items() <= f.options.items() and gives == f.gives for f in found)
        if not (more and is_listed):
            found.append(Reading(one.meaning, more, gives))
    return found or faults[: signs.FEW_VALUES * or_why]


def _gives(layout: Layout, options: dict) -> str:
    records = build(infer(layout.body, options))
    if signs.stopped_value(Labels(["0", "1"], 1 * records.failed), records) == 1:
        raise ValueError("units do not all fail at the one age at which a test stops")
    return in_brief(records, options.get("history"))


def _unused_columns(layout: Layout, rows: Records) -> Iterator[Doubt]:
    is_first, time = True, rows.last_ok is None and layout.found("time")
    may_count = time and not time.role and rows.time.min() <= signs.SMALL_COUNTS[1]
    is_table = layout.tried and signs.are_regular(rows.time)
    for column in layout.tried:
        readings = _as_flags(layout, rows, column) + _as_labels(layout, rows, column)
        if (values := layout.body.values(column)) is not None:
            readings += _as_counts(layout, rows, column, values)
            readings += _as_ages(layout, rows, column, values) if "time" in layout.columns else []
            is_odd = not layout.flags and (readings or (may_count and signs.are_regular(values)))
            if is_first and (is_table or is_odd or hints(column.name, "working")):
                readings, is_first = other_shapes(layout) + readings, False
        if found := possible(layout, readings):
            yield Doubt(f"What does the unused {column} hold?", [*found, layout.ignoring(column)])


def _as_flags(layout: Layout, rows: Records, column: Column) -> list[Reading]:
    """As the sign that some of the rows which were taken for failures are none."""
    labels, end = layout.body.labels(column), layout.columns.get("ended")
    is_told = layout.flags or rows.last_ok is not None or (end and hints(end.name, "cause"))
    if not labels and not is_told and layout.body.blanks(column).mean() >= signs.FAIR_SHARE:
        labels = layout.body.all_labels(column)
    if "failed_count" in layout.columns or not labels or signs.adds_nothing(labels, ~rows.failed):
        return []
    seen = {labels.flags[i]: n for i, n in enumerate(np.bincount(labels.codes, rows.failed)) if n}
    is_flagged = layout.flags and not rows.failed.all()
    words = ("censoring", "preventive") if is_flagged else ("working", "planned")
    is_said = any(hints(re.sub(r"\S* ?\S*\d\S*", "", flag), *words) for flag in seen)  # not "no. 5"
    is_outcome = len(seen) > 1 and (is_said or (not is_told and signs.may_be_outcomes(seen)))
    return flag_readings(layout, column, rows) if is_outcome else []


def _as_labels(layout: Layout, rows: Records, column: Column) -> list[Reading]:
    """As the unit of each age, or as the machine, unless another column has machines that recur."""
    named = layout.columns.get("unit", column)
    recurring = layout.body.labels_in([column, named], int(signs.MOSTLY * len(rows)))
    if list(recurring) != [column] or len((labels := recurring[column]).names) == 1:
        return []
    if all(map(is_unit, labels.names)) and len(set(map(unit_in, labels.names))) > 1:
        return [Reading("it is the unit of each age, the units are mixed: convert the ages")]
    start = dates_of(layout)[0] if "installed" in layout.columns else np.zeros(len(rows))
    if not signs.are_machines(machines := labels.filled_down(), rows, start):
        return []
    if np.bincount(machines.codes, ~rows.failed).max() > 1:
        mends = "units that were seen again and again, keep each one's last row"
        return [Reading(f"it names {mends}"), Reading("machines share its names, name them apart")]
    history = {"history": True} if rows.failed.all() and "as_of" not in layout.options else {}
    return [Reading("it is the machine, in histories", {"unit": layout.called(column), **history})]


def _as_counts(layout: Layout, rows: Records, column: Column, values: Array) -> list[Reading]:
    """As the units that a row stands for, or as those that left at its age."""
    if layout.columns.keys() & {"failed_count", "working_count"} or not signs.are_whole(values):
        return []
    if hints(column.name, "working", "planned") and signs.vary(values) and not values.all():
        return [layout.reading(working_count=column)]
    if "count" in layout.columns and not (layout.found("count") and column.role == "number"):
        return []
    is_table, step = signs.are_regular(rows.time[rows.failed]), 1 + len(rows) // _SAMPLE
    is_count = is_table and signs.vary(values) and not signs.are_serial(values)
    if not is_count and signs.can_count(values):
        mostly_single = np.median(values) == 1 and len(np.unique(values)) > 2
        is_named = column.key.isalpha() and hints(column.name, "count")
        is_count = mostly_single or column.role == "number" or hints(column.name, "tally")
        is_count |= is_named and values.min() <= signs.SMALL_COUNTS[0]
        if not is_count and values.min() <= signs.SMALL_COUNTS[1]:
            is_count = fits_differ(rows, replace(rows, count=values.astype(int)), step)
    return [layout.reading(count=column)] if is_count else []


def _as_ages(layout: Layout, rows: Records, column: Column, values: Array) -> list[Reading]:
    """As the other end of each life, before or after the age that was read, or in its place."""
    used, time, known, readings = layout.columns, layout.columns["time"], np.isfinite(values), []
    is_serial = signs.are_serial(values) and not (column.key[1:] and is_unit(column.name))
    if is_serial or signs.are_proportional(values[known], rows.time[known]):
        return []
    is_attribute = hints(column.name, "attribute")
    is_named = hints(column.name, "age", "start") and not is_attribute
    ends = {column: values, time: rows.time}
    (first, low), (last, high) = sorted(ends.items(), key=lambda end: end[1][known].sum())
    if not np.any(low > high) and (is_named or signs.may_be_ends(low, high, rows.failed)):
        # A unit that still works has one age, unless the other is that of a regular inspection.
        two_ages = np.any(~rows.failed & (low > 0) & (low < high) & np.isfinite(high))
        roles = ["entry"] if two_ages and not signs.are_few(low) else ["entry", "last_ok"]
        readings = [layout.reading(**{r: first}, time=last) for r in roles if r not in used]
    if layout.found("time") and np.mean(values > 0) > signs.MOSTLY and not signs.are_few(values):
        # A person's age, or the hours of a repair, are small, and coarser than a life or narrower.
        is_wider = np.std(values[known]) * rows.time.mean() > rows.time.std() * values[known].mean()
        is_finer = signs.DISTINCT * len(np.unique(values)) > len(np.unique(rows.time))
        is_likelier = is_wider and "age" in time.key or is_finer and not is_attribute
        is_trait = is_likelier and rows.time.max() < _HUMAN_AGE
        if readings or is_named or is_trait or is_unit(column.name):
            mend = Reading("it is the age, fill in its blanks")
            readings.insert(0, layout.reading(time=column) if known.all() else mend)
    return readings


def other_shapes(layout: Layout) -> list[Reading]:
    """As counts of each outcome by age, or as two lists of ages side by side."""
    used = filter(None, [layout.columns.get("time"), layout.found("failed")])
    columns = [*used, *layout.unused[: signs.MOST_PAIRED]]
    numbers = layout.body.numbers_in(c for c in columns if not hints(c.name, "attribute"))
    numbers = {c: v for c, v in numbers.items() if signs.vary(v) or c.role}
    ages, serial = _ages_of_table(numbers, len(layout.body.header.columns) < signs.FEW_VALUES)
    counts = [c for c in numbers if ages and c not in (*ages.values(), *serial)]
    alone = [c for c in counts if counts == [c] and signs.vary(numbers[c])]
    readings = [layout.reading(**ages, count=column) for column in alone]
    unsaid = [c for c in numbers if not hints(c.name, "working", "planned")]
    failures = [c for c in unsaid if hints(c.name, "cause")] or unsaid
    runs = [column for column, values in numbers.items() if signs.are_serial(values)]
    lists = {c for c in columns if c.name} - {*runs, *date_columns(layout)}
    for one, other in (pair for pair in permutations(numbers, 2) if pair[0] in failures):
        if one in counts and other in counts:
            if np.all(numbers[other][1:] <= (numbers[other] - numbers[one])[:-1]):
                readings.append(Reading(f"{other.label} is the number at risk, {_SEE}"))
            roles = ("inspected", "working_count")
            readings += [layout.reading(**ages, failed_count=one, **{r: other}) for r in roles]
        elif lists == {one, other} and signs.vary(numbers[one]) and signs.vary(numbers[other]):
            readings.append(layout.reading(failed_ages=one, working_ages=other, time=None))
    return readings


def _ages_of_table(numbers: dict[Column, Array], is_narrow: bool) -> tuple[dict[str, Column], list]:
    """A table's rising ages, and its running numbers, which are ages only if it is narrow."""
    rising = [c for c, v in numbers.items() if np.all(np.diff(signs.finite(v)) > 0) and v[2:].size]
    serial = [c for c in rising if signs.are_serial(numbers[c]) and not (c.role or unit_in(c.name))]
    rising = [c for c in rising if c not in serial] + serial * is_narrow
    if len(rising) > 1 and signs.share_a_grid(numbers[rising[0]], numbers[rising[1]]):
        return {"last_ok": rising[0], "time": rising[1]}, serial
    named = [v for c, v in numbers.items() if c.role in ("failed", "outcomes")]
    is_said = any(signs.vary(v) or (0 in v and 2 in v) for v in named)
    ages = [column for column in numbers if column.role == "time" and is_said] + rising
    return {"time": ages[0]} if ages else {}, serial


def _odd_rows(layout: Layout, rows: Records) -> Iterator[Doubt]:
    """Rows and cells that were read, but may not mean what they seem to."""
    body, column = layout.body, layout.columns.get("ended") or layout.columns.get("time")
    hidden = np.isin(body.row_of, body.markup.hidden_rows)
    odd = {"The sheet hides {}. Do they belong? Show or delete them.": hidden}
    if column and layout.columns.keys() & {"ended", "last_ok"}:
        text = f"In column {column.index + 1}, #N/A was read as no end in {{}}. Fill or clear them."
        odd[text] = np.array(body.cells(column), object) == "#N/A"
    if rows.last_ok is not None:
        text = "The last inspection is blank in {}. Write 0 if none was passed, or the exact age."
        odd[text] = np.isnan(rows.last_ok) & rows.failed
    if "installed" in layout.columns:
        days = np.floor(np.nan_to_num(dates_of(layout)[:2], posinf=np.nan, neginf=np.nan))
        text = "Dates after --as-of, and ends before --observed-from, were not used. Check {}."
        odd[text] = (days > layout.as_of).any(0) | (days[1] < layout.observed_from)
    yield from (Doubt(t.format(in_rows(body.row_of[own]))) for t, own in odd.items() if own.any())
    if len(layout.unused) > MOST_TRIED:
        yield Doubt(f"Only {MOST_TRIED} unused columns were tried. Delete those that play no part.")


def _late_register(layout: Layout, rows: Records) -> Iterator[Doubt]:
    """A register begun late lacks its early failures, which makes anything seem to age."""
    start, end, unit = dates_of(layout)
    failed = rows.failed & (rows.time * rows.count > 0)
    if "observed_from" not in layout.options and failed.sum() > _MISSING_FAILURES:
        days = np.floor([end[failed].min(), signs.finite(start).min()])
        unseen = np.nextafter(np.clip(days[0] - start, 0, rows.time), 0)
        some = slice(None, None, 1 + failed.sum() // _SAMPLE)
        hazard = nelson_aalen(rows.time[some], failed[some], count=rows.count[some])
        if (missing := rows.count @ hazard(unseen)) > _MISSING_FAILURES:
            question = f"About {missing:,.0f} failures would be expected before the first in "
            question += f"{layout.columns['ended']}. When did the records begin?"
            begun = (dates.written(day, unit) for day in days)
            yield Doubt(question, [Reading(f"on {d}", {"observed_from": d}) for d in begun])


def _false_ends(layout: Layout, rows: Records) -> Iterator[Doubt]:
    """Ends that may be those of outages or of the observation, or that another column holds."""
    is_dated = "installed" in layout.columns
    first, last = map(layout.columns.get, ("installed", "ended") if is_dated else ("entry", "time"))
    start, end = dates_of(layout)[:2] if is_dated else (rows.entry, rows.time)
    if rows.last_ok is None and rows.failed.all() and signs.are_outages(start, end):
        yield Doubt(f"Is this a log? In it {OUTAGES.format(first, last)}.")
    is_flagged = layout.columns.keys() & {"failed", "censored", "failed_count", "last_ok"}
    if not is_flagged and signs.share_an_end(end, rows, is_dated):
        yield Doubt(f"Many share one end in {last}. Did they fail? Say so in a column 'failed'.")
    for other in date_columns(layout):
        filled = ~layout.body.blanks(other)
        is_end = hints(other.name, "ended") or not np.any(filled & np.isfinite(end))
        if names_last_ok(other.name) or (is_end and filled[np.isinf(end)].any() > filled.all()):
            mend = Reading("they end lives or date inspections, give ages in place of the dates")
            yield Doubt(f"What are the dates in {other}?", [mend, layout.ignoring(other)])


def _false_ages(layout: Layout, rows: Records) -> Iterator[Doubt]:
    """Signs that the ages are dates, or do not follow the dates, or are those of inspections."""
    time, entry = layout.columns["time"], layout.found("entry")
    readings = []
    for start, end in permutations(date_columns(layout), 2):
        kind = signs.kind_of_spans(rows.time, layout.body.days(start), layout.body.days(end))
        if kind == "outages":
            readings.append(Reading(f"it is the outage from {start} to {end}, {_SEE}"))
        elif kind == "lives":
            readings.append(layout.reading(installed=start, ended=end))
    if rows.last_ok is None and (pair := bounding_pair(layout)):
        readings += [layout.reading(last_ok=pair[0], time=pair[1], entry=c) for c in (time, None)]
    if "inspect" in time.key and not layout.columns.keys() & {"last_ok", "inspected"}:
        readings.append(Reading("failures were only found then, add a column for --last-ok"))
    if hints(time.name, "cumulative") and np.all(np.diff(rows.time) > 0) and rows.failed[:-1].all():
        readings.append(Reading("it is one machine's meter, add a column 'unit' and --history"))
    low, high = np.quantile(rows.time, [signs.FAIR_SHARE, 1 - signs.FAIR_SHARE])
    if max(dates.YEARS[0], _NARROW * high) < low < high and not rows.time_unit:
        starts = layout.body.numbers_in([*filter(None, [entry]), *layout.tried])
        readings += [layout.reading(installed=column, ended=time) for column in starts]
        readings.append(Reading("they are calendar dates or years, give those of installation"))
    if layout.found("time") and (found := possible(layout, readings)):
        yield Doubt(f"Does {time} hold each unit's life?", [*found, layout.reading(time=time)])
    if entry and rows.last_ok is None and signs.follow_failures(rows):
        question = f"The ages in {entry} follow the failures, as inspections would. What are they?"
        yield Doubt(question, [layout.reading(entry=entry), layout.reading(last_ok=entry)])
