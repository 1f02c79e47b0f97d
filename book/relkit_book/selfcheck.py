"""Tell a student whether an answer is right, without giving the answer away."""

import importlib
import inspect
import math
import os
import pkgutil
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from relkit_book import answers

__all__ = ["Answer", "check"]

_RTOL = 0.005
_RIGHT, _WRONG = "✓ Right.", "✗ Not yet. "
# Set in the kernels that build the site, where an unanswered check becomes boxes to fill in.
FORMS_SETTING = "RELKIT_ANSWER_FORMS"


class _Test(NamedTuple):
    reply: str
    target: ArrayLike
    factor: float = 1  # for the given numbers
    slack: float = 1  # for the tolerance
    rounding: bool = True


@dataclass(frozen=True, repr=False, eq=False)
class Answer:
    """The right answer to an exercise, and what to say about wrong ones.

    Parameters
    ----------
    value
        A number or a sequence of numbers, computed rather than typed. It may be ``inf``.
    hint
        Said when the answer is wrong in a way that is not recognised.
    mistakes
        For each hint, the value to which that mistake leads.
    rtol, atol
        An answer is right within ``atol + rtol * abs(value)``. With the defaults it is also right
        if it is the value correctly rounded to two or more significant digits.
    digits
        For an exercise that asks for this many significant digits. They are then checked, in
        place of ``rtol`` and ``atol``.
    asks
        A ``(label, unit)`` for each number, for the boxes on the book's page. A pure number has
        the unit ``""``; a chance or a share has ``"fraction"``, and may be typed as ``15%``.

    Examples
    --------
    >>> half_life = Answer(np.log(2) / 0.1, "Solve P(t) = 1/2.", {"That is the mean.": 1 / 0.1})
    >>> check(half_life, 10)
    ✗ Not yet. That is the mean.
    """

    value: ArrayLike
    hint: str
    mistakes: Mapping[str, ArrayLike] = field(default_factory=dict)
    rtol: float = _RTOL
    atol: float = 0.0
    digits: int | None = None
    asks: Sequence[tuple[str, str]] = ()

    def __post_init__(self) -> None:
        if _as_numbers(self.value) is None:
            raise ValueError("value must be a number or a sequence of numbers, and not NaN")
        if not (0 <= self.rtol < 1 and 0 <= self.atol < np.inf):
            raise ValueError("rtol must be in [0, 1), and atol finite and not negative")
        if self.digits is not None and self.digits not in range(1, 13):
            raise ValueError(f"digits must be a whole number from 1 to 12, got {self.digits!r}")
        if self.asks and len(self.asks) != np.size(self.value):
            raise ValueError("asks must have one (label, unit) for each number of the value")
        for hint, wrong in self.mistakes.items():
            if self._matches(wrong, self.value, rounding=False):
                raise ValueError(f"the mistake {hint!r} would be accepted as right")

    @property
    def _allows_rounding(self) -> bool:
        return (self.rtol, self.atol) == (_RTOL, 0)

    def _matches(self, given: Any, target: Any, slack: float = 1, rounding: bool = True) -> bool:
        # static/answers.js compares in the same way.
        given, target = np.ravel(given).astype(float), np.ravel(target).astype(float)
        return given.shape == target.shape and all(
            x == y or abs(x - y) <= slack * self._tolerance(x, y, rounding)
            for x, y in zip(given.tolist(), target.tolist(), strict=True)
        )

    def _tolerance(self, given: float, target: float, rounding: bool) -> float:
        if not (math.isfinite(given) and math.isfinite(target)):
            return 0.0
        if self.digits:
            return _half_a_unit(target, self.digits)
        tolerance = self.atol + self.rtol * abs(target)
        if rounding and self._allows_rounding:
            written = len(f"{abs(given):.11e}".partition("e")[0].replace(".", "").rstrip("0"))
            return max(tolerance, _half_a_unit(target, max(written, 2)))
        return tolerance

    def _tests(self) -> list[_Test]:
        """What an answer is compared with, in order. The first match gives the reply."""
        tests = [_Test(_RIGHT, self.value)]
        tests += [_Test(_WRONG + hint, wrong) for hint, wrong in self.mistakes.items()]
        units = _WRONG + "Check the units: is a fraction wanted, or per cent?"
        tests += [_Test(units, self.value, factor) for factor in (100, 0.01)]
        tests.append(_Test(_WRONG + "Check the sign.", self.value, factor=-1))
        if self.digits:
            close = f"{_WRONG}Close: give {self.digits} significant digits. {self.hint}"
            return [*tests, _Test(close, self.value, slack=10 ** max(self.digits - 2, 1))]
        close = f"{_WRONG}Close: if you rounded on the way, keep more digits. {self.hint}"
        return [*tests, _Test(close, self.value, slack=4, rounding=False)]

    def _reply(self, answer: Any) -> str:
        given, size = _as_numbers(answer), np.size(self.value)
        if given is None or given.size != size:
            wanted = "one number" if size == 1 else f"{size} numbers, in the order asked"
            return f"{_WRONG}The answer should be {wanted}, with no units or quotes, and not NaN."
        for test in self._tests():
            scaled = [number * test.factor for number in given.tolist()]
            if self._matches(scaled, test.target, test.slack, test.rounding):
                return test.reply
        return _WRONG + self.hint


def check(exercise: str | Answer, answer: Any = None, *, strict: bool = False) -> None:
    """Print whether ``answer`` is right, with a hint if it is not.

    Parameters
    ----------
    exercise
        ``"chapter.name"``, for the function ``name`` in ``relkit_book.answers.chapter``; or an
        :class:`Answer` of your own.
    answer
        A number, or a sequence where several are asked for. ``None`` or ``...`` means that
        the exercise has not been tried yet.
    strict
        Raise ``ValueError`` unless the answer is right. Worked solutions use it, so that a
        wrong one stops the book's build.

    Examples
    --------
    >>> mean_life = Answer(1 / 0.04, "The mean life is the area under P(t).")
    >>> check(mean_life, 25)
    ✓ Right.
    >>> check(mean_life, None)
    Not answered yet.
    """
    expected = exercise if isinstance(exercise, Answer) else _look_up(exercise)
    parts = answer if isinstance(answer, tuple | list) else [answer]
    if any(part is None or part is ... for part in parts):
        if os.environ.get(FORMS_SETTING) and not strict:
            from relkit_book.publishing.answer_form import show_form

            return show_form(expected)
        message = "Not answered yet."
    else:
        message = expected._reply(answer)
    if strict and message != _RIGHT:
        raise ValueError(f"answer {answer!r} fails its self-check: {message}")
    print(message)


def _half_a_unit(value: float, digits: int) -> float:
    """The most that rounding to this many significant digits can move `value`, ties included."""
    exponent = int(f"{value:.11e}".partition("e")[2])
    return 0.500001 * 10.0 ** (exponent + 1 - digits) if value else 0.0


def _as_numbers(value: Any) -> NDArray[np.float64] | None:
    try:
        array = np.ravel(value)
        if array.dtype.kind not in "iufO":  # objects may be fractions or SymPy numbers
            return None
        numbers = array.astype(float)
    except (TypeError, ValueError, OverflowError):
        return None
    return None if np.isnan(numbers).any() else numbers


def _chapters() -> list[str]:
    names = (module.name for module in pkgutil.iter_modules(answers.__path__))
    return [name for name in names if not name.startswith("_")]


def _exercises(chapter: str) -> dict[str, Callable[[], Answer]]:
    module = importlib.import_module(f"{answers.__name__}.{chapter}")
    return {
        name: function
        for name, function in inspect.getmembers(module, inspect.isfunction)
        if function.__module__ == module.__name__ and not name.startswith("_")
    }


def _look_up(exercise: str) -> Answer:
    chapter, _, name = str(exercise).partition(".")
    if chapter not in _chapters():
        raise ValueError(
            f"exercise must be 'chapter.name' with a chapter among {_chapters()}, not {exercise!r}"
        )
    known = _exercises(chapter)
    if name not in known:
        raise ValueError(f"no exercise {exercise!r}; that chapter has {list(known)}")
    return known[name]()
