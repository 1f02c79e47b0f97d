"""Answers to the exercises of the chapter on stationarization."""

import numpy as np

from relkit.laws import Gompertz, Linear, Power
from relkit.stationarization import equivalent_rate
from relkit_book.selfcheck import Answer


def point_machine() -> Answer:
    def rates(alpha: float) -> np.ndarray:
        law = Gompertz(0.03, alpha)
        return np.array([equivalent_rate(law), equivalent_rate(law, horizon=8)])

    alpha = np.log(2) / 6
    first, second = rates(alpha)
    return Answer(
        (first, second),
        hint="Find α from the doubling time, then use (12) and (19).",
        mistakes={
            "The order is: first approach, then second.": (second, first),
            "Doubling in six years means exp(6α) = 2, not 6α = 1.": rates(1 / 6),
            "The first is right. The mid-horizon hazard is the average only for linear aging.": (
                first,
                Gompertz(0.03, alpha).hazard(4),
            ),
        },
        asks=[("λ_{c}, first approach", "per year"), ("λ_{c}, second approach", "per year")],
    )


def lost_sign() -> Answer:
    rate0, alpha = 0.05, 0.001
    k, s = 3 / (2 * alpha), np.sqrt(1 + 4 * rate0**3 / (9 * alpha))
    rate = equivalent_rate(Power(rate0, alpha, 2))
    return Answer(
        rate,
        hint="Compare his formula with (9), term by term. Then check that H(1/λc) is 1.",
        mistakes={
            "That is the spreadsheet's value: the second root must be subtracted.": (
                1 / (np.cbrt(k * (s + 1)) + np.cbrt(k * (s - 1)))
            ),
            "That is 1/λc.": 1 / rate,
            "The second root is small, but you cannot drop it.": 1 / np.cbrt(k * (s + 1)),
        },
        asks=[("Part 2: λ_{c}", "per year")],
    )


def later_plan() -> Answer:
    rate0, alpha, start, end = 0.02, 0.0004, 10, 15
    law = Power(rate0, alpha, 2)
    return Answer(
        (law.cumulative_hazard(end) - law.cumulative_hazard(start)) / (end - start),
        hint="Which ages do the next five years cover? Average the hazard over those.",
        mistakes={
            "That averages over the past as well.": equivalent_rate(law, end),
            "That is the rate for a new unit's first five years.": equivalent_rate(law, 5),
            "Updating λ₀ alone is not enough: expand α(10 + t)².": equivalent_rate(
                Power(law.hazard(start), alpha, 2), end - start
            ),
            "That is the hazard in the middle; a parabola's average is higher.": law.hazard(12.5),
        },
        digits=3,
        asks=[("λ_{c}", "per year")],
    )


def line_renewal() -> Answer:
    repeater, count, target = Linear(0.02, 0.004), 4, 0.8
    dose_each = -np.log(target) / count
    return Answer(
        repeater.ppf(1 - target ** (1 / count)),
        hint="How large may the line's dose be, and how much of it falls to each repeater?",
        mistakes={
            "That ignores aging.": dose_each / repeater.rate0,
            "The first approach is matched at a far later age, and is too gloomy here.": (
                dose_each / equivalent_rate(repeater)
            ),
            "That is for one repeater; the line needs all four.": repeater.ppf(1 - target),
        },
        asks=[("The longest interval allowed", "years")],
    )
