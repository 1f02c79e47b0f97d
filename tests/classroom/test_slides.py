"""The decks' sources keep to the chapters and the plans, and the build takes what they name."""

import re
from dataclasses import replace

import pytest
from book_pages import OUR_CHAPTERS
from bs4 import BeautifulSoup
from publishing.conftest import SampleBook

from relkit_book.classroom.slides import deck_files, deck_source
from relkit_book.publishing import BuildError
from relkit_book.publishing.render import render
from relkit_book.publishing.source import book_root, read_pages

CHAPTERS = [page for page in OUR_CHAPTERS if deck_source(page).is_file()]
GUIDE = (book_root() / "book/teaching.md").read_text("utf-8")
ALL_PLANS = "".join(
    (book_root() / f"book/lessons/{page.name}.md").read_text("utf-8") for page in CHAPTERS
)
PLANS = dict(re.findall(r"(?ms)^\((lesson-\w+)\)=\n## (.*?)(?=^\(|^## |\Z)", ALL_PLANS))
DECKS = {page.name: deck_source(page).read_text("utf-8") for page in CHAPTERS}
LESSONS = dict(re.findall(r"(?ms)^# \{\{(\S+)\}\}(.*?)(?=^# |\Z)", "".join(DECKS.values())))
every_chapter = pytest.mark.parametrize("page", CHAPTERS, ids=lambda page: page.name)


def numbers(text):
    """The numbers typed in a text, other than in its labels, code and outputs."""
    typed = re.sub(r"(?s)\{\{.*?\}\}|```.*?```|`.*?`|\\tag\{.*?\}", "", text)
    return set(re.findall(r"\d+(?:[.,]\d+)*%?", typed))


@pytest.mark.parametrize("lesson", PLANS)
def test_a_lesson_follows_its_plan(lesson):
    plan, slides = PLANS[lesson], LESSONS[lesson]
    rows = re.findall(r"(?m)^\| \d.*", plan)
    assert sum(int(re.search(r"\d+", row)[0]) for row in rows) <= 90
    assert re.findall(r"\{\{timing (\d+)", slides) == [str(n + 1) for n in range(len(rows))]
    beliefs = plan.partition("*Misconceptions.*")[2].count('"') // 2
    assert sorted(map(int, re.findall(r"\{\{misconception (\d+)", slides))) == [
        *range(1, beliefs + 1)
    ]
    for label in re.findall(r"#((?:fig|ex)-[\w-]+)", "".join(rows)):
        assert f"{{{{{label}}}}}" in slides
    assert slides.split("\n## ")[-1].startswith("Summary")


@every_chapter
def test_a_deck_types_no_formula_and_no_number_that_the_chapter_computes(page):
    deck = DECKS[page.name]
    assert not re.search(r"\$\$|\\\[|\\begin|\\frac|\\int", deck)
    assert numbers(deck) - numbers(page.text) == set()


def test_a_copied_number_would_be_noticed():
    assert numbers("The risk is 14.8%, not {{n-2}}.") - numbers("{eval}`14.8%`") == {"14.8%"}


@every_chapter
def test_a_deck_has_the_whole_summary_and_only_labels_that_exist(page):
    deck = DECKS[page.name]
    points = page.text.partition("\n## Summary")[2].partition("\n## ")[0].count("\n- ")
    ranges = re.findall(r"-summary (\d+)-(\d+)", deck)
    assert [n for a, b in ranges for n in range(int(a), int(b) + 1)] == [*range(1, points + 1)]
    labels = set(re.findall(r"\{\{((?!lesson)\w+-[\w-]+)", deck))
    assert labels - set(re.findall(r"[\w-]+", page.text)) == set()
    assert f'href="../slides/{page.name}.html"' in GUIDE


PLAN = """
(lesson-1)=
## Lesson 1. Pumps

*Goal:* see $H$.

| minutes | in class |
|---|---|
| 10 | [The model](#pumps-model). |
| 25 | The rest. |

*Misconceptions.* "One": no. "Two. Or three": neither.

The <a class="deck" href="../slides/pumps.html">pumps</a> have slides, and the
<a class="deck" href="../slides/valves.html">valves</a> none.
"""
DECK = """# {{lesson-1}}

> {{timing 2}} {{misconception 2}}

## The rate is {{n-rate}}

First:

{{eq-pumps-hazard}}

Then:

{{step-sum}}

## A line

{{fig-pumps-line}}

{{ex-pumps-life}}

{{pumps-points 2-3}}
"""


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    book = SampleBook(tmp_path_factory.mktemp("slides") / "a book")
    book.edit("pumps", 'Now the rate is {eval}`f"{rate:.3f}"`', "[{eval}`rate`]{#n-rate}")
    book.edit("pumps", "$$\na_1", "(step-sum)=\n$$\na_1")
    book.edit("pumps", "## Exercises", "(pumps-points)=\n## Points\n- a\n- b\n- c\n\n## Exercises")
    with (book.root / "book/index.md").open("a", encoding="utf-8") as front_page:
        front_page.write(PLAN)
    (book.root / "book/slides").mkdir()
    return book


@pytest.fixture(scope="module")
def rendered(sample):
    pages = read_pages(sample.root)
    with render(pages, pages[1:2]) as book:
        yield book


@pytest.fixture
def make_deck(rendered):
    def make(source):
        deck_source(rendered.pages[1]).write_text(source, encoding="utf-8")
        files = deck_files(rendered, rendered.pages)
        return BeautifulSoup(files["slides/pumps.html"], "html.parser")

    return make


def test_a_deck_takes_its_matter_from_the_chapter_and_its_notes_from_the_plan(make_deck):
    title, derivation, figure = make_deck(DECK).select("section")
    assert title.h1.text == "Lesson 1. Pumps"
    assert title.aside.text.strip() == (
        "Minutes 10–35. The rest. Misconception. “Two. Or three”: neither."
    )
    assert derivation.h2.text == "The rate is 0.5"
    first, second = derivation.select(".step")
    assert "fragment" not in first["class"]
    assert "fragment" in second["class"] and second.select("mfrac")
    assert (first.a.text, first.a["href"]) == (
        "(1.8′)",
        "../book/pumps.html#equation-eq-pumps-hazard",
    )
    assert figure.img["src"].startswith("../_images/") and "A line of slope" in figure.aside.text
    assert "Find the mean life" in figure.text and "trick" not in figure.text
    assert [point.text for point in figure.select("li")] == ["b", "c"]


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("## A\n\n{{eq-lost}}", "'eq-lost' in book/pumps.md"),
        ("## A\n\n> {{eq-valves-wear}}", "'eq-valves-wear'"),
        ("## A\n\n{{pumps-model}}", "'pumps-model'"),
        ("# {{lesson-9}}", "'lesson-9'"),
        ("# {{lesson-1}}\n\n> {{timing 3}}", "timing 3.*there are 2"),
        ("## A\n\n{{pumps-points 2-4}}", "there are 3"),
        ("## A\n\nSee {{eq-pumps-hazard}}", "blank line"),
        ("Words", "begins with a heading"),
        ("## $\\nonsense$", "cannot be set"),
    ],
)
def test_a_mistake_stops_the_build_and_names_the_deck(make_deck, source, cause):
    with pytest.raises(BuildError, match=f"^book/slides/pumps.md: .*{cause}"):
        make_deck(source)


def test_two_pages_of_one_name_cannot_share_a_decks_address(sample, rendered):
    pumps = rendered.pages[1]
    namesake = replace(pumps, path=sample.root / "book/more/pumps.md")
    for page in (pumps, namesake):
        deck_source(page).parent.mkdir(parents=True, exist_ok=True)
        deck_source(page).write_text("# A")
    with pytest.raises(BuildError, match="^book/more/slides/pumps.md: .*rename"):
        deck_files(rendered, [pumps, namesake])


def test_the_site_has_and_links_only_the_decks_that_have_a_source(sample):
    (sample.root / "book/slides/pumps.md").write_text(DECK, encoding="utf-8")
    sample.succeed("book", "--no-execute", "--out", sample.site)
    assert [deck.name for deck in sample.site.glob("slides/*.html")] == ["pumps.html"]
    for page, links in {"pumps": ["pumps"], "valves": [], "index": ["pumps"]}.items():
        html = (sample.site / f"book/{page}.html").read_text("utf-8")
        assert re.findall(r'href="\.\./slides/(\w+)\.html"', html) == links
