import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.figure import Figure

from relkit.plotting import legend, line_style, use_style
from relkit.plotting.style import to_svg


@pytest.fixture(autouse=True)
def book_style():
    with mpl.rc_context():
        use_style()
        yield


def drawing(label="curve", scale=1.0):
    figure = Figure()
    axes = figure.subplots()
    for slope in range(6):
        axes.plot([0, 1], [0, slope * scale], label=f"{label} {slope}")
    axes.set(title="Title", ylabel="Hazard")
    return figure, axes


def test_curves_differ_in_both_colour_and_dashes():
    looks = [line_style(index) for index in range(6)]
    assert list(mpl.rcParams["axes.prop_cycle"]) == looks
    assert len({look["color"] for look in looks}) == 6
    assert len({look["linestyle"] for look in looks}) == 6


def test_the_same_figure_gives_the_same_svg():
    svg = to_svg(drawing()[0])
    assert svg == to_svg(drawing()[0])
    assert "dc:date" not in svg
    assert 'width="576"' in svg


@pytest.mark.parametrize("label", ["a", "a rather long label, number"])
@pytest.mark.parametrize("scale", [1, 1e-7])
def test_legend_is_inside_the_figure_and_clear_of_the_panel(label, scale):
    figure, axes = drawing(label, scale)
    made = legend(axes)
    figure.draw_without_rendering()
    offset = axes.yaxis.get_offset_text()
    assert made.get_title().get_text() == "Title"
    for text in made.get_texts():
        box = text.get_window_extent()
        assert box.y0 >= axes.bbox.y1
        assert np.all(box.max <= figure.bbox.max)
        assert not offset.get_text() or box.y0 >= offset.get_window_extent().y1
