"""The homework's key, which a teacher may have marked in and saved again from a spreadsheet."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

from relkit.records.encoding import detect_encoding, encoding_label
from relkit_book.classroom.names import spreadsheet_text, tidy

_COLUMNS = ("student", "problem", "answer", "tolerance")
EMPTY_KEY = f"{','.join(_COLUMNS)}\r\n".encode("utf-8-sig")

Row = tuple[str, str, float, float]  # a value for each of the columns


class Key:
    """The bytes of a key, to which rows can be added in its own order of columns and format."""

    def __init__(self, data: bytes, students: Iterable[str] = ()) -> None:
        self._data, self._encoding = data, detect_encoding(data, students)
        if data.startswith((b"\xff\xfe", b"\xfe\xff")):  # name the byte order, to go on in it
            self._encoding += "-le" if data[0] == 0xFF else "-be"
        self._encoding = self._encoding.removesuffix("-sig")
        self._text = data.decode(self._encoding, "replace").removeprefix("\ufeff")
        self._separator, self._headings, rows = _table(self._text)
        # Where the teacher repeats a heading, such as "answer", ours is the first.
        self._rows = [{name: row[self._headings.index(name)] for name in _COLUMNS} for row in rows]
        self._students = {tidy(row["student"]) for row in self._rows if row["answer"].strip()}

    @property
    def problems(self) -> set[str]:
        return {row["problem"].strip() for row in self._rows}

    def has(self, student: str) -> bool:
        return not self._students.isdisjoint([student, spreadsheet_text(student)])

    def extended(self, rows: Sequence[Row]) -> bytes:
        """The same bytes, followed by these rows with the teacher's columns left blank."""
        if not rows:
            return self._data
        newline = next(iter(re.findall(r"\r\n|\r|\n", self._text)), "\r\n")
        has_commas = any(re.fullmatch(r"0,\d+|\d+,\d", row["tolerance"]) for row in self._rows)
        lines = [] if self._text.endswith(("\r", "\n")) else [""]
        for student, problem, *numbers in rows:
            # Every name is quoted, so that it stays whole where a spreadsheet splits at semicolons.
            cells = [_quoted(spreadsheet_text(student)), _quoted(problem)]
            for number in (repr(float(f"{value:.6g}")) for value in numbers):
                number = number.replace(".", ",") if has_commas else number
                cells.append(_quoted(number) if self._separator in number else number)
            unplaced = dict(zip(_COLUMNS, cells, strict=True))
            lines.append(self._separator.join(unplaced.pop(name, "") for name in self._headings))
        added = newline.join([*lines, ""])
        if self._data.isascii() and self._encoding == "utf-8" and not added.isascii():
            return (self._text + added).encode("utf-8-sig")  # Excel needs the mark
        try:
            return self._data + added.encode(self._encoding)
        except UnicodeEncodeError as error:
            raise ValueError(
                f"key.csv is saved in {encoding_label(self._encoding)}, which has no letter "
                f"{added[error.start]!r}; save it as CSV in UTF-8, and run this again"
            ) from None


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def _table(text: str) -> tuple[str, list[str], list[list[str]]]:
    """The separator, the headings, and the rows below them, each as long as the headings."""
    for separator in ",;\t":
        rows = csv.reader(io.StringIO(text, newline=""), delimiter=separator)
        try:
            for row in rows:
                headings, size = [cell.strip().lower() for cell in row], len(row)
                if set(_COLUMNS) <= set(headings):
                    return separator, headings, [(cells + [""] * size)[:size] for cells in rows]
        except csv.Error:
            continue
    raise ValueError(
        f"key.csv has lost its headings {', '.join(_COLUMNS)}; put them back, or add --force to "
        "write the homework anew"
    )
