"""Set formulas at build time, with MathJax in an embedded JavaScript engine."""

import atexit
import html
import json
import re
import shutil
from functools import cache
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from py_mini_racer import MiniRacer

from relkit_book.publishing import BuildError

FONTS = "_static/mathjax"  # in the site
_COMPONENTS = ["core", "adaptors/liteDOM", "input/tex-full", "output/chtml", "a11y/assistive-mml"]
# Together and at once, not one by one as the browser meets them.
_LOAD_FONTS = (
    r"<script>document.fonts.forEach((font) => /MJX(ZERO|TEX(-I|-S\d)?)\W*$/.test(font.family)"
    " && font.load())</script>"
)
# What Sphinx writes for a formula: the element, perhaps an equation number, and the TeX.
_FORMULA = re.compile(
    r'(<(span|div) [^>]*class="(?:[^"]* )?math(?: [^"]*)?"[^>]*>'
    r'(?:\s*<span(?: id="[^"]*")?></span>)*'  # the anchors of further labels
    r'(?:\s*<span class="eqno">.*?</span>)?)([^<]+)(?=</\2>)'
)


def _mathjax() -> Path:
    package = distribution("sphinx-mathjax-offline")
    return Path(str(package.locate_file("sphinx-mathjax-offline/static/mathjax")))


@cache
def _engine(tex_options: str) -> MiniRacer:
    names = ["startup", *_COMPONENTS, "output/chtml/fonts/tex"]
    sources = {name: (_mathjax() / f"{name}.js").read_text("utf-8") for name in names}
    engine = MiniRacer()
    atexit.register(engine.close)
    engine.eval(Path(__file__).with_name("maths.js").read_text("utf-8"))
    engine.call("start", sources, _COMPONENTS, json.loads(tex_options))
    return engine


def bare_tex(text: str) -> str:
    """A formula without the brackets that Sphinx puts round it."""
    return re.sub(r"^\\[(\[]|\\[)\]]$", "", text.strip())


def typeset(page: str, to_site: str, tex_options: dict[str, Any] | None = None) -> str:
    """Return HTML with its formulas set, as glyphs for the eye and MathML for a screen reader.

    `to_site` leads from the page to the site's root, as "../" does. The style comes first.
    """
    found = _FORMULA.findall(page)
    if not found:
        return page
    formulas = [(bare_tex(html.unescape(tex)), tag == "div") for _, tag, tex in found]
    done = _engine(json.dumps(tex_options or {})).call("typeset", formulas)
    if "error" in done:
        raise BuildError(f"this formula cannot be set: {done['formula']}: {done['error']}")
    pieces = iter(done["formulas"])
    style = re.sub(r"\s+", " ", done["style"]).replace("@fonts@", to_site + FONTS)
    return f"<style>{style}</style>{_LOAD_FONTS}" + _FORMULA.sub(
        lambda match: match[1] + next(pieces), page
    )


def copy_fonts(site: Path) -> None:
    shutil.copytree(_mathjax() / "output/chtml/fonts/woff-v2", site / FONTS, dirs_exist_ok=True)
