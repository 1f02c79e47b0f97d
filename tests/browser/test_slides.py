"""The decks of the built site, in a classroom: from a folder, with a clicker, and on paper."""

import io
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from bs4 import BeautifulSoup
from playwright.sync_api import expect
from pypdf import PdfReader

from relkit_book.publishing.source import book_root, read_pages

FAULTS = Path(__file__).with_name("slide_faults.js").read_text(encoding="utf-8")
NAMES = [page.name for page in read_pages(book_root()) if page.chapter is not None]
every_deck = pytest.mark.parametrize("name", NAMES)


@pytest.fixture
def show(visit):
    def open_deck(name="foundations", query="", scheme="file", **options):
        tab = visit(f"slides/{name}.html{query}", scheme, **options)
        tab.set_viewport_size({"width": 1280, "height": 720})
        tab.wait_for_function("Reveal.getScale() === 1")
        return tab

    return open_deck


def place(tab):
    return tab.evaluate("Reveal.getIndices().h")


def first_slider(tab):
    tab.evaluate("Reveal.slide(Reveal.getSlides().findIndex((s) => s.querySelector('input')))")
    return tab.locator(".present input").first


@every_deck
def test_every_slide_fits_and_can_be_read(show, name):
    tab, faults = show(name), []
    for index in range(tab.evaluate("Reveal.getTotalSlides()")):
        tab.evaluate("(index) => Reveal.slide(index)", index)
        faults += tab.evaluate(FAULTS)
    assert faults + tab.faults == []


@pytest.mark.parametrize(
    ("damage", "report"),
    [
        ("<p>A line</p>" * 20, "overflow"),
        ("<p style='font-size: 20px'>Small</p>", "small text"),
        ("<p>{{ two words }}</p>", "raw markup"),
    ],
)
def test_the_check_notices_a_damaged_slide(show, damage, report):
    tab = show()
    tab.locator(".present .body").evaluate("(body, html) => (body.innerHTML = html)", damage)
    assert report in " ".join(tab.evaluate(FAULTS))


@every_deck
def test_a_question_comes_before_each_slider_and_links_lead_into_the_book(site, name):
    deck = BeautifulSoup((site / f"slides/{name}.html").read_bytes(), "html.parser")
    assert (live := deck.select("section:has(.rk-frames)"))
    assert {slide.find_previous_sibling("section").h2.text for slide in live} == {"Predict first"}
    for url in {urlsplit(link["href"]) for link in deck.select("a[href]")}:
        target = (site / "slides" / unquote(url.path)).read_text("utf-8")
        assert not url.fragment or f'id="{unquote(url.fragment)}"' in target
    for page in (name, "teaching"):
        assert f'"../slides/{name}.html"' in (site / f"book/{page}.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("key", "turn"), [("PageDown", 1), ("PageUp", -1), ("ArrowRight", 1), ("ArrowLeft", -1)]
)
def test_a_drag_moves_the_figure_and_the_clicker_then_turns_the_slide(show, key, turn):
    tab = show()
    slider, start = first_slider(tab), place(tab)
    numbers, box = tab.locator(".present .rk-numbers").text_content(), slider.bounding_box()
    slider.hover()
    tab.mouse.down()
    tab.mouse.move(box["x"] - 300, box["y"] - 200, steps=5)  # and let go outside the figure
    tab.mouse.up()
    expect(tab.locator(".present .rk-numbers")).not_to_have_text(numbers)
    expect(slider).not_to_be_focused()
    assert place(tab) == start
    tab.keyboard.press(key)
    assert place(tab) == start + turn


def test_a_slider_reached_by_the_keyboard_keeps_the_arrows_but_not_page_down(show):
    tab = show(scheme="http")
    slider, start = first_slider(tab), place(tab)
    value, box = int(slider.input_value()), slider.element_handle()
    tab.keyboard.press("Tab")
    tab.keyboard.press("ArrowRight")
    assert (place(tab), int(box.input_value())) == (start, value + 1)
    tab.keyboard.press("PageDown")
    assert (place(tab), int(box.input_value())) == (start + 1, value + 1)


def test_a_finger_on_a_slider_does_not_swipe(show):
    def swipe(x, y):
        for step in range(8):
            point = {"x": x - 40 * step, "y": y}
            kind = "touchMove" if step else "touchStart"
            screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
        screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    tab = show(screen="phone")
    slider, start, screen = first_slider(tab), place(tab), tab.context.new_cdp_session(tab)
    box = slider.bounding_box()
    swipe(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    expect(slider).to_have_value("0")
    assert place(tab) == start
    swipe(900, 50)
    assert place(tab) == start + 1


def test_the_speakers_view_shows_the_timing(show):
    tab = show()
    with tab.expect_popup() as opened:
        tab.keyboard.press("s")
    expect(opened.value.locator(".speaker-controls-notes")).to_contain_text(
        "Minutes 0–", timeout=20_000
    )


@pytest.mark.parametrize(("name", "query"), [*((n, "") for n in NAMES), (NAMES[0], "?print-pdf")])
def test_a_deck_prints_one_slide_to_a_page_with_every_step(visit, name, query):
    tab = visit(f"slides/{name}.html{query}", "file")
    if query:
        tab.locator(".pdf-page").first.wait_for()
    endings = tab.evaluate(  # a word from the last step of each slide
        """[...document.querySelectorAll("section")].map((slide) =>
          [...slide.querySelectorAll("h1, h2, .body p")].at(-1).textContent.match(/[a-z]{3}|$/)[0])
        """
    )
    pages = PdfReader(io.BytesIO(tab.pdf(prefer_css_page_size=True))).pages
    assert len(pages) == len(endings)
    for page, word in zip(pages, endings, strict=True):
        assert word in page.extract_text().replace("ﬁ", "fi").replace("ﬂ", "fl").replace(" ", "")


@every_deck
def test_axe_finds_nothing_serious(visit, name):
    tab = visit(f"slides/{name}.html?print-pdf")  # which shows all the slides at once
    tab.locator(".pdf-page").first.wait_for()
    scope = {"exclude": [["mjx-math"], [".rk-plot > *"]]}
    violations = Axe().run(tab, context=scope).response["violations"]
    serious = [found for found in violations if found["impact"] in ("serious", "critical")]
    assert [(found["id"], found["nodes"][0]["html"][:150]) for found in serious] == []
