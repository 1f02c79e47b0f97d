"""Answers to the exercises of the chapter on repair. Mileage is in millions of km."""

import numpy as np
from scipy import special
from scipy.optimize import brentq

from relkit import Bathtub, Linear, Repaired, optimal_repair, optimal_repair_plan
from relkit.repair import virtual_age
from relkit_book.selfcheck import Answer


def gearbox() -> Answer:
    law, run = Bathtub(a1=20, b1=2, b2=2, a3=0, b3=2, t1=0.1, t2=0.3), 0.3
    return Answer(
        law.sf(run),
        hint="Find the area H under the hazard, zone by zone. The reliability is exp(−H).",
        asks=[("Chance of no failure", "fraction")],
        mistakes={
            "That is the chance of a failure.": law.cdf(run),
            "That is the area under the hazard, not yet a probability.": law.cumulative_hazard(run),
        },
    )


def two_repairs() -> Answer:
    compressor, times, end = Linear(1, 6), [0.3, 0.5], 0.7

    def failures(*depths: float) -> float:
        return Repaired(compressor, times=times, depth=depths).cumulative_hazard(end)

    age = virtual_age(times[0], times=times[:1], depth=0.5) + times[1] - times[0]
    return Answer(
        failures(0.5, 0.8),
        hint="Find the virtual age at both ends of each of the three stretches, then add up H.",
        digits=3,
        asks=[("Mean number of failures", "")],
        mistakes={
            "That is the count with no repairs at all.": failures(0, 0),
            "These repairs are partial: the age does not go back to zero.": failures(1, 1),
            "The depth is the share of the age removed, not the share left.": failures(0.5, 0.2),
            "The second repair acts on the virtual age, not on the mileage.": failures(
                0.5, 1 - 0.2 * times[1] / age
            ),
            "A repair acts on the whole virtual age, not only on the last stretch.": failures(
                0.5, 0.8 * (times[1] - times[0]) / age
            ),
        },
    )


def wrong_phi() -> Answer:
    a3, b3 = 8, 1.2
    z, factor = b3 / np.sqrt(2 * a3), np.sqrt(np.pi / a3) * np.exp(b3**2 / (4 * a3))
    return Answer(
        Bathtub(0, 0, 0, a3, b3, 0, 0).mean(),
        hint="Laplace's function is the area under the normal density from zero to z.",
        asks=[("Part 2: the mean T_{1}", "million km")],
        mistakes={
            "That is the spreadsheet's value: Φ is not erf here.": factor * (0.5 - special.erf(z)),
            "Laplace's function starts from zero, not from −∞.": factor * (0.5 - special.ndtr(z)),
            "The slope of this hazard is 2a₃, not a₃.": Linear(b3, a3).mean(),
            "That is the limit with no aging.": 1 / b3,
        },
    )


def wheelsets() -> Answer:
    period, depth, wanted = 0.2, 0.5, 0.3
    youngest = virtual_age(2 * period, period, depth)
    oldest, limit = youngest + period, period / depth
    hazard = np.interp(wanted, [youngest, oldest], [1.1, 1.9])
    return Answer(
        (hazard, oldest, limit),
        hint="Follow the virtual age through the three periods, then let the periods go on.",
        asks=[
            ("Part 1: the own hazard", "per million km"),
            ("Part 2: the age", "million km"),
            ("Part 3: the age", "million km"),
        ],
        mistakes={
            "The records run to that mileage, but no wheelset got that old.": (
                hazard,
                3 * period,
                limit,
            ),
            "After three periods the age has not yet settled.": (hazard, limit, limit),
            "Longer records do not help for ever: the virtual age settles.": (
                hazard,
                oldest,
                np.inf,
            ),
        },
    )


def depot_or_works() -> Answer:
    drive, day = Bathtub(15, 1, 1, 10, 1, 0.1, 0.4), 4

    def best(planned: float, failure: float, depth: float) -> tuple[float, float]:
        optimum = optimal_repair(drive, planned, failure, depth)
        return optimum.interval, optimum.cost_rate

    failure = 20 + 3 * day
    offers = best(15 + 9 * day, failure, 0.5), best(70 + 3 * day, failure, 1)
    cheaper, dearer = sorted(offers, key=lambda offer: offer[1])
    return Answer(
        cheaper,
        hint="Add the price of the downtime to each cost, then find each offer's own best period.",
        asks=[
            ("Part 1: the period", "million km"),
            ("Part 1: the cost", "thousand per million km"),
        ],
        mistakes={
            "That is the best that the dearer offer can do.": dearer,
            "That counts money alone. Days out of service cost too.": best(15, 20, 0.5),
            "A failure also takes the locomotive out of service.": best(70 + 3 * day, 20, 1),
        },
    )


def best_depth() -> Answer:
    plan = optimal_repair_plan(Linear(1, 20), lambda depth: 4 + 54 * depth**2, 20)
    return Answer(
        plan.depth,
        hint="Find the least cost at a fixed depth, and see which factor still depends on γ.",
        asks=[("Part 3: the best depth, quadratic cost", "")],
        mistakes={
            "The slope is zero there, but that is a maximum of the cost.": brentq(
                lambda depth: depth**2 * (1 - depth) - 4 / 54, 2 / 3, 1
            ),
            "Complete repair is a local minimum. Compare it with the other one.": 1,
        },
    )
