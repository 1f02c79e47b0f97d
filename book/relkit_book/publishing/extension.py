"""The Sphinx extension named in ``_config.yml``."""

import os
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util import logging

from relkit_book.publishing import BuildError, maths, search
from relkit_book.publishing.api import add_api
from relkit_book.publishing.article import polish
from relkit_book.publishing.directives import add_directives
from relkit_book.publishing.icons import cut_icon_font
from relkit_book.publishing.links import link_downloads
from relkit_book.publishing.numbering import add_numbering
from relkit_book.publishing.scripts import drop_unused
from relkit_book.publishing.source import read_pages, repository_url
from relkit_book.selfcheck import FORMS_SETTING

_HERE = Path(__file__).parent

_logger = logging.getLogger(__name__)


def _configure(app: Sphinx, config: Config) -> None:
    pages = read_pages(Path(app.srcdir))
    config.relkit_chapters = {page.docname: page.chapter for page in pages if page.chapter}
    config.html_static_path.append(str(_HERE / "static"))
    config.templates_path = [*config.templates_path, str(_HERE / "templates")]
    config.html_favicon = config.html_favicon or str(_HERE / "static/mark.svg")
    config.html_logo = config.html_logo or str(_HERE / "static/mark.svg")
    config.html_theme_options.setdefault("logo", {"text": config.html_title, "alt_text": ""})
    if url := repository_url(Path(app.srcdir)):
        link = f'<a href="{escape(url)}">The book’s repository</a>'
        config.html_theme_options |= {
            "extra_footer": link,
            "footer_content_items": ["extra-footer"],
        }
    if config.nb_execution_mode != "off":  # under `jupyter-book build`, for its kernels
        os.environ[FORMS_SETTING] = "1"


def _drop_widget_state(app: Sphinx, doctree: nodes.document) -> None:
    """No script on the site reads the widgets' state, and it holds a picture for each."""
    metadata = getattr(app.env, "nb_metadata", {}).get(app.env.docname, {})
    metadata.get("js_files", {}).pop("ipywidgets_state", None)


def _unquote_images(app: Sphinx, doctree: nodes.document) -> None:
    """MyST writes a space or a Cyrillic letter as in an address, and Sphinx then finds no file."""
    for image in doctree.findall(nodes.image):
        is_local = not urlsplit(image["uri"]).scheme
        if is_local and not Path(app.env.relfn2path(image["uri"])[1]).exists():
            image["uri"] = unquote(image["uri"])


def _finished_article(app: Sphinx, docname: str, body: str, to_site: str) -> str:
    article = BeautifulSoup(body, "html.parser")
    polish(article)
    app.emit("relkit-article", docname, str(article))
    for mark in article.find_all(class_="cell-end"):
        mark.extract()
    link_downloads(article, app.config.relkit_downloads, docname, to_site)
    finished = str(article)
    search.index_page(app, docname, article)
    return finished


def _prepare_page(
    app: Sphinx,
    docname: str,
    template: str,
    context: dict[str, Any],
    doctree: nodes.document | None,
) -> None:
    to_site = "../" * docname.count("/")
    if doctree is not None:
        context["body"] = _finished_article(app, docname, context["body"], to_site)

    def typeset(html: str) -> str:
        try:
            return maths.typeset(html, to_site, (app.config.mathjax3_config or {}).get("tex"))
        except BuildError as error:
            _logger.warning(str(error), location=docname)
            return html

    context["typeset"] = typeset
    drop_unused(context)


def _write_assets(app: Sphinx, exception: Exception | None) -> None:
    if exception is None and app.builder.format == "html":
        maths.copy_fonts(Path(app.outdir))
        search.write_index(app)
        Path(app.outdir, ".nojekyll").touch()  # or GitHub Pages would drop _static
        cut_icon_font(Path(app.outdir, "_static"))


def setup(app: Sphinx) -> dict[str, Any]:
    """Register the extension with Sphinx."""
    app.setup_extension("sphinx_design")
    add_numbering(app)
    add_directives(app)
    add_api(app)
    app.add_event("relkit-article")  # a page's name and HTML, with its formulas still in TeX
    app.add_config_value("relkit_downloads", {}, "html")
    app.add_config_value("comments_config", {}, "")  # Jupyter Book sets it, used or not
    app.add_css_file("book.css", priority=900)
    for script in ("book.js", "answers.js"):
        app.add_js_file(script, defer="defer")
    app.connect("config-inited", _configure)
    app.connect("doctree-read", _unquote_images, priority=100)  # before Sphinx looks for them
    app.connect("doctree-read", _drop_widget_state)
    app.connect("html-page-context", _prepare_page, priority=900)
    app.connect("build-finished", _write_assets)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
