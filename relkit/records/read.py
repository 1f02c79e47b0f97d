"""From a path to checked arrays."""

import os
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from relkit.records.body import blocks
from relkit.records.cells import describe
from relkit.records.flags import FlagReader
from relkit.records.header import Header, find_header
from relkit.records.numbers import NumberReader, NumberStyle
from relkit.records.result import Records
from relkit.records.roles import Roles, assign_roles
from relkit.records.tables import open_tables
from relkit.records.words import role_of

_IF_EMPTY = {"entry": "; write 0 for a unit observed from new", "count": "; write 1 for one unit"}


def read_records(
    path: str | os.PathLike[str],
    *,
    time: str | int | None = None,
    failed: str | int | None = None,
    censored: str | int | None = None,
    entry: str | int | None = None,
    count: str | int | None = None,
    unit: str | int | None = None,
    ignore: str | Iterable[str | int] = (),
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Records:
    """Read failure records from a CSV, TSV or xlsx file.

    The encoding, the separator, the header row, the decimal mark and the columns' roles are
    found from the file itself. Only blank rows are skipped. The limit is 10,000,000 rows or 1 GiB.

    Parameters
    ----------
    path : str or path
        The file.
    time, failed, censored, entry, count, unit : str or int, optional
        A column's name, or its number counted from 1, where the usual English and Russian names
        do not settle it. A `censored` column holds the opposite of a `failed` one.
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
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', not {decimal!r}")
    named = dict(time=time, failed=failed, censored=censored, entry=entry, count=count, unit=unit)
    wanted = {role: name for role, name in named.items() if name is not None}
    ignored = [ignore] if isinstance(ignore, str | int) else list(ignore)
    file = Path(path).expanduser()
    try:
        with open_tables(file, sheet, encoding, map(str, [*wanted.values(), *ignored])) as tables:
            header = find_header(tables, wanted)
            return _collect(header, assign_roles(header, wanted, ignored), decimal)
    except ValueError as error:
        raise ValueError(f"{file.name}: {error}") from None


def _collect(header: Header, roles: Roles, decimal: str | None) -> Records:
    time_unit = _common_unit(header, roles)
    separator = header.table.separator if len(header.columns) > 1 else None
    style = NumberStyle(separator, decimal)
    numbers = {
        role: NumberReader(column, style, _IF_EMPTY.get(role, ""))
        for role, column in roles.numbers.items()
    }
    flags = [FlagReader(column, role == "censored") for role, column in roles.flags]
    readers: list[NumberReader | FlagReader] = [*numbers.values(), *flags]
    row_blocks, unit_blocks = [], []
    for row_numbers, rows in blocks(header, roles):
        row_blocks.append(np.array(row_numbers, np.int32))
        for reader in readers:
            index = reader.column.index
            reader.add([row[index] for row in rows], row_numbers)
        if roles.unit:
            names = [" ".join(str(row[roles.unit.index]).split()) for row in rows]
            unit_blocks.append(np.array(names, np.dtypes.StringDType()))
    if not row_blocks:
        raise ValueError(f"there are no records under the header in row {header.row}")

    row_of = np.concatenate(row_blocks)
    notes = _notes(header, roles)
    values = {role: reader.finish(notes) for role, reader in numbers.items()}
    time = values["time"]
    entry = values.get("entry", np.zeros(len(time)))
    count = values.get("count", np.ones(len(time)))
    for i in np.flatnonzero(entry > time)[:1]:
        cause = f"entry at {entry[i]:.15g} is after the exit at {time[i]:.15g}"
        raise roles.numbers["entry"].error(row_of[i], cause)
    for i in np.flatnonzero((count != np.rint(count)) | (count > 1e15))[:1]:
        cause = f"{count[i]:.15g} is not a whole number of units, up to 1e15"
        raise roles.numbers["count"].error(row_of[i], cause)

    source = header.table.source
    title_cells = (str(cell).strip() for row in header.above for cell in row if cell is not None)
    return Records(
        time=time,
        failed=_agreed_flags(flags, row_of),
        entry=entry,
        count=count.astype(np.int64),
        unit=np.concatenate(unit_blocks) if unit_blocks else None,
        time_unit=time_unit,
        columns={role: column.name or str(column) for role, column in roles.all()},
        source=source if separator or header.table.sheet else source.partition(",")[0],
        title=" ".join(" ".join(title_cells).split()),
        notes=tuple(notes),
    )


def _common_unit(header: Header, roles: Roles) -> str:
    unit = header.unit(roles.numbers["time"])
    entry = roles.numbers.get("entry")
    if entry and unit and header.unit(entry) not in ("", unit):
        cause = f"entry is in {header.unit(entry)} but time is in {unit}; convert one of them"
        raise entry.error(header.row, cause)
    return unit


def _agreed_flags(readers: list[FlagReader], row_of: NDArray[np.int32]) -> NDArray[np.bool_]:
    if not readers:
        return np.ones(len(row_of), bool)
    failed = readers[0].finish()
    for other in readers[1:]:
        for i in np.flatnonzero(other.finish() != failed)[:1]:
            cause = (
                f"ambiguous, as it contradicts {readers[0].column}; "
                "choose one with the option failed or censored"
            )
            raise other.column.error(row_of[i], cause)
    return failed


def _notes(header: Header, roles: Roles) -> list[str]:
    notes = []
    if not header.row:
        notes.append("There is no header.")
    if header.above:
        notes.append(f"The header is row {header.row}; what stands above it was taken as a title.")
    if header.units_row:
        notes.append(f"Row {header.units_row[0]} was taken as a row of units.")
    used = {column for _, column in roles.all()}
    unused = [c for c in header.columns if c not in used and (c.name or header.sample(c))]
    if unused:
        names = (describe(column.name) if column.name else str(column) for column in unused)
        notes.append(f"Columns not used: {', '.join(names)}.")
    for role, column in roles.flags:
        if role == "failed" and role_of(column.name) == "censored":
            notes.append(f"As asked, {column} was read as failures, in spite of its name.")
    if not roles.flags:
        notes.append("No column says which units failed, so every row was taken as a failure.")
    return notes
