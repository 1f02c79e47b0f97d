"""`relkit homework`, as a teacher runs it."""

import csv
import hashlib
import re
import shutil
import subprocess
import sys
import unicodedata
from html import escape
from pathlib import Path

import pytest

from relkit.cli import main
from relkit_book.classroom.problems import PROBLEMS, used_motor
from relkit_book.classroom.sheets import number

RELEASED = Path(__file__).resolve().parents[1] / "released"


@pytest.fixture
def homework(tmp_path, monkeypatch, capsys):
    """Run the command, and return what it printed. A list or bytes stand for a file of names."""
    monkeypatch.chdir(tmp_path)

    def run(folder, students, *flags, code=0):
        if isinstance(students, list):
            students = "\n".join(students).encode()
        if isinstance(students, bytes):
            Path("names.txt").write_bytes(students)
            students = "names.txt"
        assert main(["homework", folder, "--students", str(students), *flags]) == code
        out, err = capsys.readouterr()
        assert err.count("\n") == code
        return err or out

    return run


def contents(folder):
    files = (file for file in Path(folder).rglob("[!.]*") if file.is_file())
    return {file.relative_to(folder).as_posix(): file.read_bytes() for file in files}


def key(folder):
    with open(Path(folder, "key.csv"), encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def students(folder):
    return list(dict.fromkeys(row["student"] for row in key(folder)))


def only(pattern):
    (file,) = Path().glob(pattern)
    return file.read_text("utf-8")


def test_the_key_fits_the_numbers_on_the_sheet_and_the_solution(homework):
    homework("a", 3, "--seed", "1")
    assert Path("a/key.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    assert list(key("a")[0]) == ["student", "problem", "answer", "tolerance"]
    assert len(key("a")) == 3 * len(PROBLEMS)
    row = key("a")[len(PROBLEMS)]
    assert (row["student"], row["problem"]) == ("Student 2", "used-motor")
    statement = re.search("A traction motor.*", only("a/students/Student-2-*"))[0]
    given = map(float, re.findall(r"\d+(?:\.\d+)?", statement))
    assert used_motor.solve(*given)["answer"] == pytest.approx(float(row["answer"]), rel=1e-5)
    assert f"<b>{row['answer']}</b> ± {row['tolerance']}" in only("a/teacher/*Student-2-*")


def test_a_drawn_seed_repeats_the_run_and_no_sheet_gives_anything_away(homework):
    seed, other = (re.search(r"Seed: (\d{18})\n", homework(folder, 2))[1] for folder in "ab")
    assert seed != other and key("a") != key("b")
    homework("c", 2, "--seed", seed)
    files = contents("a")
    assert files == contents("c")
    assert [name for name in files if seed in name + files[name].decode()] == ["teacher/seed.txt"]

    homework("d", 1, "--seed", "1")
    # A stock of kits is a short number, which may be on the sheet by chance.
    answers = [number(float(row["answer"])) for row in key("d") if row["problem"] != "turbine-kits"]
    for handed_out in (only("d/students/*"), only("d/all-sheets.html")):
        assert not any(answer in handed_out for answer in answers)
        assert not re.search("<!--|<script|src=|href=|url\\(", handed_out)


def test_a_sheet_depends_only_on_the_seed_and_the_name(homework):
    homework("a", ["Ann", "Zoë Lee"], "--seed", "7")
    homework("b", [unicodedata.normalize("NFD", " Zoë\xa0 Lee\u200b"), "Bo", "Cy"], "--seed", "7")
    assert only("a/students/Zoë*") == only("b/students/Zoë*")
    homework("c", ["Zoë Lee"], "--seed", "7", "--chapter", "repair", "--chapter", "5")
    assert len(key("c")) == 4 and all(row in key("a") for row in key("c"))


@pytest.mark.parametrize(
    "before, after",
    [(["Ann;;", "Bo;;"], ["Ann;;", "Bo;;", "Cy"]), (["1. Ann", "2. Bo"], ["1. Al", "2. Ann"])],
)
def test_a_late_student_changes_no_other_sheet(homework, before, after):
    homework("a", before, "--seed", "7")
    homework("b", after, "--seed", "7")
    assert only("a/students/*Ann*") == only("b/students/*Ann*")


@pytest.mark.parametrize(
    "name",
    [
        "Partial failure",
        "5-partial-failure.ipynb",
        "5-partial-failure-solved.ipynb",
        "partial_failure",
    ],
)
def test_a_chapter_may_be_named_as_the_teacher_has_seen_it(homework, name):
    homework("a", 1, "--seed", "1", "--chapter", name)
    homework("b", 1, "--seed", "1", "--chapter", "5")
    assert key("a") == key("b")


@pytest.mark.parametrize("flags", [[], ["--force"], ["--chapter", "3"]])
def test_a_late_student_gets_the_folders_own_problems(homework, flags):
    homework("a", ["Ann", "O'Neil & Co"], "--seed", "7", "--chapter", "repair")
    assert "Added: 'Cy'." in homework("a", ["Ann", "O'Neil & Co", "Cy"], "--seed", "7", *flags)
    homework("b", ["Ann", "O'Neil & Co", "Cy"], "--seed", "7", "--chapter", "repair")
    assert contents("a") == contents("b")
    assert "Added: nobody" in homework("a", ["Cy", "Ann", "O'Neil & Co"], "--seed", "7", *flags)
    assert contents("a") == contents("b")


def test_the_late_name_alone_will_do_and_only_force_drops_the_others(homework):
    homework("a", ["Ann", "Bo"], "--seed", "7", "--chapter", "repair")
    assert "and kept: 'Ann', 'Bo'" in homework("a", ["Cy"], "--seed", "7")
    assert students("a") == ["Ann", "Bo", "Cy"]
    marked = Path("a/key.csv").read_bytes() + b"my marks"
    Path("a/key.csv").write_bytes(marked)
    Path("a/former-key-1.csv").write_bytes(b"older")
    homework("a", ["Cy"], "--seed", "7", "--force")
    homework("b", ["Cy"], "--seed", "7", "--chapter", "repair")
    copies = {"former-key-1.csv": b"older", "former-key-2.csv": marked}
    assert contents("a") == contents("b") | copies


@pytest.mark.parametrize("flags", [[], ["--force"]])
@pytest.mark.parametrize(
    "encoding, separator, point, newline",
    [
        ("utf-8-sig", ",", ".", "\r\n"),
        ("utf-8", ",", ",", "\n"),
        ("cp1251", ";", ",", "\r\n"),
        ("utf-16", "\t", ".", "\r"),
    ],
)
def test_a_late_student_keeps_the_marks_as_a_spreadsheet_saved_them(
    homework, flags, encoding, separator, point, newline
):
    def saved(rows):
        return "".join(separator.join(row) + newline for row in rows)

    def cells(row, mark=""):
        numbers = (row[name].replace(".", point) for name in ("tolerance", "answer"))
        return [mark, row["problem"], row["student"], *numbers, mark]

    homework("a", ["Иванов", "007"], "--seed", "7", "--chapter", "repair")
    rows = [[f'"{cell}"' for cell in cells(row, "так, 5;\n=1")] for row in key("a")[::-1]]
    headings = ["mark", "Problem", "student", "tolerance", "answer", "answer"]
    text = saved([["Week 3"], headings, *rows])
    marked = text.replace("'007", "7").rstrip().encode(encoding)
    Path("a/key.csv").write_bytes(marked)
    for _ in range(2):
        homework("a", ["Иванов", "Петрова", "007"], "--seed", "7", *flags)
    assert Path("a/key.csv").read_bytes().startswith(marked)
    homework("b", ["Петрова"], "--seed", "7", "--chapter", "repair")
    with open("a/key.csv", encoding=encoding, newline="") as file:
        assert list(csv.reader(file, delimiter=separator))[6:] == [cells(row) for row in key("b")]


def test_a_name_that_the_keys_encoding_lacks_is_not_garbled(homework):
    for folder, name, encoding in [("a", "Ann", "ascii"), ("b", "Иванов", "cp1251")]:
        homework(folder, [name], "--seed", "7", "--chapter", "repair")
        file = Path(folder, "key.csv")
        file.write_bytes(file.read_bytes().decode("utf-8-sig").encode(encoding))
    homework("a", ["Ann", "李明"], "--seed", "7")
    assert students("a") == ["Ann", "李明"] and contents("a")["key.csv"][:3] == b"\xef\xbb\xbf"
    before = contents("b")
    assert "save it as CSV in UTF-8" in homework("b", ["Иванов", "李明"], "--seed", "7", code=1)
    assert contents("b") == before


@pytest.mark.parametrize("lost", ["key.csv", "all-sheets.html", "students/*", "**/*.html"])
def test_a_late_student_can_be_added_after_files_were_moved_away(homework, lost):
    homework("a", 2, "--seed", "7", "--chapter", "repair")
    for file in Path("a").glob(lost):
        file.unlink()
    homework("a", 3, "--seed", "7")
    homework("b", 3, "--seed", "7", "--chapter", "repair")
    assert contents("a") == contents("b")


def test_a_late_student_does_not_get_a_page_left_from_other_homework(homework):
    homework("a", ["Ann", "Bo"], "--seed", "1", "--chapter", "repair")
    (edited,) = Path("a").glob("teacher/*Bo*")
    edited.write_text("my notes")
    homework("a", ["Ann"], "--seed", "2", "--force", "--chapter", "repair")
    assert edited.name in homework("a", ["Ann", "Bo"], "--seed", "2", code=1)
    assert edited.read_text() == "my notes"


def test_a_folder_with_a_problem_of_the_teachers_own_is_not_cut_short(homework):
    homework("a", 1, "--seed", "1", "--chapter", "repair")
    Path("a/all-sheets.html").write_bytes(
        contents("a")["all-sheets.html"].replace(b"bench-", b"x-")
    )
    assert "'x-run', which this copy" in homework("a", 2, "--seed", "1", code=1)


def test_a_folder_of_the_released_version_takes_a_late_student(homework):
    shutil.copytree(RELEASED / "a49f7f5-homework", "a")
    before = contents("a")
    assert "Added: 'Bo'." in homework("a", ["Ann", "Bo"], "--seed", "7")
    after = contents("a")
    assert {name for name in before if before[name] != after[name]} == {
        "key.csv",
        "all-sheets.html",
    }
    assert after["key.csv"].startswith(before["key.csv"])
    assert after["all-sheets.html"].startswith(before["all-sheets.html"].partition(b"</body>")[0])
    problems = ["warranty-price", "axle-bearings", "engine-overhaul"]
    assert [row["problem"] for row in key("a")] == 2 * problems
    homework("a", ["Ann", "Bo", "Cy"], "--seed", "7", "--chapter", "6")
    assert re.findall('data-problem="(.*?)"', only("a/students/Cy*")) == problems


def test_the_released_problems_keep_their_answers(homework):
    homework("a", ["Zoë", "Student 1"], "--seed", "7")
    released = (RELEASED / "a49f7f5-key.csv").read_text("utf-8").splitlines()
    assert len(released) == 33 and set(released) < set(only("a/key.csv").splitlines())


def test_force_does_not_lose_the_former_seed(homework):
    assert "replaced" not in homework("a", 1, "--seed", "week one")
    assert "replaced" not in homework("a", 2, "--seed", "week one", "--force")
    assert "had the seed week one" in homework("a", 3, "--force")


def test_the_draws_are_pinned_so_that_old_sheets_can_still_be_marked():
    digest = hashlib.sha256(b'["7", "Zo\\u00eb", "used-motor", "risk"]').hexdigest()
    assert used_motor.draw("7", "Zoë")["risk"] == 4 + int(digest, 16) % 12


def test_names_stay_text(homework):
    plain = ["Иванов, Пётр", "محمد علي", "李明", "प्रिया"]
    plain += ["CON", "nul.txt", "ann", "Ann", "a/b", "a\\b"]
    plain += ["я" * 300, "я" * 301, 'Bo "B" {eta} $x$', "Al;=1+1", "O'Neil &amp; Co"]
    risky = ["=1+1", "+1", "-1", "@A1", "＝1", "007", "1/2", "May 5", "TRUE", "'=1+1", ".."]
    risky += ["../../up", "<script>alert(1)</script>", "</title>"]
    homework("a", plain + risky, "--seed", "1", "--chapter", "repair")
    assert students("a") == plain + [f"'{name}" for name in risky]
    assert '"Al;=1+1"' in Path("a/key.csv").read_text("utf-8")
    sheets = list(Path("a/students").iterdir())
    assert len({file.name.casefold() for file in sheets}) == len(plain + risky)
    assert all(len(file.name.encode()) < 100 for file in sheets)
    assert not any(re.search(r'^-|^(con|nul)$|[.<>:"\\|?* ]', f.stem.lower()) for f in sheets)
    pages = "".join(file.read_text("utf-8") for file in sheets)
    assert all(f"<bdi>{escape(name)}</bdi>" in pages for name in plain + risky)
    assert "<script" not in pages and pages.count("</title>") == len(sheets)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1251"])
@pytest.mark.parametrize(
    "text",
    [
        "Иванов, Пётр\r\n\r\n  Петрова Анна \r\n",
        'ФИО\r"Иванов, Пётр"\r""\rПетрова\tАнна',
        "Ф.И.О.\n1. Иванов, Пётр\n2) Петрова Анна\n",
        ',Student ID\n,"Иванов, Пётр"\n,Петрова Анна\n',
        "Last name, first name;;\nИванов, Пётр;;\n;;\nПетрова Анна;;\n",
    ],
)
def test_lists_as_people_save_them(homework, text, encoding):
    printed = homework("a", text.encode(encoding), "--chapter", "repair")
    assert students("a") == ["Иванов, Пётр", "Петрова Анна"]
    assert ("read as Windows-1251" in printed) == (encoding == "cp1251")
    assert ("taken as a heading" in printed) != text.startswith("Иванов")


@pytest.mark.parametrize(
    "arguments, message",
    [
        ([["Ann Lee", "Bo", "Ann  Lee"]], "'Ann Lee' is on lines 1 and 3"),
        ([b""], "holds no names"),
        ([["name", " "]], "holds no names"),
        ([["id,name,email", "1,Ann,a@b.c"]], "keep only the column of names"),
        ([b"PK\x03\x04\x14\x00 a workbook"], "save it as UTF-8 text"),
        (["Zoë\n".encode() + "José".encode("cp1252")], "line 1 is in UTF-8, but not all"),
        ([['"Ann', 'Lee"']], "line 1 leaves a quote open"),
        ([['"Lee, Ann",12', '"Ng, Bo",13']], "line 1 has several columns"),
        ([["Bo", '7;"Lee, Ann"']], "line 2 has several columns"),
        ([0], "from 1 to 2000 students, not 0"),
        ([-3], "not -3"),
        ([10**12], "from 1 to 2000"),
        (["missing.txt"], "'missing.txt' is neither"),
        ([2, "--chapter", "pumps"], "no chapter 'pumps'; choose from foundations"),
        ([2, "--seed", " "], "--seed is empty"),
    ],
)
def test_bad_input_gets_one_line_and_writes_nothing(homework, arguments, message):
    assert message in homework("a", *arguments, code=1)
    assert not Path("a").exists()


def test_a_key_is_replaced_only_by_force(homework):
    homework("a", 3, "--seed", "1")
    before = contents("a")
    homework("a", 3, "--seed", "1")
    assert "already handed out" in homework("a", 3, "--seed", "2", code=1)
    assert "already handed out" in homework("a", 3, code=1)
    assert "leave out --chapter" in homework("a", 4, "--seed", "1", "--chapter", "3", code=1)
    assert contents("a") == before
    Path("a/key.csv").write_text("my marks")
    assert "--force" in homework("a", 3, "--seed", "1", code=1)
    assert only("a/key.csv") == "my marks"
    assert "former-key-1.csv" in homework("a", 3, "--seed", "1", "--force")
    assert contents("a") == before | {"former-key-1.csv": b"my marks"}


def test_force_removes_stale_sheets_but_not_the_teachers_work(homework):
    homework("a", ["Ann", "Bo"], "--seed", "1")
    (edited,) = Path("a").glob("teacher/*Bo*")
    edited.write_text("my notes")
    assert str(edited) in homework("a", ["Ann"], "--seed", "2", "--force")
    homework("b", ["Ann"], "--seed", "2")
    assert contents("a") == contents("b") | {f"teacher/{edited.name}": b"my notes"}


@pytest.mark.parametrize("block", [Path("a/students").touch, Path("a/all-sheets.html").mkdir])
def test_even_force_stops_at_a_thing_of_the_wrong_kind(homework, block):
    Path("a").mkdir()
    block()
    assert "move it" in homework("a", 1, "--force", code=1)
    assert not Path("a/key.csv").exists()


@pytest.mark.parametrize(
    "flags, file_name",
    [(["2", "--force"], "solution-Student-3"), (["1"], "solution-Student-3"), (["1"], ".key")],
)
def test_a_run_that_fails_midway_is_undone(homework, monkeypatch, flags, file_name):
    homework("a", 2, "--seed", "1")
    before, write = contents("a"), Path.write_bytes

    def fill_the_disk(file, content):
        if file.name.startswith(file_name):
            raise OSError("No space left on device")
        return write(file, content)

    monkeypatch.setattr(Path, "write_bytes", fill_the_disk)
    assert "No space" in homework("a", 3, "--seed", *flags, code=1)
    assert contents("a") == before


def test_the_guide_warns_of_the_wheel_and_its_recipes_work(homework, request):
    guide = (request.config.rootpath / "book/teaching.md").read_text("utf-8")
    assert re.search(r"\{warning\}\s+\**The wheel that students install can solve", guide)
    first, late = re.findall(r"relkit homework (\w+) --students (\d+) (.*)", guide)
    homework(*first[:2], *first[2].split())
    before, seed = key(first[0]), only(f"{first[0]}/teacher/seed.txt").strip()
    homework(*late[:2], *late[2].replace("SEED", seed).split())
    assert key(first[0])[:-2] == before


def test_the_base_install_is_enough():
    code = "import sys, relkit_book.classroom.homework; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert not loaded & {"matplotlib", "sphinx", "bs4", "jinja2", "yaml"}


def test_the_example_in_the_docs_works(request):
    docs = (request.config.rootpath / "docs/homework.md").read_text("utf-8")
    scope = dict(vars(sys.modules["relkit_book.classroom.problems"]))
    exec(re.search(r"```python\n(.*?)```", docs, re.DOTALL)[1], scope)
    found = scope["relay_check"].work({"mean": 50_000, "n": 10, "risk": 5})
    assert found["answer"] == pytest.approx(256.466, rel=1e-5)
