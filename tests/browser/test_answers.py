"""The boxes under each exercise reply as `check` does."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from relkit_book.publishing.source import book_root, read_pages
from relkit_book.selfcheck import _look_up

CHAPTERS = {page.name: page for page in read_pages(book_root()) if page.chapter}
SUBMIT = """(form, attempts) => attempts.map((texts) => {
  form.querySelectorAll("input").forEach((input, i) => (input.value = texts[i]));
  form.requestSubmit();
  return form.querySelector("[role=status]").textContent;
})"""


def attempts(answer, rng):
    """Right answers and known mistakes: rounded, scaled, and scattered about each tolerance."""
    for target in map(np.ravel, [answer.value, *answer.mistakes.values()]):
        for digits in range(1, 8):
            for factor in (1, -1, 100, 0.01, *(1 + rng.normal(0, [1e-5, 1e-3, 5e-3, 0.02, 0.3]))):
                yield [f"{factor * number:.{digits}g}" for number in target]


@pytest.mark.parametrize("name", CHAPTERS)
def test_the_page_and_python_agree(visit, name):
    tab = visit(f"book/{name}.html", "file")
    exercises = re.findall(r'\[self-check\].*?check\(\s*"([\w.]+)"', CHAPTERS[name].text, re.DOTALL)
    assert exercises and "Not answered yet" not in tab.locator("article").inner_text()
    for exercise, form in zip(exercises, tab.locator("form.answer").all(), strict=True):
        answer = _look_up(exercise)
        typed = list(attempts(answer, np.random.default_rng(11)))
        replies = [answer._reply([float(text) for text in texts]) for texts in typed]
        assert form.evaluate(SUBMIT, typed) == replies, exercise
        assert len(set(replies)) >= 4
    assert not tab.faults


@pytest.mark.parametrize(
    "text, mark",
    [
        *(
            (text, "✓")
            for text in ["0.15", "0,15", " .148 ", "1.5e-1", "15%", "14,8 %", "1,5×10⁻¹"]
        ),
        *((text, "✗") for text in ["15", "0.15%", "−0,15", "0.1", "1e999"]),
        *((text, "“") for text in ["0.1.5", "0.15 or so", "0, 15", "1 5", ",", "0x1"]),
        ("", "N"),
    ],
)
def test_numbers_are_read_as_people_type_them(old_main, text, mark):
    assert old_main.evaluate(SUBMIT, [[text]])[0][0] == mark


@pytest.fixture(scope="module")
def old_main(browser, site):
    tab = browser.new_page()
    tab.goto((site / "book/foundations.html").as_uri())
    yield tab.locator("#ex-foundations-handbook ~ .cell form.answer").first
    tab.close()


def test_thousands_may_be_grouped(visit):
    form = visit("book/foundations.html").locator("#ex-foundations-fan ~ .cell form.answer").first
    typed = [["21,213"], ["21 200"], ["21,200.0"], ["2.1*10^4"], ["21000 hours"]]
    assert form.evaluate(SUBMIT, typed) == ["✓ Right."] * len(typed)


def test_a_phone_and_a_keyboard_will_do_and_what_is_typed_stays_text(visit):
    tab = visit("book/foundations.html", "file", "phone")
    form = tab.locator("form.answer").first
    box = form.get_by_role("textbox", name=_look_up("foundations.locomotive_run").asks[0][0])
    box.fill("0,78")
    box.press("Enter")
    expect(form.get_by_role("status")).to_have_text("✓ Right.")
    box.fill("<b>1</b>")
    expect(form.get_by_role("status")).to_be_empty()
    form.get_by_role("button", name="Check").tap()
    expect(form.get_by_role("status")).to_contain_text("“<b>1</b>” is not a number")
    assert not tab.faults
