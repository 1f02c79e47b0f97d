"""Every page of the built site, as a reader's browser shows it."""

import gzip
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from bs4 import BeautifulSoup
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
        faults += run(tab, "layout") + run(tab, "contrast")
    if screen == "phone":
        faults += run(tab, "labels")
    assert not (faults := sorted({*faults, *tab.faults})), "\n".join(faults)


@pytest.mark.parametrize(
    ("damage", "check", "report"),
    [
        (r"<p class='math'>\(\nope\)</p>", "content", "broken formula"),
        (r"<p class='math'>\(\frac{1}\)</p>", "content", "broken formula"),
        ("<img src='lost.svg' alt='A lost figure'>", "content", "broken image"),
        ("<p>$x^2$</p>", "content", "raw markup"),
        (rf"<div class='math'>\[{'x' * 99}\]</div>", "layout", "clipped formula"),
        ("<p style='position: absolute; width: 900px'>Wide</p>", "layout", "sideways"),
        ("<p style='color: #ddd'>Pale</p>", "contrast", "low contrast"),
        ("<style>.rk-plot { max-width: 200px }</style>", "labels", "a label of"),
    ],
)
def test_the_checks_notice_a_damaged_page(visit, damage, check, report):
    tab = visit("book/foundations.html", screen="phone")
    tab.locator(".bd-article").evaluate(
        "(a, html) => a.insertAdjacentHTML('afterbegin', html)", damage
    )
    tab.evaluate("MathJax.typesetPromise()")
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
def test_page_is_light_and_holds_no_dead_widget(site, path):
    html = (site / path).read_bytes()
    assert len(gzip.compress(html)) < 1_500_000
    assert b"application/vnd.jupyter.widget" not in html


@pytest.mark.parametrize("scheme", ["http", "file"])
def test_search_from_the_front_page_finds_partial_failure(visit, scheme):
    tab = visit("index.html", scheme)
    tab.wait_for_url("**/book/index.html")
    tab.locator(".search-button__button:visible").first.click()
    tab.locator("input[type=search]:visible").first.fill("partial failure")
    tab.keyboard.press("Enter")
    tab.wait_for_url("**/search.html?*")
    tab.locator("#search-results a[href*='partial-failure.html']").first.click()
    expect(tab.locator(".bd-article h1")).to_contain_text("artial failure")
    assert not tab.faults
