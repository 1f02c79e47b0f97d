"""Search leads to sections, with chapters first and snippets that can be read."""

import re
from urllib.parse import quote

import pytest
from playwright.sync_api import expect


def results(visit, query):
    tab = visit(f"search.html?q={quote(query)}")
    found = tab.locator("ul.search li").evaluate_all(
        "items => items.map((li) => [li.firstChild.getAttribute('href'), li.textContent])"
    )
    assert not tab.faults
    return found


@pytest.mark.parametrize("scheme", ["http", "file"])
def test_search_from_the_front_page_leads_to_a_section(visit, scheme):
    tab = visit("index.html", scheme)
    tab.wait_for_url("**/book/index.html")
    tab.locator(".search-button__button:visible").first.click()
    tab.locator("input[type=search]:visible").first.press_sequentially("Kijima")
    tab.keyboard.press("Enter")
    tab.wait_for_url("**/search.html?*")
    tab.locator("#search-results a").first.click()
    tab.wait_for_url("**/book/**.html#*")
    expect(tab.locator(":target > :is(h2, h3)")).to_be_in_viewport()
    expect(tab.locator(":target")).to_contain_text("Kijima")
    assert not tab.faults


@pytest.mark.parametrize(
    "query", ["MTBF", "Weibull", "bathtub", "Kijima", "preventive maintenance"]
)
def test_chapters_come_first_and_snippets_are_readable(visit, query):
    found = results(visit, query)
    in_api = ["api.html" in href for href, _ in found]
    assert in_api == sorted(in_api) and not in_api[0]
    assert query.lower() in found[0][1].lower()
    assert all("#" in href and not re.search(r"\\[a-z(]|\$|mjx", text) for href, text in found)


@pytest.mark.parametrize(
    "query, shown", [("ageing", "aging"), ("надёжность", "reliab"), ("deltaT", "δt")]
)
def test_other_spellings_russian_terms_and_symbols_find_the_chapters(visit, query, shown):
    href, text = results(visit, query)[0]
    assert shown in text.lower() and "notation" not in href


def test_a_query_stays_text(visit):
    tab = visit("search.html?q=" + quote("<b>(nonesuch</b>"))
    expect(tab.locator("#search-results")).to_have_text("0 sections mention “<b>(nonesuch</b>”.")
