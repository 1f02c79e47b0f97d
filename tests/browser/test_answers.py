"""The boxes under each exercise reply as `check` does."""

import re
from importlib.resources import files

import numpy as np
import pytest
from book_pages import OUR_CHAPTERS
from classroom.typed_answers import CASES, SEVERAL, SEVERAL_CASES, one_box, spellings
from playwright.sync_api import expect

from relkit_book.selfcheck import _look_up
from relkit_book.selfcheck.form import form_html

CHAPTERS = {page.name: page for page in OUR_CHAPTERS if "[self-check]" in page.text}
SCRIPT = files("relkit_book.publishing").joinpath("static/answers.js").read_text("utf-8")
SUBMIT = """(form, attempts) => attempts.map((texts) => {
  form.querySelectorAll("input").forEach((input, i) => (input.value = texts[i]));
  form.requestSubmit();
  return form.querySelector("[role=status]").textContent;
})"""


def attempts(answer, rng):
    """Right answers and known mistakes: rounded, scaled, and scattered about each tolerance."""
    for target in map(np.ravel, [answer.value, *answer.mistakes.values()]):
        for digits in range(1, 8):
            for factor in (
                1,
                -1,
                100,
                1e-3,
                8760,
                *(1 + rng.normal(0, [1e-5, 1e-3, 5e-3, 0.02, 0.3])),
            ):
                yield [f"{factor * number:.{digits}g}" for number in target]
                yield [f"{rng.choice([1, factor]) * number:.{digits}g}" for number in target]
    yield from (texts for texts, _ in spellings(answer))


@pytest.mark.parametrize("name", CHAPTERS)
def test_the_page_and_python_agree(visit, name):
    tab = visit(f"book/{name}.html", "file")
    exercises = re.findall(r'\[self-check\].*?check\(\s*"([\w.]+)"', CHAPTERS[name].text, re.DOTALL)
    assert exercises and "Not answered yet" not in tab.locator("article").inner_text()
    for exercise, form in zip(exercises, tab.locator("form.answer").all(), strict=True):
        answer = _look_up(exercise)
        typed = list(attempts(answer, np.random.default_rng(11)))
        replies = [answer._reply(texts) for texts in typed]
        assert form.evaluate(SUBMIT, typed) == replies, exercise
        assert len(set(replies)) >= 4
    assert not tab.faults


@pytest.fixture
def page_of(browser, tmp_path):
    """Open a page that has only these answers' boxes."""

    def open_page(*answers, script=""):
        forms = "".join(form_html(answer, f"pumps.{n}") for n, answer in enumerate(answers))
        html = f'<meta charset="utf-8">{forms}<script>{script}</script><script>{SCRIPT}</script>'
        (tmp_path / "page.html").write_text(html, "utf-8")
        tab = context.new_page()
        tab.goto((tmp_path / "page.html").as_uri())
        return tab

    with browser.new_context() as context:
        yield open_page


def test_the_boxes_read_what_check_reads(page_of):
    answers = [one_box(value, unit) for value, unit, *_ in CASES]
    forms = page_of(*answers, SEVERAL).locator("form").all()
    for form, answer, (*_, text, reply) in zip(forms[:-1], answers, CASES, strict=True):
        (said,) = form.evaluate(SUBMIT, [[text]])
        assert reply in said and said == answer._reply([text])
    typed, replies = zip(*SEVERAL_CASES, strict=True)
    assert forms[-1].evaluate(SUBMIT, list(typed)) == list(replies)


def test_the_boxes_and_check_agree_on_jumbled_text(page_of):
    pieces = [*"0159,. /%e-^⁻¹²≈=k()€\xa0", "000", "1.5", "h", " per ", "year", "km", "×10", "inf"]
    pieces += ["million", "constructor", "__proto__", "ч", "٣"]
    rng = np.random.default_rng(5)
    answers = [one_box(1.5, unit) for unit in ("", "h", "per year", "thousand km", "per year²")]
    for form, answer in zip(page_of(*answers).locator("form").all(), answers, strict=True):
        typed = [
            [rng.choice(["", "1.5", "1,5", "15"]) + "".join(rng.choice(pieces, rng.integers(5)))]
            for _ in range(1000)
        ]
        assert form.evaluate(SUBMIT, typed) == [answer._reply(texts) for texts in typed]


def test_only_the_wrong_box_is_marked_and_only_until_it_is_edited(page_of):
    tab = page_of(SEVERAL)
    tab.locator("form").evaluate(SUBMIT, [["290", "7", ""]])
    expect(tab.locator("[aria-invalid=true]")).to_have_value("7")
    tab.get_by_role("textbox").nth(1).fill("8")
    expect(tab.locator("[aria-invalid=true]")).to_have_count(0)


def test_the_boxes_work_where_storage_is_refused(page_of):
    refuse = "Object.defineProperty(window, 'localStorage', { get() { throw Error('refused') } })"
    tab = page_of(one_box(2.5, "h"), script=refuse)
    tab.get_by_role("textbox").fill("2.5 h")
    tab.get_by_role("button").click()
    expect(tab.get_by_role("status")).to_have_text("✓ Right.")


@pytest.mark.parametrize("scheme", ["http", "file"])
def test_what_was_typed_survives_reload_and_back(visit, scheme):
    tab = visit(f"book/{next(iter(CHAPTERS))}.html", scheme)
    checked, unchecked = tab.locator("form.answer").first, tab.locator("form.answer").last
    checked.get_by_role("textbox").first.fill("123 456")
    checked.get_by_role("button").click()
    reply = checked.get_by_role("status").inner_text()
    unchecked.get_by_role("textbox").last.fill("0,5")
    for leave in (tab.reload, lambda: (tab.goto("about:blank"), tab.go_back())):
        leave()
        expect(checked.get_by_role("textbox").first).to_have_value("123 456")
        expect(checked.get_by_role("status")).to_have_text(reply)
        expect(unchecked.get_by_role("textbox").last).to_have_value("0,5")
        expect(unchecked.get_by_role("status")).to_be_empty()
    unchecked.get_by_role("textbox").last.fill("")
    tab.reload()
    expect(unchecked.get_by_role("textbox").last).to_have_value("")


def test_a_phone_and_a_keyboard_will_do_and_what_is_typed_stays_text(visit):
    tab = visit(f"book/{next(iter(CHAPTERS))}.html", "file", "phone")
    form = tab.locator("form.answer").first
    answer = _look_up(form.get_attribute("data-name"))
    for box, value in zip(form.get_by_role("textbox").all(), answer._values, strict=True):
        box.fill(f"{value:.8g}".replace(".", ","))
    box.press("Enter")
    expect(form.get_by_role("status")).to_have_text("✓ Right.")
    usual = box.evaluate("(box) => getComputedStyle(box).borderColor")
    box.fill("<b>1</b>")
    expect(form.get_by_role("status")).to_be_empty()
    form.get_by_role("button", name="Check").tap()
    expect(form.get_by_role("status")).to_contain_text("“<b>1</b>” is not a number")
    expect(box).not_to_have_css("border-color", usual)
    assert not tab.faults
