"""A file as tables: one for each separator or sheet that it might be read by."""

import csv
import io
import re
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from pathlib import Path

from relkit.records import workbook
from relkit.records.cells import Row, Table
from relkit.records.encoding import detect_encoding, encoding_label
from relkit.records.numbers import is_number

MAX_ROWS = 10_000_000
MAX_BYTES = 2**30

_SEPARATORS = {";": "semicolons", "\t": "tabs", ",": "commas", "|": "bars"}
# In an aligned table a cell ends at a wide gap or, failing that, at any space.
_ALIGNED_CELLS = (re.compile(r"[^ \t\n]+(?: [^ \t\n]+)*"), re.compile(r'"[^"]*"|[^ \t\n]+'))
_RULE = re.compile(r"[-=+ \t]*[-=]{3}[-=+\s]*")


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
        _check_size(workbook.unpacked_size(data))
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions that it would lose on saving; we never save.
            warnings.filterwarnings("ignore", module="openpyxl")
            yield workbook.sheets(data, sheet)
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
    declared = re.fullmatch(r'\ufeff?"?(?i:sep)=([^"\n])"?\1*\s*', text().readline(1000))

    def rows(separator: str) -> Iterator[Row]:
        stream = text()
        if declared:
            stream.read(len(declared[0].rstrip("\n")))  # The line stays, blank, to be counted.
        return csv.reader(stream, delimiter=separator, skipinitialspace=True)

    label = f"{encoding_label(encoding)} text"
    tables = [
        Table(partial(rows, mark), f"{label}, separated by {_SEPARATORS.get(mark, mark)}", mark)
        for mark in (declared[1] if declared else _SEPARATORS)
    ]
    return tables + [
        Table(partial(_aligned_rows, text, cell), f"{label}, aligned with spaces or tabs", " ")
        for cell in (() if declared else _ALIGNED_CELLS)
    ]


def _aligned_rows(text: Callable[[], Iterator[str]], cell: re.Pattern[str]) -> Iterator[Row]:
    """The cells of each line. Where some are blank, the rest go by their place on the line."""
    first = [list(cell.finditer(line.expandtabs())) for line in islice(text(), 400)]
    numeric = [found for found in first if any(is_number(match[0]) for match in found)]
    widest = max(reversed(numeric), key=len, default=[])
    above = first[: first.index(numeric[0])] if numeric else []
    names = next((found for found in reversed(above) if len(found) >= len(widest)), widest)
    for line in text():
        cells = [] if _RULE.fullmatch(line) else cell.findall(line)
        if 0 < len(cells) < len(names):
            places = [_nearest(names, match) for match in cell.finditer(line.expandtabs())]
            if not any(map(is_number, cells)):
                # A header may leave out the first name, that of the row labels, but no other.
                shifted = list(range(1, len(names)))
                places = shifted if places == shifted or line.startswith('"') else []
            if len(set(places)) == len(places) == len(cells):
                at = dict(zip(places, cells, strict=True))
                cells = [at.get(place, "") for place in range(len(names))]
        yield [value.strip('"') for value in cells] if '"' in line else cells


def _nearest(names: list[re.Match[str]], cell: re.Match[str]) -> int:
    overlaps = [min(name.end(), cell.end()) - max(name.start(), cell.start()) for name in names]
    return overlaps.index(max(overlaps))
