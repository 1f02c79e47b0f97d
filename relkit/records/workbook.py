"""The sheets of an xlsx workbook, and what their values alone do not show."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any
from xml.etree.ElementTree import iterparse

from openpyxl.reader.excel import ExcelReader
from openpyxl.utils import coordinate_to_tuple, range_boundaries
from openpyxl.utils.datetime import WINDOWS_EPOCH

from relkit.records.cells import Markup, Row, Table, check_size, listing
from relkit.records.words import plain


@contextmanager
def _errors() -> Iterator[None]:
    try:
        yield
    except Exception as error:  # A damaged workbook fails in zipfile, zlib, XML or openpyxl.
        raise ValueError(f"this is not a readable xlsx workbook ({error}); save it anew") from error


def sheets(data: bytes, wanted: str | None) -> list[Table]:
    """The sheet asked for, or else all that are visible."""
    with _errors():
        reader = ExcelReader(io.BytesIO(data), read_only=True, data_only=True)
    check_size(sum(member.file_size for member in reader.archive.infolist()))
    with _errors():
        reader.read()
    if not reader.wb.worksheets:
        raise ValueError("no sheet can be read; if it is Strict Open XML, save it as a plain .xlsx")
    chosen = [s for s in reader.wb.worksheets if plain(s.title) == plain(wanted)]
    chosen = chosen if wanted else [s for s in reader.wb.worksheets if s.sheet_state == "visible"]
    if not chosen:
        raise ValueError(f"choose one of the sheets {listing(reader.wb.sheetnames)} with --sheet")
    named = ((s, f"xlsx workbook, sheet {s.title!r}") for s in chosen)
    markup = partial(_markup, reader)
    return [Table(partial(_rows, s), name, None, s.title, partial(markup, s)) for s, name in named]


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # Some programs understate them.
    with _errors():
        yield from sheet.iter_rows(values_only=True)


@_errors()
def _markup(reader: Any, sheet: Any) -> Markup:
    """Hidden rows, merged cells and formulas, which openpyxl gives only with a whole sheet."""
    part = next(link.target for own, link in reader.parser.find_sheets() if own.name == sheet.title)
    markup = Markup(epoch=(reader.wb.epoch - WINDOWS_EPOCH).days)
    row, zeros, any_computed = 0, [], False
    for _, element in iterparse(reader.archive.open(part)):
        space, _, name = element.tag.rpartition("}")
        if name == "mergeCell":
            left, top, _, bottom = range_boundaries(element.attrib["ref"])
            markup.merged.append(((left or 1) - 1, top or 1, bottom or 1))
        elif name == "row" and space.endswith("/main"):
            # A row or a cell with no reference follows the one before it.
            row, column = int(float(element.get("r", row + 1))), 0
            markup.hidden_rows += [row] if element.get("hidden") in ("1", "true") else []
            for cell in element if element.find(f"*/{space}}}f") is not None else ():
                column = coordinate_to_tuple(cell.attrib["r"])[1] if cell.get("r") else column + 1
                stored, is_formula = cell.findtext("{*}v"), cell.find("{*}f") is not None
                if is_formula and stored == "0":
                    zeros.append((column - 1, row))
                elif is_formula and not stored and (stored is None or cell.get("t") != "str"):
                    markup.never_computed.append((column - 1, row))
                else:
                    any_computed |= is_formula
            element.clear()
    # Some programs store 0 for every formula, and ask Excel to compute them on opening.
    settings = iterparse(reader.archive.open(reader.parser.workbook_part_name))
    if not any_computed and any(e.get("fullCalcOnLoad") in ("1", "true") for _, e in settings):
        markup.never_computed += zeros
    return markup
