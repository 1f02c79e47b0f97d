"""The claims of paper 1: two ways to choose a constant rate that stands in for aging."""

from __future__ import annotations

from math import exp, log, sqrt

import numpy as np
from scipy.integrate import solve_ivp

from relkit.laws import Constant, Gompertz, Linear
from relkit.partial_failure import PartialFailures
from relkit.stationarization import equivalent_rate, printed_quadratic_rate
from relkit_book.claims.claim import Finding, Verdict, claim, finding
from relkit_book.claims.stand_in import (
    AGREES,
    CASES,
    Hazard,
    agreement,
    dose,
    exponential,
    mean_life,
    power,
    time_to_dose,
)

_HORIZON = 7.0
# The chapter's assumed repeater, in years.
_REPEATER = Linear(0.02, 0.004)
_ROOT = "the numerical root of (5)"
_AVERAGE = "the hazard averaged by quadrature"


def _average(hazard: Hazard) -> float:
    return dose(hazard, _HORIZON) / _HORIZON


def _follow_fleet(hazard: Hazard, end: float) -> tuple[float, float]:
    """The share working at `end` and the mean time worked, from dP/dt = −λP and not from (1)."""
    path = solve_ivp(
        lambda t, y: (-hazard(t) * y[0], y[0]), (0, end), (1, 0), "DOP853", rtol=1e-12, atol=1e-14
    )
    return path.y[0, -1], path.y[1, -1]


@claim(
    "1-reliability",
    where="eq. 1–4",
    statement="The hazard fixes the reliability and the mean life; a constant one gives T = 1/λ.",
    printed="p = exp(−∫λ), T = ∫p",
    criterion=AGREES,
    described=Verdict.REPRODUCED,
)
def reliability() -> Finding:
    pairs = []
    for rate0, alpha in (*CASES, (0.05, 0)):
        law, hazard = Linear(rate0, alpha) if alpha else Constant(rate0), power(rate0, alpha)
        working, _ = _follow_fleet(hazard, 2)
        _, worked = _follow_fleet(hazard, time_to_dose(hazard, 40))
        pairs.append((np.array([law.sf(2), law.mean()]), np.array([working, worked])))
    return agreement(pairs, "a step-by-step solution of dP/dt = −λP")


@claim(
    "1-ignoring-aging",
    where="introduction",
    statement="Ignoring aging makes an object look more reliable than it is.",
    printed="Said in words.",
    criterion="1/λ₀ exceeds the true mean life under each of the paper's three laws.",
    described=Verdict.REPRODUCED,
)
def ignoring_aging() -> Finding:
    hazards = [h for r, a in CASES for h in (power(r, a), power(r, a, 2), exponential(r, a))]
    too_long = [1 / hazard(0) > mean_life(hazard) for hazard in hazards]
    return finding(
        f"1/λ₀ is too long in {sum(too_long)} of {len(too_long)} cases.", holds=all(too_long)
    )


@claim(
    "1-first-approach",
    where="eq. 5",
    statement="The first approach makes both reliabilities 1/e at the time 1/λc.",
    printed="H(1/λc) = 1",
    criterion=AGREES,
    described=Verdict.REPRODUCED,
)
def first_approach() -> Finding:
    ends = [1 / float(equivalent_rate(Gompertz(*case))) for case in CASES]
    working = (_follow_fleet(exponential(*c), end)[0] for c, end in zip(CASES, ends, strict=True))
    return agreement(((exp(-1), share) for share in working), "the solution of dP/dt = −λP")


@claim(
    "1-linear",
    where="eq. 6, 7",
    statement="First approach, linear aging.",
    printed="λc = (λ₀ + √(λ₀² + 2α))/2",
    criterion=AGREES,
    described=Verdict.REPRODUCED,
)
def linear() -> Finding:
    pairs = (((r + sqrt(r**2 + 2 * a)) / 2, 1 / time_to_dose(power(r, a))) for r, a in CASES)
    return agreement(pairs, _ROOT)


@claim(
    "1-quadratic",
    where="eq. 8, 9",
    statement="First approach, quadratic aging.",
    printed="1/λc = ∛(k(1 + s)) + ∛(k(1 − s)), with k = 3/(2α), s = √(1 + 4λ₀³/(9α))",
    criterion=AGREES,
    described=Verdict.REPRODUCED,
)
def quadratic() -> Finding:
    pairs = ((printed_quadratic_rate(r, a), 1 / time_to_dose(power(r, a, 2))) for r, a in CASES)
    return agreement(pairs, _ROOT)


def _roots_modulo(prime: int) -> int:
    """How many roots u⁵ + 2u − 2 has modulo `prime`."""
    return sum((u**5 + 2 * u - 2) % prime == 0 for u in range(prime))


@claim(
    "1-higher-powers",
    where="after eq. 9",
    statement="Above the third power, the first approach has no general closed form.",
    printed="Said in words; we read it as no formula in radicals.",
    criterion="One case has no such formula. By Galois theory, a formula for this quintic would "
    "force 0, 1 or 5 roots in arithmetic modulo 13.",
    described=Verdict.REPRODUCED,
)
def higher_powers() -> Finding:
    # Irreducible by Eisenstein's criterion at 2. The count of roots is the number of fixed points
    # of an element of the Galois group (Dedekind), and a solvable group has none that fix 2 or 3.
    prime, discriminant = 13, 5**5 * 2**4 + 4**4 * 2**5
    roots, u = _roots_modulo(prime), time_to_dose(power(1, 2.5, 4))
    same_equation = abs(u**5 + 2 * u - 2) < 1e-9
    return finding(
        f"For λ = 1 + 2.5t⁴, (5) is u⁵ + 2u = 2 with u = 1/λc: irreducible, with "
        f"{roots} roots modulo {prime}; numerically, λc = {1 / u:.4f}.",
        holds=same_equation and discriminant % prime != 0 and roots not in (0, 1, 5),
    )


@claim(
    "1-exponential",
    where="eq. 10–12",
    statement="First approach, exponential aging.",
    printed="λc = λ₀·(α/λ₀) / ln(1 + α/λ₀)",
    criterion=AGREES,
    described=Verdict.REPRODUCED,
)
def exponential_aging() -> Finding:
    pairs = ((a / log(1 + a / r), 1 / time_to_dose(exponential(r, a))) for r, a in CASES)
    return agreement(pairs, _ROOT)


@claim(
    "1-grows-with-ratio",
    where="after eq. 12",
    statement="Under exponential aging, λc grows with the ratio α/λ₀.",
    printed="Said in words.",
    criterion="λc rises however the ratio is raised, or at least when λ₀ is fixed.",
    described=Verdict.CONDITIONAL,
)
def grows_with_ratio() -> Finding:
    ratios = np.geomspace(0.01, 100, 9)
    by_alpha = np.array([1 / time_to_dose(exponential(1, ratio)) for ratio in ratios])
    by_rate0 = np.array([1 / time_to_dose(exponential(1 / ratio, 1)) for ratio in ratios])
    rises = [bool(np.all(np.diff(rates) > 0)) for rates in (by_alpha, by_rate0)]
    return finding(
        f"Taking the ratio from 1 to 10 multiplies λc by {by_alpha[6] / by_alpha[4]:.2f} "
        f"if α is raised, but by {by_rate0[6] / by_rate0[4]:.2f} if λ₀ is lowered.",
        holds=all(rises),
        holds_in_part=rises[0],
    )


@claim(
    "1-second-approach",
    where="eq. 13, 14",
    statement="The hazard's average over the horizon Tpr gives the true reliability at Tpr.",
    printed="λc = H(Tpr)/Tpr",
    criterion=AGREES,
    described=Verdict.REPRODUCED,
)
def second_approach() -> Finding:
    pairs = (
        (Constant(equivalent_rate(Gompertz(*c), 2)).sf(2), _follow_fleet(exponential(*c), 2)[0])
        for c in CASES[:3]
    )
    return agreement(pairs, "the solution of dP/dt = −λP")


@claim(
    "1-horizon-powers",
    where="eq. 15–18",
    statement="Second approach, aging as the power m: linear, quadratic and higher.",
    printed="λc = λ₀ + α·Tprᵐ/(m + 1)",
    criterion=AGREES,
    described=Verdict.REPRODUCED,
)
def horizon_powers() -> Finding:
    pairs = (
        (r + a * _HORIZON**m / (m + 1), _average(power(r, a, m)))
        for r, a in CASES
        for m in (1, 2, 3, 6)
    )
    return agreement(pairs, _AVERAGE)


@claim(
    "1-horizon-exponential",
    where="eq. 19",
    statement="Second approach, exponential aging.",
    printed="λc = λ₀(exp(α·Tpr) − 1)/(α·Tpr)",
    criterion=AGREES,
    described=Verdict.REPRODUCED,
)
def horizon_exponential() -> Finding:
    pairs = (
        (r * (exp(a * _HORIZON) - 1) / (a * _HORIZON), _average(exponential(r, a)))
        for r, a in CASES
    )
    return agreement(pairs, _AVERAGE)


@claim(
    "1-stationary-methods",
    where="introduction",
    statement="With λc in place of λ(t), the usual constant-rate methods can allow for aging.",
    printed="Proposed in words; no error is estimated.",
    criterion="All four results, or at least one, are within 5% for λ = 0.02 + 0.004t, Tpr = 5.",
    described=Verdict.CONDITIONAL,
)
def stationary_methods() -> Finding:
    real, stand_in = _REPEATER, Constant(equivalent_rate(_REPEATER, horizon=5))
    at_horizon, early, spare, mean = ratios = np.array(
        [
            stand_in.cdf(5) / real.cdf(5),
            stand_in.cdf(1) / real.cdf(1),
            PartialFailures([stand_in] * 2).cdf(5) / PartialFailures([real] * 2).cdf(5),
            stand_in.mean() / real.mean(),
        ]
    )
    close = np.abs(ratios - 1) <= 0.05
    return finding(
        f"Estimate over truth is {at_horizon:.2f} for the risk by the horizon, {early:.2f} for "
        f"that in year 1, {spare:.2f} with a spare unit, and {mean:.2f} for the mean life.",
        holds=bool(close.all()),
        holds_in_part=bool(close.any()),
    )
