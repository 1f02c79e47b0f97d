"""Paper 4 on the choice of a schedule: (12) to (17), and its conclusions."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import combinations, pairwise, product
from typing import Any

import numpy as np
from scipy import stats
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.special import gammaincc

from relkit.policies import optimal_replacement
from relkit_book.claims.claim import Finding, Verdict, claim, finding, listed, set_aside
from relkit_book.claims.paper4.cases import (
    INTERVALS,
    SMALL,
    Cycle,
    Life,
    cycle_of,
    density,
    fixed,
    life_cv,
    lives,
    slowly_aging_lives,
    spreadings,
    tally,
    two_point,
)
from relkit_book.claims.paper4.examples import serviced, weibull_life


def _never_rises(values: Sequence[float]) -> bool:
    """Ties are allowed, to the accuracy of a `Cycle`."""
    return all(later <= earlier * (1 + 1e-5) for earlier, later in pairwise(values))


def _tally_spreadings(holds: Callable[[list[Cycle]], bool], remark: str) -> Finding:
    held = [holds(case.cycles) for case in spreadings()]
    failed = [case.family for case, ok in zip(spreadings(), held, strict=True) if not ok]
    return tally(
        held,
        [case.density_rises for case in spreadings()],
        "each wider G crosses the last once, and the life's density does not fall over the range "
        "of the intervals",
        f"Of the {len(failed)} exceptions, {failed.count('rare long gap')} have a rare long gap. "
        + remark,
    )


@claim(
    "4-derivatives",
    where="eqs. 12, 14–16",
    statement="How θ, q and T change with the spread σ of the interval, at a fixed mean.",
    printed="θ′ = −∫(1 − F)G′ dt; q′ = −∫G′ dF; (14) is damaged",
    criterion="The quotient rule matches a finite difference of T to 0.01%.",
    described=Verdict.REPRODUCED,
)
def derivatives() -> Finding:
    tau, spreads, step = 0.4, np.array([0.4995, 0.5005]), 0.4 * 0.001
    element = serviced(2, tau, 0.5)

    def against_g_prime(weight: Any) -> float:
        def integrand(t: float) -> float:
            before, after = gammaincc(spreads**-2, t / (tau * spreads**2))
            return weight(t) * (before - after) / step

        return quad(integrand, 0, 8, points=[tau])[0]

    theta_slope, q_slope = -against_g_prime(element.law.sf), -against_g_prime(element.law.pdf)
    formula = (theta_slope * element.q - element.theta * q_slope) / element.q**2
    direct = np.diff([serviced(2, tau, spread).mean() for spread in spreads])[0] / step
    return finding(
        f"dT/dσ = {formula:.3f} by the formulas and {direct:.3f} directly, for shape 2 at "
        "τ = 0.4 T₀, σ = τ/2.",
        holds=abs(formula / direct - 1) < 1e-4 and abs(against_g_prime(np.ones_like)) < 1e-6,
    )


@claim(
    "4-single-peak",
    where="before eq. 17",
    statement="The density of an aging life has a single peak.",
    printed="Given as characteristic of aging laws",
    criterion="Count the density's peaks, age 0 included.",
    described=Verdict.CONDITIONAL,
)
def single_peak() -> Finding:
    peaks = {}
    for name, life in lives().items():
        steps = np.diff(density(life), prepend=0)
        rises = steps[np.abs(steps) > 1e-7] > 0
        peaks[name] = np.sum(rises[:-1] & ~rises[1:])
    return tally(
        [count == 1 for count in peaks.values()],
        [name.startswith(("Weibull", "gamma")) for name in peaks],
        "the life is Weibull or gamma",
        " ".join(f"The {name} gives {count} peaks." for name, count in peaks.items() if count > 1),
    )


@claim(
    "4-signs",
    where="before eq. 17",
    statement="Spreading the intervals shortens the cycle and makes failure in it likelier.",
    printed="θ′ < 0 and q′ > 0, said to follow from the single peak",
    criterion="As σ grows, θ never rises and q never falls.",
    described=Verdict.CONDITIONAL,
)
def signs() -> Finding:
    pump = lives()["Weibull 2"]
    before, after = (cycle_of(pump, plan) for plan in (fixed(0.4), two_point(0.4, 0.2, 0.99)))
    return _tally_spreadings(
        lambda row: _never_rises([c.theta for c in row]) and _never_rises([c.q for c in row[::-1]]),
        f"Weibull shape 2 has one peak, yet at τ = 0.4 T₀ a rare long gap takes q from "
        f"{before.q:.3f} to {after.q:.3f}.",
    )


@claim(
    "4-spread-harms",
    where="eq. 17",
    statement="At a given mean interval, less regular service shortens the mean time to failure.",
    printed="dT/dσ < 0",
    criterion="As σ grows, T never rises.",
    described=Verdict.CONDITIONAL,
    main=True,
)
def spread_harms() -> Finding:
    turn = brentq(
        lambda tau: serviced(2, tau, 0.02).mean() - serviced(2, tau).mean(), 0.4, 1.5, xtol=1e-3
    )
    return _tally_spreadings(
        lambda row: _never_rises([cycle.gain for cycle in row]),
        f"For Weibull shape 2 even a slight spread helps beyond τ = {turn:.2f} T₀.",
    )


@claim(
    "4-fixed-is-best",
    where="after eq. 17",
    statement="At a given mean interval, the fixed one gives the longest mean time to failure.",
    printed="The maximum is at a constant period",
    criterion="No schedule of the family does better.",
    described=Verdict.CONDITIONAL,
)
def fixed_is_best() -> Finding:
    punctual, erratic = (
        cycle_of(lambda t: np.exp(-np.maximum(t - 0.3, 0) / 0.7), plan).gain
        for plan in (fixed(0.35), two_point(0.35, 0.3, 0.5))
    )
    return _tally_spreadings(
        lambda row: all(_never_rises([row[0].gain, other.gain]) for other in row[1:]),
        f"If the hazard is 0 up to 0.3 T₀ and then constant, τ = 0.35 T₀ gains {punctual:.2f}, "
        f"and 0.3 or 0.4 T₀ at even odds gains {erratic:.2f}.",
    )


@claim(
    "4-useful-range",
    where="the analysis",
    statement="Service has a visible effect when its interval is below 0.4 of the mean life.",
    printed="The effect is seen for τ/T₀ < 0.4; its size is not given",
    criterion="A fixed τ/T₀ of 0.05 to 0.4 adds 5% or more to T. We add three slowly aging lives.",
    described=Verdict.CONDITIONAL,
)
def useful_range() -> Finding:
    tried = list(product([*lives().values(), *slowly_aging_lives()], INTERVALS))
    beyond = np.array([cycle_of(life, fixed(0.6)).gain for life in lives().values()])
    return tally(
        [cycle_of(life, fixed(tau)).gain >= 1 + SMALL for life, tau in tried],
        [life_cv(life) <= 0.8 for life, _ in tried],
        "the life's own CV is 0.8 or less",
        f"The effect does not end at 0.4: at τ = 0.6 T₀ the {beyond.size} usual lives gain "
        f"{beyond.min():.2f} to {beyond.max():.2f}.",
    )


@claim(
    "4-five-fold",
    where="the analysis",
    statement="Frequent service can raise the mean time to failure five times or more.",
    printed="Five times or more is possible, for τ/T₀ < 0.4",
    criterion="“Can” needs an example: some life gains five-fold at a fixed τ/T₀ of 0.05 to 0.4.",
    described=Verdict.REPRODUCED,
)
def five_fold() -> Finding:
    best = np.array(
        [max(cycle_of(life, fixed(tau)).gain for tau in INTERVALS) for life in lives().values()]
    )
    longest = brentq(lambda tau: serviced(2, tau).mean() - 5, 0.05, 1)
    return finding(
        f"{np.sum(best >= 5)} of the {best.size} lives do. Weibull shape 2 does for "
        f"τ < {longest:.3f} T₀.",
        holds=bool(best.max() >= 5),
    )


def _compared_lives() -> dict[str, Life]:
    """The usual lives, and more shapes of two families. A name begins with its family."""
    return (
        lives()
        | {f"Weibull {shape}": weibull_life(shape).sf for shape in (3, 6)}
        | {f"gamma {shape}": stats.gamma(shape, scale=1 / shape).sf for shape in (1.5, 2, 6)}
    )


@claim(
    "4-regular-life-gains",
    where="the analysis",
    statement="The smaller the variance of a life, the more it gains from service.",
    printed="Stated beside the range τ/T₀ < 0.4",
    criterion="Of two lives with one mean and one fixed τ, that of less variance gains no less.",
    described=Verdict.CONDITIONAL,
)
def regular_life_gains() -> Finding:
    compared = _compared_lives()
    by_variance = sorted(compared, key=lambda name: life_cv(compared[name]))
    held, alike = [], []
    for tau in INTERVALS:
        gains = {name: cycle_of(life, fixed(tau)).gain for name, life in compared.items()}
        for pair in combinations(by_variance, 2):
            held.append(gains[pair[0]] >= gains[pair[1]])
            alike.append({name.split()[0] for name in pair} in ({"Weibull"}, {"gamma"}))
    uniform, weibull = (
        cycle_of(life, fixed(0.2)).gain
        for life in (lambda t: np.maximum(1 - t / 2, 0), weibull_life(1.5).sf)
    )
    return tally(
        held,
        alike,
        "both lives are Weibull, or both are gamma",
        f"At τ = 0.2 T₀ a uniform life gains {uniform:.2f}, and Weibull shape 1.5, with more "
        f"variance, gains {weibull:.2f}.",
    )


@claim(
    "4-optimal-period",
    where="conclusions",
    statement="The best service period depends little on the life law's parameters.",
    printed="No criterion of “best” is in our copy",
    criterion="None; we try the least cost per hour, with failures 5 times dearer.",
    described=Verdict.UNCHECKABLE,
)
def optimal_period() -> Finding:
    best = optimal_replacement(weibull_life([1.5, 2, 3, 4, 6]), 1, 5).interval
    return set_aside(
        "Our copy defines no optimum. "
        f"By our criterion τ/T₀ is {listed(best, '.2f')} for Weibull shapes 1.5, 2, 3, 4, 6.",
    )
