"""A font and a style sheet with only the icons that the site shows."""

import re
from pathlib import Path

from fontTools import subset

_STYLE = Path(__file__).parent / "static/book.css"
_ICON_RULE = re.compile(r"(?<=\})(?:\.fa-[\w-]+:before,?)+\{content:[^}]*\}")
_ICON_NAME = re.compile(r"\bfa-[\w-]+")


def cut_icon_font(static: Path) -> None:
    """Write the few icons that book.css lists, a fortieth of the theme's font."""
    listed = re.findall(r"U\+(\w+)", _STYLE.read_text("utf-8"))
    options = subset.Options(flavor="woff", layout_features=[])
    font = subset.load_font(static / "vendor/fontawesome/webfonts/fa-solid-900.ttf", options)
    cutter = subset.Subsetter(options)
    cutter.populate(unicodes=[int(code, 16) for code in listed])
    cutter.subset(font)
    subset.save_font(font, static / "icons.woff", options)


def drop_unused_icons(site: Path) -> None:
    """Cut from the theme's style sheet the icons that no page or script names: a third of it."""
    files = (path for kind in ("html", "js") for path in site.rglob(f"*.{kind}"))
    texts = (path.read_text("utf-8", "replace") for path in files if "fontawesome" not in path.name)
    used = {name for text in texts for name in _ICON_NAME.findall(text)}

    def kept(rule: re.Match[str]) -> str:
        return rule[0] if used.intersection(_ICON_NAME.findall(rule[0])) else ""

    sheet = site / "_static/styles/pydata-sphinx-theme.css"
    sheet.write_text(_ICON_RULE.sub(kept, sheet.read_text("utf-8")), "utf-8")
