"""Compare what was given for each number of an exercise with its answer, and word the reply.

static/answers.js compares in the same way, and gives the same replies.
"""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from relkit_book.selfcheck.reading import Unit, readings

RIGHT, WRONG, UNANSWERED = "✓ Right.", "✗ Not yet.", "Not answered yet."
NOT_A_NUMBER = "is not a number. Write it like 0.15, 1.5e-1 or 15%."


class Comparison(NamedTuple):
    """A value that a student may arrive at, and the hint for it, which is empty if it is right."""

    hint: str
    target: float
    atol: float
    rtol: float
    rounding: bool  # whether the target, rounded to two digits or more, will do as well
    factors: Sequence[float] = (1,)  # the target times any of these matches

    def matches(self, given: float) -> bool:
        return any(self._is_near(given, self.target * factor) for factor in self.factors)

    def _is_near(self, given: float, target: float) -> bool:
        if not (math.isfinite(given) and math.isfinite(target)):
            return given == target
        written = len(f"{abs(given):.11e}".partition("e")[0].replace(".", "").rstrip("0"))
        rounded = half_a_unit(target, max(written, 2)) if self.rounding else 0
        return abs(given - target) <= max(self.atol + self.rtol * abs(target), rounded)


class Box(NamedTuple):
    """One number of an answer. The first comparison is with its right value."""

    name: str
    unit: Unit
    other_unit: str  # said of a number in another unit
    comparisons: list[Comparison]
    fractional: str  # said of a number that should be whole
    otherwise: str


def half_a_unit(value: float, digits: int) -> float:
    """The most that rounding to this many significant digits can move `value`, ties included."""
    if not value or not math.isfinite(value):
        return 0.0
    return 0.500001 * 10.0 ** (int(f"{value:.11e}".partition("e")[2]) + 1 - digits)


def _hints(box: Box, given: float | str | None) -> list[str] | None:
    """Each hint that fits, the best first, which is "" for a right number. None for a blank."""
    numbers: list[float] | None
    if isinstance(given, str):
        if not given.strip():
            return None
        if not (numbers := readings(given, box.unit)):
            return [f"“{given.strip()}” {box.other_unit if numbers is None else NOT_A_NUMBER}"]
    elif given is None:
        return None
    else:
        numbers = [given]
    hints = [each.hint for each in box.comparisons if any(map(each.matches, numbers))]
    if box.fractional and not any(number.is_integer() for number in numbers):
        hints.append(box.fractional)
    return hints or [box.otherwise]


def reply(boxes: Sequence[Box], given: Sequence[float | str | None]) -> str:
    """Whether all is right; if not, which numbers are wrong, with a hint for each."""
    fitting = [_hints(box, each) for box, each in zip(boxes, given, strict=True)]
    if not any(fitting):
        return UNANSWERED
    # The likeliest mistake is the one that explains the most numbers.
    votes = Counter(hint for hints in fitting for hint in hints or ())
    chosen = [hints and hints[0] and max(hints, key=votes.__getitem__) for hints in fitting]
    if all(hint == "" for hint in chosen):
        return RIGHT
    sentences = [WRONG]
    for place, (box, hint) in enumerate(zip(boxes, chosen, strict=True)):
        if len(boxes) > 1:
            state = "blank" if hint is None else "wrong" if hint else "right"
            sentences.append(f"{box.name} is {state}.")
        if hint and hint not in chosen[place + 1 :]:
            sentences.append(str(hint))
    return " ".join(sentences)
