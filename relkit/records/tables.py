"""A file as tables: one for each separator or sheet that it might be read by."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np

from relkit.records.cells import MAX_BYTES, Row, Table, check_size, is_blank
from relkit.records.encoding import GLANCE, detect_encoding, encoding_label
from relkit.records.numbers import is_number

MAX_ROWS = 10_000_000
_MOST_CONTROLS = 2  # characters such as NUL at the start of a text
_LINES_TO_ALIGN = 400  # that show where the columns stand

_SEPARATORS = {";": "semicolons", "\t": "tabs", ",": "commas", "|": "bars"}
# In an aligned table a cell ends at a wide gap or, failing that, at any space.
_ALIGNED_CELLS = (re.compile(r"[^ \t\n]+(?: [^ \t\n]+)*"), re.compile(r'"[^"]*"|[^ \t\n]+'))


def open_tables(path: Path, sheet: str | None, encoding: str | None, names: list) -> list[Table]:
    """The candidate tables of a file. Its content, not its extension, tells the format."""
    check_size(path.stat().st_size)
    with path.open("rb") as file:
        data = file.read(-1 if path.is_file() else MAX_BYTES + 1)  # A pipe has no size.
    check_size(len(data))
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("this is an old .xls workbook, or has a password; save it as .xlsx or CSV")
    if data.startswith(b"PK\x03\x04"):
        from relkit.records.workbook import sheets  # It loads openpyxl.

        return sheets(data, sheet)
    if sheet is not None:
        raise ValueError("sheet was given, but this is a text file, which has no sheets")
    return _text_tables(data, encoding or detect_encoding(data, names))


def _text_tables(data: bytes, encoding: str) -> list[Table]:
    def text() -> io.TextIOWrapper:
        # A bad byte in a remark does no harm, and in a number or a flag it is reported there.
        return io.TextIOWrapper(io.BytesIO(data), encoding, errors="replace")

    try:
        beginning = text().read(GLANCE)
    except LookupError:
        raise ValueError(f"encoding {encoding!r} is not known; try utf-8 or cp1251") from None
    if len(re.findall("[\0-\x08]", beginning)) > _MOST_CONTROLS:
        raise ValueError("this is not a text table or an xlsx workbook; save it as CSV")
    if max(data.count(b"\n"), data.count(b"\r")) > MAX_ROWS + 1:
        cause = f"the file is over the limit of {MAX_ROWS:,} rows"
        raise ValueError(f"{cause}; merge equal rows and give their number in a count column")
    declared = re.fullmatch(r'\ufeff?"?(?i:sep)=([^"\n])"?\1*\s*', text().readline(GLANCE))

    def rows(separator: str) -> Iterator[Row]:
        stream = text()
        if declared:
            stream.read(len(declared[0].rstrip("\n")))  # The line stays, blank, to be counted.
        return csv.reader(stream, delimiter=separator, skipinitialspace=True)

    label = f"{encoding_label(encoding)} text"
    marks = {m: _SEPARATORS.get(m, m) for m in (declared[1] if declared else _SEPARATORS)}
    tables = [Table(partial(rows, m), f"{label}, separated by {marks[m]}", m) for m in marks]
    aligned = [partial(_aligned_rows, text, cell) for cell in _ALIGNED_CELLS if not declared]
    return tables + [Table(own, f"{label}, aligned with spaces or tabs", " ") for own in aligned]


def _aligned_rows(text: Callable[[], Iterator[str]], cell: re.Pattern[str]) -> Iterator[Row]:
    """The cells of each line. Where some are blank, the rest go by their place on the line."""
    first = [list(cell.finditer(line.expandtabs())) for line in islice(text(), _LINES_TO_ALIGN)]
    numeric = [found for found in first if any(is_number(match[0]) for match in found)]
    widest = max(reversed(numeric), key=len, default=[])
    above = first[: first.index(numeric[0])] if numeric else []
    names = next((found for found in reversed(above) if len(found) >= len(widest)), widest)
    starts, ends = [name.start() for name in names], [name.end() for name in names]
    for line in text():
        is_filled = line.lstrip()[:1].isalnum() or not is_blank([line])  # The first is quicker.
        cells = cell.findall(line) if is_filled else []
        if 0 < len(cells) < len(names):
            spans = (match.span() for match in cell.finditer(line.expandtabs()))
            places = [int(np.argmax(np.minimum(ends, b) - np.maximum(starts, a))) for a, b in spans]
            if not any(map(is_number, cells)):
                # A header may leave out the first name, that of the row labels, but no other.
                shifted = list(range(1, len(names)))
                places = shifted if places == shifted or line.startswith('"') else []
            if len(set(places)) == len(places) == len(cells):
                at = dict(zip(places, cells, strict=True))
                cells = [at.get(place, "") for place in range(len(names))]
        yield [value.strip('"') for value in cells] if '"' in line else cells
