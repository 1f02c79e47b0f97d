"""Take the labels out of a slider figure's panels, and set them as text of a slide's size.

Matplotlib draws a label as outlines, after a comment that holds its words. As text it can be large
and can wrap; slides.js then gives the curves the room that is left.
"""

import re
from html import unescape

from bs4 import BeautifulSoup, Comment, Tag

from relkit.plotting.text import as_html

_KEY_WIDTH, _KEY_HEIGHT = 24, 12  # of a legend's sample line, in points


def enlarge_labels(slide: Tag) -> None:
    """Replace each panel on the slide by its bare axes, with the labels around them."""
    for plot in slide.select(".rk-plot"):
        _groups(_groups(plot)[0])[0].extract()  # the figure's white ground
        (axes,) = _groups(_groups(plot)[0])
        ground, x_axis, y_axis, *others = _groups(axes)
        left, top, right, bottom = _bounds(ground)
        legend = "".join(_legend(group) for group in others if _words(group))
        labels = _axis(x_axis, "x", left) + _axis(y_axis, "y", top)
        width, height = f"{right - left:.2f}", f"{bottom - top:.2f}"
        plot["viewbox"] = f"{left:.2f} {top:.2f} {width} {height}"
        panel = BeautifulSoup(
            f'<div class="panel" style="--width: {width}; --height: {height}">{legend}'
            f'<div class="axes">{labels}</div></div>',
            "html.parser",
        ).select("div")[0]
        plot.replace_with(panel)
        panel.select(".axes")[0].append(plot)


def _groups(parent: Tag) -> list[Tag]:
    return list(parent.find_all("g", recursive=False))


def _bounds(group: Tag) -> tuple[float, float, float, float]:
    """Left, top, right and bottom of a group's marker or, if it has none, of its straight lines."""
    marker = group.select_one("use[x]")
    points = f"{marker['x']} {marker['y']}" if marker else str(group.select("path")[0]["d"])
    numbers = [float(number) for number in re.findall(r"-?[\d.]+", points)]
    return min(numbers[::2]), min(numbers[1::2]), max(numbers[::2]), max(numbers[1::2])


def _words(group: Tag) -> str:
    """The text drawn in a group, as HTML."""

    def formula(match: re.Match[str]) -> str:
        tex = re.sub(r"\\mathrm\{(.*?)\}", r"\1", match[1]).replace(r"\times", "×")
        return re.sub(r"\\mathdefault\{((?:[^{}]|\{[^{}]*\})*)\}", r"\1", tex).replace("-", "−")

    lines = (unescape(line.strip()) for line in group.descendants if isinstance(line, Comment))
    text = re.sub(r"(?<!\\)\$(.*?)\$", formula, " ".join(lines))
    return as_html(text.replace(r"\$", "$"))


def _axis(axis: Tag, name: str, origin: float) -> str:
    ticks, titles = [], []
    for part in filter(_words, _groups(axis)):
        if part.select_one("use[x]"):  # a tick's mark, whose group ends with its label
            at = _bounds(part)["xy".index(name)] - origin
            ticks.append(
                f'<span style="--at: {at:.2f}">{_words(_groups(part)[-1].extract())}</span>'
            )
        else:  # the title, and any factor such as ×10⁻⁵
            titles.append(_words(part.extract()))
    title = f'<div class="{name}-title">{" ".join(titles)}</div>' if titles else ""
    return title + (f'<div class="{name}-ticks">{"".join(ticks)}</div>' if ticks else "")


def _legend(legend: Tag) -> str:
    parts, entries = _groups(legend.extract()), []
    for key, label in zip(parts[::2], parts[1::2], strict=True):
        left, top, right, bottom = _bounds(key)
        width = _KEY_WIDTH if right > left else _KEY_HEIGHT
        box = f"{(left + right - width) / 2:.2f} {(top + bottom - _KEY_HEIGHT) / 2:.2f}"
        entries.append(
            f'<span><svg viewBox="{box} {width} {_KEY_HEIGHT}">{key}</svg>{_words(label)}</span>'
        )
    return f'<div class="legend">{"".join(entries)}</div>'
