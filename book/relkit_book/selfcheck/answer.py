"""An exercise's answer, and the comparisons that tell it from likely mistakes."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from relkit_book.selfcheck.marking import WRONG, Box, Comparison, half_a_unit, reply
from relkit_book.selfcheck.reading import unit_of

_RTOL = 0.005
_HOURS = {"hour": 1, "day": 24, "month": 730, "year": 8760}
_POWERS_OF_TEN = [float(f"1e{power}") for power in range(-9, 10) if power]


@dataclass(frozen=True, repr=False, eq=False)
class Answer:
    """The right answer to an exercise, and what to say about wrong ones.

    Parameters
    ----------
    value
        A number or a sequence of numbers, computed rather than typed. It may be ``inf``.
        An ``int`` must be given exactly, unless a tolerance or ``digits`` is set.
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
        A student may type the unit too, or a multiple of it, such as km for thousand km.

    Examples
    --------
    >>> from relkit.selfcheck import check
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
            if np.size(wrong) == np.size(self.value) and all(
                self._right(value)._replace(rounding=False).matches(float(number))
                for number, value in zip(np.ravel(wrong), self._values, strict=True)
            ):
                raise ValueError(f"the mistake {hint!r} would be accepted as right")

    @property
    def _values(self) -> list[Any]:
        """Each number, an int still an int beside a float."""
        return list(np.array(self.value, dtype=object).ravel())

    @property
    def _asks(self) -> Sequence[tuple[str, str]]:
        size = np.size(self.value)
        return self.asks or [
            ("Your answer" if size == 1 else f"Number {n + 1}", "") for n in range(size)
        ]

    @property
    def _has_usual_tolerance(self) -> bool:
        return (self.rtol, self.atol, self.digits) == (_RTOL, 0, None)

    def _is_whole(self, value: Any) -> bool:
        return isinstance(value, Integral) and self._has_usual_tolerance

    def _near(self, hint: str, target: float) -> Comparison:
        if self.digits:
            return Comparison(hint, target, half_a_unit(target, self.digits), 0, False)
        return Comparison(hint, target, self.atol, self.rtol, self._has_usual_tolerance)

    def _right(self, value: Any) -> Comparison:
        if self._is_whole(value):
            return Comparison("", float(value), 0, 0, False)
        return self._near("", float(value))

    def _matches(self, given: float, value: Any) -> bool:
        return self._right(value).matches(given)

    def _boxes(self) -> list[Box]:
        return [self._box(place) for place in range(np.size(self.value))]

    def _box(self, place: int) -> Box:
        value, (label, unit) = self._values[place], map(_plain, self._asks[place])
        right, is_whole = self._right(value), self._is_whole(value)
        comparisons = [right]
        for hint, wrong in self.mistakes.items():
            if np.size(wrong) == np.size(self.value):
                target = float(np.ravel(wrong)[place])
                is_exact = is_whole and target.is_integer()
                comparisons.append(
                    right._replace(hint=hint, target=target)
                    if is_exact
                    else self._near(hint, target)
                )
        spellings = unit_of(*self._asks[place])
        slips = _slips(unit, set(spellings.words.values())) if unit or not is_whole else {}
        for hint, factors in slips.items():
            comparisons.append(Comparison(hint, right.target, 0, _RTOL, True, factors))
        comparisons.append(right._replace(hint="Check the sign.", factors=[-1]))
        if self.digits:
            advice, slack = f"give {self.digits} significant digits", 10 ** max(self.digits - 2, 1)
        else:
            advice, slack = "if you rounded on the way, keep more digits", 4
        close = f"Close: {advice}. {self.hint}"
        comparisons.append(
            Comparison(close, right.target, slack * right.atol, slack * right.rtol, False)
        )
        return Box(
            name=f"“{label}”",
            unit=spellings,
            other_unit="should be a number with no unit."
            if unit in ("", "fraction")
            else f"is not in the unit asked for: {unit}.",
            comparisons=comparisons,
            fractional="The answer is a whole number." if is_whole else "",
            otherwise=self.hint,
        )

    def _reply(self, answer: Any) -> str:
        given, size = _parts(answer), np.size(self.value)
        if given is not None and len(given) == size:
            return reply(self._boxes(), given)
        wanted = "one number" if size == 1 else f"{size} numbers, in the order asked"
        message = f"{WRONG} The answer should be {wanted}, and not NaN."
        if given and len(given) > size and isinstance(answer, tuple):
            message += ' In Python a comma separates numbers: write 1.5, or "1,5" in quotes.'
        return message


def _plain(text: str) -> str:
    return re.sub(r"([_^])\{(.*?)\}", r"\1\2", text)


def _slips(unit: str, meanings: set[str]) -> dict[str, list[float]]:
    """For each hint about units, the factors by which that slip changes an answer."""
    slips = {}
    is_pure = unit in ("", "fraction")
    if is_pure or unit in ("%", "per cent", "percent"):
        slips["Check the units: is a fraction wanted, or per cent?"] = [100, 0.01]
    wanted = "" if is_pure else f" The unit asked for is “{unit}”."
    slips[f"Check the units: the digits are right, but not the power of ten.{wanted}"] = (
        _POWERS_OF_TEN
    )
    for own in sorted(meanings.intersection(_HOURS)):
        for other in (name for name in _HOURS if name != own):
            ratio = _HOURS[own] / _HOURS[other]
            slips[f"Check the units: have you mixed {other}s and {own}s?{wanted}"] = [
                ratio,
                1 / ratio,
            ]
    if not unit:
        slips["Check the units: have you mixed hours and years?"] = [8760, 1 / 8760]
    return slips


def _parts(answer: Any) -> list[float | str | None] | None:
    """The numbers, texts and blanks that were given, or None if there is anything else."""
    if isinstance(answer, str):
        return list(answer.split(";"))
    parts: list[float | str | None] = []
    for part in answer if isinstance(answer, tuple | list) else [answer]:
        if part is None or part is ... or isinstance(part, str):
            parts.append(None if part is ... else part)
        elif (numbers := _as_numbers(part)) is not None:
            parts += numbers.tolist()
        else:
            return None
    return parts


def _as_numbers(value: Any) -> NDArray[np.float64] | None:
    try:
        array = np.ravel(value)
        if array.dtype.kind not in "iufO":  # objects may be fractions or SymPy numbers
            return None
        numbers = array.astype(float)
    except (TypeError, ValueError, OverflowError):
        return None
    return None if np.isnan(numbers).any() else numbers
