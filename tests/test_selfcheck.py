import ast
import re
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import numpy as np
import pytest
from classroom.typed_answers import CASES, SEVERAL, SEVERAL_CASES, one_box, spellings

from relkit_book import selfcheck
from relkit_book.selfcheck import Answer, check

BOOK = Path(__file__).parents[1] / "book"
EXERCISES = [
    f"{chapter}.{name}"
    for chapter in selfcheck._chapters()
    for name in selfcheck._exercises(chapter)
]
MEDIAN = Answer(np.log(2) / 0.04, "Solve P = 1/2.", {"That is the mean.": 25})


@pytest.fixture
def says(capsys):
    def run(*arguments):
        check(*arguments)
        return capsys.readouterr().out

    return run


@pytest.mark.parametrize(
    ("answer", "reply"),
    [
        (17.3, "✓ Right."),
        (np.array([17.33]), "✓ Right."),
        (Fraction(52, 3), "✓ Right."),
        (25, "That is the mean."),
        (17.5, "Close"),
        (1733, "per cent"),
        (-17.33, "sign"),
        (3, "Solve P = 1/2."),
        (np.inf, "Solve P = 1/2."),
        (None, "Not answered"),
        (..., "Not answered"),
        ((None, None), "Not answered"),
        ("17.33", "✓ Right."),
        ("17,33", "✓ Right."),
        ("17.33 years", "no unit"),
        (17330, "power of ten"),
        (17.33 * 8760, "hours and years"),
        (np.nan, "one number"),
        (True, "one number"),
        (17.33 + 1j, "one number"),
        ((17, 33), "a comma separates"),
        ([[1], [2, 3]], "one number"),
        (np.exp, "one number"),
    ],
)
def test_reply_fits_the_answer_and_never_gives_it_away(says, answer, reply):
    said = says(MEDIAN, answer)
    assert reply in said
    assert ("✓" in said) == ("✓" in reply)
    assert "17" not in said.replace(f"“{answer}”", "")
    assert "17.3" not in repr(MEDIAN)


@pytest.mark.parametrize(
    ("value", "options", "right", "wrong"),
    [
        (0.6567, {}, [0.66, 0.657, 0.6567, 0.655], [0.7, 0.65, 0.664]),
        (0.1267, {}, [0.13, 0.127], [0.1, 0.12, 0.131]),
        (23333.3, {}, [23000, 23300], [20000, 24000, 23001]),
        (0.125, {}, [0.12, 0.13], [0.14]),
        (0.0996, {}, [0.1], [0.099, 0.11]),
        (0.200125, {"digits": 5}, [0.20012, 0.200125], [0.20007, 0.2001, 0.2]),
        (1.474, {"digits": 3}, [1.47, 1.474], [1.5, 1.48]),
        (0.6567, {"rtol": 1e-4}, [0.6567], [0.66]),
    ],
)
def test_correct_rounding_is_right_unless_more_digits_are_asked(says, value, options, right, wrong):
    answer = Answer(value, "Hint.", **options)
    assert [x for x in right + wrong if "✓" in says(answer, x)] == right


@pytest.mark.parametrize(("value", "unit", "text", "reply"), CASES)
def test_a_number_is_read_as_a_student_types_it(says, value, unit, text, reply):
    said = says(one_box(value, unit), text)
    assert reply in said
    assert ("✓" in said) == (reply == "✓")


@pytest.mark.parametrize(("texts", "reply"), SEVERAL_CASES)
def test_of_several_numbers_the_wrong_ones_are_named(says, texts, reply):
    assert says(SEVERAL, texts) == says(SEVERAL, ";".join(texts)) == f"{reply}\n"


def test_only_an_int_with_no_tolerance_of_its_own_must_be_exact(says):
    assert "✓" in says(Answer((1000, 2.5), "Hint."), (1000.0, 2.501))
    assert "✗" in says(Answer((1000, 2.5), "Hint."), (1001, 2.5))
    assert "✗" in says(Answer(np.int64(1000), "Hint."), 1001)
    assert "✓" in says(Answer(1000.0, "Hint."), 1001)
    assert "✓" in says(Answer(1000, "Hint.", atol=2), 1001)
    assert "One too many." in says(Answer(1000, "Hint.", {"One too many.": 1001}), 1001)


@pytest.mark.parametrize("name", EXERCISES)
def test_each_answer_of_the_book_may_have_its_unit_and_no_other(says, name):
    answer = selfcheck._look_up(name)
    for texts, is_right in spellings(answer):
        assert ("✓" in says(answer, texts)) == is_right, texts


def test_a_count_of_intervals_must_be_whole(says):
    assert "whole number" in says("servicing.mission", 15.95)
    assert "✓" in says("servicing.mission", "16 intervals")


def test_tiny_and_infinite_answers_are_judged_on_their_own_scale(says):
    assert "✗" in says(Answer(1e-12, "Hint."), 0)
    assert "✓" in says(Answer((2, np.inf), "Hint."), [2, np.inf])
    assert "✗" in says(Answer((2, np.inf), "Hint."), [2, 1e300])
    assert "2 numbers" in says(Answer((2, 2), "Hint."), 2)


@pytest.mark.parametrize("answer", [25, None, "17.33 h", ""])
def test_a_wrong_worked_solution_raises(answer):
    with pytest.raises(ValueError, match="fails its self-check"):
        check(MEDIAN, answer, strict=True)


@pytest.mark.parametrize("name", ["nowhere.x", "foundations.nothing", "foundations.brentq", ""])
def test_an_unknown_exercise_is_an_error_even_when_unanswered(name):
    with pytest.raises(ValueError, match="exercise"):
        check(name, None)


def test_an_answer_that_could_mislead_is_refused():
    with pytest.raises(ValueError, match="accepted as right"):
        Answer(1.0, "Hint.", {"Rounded.": 1.001})
    with pytest.raises(ValueError, match="NaN"):
        Answer(np.nan, "Hint.")


@pytest.mark.parametrize("name", EXERCISES)
def test_each_mistake_gets_its_own_hint_and_no_hint_holds_the_answer(says, name):
    answer = selfcheck._look_up(name)
    assert "✓" in says(answer, answer.value)
    for hint, wrong in answer.mistakes.items():
        assert hint in says(answer, wrong)
    hints = " ".join([answer.hint, *answer.mistakes])
    for number in re.findall(r"\d+\.\d+|\d{2,}", hints):
        assert "✓" not in says(answer, float(number))


def test_each_exercise_has_a_students_check_and_a_strict_one_in_its_solution():
    text = "\n".join(page.read_text(encoding="utf-8") for page in BOOK.glob("*.md"))
    solution = re.compile(r"\{solution-start\}.*?\{solution-end\}", re.DOTALL)
    solved = "\n".join(solution.findall(text))
    strict = re.findall(r'check\(\s*"([\w.]+)"(?:(?!check\(|```).)*strict=True', solved, re.DOTALL)
    asked = re.findall(r'check\(\s*"([\w.]+)"', solution.sub("", text))
    assert set(asked) == set(strict) == set(EXERCISES)


def import_order(sources):
    """The modules, each after those that it imports anywhere, or CycleError."""
    graph = {}
    for module, source in sources.items():
        graph[module] = set()
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Import):
                graph[module] |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                names = (f"{node.module}.{alias.name}" for alias in node.names)
                graph[module] |= {name if name in sources else node.module for name in names}
    return [name for name in TopologicalSorter(graph).static_order() if name in sources]


def test_no_modules_of_the_book_import_each_other():
    sources = {
        ".".join(path.relative_to(BOOK).with_suffix("").parts).removesuffix(".__init__"): (
            path.read_text("utf-8")
        )
        for path in BOOK.glob("relkit_book/**/*.py")
    }
    order = import_order(sources)
    assert order.index("relkit_book.selfcheck.form") < order.index("relkit_book.selfcheck")


def test_a_cycle_through_a_function_would_be_noticed():
    with pytest.raises(CycleError):
        import_order({"p.a": "from p.b import x", "p.b": "def f():\n    from p import a"})
