"""An Explore box's answer is folded on the page, in the speaker's notes, and kept from students."""

from bs4 import BeautifulSoup
from publishing.conftest import SampleBook

from relkit_book.classroom.slides import deck_files
from relkit_book.publishing.notebooks import export
from relkit_book.publishing.render import render
from relkit_book.publishing.source import read_pages

FIGURE = """
```{code-cell} ipython3
---
mystnb:
  figure: {name: fig-NAME, caption: A line.}
---
from relkit.plotting import *
slider_figure(lambda a: [Mark("", a)], Panel("NAME", "y", (0, 1), (0, 1)),
              {"a": Slider("a", 0, 1, start=0, steps=2)}, alt="A line.")
```

::::{explore}
Where is the NAME line?

:::{answer}
The NAME one is at {eval}`6 * 7`.
:::
::::
"""


def test_where_an_answer_goes(tmp_path):
    sample = SampleBook(tmp_path / "book")
    figures = FIGURE.replace("NAME", "first") + FIGURE.replace("NAME", "second")
    sample.edit("pumps", "## Exercises", f"{figures}\n## Exercises")
    (sample.root / "book/slides").mkdir()
    (sample.root / "book/slides/pumps.md").write_text("## A\n\n{{fig-first}}\n\n## B\n\nWords.")
    pages = read_pages(sample.root)
    with render(pages, pages[1:2]) as book:
        page = BeautifulSoup(book.articles["book/pumps"], "html.parser")
        deck = BeautifulSoup(deck_files(book, pages[1:2])["slides/pumps.html"], "html.parser")
        (notebook,) = export(book, pages[1:2]).values()
    assert "first one is at 42" in page.select_one(".explore details:not([open])").text
    with_figure, last = (slide.aside.text for slide in deck.select("section"))
    assert "first line?" in with_figure and "first one is at 42" in with_figure
    assert "second one is at 42" in last and "first" not in last
    assert b"first one is at 42" in notebook.full
    assert b"first line?" in notebook.student and b"one is at" not in notebook.student
