"""What a homework problem is, and how a student gets their own numbers for it."""

import hashlib
import json
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

Numbers = dict[str, float]

# Rounding to four significant digits moves an answer by at most 0.05%.
RELATIVE_TOLERANCE = 0.002


def steps(first: float, last: float, step: float = 1) -> list[float]:
    """Round numbers to choose from, with both ends included.

    >>> steps(0.1, 0.4, 0.1)
    [0.1, 0.2, 0.3, 0.4]
    """
    return [float(f"{first + i * step:.12g}") for i in range(round((last - first) / step) + 1)]


@dataclass(frozen=True)
class Problem:
    """The statement can quote only the given numbers; the solution, all that `solve` returns."""

    name: str
    chapter: str
    statement: str
    unit: str
    solution: str
    choices: Mapping[str, Sequence[float]]
    solve: Callable[..., Numbers]
    title: str

    def draw(self, seed: str, student: str) -> Numbers:
        """A hash, unlike a generator, depends on no other draw and on no library's version."""

        def pick(symbol: str, values: Sequence[float]) -> float:
            digest = hashlib.sha256(json.dumps([seed, student, self.name, symbol]).encode())
            return values[int.from_bytes(digest.digest()) % len(values)]

        return {symbol: pick(symbol, values) for symbol, values in self.choices.items()}

    def work(self, given: Numbers) -> Numbers:
        """The given numbers, the intermediate ones, the answer and its absolute tolerance."""
        found = given | self.solve(**given)
        answer = found["answer"]
        if isinstance(answer, complex) or not 0 < abs(answer) < math.inf:
            raise ValueError(f"problem {self.name} has the answer {answer} for {given}")
        return found | {"tolerance": float(f"{RELATIVE_TOLERANCE * abs(answer):.2g}")}


def problem(
    chapter: str,
    statement: str,
    *,
    unit: str,
    solution: str,
    title: str = "",
    **choices: Sequence[float],
) -> Callable[[Callable[..., Numbers]], Problem]:
    """Declare a problem, named after the function that solves it. See docs/homework.md."""

    def declare(solve: Callable[..., Numbers]) -> Problem:
        name = solve.__name__.replace("_", "-")
        heading = title or name.replace("-", " ").capitalize()
        return Problem(name, chapter, statement, unit, solution, choices, solve, heading)

    return declare
