"""Answers to the exercises of the chapter on partial failures."""

import numpy as np

from relkit.laws import Constant
from relkit.partial_failure import PartialFailures, formulas
from relkit_book.selfcheck import Answer


def before_and_after() -> Answer:
    intact, damaged, period, moment = Constant(4e-4), Constant(1e-3), 2000, 1500
    arrives, limps = intact.sf(period), damaged.sf(period - moment)
    return Answer(
        [arrives, limps],
        hint="For each fan, ask which rate applies, and for how many hours.",
        asks=[("The first fan arrives intact", "fraction"), ("The second arrives", "fraction")],
        mistakes={
            "The second fan has to last only the time that is left.": [arrives, damaged.sf(period)],
            "The second fan runs damaged after 1500 h, not before.": [arrives, damaged.sf(moment)],
            "The second fan now has the damaged rate.": [arrives, intact.sf(period - moment)],
            "The second fan has already reached 1500 h, so that part is certain.": (
                [arrives, intact.sf(moment) * limps]
            ),
            "Those are the chances of failing.": [1 - arrives, 1 - limps],
        },
    )


def voyage() -> Answer:
    rate0, rate1, period = 2e-4, 6e-4, 2500
    dose, k_lambda = rate0 * period, rate1 / rate0 - 1
    return Answer(
        PartialFailures([rate0, rate1]).sf(period),
        hint="Find λ₀T and Kλ first. Then add the chances of no partial failure and of one.",
        asks=[("The chance of arriving", "fraction")],
        mistakes={
            "That is the chance of arriving intact. Arriving damaged counts too.": np.exp(-dose),
            "That is P₁ alone. Add P₀.": formulas.degraded_probability(dose, k_lambda),
            "Kλ is the rise in the rate over λ₀, not the ratio of the two rates.": (
                formulas.reliability(dose, rate1 / rate0)
            ),
            "Equation (8) needs a small Kλ·λ₀T.": formulas.approximate_reliability(dose),
            "That is the chance of a complete failure.": 1 - formulas.reliability(dose, k_lambda),
        },
    )


def two_failures() -> Answer:
    rates, period = [1e-3, 1.5e-3, 2e-3], 1000
    states = PartialFailures(rates).state_probabilities(period)
    return Answer(
        states[2],
        hint="Mend her exponent and integrate, or use the folded formula for equal steps.",
        asks=[("Part 2: P_{2}", "fraction")],
        mistakes={
            "That is P₀ + P₁ + P₂. Exactly two partial failures are wanted.": states.sum(),
            "That is the chance of exactly one.": states[1],
            "That is Poisson's formula, for a rate that never changes.": (
                PartialFailures([rates[0]] * 3).state_probabilities(period)[2]
            ),
            "The second failure comes at the rate λ₁: a factor 1 + Kλ is missing.": (
                states[2] * rates[0] / rates[1]
            ),
        },
    )


def two_upgrades() -> Answer:
    rates, k_lambda, risk = np.array([1e-3, 1e-3, 0.8e-3]), np.array([0.5, 0.1, 0.5]), 0.05
    degraded = rates * (1 + k_lambda)
    return Answer(
        PartialFailures([rates, degraded]).ppf(risk),
        hint="Solve P(T) = 0.95 for T, once for each design.",
        asks=[("The period now", "h"), ("With A", "h"), ("With B", "h")],
        mistakes={
            "That stops at the first partial failure.": Constant(rates).ppf(risk),
            "λ₀λ₁T²/2 is only the first term of the risk: a good start, now refine it.": (
                np.sqrt(2 * risk / (rates * degraded))
            ),
            "Equation (8) ignores Kλ.": PartialFailures([rates, rates]).ppf(risk),
            "B keeps Kλ, so it lowers the rate after the partial failure too.": (
                PartialFailures([rates, rates[0] * (1 + k_lambda)]).ppf(risk)
            ),
        },
    )


def watchkeeper() -> Answer:
    device, period, right = PartialFailures([1e-3, 1.5e-3, 2e-3]), 1000, 0.8
    states = device.state_probabilities(period)
    return Answer(
        states @ right ** np.arange(3),
        hint="Split by the number of partial failures. How many decisions does each case need?",
        asks=[("Part 1: the chance of running", "fraction")],
        mistakes={
            "That leaves the operator out.": states.sum(),
            "A device that stays intact calls for no decision.": right * states.sum(),
            "Not every run calls for two decisions.": right**2 * states.sum(),
            "Two partial failures need two right decisions.": states @ [1, right, right],
        },
    )
