"""A teacher's own pages, in ordinary Jupyter Book markup, reach the site and the notebooks."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import jupytext
import nbformat
import pytest
from bs4 import BeautifulSoup
from publishing.conftest import PROJECT, SampleBook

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


def with_guests(root):
    book = SampleBook(root)
    shutil.copytree(Path(__file__).with_name("guest"), root / "book", dirs_exist_ok=True)
    toc = root / "_toc.yml"
    toc.write_text(toc.read_text().replace("book/valves\n", f"book/valves\n{TOC}"))
    return book


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    book = with_guests(tmp_path_factory.mktemp("guests") / "a book")
    book.succeed("book")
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


def test_one_page_comes_out_as_in_the_whole_book(book):
    book.succeed("book", "--page", "book/extra/belts.ipynb")
    assert article(book.root / "_build/preview", "belts") == article(book.site, "belts")
    book.succeed("notebooks", "course", "--page", "fans")
    exported = (book.root / "course/2-fans.ipynb").read_bytes()
    assert exported == (book.site / "notebooks/2-fans.ipynb").read_bytes()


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
