"""The claims of paper 2: the error in the mean life when a constant rate stands in for aging."""

from __future__ import annotations

from math import erfc, exp, log, pi, sqrt

import numpy as np
from scipy.optimize import brentq

from relkit.laws import Gompertz, Linear, Power, Weibull
from relkit.stationarization import (
    equivalent_rate,
    linear_mttf_error,
    linear_mttf_error_peak,
    mttf_error,
    printed_linear_rate,
)
from relkit_book.claims.claim import Finding, Verdict, claim, finding, set_aside
from relkit_book.claims.stand_in import (
    AGREES,
    CASES,
    age_at_level,
    agreement,
    cumulative_hazard,
    exponential,
    mean_life,
    power,
    relative_error,
)

# (λ0, α) with x from 0.001 to 10: much further, and exp(x²) in the printed (13) overflows.
_LINEAR_CASES = ((0.001, 0.5), (0.02, 0.005), (0.3, 0.05), (0.2, 0.005), (1.0, 0.005))


def _eq8(rate0: float, alpha: float) -> float:
    return alpha / log(1 + alpha / rate0)


def _eq11(rate0: float, alpha: float) -> float:
    x = rate0 / sqrt(2 * alpha)
    return 2 * x / rate0 * (sqrt(x**2 + 1) - x)


def _eq13(rate0: float, alpha: float) -> float:
    x = rate0 / sqrt(2 * alpha)
    return sqrt(pi) * x / rate0 * erfc(x) * exp(x**2)


def _eq14(x: float) -> float:
    """As our copy reads: (T − Tc)/T, which is minus the book's δT."""
    return 1 - 2 * (sqrt(x**2 + 1) - x) * exp(-(x**2)) / (sqrt(pi) * erfc(x))


@claim(
    "2-matching",
    where="eq. 1–4",
    statement="The real and the virtual object are equally reliable at the time 1/λc.",
    printed="H(1/λc) = 1",
    criterion=AGREES,
    described=Verdict.REPRODUCED,
)
def matching() -> Finding:
    return agreement(
        (
            (
                exp(-1),
                exp(-cumulative_hazard(power(*case), 1 / float(equivalent_rate(Linear(*case))))),
            )
            for case in CASES
        ),
        "the integrated hazard",
    )


@claim(
    "2-linear-rate",
    where="eq. 5, 6",
    statement="Linear aging has an equivalent rate in closed form.",
    printed="λc = α / (λ₀(√(1 + 2α/λ₀²) − 1))",
    criterion=AGREES,
    described=Verdict.REPRODUCED,
)
def linear_rate() -> Finding:
    pairs = ((printed_linear_rate(*case), 1 / age_at_level(power(*case))) for case in CASES)
    return agreement(pairs, "the numerical root of (4)")


@claim(
    "2-exponential-rate",
    where="eq. 7, 8",
    statement="Exponential aging has an equivalent rate in closed form.",
    printed="λc = α / ln(1 + α/λ₀)",
    criterion=AGREES,
    described=Verdict.REPRODUCED,
)
def exponential_rate() -> Finding:
    pairs = ((_eq8(r, a), 1 / age_at_level(exponential(r, a))) for r, a in CASES)
    return agreement(pairs, "the numerical root of (4)")


@claim(
    "2-estimate",
    where="eq. 9–12",
    statement="The estimate Tc = 1/λc can be written with x = λ₀/√(2α).",
    printed="Tc = (2x/λ₀)(√(x² + 1) − x)",
    criterion=AGREES,
    described=Verdict.REPRODUCED,
)
def estimate() -> Finding:
    pairs = ((_eq11(*case), age_at_level(power(*case))) for case in _LINEAR_CASES)
    return agreement(pairs, "the numerical root of (4)")


@claim(
    "2-mean-life",
    where="eq. 13",
    statement="The true mean life under linear aging is known exactly.",
    printed="T = (√π·x/λ₀)(1 − Φ(x))·exp(x²)",
    criterion=AGREES,
    described=Verdict.REPRODUCED,
)
def true_mean() -> Finding:
    pairs = ((_eq13(*case), mean_life(power(*case))) for case in _LINEAR_CASES)
    return agreement(pairs, "the area under the reliability curve")


@claim(
    "2-error-curve",
    where="eq. 14",
    statement="Under linear aging, the mean life's relative error depends on x = λ₀/√(2α) alone.",
    printed="(T − Tc)/T = 1 − 2(√(x² + 1) − x)·exp(−x²)/(√π(1 − Φ(x))), unless our copy has lost "
    "modulus bars. The prose gives its size, our δT.",
    criterion="Agreement to 9 digits, for objects with time scales from 0.01 to 100.",
    described=Verdict.REPRODUCED,
)
def error_curve() -> Finding:
    pairs = (
        (_eq14(x), -relative_error(power(x / scale, 0.5 / scale**2)))
        for x in (0.01, 0.2, 2, 10)
        for scale in (0.01, 1, 100)
    )
    return agreement(pairs, "quadrature")


@claim(
    "2-overestimate",
    where="first conclusion",
    statement="Under linear aging, the constant rate always overestimates the mean life.",
    printed="Tc > T for any λ₀ and α",
    criterion="Proved in the chapter for α > 0. δT > 0 from x = 0 to 10,000, and by quadrature at "
    "five points.",
    described=Verdict.REPRODUCED,
    main=True,
)
def overestimate() -> Finding:
    on_curve = linear_mttf_error(np.r_[0, np.geomspace(1e-4, 1e4, 400)])
    errors = np.r_[on_curve, [relative_error(power(*case)) for case in _LINEAR_CASES]]
    return finding(
        f"δT is positive at {np.sum(errors > 0)} of {errors.size} points.",
        holds=bool(np.all(errors > 0)),
    )


@claim(
    "2-peak",
    where="second conclusion",
    statement="Under linear aging, the error in the mean life peaks at about 14.5%.",
    printed="About 14.5% at x ≈ 0.2",
    criterion="The peak rounds to the printed one: δT to the nearest 0.5%, x to the nearest 0.1.",
    described=Verdict.REPRODUCED,
    main=True,
)
def peak() -> Finding:
    x, error = linear_mttf_error_peak()
    confirmed = abs(relative_error(power(x, 0.5)) - error) < 1e-9
    return finding(
        f"{error:.4%} at x = {x:.5f}; {linear_mttf_error(0.2):.3%} at x = 0.2.",
        holds=confirmed and abs(error - 0.145) <= 0.0025 and abs(x - 0.2) <= 0.05,
    )


@claim(
    "2-tail",
    where="third conclusion",
    statement="Beyond x = 2 the error is small, and falls steadily to zero.",
    printed="At most 4.5%",
    criterion="At most 4.5% at x = 2. The fall is proved in the chapter, and checked at 400 points "
    "up to x = 10,000.",
    described=Verdict.REPRODUCED,
)
def tail() -> Finding:
    at_two, errors = relative_error(power(2, 0.5)), linear_mttf_error(np.geomspace(2, 1e4, 400))
    crossing = brentq(lambda x: relative_error(power(x, 0.5)) - 0.045, 1, 4, xtol=1e-7)
    return finding(
        f"{at_two:.4%} at x = 2; the curve crosses 4.5% at x = {crossing:.4f}.",
        holds=at_two <= 0.045 and bool(np.all(np.diff(errors) < 0) and abs(np.min(errors)) < 1e-8),
    )


def _wear_share(x: float) -> float:
    """The share of failures that wear causes under linear aging; accidents cause λ₀T of them."""
    return 1 - x * mean_life(power(x, 0.5))


@claim(
    "2-real-cases",
    where="abstract, discussion and conclusion",
    statement="For real, moderately aging objects, the error in the mean life is within 4–5%.",
    printed="Inferred, with no data, from the supposition that x is then not too small.",
    criterion="The paper calls aging catastrophic once it prevails, so we call it moderate while "
    "wear causes at most half of the failures. δT ≤ 5% up to that limit; or at least in the "
    "paper's own range, x ≥ 2. Each range is tested at its worst point.",
    described=Verdict.CONDITIONAL,
    main=True,
)
def real_cases() -> Finding:
    half = brentq(lambda x: _wear_share(x) - 0.5, 0.1, 4, xtol=1e-7)
    limit = brentq(lambda x: relative_error(power(x, 0.5)) - 0.05, 1, 4, xtol=1e-7)
    at_half, at_two = linear_mttf_error(half), linear_mttf_error(2)  # δT falls beyond its peak
    return finding(
        f"δT is {at_half:.1%} when wear causes half of the failures (x = {half:.2f}). It is within "
        f"5% only if wear causes at most {_wear_share(limit):.0%} of them (x ≥ {limit:.4f}).",
        holds=bool(at_half <= 0.05),
        holds_in_part=bool(at_two <= 0.05),
    )


@claim(
    "2-small-x",
    where="discussion",
    statement="A small x marks aging so violent that the object is probably best replaced at once.",
    printed="Said in words, which the authors call qualitative.",
    criterion="None: the paper gives no costs or time scale by which to judge a replacement.",
    described=Verdict.UNCHECKABLE,
)
def small_x() -> Finding:
    fast, slow = mean_life(power(0.8, 8)), mean_life(power(0.004, 0.0002))
    return set_aside(
        f"An opinion. Wear does prevail at x = 0.2, causing {_wear_share(0.2):.0%} of failures. "
        f"But x has no time scale: the mean life may be {fast:.2f} years (λ₀ = 0.8, α = 8) or "
        f"{slow:.0f} years (λ₀ = 0.004, α = 0.0002)."
    )


@claim(
    "2-other-laws",
    where="conclusion",
    statement="The error under other aging laws remains to be found.",
    printed="Left for future work.",
    criterion="None: the paper states no result.",
    described=Verdict.UNCHECKABLE,
)
def other_laws() -> Finding:
    aging = np.geomspace(1e-3, 100, 250)
    curves = {
        "exponential aging": mttf_error(Gompertz(1, aging)),
        "quadratic": mttf_error(Power(1, aging, 2)),
        "cubic": mttf_error(Power(1, aging, 3)),
        "Weibull": mttf_error(Weibull(1, 1 + aging)),
    }
    worst = ", ".join(f"{np.max(curve):.1%} for {name}" for name, curve in curves.items())
    return set_aside(f"A question that the authors defer. We find that the worst δT is {worst}.")
