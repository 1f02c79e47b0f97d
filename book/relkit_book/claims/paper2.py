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
from relkit_book.claims.claim import Finding, Verdict, claim, finding
from relkit_book.claims.stand_in import (
    AGREES,
    CASES,
    agreement,
    dose,
    exponential,
    mean_life,
    power,
    relative_error,
    time_to_dose,
)

# (λ0, α) with x from 0.001 to 10: much further, and exp(x²) in the printed (13) overflows.
_LINEAR_CASES = ((0.001, 0.5), (0.02, 0.005), (0.3, 0.05), (0.2, 0.005), (1.0, 0.005))


def _printed_tc(rate0: float, alpha: float) -> float:
    x = rate0 / sqrt(2 * alpha)
    return 2 * x / rate0 * (sqrt(x**2 + 1) - x)


def _printed_t(rate0: float, alpha: float) -> float:
    x = rate0 / sqrt(2 * alpha)
    return sqrt(pi) * x / rate0 * erfc(x) * exp(x**2)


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
            (exp(-1), exp(-dose(power(*case), 1 / float(equivalent_rate(Linear(*case))))))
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
    pairs = ((printed_linear_rate(*case), 1 / time_to_dose(power(*case))) for case in CASES)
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
    pairs = ((a / log(1 + a / r), 1 / time_to_dose(exponential(r, a))) for r, a in CASES)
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
    pairs = ((_printed_tc(*case), time_to_dose(power(*case))) for case in _LINEAR_CASES)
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
    pairs = ((_printed_t(*case), mean_life(power(*case))) for case in _LINEAR_CASES)
    return agreement(pairs, "the area under the reliability curve")


@claim(
    "2-error-curve",
    where="eq. 14",
    statement="The relative error depends on x alone.",
    printed="A formula in x, which we read as (Tc − T)/T; its sign is illegible in our copy.",
    criterion="Agreement to 9 digits, for objects with time scales from 0.01 to 100.",
    described=Verdict.REPRODUCED,
)
def error_curve() -> Finding:
    pairs = (
        (linear_mttf_error(x), relative_error(power(x / scale, 0.5 / scale**2)))
        for x in (0.01, 0.2, 2, 10)
        for scale in (0.01, 1, 100)
    )
    return agreement(pairs, "quadrature")


@claim(
    "2-overestimate",
    where="first conclusion",
    statement="Under linear aging, Tc always overestimates the mean life.",
    printed="Tc > T for any λ₀ and α",
    criterion="δT > 0 from x = 0 to 10,000, and by quadrature at five points.",
    described=Verdict.REPRODUCED,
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
    statement="The error has a peak, which the paper reads off its plot.",
    printed="About 14.5% at x ≈ 0.2",
    criterion="The peak rounds to the printed one: δT to the nearest 0.5%, x to the nearest 0.1.",
    described=Verdict.REPRODUCED,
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
    criterion="At most 4.5% at x = 2, falling at each of 400 points, and tiny at x = 10,000.",
    described=Verdict.REPRODUCED,
)
def tail() -> Finding:
    at_two, errors = relative_error(power(2, 0.5)), linear_mttf_error(np.geomspace(2, 1e4, 400))
    crossing = brentq(lambda x: relative_error(power(x, 0.5)) - 0.045, 1, 4, xtol=1e-7)
    return finding(
        f"{at_two:.4%} at x = 2; the curve crosses 4.5% at x = {crossing:.4f}.",
        holds=at_two <= 0.045 and bool(np.all(np.diff(errors) < 0) and np.min(errors) < 1e-8),
    )


@claim(
    "2-real-cases",
    where="abstract and discussion",
    statement="In real cases the error is small enough for engineering.",
    printed="Within 4–5%",
    criterion="δT ≤ 5% whenever the hazard at most doubles in the time 1/λ₀, or at least "
    "for x ≥ 2.",
    described=Verdict.CONDITIONAL,
)
def real_cases() -> Finding:
    crossing = brentq(lambda x: linear_mttf_error(x) - 0.05, 1, 4)
    doubling = relative_error(power(1, 1))
    return finding(
        f"Only for x ≥ {crossing:.4f}, where the hazard grows by at most "
        f"{1 / (2 * crossing**2):.1%} in the time 1/λ₀; if it doubles, δT is {doubling:.1%}.",
        holds=doubling <= 0.05,
        holds_in_part=crossing <= 2,
    )


@claim(
    "2-small-x",
    where="discussion",
    statement="A small x marks an object that ages so fast that it should be replaced at once.",
    printed="Small x occurs when α is very large.",
    criterion="All objects with x = 0.2, or at least some, have a mean life under a year.",
    described=Verdict.CONDITIONAL,
)
def small_x() -> Finding:
    fast, slow = mean_life(power(0.8, 8)), mean_life(power(0.004, 0.0002))
    return finding(
        f"A small λ₀ also makes x small: x = 0.2 fits a mean life of {fast:.2f} years "
        f"(λ₀ = 0.8, α = 8) or of {slow:.0f} years (λ₀ = 0.004, α = 0.0002).",
        holds=max(fast, slow) < 1,
        holds_in_part=min(fast, slow) < 1,
    )


@claim(
    "2-other-laws",
    where="closing section",
    statement="The method is accurate enough for aging objects at large.",
    printed="Shown for linear aging; the error for other laws is left for future work.",
    criterion="δT ≤ 5% for four more laws at any aging, or at least at the mildest tried.",
    described=Verdict.CONDITIONAL,
)
def other_laws() -> Finding:
    aging = np.geomspace(1e-3, 100, 250)
    curves = {
        "exponential aging": mttf_error(Gompertz(1, aging)),
        "quadratic": mttf_error(Power(1, aging, 2)),
        "cubic": mttf_error(Power(1, aging, 3)),
        "Weibull": mttf_error(Weibull(1, 1 + aging)),
    }
    errors = np.array(list(curves.values()))
    worst = ", ".join(f"{np.max(curve):.1%} for {name}" for name, curve in curves.items())
    return finding(
        f"The worst δT is {worst}.",
        holds=errors.max() <= 0.05,
        holds_in_part=errors[:, 0].max() <= 0.05,
    )
