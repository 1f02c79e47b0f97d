"""From a path to records, in four steps: parse, infer, build and check."""

import datetime
import os
import warnings
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from relkit.fitting.records import Records
from relkit.records.body import Body
from relkit.records.build import build, by_row, kept_rows
from relkit.records.cells import both, listing
from relkit.records.check import check, other_shapes, possible
from relkit.records.dates import ORDERS
from relkit.records.doubts import Doubt, Options, Unsettled
from relkit.records.header import find_header
from relkit.records.infer import infer
from relkit.records.layout import MOST_TRIED, ROLES, Layout
from relkit.records.result import MOST_GROUPS, Origin
from relkit.records.tables import open_tables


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
    failed_count: str | int | None = None,
    working_count: str | int | None = None,
    inspected: str | int | None = None,
    failed_ages: str | int | None = None,
    working_ages: str | int | None = None,
    by: str | int | None = None,
    failed_value: str | float | Iterable[str | float] | None = None,
    skip_undated: bool = False,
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
    found from the file itself. A guess, or an unused column that could change the decision, gives
    a `UserWarning` that lists each reading with its option. The limit is 10,000,000 rows or 1 GiB.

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
    failed_count, working_count, inspected : str or int, optional
        Counts by age: the failures, and the survivors that left or all that were inspected (once).
    failed_ages, working_ages : str or int, optional
        Two lists side by side, of the failures' ages and of the survivors'.
    by : str or int, optional
        The column of groups, each of which :func:`relkit.assessment.assess` then treats apart.
    failed_value : str, number or list, optional
        The values of the flags that mean a failure. ``"*"`` is any that is not blank.
    skip_undated : bool
        Whether to leave out the rows that lack a date.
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
    for name, allowed in ("decimal", (".", ",")), ("date_order", tuple(ORDERS)):
        if given[name] not in (None, *allowed):
            raise ValueError(f"{name} must be {listing(allowed, ' or ')}, not {given[name]!r}")
    for name, one in ("failed_value", failed_value), ("ignore", ignore):
        is_one = isinstance(one, str) or not isinstance(one, Iterable)
        given[name] = [one] * (one is not None) if is_one else list(given[name])
    options = {k: v for k, v in given.items() if v is not False and v not in (None, [])}
    wanted = {role: options[role] for role in ROLES if role in options}
    names = [*wanted.values(), *given["ignore"], *given["failed_value"]]
    try:
        with warnings.catch_warnings(action="ignore"):  # of what openpyxl would lose on saving
            tables = open_tables(Path(path).expanduser(), sheet, encoding, names)
            body = Body(find_header(tables, wanted), decimal)
        records = _read(body, options)
        vars(body).clear()  # Its caches refer to it, which would keep the file's text in memory.
    except ValueError as error:
        raise ValueError(f"{Path(path).name}: {error}") from None
    if records.warnings:
        warnings.warn(f"{Path(path).name}: " + "\n".join(records.warnings), stacklevel=2)
    return records


def _read(body: Body, options: Options) -> Records:
    given = Layout.given(body, options)
    try:
        layout = infer(body, options)
        records = build(layout)
    except ValueError as error:
        question, own = error.args if isinstance(error, Unsettled) else (str(error), [])
        shapes = possible(given, other_shapes(given))
        own = possible(given, (one for one in own if one.options), or_why=not shapes)
        raise ValueError(Doubt(question, shapes + own)) from None
    doubts, header, source = check(layout), body.header, body.header.table.source
    used = layout.columns | ({"by": layout.by} if layout.by else {})
    rest = [c for c in header.columns if c not in (*used.values(), *layout.failures)]
    unused = [column.label for column in rest if column.name or header.sample(column)]
    groups = body.labels_in([*rest[:MOST_TRIED], *filter(None, [used.get("unit")])], MOST_GROUPS)
    to_try = {c: layout.called(c) for c in groups if c in (*layout.tried, layout.found("unit"))}
    marks = body.all_labels(layout.flags).among(by_row(layout).failed) if layout.flags else []
    notes = [f"Columns not used: {both(unused, ', ')}."] * bool(unused)
    return replace(
        records,
        columns={r: c.name or str(c) for r, c in sorted(used.items(), key=lambda p: p[1].index)},
        source=source if body.separator or header.table.sheet else source.partition(",")[0],
        title=header.title(),
        notes=(*notes, *records.notes, *layout.notes),
        warnings=tuple(map(str, doubts)),
        _origin=Origin(doubts, marks, unused, kept_rows(layout), body.row_of, groups, to_try),
    )
