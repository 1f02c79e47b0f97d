"""Answers to the exercises of the chapter on stationarization."""

import numpy as np

from relkit import Aged, Constant, Gompertz, Linear, Power, equivalent_rate, forecast
from relkit_book.selfcheck import Answer


def relay() -> Answer:
    rate0, alpha = 0.03, 0.008
    rate, doubled = (equivalent_rate(Linear(rate0, a)) for a in (alpha, 2 * alpha))
    return Answer(
        (rate, 1 / rate),
        hint="Read λ₀ and α off the hazard, and use (7). The age is the one at which H is 1.",
        mistakes={
            "That is today's hazard, which ignores aging.": (rate0, 1 / rate0),
            "H has αt²/2, so the root in (7) has 2α, not 4α.": (doubled, 1 / doubled),
            "The rate is right. The age is 1/λc itself, not 63% of it.": (rate, 0.63 / rate),
        },
        asks=[("λ_{c}", "per year"), ("The age by which 63% have failed", "years")],
    )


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


def relay_stock() -> Answer:
    aging, ageless = (
        forecast(law, 4, count=10, after="repair") for law in (Linear(0.03, 0.008), Constant(0.03))
    )
    return Answer(
        int(aging.spares(0.95)),
        hint="Find the fleet's mean number of failures. Then add Poisson terms up to 95%.",
        mistakes={
            "That falls short of 95%. Did you allow for aging?": ageless.spares(0.95),
            "That covers only the mean number of failures.": np.ceil(aging.mean),
        },
        asks=[("The stock", "parts")],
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
        equivalent_rate(Aged(law, start), end - start),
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
    allowed_each = -np.log(target) / count
    return Answer(
        repeater.ppf(1 - target ** (1 / count)),
        hint="How large may the line's H be, and how much of it falls to each repeater?",
        mistakes={
            "That ignores aging.": allowed_each / repeater.rate0,
            "The first approach is matched at a far later age, and is too gloomy here.": (
                allowed_each / equivalent_rate(repeater)
            ),
            "That is for one repeater; the line needs all four.": repeater.ppf(1 - target),
        },
        asks=[("The longest interval allowed", "years")],
    )
