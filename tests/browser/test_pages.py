"""Every page of the built site, as a reader's browser shows it."""

import gzip
import io
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from bs4 import BeautifulSoup
from matplotlib.image import imread
from playwright.sync_api import expect

from relkit_book.publishing.source import book_root, read_pages

CHECKS = Path(__file__).with_name("page_faults.js").read_text(encoding="utf-8")
PAGES = [f"{page.docname}.html" for page in read_pages(book_root())]


def run(tab, check):
    return tab.evaluate(f"{CHECKS}.{check}()")


@pytest.mark.parametrize(("scheme", "screen"), [("http", "phone"), ("file", "desktop")])
@pytest.mark.parametrize("path", PAGES)
def test_page_is_whole_and_readable_in_both_themes(visit, path, scheme, screen):
    tab = visit(path, scheme, screen)
    run(tab, "unfold")
    faults = run(tab, "content")
    for theme in "light", "dark":
        tab.emulate_media(color_scheme=theme)
        expect(tab.locator("html")).to_have_attribute("data-theme", theme)
        faults += run(tab, "layout") + run(tab, "contrast") + run(tab, "figures")
    if screen == "phone":
        faults += run(tab, "labels")
    assert not (faults := sorted({*faults, *tab.faults})), "\n".join(faults)


@pytest.mark.parametrize(
    ("damage", "check", "report"),
    [
        (r"<p class='math'>\(x\)</p>", "content", "broken formula"),
        ("<img src='lost.svg' alt='A lost figure'>", "content", "broken image"),
        ("<p>$x^2$</p>", "content", "raw markup"),
        ("<style>mjx-math { font-size: 80px !important }</style>", "layout", "clipped formula"),
        ("<p style='position: absolute; width: 900px'>Wide</p>", "layout", "sideways"),
        (
            "<style>.bd-article pre { white-space: pre !important }</style>",
            "layout",
            "code scrolls",
        ),
        ("<style>.rk-plot { height: 700px !important }</style>", "figures", "too tall"),
        ("<p style='color: #ddd'>Pale</p>", "contrast", "low contrast"),
        ("<style>.rk-plot { max-width: 200px !important }</style>", "labels", "a label of"),
    ],
)
def test_the_checks_notice_a_damaged_page(visit, damage, check, report):
    tab = visit("book/foundations.html", screen="phone")
    tab.locator(".bd-article").evaluate(
        "(a, html) => a.insertAdjacentHTML('afterbegin', html)", damage
    )
    assert report in " ".join(run(tab, check))


@cache
def parsed(file):
    return BeautifulSoup(file.read_bytes(), "html.parser")


@cache
def anchors(file):
    return {"", *(tag["id"] for tag in parsed(file).find_all(id=True))}


@pytest.mark.parametrize("path", [*PAGES, "search.html"])
def test_links_lead_somewhere_under_any_sub_path(site, path):
    broken = []
    for href in {link["href"] for link in parsed(site / path).find_all("a", href=True)}:
        url = urlsplit(href)
        if url.scheme in ("http", "https", "mailto"):
            continue
        target = ((site / path).parent / unquote(url.path)).resolve() if url.path else site / path
        found = target.is_relative_to(site) and target.is_file()
        if not found or (url.fragment and unquote(url.fragment) not in anchors(target)):
            broken.append(href)
    assert not broken


@pytest.mark.parametrize("path", PAGES)
def test_a_page_with_all_that_it_can_load_is_under_700_kb(visit, site, path):
    tab = visit(path, screen="phone")
    run(tab, "unfold")
    urls = tab.evaluate("performance.getEntriesByType('resource').map((entry) => entry.name)")
    root = tab.url.removesuffix(path)
    names = {path, *(urlsplit(url.removeprefix(root)).path for url in urls if url.startswith(root))}
    assert sum(len(gzip.compress((site / name).read_bytes())) for name in names) < 700_000
    assert [name for name in names if "fontawesome" in name or "searchindex" in name] == []
    assert b"application/vnd.jupyter.widget" not in (site / path).read_bytes()


def test_formulas_show_without_javascript(visit):
    tab = visit("book/servicing.html", java_script_enabled=False)
    expect(tab.locator("div.math mjx-math").first).to_be_visible()
    expect(tab.locator("form.answer").first).to_be_hidden()


@pytest.mark.parametrize("path", [page.docname for page in read_pages(book_root()) if page.chapter])
def test_a_chapters_first_slider_is_within_three_phone_screens(visit, path):
    box = visit(f"{path}.html", screen="phone").locator(".rk-figure input").first.bounding_box()
    assert box["y"] + box["height"] < 3 * 667


@pytest.mark.parametrize("picture", [".rk-plot", ".cell_output img"])
def test_figures_are_dark_in_the_dark_theme(visit, picture):
    shot = visit("book/foundations.html", color_scheme="dark").locator(f"{picture}:visible").first
    assert imread(io.BytesIO(shot.screenshot()))[..., :3].mean() < 0.25


def test_a_phones_contents_close_after_a_tap(visit):
    tab = visit("book/foundations.html", screen="phone")
    tab.locator(".secondary-toggle:visible").tap()
    tab.locator("dialog[open]").get_by_role("link", name="Summary").tap()
    expect(tab.locator("dialog[open]")).to_have_count(0)
    expect(tab.get_by_role("heading", name="Summary")).to_be_in_viewport()
