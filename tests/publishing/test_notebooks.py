"""`relkit notebooks`, on the sample book."""

import nbformat
from bs4 import BeautifulSoup

from relkit_book.publishing.folder import OutputFolder

RECORD = ".relkit-notebooks.json"


def source(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    return "\n\n".join(cell.source for cell in notebook.cells)


def test_everything_is_resolved(built_sample):
    text = source(built_sample.site / "notebooks" / "0-pumps-solved.ipynb")
    for expected in [
        "The paper [3] is",
        "[the seat](<1-valves-solved.ipynb#The-seat>)",
        "and the sources. Code such as `{x}` stays code.",
        r"\,du \tag{1.8′}$$",
        r"> $$T = \int_0^\infty p(t)\,dt \tag{a}$$",
        "> Integrate (a) by parts.",
        r"**Figure 0.1.** A line of slope $\lambda$ = 0.25, from (1.8′).",
        "Now the rate is 0.500. See Figure 0.1 and Exercise 0.1.",
        "### Exercise 0.1. Mean life\n\n*Difficulty: standard.*",
        "#### Solution to exercise 0.1",
        "## References\n\n[3] λ-, Н-характеристики",
    ]:
        assert expected in text


def test_the_students_copy_has_room_for_answers_and_no_solution(built_sample):
    text = source(built_sample.site / "notebooks" / "student" / "0-pumps.ipynb")
    assert "Your answer" in text and "answer = None" in text
    assert not any(word in text for word in ("Solution", "trick", "secret"))
    assert r"\tag{c}" in text


def test_no_two_downloads_of_a_page_have_one_name(built_sample):
    page = BeautifulSoup((built_sample.site / "book/pumps.html").read_bytes(), "html.parser")
    names = [link["href"].rpartition("/")[2] for link in page.select("a[download]")]
    assert names == ["0-pumps-solved.ipynb", "0-pumps.ipynb"]


def test_the_released_address_still_gives_the_solved_notebook(built_sample):
    solved = source(built_sample.site / "notebooks/0-pumps-solved.ipynb")
    assert source(built_sample.site / "notebooks/0-pumps.ipynb") == solved.replace("-solved", "")


def test_solved_notebooks_never_replace_a_students_own(sample):
    edited, untouched = b"my work", b"*Your answer*"
    course = sample.root / "course"
    OutputFolder(course, RECORD).write(
        dict.fromkeys(["0-pumps.ipynb", "1-valves.ipynb"], untouched)
    )
    (course / "0-pumps.ipynb").write_bytes(edited)
    sample.succeed("notebooks", "course", "--force")
    assert (course / "0-pumps.ipynb").read_bytes() == edited
    assert (course / "1-valves.ipynb").read_bytes() == untouched
    assert "secret" in source(course / "0-pumps-solved.ipynb")


def test_a_released_folder_of_solved_notebooks_is_kept_up_to_date(sample, built_sample):
    course, old = sample.root / "course", b"#### Solution to exercise 0.1"
    OutputFolder(course, RECORD).write(dict.fromkeys(["0-pumps.ipynb", "1-valves.ipynb"], old))
    (course / "1-valves.ipynb").write_bytes(old + b", with my notes")
    assert "former names" in sample.succeed("notebooks", "course").stdout
    for name in ("0-pumps.ipynb", "0-pumps-solved.ipynb", "1-valves-solved.ipynb"):
        assert (course / name).read_bytes() == (built_sample.site / "notebooks" / name).read_bytes()
    assert (course / "1-valves.ipynb").read_bytes() == old + b", with my notes"


def test_an_edited_notebook_is_kept_unless_forced(sample, built_sample):
    pumps, valves = sample.root / "course/0-pumps.ipynb", sample.root / "course/1-valves.ipynb"
    sample.succeed("notebooks", "course", "--student")
    original = pumps.read_bytes()
    assert original == (built_sample.site / "notebooks/student" / pumps.name).read_bytes()

    edited = original.replace(b"answer = None", b"answer = 2")
    pumps.write_bytes(edited)
    sample.edit("valves", "The pumps' equations", "The newer equations")
    result = sample.relkit("notebooks", "course", "--student")
    assert result.returncode == 1 and pumps.name in result.stderr and "--force" in result.stderr
    assert pumps.read_bytes() == edited
    assert "The newer equations" in source(valves)

    sample.succeed("notebooks", "course", "--student", "--force")
    assert pumps.read_bytes() == original
