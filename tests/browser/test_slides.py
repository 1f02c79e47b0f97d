"""The decks of the built site, in a classroom: from a folder, with a clicker, and on paper."""

import io
from pathlib import Path
from urllib.parse import unquote, urljoin, urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from bs4 import BeautifulSoup
from playwright.sync_api import expect
from pypdf import PdfReader

from relkit.plotting import Area, Curve, Number, Panel, Point, Slider, slider_figure
from relkit_book.classroom import slides
from relkit_book.publishing.source import book_root, read_pages

FAULTS = Path(__file__).with_name("slide_faults.js").read_text(encoding="utf-8")
NAMES = [page.name for page in read_pages(book_root()) if slides.deck_path(page)]
every_deck = pytest.mark.parametrize("name", NAMES)


@pytest.fixture
def show(visit):
    def open_deck(name=NAMES[0], query="", scheme="file", **options):
        tab = visit(f"slides/{name}.html{query}", scheme, **options)
        tab.set_viewport_size({"width": 1280, "height": 720})
        tab.wait_for_function("Reveal.getScale() === 1")
        return tab

    return open_deck


def two_panels(rate, law):
    return [
        Curve("λ_{c} <b>in $</b>", [0, 20_000], [0, rate * len(law) * 1e-6]),
        Area("the years in which the pump is under warranty", [0, 5000], [1e-5, 1e-5]),
        Point("failure", [1e3, 1e6], [1, 2], panel=1, marker="x"),
        Number("Product", rate * len(law)),
    ]


@pytest.fixture(scope="module")
def own_deck():
    """A deck whose middle slide has two crowded panels, a slider and buttons."""
    panels = [
        Panel("Running time since the last overhaul, in hours", "Hazard", (0, 20_000), (0, 3e-5)),
        Panel("Cycles", "", (1, 1e7), (0, 3), xlog=True, yticks={1: "pump A", 2: "pump B"}),
    ]
    sliders = {
        "rate": Slider("Rate", 1, 5, start=3, steps=5),
        "law": Slider("Law", values=["flat", "aging", "bathtub"], start="flat"),
    }
    figure = slider_figure(two_panels, panels, sliders, alt="Two panels.").to_html()
    sections = (
        slides._slide(slides._tag("<h2>Pumps</h2>"), [slides._tag(f"<div>{body}</div>")])
        for body in ("Before", figure, "After")
    )
    return slides._DOCUMENT.format(title="Pumps", slides="".join(map(str, sections)))


@pytest.fixture
def show_figure(show, own_deck):
    def open_slide(**options):
        tab = show(scheme="http", **options)
        tab.route(
            "**/own.html", lambda route: route.fulfill(body=own_deck, content_type="text/html")
        )
        tab.goto(urljoin(tab.url, "own.html#/1"))
        tab.locator(".ready .present .rk-ready").wait_for()
        return tab

    return open_slide


def place(tab):
    return tab.evaluate("Reveal.getIndices().h")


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
    for slide in deck.select("section:has(.rk-frames)"):
        assert "predict" in slide.find_previous_sibling("section").get("class", []), slide.h2.text
    for url in {urlsplit(link["href"]) for link in deck.select("a[href]")}:
        target = (site / "slides" / unquote(url.path)).read_text("utf-8")
        assert not url.fragment or f'id="{unquote(url.fragment)}"' in target
    for page in (name, "teaching"):
        assert f'"../slides/{name}.html"' in (site / f"book/{page}.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("key", "turn"), [("PageDown", 1), ("PageUp", -1), ("ArrowRight", 1), ("ArrowLeft", -1)]
)
def test_a_drag_moves_the_figure_and_the_clicker_then_turns_the_slide(show_figure, key, turn):
    tab = show_figure()
    slider, start = tab.get_by_role("slider"), place(tab)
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


def test_a_slider_reached_by_the_keyboard_keeps_the_arrows_but_not_page_down(show_figure):
    tab = show_figure()
    slider, start = tab.get_by_role("slider"), place(tab)
    value, box = int(slider.input_value()), slider.element_handle()
    tab.keyboard.press("Tab")
    tab.keyboard.press("ArrowRight")
    assert (place(tab), int(box.input_value())) == (start, value + 1)
    tab.keyboard.press("PageDown")
    assert (place(tab), int(box.input_value())) == (start + 1, value + 1)


@pytest.mark.parametrize("key", ["PageDown", "ArrowRight", " "])
def test_a_click_on_a_button_chooses_and_the_clicker_then_turns_the_slide(show_figure, key):
    tab = show_figure()
    button = tab.get_by_role("radio", name="aging")
    button.click()
    expect(button).not_to_be_focused()
    tab.keyboard.press(key)
    assert place(tab) == 2
    assert tab.locator(".rk-number").text_content() == "15"


def test_buttons_reached_by_the_keyboard_keep_the_arrows_but_not_page_down(show_figure):
    tab = show_figure()
    for key in ("Tab", "Tab", "ArrowRight", "ArrowRight"):
        tab.keyboard.press(key)
    assert (place(tab), tab.locator(".rk-number").text_content()) == (1, "21")
    tab.keyboard.press("PageDown")
    assert (place(tab), tab.locator(".rk-number").text_content()) == (2, "21")


def test_two_panels_keep_their_words_at_28_px_and_each_number_at_its_tick(show_figure):
    tab = show_figure()
    # The dollar sign in the legend stays as typed, and the check takes it for unset maths.
    assert tab.evaluate(FAULTS) + tab.faults == ["2. Pumps: raw markup"]
    left, right = tab.locator(".panel").all()
    assert left.locator(".legend span").first.inner_text() == "λc <b>in $</b>"
    assert left.locator(".y-title").inner_html() == "Hazard ×10<sup>−5</sup>"
    assert right.locator(".y-ticks span").all_inner_texts() == ["pump A", "pump B"]
    assert right.locator(".x-ticks span").last.inner_html() == "10<sup>7</sup>"
    axes, ticks = left.locator(".rk-plot").bounding_box(), left.locator(".x-ticks span:visible")
    assert 3 <= ticks.count() < left.locator(".x-ticks span").count()
    for tick in ticks.all():
        box, share = tick.bounding_box(), float(tick.inner_text()) / 20_000
        assert box["x"] + box["width"] / 2 == pytest.approx(
            axes["x"] + share * axes["width"], abs=1
        )


def test_the_check_notices_labels_that_are_drawn_small_or_collide(show_figure):
    tab = show_figure()
    tab.add_style_tag(content=".x-ticks span { visibility: visible !important }")
    assert "labels collide" in " ".join(tab.evaluate(FAULTS))
    drawn = slider_figure(
        lambda x: [Point("", x, 0)],
        Panel("x", "y", (0, 2), (0, 1)),
        {"x": Slider("x", values=[1, 2], start=1)},
        alt="A point.",
    )
    tab.locator(".present .body").evaluate(
        "(body, html) => (body.innerHTML = html)", drawn.to_html()
    )
    assert "small text" in " ".join(tab.evaluate(FAULTS))


def test_a_finger_on_a_slider_does_not_swipe(show_figure):
    def swipe(x, y):
        for step in range(8):
            point = {"x": x - 40 * step, "y": y}
            kind = "touchMove" if step else "touchStart"
            screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
        screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    tab = show_figure(screen="phone")
    slider, start, screen = tab.get_by_role("slider"), place(tab), tab.context.new_cdp_session(tab)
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
