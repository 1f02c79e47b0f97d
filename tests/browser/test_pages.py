"""Every page of the built site, as a reader's browser shows it."""

import gzip
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from book_pages import OUR_CHAPTERS, OUR_PAGES, PAGES
from bs4 import BeautifulSoup
from playwright.sync_api import expect

CHECKS = Path(__file__).with_name("page_faults.js").read_text(encoding="utf-8")
PATHS, OUR_PATHS = ([f"{page.docname}.html" for page in pages] for pages in (PAGES, OUR_PAGES))
NEVER_ALLOWED = ("script error", "broken formula")  # the rest is house style


def run(tab, check):
    return tab.evaluate(f"{CHECKS}.{check}()")


@pytest.mark.parametrize(("scheme", "screen"), [("http", "phone"), ("file", "desktop")])
@pytest.mark.parametrize("path", PATHS)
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
    faults = {f for f in faults + tab.faults if path in OUR_PATHS or f.startswith(NEVER_ALLOWED)}
    assert not faults, "\n".join(sorted(faults))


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


@pytest.mark.parametrize("path", [*PATHS, "search.html"])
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


@pytest.mark.parametrize("path", OUR_PATHS)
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


@pytest.mark.parametrize("page", OUR_CHAPTERS, ids=lambda page: page.name)
def test_the_slider_on_which_a_chapter_opens_is_within_three_phone_screens(visit, page):
    tab = visit(f"{page.docname}.html", screen="phone")
    sliders = tab.locator("section:has(> h1) .rk-figure input:not(section section *)")
    if not sliders.count():
        pytest.skip("the chapter does not open on a slider")
    box = sliders.first.bounding_box()
    assert box["y"] + box["height"] < 3 * 667


def test_a_phones_contents_close_after_a_tap(visit):
    tab = visit("book/foundations.html", screen="phone")
    tab.locator(".secondary-toggle:visible").tap()
    tab.locator("dialog[open]").get_by_role("link", name="Summary").tap()
    expect(tab.locator("dialog[open]")).to_have_count(0)
    expect(tab.get_by_role("heading", name="Summary")).to_be_in_viewport()


def test_the_style_sheet_draws_the_icons_in_use_and_no_others(site):
    sheet = (site / "_static/styles/pydata-sphinx-theme.css").read_text("utf-8")
    # The menu's is in the pages, and a script adds the cross.
    assert ".fa-bars:before" in sheet and ".fa-xmark:before" in sheet
    assert ".fa-anchor:before" not in sheet
