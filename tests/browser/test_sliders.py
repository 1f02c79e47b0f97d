"""The sliders of the built site, where there is no kernel."""

import ast
import io
import warnings

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pytest
from book_pages import OUR_CHAPTERS, PAGES
from bs4 import BeautifulSoup
from playwright.sync_api import expect
from pypdf import PdfReader
from scipy.integrate import quad

from relkit.plotting import Number, SliderFigure
from relkit.plotting.text import as_html

WITH_SLIDERS = {page.docname: page for page in PAGES if "slider_figure(" in page.text}
FOUNDATIONS = "book/foundations.html"
USED_PUMP = "#fig-foundations-remaining .rk-figure"
needs_used_pump = pytest.mark.skipif(
    not any("fig-foundations-remaining" in page.text for page in OUR_CHAPTERS),
    reason="these tests drive one figure of Foundations, which has been removed",
)
STATE = """figure => {
  const all = (selector, read) => [...figure.querySelectorAll(selector)].map(read);
  return {
    paths: all(".rk-moving", (path) => path.getAttribute("d")),
    numbers: all(".rk-number", (number) => number.textContent),
    values: all(".rk-value", (value) => value.textContent),
  };
}"""


def state(figure):
    return figure.evaluate(STATE)


def declared_figures(chapter):
    """Run a chapter here, as far as its last slider figure, and return those figures."""
    sources = [cell.source for cell in chapter.read().cells if cell.cell_type == "code"]
    while sources and "slider_figure(" not in sources[-1]:
        sources.pop()
    results, names = [], {"__name__": "__main__"}
    with mpl.rc_context(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "FigureCanvasAgg is non-interactive")
        plt.switch_backend("agg")
        for source in sources:
            cell = ast.parse(source)
            last = cell.body.pop() if cell.body and isinstance(cell.body[-1], ast.Expr) else None
            exec(compile(cell, chapter.name, "exec"), names)
            if last:
                results.append(
                    eval(compile(ast.Expression(last.value), chapter.name, "eval"), names)
                )
            plt.close("all")
    return [result for result in results if isinstance(result, SliderFigure)]


@pytest.mark.parametrize("scheme", ["http", "file"])
@pytest.mark.parametrize("name", WITH_SLIDERS)
def test_every_slider_changes_its_figure_by_keyboard_and_resets(visit, name, scheme):
    tab = visit(f"{name}.html", scheme)
    tab.evaluate("document.querySelectorAll('.sd-dropdown').forEach((d) => (d.open = true))")
    figures = tab.locator(".rk-figure").all()
    assert figures
    for figure in figures:
        opening = state(figure)
        height = figure.evaluate("figure => figure.offsetHeight")
        for slider in figure.locator(".rk-slider").all():
            expect(slider).to_be_visible()
            ends = []
            for key in "Home", "End":
                slider.locator("input").press(key)
                ends.append(state(figure))
                assert figure.evaluate("figure => figure.offsetHeight") == height
            assert ends[0]["values"] != ends[1]["values"]
            assert any(end["paths"] != opening["paths"] for end in ends), slider.inner_text()
            figure.get_by_role("button", name="Reset").press("Enter")
            assert state(figure) == opening
        for choice in figure.get_by_role("radiogroup").all():
            choice.locator(":checked").press("ArrowRight")
            assert state(figure)["paths"] != opening["paths"], choice.inner_text()
            assert figure.evaluate("figure => figure.offsetHeight") == height
            figure.get_by_role("button", name="Reset").press("Enter")
            assert state(figure) == opening
    assert not tab.faults


@pytest.mark.parametrize("name", WITH_SLIDERS)
def test_the_page_shows_what_relkit_computes(visit, name):
    tab = visit(f"{name}.html", "file")
    tab.evaluate("document.querySelectorAll('.sd-dropdown').forEach((d) => (d.open = true))")
    rng = np.random.default_rng(3)
    figures = tab.locator(".rk-figure").all()
    assert figures
    for figure, declared in zip(figures, declared_figures(WITH_SLIDERS[name]), strict=True):
        scene = declared._scene
        sizes = np.array([len(slider.stops) for slider in scene.sliders.values()])
        for positions in [0 * sizes, sizes - 1, *rng.integers(sizes, size=(3, len(sizes)))]:
            setting = {}
            controls = figure.locator(".rk-slider, .rk-choice").all()
            for (key, slider), position, control in zip(
                scene.sliders.items(), positions, controls, strict=True
            ):
                if slider._is_choice:
                    control.locator("label").nth(int(position)).click()
                else:
                    control.locator("input").fill(str(position))
                setting[key] = slider.stops[position]
            numbers = [item for item in scene.function(**setting) if isinstance(item, Number)]
            values = [scene.sliders[key]._shown(value) for key, value in setting.items()]
            shown = state(figure)
            assert shown["numbers"] == [text_of(str(number)) for number in numbers], setting
            assert shown["values"] == [text_of(value) for value in values]
            assert shown["paths"] == scene.canvas.by_panel(scene.frame(setting).paths), setting


def text_of(label):
    return BeautifulSoup(f"<p>{as_html(label)}</p>", "html.parser").text


@needs_used_pump
def test_a_used_pumps_numbers_follow_from_the_values_on_its_sliders(visit):
    figure = visit(FOUNDATIONS).locator(USED_PUMP)
    for positions in (0, 0), (3, 11), (15, 15), (12, 1):
        for slider, position in zip(figure.locator("input").all(), positions, strict=True):
            slider.fill(str(position))
        shown = state(figure)
        age, wait = (float(value.split()[0]) for value in shown["values"])

        def lasts(s, age=age):
            return np.exp(-0.02 * s - 0.012 * ((age + s) ** 2 - age**2) / 2)

        assert shown["numbers"][1] == f"{lasts(wait):.1%}"
        assert shown["numbers"][3] == f"{quad(lasts, 0, np.inf)[0]:.1f} years"


@needs_used_pump
def test_a_finger_drags_a_slider(visit):
    tab = visit(FOUNDATIONS, screen="phone")
    figure = tab.locator(USED_PUMP)
    slider = figure.get_by_role("slider", name="Age of both pumps")
    slider.evaluate("input => input.scrollIntoView({block: 'center', behavior: 'instant'})")
    opening, box = state(figure), slider.bounding_box()
    assert box["height"] >= 24
    touch = tab.context.new_cdp_session(tab)
    for kind, share in ("touchStart", 0.5), ("touchMove", 0.6), ("touchMove", 1), ("touchEnd", 1):
        point = {"x": box["x"] + share * box["width"], "y": box["y"] + box["height"] / 2}
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
    expect(slider).to_have_attribute("aria-valuetext", "20 years")
    assert state(figure)["paths"] != opening["paths"]
    figure.get_by_role("button", name="Reset").tap()
    expect(slider).to_have_attribute("aria-valuetext", "10 years")


@needs_used_pump
def test_without_javascript_the_opening_state_shows_and_no_control_pretends_to_work(visit):
    opening = state(visit(FOUNDATIONS).locator(USED_PUMP))
    still = visit(FOUNDATIONS, java_script_enabled=False).locator(USED_PUMP)
    assert state(still) == opening
    expect(still.locator(".rk-moving").first).to_be_visible()
    expect(still.locator(".rk-value").first).to_be_visible()
    expect(still.locator("input").first).to_be_hidden()


@needs_used_pump
def test_print_shows_the_opening_state_and_the_screen_keeps_the_readers(visit):
    tab = visit(FOUNDATIONS)
    figure = tab.locator(USED_PUMP)
    opening = state(figure)
    figure.locator("input").first.press("End")
    moved = state(figure)
    printed = " ".join(page.extract_text() for page in PdfReader(io.BytesIO(tab.pdf())).pages)
    assert opening["numbers"][3] in printed
    assert moved["numbers"][3] not in printed
    assert "Reset" not in printed
    assert state(figure) == moved
