"""A slider figure's picture: Matplotlib draws the axes once, and each moving thing is a path.

Moving a slider only swaps the paths, in a kernel and on a static page alike.
"""

import hashlib
import html
import itertools
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import matplotlib.style
import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.path import Path
from matplotlib.ticker import LogLocator, NullFormatter
from numpy.typing import NDArray

from relkit.plotting.declaration import Area, Bar, Curve, Drawn, Level, Mark, Panel, Point
from relkit.plotting.style import COLORS, DASHES, RC, WIDTH_INCHES, legend, line_style, to_svg
from relkit.plotting.text import as_matplotlib, as_plain

# Paths are in whole tenths of a point, which is finer than a screen and short to write.
_UNITS = 10
_FAR = 1e3  # this many panels away stands for infinity
_BLEED = 10  # so that a curve along an axis keeps its whole width
_GUIDE_WIDTH = 1.1
_AREA_OPACITY = 0.2
# Paths about the origin, for a marker 76 units wide. The last three are outlines.
_CIRCLE = "m-38 0a38 38 0 1 0 76 0a38 38 0 1 0-76 0z"
_MARKERS = {
    "o": _CIRCLE,
    "s": "m-34-34h68v68h-68z",
    "^": "m0-46l42 80h-84z",
    "D": "m0-48l48 48-48 48-48-48z",
    "x": "m-30-30l60 60m0-60l-60 60",
    "|": "m0-42v84",
    "ring": _CIRCLE,
}
_OUTLINES = ("x", "|", "ring")


class _Picture(NamedTuple):
    """What stays still in a panel. Sizes are in points, and the axes' box in path units."""

    background: str
    width: float
    height: float
    box: tuple[float, float, float, float]  # left, top, width, height


class Canvas:
    """The fixed axes and legend for ``items``, and the geometry to place any later items."""

    def __init__(self, panels: Sequence[Panel], items: Sequence[Drawn]) -> None:
        self._panels = panels
        self._item_panels = [item.panel for item in items]
        self._is_point = [isinstance(item, Point) for item in items]
        point_styles = dict.fromkeys(item.style for item in items if isinstance(item, Point))
        self._markers = dict(zip(point_styles, itertools.cycle("os^D")))
        with matplotlib.style.context(["default", RC]):
            self._attributes, handles = zip(*_looks(items, self._markers), strict=True)
            self._pictures = []
            for index, panel in enumerate(panels):
                entries = {
                    as_matplotlib(item.label): handle
                    for item, handle in zip(items, handles, strict=True)
                    if item.panel == index and item.label
                }
                self._pictures.append(_draw(panel, entries, alone=len(panels) == 1))

    def by_panel(self, paths: Sequence[str]) -> list[str]:
        """The items' paths in the order in which they stand on the page."""
        return [paths[i] for i in np.argsort(self._item_panels, kind="stable")]

    def html(self, paths: Sequence[str], alt: str) -> str:
        """The panels, with ``paths`` for their moving parts. The page's width arranges them."""
        layers = [""] * len(self._panels)
        for index, (panel, path) in enumerate(zip(self._item_panels, paths, strict=True)):
            left, top, width, height = self._pictures[panel].box
            bleed = 5 * _BLEED if self._is_point[index] else _BLEED
            box = [left - bleed, top - bleed, width + 2 * bleed, height + 2 * bleed]
            place = 'x="{:.2f}" y="{:.2f}" width="{:.2f}" height="{:.2f}"'
            # A nested <svg> clips its contents without needing an id.
            layers[panel] += (
                f"<svg {place.format(*(length / _UNITS for length in box))} "
                f'viewBox="{-bleed} {-bleed} {box[2]:.1f} {box[3]:.1f}" style="overflow:hidden">'
                f'<path class="rk-moving" {self._attributes[index]} d="{path}"/></svg>'
            )
        plots = "".join(
            '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
            f'class="rk-plot" viewBox="0 0 {picture.width:.2f} {picture.height:.2f}" '
            f'stroke-linejoin="round">{picture.background}{layer}</svg>'
            for picture, layer in zip(self._pictures, layers, strict=True)
        )
        label = html.escape(as_plain(alt))
        return f'<div class="rk-panels" role="img" aria-label="{label}">{plots}</div>'

    def path(self, item: Drawn) -> str:
        """The SVG path of one item, measured from its panel's top left corner."""
        panel = self._panels[item.panel]
        width, height = self._pictures[item.panel].box[2:]

        def across(x: NDArray) -> NDArray:
            return width * _fraction(x, panel.xlim, panel.xlog)

        def down(y: NDArray) -> NDArray:
            return height * (1 - _fraction(y, panel.ylim, panel.ylog))

        if isinstance(item, Mark):
            (x,) = item._columns("x")
            return "".join(f"M{at:.0f} 0V{height:.0f}" for at in across(x) if -1 < at < width + 1)
        if isinstance(item, Level):
            (y,) = item._columns("y")
            return "".join(f"M0 {at:.0f}H{width:.0f}" for at in down(y) if -1 < at < height + 1)
        if isinstance(item, Area):
            x, y, base = item._columns("x", "y", "base")
            return _polyline(across(np.r_[x, x[::-1]]), down(np.r_[y, base[::-1]]), clip=None)
        if isinstance(item, Bar):
            start, end, y = item._columns("start", "end", "y")
            bars = zip(*across(np.array([start, end])).clip(0, width), down(y), strict=True)
            return "".join(f"M{a:.0f} {at:.0f}H{b:.0f}" for a, b, at in bars if a != b)
        x, y = item._columns("x", "y")
        if isinstance(item, Point):
            shape = _scaled(_MARKERS[item.marker or self._markers[item.style]], item.size / 7.6)
            return "".join(
                f"M{a:.0f} {b:.0f}{shape}"
                for a, b in zip(across(x), down(y), strict=True)
                if -1 < a < width + 1 and -1 < b < height + 1
            )
        if np.ndim(item.x) == np.ndim(item.y) == 0:  # type: ignore[attr-defined]
            raise ValueError(f"Curve {item.label!r} needs arrays; use Point for a single point")
        return _polyline(across(x), down(y), clip=(-50, -50, width + 50, height + 50))


def default_styles(items: Sequence[Drawn]) -> list[int]:
    """Number the items so that, as far as looks last, only those with one label look alike."""
    by_label = {item.label: item.style for item in items if item.label and item.style is not None}
    uses = Counter(item.style % len(COLORS) for item in items if item.style is not None)
    styles = [0] * len(items)
    # Curves get the first, clearest looks.
    curves_first = sorted(enumerate(items), key=lambda pair: not isinstance(pair[1], Curve | Bar))
    for index, item in curves_first:
        style = item.style if item.style is not None else by_label.get(item.label)
        if style is None and isinstance(item, Area):
            style = sum(isinstance(other, Area) for other in items[:index])
        elif style is None:
            style = min(range(len(COLORS)), key=uses.__getitem__)
            uses[style] += 1
        if item.label:
            by_label.setdefault(item.label, style)
        styles[index] = style
    return styles


def _looks(items: Sequence[Drawn], markers: dict[Any, str]) -> list[tuple[str, Artist]]:
    """For each item, the SVG attributes of its path and the matching legend handle."""
    looks: list[tuple[str, Artist]] = []
    for item in items:
        style = item.style or 0
        line = line_style(style)
        color = line["color"]
        if isinstance(item, Area):
            patch = Patch(facecolor=color, alpha=_AREA_OPACITY)
            looks.append((f'fill="{color}" fill-opacity="{_AREA_OPACITY}"', patch))
        elif isinstance(item, Point):
            marker = item.marker or markers[item.style]
            if marker not in _MARKERS:
                raise ValueError(f"marker must be one of {list(_MARKERS)}, not {marker!r}")
            handle = Line2D([], [], color=color, linestyle="", marker=marker.replace("ring", "o"))
            handle.set(markersize=6)
            paint = f'fill="{color}" stroke="white" stroke-width="8"'
            if marker in _OUTLINES:
                handle.set(markerfacecolor="white", markeredgewidth=1.5)
                paint = f'fill="white" stroke="{color}" stroke-width="{6 + 1.5 * item.size:.0f}"'
            looks.append((paint, handle))
        else:
            width = RC["lines.linewidth"] if isinstance(item, Curve | Bar) else _GUIDE_WIDTH
            dashes = DASHES[style % len(DASHES)]
            pattern = " ".join(f"{dash * width * _UNITS:.0f}" for dash in dashes) or "none"
            stroke = f'stroke="{color}" stroke-width="{width * _UNITS:.0f}"'
            handle = Line2D([], [], linewidth=width, **line)
            looks.append((f'fill="none" {stroke} stroke-dasharray="{pattern}"', handle))
    return looks


def _draw(panel: Panel, entries: dict[str, Artist], alone: bool) -> _Picture:
    # Two panels and three sliders must share a phone's screen.
    figure = Figure(figsize=(WIDTH_INCHES, panel.height or (2.9 if alone else 2.3)))
    axes = figure.subplots()
    _dress(axes, panel)
    if entries:  # a legend makes the figure taller, not the panel flatter
        rows = legend(axes, handles=list(entries.values()), labels=list(entries))
        figure.set_figheight(figure.get_figheight() + rows.get_window_extent().height / figure.dpi)
    label = axes.yaxis.label.get_window_extent().height / figure.dpi
    figure.set_figheight(figure.get_figheight() + max(label - 2.1, 0) * (not alone))
    background, box = _inlined(to_svg(figure)), axes.get_position()
    width, height = figure.get_size_inches() * 72
    x, y = width * _UNITS, height * _UNITS
    return _Picture(
        background, width, height, (box.x0 * x, (1 - box.y1) * y, box.width * x, box.height * y)
    )


def _dress(axes: Any, panel: Panel) -> None:
    axes.set(xscale="log" if panel.xlog else "linear", yscale="log" if panel.ylog else "linear")
    axes.set(xlabel=as_matplotlib(panel.xlabel), ylabel=as_matplotlib(panel.ylabel))
    axes.set(xlim=panel.xlim, ylim=panel.ylim)
    for axis, (low, high) in (axes.xaxis, panel.xlim), (axes.yaxis, panel.ylim):
        if axis.get_scale() == "log" and 1e-4 <= low < high <= 1e5 and high / low >= 5:
            # 0.02 is easier to read than 2×10⁻², and narrower.
            axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high / low <= 200 else (1,)))
            axis.set_major_formatter("{x:g}")
            axis.set_minor_formatter(NullFormatter())
    for axis, ticks, side in (
        (axes.xaxis, panel.xticks, "bottom"),
        (axes.yaxis, panel.yticks, "left"),
    ):
        if ticks is not None:
            words = map(as_matplotlib, ticks.values()) if isinstance(ticks, Mapping) else None
            axis.set_ticks(list(ticks), words and list(words))
            axis.set_ticks([], minor=True)
            axes.spines[side].set_visible(len(ticks) > 0)


def _scaled(shape: str, factor: float) -> str:
    """A marker's path at another size. An arc's flags, 0 and 1, are not lengths."""
    return re.sub(r"\d\d", lambda length: f"{int(length[0]) * factor:.0f}", shape)


def _inlined(svg: str) -> str:
    """The contents of Matplotlib's SVG, made fit to share a page. The slides read its comments."""
    body = svg[svg.index('<g id="figure_1"') : svg.rindex("</svg>")]
    body = re.sub(r"\s+", " ", re.sub(r'<g id="[^"]*"', "<g", body)).replace("> <", "><")
    prefix = "rk" + hashlib.sha256(body.encode()).hexdigest()[:8]
    return re.sub(r'( id="|href="#|url\(#)', rf"\g<1>{prefix}-", body)


def _fraction(values: NDArray, limits: tuple[float, float], log: bool) -> NDArray:
    """How far along an axis each value lies: 0 at one end and 1 at the other."""
    low, high = limits
    with np.errstate(divide="ignore", over="ignore"):
        if log:
            values, low, high = np.log(np.maximum(values, 0)), np.log(low), np.log(high)
        return np.clip((values - low) / (high - low), -_FAR, _FAR)


def _polyline(x: NDArray, y: NDArray, clip: tuple[float, float, float, float] | None) -> str:
    """Path data in relative steps, without the points that make no visible difference."""
    if len(x) < 2:
        return ""
    path = Path(np.column_stack([x, y]))
    path.should_simplify, path.simplify_threshold = True, 0.7
    cleaned = path.cleaned(clip=clip, simplify=True)
    codes = np.asarray(cleaned.codes)
    points = np.rint(np.asarray(cleaned.vertices)[codes != Path.STOP]).astype(int)
    steps = np.diff(points, axis=0, prepend=0).tolist()
    return "".join(
        f"m{dx} {dy}" if code == Path.MOVETO else f" {dx} {dy}"
        for code, (dx, dy) in zip(codes.tolist(), steps, strict=False)
    ).replace(" -", "-")
