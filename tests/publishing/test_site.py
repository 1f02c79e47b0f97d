"""`relkit book`, on the sample book."""

import sys

import pytest
from bs4 import BeautifulSoup
from PIL import Image


def texts(book, page, selector):
    html = (book.site / "book" / f"{page}.html").read_bytes()
    found = BeautifulSoup(html, "html.parser").select(selector)
    return [element.get_text().replace("#", "").strip() for element in found]


def contents(folder):
    return {f.relative_to(folder): f.read_bytes() for f in folder.rglob("*") if f.is_file()}


def test_equations_carry_the_papers_numbers_or_the_books(built_sample):
    assert texts(built_sample, "pumps", ".eqno") == ["(1.8′)", "(a)", "(2)", "(b)", "(c)"]
    assert texts(built_sample, "valves", ".eqno") == ["(a)"]


def test_references_show_the_numbers_of_their_targets(built_sample):
    assert texts(built_sample, "valves", "article a.reference") == ["(1.8′)", "(c)", "Figure 1.1"]
    assert texts(built_sample, "pumps", ".bibtex-citation") == ["[3]"]


def test_inline_values_follow_the_cells_above_and_stay_text(built_sample):
    (page,) = texts(built_sample, "pumps", "article")
    assert "The rate is 0.250, and text stays text: <b>*x*</b>." in page
    assert "Now the rate is 0.500" in page
    assert "= 0.25, from (1.8′)" in page


def test_a_solution_is_folded_with_its_output(built_sample):
    assert texts(built_sample, "pumps", "details.solution:not([open]) .cell_output") == ["2.0"]


def test_the_site_takes_a_sliders_html_and_not_its_widget(built_sample):
    assert texts(built_sample, "valves", "figure .text_html") == ["The still of a slider figure"]
    assert texts(built_sample, "valves", "script[type*=widget]") == []


def test_a_rebuild_is_identical_and_leaves_other_files_alone(sample, built_sample):
    sample.edit("pumps", "[0, rate])", "[1, rate])")
    sample.succeed("book")
    assert contents(sample.site) != contents(built_sample.site)
    (sample.site / "CNAME").write_text("mine")
    sample.edit("pumps", "[1, rate])", "[0, rate])")
    sample.succeed("book")
    assert (sample.site / "CNAME").read_text() == "mine"
    (sample.site / "CNAME").unlink()
    assert contents(sample.site) == contents(built_sample.site)


def test_a_change_to_imported_code_reaches_the_site(sample):
    sample.edit("valves", "## The seat\n", '## The seat\n\nIs {eval}`__import__("lib").x`.\n')
    for value in (41, 4242):
        (sample.root / "book" / "lib.py").write_text(f"x = {value}")
        sample.succeed("book", "--page", "valves", "--out", sample.site)
        assert f"Is {value}." in texts(sample, "valves", "article p")


def test_another_pages_fault_does_not_stop_a_preview(sample):
    sample.edit("pumps", "Find the mean life.", "{nonsense}`x` {eq}`nowhere`")
    sample.edit("pumps", "rate = 0.25", "rate = 1 / 0")
    sample.succeed("book", "--page", "valves", "--out", sample.site)
    assert texts(sample, "valves", "article a.reference") == ["(1.8′)", "(c)", "Figure 1.1"]


def test_the_site_is_ready_for_github_pages_and_links_its_repository(
    sample, built_sample, monkeypatch
):
    assert (built_sample.site / ".nojekyll").is_file()
    monkeypatch.setenv("GITHUB_REPOSITORY", "someone/book")
    sample.site.mkdir(parents=True)
    (sample.site / ".nojekyll").write_text("mine")
    sample.succeed("book", "--page", "valves", "--out", sample.site)
    assert (sample.site / ".nojekyll").read_text() == "mine"
    for name in ("book/valves.html", "notebooks/1-valves.ipynb"):
        assert b"github.com/someone/book" in (sample.site / name).read_bytes()
    picture = shared(sample.site / "book/valves.html")["og:image"]
    assert picture == "https://someone.github.io/book/_static/card.png"


def shared(page):
    tags = BeautifulSoup(page.read_bytes(), "html.parser").select("meta[content]")
    return {tag.get("property") or tag.get("name"): tag["content"] for tag in tags}


@pytest.mark.parametrize(
    "name, title, opening",
    [
        ("index.html", "A sample book", "Read about pumps."),
        ("book/pumps.html", "0. Pumps", "The paper [3] is about «интенсивность отказов»."),
    ],
)
def test_a_shared_link_has_a_title_a_description_and_a_picture(built_sample, name, title, opening):
    tags = shared(page := built_sample.site / name)
    assert tags["og:title"] == title
    assert tags["description"] == tags["og:description"] and tags["description"].startswith(opening)
    with Image.open(page.parent / tags["og:image"]) as picture:
        assert picture.size == (1200, 630)


def test_the_author_may_give_the_description_and_the_sites_address(sample):
    config = sample.root / "_config.yml"
    text = config.read_text("utf-8").replace("\nhtml:\n", "\nhtml:\n  baseurl: https://a.test/b\n")
    config.write_text(text, "utf-8")
    sample.edit("valves", "jupytext:", """myst: {html_meta: {description: '"A" <b>'}}\njupytext:""")
    sample.succeed("book", "--no-execute", "--page", "valves", "--out", sample.site)
    tags = shared(sample.site / "book/valves.html")
    assert tags["description"] == tags["og:description"] == '"A" <b>'
    assert tags["og:url"] == "https://a.test/b/book/valves.html"
    assert tags["og:image"] == "https://a.test/b/_static/card.png"


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not keep to ulimit -v")
def test_with_little_address_space_notebooks_are_written_and_the_site_says_why_not(
    sample, built_sample, tmp_path, monkeypatch
):
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setenv("TMPDIR", str(scratch))
    sample.launcher = ["sh", "-c", 'ulimit -v 3000000 && exec "$@"', "sh"]
    sample.succeed("notebooks", "course", "--page", "valves")
    written = (sample.root / "course/1-valves-solved.ipynb").read_bytes()
    assert written == (built_sample.site / "notebooks/1-valves-solved.ipynb").read_bytes()
    result = sample.relkit("book")
    assert result.returncode == 1 and result.stdout == ""
    (line,) = result.stderr.splitlines()
    assert "ulimit -v 3000000" in line
    assert list(scratch.iterdir()) == []


def test_someone_elses_index_page_is_not_overwritten(sample):
    sample.site.mkdir(parents=True)
    (sample.site / "index.html").write_text("mine")
    result = sample.relkit("book")
    assert result.returncode == 1 and "index.html" in result.stderr
    assert list(contents(sample.site).values()) == [b"mine"]


def test_without_execution_no_code_runs_and_the_real_site_is_untouched(sample):
    sample.edit("pumps", "rate = 0.25", "rate = 1 / 0")
    sample.succeed("book", "--no-execute")
    assert (sample.root / "_build/preview/book/pumps.html").exists()
    assert not sample.site.exists()


@pytest.mark.parametrize(
    "old, new, message",
    [
        ("rate = 0.25", "rate = 1 / 0", "ZeroDivisionError"),
        ('`f"{rate:.3f}"`', "`missing`", "NameError"),
        ("Find the mean life.", "$x = {eval}`1`$", "inside maths"),
        ("Find the mean life.", "{eval}`print(1)`", "nothing to show"),
        ("Find the mean life.", "{eq}`nowhere`", "nowhere"),
        ("Find the mean life.", r"$\nope x$", "cannot be set"),
        (":::{solution-end}\n:::", "", "solution-end"),
    ],
)
def test_a_fault_in_a_page_fails_the_build_and_writes_nothing(sample, old, new, message):
    sample.edit("pumps", old, new)
    result = sample.relkit("book", "--page", "pumps", "--out", sample.site)
    assert result.returncode == 1
    assert message in result.stderr and "pumps.md" in result.stderr
    assert not sample.site.exists()
