"""Set formulas at build time, with MathJax."""

import html
import re
import shutil
from pathlib import Path
from typing import Any

from relkit_book.publishing import BuildError
from relkit_book.publishing.engine import mathjax_folder, set_formulas

FONTS = "_static/mathjax"  # in the site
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


def bare_tex(text: str) -> str:
    """A formula without the brackets that Sphinx puts round it."""
    return re.sub(r"^\\[(\[]|\\[)\]]$", "", text.strip())


def one_line(tex: str) -> str:
    """A displayed formula as one would type it: no comments, and no wrapper of Sphinx's."""
    tex = " ".join(re.sub(r"(?<!\\)%.*", "", tex).split())
    if split := re.fullmatch(r"\\begin\{split\}(.*)\\end\{split\}", tex):
        return split[1].strip() if r"\begin" in split[1] else tex.replace("{split}", "{aligned}")
    return tex


def typeset(page: str, to_site: str, tex_options: dict[str, Any] | None = None) -> str:
    """Return HTML with its formulas set, as glyphs for the eye and MathML for a screen reader.

    `to_site` leads from the page to the site's root, as "../" does. The style comes first, and each
    formula keeps its TeX in `data-tex`.
    """
    found = _FORMULA.findall(page)
    if not found:
        return page
    formulas = [(bare_tex(html.unescape(tex)), tag == "div") for _, tag, tex in found]
    done = set_formulas(formulas, tex_options)
    if "error" in done:
        raise BuildError(f"this formula cannot be set: {done['formula']}: {done['error']}")
    pieces = (
        piece.replace(" ", f' data-tex="{html.escape(one_line(tex))}" ', 1)
        for piece, (tex, _) in zip(done["formulas"], formulas, strict=True)
    )
    style = re.sub(r"\s+", " ", done["style"]).replace("@fonts@", to_site + FONTS)
    return f"<style>{style}</style>{_LOAD_FONTS}" + _FORMULA.sub(
        lambda match: match[1] + next(pieces), page
    )


def copy_fonts(site: Path) -> None:
    fonts = mathjax_folder() / "output/chtml/fonts/woff-v2"
    shutil.copytree(fonts, site / FONTS, dirs_exist_ok=True)
