import json
import re
import sys
from types import SimpleNamespace

import nbformat
import numpy as np
import pytest
from bs4 import BeautifulSoup
from nbclient import NotebookClient

from relkit.plotting import (
    Area,
    Bar,
    Curve,
    Level,
    Mark,
    Number,
    Panel,
    Point,
    Slider,
    slider_figure,
)

T = np.linspace(0, 10, 101)
PANEL = Panel("Age", "P", (0, 10), (0, 1))
RATE = {"rate": Slider("Rate", 0.1, 0.5, start=0.2, steps=5, unit="1/h")}


def decay(rate):
    return [Curve("P", T, np.exp(-rate * T)), Number("T", 1 / rate, "h")]


def figure(function=decay, panels=PANEL, sliders=RATE, **text):
    return slider_figure(function, panels, sliders, **{"alt": "A curve.", **text})


def soup(html):
    return BeautifulSoup(html, "html.parser")


def drawn(path, data=None):
    """A polyline's corners as fractions of its panel, read back from the page."""
    left, _, width, height = map(float, path.parent["viewbox"].split())
    steps = np.array(re.findall(r"-?\d+", data or path["d"]), float).reshape(-1, 2)
    x, y = (steps.cumsum(axis=0) / [width + 2 * left, height + 2 * left]).T
    return x, 1 - y


@pytest.mark.parametrize("log", [False, True])
def test_every_frame_draws_the_functions_curve(log):
    page = soup(figure(panels=Panel("t", "P", (0, 10), (1e-3, 1), ylog=log)).to_html())
    data = json.loads(page.select_one(".rk-frames").string)
    for rate, (path, number) in zip(RATE["rate"].stops, data["frames"], strict=True):
        x, y = drawn(page.select_one(".rk-moving"), data["strings"][path])
        exact = np.exp(-rate * T)
        height = 1 + np.log10(exact) / 3 if log else (exact - 1e-3) / 0.999
        np.testing.assert_allclose(np.interp(T / 10, x, y), height, atol=2e-3)
        assert data["strings"][number] == f"{1 / rate:.3g} h"


def test_frames_follow_the_page_when_the_second_panel_is_listed_first():
    page = soup(figure(lambda rate: [Mark("", 4, panel=1), *decay(rate)], [PANEL, PANEL]).to_html())
    data = json.loads(page.select_one(".rk-frames").string)
    opening = [data["strings"][i] for i in data["frames"][1][:2]]
    assert opening == [path["d"] for path in page.select(".rk-moving")]


def test_one_year_is_singular():
    assert [str(Number("", n, "years")) for n in (1, 1.5, 11)] == [
        "1 year",
        "1.5 years",
        "11 years",
    ]


def test_moving_things_sit_on_matplotlibs_axes():
    page = soup(figure(lambda rate: [Mark("", 4), Level("", 0.6)]).to_html())
    grid = [p["d"].split() for p in page.select("path[clip-path]")]
    mark, level = page.select(".rk-moving")
    left, top = (float(mark.parent[side]) + 1 for side in "xy")
    x, y = (float(re.findall(r"\d+", p["d"])[i]) / 10 for i, p in enumerate([mark, level]))
    assert left + x == pytest.approx(float(grid[2][1]), abs=0.1)  # grid lines at 0, 2, 4, …
    assert top + y == pytest.approx(float(grid[6 + 3][2]), abs=0.1)  # then at 0, 0.2, …


def test_infinities_and_empty_arrays_are_drawn_as_nothing_or_run_off_the_panel():
    def awkward(rate):
        outside = [Mark("", np.inf), Point("", [20, 30], 0.5), Curve("", [], []), Area("", [], [])]
        return [Curve("", [0, 1, 2], [np.inf, 0.5, 0.5]), *outside]

    curve, *hidden = soup(figure(awkward).to_html()).select(".rk-moving")
    left, _, _, height = map(float, curve.parent["viewbox"].split())
    cut_off = 1 + 50 / (height + 2 * left)  # 5 points above the panel
    corners = [[0.1, 0.1, 0.2], [cut_off, 0.5, 0.5]]
    np.testing.assert_allclose(np.array(drawn(curve))[:, :3], corners, atol=0.01)
    assert [path["d"] for path in hidden] == [""] * 4


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (Curve("P", T, T * np.nan), "y of Curve 'P' contains NaN"),
        (Curve("P", T, T[1:]), "shapes"),
        (Curve("P", T, T[:, None]), "shapes"),
        (Curve("P", T, T * 1j), "real numbers"),
        (Curve("P", 1, 1), "use Point"),
        (Curve("P", T, T, panel=1), "panel"),
        (Curve("Q", T, T), "same labels"),
        (T, "list of Curve"),
    ],
)
def test_a_fault_at_one_setting_is_reported_with_that_setting(bad, cause):
    made = figure(lambda rate: [bad if rate == 0.4 else Curve("P", T, T)])
    with pytest.raises(ValueError, match=f"at rate=0.4.*{cause}"):
        made.to_html()


def test_a_bad_declaration_is_refused():
    with pytest.raises(ValueError, match="match the function's arguments"):
        figure(lambda alpha: [])
    with pytest.raises(ValueError, match="alt"):
        figure(alt=" ")
    with pytest.raises(ValueError, match="Number 'T' contains NaN"):
        figure(lambda rate: [Curve("", T, T), Number("T", np.nan)])


def test_a_grid_too_large_for_a_page_says_what_to_shrink(monkeypatch):
    monkeypatch.setenv("RELKIT_SLIDERS", "static")
    sliders = {**RATE, "fine": Slider("Fine", 0, 1, start=0, steps=2000)}
    with pytest.raises(ValueError, match="10,000 settings.*Shrink the steps or values of 'fine'"):
        figure(lambda rate, fine: decay(rate), sliders=sliders)
    rng = np.random.default_rng(1)
    noise = np.linspace(0, 10, 2000)
    with pytest.raises(ValueError, match="bytes. Shrink.*fewer curves or points"):
        figure(lambda fine: [Curve("", noise, rng.random(2000))], sliders={"fine": sliders["fine"]})


def test_text_stays_text():
    text = '</script><img src=x> & "$5 or $\\nope{" --> _{<b>}'
    made = figure(
        lambda rate: [Curve(text, T, T), Number(text, text), Number("λ_{c}", 1, text)],
        Panel(text, "_y", (0, 1), (0, 1)),
        {"rate": Slider(text, values=[text, "b"], start=text)},
        caption=text,
        alt=text,
    )
    for html in made.to_html(), made.widget.children[0].value:
        page = soup(html)
        assert not page.select("img, b")
        assert (
            page.select_one(".rk-number").text
            == page.select_one(".rk-panels")["aria-label"]
            == text
        )
        assert page.sub.text == "c"
    frames = json.loads(soup(made.to_html()).select_one(".rk-frames").string)
    assert soup(frames["stops"][0][0]).text == text


def test_the_page_is_reproducible_and_two_figures_share_no_id():
    assert figure().to_html() == figure().to_html()
    both = soup(figure().to_html() + figure(panels=Panel("t", "P", (0, 5), (0, 1))).to_html())
    ids = [tag["id"] for tag in both.select("[id]")]
    assert len(ids) == len(set(ids)) > 0


def test_the_widget_takes_values_between_stops_shows_errors_and_resets():
    made = figure(lambda rate: decay(np.nan if rate > 0.45 else rate))
    picture, slider, reset, _ = made.widget.children
    opening = picture.value
    slider.value = 0.125
    assert soup(picture.value).select_one(".rk-number").text == "8 h"
    slider.value = 0.5
    assert "NaN" in soup(picture.value).select_one(".rk-error").text
    reset.click()
    assert (slider.value, picture.value) == (0.2, opening)


def test_a_later_cell_that_reuses_a_name_does_not_change_the_figure():
    notebook = {"Curve": Curve, "Number": Number, "T": T, "cost": 1}
    exec("def price(): return cost", notebook)
    exec("def show(rate): return [Curve('', T, T), Number('', price() / rate)]", notebook)
    picture, slider, *_ = figure(notebook["show"]).widget.children
    notebook["cost"] = 100
    slider.value = 0.25
    assert soup(picture.value).select_one(".rk-number").text == "4"


def test_an_unattended_run_gives_svg_figures_and_one_output_with_widget_and_frames(monkeypatch):
    monkeypatch.delenv("RELKIT_SLIDERS", raising=False)
    monkeypatch.delenv("MPLBACKEND", raising=False)
    sources = [
        "from relkit.plotting import *\nuse_style()\nsubplots();",
        "slider_figure(lambda a: [Mark('', a)], Panel('x', 'y', (0, 1), (0, 1)),"
        " {'a': Slider('a', 0, 1, start=0)}, alt='A line.')",
    ]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, sources)))
    (plain,), (sliders,) = (cell.outputs for cell in NotebookClient(notebook).execute().cells)
    assert set(plain.data) == {"image/svg+xml", "text/plain"}
    assert "application/vnd.jupyter.widget-view+json" in sliders.data
    assert (
        len(json.loads(soup(sliders.data["text/html"]).select_one(".rk-frames").string)["frames"])
        == 21
    )


@pytest.mark.parametrize("ipywidgets", [None, SimpleNamespace(__version__="7.7.1")])
def test_without_ipywidgets_8_a_notebook_gets_the_movable_page(monkeypatch, ipywidgets):
    monkeypatch.setitem(sys.modules, "ipywidgets", ipywidgets)
    monkeypatch.setenv("RELKIT_SLIDERS", "live")
    bundle = figure()._repr_mimebundle_()
    assert set(bundle) == {"text/html", "text/plain"}
    assert soup(bundle["text/html"]).select_one(".rk-frames")


def test_bars_run_from_start_to_end_and_stop_at_the_panels_edge():
    bars = Bar("", [0, 2, 11], [5, np.inf, 12], [0.25, 0.5, 0.75])
    path = soup(figure(lambda rate: [bars]).to_html()).select_one(".rk-moving")
    left, _, width, height = map(float, path.parent["viewbox"].split())
    ends = np.array(re.findall(r"M(\d+) (\d+)H(\d+)", path["d"]), float)
    sizes = np.array([width, height, width]) + 2 * left
    np.testing.assert_allclose(ends / sizes, [[0, 0.75, 0.5], [0.2, 0.5, 1]], atol=1e-3)


def test_a_marker_is_chosen_by_name_and_size():
    def marked(**look):
        page = soup(figure(lambda rate: [Point("", 0, 1, **look)]).to_html())
        return page.select_one(".rk-moving")["d"]

    assert marked(marker="|", size=3.8) == "M0 0m0-21v42"
    assert marked(marker="ring", size=3.8) == "M0 0m-19 0a19 19 0 1 0 38 0a19 19 0 1 0-38 0z"
    with pytest.raises(ValueError, match="marker must be one of"):
        marked(marker="*")


def test_a_point_that_leaves_its_axes_at_one_corner_is_reported():
    made = figure(lambda rate: [Point("best", 25 * rate, 0.5), Point("hidden", [], [])])
    with pytest.warns(UserWarning, match="'best' lies outside.*0.5") as warned:
        made.to_html()
    assert len(warned) == 1


def test_words_are_buttons_and_a_widgets_label_keeps_its_subscript():
    sliders = {
        "law": Slider("Law", values=["linear", "cubic"], start="cubic"),
        "rate": Slider("λ_{0} <b>", values=[1, 2], start=1),
    }
    made = figure(lambda law, rate: decay(rate), sliders=sliders)
    buttons = soup(made.to_html()).select("[role=radiogroup] input")
    assert [(b.parent.text, b.has_attr("checked")) for b in buttons] == [
        ("linear", False),
        ("cubic", True),
    ]
    _, choice, slider, *_ = made.widget.children
    assert type(choice).__name__ == "ToggleButtons"
    assert slider.description_allow_html and slider.description == "λ<sub>0</sub> &lt;b&gt;"
