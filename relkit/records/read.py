"""From a path to checked arrays, with every doubt on the way."""

import datetime
import os
import warnings
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from relkit.records import flags, histories, survivors, suspects
from relkit.records.ages import apply_kinds, fill_blank_ends, read_ages
from relkit.records.body import Body, Labels
from relkit.records.cells import Column, counted, describe
from relkit.records.dates import ORDERS
from relkit.records.doubts import Doubt, Options, Unsettled, command, merged, one_message
from relkit.records.draft import Draft
from relkit.records.header import find_header
from relkit.records.result import MOST_GROUPS, Origin, Records, in_brief, some_rows
from relkit.records.roles import ROLES, assign_roles, one_called
from relkit.records.tables import open_tables

_DATE_TO_FILL_IN = "YYYY-MM-DD"  # The as-of date is never guessed, even in a command to paste.


def read_records(
    path: str | os.PathLike[str],
    *,
    time: str | int | None = None,
    failed: str | int | None = None,
    censored: str | int | None = None,
    entry: str | int | None = None,
    count: str | int | None = None,
    unit: str | int | None = None,
    last_ok: str | int | None = None,
    installed: str | int | None = None,
    ended: str | int | None = None,
    by: str | int | None = None,
    failed_value: str | float | Iterable[str | float] | None = None,
    as_of: str | int | datetime.date | None = None,
    observed_from: str | int | datetime.date | None = None,
    date_order: str | None = None,
    ignore: str | Iterable[str | int] = (),
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Records:
    """Read failure records from a CSV, TSV or xlsx file.

    The encoding, the separator, the header row, the decimal mark and the columns' roles are
    found from the file itself, by the columns' names and by what they hold. A guess that could
    change the decision gives a `UserWarning`, with the option that settles it. The limit is
    10,000,000 rows or 1 GiB.

    Parameters
    ----------
    path : str or path
        The file.
    time, failed, censored, entry, count, unit : str or int, optional
        A column's name, or its number counted from 1, where the usual English and Russian names
        do not settle it. A `censored` column holds the opposite of a `failed` one.
    last_ok : str or int, optional
        For inspections, the column of the last age at which a unit was seen working; 0 if never.
        The unit failed by `time`, or was still working if `time` is blank or infinite.
    installed, ended : str or int, optional
        Columns of dates, in place of ages. The ages are then in days, or in years if the columns
        hold only years.
    by : str or int, optional
        The column of groups, each of which :func:`relkit.assessment.assess` then treats apart.
    failed_value : str, number or list, optional
        The values of the flags that mean a failure. ``"*"`` is any that is not blank.
    as_of, observed_from : str, int or date, optional
        The date on which a unit with no end was still working, and that on which records began.
    date_order : {"dmy", "mdy"}, optional
        Whether the day or the month comes first, where the dates do not show it.
    ignore : str or list, optional
        Columns to pass over whatever their names.
    sheet : str, optional
        The sheet, where several in a workbook hold records.
    decimal : {".", ","}, optional
        The decimal mark, where the file does not show what ``1,234`` means.
    encoding : str, optional
        The encoding of a text file, to override the one detected.

    Returns
    -------
    Records
        With the arrays ``time``, ``failed``, ``entry`` and ``count``.

    Raises
    ------
    ValueError
        If anything is ambiguous or unreadable. The message gives the row, column and cause.
    OSError
        If the file cannot be opened.

    Examples
    --------
    >>> from relkit import example_path
    >>> records = read_records(example_path("fans"))
    >>> len(records), int(records.failed.sum()), records.time_unit
    (70, 12, 'hours')
    """
    given = {name: value for name, value in locals().items() if name != "path"}
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', not {decimal!r}")
    if date_order not in (None, *ORDERS):
        raise ValueError(f"date_order must be 'dmy' or 'mdy', not {date_order!r}")
    given |= {"failed_value": _several(failed_value), "ignore": _several(ignore)}
    options = _stated(given)
    wanted = {role: options[role] for role in (*ROLES, "by") if role in options}
    names = [*wanted.values(), *given["ignore"], *given["failed_value"]]
    file = Path(path).expanduser()
    try:
        with open_tables(file, sheet, encoding, map(str, names)) as tables:
            body = Body(find_header(tables, wanted), wanted, decimal)
        records = _read(body, str(file), options)
    except ValueError as error:
        raise ValueError(f"{file.name}: {error}") from None
    if records.warnings:
        warnings.warn(one_message(file.name, records.warnings), stacklevel=2)
    return records


def _several(given: Any) -> list[Any]:
    if given is None:
        return []
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def _stated(options: Options) -> Options:
    return {name: v for name, v in options.items() if v is not None and str(v) != "[]"}


def _read(body: Body, path: str, options: Options) -> Records:
    """The records with their doubts, or else one error with all that must be settled first."""
    draft, asked = _settled(body, options)
    records = _records(draft)
    texts, to_paste = [doubt.text for doubt in asked], draft.options
    for doubt in draft.doubts:
        try:
            other = _settled(body, merged(draft.options, doubt.other))[0] if doubt.other else draft
        except ValueError:  # There is no such reading, but the doubt stands.
            doubt, other = replace(doubt, other={}), draft
        has_figures = doubt.other and other.options.get("as_of") == options.get("as_of")
        texts.append(str(replace(doubt, gives=_gives(other)) if has_figures else doubt))
        if asked and doubt.keep and "ignore" not in doubt.keep:
            doubt = replace(doubt, other={})  # One guess is not piled on another.
        to_paste = _with_answer(body, to_paste, doubt, other if to_paste is draft.options else None)
    if lacks_date := "as_of" in to_paste and "as_of" not in options:
        to_paste = {**to_paste, "as_of": _DATE_TO_FILL_IN}
        texts.append(f"Check this command, and put the date in place of {_DATE_TO_FILL_IN}:")
    if asked:
        if not lacks_date:
            gives = _gives(_settled(body, to_paste)[0] if draft.doubts else draft)
            texts.append(f"If this is what the file means, it has {gives}:")
        raise ValueError(" ".join([*texts, command(path, to_paste)]))
    if to_paste != options:
        texts.append(command(path, to_paste))
    return replace(records, warnings=tuple(texts), _origin=_origin(draft, path, to_paste))


def _gives(draft: Draft) -> str:
    return in_brief(_records(draft), draft.options.get("history"))


def _with_answer(body: Body, options: Options, doubt: Doubt, other: Draft | None) -> Options:
    """The options with this doubt settled too: the other way, if that goes with the rest."""
    if other and doubt.other:
        return other.options
    clashes = any(options.get(name, value) != value for name, value in doubt.other.items())
    for answer in filter(None, [{} if clashes else doubt.other, doubt.keep]):
        try:
            return _settled(body, merged(options, answer))[0].options
        except ValueError:
            continue
    return options


def _settled(body: Body, options: Options) -> tuple[Draft, list[Doubt]]:
    """A reading, and the questions that had to be given their likeliest answers on the way."""
    asked: list[Doubt] = []
    while True:
        options = _stated(options)
        try:
            return _draft(body, options), asked
        except Unsettled as error:
            before = options
            for doubt in error.args:
                options = merged(options, doubt.other)
            is_stuck = _stated(options) == before or any(doubt in asked for doubt in error.args)
            asked += [doubt for doubt in error.args if doubt not in asked]
            last = []
        except ValueError as error:
            is_stuck, last = True, [str(error)]
        if is_stuck:
            raise ValueError(" ".join([*(doubt.text for doubt in asked), *last]))


def _draft(body: Body, options: Options) -> Draft:
    draft = assign_roles(body, options)
    read_ages(draft)
    histories.fill_in_machines(draft)
    flags.read_failures(draft)
    if draft.flags:
        apply_kinds(draft, draft.flags)
    if draft.last_ok is not None:
        fill_blank_ends(draft, draft.last_ok)
    suspects.find_counts(draft)
    histories.tidy_history(draft)
    histories.close_at_the_as_of_date(draft)

    suspects.question_ages(draft)
    survivors.question_flags(draft)
    histories.question_machines(draft)
    histories.question_readings(draft)
    hidden = body.row_of[np.isin(body.row_of, body.markup.hidden_rows)]
    if len(hidden):
        text = f"The sheet hides {counted(len(hidden))}, from row {hidden[0]} on, as a filter"
        advice = "does. Hidden rows were read with the rest: show them, or delete them."
        draft.doubt(f"{text} {advice}")
    return draft


def _records(draft: Draft) -> Records:
    body, header, columns = draft.body, draft.body.header, dict(draft.columns)
    unit = group = None
    if draft.machines:
        unit = draft.machines.texts()
    elif "unit" in columns:
        cells = (block for block, _ in body.cells(columns["unit"]))
        blocks = ([" ".join(str(cell).split()) for cell in block] for block in cells)
        unit = np.concatenate([np.array(names, np.dtypes.StringDType()) for names in blocks])
    if "by" in draft.options:
        columns["by"] = one_called(header, draft.options["by"])
        group = _as_groups(body.all_labels(columns["by"])).texts()
    source = header.table.source
    in_order = sorted(columns.items(), key=lambda pair: pair[1].index)
    records = Records(
        time=draft.time,
        failed=draft.failed,
        entry=draft.entry,
        count=draft.count.astype(np.int64),
        unit=unit,
        time_unit=draft.time_unit,
        columns={role: column.name or str(column) for role, column in in_order},
        source=source if body.separator or header.table.sheet else source.partition(",")[0],
        title=header.title(),
        notes=(*_layout_notes(body, list(columns.values())), *draft.notes),
        last_ok=draft.last_ok,
        group=group,
        modes=draft.modes,
    )
    if draft.closers or not draft.kept.all():
        records = some_rows(records, draft.rows())
    if draft.closers:
        _, ages, entries = draft.closers
        added = slice(len(records) - len(ages), None)
        records.time[added], records.entry[added] = ages, np.minimum(entries, ages)
        records.failed[added], records.count[added] = False, 1
    return records


def _as_groups(labels: Labels) -> Labels:
    """A group that is named only once, above blanks, is named for them too."""
    named = labels.codes[labels.where([name != "" for name in labels.names])]
    return labels.filled_down() if 1 < len(named) == len(labels.names) - 1 else labels


def _layout_notes(body: Body, used: list[Column]) -> list[str]:
    header, notes = body.header, []
    if not header.row:
        notes.append("There is no header.")
    if header.above:
        notes.append(f"The header is row {header.row}; what stands above it was taken as a title.")
    if header.units_row:
        notes.append(f"Row {header.units_row[0]} was taken as a row of units.")
    if unused := [c for c in header.columns if c not in used and (c.name or header.sample(c))]:
        names = (describe(column.name) if column.name else str(column) for column in unused)
        notes.append(f"Columns not used: {', '.join(names)}.")
    return notes


def _origin(draft: Draft, path: str, to_paste: Options) -> Origin:
    header = draft.body.header
    labels = {
        column: Labels(found.names, _as_groups(found).codes[draft.rows()])
        for column in header.columns
        if column not in draft.columns.values() or column == draft.columns.get("unit")
        if (found := draft.body.labels(column)) and len(found.names) <= MOST_GROUPS
    }
    free = [*draft.undoubted(), draft.guessed("unit")]  # "Machine" may name kinds of machine.
    spare = {column: draft.called(column) for column in labels if column in free}
    return Origin(path, to_paste, labels, spare)
