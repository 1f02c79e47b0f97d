"""Answers to the exercises of the Foundations chapter."""

import numpy as np
from scipy.optimize import brentq

from relkit import Aged, Constant, Linear, Weibull, forecast
from relkit_book.selfcheck import Answer


def locomotive_run() -> Answer:
    motor, run = Constant(1 / 400_000), 100_000
    return Answer(
        motor.sf(run),
        asks=[("Chance of getting through", "fraction")],
        hint="Use P(t) = exp(−λt), with λ and t in the same unit of distance.",
        mistakes={
            "That is the chance of failing, not of getting through.": motor.cdf(run),
            "1 − λt is only the first-order approximation to P(t).": 1 - run / motor.mean(),
        },
    )


def old_main() -> Answer:
    main, age, end = Linear(0.002, 0.0004), 30, 40
    risk = Aged(main, age).cdf(end - age)
    return Answer(
        risk,
        asks=[("Part 2: the chance of a burst", "fraction")],
        hint="Integrate the hazard over the ten years ahead, then turn that into a probability.",
        mistakes={
            "That is the chance of surviving; the chance of a burst is wanted.": 1 - risk,
            "That is for a new main. This one is known to have lasted 30 years.": main.cdf(end),
            "Divide by the chance of reaching 30: it has.": main.cdf(end) - main.cdf(age),
            "The hazard does not stay at today's value.": -np.expm1(-main.hazard(age) * 10),
            "That is the integral of the hazard, not yet a probability.": -np.log1p(-risk),
            "You used the handbook's formula: λ(t)·t is not the integral of λ.": -np.expm1(
                main.hazard(age) * age - main.hazard(end) * end
            ),
        },
    )


def six_pumps() -> Answer:
    pump = Linear(0.02, 0.012)

    def need(age: float, count: int) -> tuple[float, int]:
        failures = forecast(pump, 2, age=age, count=count, after="repair")
        return failures.mean, int(failures.spares(0.95))

    mean, kits = need(5, 6)
    return Answer(
        (mean, kits),
        asks=[("Mean number of failures", ""), ("Smallest stock", "kits")],
        hint="Find the rise of H over the two years, for all the pumps. Then sum the Poisson law.",
        mistakes={
            "That is for new pumps. These are five years old.": need(0, 6),
            "That is for one pump.": need(5, 1),
            "The mean is right, but that stock runs out too often.": (mean, kits - 1),
            "The mean is right, but a smaller stock will do.": (mean, kits + 1),
        },
    )


def four_bearings() -> Answer:
    bearing, count = Weibull(12, 2), 4
    machine = Weibull(bearing.scale / count ** (1 / bearing.shape), bearing.shape)
    return Answer(
        machine.mean(),
        asks=[("Part 2: the mean time", "years")],
        hint="Add the four cumulative hazards. The sum is a Weibull law with a new scale.",
        mistakes={
            "Dividing by four is right only for a constant hazard.": bearing.mean() / count,
            "That is the new scale; the mean has a factor Γ(1 + 1/β).": machine.scale,
            "That is the mean life of one bearing.": bearing.mean(),
        },
    )


def two_fans() -> Answer:
    steady, wearing = Constant(1 / 60_000), Weibull(30_000, 3)
    return Answer(
        brentq(lambda t: steady.sf(t) - wearing.sf(t), 1_000, 60_000),
        asks=[("The longest interval", "hours")],
        hint="Equal reliabilities mean equal cumulative hazards.",
        mistakes={
            "There the hazards are equal. The reliabilities depend on the hazards' integrals.": (
                brentq(lambda t: steady.hazard(t) - wearing.hazard(t), 1_000, 60_000)
            ),
            "That is the second fan's mean life.": wearing.mean(),
        },
    )


def mixed_batch() -> Answer:
    shares, batch, age = np.array([0.2, 0.8]), Constant(np.array([0.5, 0.05])), 5
    density = shares @ batch.pdf(age)
    return Answer(
        density / (shares @ batch.sf(age)),
        asks=[("Hazard at 5 years", "per year")],
        hint="Find P(t) and f(t) for the whole batch first; the hazard is their ratio.",
        mistakes={
            "Those shares hold at age 0. Which valves are left at age 5?": shares @ batch.rate,
            "That is the density: divide by the share still working.": density,
        },
    )
