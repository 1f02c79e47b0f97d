"""Back, folds, previews, copying, printing and search, on a small book made for the purpose."""

import io
from urllib.parse import quote

import pytest
from matplotlib.image import imread
from playwright.sync_api import expect
from pypdf import PdfReader

GEARS, TERMS = "book/gears.html", "book/more/terms.html"
CLIPBOARD = {"permissions": ["clipboard-read", "clipboard-write"]}
both_schemes = pytest.mark.parametrize("scheme", ["http", "file"])


@pytest.fixture(scope="module")
def site(reader_site):
    return reader_site


def fold(tab, title):
    return tab.locator("details", has=tab.locator("summary", has_text=title))


def reference(tab, label):
    return tab.locator(f"a.reference[href$='{label}']")


def clipboard(tab):
    return tab.evaluate("navigator.clipboard.readText()")


@pytest.mark.parametrize("screen", ["phone", "desktop"])
def test_each_picture_has_its_size_and_shape_before_it_loads(visit, screen):
    tab = visit(GEARS, screen=screen)
    load = """async (images) => {
      for (const image of images) image.closest("details")?.setAttribute("open", "");
      for (const image of images) image.loading = "eager";
      await Promise.all(images.map((image) => image.decode()));
      return images.map((i) => (i.width / i.height) * (i.naturalHeight / i.naturalWidth));
    }"""
    sizes = "images => images.flatMap((image) => [image.offsetWidth, image.offsetHeight])"
    shapes = tab.locator("article img").evaluate_all(load)
    loaded = tab.locator("article img").evaluate_all(sizes)
    assert tab.get_by_alt_text("A wheel in a fold").bounding_box()["width"] == 192  # not stretched
    assert shapes == pytest.approx([1] * len(shapes), abs=0.01) and len(shapes) > 10

    waiting = visit(TERMS, screen=screen)
    waiting.route("**/_images/*", lambda route: None)  # never answered
    waiting.goto(tab.url, wait_until="domcontentloaded")
    waiting.evaluate("document.querySelectorAll('details').forEach((fold) => (fold.open = true))")
    assert waiting.locator("article img").evaluate_all(sizes) == pytest.approx(loaded, abs=1)


@both_schemes
def test_back_and_reload_return_to_the_same_place_with_the_same_folds(visit, scheme):
    tab = visit(GEARS, scheme, "phone")
    for title in ("A long aside", "Show the set-up", "Answer", "Answer"):
        fold(tab, title).locator("summary").tap()
    link = tab.get_by_role("link", name="the terms")
    link.evaluate("link => link.scrollIntoView({block: 'center', behavior: 'instant'})")
    tab.wait_for_function("[...document.images].filter((i) => i.complete).length > 6")
    place = link.bounding_box()["y"]

    def is_as_it_was():
        at = "([link, y]) => Math.abs(link.getBoundingClientRect().y - y) < 5"
        tab.wait_for_function(at, arg=[link.element_handle(), place])
        opened = tab.locator("article details[open] > summary")
        expect(opened).to_contain_text(["set-up", "A long aside"])
        expect(opened).to_have_count(2)

    link.tap()
    tab.wait_for_url("**/terms.html")
    tab.go_back()
    is_as_it_was()
    tab.reload()
    is_as_it_was()
    assert not tab.faults


def test_a_link_into_a_fold_opens_it(visit):
    expect(visit(f"{GEARS}#equation-eq-gears-folded").locator(":target")).to_be_in_viewport()


def test_show_the_code_is_small_and_opens_the_code(visit):
    code = fold(visit(GEARS), "Show the code")
    box = code.locator("summary").bounding_box()
    assert box["width"] < 150 and 24 <= box["height"] < 30
    expect(code).to_have_css("background-color", "rgba(0, 0, 0, 0)")
    code.locator("summary").click()
    expect(code.locator("pre")).to_be_visible()


def test_an_explore_answer_is_folded_within_its_box(visit):
    box = visit(GEARS, screen="phone").locator(".explore")
    answer, question = box.get_by_text("It doubles"), box.get_by_text("What does oil do?")
    expect(answer).to_be_hidden()
    box.locator("summary").tap()
    assert answer.bounding_box()["x"] == pytest.approx(question.bounding_box()["x"], abs=1)


def test_folds_readouts_and_russian_have_their_names(visit):
    tab = visit(GEARS)
    expect(tab.get_by_role("status", name="Mean life")).to_contain_text("years")
    assert "Toggle hidden content" not in tab.content()
    expect(visit(TERMS).locator("[lang=ru]", has_text="надежность")).to_have_count(1)


@pytest.mark.parametrize("picture", [".rk-plot", ".cell_output img"])
def test_figures_are_dark_in_the_dark_theme(visit, picture):
    shot = visit(GEARS, color_scheme="dark").locator(f"{picture}:visible").first
    assert imread(io.BytesIO(shot.screenshot()))[..., :3].mean() < 0.25


@pytest.mark.parametrize("words", ["article h2", ".caption-text"])
def test_a_heading_or_caption_that_just_fills_its_line_does_not_widen_a_phone(visit, words):
    lengthen = """(element) => Math.max(...Array.from({ length: 400 }, (_, n) => {
      element.firstChild.data = "i".repeat(n);
      return document.documentElement.scrollWidth;
    }))"""
    assert visit(GEARS, screen="phone").locator(words).first.evaluate(lengthen) == 375


def test_both_arrows_are_whole_on_a_phone_beside_a_long_title(visit):
    for arrow in visit(GEARS, screen="phone").locator(".prev-next-area a > i").all():
        arrow.evaluate("arrow => arrow.scrollIntoView({block: 'center', behavior: 'instant'})")
        expect(arrow).to_be_in_viewport(ratio=1)


@pytest.mark.parametrize(
    "page, label, shown",
    [
        (GEARS, "eq-gears-error", "(7)"),
        (GEARS, "eq-gears-folded", "(a)"),
        (GEARS, "eq-pumps-hazard", "(1.8′)"),
        (GEARS, "fig-gears-life", "Oil slows"),
        (TERMS, "eq-gears-folded", "(a)"),
        (TERMS, "fig-gears-life", "Oil slows"),
        (TERMS, "fig-gears-teeth", "The teeth"),
    ],
)
@both_schemes
def test_hovering_over_a_reference_shows_its_matter(visit, scheme, page, label, shown):
    tab = visit(page, scheme)
    reference(tab, label).hover()
    preview = tab.get_by_role("tooltip")
    expect(preview).to_contain_text(shown)
    expect(preview).to_be_in_viewport(ratio=1)
    expect(preview.locator("mjx-math, .rk-plot, img").first).to_be_visible()
    tab.wait_for_function("[...preview.querySelectorAll('img')].every((i) => i.naturalWidth)")
    faults = """box => [
      ...[...box.querySelectorAll("mjx-c")].filter((c) => getComputedStyle(c, "::before").content === "none"),
      ...[...box.querySelectorAll("use")].filter((use) => !box.querySelector(use.href.baseVal)),
      ...[...box.querySelectorAll("[id]")].filter((part) => document.getElementById(part.id) !== part),
      ...box.querySelectorAll("input"),
    ].map((part) => part.outerHTML)"""  # noqa: E501
    assert preview.evaluate(faults) == []
    preview.hover()
    tab.wait_for_timeout(400)
    expect(preview).to_be_visible()
    tab.mouse.move(5, 5)
    expect(preview).to_have_count(0)
    assert not tab.faults


def test_the_keyboard_shows_a_preview_dismisses_it_and_follows_the_link(visit):
    tab = visit(GEARS)
    reference(tab, "eq-gears-error").focus()
    tab.keyboard.press("Tab")
    expect(tab.get_by_role("tooltip")).to_contain_text("(a)")
    tab.keyboard.press("Escape")
    expect(tab.get_by_role("tooltip")).to_have_count(0)
    tab.keyboard.press("Enter")
    expect(tab.locator("#equation-eq-gears-folded")).to_be_in_viewport()


def test_a_first_tap_shows_a_preview_and_a_second_follows_the_link(visit):
    tab = visit(TERMS, screen="phone")
    link, preview = reference(tab, "fig-gears-teeth"), tab.get_by_role("tooltip")
    link.tap()
    expect(preview).to_be_in_viewport(ratio=1)
    expect(preview.get_by_role("link", name="Go there")).to_be_in_viewport(ratio=1)
    tab.locator("article h1").tap(position={"x": 5, "y": 5})
    expect(preview).to_have_count(0)
    link.tap()
    expect(preview).to_be_visible()
    link.tap()
    tab.wait_for_url("**/gears.html#fig-gears-teeth")


def test_a_tap_follows_the_link_if_the_preview_cannot_be_loaded(visit):
    tab = visit(TERMS, screen="phone")
    tab.route("**/previews/**", lambda route: route.abort())
    reference(tab, "fig-gears-teeth").tap()
    tab.wait_for_url("**/gears.html#fig-gears-teeth")


def test_a_copied_passage_has_its_tex_and_nothing_from_closed_folds(visit):
    tab = visit(GEARS, **CLIPBOARD)
    tab.locator("#a-passage").evaluate("section => getSelection().selectAllChildren(section)")
    tab.keyboard.press("ControlOrMeta+c")
    assert clipboard(tab).split("\n\n") == [
        "A passage",
        r"The error $\delta T < 1$ of an aging gear is",
        r"$$\begin{aligned} \delta T &= \xi \\ &= \sqrt{2} \end{aligned} \tag{7}$$",
        "and no more.",
        "A proof in Tartu",
    ]


def test_a_formula_that_is_dragged_over_is_copied_whole(visit):
    tab = visit(GEARS, **CLIPBOARD)
    formula = tab.locator("#equation-eq-gears-error mjx-math")
    formula.scroll_into_view_if_needed()
    box = formula.bounding_box()
    tab.mouse.move(box["x"] + 3, box["y"] + 8)
    tab.mouse.down()
    tab.mouse.move(box["x"] + box["width"] - 3, box["y"] + box["height"] - 8, steps=5)
    tab.mouse.up()
    tab.keyboard.press("ControlOrMeta+c")
    assert clipboard(tab).startswith(r"$$\begin{aligned} \delta T")


@pytest.mark.parametrize(
    "shown, copied",
    [(">>> for", "for n in (1, 2):\n    print(n * 21)"), ("x = 1", "x = 1\n...")],
)
def test_the_copy_button_takes_code_without_prompts_or_output(visit, shown, copied):
    tab = visit(GEARS, **CLIPBOARD)
    tab.locator("div.highlight", has_text=shown).locator(".copybtn").click()
    assert clipboard(tab).rstrip() == copied


def test_printing_opens_the_folds_and_closes_them_again(visit):
    tab = visit(GEARS)
    fold(tab, "A long aside").locator("summary").click()
    text = " ".join(sheet.extract_text() for sheet in PdfReader(io.BytesIO(tab.pdf())).pages)
    for words in ("Zeno", "Archimedes", "doubles", "use_style"):
        assert words in text
    assert "def gear" not in text and "Show the" not in text
    expect(tab.locator("article details[open] > summary")).to_have_text(["A long aside"])


@pytest.mark.parametrize("usual, chosen", [("light", ""), ("dark", ""), ("dark", "light")])
def test_the_theme_is_settled_before_the_text_arrives(visit, usual, chosen):
    tab = visit(GEARS, color_scheme=usual)
    tab.evaluate("(mode) => { localStorage.clear(); if (mode) localStorage.mode = mode; }", chosen)
    tab.add_init_script("""window.themes = new Set();
      const note = () => document.body && themes.add(document.documentElement.dataset.theme);
      new MutationObserver(note)
        .observe(document, { subtree: true, childList: true, attributes: true });""")
    tab.reload()
    assert tab.evaluate("[...themes]") == [chosen or usual]


def test_the_dark_theme_prints_as_the_light_one(visit):
    def colours(tab):
        sheet = PdfReader(io.BytesIO(tab.pdf())).pages[0]
        return {str(values) for values, kind in sheet.get_contents().operations if kind == b"rg"}

    dark = visit(GEARS, color_scheme="dark")
    assert colours(dark) == colours(visit(GEARS)) != set()
    expect(dark.locator("html")).to_have_attribute("data-theme", "dark")


def search(visit, query, **options):
    return visit(f"search.html?q={quote(query)}", **options)


@pytest.mark.parametrize(
    "query, marked",
    [
        ("ageing", "aging"),
        ("color", "colour"),
        ("behaviour", "behavior"),
        ("modelling", "modeling"),
        ("analysed", "analyze"),
        ("semimarkov", "semi-Markov"),
        ("Arhcimedes", "Archimedes"),
        ("deltaT", "δT"),
        ("deltat", "δT"),
        ("delta T", "δT"),
        (r"\delta T", "δT"),
        ("δT", "δT"),
        ("lambda", "λ"),
        ("надёжность", "надежность"),
        ("НАДЕЖНОСТИ", "reliability"),
        ("интенсивности отказов", "failure rate"),
        ("отказы gear", "failure"),
    ],
)
def test_search_knows_other_ways_to_write_a_word(visit, query, marked):
    tab = search(visit, query)
    assert marked.lower() in map(str.lower, tab.locator("ul.search mark").all_inner_texts())
    assert not tab.faults


def test_search_says_when_it_guesses_and_does_not_guess_wildly(visit):
    status = search(visit, "Arhcimedes").locator("#search-results [role=status]")
    expect(status).to_contain_text("if you meant “Archimedes”")
    for query in ("zear", "zetaT", "насос"):
        expect(search(visit, query).locator("#search-results")).to_contain_text("0 sections")


@pytest.mark.parametrize("scheme, screen", [("http", "phone"), ("file", "desktop")])
@pytest.mark.parametrize(
    "query, opened",
    [("archimedes", 1), ("Zeno theorems", 1), ("Tartu", 1), ("deltaT", 0), ("надёжность", 0)],
)
def test_a_result_leads_to_its_marked_hit_and_opens_only_the_fold_that_it_needs(
    visit, scheme, screen, query, opened
):
    tab = search(visit, query, scheme=scheme, screen=screen)
    tab.locator("ul.search a[href*=gears]").first.click()
    expect(tab.locator(".hit").first).to_be_in_viewport(ratio=1)
    expect(tab.locator("article details[open]")).to_have_count(opened)
    assert "?" not in tab.url and not tab.faults
