"""`relkit notebooks`, on the sample book."""

import nbformat


def source(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    return "\n\n".join(cell.source for cell in notebook.cells)


def test_everything_is_resolved(built_sample):
    text = source(built_sample.site / "notebooks" / "0-pumps.ipynb")
    for expected in [
        "The paper [3] is",
        "[the seat](<1-valves.ipynb#The-seat>)",
        "and the sources. Code such as `{x}` stays code.",
        r"\,du \tag{1.8′}$$",
        r"> $$T = \int_0^\infty p(t)\,dt \tag{B1}$$",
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
    assert r"\tag{B3}" in text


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
