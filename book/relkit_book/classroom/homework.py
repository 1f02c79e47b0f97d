"""The ``relkit homework`` command: a sheet and a solution for each student, and the key."""

import csv
import io
import re
import secrets
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from relkit_book.classroom.names import class_list, file_stem, spreadsheet_text, tidy
from relkit_book.classroom.problem import Problem
from relkit_book.classroom.problems import CHAPTERS, PROBLEMS
from relkit_book.classroom.sheets import page, sheet, solution
from relkit_book.publishing.folder import OutputFolder

_SEED_FILE = "teacher/seed.txt"
_SUBFOLDERS = ("students", "teacher")


def write_homework(
    path: Path, students: str, seed: str | None, chapters: Sequence[str] | None, *, force: bool
) -> None:
    """Write the homework to `path`, once everything is computed and nothing is in the way."""
    problems = _problems_of(chapters or CHAPTERS)
    names, notes = class_list(students)
    seed = str(10**17 + secrets.randbelow(9 * 10**17)) if seed is None else tidy(seed)
    if not seed:
        raise ValueError("--seed is empty; leave it out to have one drawn")
    files = _files(names, seed, problems)

    folder = OutputFolder(path, ".relkit-homework.json")
    found = (f"{sub}/{file.name}" for sub in _SUBFOLDERS for file in (path / sub).glob("*.html"))
    others = set(found).difference(files)
    kept = sorted(folder.foreign(others))
    _check_places(path, files, stale=sorted(others.difference(kept)), force=force)
    former = (path / _SEED_FILE).read_bytes() if (path / _SEED_FILE).is_file() else b""
    _write_all_or_none(folder, files)
    folder.remove_all_but(files)

    notes += [f"Left alone, and not part of this homework: {path / name}" for name in kept]
    if former not in (b"", files[_SEED_FILE]):  # its sheets may still have to be marked
        notes.append(f"The homework replaced had the seed {tidy(former.decode(errors='replace'))}")
    print(
        *notes,
        f"Seed: {seed}",
        f"Students: {len(names)}, of whom the first is {names[0]!r}.",
        f"Problems for each: {len(problems)}.",
        f"Hand out {path / 'students'}, or print {path / 'all-sheets.html'}.",
        f"Keep to yourself {path / 'key.csv'} and {path / 'teacher'}.",
        sep="\n",
    )


def _problems_of(chapters: Sequence[str]) -> list[Problem]:
    wanted = {_chapter(typed) for typed in chapters}
    return [problem for problem in PROBLEMS if problem.chapter in wanted]


def _chapter(typed: str) -> str:
    """A chapter by its number, or as its page, its notebook or a sheet names it."""
    words = "-".join(re.split(r"[\s_-]+", Path(typed).name.lower()))
    words = re.sub(r"\.(md|ipynb|html)$", "", words)
    for number, name in enumerate(CHAPTERS):
        if words in (name, str(number), f"{number}-{name}"):
            return name
    raise ValueError(f"there is no chapter {typed!r}; choose from {', '.join(CHAPTERS)}")


def _files(names: Sequence[str], seed: str, problems: Sequence[Problem]) -> dict[str, bytes]:
    key = io.StringIO()
    key.write("student,problem,answer,tolerance\r\n")
    # Every name is quoted, so that it stays whole where a spreadsheet splits at semicolons.
    rows = csv.writer(key, quoting=csv.QUOTE_NONNUMERIC)
    pages, sheets = {}, []
    for name in names:
        tasks = [(problem, problem.draw(seed, name)) for problem in problems]
        worked = [(problem, problem.work(given)) for problem, given in tasks]
        rows.writerows(
            (spreadsheet_text(name), p.name, float(f"{found['answer']:.6g}"), found["tolerance"])
            for p, found in worked
        )
        sheets.append(sheet(name, tasks))
        stem = file_stem(name)
        pages[f"students/{stem}.html"] = page(f"Homework: {name}", sheets[-1])
        pages[f"teacher/solution-{stem}.html"] = page(f"Solutions: {name}", solution(name, worked))
    return {
        "key.csv": key.getvalue().encode("utf-8-sig"),
        _SEED_FILE: f"{seed}\n".encode(),
        "all-sheets.html": page("Homework", *sheets),
        **pages,
    }


def _check_places(
    path: Path, files: Mapping[str, bytes], *, stale: Sequence[str], force: bool
) -> None:
    """Even a key that we wrote is the teacher's: its sheets may have been handed out."""
    for place in (path / sub for sub in _SUBFOLDERS):
        if place.is_symlink() or place.is_file():
            raise ValueError(f"{place} is not a plain folder; move it, or choose another DIR")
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
            "are already handed out."
        )
        raise ValueError(
            f"this would replace {path / lost[0]}{more}; choose another DIR, or add --force."
            + (warning if _SEED_FILE in changed else "")
        )


def _write_all_or_none(folder: OutputFolder, files: Mapping[str, bytes]) -> None:
    """A new key beside old sheets would mark right answers wrong, so undo a run that fails."""
    places = [folder.path / name for name in files]
    before = {file: file.read_bytes() for file in places if file.exists()}
    try:
        folder.write(files)
    except BaseException:
        for file in places:
            with suppress(OSError):
                if file not in before:
                    file.unlink()
                elif not file.exists() or file.read_bytes() != before[file]:
                    file.write_bytes(before[file])
        raise
