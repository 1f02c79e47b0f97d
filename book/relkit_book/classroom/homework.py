"""The ``relkit homework`` command: a sheet and a solution for each student, and the key."""

import os
import re
import secrets
import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import NamedTuple

from relkit_book.classroom.key import EMPTY_KEY, Key, Row
from relkit_book.classroom.names import class_list, file_stem, tidy
from relkit_book.classroom.problem import Problem
from relkit_book.classroom.problems import CHAPTERS, PROBLEMS
from relkit_book.classroom.sheets import page, sheet, solution, students_and_problems
from relkit_book.publishing.folder import OutputFolder

_KEY_FILE, _SEED_FILE, _ALL_SHEETS = "key.csv", "teacher/seed.txt", "all-sheets.html"
_SUBFOLDERS = ("students", "teacher")


class _Homework(NamedTuple):
    """One student's part of the folder."""

    rows: list[Row]
    sheet: str
    pages: dict[str, bytes]


class _Earlier(NamedTuple):
    """The homework that a folder already holds."""

    students: set[str]
    problems: list[Problem]
    has_readable_key: bool


def write_homework(
    path: Path, students: str, seed: str | None, chapters: Sequence[str] | None, *, force: bool
) -> None:
    """Write the homework to `path`, or add students to the homework of this seed that is there."""
    problems = _problems_of(chapters or CHAPTERS)
    names, notes = class_list(students)
    seed = str(10**17 + secrets.randbelow(9 * 10**17)) if seed is None else tidy(seed)
    if not seed:
        raise ValueError("--seed is empty; leave it out to have one drawn")
    folder = OutputFolder(path, ".relkit-homework.json")
    for place in (path / sub for sub in _SUBFOLDERS):
        if place.is_symlink() or place.is_file():
            raise ValueError(f"{place} is not a plain folder; move it, or choose another DIR")

    former_seed = tidy(_read(path / _SEED_FILE).decode(errors="replace"))
    earlier = _earlier(path) if seed == former_seed else _Earlier(set(), [], True)
    own_chapters = dict.fromkeys(problem.chapter for problem in earlier.problems)
    is_same = bool(own_chapters) and (not chapters or _problems_of([*own_chapters]) == problems)
    if own_chapters and not (is_same or force):
        raise ValueError(
            f"{path} holds homework on {', '.join(own_chapters)}; leave out --chapter to add "
            "students to it, choose another DIR, or add --force to replace it"
        )
    problems = earlier.problems if is_same else problems
    # With the same seed and problems, --force replaces only to drop a student or a broken key.
    if is_same and (not force or (earlier.has_readable_key and earlier.students <= set(names))):
        notes += _add_students(folder, earlier, names, seed, force)
    else:
        notes += _write_anew(folder, seed, [_homework(n, seed, problems) for n in names], force)
        if former_seed not in ("", seed):  # its sheets may still have to be marked
            notes.append(f"The homework replaced had the seed {former_seed}")
    print(
        *notes,
        f"Seed: {seed}",
        f"Students: {len(names)}, of whom the first is {names[0]!r}.",
        f"Problems for each: {len(problems)}.",
        f"Hand out {path / 'students'}, or print {path / _ALL_SHEETS}.",
        f"Keep to yourself {path / _KEY_FILE} and {path / 'teacher'}.",
        sep="\n",
    )


def _problems_of(chapters: Sequence[str]) -> list[Problem]:
    wanted = {_chapter(typed) for typed in chapters}
    return [problem for problem in PROBLEMS if problem.chapter in wanted]


def _chapter(typed: str) -> str:
    """A chapter by its number, or as its page, its notebook or a sheet names it."""
    words = "-".join(re.split(r"[\s_-]+", Path(typed).name.lower()))
    words = re.sub(r"(-solved)?(\.(md|ipynb|html))?$", "", words)
    for number, name in enumerate(CHAPTERS):
        if words in (name, str(number), f"{number}-{name}"):
            return name
    raise ValueError(f"there is no chapter {typed!r}; choose from {', '.join(CHAPTERS)}")


def _homework(name: str, seed: str, problems: Sequence[Problem]) -> _Homework:
    tasks = [(problem, problem.draw(seed, name)) for problem in problems]
    worked = [(problem, problem.work(given)) for problem, given in tasks]
    own, stem = sheet(name, tasks), file_stem(name)
    pages = {
        f"students/{stem}.html": page(f"Homework: {name}", own),
        f"teacher/solution-{stem}.html": page(f"Solutions: {name}", solution(name, worked)),
    }
    rows = [(name, p.name, found["answer"], found["tolerance"]) for p, found in worked]
    return _Homework(rows, own, pages)


def _read(file: Path) -> bytes:
    return file.read_bytes() if file.is_file() else b""


def _pages_in(path: Path) -> list[str]:
    return [f"{sub}/{file.name}" for sub in _SUBFOLDERS for file in (path / sub).glob("*.html")]


def _earlier(path: Path) -> _Earlier:
    """Trust the pages before the key, in which a spreadsheet may have changed names or rows."""
    key = None
    with suppress(ValueError):
        key = Key(_read(path / _KEY_FILE))
    for files in ([_ALL_SHEETS], _pages_in(path)):
        html = b"".join(_read(path / name) for name in files).decode(errors="replace")
        students, names = students_and_problems(html)
        if unknown := sorted(names.difference(problem.name for problem in PROBLEMS)):
            raise ValueError(
                f"{path} sets the problem {unknown[0]!r}, which this copy of the book lacks; use "
                "the copy that wrote it, or choose another DIR"
            )
        if students and names:
            break
    else:
        names = key.problems if key else set()
    is_readable = key is not None or not (path / _KEY_FILE).exists()
    return _Earlier(students, [p for p in PROBLEMS if p.name in names], is_readable)


def _add_students(
    folder: OutputFolder, earlier: _Earlier, names: Sequence[str], seed: str, force: bool
) -> list[str]:
    """Write what the folder lacks for these names, change nothing else, and return notes."""
    path, absent = folder.path, sorted(earlier.students.difference(names))
    if (path / _KEY_FILE).is_symlink():
        raise ValueError(f"{path / _KEY_FILE} is a link; put the file itself there")
    had_key = (path / _KEY_FILE).is_file()
    key = Key(_read(path / _KEY_FILE) if had_key else EMPTY_KEY, [*names, *absent])
    homework = {name: _homework(name, seed, earlier.problems) for name in [*names, *absent]}
    late = [name for name in names if name not in earlier.students and not key.has(name)]
    rows = [row for name in (late if had_key else homework) for row in homework[name].rows]

    files = {
        file: content
        for name in names
        for file, content in homework[name].pages.items()
        if name in late or not (path / file).exists()
    }
    _check_places(path, files, stale=(), force=force)
    notes = [f"Added: {', '.join(map(repr, late)) or 'nobody'}. The others' sheets are unchanged."]
    notes += [f"Not on the list, and kept: {', '.join(map(repr, absent))}."] if absent else []

    printed = _read(path / _ALL_SHEETS) or page("Homework")
    has_sheet, _ = students_and_problems(printed.decode(errors="replace"))
    if not has_sheet and printed != page("Homework"):
        notes.append(f"Left alone, as its sheets cannot be told apart: {path / _ALL_SHEETS}")
    elif sheets := [own.sheet for name, own in homework.items() if name not in has_sheet]:
        end = printed.rfind(b"</body>") if b"</body>" in printed else len(printed)
        files[_ALL_SHEETS] = printed[:end] + "".join(sheets).encode() + printed[end:]

    # The key may hold marks, so it is swapped whole, once all else is written.
    extended, draft = key.extended(rows), path / f".key-{secrets.token_hex(4)}"
    with _undone_on_failure([draft, *(path / name for name in files)]):
        folder.write(files)
        if rows:
            draft.write_bytes(extended)
            if had_key:
                shutil.copymode(path / _KEY_FILE, draft)
            draft.replace(path / _KEY_FILE)
    return notes


def _write_anew(
    folder: OutputFolder, seed: str, homework: Sequence[_Homework], force: bool
) -> list[str]:
    """Write every file, once nothing is in the way, and return notes."""
    path = folder.path
    files = {
        _KEY_FILE: Key(EMPTY_KEY).extended([row for own in homework for row in own.rows]),
        _SEED_FILE: f"{seed}\n".encode(),
        _ALL_SHEETS: page("Homework", *(own.sheet for own in homework)),
        **{name: content for own in homework for name, content in own.pages.items()},
    }
    others = set(_pages_in(path)).difference(files)
    kept = sorted(folder.foreign(others))
    _check_places(path, files, stale=sorted(others.difference(kept)), force=force)
    notes = [f"Left alone, and not part of this homework: {path / name}" for name in kept]

    former_key = _read(path / _KEY_FILE)
    if former_key not in (b"", files[_KEY_FILE]) and folder.foreign([_KEY_FILE]):
        places = (path / f"former-key-{n}.csv" for n in count(1))
        copy = next(place for place in places if not os.path.lexists(place))
        copy.write_bytes(former_key)
        notes.append(f"The former key, with any marks in it, is kept as {copy}")
    with _undone_on_failure([path / name for name in files]):
        folder.write(files)
    folder.remove_all_but(files)
    return notes


def _check_places(
    path: Path, files: Mapping[str, bytes], *, stale: Sequence[str], force: bool
) -> None:
    """Even a key that we wrote is the teacher's: its sheets may have been handed out."""
    changed = []
    for name, content in files.items():
        file = path / name
        if file.is_dir():
            raise ValueError(f"{file} is a folder; move it, or choose another DIR")
        if file.is_symlink() or (file.exists() and file.read_bytes() != content):
            changed.append(name)
    if (lost := [*changed, *stale]) and not force:
        more = f" and {len(lost) - 1} more" if lost[1:] else ""
        warning = (
            f" The seed is not the one in {_SEED_FILE}, so the new key would not fit sheets that "
            "are already handed out. To add a student, give that seed as --seed, and no --force."
        )
        raise ValueError(
            f"this would replace {path / lost[0]}{more}; choose another DIR, or add --force."
            + (warning if _SEED_FILE in changed else "")
        )


@contextmanager
def _undone_on_failure(places: Sequence[Path]) -> Iterator[None]:
    """A new key beside old sheets would mark right answers wrong, so undo a run that fails."""
    before = {file: file.read_bytes() for file in places if file.exists()}
    try:
        yield
    except BaseException:
        for file in places:
            with suppress(OSError):
                if file not in before:
                    file.unlink()
                elif not file.exists() or file.read_bytes() != before[file]:
                    file.write_bytes(before[file])
        raise
