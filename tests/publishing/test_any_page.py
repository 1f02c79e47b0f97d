"""A teacher's own pages, in ordinary Jupyter Book markup, reach the site and the notebooks."""

import base64
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote

import jupytext
import nbformat
import pytest
from bs4 import BeautifulSoup
from publishing.conftest import PROJECT, SampleBook

from relkit_book.publishing import BuildError
from relkit_book.publishing.source import Page

TOC = """\
      - file: book/extra/fans
        sections:
          - file: book/extra/belts.ipynb
          - glob: book/extra/[gw]*
"""
WORDS = [
    "The speed is 2.5, or 2.50, or",
    "A footnote on noise.",
    "Oil the bearing 3 times",
    "Then wait 0.5 hours.",
    "Summer",
    "Run it fast, at 5.0.",
    "Run it slowly.",
    "A remark in the margin.",
    "A fan from outside.",
    "A glued line.",
    "Sizes of fans",
    "Write {eval}`nothing` like this.",
    "{eval}`nor this`",
    "A toggled secret.",
    "What moves the air.",
    "All things wear out.",
    "A side trip",
    "Folded prose.",
    "Figure 2.1",
    "Exercise 2.1",
]
DOT = base64.b64encode(b"\x89PNG\r\n\x1a\n").decode()


def write_old_notebook(path, language, prose, code):
    """In the format from before cells had ids."""
    code = {"cell_type": "code", "source": code, "outputs": [], "execution_count": None}
    cells = [{"metadata": {}, **cell} for cell in ({"cell_type": "markdown", **prose}, code)]
    metadata = {"kernelspec": dict.fromkeys(["name", "display_name", "language"], language)}
    notebook = {"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 2}
    path.write_text(json.dumps(notebook))


def with_guests(root):
    book = SampleBook(root)
    shutil.copytree(Path(__file__).with_name("guest"), root / "book", dirs_exist_ok=True)
    extra = root / "book/extra"
    shutil.copyfile(root / "book/fan.svg", extra / "мой fan.svg")
    pasted = {"source": "# Pasted\n\n![A dot](attachment:a%20dot.png)"}
    pasted["attachments"] = {"a dot.png": {"image/png": DOT}}
    write_old_notebook(extra / "wry (1.ipynb", "python", pasted, "x = 1")
    write_old_notebook(extra / "wyvern.ipynb", "R", {"source": "# In R"}, "x <- 1")
    toc = root / "_toc.yml"
    toc.write_text(toc.read_text().replace("book/valves\n", f"book/valves\n{TOC}"))
    return book


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    book = with_guests(tmp_path_factory.mktemp("guests") / "a book")
    assert book.succeed("book").stderr == ""
    return book


def article(site, name):
    html = (site / f"book/extra/{name}.html").read_bytes()
    return BeautifulSoup(html, "html.parser").select_one("article")


def cells(path, kind):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    return [cell for cell in notebook.cells if cell.cell_type == kind]


def prose(path):
    return "\n\n".join(cell.source for cell in cells(path, "markdown"))


def test_the_site_shows_everything(book):
    fans = article(book.site, "fans")
    assert [words for words in WORDS if words not in fans.get_text()] == []
    assert all((book.site / "book/extra" / img["src"]).is_file() for img in fans.select("img"))
    assert len(fans.select("img")) == 4
    assert "ZeroDivisionError" in fans.select_one("details.sd-dropdown").get_text()
    assert fans.select_one("form.answer label").get_text().split() == ["New", "<speed>", "m/s"]
    assert "The slack is 42, at the speed 2.5." in article(book.site, "belts").get_text()


def test_no_formula_is_left_raw_even_in_the_contents(book):
    page = BeautifulSoup((book.site / "book/extra/fans.html").read_bytes(), "html.parser")
    assert page.select(".bd-toc .math mjx-math")
    assert all(formula.select_one("math") for formula in page.select(".math"))


def test_a_notebook_loses_no_text_and_has_no_myst(book):
    text = prose(book.site / "notebooks/2-fans.ipynb")
    assert [words for words in WORDS if words not in text] == []
    for markdown in [
        "> **Tip**",
        "[0. Pumps](<0-pumps.ipynb>)",
        "[The model](<0-pumps.ipynb#The-model>)",
        "![A bare image](data:image/svg+xml;base64,",
        "](data:image/png;base64,",
        r"| Size | Flow $\lvert q \rvert$ |",
        r"| small \| tiny | 12 |",
        r"It costs \$5.",
        "$$x^2$$",
        r"$$\begin{align*} a &= b \\ c &= d \end{align*}$$",
        "[1] A footnote",
    ]:
        assert markdown in text
    assert not any(myst in text for myst in ("{glue", "{tab", "{doc}", "```{"))


def test_a_notebook_keeps_the_cells_that_the_page_hides(book):
    hidden, *shown = cells(book.site / "notebooks/2-fans.ipynb", "code")
    assert "import warnings" in hidden.source and hidden.metadata.jupyter.source_hidden
    assert [cell.metadata.get("tags") for cell in shown] == [
        None,
        ["raises-exception"],
        ["self-check"],
    ]


def test_sections_of_any_kind_get_notebooks(book):
    assert "The slack is 42" in prose(book.site / "notebooks/2.1-belts.ipynb")
    assert "Grease is *cheap*." in prose(book.site / "notebooks/2.2-grease.ipynb")
    assert "No code here. The bearing has" in prose(book.site / "notebooks/2.3-words.ipynb")


def test_markup_that_sphinx_only_frowns_on_is_built(book):
    text = prose(book.site / "notebooks/2.4-wrinkles.ipynb")
    for markdown in [
        "# A skipped level",
        "Its foot.",
        "what is $this?",
        "[the limit](<2.3-words.ipynb",
        "MTBF (mean time between failures)",
        r"| `a\|b` |",
        r"$$\begin{align} a &= b \tag{7} \\ c &= d \tag{8} \end{align}$$",
    ]:
        assert markdown in text


def test_a_picture_may_have_any_name_or_be_pasted_in(book):
    assert (book.site / "book/extra" / unquote(article(book.site, "wrinkles").img["src"])).is_file()
    assert "fan](data:image/svg+xml;base64," in prose(book.site / "notebooks/2.4-wrinkles.ipynb")
    assert article(book.site, "wry (1").img["src"] == f"data:image/png;base64,{DOT}"


def test_a_solution_inside_a_box_is_kept_from_students_with_its_references(book):
    full, student = (
        prose(book.site / folder / "2.4-wrinkles.ipynb")
        for folder in ("notebooks", "notebooks/student")
    )
    assert "nested secret" in full and "References" in full
    assert "Think first" in student and "Your answer" in student
    assert "nested secret" not in student and "References" not in student


def test_a_notebook_in_another_language_keeps_its_kernel(book):
    notebook = nbformat.read(book.site / "notebooks/2.6-wyvern.ipynb", as_version=4)
    assert notebook.metadata.kernelspec.language == "R"
    assert [cell.source for cell in notebook.cells] == ["# 2.6. In R", "x <- 1"]


@pytest.mark.parametrize(
    "text", ["", "---\n---\n# A", "---\nkernelspec: 3\n---", "```{code-cell}\n:load: lost.py\n```"]
)
def test_a_page_that_cannot_be_read_is_named(tmp_path, text):
    (tmp_path / "a.md").write_text(text)
    with pytest.raises(BuildError, match=r"^a\.md: "):
        Page(tmp_path, tmp_path / "a.md", None).read()


def test_the_books_settings_for_execution_hold(sample):
    config = sample.root / "_config.yml"
    settings = "execute:\n  allow_errors: true\n  exclude_patterns: ['valv*']\n"
    config.write_text(config.read_text("utf-8").replace("execute:\n", settings), "utf-8")
    sample.edit("pumps", "secret = 1 / rate", "secret = 1 / 0")
    sample.edit("pumps", '{eval}`f"{rate:.3f}"`', "{eval}`rate  # a comment`")
    (sample.root / "book/valves.md").write_text(
        "# Valves\n\n(valves-seat)=\n## Seat\n\n```{code-cell}\nopen('ran', 'w')\n```"
    )
    sample.succeed("book")
    assert "ZeroDivisionError" in (sample.site / "book/pumps.html").read_text("utf-8")
    assert not (sample.root / "book/ran").exists()


def test_one_page_comes_out_as_in_the_whole_book(book):
    book.succeed("book", "--page", "book/extra/belts.ipynb")
    assert article(book.root / "_build/preview", "belts") == article(book.site, "belts")
    book.succeed("notebooks", "course", "--page", "fans")
    exported = (book.root / "course/2-fans-solved.ipynb").read_bytes()
    assert exported == (book.site / "notebooks/2-fans-solved.ipynb").read_bytes()


def test_the_text_can_be_previewed_without_running_it(book):
    book.succeed("book", "--no-execute", "--out", "text")
    assert "The speed is ?, or ?" in article(book.root / "text", "fans").get_text()


def test_plain_jupyter_book_builds_the_same_sources(sample):
    command = "from jupyter_book.cli.main import main; main()"
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    arguments = [sys.executable, "-c", command, "build", "--warningiserror", "."]
    done = subprocess.run(
        arguments, cwd=sample.root, env=os.environ | {"PATH": path}, capture_output=True
    )
    assert done.returncode == 0, done.stderr.decode()
    page = (sample.site / "book/pumps.html").read_text("utf-8")
    assert "0.250" in page and "Figure 0.1" in page and "<mjx-math" in page


def test_jupytext_reads_each_chapter_as_a_notebook():
    for path in (PROJECT / "book").glob("*.md"):
        written = path.read_text("utf-8").count("\n```{code-cell}")
        if path.read_text("utf-8").startswith("---"):
            assert sum(cell.cell_type == "code" for cell in jupytext.read(path).cells) == written
