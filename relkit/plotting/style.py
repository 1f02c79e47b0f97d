"""One look for every figure, sized so that its labels can be read on a phone."""

import io
import re
import sys
from typing import Any

import matplotlib as mpl
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend

# 4.8 in is 346 pt, so on a phone's 343 px column a 10 pt label is 10 px high.
WIDTH_INCHES = 4.8
# Where there is room, the same figure is shown 576 px wide.
PIXELS_PER_POINT = 5 / 3

COLORS = ["#0b63a8", "#c8500a", "#00835f", "#a4478f", "#8a6d00", "#444444"]
DASHES: list[tuple[float, ...]] = [
    (),
    (4, 1.8),
    (1, 1.4),
    (5, 1.4, 1, 1.4),
    (8, 2),
    (4, 1.3, 1, 1.3, 1, 1.3),
]
_LINESTYLES = [(0, dashes) if dashes else "-" for dashes in DASHES]

RC: dict[Any, Any] = {
    "figure.figsize": (WIDTH_INCHES, 3.3),
    "figure.constrained_layout.use": True,
    "figure.facecolor": "white",
    "font.family": "DejaVu Sans",  # ships with Matplotlib, and has Greek and Cyrillic
    "font.size": 10,
    "axes.titlesize": 10.5,
    "axes.titlelocation": "left",
    "axes.labelsize": 10.5,
    "axes.prop_cycle": cycler(color=COLORS, linestyle=_LINESTYLES),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#555555",
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.xmargin": 0,
    "axes.formatter.useoffset": False,
    "axes.formatter.use_mathtext": True,
    "axes.formatter.limits": (-4, 6),
    "grid.color": "#e2e2e2",
    "grid.linewidth": 0.6,
    "lines.linewidth": 1.8,
    "lines.markersize": 5.5,
    "legend.frameon": False,
    "legend.handlelength": 2.4,
    "legend.handletextpad": 0.5,
    "legend.columnspacing": 1.2,
    "legend.labelspacing": 0.3,
    "svg.fonttype": "path",
    "svg.hashsalt": "relkit",  # otherwise the ids in an SVG are random
}


def use_style() -> None:
    """Give all later figures the book's look; in a notebook, show them as SVG.

    Successive curves differ in dashes as well as colour, and the same figure always gives
    the same bytes. Call it once, at the top of a notebook.

    Examples
    --------
    >>> import matplotlib
    >>> with matplotlib.rc_context():
    ...     use_style()
    ...     matplotlib.rcParams["axes.grid"]
    True
    """
    shell = notebook_shell()
    if shell is not None:
        # Starting the inline backend resets the formatters, so it has to come first.
        shell.run_line_magic("matplotlib", "inline")
        formatters = shell.display_formatter.formatters
        formatters["image/png"].pop(Figure, None)
        formatters["image/svg+xml"].for_type(Figure, to_svg)
    mpl.rcParams.update(RC)


def notebook_shell() -> Any:
    """The IPython shell of the kernel that we are running in, or None."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return shell if hasattr(shell, "kernel") else None


def to_svg(figure: Figure) -> str:
    """The figure as SVG, with no date in it, enlarged for a desktop."""
    buffer = io.StringIO()
    figure.savefig(buffer, format="svg", metadata=dict.fromkeys(["Date", "Creator"]))
    return re.sub(
        r'\b(width|height)="([\d.]+)pt"',
        lambda size: f'{size[1]}="{float(size[2]) * PIXELS_PER_POINT:.0f}"',
        buffer.getvalue(),
        count=2,
    )


def subplots(panels: int = 1, *, height: float | None = None, **options: Any) -> tuple[Figure, Any]:
    """A figure of the book's width, with its panels one above another.

    Parameters
    ----------
    panels
        How many. Side by side they would be too small for a phone.
    height
        Of the whole figure, in inches; by default it grows with ``panels``.
    **options
        Passed to ``matplotlib.pyplot.subplots``, such as ``sharex=True``.

    Examples
    --------
    >>> figure, (top, bottom) = subplots(2, sharex=True)
    >>> float(figure.get_figwidth())
    4.8
    """
    import matplotlib.pyplot as plt

    return plt.subplots(panels, 1, figsize=(WIDTH_INCHES, height or 1.4 + 1.9 * panels), **options)


def line_style(index: int) -> dict[str, Any]:
    """The colour and dashes of curve number ``index``, as keywords for ``plot``.

    Use it to keep one look for one thing across panels and figures. There are six looks.

    Examples
    --------
    >>> line_style(0)
    {'color': '#0b63a8', 'linestyle': '-'}
    """
    return {"color": COLORS[index % len(COLORS)], "linestyle": _LINESTYLES[index % len(COLORS)]}


def legend(axes: Axes, **options: Any) -> Legend:
    """Put the legend above the panel, clear of the curves, in as many columns as fit.

    The panel's title, if it has one, becomes the legend's heading. ``options`` are passed to
    Matplotlib's ``Axes.legend``.

    Examples
    --------
    >>> figure, axes = subplots()
    >>> _ = axes.plot([0, 1], [1, 0], label="pump")
    >>> [text.get_text() for text in legend(axes).get_texts()]
    ['pump']
    """
    # An axis's "×10⁻⁵" sits in the same corner, so leave a line for it.
    formatter = axes.yaxis.get_major_formatter()
    formatter.set_locs(list(axes.yaxis.get_majorticklocs()))
    settings: dict[str, Any] = {
        "loc": "lower left",
        "bbox_to_anchor": (0, 1),
        "borderaxespad": 0,
        "borderpad": 1.4 if formatter.get_offset() else 0.4,
        "alignment": "left",
        "title": axes.get_title("left") or axes.get_title() or None,
    }
    axes.set_title("", loc="left")
    axes.set_title("", loc="center")
    entries = len(options.get("handles") or axes.get_legend_handles_labels()[0])
    room = 0.82 * axes.figure.bbox.width
    for columns in range(min(max(entries, 1), 4), 0, -1):
        result = axes.legend(**{**settings, "ncols": columns, **options})
        if result.get_window_extent().width <= room:
            break
    return result
