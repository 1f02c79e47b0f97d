"""The sheets of an xlsx workbook, and what their values alone do not show."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from relkit.records.cells import Markup, Row, Table
from relkit.records.words import plain

# openpyxl gives these only by loading a whole sheet as objects, at many times the memory.
_HIDDEN = re.compile(rb'<(?:\w+:)?row\b(?=[^>]*\bhidden="(?:1|true)")[^>]*\br="(\d+)"')
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell\b[^>]*\bref="([A-Z]+)(\d+):[A-Z]+(\d+)"')
_FORMULA = re.compile(
    rb'<(?:\w+:)?c\b(?P<attributes>[^>]*\br="(?P<column>[A-Z]+)(?P<row>\d+)"[^>]*)>\s*'
    rb"<(?:\w+:)?f\b[^>]*(?:/>|>[^<]*<[^>]*>)\s*(?:<(?:\w+:)?v>(?P<value>[^<]*))?"
)


@contextmanager
def _errors() -> Iterator[None]:
    try:
        yield
    except Exception as error:  # A damaged workbook fails in zipfile, zlib, XML or openpyxl.
        raise ValueError(
            f"this is not a readable xlsx workbook ({error}); save it again as .xlsx or CSV"
        ) from error


def unpacked_size(data: bytes) -> int:
    with _errors(), zipfile.ZipFile(io.BytesIO(data)) as archive:
        return sum(member.file_size for member in archive.infolist())


def sheets(data: bytes, wanted: str | None) -> list[Table]:
    import openpyxl

    with _errors():
        every = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets
    if wanted is None:
        chosen = [sheet for sheet in every if sheet.sheet_state == "visible"]
    else:
        chosen = [sheet for sheet in every if plain(sheet.title) == plain(wanted)]
    if not chosen:
        names = ", ".join(repr(sheet.title) for sheet in every)
        raise ValueError(f"there is no sheet {wanted!r}; the sheets are {names}")
    return [
        Table(
            partial(_rows, sheet),
            f"xlsx workbook, sheet {sheet.title!r}",
            sheet=sheet.title,
            markup=partial(_markup, data, sheet),
        )
        for sheet in chosen
    ]


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # Some programs record too small a size, which would cut rows off.
    with _errors():
        yield from sheet.iter_rows(values_only=True)


def _markup(data: bytes, sheet: Any) -> Markup:
    from openpyxl.utils import column_index_from_string

    def index(letters: bytes) -> int:
        return column_index_from_string(letters.decode()) - 1

    markup, zeros, any_computed = Markup(), [], False
    with _errors():
        for xml in _whole_rows(sheet):
            if b"hidden=" in xml:
                markup.hidden_rows += map(int, _HIDDEN.findall(xml))
            if b"mergeCell" in xml:
                markup.merged += [(index(c), int(a), int(b)) for c, a, b in _MERGED.findall(xml)]
            for cell in _FORMULA.finditer(xml) if b"f>" in xml else ():
                place = index(cell["column"]), int(cell["row"])
                if cell["value"] == b"0":
                    zeros.append(place)
                elif cell["value"] or (cell["value"] == b"" and b't="str"' in cell["attributes"]):
                    any_computed = True
                else:
                    markup.never_computed.append(place)
    # Some programs store 0 for every formula, and ask Excel to compute them on opening.
    if zeros and not any_computed:
        with _errors(), zipfile.ZipFile(io.BytesIO(data)) as archive:
            if b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml"):
                markup.never_computed += zeros
    return markup


def _whole_rows(sheet: Any) -> Iterator[bytes]:
    """The sheet's XML, in pieces that end where a row does."""
    rest = b""
    with sheet._get_source() as source:
        while block := source.read(2**22):
            whole, end, rest = (rest + block).rpartition(b"row>")
            yield whole + end
    yield rest
