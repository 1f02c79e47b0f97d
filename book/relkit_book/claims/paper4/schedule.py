"""Paper 4 on the choice of a schedule: (12) to (17), and its conclusions."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.special import gammaincc

from relkit.laws import Power
from relkit.policies import optimal_replacement
from relkit.servicing import Serviced
from relkit_book.claims.claim import Finding, Verdict, claim, finding, listed
from relkit_book.claims.paper4.examples import (
    falls,
    serviced,
    weibull_life,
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
    printed="Given as typical of aging laws",
    criterion="Count the density's local maxima, age 0 included.",
    described=Verdict.CONDITIONAL,
)
def single_peak() -> Finding:
    t = np.linspace(0, 3, 601)
    weibull, quadratic = (
        np.sum(np.diff(np.sign(np.diff(law.pdf(t), prepend=0))) < 0)
        for law in (weibull_life(2), Power(0.5, 1, 2))
    )
    return finding(
        f"Weibull shape 2 has {weibull}, but the rising hazard 0.5 + t² gives {quadratic}.",
        holds=weibull == quadratic == 1,
        holds_in_part=weibull == 1,
    )


@claim(
    "4-signs",
    where="before eq. 17",
    statement="Spread in the interval shortens the cycle and makes failure in it likelier.",
    printed="θ′ < 0 and q′ > 0",
    criterion="Both signs hold for a short interval and for a long one.",
    described=Verdict.CONDITIONAL,
)
def signs() -> Finding:
    short, long = ([serviced(2, tau, spread) for spread in (0, 0.25)] for tau in (0.4, 1))
    theta_falls = falls(e.theta for e in short) and falls(e.theta for e in long)
    in_part = theta_falls and short[1].q > short[0].q
    return finding(
        f"With shape 2 and σ = τ/4, θ {'falls' if theta_falls else 'can rise'}; q changes by "
        f"{short[1].q - short[0].q:+.3f} at τ = 0.4 T₀, but by {long[1].q - long[0].q:+.3f} at T₀.",
        holds=in_part and long[1].q > long[0].q,
        holds_in_part=in_part,
    )


@claim(
    "4-spread-harms",
    where="eq. 17",
    statement="The more the interval scatters, the shorter the mean time to failure.",
    printed="dT/dσ < 0",
    criterion="T falls over σ/τ = 0, 0.5, 1 at τ/T₀ = 0.2, 0.4, 1 and 1.5.",
    described=Verdict.CONDITIONAL,
)
def spread_harms() -> Finding:
    *short, long = ([serviced(2, tau, s).mean() for s in (0, 0.5, 1)] for tau in (0.2, 0.4, 1, 1.5))
    turn = brentq(
        lambda tau: serviced(2, tau, 0.02).mean() - serviced(2, tau).mean(), 0.4, 1.5, xtol=1e-3
    )
    return finding(
        f"For shape 2 and gamma intervals it reverses near τ = {turn:.2f} T₀; at 1.5 T₀, T/T₀ is "
        f"{long[0]:.3f} for a fixed interval and {long[-1]:.3f} for exponential ones.",
        holds=all(map(falls, [*short, long])),
        holds_in_part=all(map(falls, short)),
    )


@claim(
    "4-fixed-is-best",
    where="after eq. 17",
    statement="Of all schedules with one mean interval, the fixed one gives the longest life.",
    printed="The maximum is at a constant period",
    criterion="Neither gamma intervals nor a mix of two intervals does better.",
    described=Verdict.CONDITIONAL,
)
def fixed_is_best() -> Finding:
    shares, intervals = np.array([0.995, 0.005]), np.array([0.25, 30.25])
    tau, each = float(shares @ intervals), serviced(2, intervals)
    fixed, mixed = serviced(2, tau).mean(), (shares @ each.theta) / (shares @ each.q)
    beats_gamma = all(serviced(2, tau, spread).mean() < fixed for spread in (0.1, 0.5, 1, 2))
    return finding(
        f"For shape 2 at τ = {tau:.1f} T₀ it gives {fixed:.2f} T₀, and gamma intervals "
        f"{'less' if beats_gamma else 'more'}; short intervals with a rare long gap give "
        f"{mixed:.2f} T₀.",
        holds=beats_gamma and mixed <= fixed,
        holds_in_part=beats_gamma,
    )


@claim(
    "4-five-fold",
    where="the analysis",
    statement="Frequent service multiplies the mean time to failure.",
    printed="Five times or more, for τ/T₀ < 0.4",
    criterion="The gain at τ/T₀ = 0.4 is at least 5 for each aging law tried.",
    described=Verdict.CONDITIONAL,
)
def five_fold() -> Finding:
    gains = np.asarray(serviced([1.5, 2, 3, 4], 0.4).mean())
    needed = brentq(lambda shape: serviced(shape, 0.4).mean() - 5, 1, 6)
    return finding(
        f"The gain is {listed(gains, '.3g')} for shapes 1.5, 2, 3, 4; five-fold needs a shape "
        f"of {needed:.2f}.",
        holds=gains.min() >= 5,
        holds_in_part=gains.max() >= 5,
    )


@claim(
    "4-regular-life-gains",
    where="the analysis",
    statement="The less a life scatters, the more it gains from service.",
    printed="Stated beside the range τ/T₀ < 0.4",
    criterion="In that range the gain rises with the Weibull shape, from 1 to 6.",
    described=Verdict.REPRODUCED,
)
def regular_life_gains() -> Finding:
    lives = weibull_life([1, 1.5, 2, 3, 4, 6])
    gains = [np.asarray(Serviced(lives, tau).mean()) for tau in (0.1, 0.2, 0.4)]
    return finding(
        f"At τ = 0.4 T₀ the gain goes from {gains[-1][0]:.0f} to {gains[-1][-1]:.0f} as the "
        f"life's CV goes from 1 to {np.sqrt(np.min(lives.var())):.2f}.",
        holds=all(falls(-gain) for gain in gains),
    )


@claim(
    "4-optimal-period",
    where="conclusions",
    statement="The best service period depends little on the life law.",
    printed="No criterion of “best” is in our copy",
    criterion="None; we try the least cost per hour, with failures 5 times dearer.",
    described=Verdict.UNCHECKABLE,
)
def optimal_period() -> Finding:
    best = optimal_replacement(weibull_life([1.5, 2, 3, 4, 6]), 1, 5).interval
    return Finding(
        Verdict.UNCHECKABLE,
        f"By our criterion τ/T₀ is {listed(best, '.2f')} for shapes 1.5, 2, 3, 4, 6.",
    )
