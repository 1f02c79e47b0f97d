"""No page has a serious or critical finding by axe-core, in either theme."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from book_pages import OUR_PAGES
from playwright.sync_api import expect

PAGES = [f"{page.docname}.html" for page in OUR_PAGES]
# A formula's glyphs are hidden from screen readers, and are nine tenths of a page's elements.
SCOPE = {"exclude": [["mjx-math"], [".rk-plot > *"]]}


def findings(tab):
    # A fold fades in, and its contrast must not be measured halfway.
    tab.add_style_tag(content="* { animation: none !important; transition: none !important }")
    tab.evaluate("document.querySelectorAll('article details').forEach((d) => (d.open = true))")
    violations = Axe().run(tab, context=SCOPE).response["violations"]
    return [
        f"{violation['id']}: {node['html'][:150]}: {node['failureSummary']}"
        for violation in violations
        for node in violation["nodes"][:3]
        if violation["impact"] in ("serious", "critical")
    ]


@pytest.mark.parametrize(("theme", "screen"), [("light", "phone"), ("dark", "desktop")])
@pytest.mark.parametrize("path", [*PAGES, "search.html?q=repair"])
def test_axe_finds_nothing_serious(visit, path, theme, screen):
    tab = visit(path, screen=screen, color_scheme=theme)
    expect(tab.locator("html")).to_have_attribute("data-theme", theme)
    assert not (found := findings(tab)), "\n".join(found)


def test_axe_notices_a_box_without_a_name(visit):
    tab = visit("book/bibliography.html")
    tab.locator("article").evaluate("a => a.insertAdjacentHTML('afterbegin', '<input>')")
    assert [finding.partition(":")[0] for finding in findings(tab)] == ["label"]
