"""Students' names: read from a list, and kept as text in a file name or a spreadsheet."""

import hashlib
import os
import re
import unicodedata
from pathlib import Path

from relkit.records.encoding import detect_encoding, encoding_label

MOST_STUDENTS = 2000

_HEADING_WORDS = (
    "name|names|surname|student|students|фио|имя|фамилия|отчество|студент|студенты|студента"
)
_HEADING = re.compile(
    rf"(?i)(?:(?:(?:full|first|last)[ _]?)?(?:{_HEADING_WORDS}|ф\. ?и\. ?о)(?:[ _]id)?\b[\s,;:.]*)+"
)
_ORDINAL = re.compile(r"^\d{1,4}[.)] (?=[^\W\d])")  # as in "12. Ann Lee"
_QUOTED_CELL = re.compile(r'(^|[,;] ?)"([^"]|"")*"( ?[,;]|$)')
# Marks that are pasted in unseen. The joiners stay, since Persian and Indic spelling needs them.
_INVISIBLE = re.compile("[\x1a\xad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]")
_DATE_OR_TRUTH = re.compile(
    r"(?i)true|false|истина|ложь|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[\W\d]*\d"
)


def tidy(text: str) -> str:
    """One spelling for text that looks the same."""
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).split())


def class_list(students: str) -> tuple[list[str], list[str]]:
    """The names that a number or a file stands for, and notes on how the file was read."""
    if re.fullmatch(r"[-+]?\d+", students):
        _check_size(int(students))
        return [f"Student {i + 1}" for i in range(int(students))], []
    path = Path(students)
    if not path.exists() or path.is_dir():
        raise ValueError(f"--students needs a whole number or a file; {students!r} is neither")
    try:
        return _read(path.read_bytes())
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def _check_size(size: int) -> None:
    if not 1 <= size <= MOST_STUDENTS:
        raise ValueError(f"a class needs from 1 to {MOST_STUDENTS} students, not {size}")


def _decoded(data: bytes, encoding: str) -> list[str]:
    text = data.decode(encoding, "replace")
    if re.search("[\0-\x08\x0e-\x19\x1b\ufffd]", text) or text.startswith(("{\\rtf", "%PDF")):
        raise ValueError("cannot be read as text; save it as UTF-8 text, with one name to a line")
    if not encoding.startswith("utf"):
        for number, line in enumerate(data.splitlines(), 1):
            if not line.isascii() and line.decode(errors="ignore").encode() == line:
                raise ValueError(f"line {number} is in UTF-8, but not all are; save all as UTF-8")
    return text.splitlines()


def _read(data: bytes) -> tuple[list[str], list[str]]:
    encoding = detect_encoding(data, _HEADING_WORDS.split("|"))
    typed = dict(enumerate(_decoded(data, encoding), 1))
    # A spreadsheet writes an empty row as its separators, and may declare the separator first.
    lines = {n: tidy(t) for n, t in typed.items() if not re.fullmatch('[ ,;"]*|sep=.?', tidy(t))}
    names = {number: _name(line) for number, line in lines.items()}

    notes = []
    first, top = next(iter(names.items()), (0, ""))
    if _HEADING.fullmatch(top):
        notes.append(f"Line {first}, {names.pop(first)!r}, was taken as a heading.")
    elif top and any(_HEADING.fullmatch(c.strip(' "')) for c in re.split("[,;\t]", typed[first])):
        raise ValueError(f"line {first} heads several columns; keep only the column of names")
    if not names:
        raise ValueError("the list holds no names")
    _check_size(len(names))

    line_of: dict[str, int] = {}
    for number, name in names.items():
        if name.startswith('"') and name.count('"') == 1:
            raise ValueError(f"line {number} leaves a quote open; keep each name on one line")
        if _QUOTED_CELL.search(name):
            raise ValueError(f"line {number} has several columns; keep only the column of names")
        if line_of.setdefault(name, number) != number:
            raise ValueError(
                f"{name!r} is on lines {line_of[name]} and {number}; "
                "remove one, or add an initial to tell two students apart"
            )
    if not encoding.startswith("utf"):
        sample = next((name for name in line_of if not name.isascii()), top)
        notes.append(
            f"The list was read as {encoding_label(encoding)}. "
            f"If {sample!r} is misspelt, save the list as UTF-8 and run again."
        )
    return list(line_of), notes


def _name(line: str) -> str:
    """Undo a list's numbering, and a spreadsheet's empty cells and quotes around "Surname, Name".

    No other line has a say, or a late student could change the names, and so the sheets, of all.
    """
    line = line.strip(",; ")
    quoted = re.fullmatch(r'"((?:[^"]|"")*)"', line)
    return _ORDINAL.sub("", quoted[1].replace('""', '"').strip() if quoted else line)


def file_stem(name: str) -> str:
    """The name's letters, then a tag that keeps it apart from look-alikes and from CON or NUL.

    >>> file_stem("../Иванов, И.")
    'Иванов-И-2869911b'
    """
    words = "".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in name).split()
    short = "-".join(words).encode()[:80].decode(errors="ignore")
    stem = f"{short}-{hashlib.sha256(name.encode()).hexdigest()[:8]}".lstrip("-")
    return os.fsdecode(stem.encode())  # UTF-8 on disk, even where the locale lacks these letters


def spreadsheet_text(name: str) -> str:
    """Put an apostrophe before what a spreadsheet could take for a formula, number or date.

    >>> [spreadsheet_text(name) for name in ("Ann", "=1+1", "007", "May 5")]
    ['Ann', "'=1+1", "'007", "'May 5"]
    """
    return name if name[0].isalpha() and not _DATE_OR_TRUTH.fullmatch(name) else f"'{name}"
