"""What we ask of our own chapters, though the build asks it of no page."""

import re
from functools import cache

import numpy as np
import pytest
from book_pages import OUR_CHAPTERS
from bs4 import BeautifulSoup

from relkit_book.selfcheck import _look_up

every_chapter = pytest.mark.parametrize("page", OUR_CHAPTERS, ids=lambda page: page.name)
NUMBER = re.compile(r"(?<![\w.])(\d[\d,]*(?:\.\d+)?(?:e[-+]?\d+)?)(%?)")
MOST_WORDS = 20_000
AUDIT = "#audit-of-the-paper"
NOT_LESSON = f"details, .text_html, .column-name, {AUDIT}"
WORDS_FOR = {3: "three", 4: "four", 5: "five"}


@cache
def article(site, page):
    html = (site / f"{page.docname}.html").read_text("utf-8")
    html = re.sub(r"<mjx-container.*?</mjx-container>", "x", html, flags=re.DOTALL)
    return BeautifulSoup(html, "html.parser").select_one("article")


def prose(element, without):
    copy = BeautifulSoup(str(element), "html.parser")
    for part in copy.select(f"{without}, script, style, svg, pre, form, div.math, .headerlink"):
        part.extract()
    return copy.get_text()


@every_chapter
def test_every_figure_has_a_caption_and_alt_text(site, page):
    pictures = article(site, page).select("img, .rk-panels")
    for picture in pictures:
        assert picture.find_parent("figure").select_one("figcaption .caption-text")
        assert " " in (picture.get("alt") or picture["aria-label"])


@every_chapter
def test_no_cell_warns(site, page):
    assert article(site, page).select(".stderr, .traceback") == []


@every_chapter
def test_every_exercise_has_a_difficulty_and_a_solution(site, page):
    parts = article(site, page).select(".exercise .difficulty, .exercise, .solution")
    kinds = [
        next(k for k in ("exercise", "difficulty", "solution") if k in p["class"]) for p in parts
    ]
    assert kinds and kinds == ["exercise", "difficulty", "solution"] * (len(kinds) // 3)


@every_chapter
def test_a_lesson_ends_with_a_summary_reading_and_exercises_before_any_audit(site, page):
    headings = article(site, page).select("section > h2")
    if article(site, page).select(AUDIT):
        assert headings.pop().text.rstrip("#") == "Audit of the paper"
    titles = [heading.text.rstrip("#") for heading in headings]
    assert titles[-3:] == ["Summary", "Further reading", "Exercises"]
    assert headings[-2].parent.select(".bibtex-citation")


@every_chapter
def test_every_slider_figure_has_a_question_with_a_folded_answer(site, page):
    for figure in article(site, page).select(".rk-figure"):
        assert "explore" in figure.find_next(class_=["explore", "rk-figure"])["class"]
    for question in article(site, page).select(".explore"):
        assert question.select("details.explore-answer:not([open])")


@every_chapter
def test_the_first_answer_box_is_in_the_first_third_of_the_lesson(site, page):
    lesson = BeautifulSoup(str(article(site, page)), "html.parser")
    lesson.select_one("form.answer").insert_before("␞")
    before, after = (len(part.split()) for part in prose(lesson, NOT_LESSON).split("␞"))
    assert 2 * before < after


def test_our_lessons_stay_short(site):
    texts = (prose(article(site, page), NOT_LESSON) for page in OUR_CHAPTERS)
    assert sum(len(text.split()) for text in texts) <= MOST_WORDS


def self_checks(site, page):
    """Each self-check's answer, with its exercise and its solution on the page."""
    names = re.findall(r'\[self-check\].*?check\(\s*"([\w.]+)"', page.text, re.DOTALL)
    for name, form in zip(names, article(site, page).select("form.answer"), strict=True):
        yield (
            name,
            _look_up(name),
            form.find_previous(class_="exercise"),
            form.find_next(class_="solution"),
        )


@every_chapter
def test_the_figures_that_a_solution_prints_pass_its_check(site, page):
    for name, answer, _, solution in self_checks(site, page):
        found = NUMBER.findall(prose(solution, "summary, a"))
        printed = [
            float(text.replace(",", "") + ("e-2" if percent else "")) for text, percent in found
        ]
        for value in np.ravel(answer.value):
            assert any(answer._matches(number, value) for number in printed), (name, value)
            # Nor does it print the answer rounded so far that the check would refuse it.
            for digits in range(2, answer.digits or 2):
                rounded = float(f"{value:.{digits}g}")
                is_given = rounded == float(f"{value:.1g}")  # such as 0.2 in the question
                assert is_given or rounded not in printed or answer._matches(rounded, value), name


@every_chapter
def test_two_digits_will_do_unless_the_exercise_asks_for_more(site, page):
    for name, answer, exercise, _ in self_checks(site, page):
        assert answer.asks, name
        if answer.digits:
            assert f"{WORDS_FOR[answer.digits]} significant digits" in " ".join(
                exercise.text.split()
            ), name
        for digits in range(answer.digits or 2, 9):

            def rounded(values, digits=digits):
                return [float(f"{value:.{digits}g}") for value in np.ravel(values)]

            assert answer._reply(rounded(answer.value)) == "✓ Right.", name
            for wrong in answer.mistakes.values():
                assert answer._reply(rounded(wrong)) != "✓ Right.", name
