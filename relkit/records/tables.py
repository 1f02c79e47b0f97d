"""A file as rows of cells: one table for each separator or sheet that it might be read by."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from relkit.records.encoding import detect_encoding, encoding_label
from relkit.records.words import plain

MAX_ROWS = 10_000_000
MAX_BYTES = 2**30

Row = Sequence[Any]
_SEPARATORS = {";": "semicolons", "\t": "tabs", ",": "commas", "|": "bars"}


@dataclass(frozen=True)
class Table:
    """One way to read a file. Each call of `rows` starts again from the top."""

    rows: Callable[[], Iterator[Row]]
    source: str
    separator: str | None = None
    sheet: str | None = None


def is_blank(row: Row) -> bool:
    return not any(cell is not None and plain(cell).strip("\x1a") for cell in row)


def cell_at(row: Row, index: int) -> Any:
    return row[index] if index < len(row) and row[index] is not None else ""


@contextmanager
def open_tables(
    path: Path, sheet: str | None, encoding: str | None, expected_names: Iterable[str]
) -> Iterator[list[Table]]:
    """The candidate tables of a file. Its content, not its extension, tells the format."""
    _check_size(path.stat().st_size)
    with path.open("rb") as file:
        data = file.read() if path.is_file() else file.read(MAX_BYTES + 1)
    _check_size(len(data))
    if not data.strip():
        raise ValueError("the file is empty")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError(
            "this is an old .xls or a password-protected workbook; save it as .xlsx or CSV"
        )
    if data.startswith(b"PK\x03\x04"):
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions that it would lose on saving; we never save.
            warnings.filterwarnings("ignore", module="openpyxl")
            yield _sheets(data, sheet)
    elif sheet is not None:
        raise ValueError("sheet was given, but this is a text file, which has no sheets")
    else:
        yield _text_tables(data, encoding or detect_encoding(data, expected_names))


def _check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise ValueError(f"the data take {size:,} bytes, over the size limit of 1 GiB")


def _text_tables(data: bytes, encoding: str) -> list[Table]:
    def text() -> io.TextIOWrapper:
        # A bad byte in a remark does no harm, and in a number or a flag it is reported there.
        return io.TextIOWrapper(io.BytesIO(data), encoding, errors="replace")

    try:
        stream = text()
    except LookupError:
        raise ValueError(f"encoding {encoding!r} is not known; try utf-8 or cp1251") from None
    lines = 0
    while block := stream.read(2**22):
        if lines == 0 and len(re.findall("[\0-\x08]", block[:4096])) > 2:
            raise ValueError("this is not a text table or an xlsx workbook; save it as CSV")
        lines += block.count("\n")
        if lines > MAX_ROWS + 1:
            raise ValueError(
                f"the file is over the limit of {MAX_ROWS:,} rows; "
                "merge equal rows and give their number in a count column"
            )

    def rows(separator: str) -> Iterator[Row]:
        return csv.reader(text(), delimiter=separator, skipinitialspace=True)

    label = encoding_label(encoding)
    return [
        Table(partial(rows, separator), f"{label} text, separated by {name}", separator)
        for separator, name in _SEPARATORS.items()
    ]


@contextmanager
def _workbook_errors() -> Iterator[None]:
    try:
        yield
    except Exception as error:  # A damaged workbook fails in zipfile, zlib, XML or openpyxl.
        raise ValueError(
            f"this is not a readable xlsx workbook ({error}); save it again as .xlsx or CSV"
        ) from error


def _sheets(data: bytes, wanted: str | None) -> list[Table]:
    import openpyxl

    with _workbook_errors(), zipfile.ZipFile(io.BytesIO(data)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
    _check_size(unpacked)
    with _workbook_errors():
        sheets = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets

    def rows(sheet: Any) -> Iterator[Row]:
        sheet.reset_dimensions()  # Some programs record too small a size, which would cut rows off.
        with _workbook_errors():
            yield from sheet.iter_rows(values_only=True)

    if wanted is None:
        chosen = [sheet for sheet in sheets if sheet.sheet_state == "visible"]
    else:
        chosen = [sheet for sheet in sheets if plain(sheet.title) == plain(wanted)]
    if not chosen:
        names = ", ".join(repr(sheet.title) for sheet in sheets)
        raise ValueError(f"there is no sheet {wanted!r}; the sheets are {names}")
    return [
        Table(partial(rows, sheet), f"xlsx workbook, sheet {sheet.title!r}", sheet=sheet.title)
        for sheet in chosen
    ]
