"""Answers to the exercises of the chapter on the error of the approximation."""

import numpy as np
from scipy.optimize import brentq

from relkit.laws import Linear
from relkit.stationarization import (
    equivalent_rate,
    linear_mttf_error,
    linear_mttf_error_peak,
    mttf_error,
)
from relkit_book.selfcheck import Answer

_RATE0, _ALPHA = 0.02, 0.005  # the chapter's pump


def valve() -> Answer:
    rate0, mean = 0.1, 5.9
    short_cut = 1 / equivalent_rate(Linear(rate0, 0.015))
    error = short_cut / mean - 1
    return Answer(
        (short_cut, error),
        hint="Find λc by (6). The short cut's mean life is its reciprocal.",
        mistakes={
            "1/λ₀ ignores aging. The short cut is 1/λc.": (1 / rate0, 1 / (rate0 * mean) - 1),
            "The life is right. Divide the difference by T, not by Tc.": (
                short_cut,
                error / (1 + error),
            ),
            "The life is right. Give the error as a fraction.": (short_cut, 100 * error),
        },
        asks=[("The short cut's mean life", "years"), ("δT", "fraction")],
    )


def bar_screen() -> Answer:
    rate0, alpha = 0.06, 0.0018
    screen = Linear(rate0, alpha)
    error = mttf_error(screen)
    return Answer(
        error,
        hint="Find x first, then Tc by (11) and T by (13).",
        mistakes={
            "Divide the difference by the true mean life T, not by Tc.": error / (1 + error),
            "That is the ratio Tc/T; the error is its excess over 1.": 1 + error,
            "There is a 2 under the root in x.": linear_mttf_error(rate0 / np.sqrt(alpha)),
            "1/λ₀ ignores aging. The estimate is 1/λc.": 1 / (rate0 * screen.mean()) - 1,
        },
        asks=[("δT", "fraction")],
    )


def lost_digits() -> Answer:
    rate0, alpha = 0.2, 0.00005
    rounded_root = round(float(np.sqrt(1 + 2 * alpha / rate0**2)), 3)
    return Answer(
        equivalent_rate(Linear(rate0, alpha)),
        hint="The subtraction loses the digits. How do you clear a square root from a denominator?",
        mistakes={
            "That is the colleague's value, spoiled by the subtraction.": (
                alpha / (rate0 * (rounded_root - 1))
            ),
            "That is λ₀. Keep five significant digits, and the aging will show.": rate0,
        },
        digits=5,
        asks=[("Part 3: λ_{c}", "per year")],
    )


def old_pump() -> Answer:
    pump = Linear(_RATE0, _ALPHA)
    age = brentq(lambda a: pump.hazard(a) / np.sqrt(2 * _ALPHA) - 2, 0, 1000)
    return Answer(
        (age, pump.sf(age)),
        hint="A used pump is a new one whose λ₀ is today's hazard; α stays the same.",
        mistakes={
            "The age is right. The share that reaches it is P, not 1 − P.": (age, pump.cdf(age)),
            "The age is right. Give the share as a fraction.": (age, 100 * pump.sf(age)),
        },
        asks=[("Part 2: the age", "years"), ("Part 2: the share", "fraction")],
    )


def workshop() -> Answer:
    naive, linear = 600 / 18, linear_mttf_error_peak().error
    errors = np.array([linear, 1 / (np.e - 1)])
    return Answer(
        naive * (1 + errors),
        hint="Which of the chapter's times is the 18 years? How far below it can the mean life be?",
        mistakes={
            "δT is a fraction of T, so T is Tc/(1 + δT), not Tc(1 − δT).": naive / (1 - errors),
            "T is shorter than Tc, so the load is higher, not lower.": naive / (1 + errors),
            "Those are the mean lives. How many pumps fail in a year?": 18 / (1 + errors),
        },
        asks=[("Linear aging", "pumps a year"), ("Any rising hazard", "pumps a year")],
    )


def exact_horizon() -> Answer:
    pump = Linear(_RATE0, _ALPHA)
    mean = pump.mean()
    return Answer(
        brentq(lambda horizon: equivalent_rate(pump, horizon) - 1 / mean, 1, 1000),
        hint="Set the average hazard over the horizon equal to 1/T.",
        mistakes={
            "That horizon gives back the first approach, whose error is not 0.": (
                1 / equivalent_rate(pump)
            ),
            "That is the mean life itself.": mean,
            "There the hazard is 1/T. It is the hazard's average that must be.": (
                (1 / mean - _RATE0) / _ALPHA
            ),
        },
        asks=[("Part 2: the horizon", "years")],
    )
