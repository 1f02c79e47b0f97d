"""The title, description and picture that a messenger shows for a link to a page."""

import os
import textwrap
from html import escape
from pathlib import Path
from urllib.parse import urljoin

import matplotlib.style
import numpy as np
from bs4 import BeautifulSoup
from matplotlib.figure import Figure
from sphinx.application import Sphinx

from relkit_book.publishing.search import plain_text

_CARD = "_static/card.png"
_WIDTH, _HEIGHT = 1200, 630  # Open Graph's usual size
_LONGEST = 200  # characters of a description


def _site_url(app: Sphinx) -> str:
    """The address in ``_config.yml``, or else the one on GitHub Pages, or else nothing."""
    if app.config.html_baseurl:
        return app.config.html_baseurl.rstrip("/") + "/"
    owner, _, name = os.environ.get("GITHUB_REPOSITORY", "").partition("/")
    host = f"{owner.lower()}.github.io"
    return f"https://{host}/" + ("" if name.lower() == host else f"{name}/") if name else ""


def _description(article: BeautifulSoup) -> str:
    """The whole sentences with which the page opens, as far as they fit."""
    opening = article.select("section > p:not(.downloads)", limit=2)
    text = textwrap.shorten(" ".join(map(plain_text, opening)), _LONGEST, placeholder=" …")
    end = max(text.rfind(stop) for stop in (". ", "? ", "! "))
    return text[: end + 1] if text.endswith("…") and end > _LONGEST / 3 else text


def meta_tags(app: Sphinx, docname: str, article: BeautifulSoup, written: str) -> str:
    """Return the page's tags. Those that the author has `written` are kept."""
    own = {
        str(tag.get("name") or tag.get("property")): str(tag.get("content"))
        for tag in BeautifulSoup(written, "html.parser").select("meta")
    }
    site, book = _site_url(app), app.config.html_title
    description = own.get("description") or _description(article) or book
    tags = {
        "description": description,
        "og:type": "website",
        "og:site_name": book,
        "og:title": plain_text(article.h1) if article.h1 else book,
        "og:description": description,
        "og:image": (site or "../" * docname.count("/")) + _CARD,
        "og:image:alt": f"A bathtub curve under the title “{book}”",
        "twitter:card": "summary_large_image",
    }
    if site:
        tags["og:url"] = urljoin(site, app.builder.get_target_uri(docname))
    added = "".join(
        f'<meta {"property" if ":" in name[:3] else "name"}="{name}" content="{escape(text)}">\n'
        for name, text in tags.items()
        if name not in own
    )
    if docname == app.config.root_doc != "index":
        _write_front_door(app, written + added.replace("../" * docname.count("/") + _CARD, _CARD))
    return written + added


def _write_front_door(app: Sphinx, tags: str) -> None:
    """The site's own address is the one most often shared, and it only leads to the first page."""
    if "index" not in app.env.found_docs:
        first, title = (
            app.builder.get_target_uri(app.config.root_doc),
            escape(app.config.html_title),
        )
        Path(app.outdir, "index.html").write_text(
            f'<!DOCTYPE html>\n<html lang="en"><meta charset="utf-8"><title>{title}</title>\n'
            f'<meta http-equiv="Refresh" content="0; url={first}">\n{tags}</html>\n',
            "utf-8",
        )


def draw_card(app: Sphinx) -> None:
    """Write the picture: the book's title over a bathtub curve, in the colours of its mark."""
    with matplotlib.style.context("default"):
        figure = Figure(figsize=(_WIDTH / 100, _HEIGHT / 100), dpi=100, facecolor="#0b63a8")
        title = textwrap.fill(app.config.html_title, 30, max_lines=3)
        figure.text(0.07, 0.9, title, color="w", size=40, weight="bold", va="top", parse_math=False)
        axes = figure.add_axes((0.07, 0.08, 0.86, 0.48))
        age = np.linspace(0, 1, 200)
        axes.plot(age, 0.2 + 0.6 * np.exp(-14 * age) + age**5, color="w", linewidth=9)
        axes.plot([0, 1], [0, 0], color="#ffc477", linewidth=6)
        axes.set_axis_off()
        figure.savefig(Path(app.outdir, _CARD))
