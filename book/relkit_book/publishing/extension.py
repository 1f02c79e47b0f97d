"""The Sphinx extension named in ``_config.yml``."""

import os
import posixpath
from functools import partial
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup
from docutils import nodes
from myst_nb.core.execute.inline import ModifiedNotebookClient
from nbclient.util import run_sync
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util import logging

from relkit_book.publishing import BuildError, maths, previews, search, sharing
from relkit_book.publishing.api import add_api
from relkit_book.publishing.article import polish
from relkit_book.publishing.directives import add_directives
from relkit_book.publishing.icons import cut_icon_font, drop_unused_icons
from relkit_book.publishing.images import size_images
from relkit_book.publishing.inline import SHOWN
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
        ModifiedNotebookClient.eval_expression = _evaluate


def _evaluate(client: ModifiedNotebookClient, expression: str) -> Any:
    """MyST-NB's own way shows nothing after a cell that ends in a semicolon."""
    return run_sync(client.async_eval_expression)(SHOWN.format(expression))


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


def _read_picture(app: Sphinx, docname: str, address: str) -> bytes | None:
    """Sphinx copies pictures into the site only after it has written the pages."""
    path = posixpath.normpath(posixpath.join(posixpath.dirname(docname), address))
    copies = {f"_images/{name}": source for source, name in app.builder.images.items()}
    file = Path(app.srcdir, copies.get(path, path))
    return file.read_bytes() if file.is_file() else None


def _typeset(app: Sphinx, docname: str | None, html: str, to_site: str) -> str:
    try:
        return maths.typeset(html, to_site, (app.config.mathjax3_config or {}).get("tex"))
    except BuildError as error:
        _logger.warning(str(error), location=docname)
        return html


def _finish_for_the_site(
    app: Sphinx, docname: str, article: BeautifulSoup, context: dict[str, Any]
) -> None:
    for mark in article.find_all(class_="cell-end"):
        mark.extract()
    link_downloads(article, app.config.relkit_downloads, docname, "../" * docname.count("/"))
    size_images(article, partial(_read_picture, app, docname))
    previews.mark_references(app, docname, article)
    context["metatags"] = sharing.meta_tags(app, docname, article, context.get("metatags", ""))
    context["body"] = str(article)
    search.index_page(app, docname, article)


def _prepare_page(
    app: Sphinx,
    docname: str,
    template: str,
    context: dict[str, Any],
    doctree: nodes.document | None,
) -> None:
    if doctree is not None:
        article = BeautifulSoup(context["body"], "html.parser")
        polish(article)
        app.emit("relkit-article", docname, str(article))
        if app.config.relkit_site:
            _finish_for_the_site(app, docname, article, context)
    typeset = partial(_typeset, app, docname, to_site="../" * docname.count("/"))
    context["typeset"] = typeset if app.config.relkit_site else str
    drop_unused(context)


def _write_assets(app: Sphinx, exception: Exception | None) -> None:
    if exception is None and app.builder.format == "html" and app.config.relkit_site:
        maths.copy_fonts(Path(app.outdir))
        search.write_index(app)
        previews.write_previews(app, partial(_typeset, app, None))
        sharing.draw_card(app)
        Path(app.outdir, ".nojekyll").touch()  # or GitHub Pages would drop _static
        cut_icon_font(Path(app.outdir, "_static"))
        drop_unused_icons(Path(app.outdir))


def setup(app: Sphinx) -> dict[str, Any]:
    """Register the extension with Sphinx."""
    app.setup_extension("sphinx_design")
    add_numbering(app)
    add_directives(app)
    add_api(app)
    app.add_event("relkit-article")  # a page's name and HTML, with its formulas still in TeX
    app.add_config_value("relkit_downloads", {}, "html")
    app.add_config_value("relkit_site", True, "html")  # false if only the articles are wanted
    app.add_config_value("comments_config", {}, "")  # Jupyter Book sets it, used or not
    app.add_css_file("book.css", priority=900)
    for script in ("folds.js", "book.js", "answers.js", "copying.js", "previews.js"):
        app.add_js_file(script, defer="defer")
    app.connect("config-inited", _configure)
    app.connect("doctree-read", _unquote_images, priority=100)  # before Sphinx looks for them
    app.connect("doctree-read", _drop_widget_state)
    app.connect("html-page-context", _prepare_page, priority=900)
    app.connect("build-finished", _write_assets)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
