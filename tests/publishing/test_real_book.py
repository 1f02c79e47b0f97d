"""The real book's notebooks and reference pages, as `make book` left them."""

import pkgutil
import re
from importlib import import_module
from zipfile import ZipFile

import nbformat
import pytest
from book_pages import OUR_CHAPTERS
from bs4 import BeautifulSoup
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient

import relkit
from relkit_book.publishing.downloads import WHEEL

every_chapter = pytest.mark.parametrize("page", OUR_CHAPTERS, ids=lambda page: page.name)
both_kinds = pytest.mark.parametrize("kind", ["solved", "student"])


def notebook_file(site, page, kind):
    name = page.solved_name if kind == "solved" else f"student/{page.notebook_name}"
    return site / "notebooks" / name


def read_html(site, name):
    return BeautifulSoup((site / "book" / f"{name}.html").read_bytes(), "html.parser")


def read_prose(path):
    cells = nbformat.read(path, as_version=4).cells
    return "\n\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


@every_chapter
@both_kinds
def test_a_notebook_runs_in_a_fresh_kernel_outside_the_checkout(
    site, page, kind, tmp_path, monkeypatch
):
    monkeypatch.setenv("RELKIT_SLIDERS", "live")  # as in JupyterLab
    notebook = nbformat.read(notebook_file(site, page, kind), as_version=4)
    manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    NotebookClient(notebook, km=manager, timeout=600).execute(cwd=str(tmp_path), cleanup_kc=True)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("image/svg+xml" in output.get("data", {}) for output in outputs)
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []


@every_chapter
@both_kinds
def test_a_notebook_has_its_exercises_and_no_myst(site, page, kind):
    prose = read_prose(notebook_file(site, page, kind))
    assert re.findall(r"\{[a-z:-]+\}`|:::|```\{|^\([\w-]+\)=|\$\$ \(", prose, re.MULTILINE) == []
    exercises = len(re.findall(r"^### Exercise \d", prose, re.MULTILINE))
    solutions = len(re.findall(r"^#+ Solution", prose, re.MULTILINE))
    assert exercises == page.text.count("{exercise}")
    assert solutions == (0 if kind == "student" else exercises)


@every_chapter
def test_a_notebook_numbers_things_as_its_page_does(site, page):
    prose = read_prose(notebook_file(site, page, "solved"))
    html = read_html(site, page.name)
    equations = [number.get_text().strip("()#") for number in html.select(".eqno")]
    figures = [number.get_text().strip() for number in html.select("figure .caption-number")]
    assert re.findall(r"\\tag\{(.*?)\}", prose) == equations
    assert re.findall(r"^\*\*(Figure \d+\.\d+)\.\*\*", prose, re.MULTILINE) == figures
    assert figures == [f"Figure {page.chapter}.{n + 1}" for n in range(len(figures))]
    exercises = re.findall(
        r"Exercise [\d.]+\d", " ".join(e.text for e in html.select(".exercise > .admonition-title"))
    )
    assert re.findall(r"^### (Exercise [\d.]+\d)", prose, re.MULTILINE) == exercises
    assert html.h1.text.startswith(f"{page.chapter}. ") and prose.startswith(f"# {page.chapter}. ")
    assert html.select(f'a[download][href$="notebooks/{page.solved_name}"]')


def test_the_api_page_covers_every_public_name(site):
    documented = {e["id"].rpartition(".")[2] for e in read_html(site, "api").select("dt[id]")}
    modules = [module.name for module in pkgutil.iter_modules(relkit.__path__)]
    public = set(relkit.__all__)
    for name in modules:
        if not name.startswith("_"):
            public.update(getattr(import_module(f"relkit.{name}"), "__all__", ()))
    assert public - documented - set(modules) == set()


def test_the_api_page_shows_no_docstring_that_python_made_up(site):
    assert "Alias for field" not in read_html(site, "api").get_text()


@every_chapter
def test_every_generator_has_a_literal_seed_for_the_colophon_to_list(page):
    assert re.findall(r"default_rng\((?!\d|\w*(?i:seed)).*", page.text) == []


def test_the_course_holds_the_students_notebooks_and_a_whole_wheel(site):
    course = ZipFile(site / "course.zip")
    for page in OUR_CHAPTERS:
        student = notebook_file(site, page, "student")
        assert course.read(f"course/{page.notebook_name}") == student.read_bytes()
        assert WHEEL in read_prose(student).split("\n\n")[1]
    assert course.read(f"course/{WHEEL}") == (site / WHEEL).read_bytes()
    assert WHEEL.encode() in course.read("course/requirements.txt")
    packed = set(ZipFile(site / WHEEL).namelist())
    assert {"relkit/datasets/fans.csv", "relkit_book/_source/book/repair.md"} <= packed
    assert read_html(site, "run-the-notebooks").select(f'a[href="../{WHEEL}"]')
