"""Answers to the exercises of the chapter on servicing."""

import numpy as np
from scipy import stats
from scipy.optimize import brentq
from scipy.special import gamma

from relkit.laws import Constant, Weibull
from relkit.servicing import Serviced
from relkit_book.selfcheck import Answer


def _pump(shape: float) -> Weibull:
    """A Weibull life with a mean of 10,000 h."""
    return Weibull(10_000 / gamma(1 + 1 / shape), shape)


def air_filter() -> Answer:
    life, interval = stats.uniform(0, 10_000), 2_000
    element = Serviced(life, interval)
    return Answer(
        element.mean(),
        hint="θ is the area under 1 − F(t) from 0 to τ, and q is F(τ).",
        mistakes={
            "A cycle that ends in failure is shorter than τ: use θ.": interval / element.q,
            "That is θ, the mean length of one cycle.": element.theta,
            "That is the mean life with no service.": life.mean(),
            "Count the last cycle too, the one that fails.": element.mean() - element.theta,
        },
        asks=[("Mean time to failure", "hours")],
    )


def early_or_late() -> Answer:
    life = stats.uniform(0, 10_000)
    each = Serviced(life, np.array([1_000, 3_000]))
    theta, q = np.mean(each.theta), np.mean(each.q)
    return Answer(
        theta / q,
        hint="Find m and F for each of the two intervals. Average each, and only then divide.",
        mistakes={
            "That is the punctual crew's value. Average m and F, and then divide.": (
                Serviced(life, 2_000).mean()
            ),
            "A cycle that ends in failure is shorter than its interval: use m.": 2_000 / q,
            "That is θ, the mean length of one cycle.": theta,
        },
        asks=[("Mean time to failure", "hours")],
    )


def cartridge() -> Answer:
    serviced, failed, q = 600, 1000, 0.5  # the two lengths of a cycle
    p = 1 - q
    theta = p * serviced + q * failed
    cycle_cv_squared = p * q * (failed - serviced) ** 2 / theta**2
    printed = p + q * cycle_cv_squared
    true = serviced**2 * p / theta**2
    return Answer(
        (printed, true),
        hint="List the ways a cycle can end, and how long each takes. For the true value, write "
        "the time to failure in terms of the number of services.",
        mistakes={
            "Give the value by (10) first, then the true one.": (true, printed),
            "Those are the CVs; their squares are wanted.": np.sqrt([printed, true]),
            "The first is right. For the second, find the variance of the number of services.": (
                printed,
                printed,
            ),
        },
        asks=[("Part 1: CV² by (10)", ""), ("Part 2: the true CV²", "")],
    )


def mission() -> Answer:
    pump, length, target = _pump(3), 26_280, 0.95

    def fewest(life: Weibull) -> int:
        counts = np.arange(1, 100)
        return int(counts[Serviced(life, length / counts).sf(length) >= target][0])

    return Answer(
        fewest(pump),
        hint="With n equal intervals the mission's cumulative hazard is n·H(mission/n).",
        mistakes={
            "Check your rounding, and that you count intervals, not services.": fewest(pump) - 1,
            "10,000 h is the mean life, not the Weibull scale.": fewest(Weibull(10_000, 3)),
            "All the intervals must be survived, not only one.": np.ceil(
                length / pump.ppf(1 - target)
            ),
        },
        asks=[("Number of intervals n", "")],
    )


def spare_time() -> Answer:
    pump, planned = _pump(2), 4_000
    wanted = Serviced(pump, planned).mean()
    return Answer(
        brentq(lambda mean: Serviced(pump, Constant(1 / mean)).mean() - wanted, 500, planned),
        hint="Find T for the fixed interval, then solve for the mean of exponential intervals "
        "that gives the same T.",
        mistakes={
            "That is the short-interval estimate. Now refine it with the exact T.": planned / 2,
            "At an equal mean, the random schedule gives the shorter life.": planned,
        },
        asks=[("The exact mean interval", "hours")],
    )


def forgotten_pump() -> Answer:
    shares = np.array([0.99, 0.01])
    each = Serviced(_pump(2), np.array([2_000, 202_000]))
    return Answer(
        (shares @ each.theta) / (shares @ each.q),
        hint="Average θ over the two intervals, average q likewise, and only then divide.",
        mistakes={
            "The interval is drawn anew in each cycle: average θ and q, not T.": (
                shares @ each.mean()
            ),
            "That is for a fixed interval with the same mean.": Serviced(_pump(2), 4_000).mean(),
        },
        asks=[("Mean time to failure", "hours")],
    )
