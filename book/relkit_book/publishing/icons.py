"""A font of only the icons that the site shows."""

import re
from pathlib import Path

from fontTools import subset

_STYLE = Path(__file__).parent / "static/book.css"


def cut_icon_font(static: Path) -> None:
    """Write the few icons that book.css lists, a fortieth of the theme's font."""
    listed = re.findall(r"U\+(\w+)", _STYLE.read_text("utf-8"))
    options = subset.Options(flavor="woff", layout_features=[])
    font = subset.load_font(static / "vendor/fontawesome/webfonts/fa-solid-900.ttf", options)
    cutter = subset.Subsetter(options)
    cutter.populate(unicodes=[int(code, 16) for code in listed])
    cutter.subset(font)
    subset.save_font(font, static / "icons.woff", options)
