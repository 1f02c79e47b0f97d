"""The book's figure style, and figures with sliders that work with or without a kernel.

Needs Matplotlib, and ipywidgets for live sliders; both come with the ``book`` extra.
"""

from relkit.plotting.declaration import Area, Bar, Curve, Level, Mark, Number, Panel, Point
from relkit.plotting.figure import SliderFigure, slider_figure
from relkit.plotting.slider import Slider
from relkit.plotting.style import legend, line_style, subplots, use_style

__all__ = [
    "Area",
    "Bar",
    "Curve",
    "Level",
    "Mark",
    "Number",
    "Panel",
    "Point",
    "Slider",
    "SliderFigure",
    "legend",
    "line_style",
    "slider_figure",
    "subplots",
    "use_style",
]
