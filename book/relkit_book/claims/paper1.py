"""The claims of paper 1: two ways to choose a constant rate that stands in for aging."""

from __future__ import annotations

from math import exp, log, sqrt

import numpy as np
from scipy.integrate import solve_ivp

from relkit.laws import Constant, Gompertz, Law, Linear, Power
from relkit.partial_failure import PartialFailures
from relkit.renewal import renewal_function
from relkit.stationarization import equivalent_rate, printed_quadratic_rate
from relkit_book.claims.claim import Finding, Verdict, claim, finding
from relkit_book.claims.stand_in import (
    AGREES,
    CASES,
    ODD_HAZARDS,
    Hazard,
    age_at_level,
    agreement,
    cumulative_hazard,
    exponential,
    power,
)

_HAZARDS = (
    *(h for r, a in CASES for h in (power(r, a), power(r, a, 2), exponential(r, a))),
    *ODD_HAZARDS,
)
_ANY_LAW = "Agreement to 9 digits, for the paper's three laws, a jump, a ceiling and a mixture."
_HORIZON = 7.0
_GROWTHS = (0.1, 0.5, 2)
# (a, b) of u⁵ + au = b, which is (5) for the hazard (a + 5t⁴)/b.
_QUINTIC = (2, 2)
_ROOT = "the numerical root of (5)"
_AVERAGE = "the hazard averaged by quadrature"
_FLEET = "a step-by-step solution of dP/dt = −λP"


def _eq7(rate0: float, alpha: float) -> float:
    return (rate0 + sqrt(rate0**2 + 2 * alpha)) / 2


def _eq12(rate0: float, alpha: float) -> float:
    return rate0 * (alpha / rate0) / log(1 + alpha / rate0)


def _eq18(rate0: float, alpha: float, m: float, horizon: float) -> float:
    return rate0 + alpha * horizon**m / (m + 1)


def _eq19(rate0: float, alpha: float, horizon: float) -> float:
    return rate0 * (exp(alpha * horizon) - 1) / (alpha * horizon)


def _average(hazard: Hazard) -> float:
    return cumulative_hazard(hazard, _HORIZON) / _HORIZON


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
        _, worked = _follow_fleet(hazard, age_at_level(hazard, 40))
        pairs.append((np.array([law.sf(2), law.mean()]), np.array([working, worked])))
    return agreement(pairs, _FLEET)


@claim(
    "1-ignoring-aging",
    where="introduction",
    statement="Ignoring aging can make an object look more reliable than it is.",
    printed="Said in words.",
    criterion="Proved in the chapter. Today's hazard gives too long a mean life under the paper's "
    "three laws, a jump, a ceiling and a mixture.",
    described=Verdict.REPRODUCED,
)
def ignoring_aging() -> Finding:
    too_long = [
        Constant(hazard(0)).mean() > _follow_fleet(hazard, age_at_level(hazard, 40))[1]
        for hazard in _HAZARDS
    ]
    return finding(
        f"1/λ₀ is too long in {sum(too_long)} of {len(too_long)} cases.", holds=all(too_long)
    )


@claim(
    "1-first-approach",
    where="eq. 5",
    statement="A constant rate can match an aging object's reliability at that rate's mean life.",
    printed="H(1/λc) = 1",
    criterion=_ANY_LAW,
    described=Verdict.REPRODUCED,
    main=True,
)
def first_approach() -> Finding:
    pairs = ((exp(-1), _follow_fleet(h, 1 / float(equivalent_rate(h)))[0]) for h in _HAZARDS)
    return agreement(pairs, _FLEET)


@claim(
    "1-linear",
    where="eq. 6, 7",
    statement="First approach, linear aging.",
    printed="λc = (λ₀ + √(λ₀² + 2α))/2",
    criterion=AGREES,
    described=Verdict.REPRODUCED,
)
def linear() -> Finding:
    pairs = ((_eq7(r, a), 1 / age_at_level(power(r, a))) for r, a in CASES)
    return agreement(pairs, _ROOT)


@claim(
    "1-quadratic",
    where="eq. 8, 9",
    statement="First approach, quadratic aging.",
    printed="1/λc = ∛(k(s + 1)) − ∛(k(s − 1)), with k = 3/(2α), s = √(1 + 4λ₀³/(9α))",
    criterion=AGREES,
    described=Verdict.REPRODUCED,
)
def quadratic() -> Finding:
    pairs = ((printed_quadratic_rate(r, a), 1 / age_at_level(power(r, a, 2))) for r, a in CASES)
    return agreement(pairs, _ROOT)


@claim(
    "1-higher-powers",
    where="after eq. 9",
    statement="Above the third power, the first approach has no general closed form.",
    printed="Said in words; we read it as no formula in radicals.",
    criterion="One fourth-power case has no such formula. By Galois theory, if its quintic could "
    "be solved in radicals, it would have 0, 1 or 5 roots modulo 13.",
    described=Verdict.REPRODUCED,
)
def higher_powers() -> Finding:
    # The count of roots is the number of fixed points of an element of the Galois group
    # (Dedekind), and the solvable groups of an irreducible quintic have none that fix 2 or 3.
    (a, b), prime = _QUINTIC, 13
    eisenstein = any(a % p == 0 and b % p == 0 and b % p**2 != 0 for p in (2, 3, 5))
    roots_are_simple = (5**5 * b**4 + 4**4 * a**5) % prime != 0
    roots = sum((u**5 + a * u - b) % prime == 0 for u in range(prime))
    u = age_at_level(power(a / b, 5 / b, 4))
    same_equation = abs(u**5 + a * u - b) < 1e-9
    return finding(
        f"For λ = {a / b:g} + {5 / b:g}t⁴, (5) is u⁵ + {a}u = {b} with u = 1/λc, which has "
        f"{roots} roots modulo {prime}; numerically, λc = {1 / u:.4f}.",
        holds=same_equation and eisenstein and roots_are_simple and roots not in (0, 1, 5),
    )


@claim(
    "1-exponential",
    where="eq. 10–12",
    statement="First approach, exponential aging.",
    printed="λc = λ₀·(α/λ₀) / ln(1 + α/λ₀). Eq. 10 is blank in our copy; eq. 11 shows its law.",
    criterion=AGREES,
    described=Verdict.REPRODUCED,
)
def exponential_aging() -> Finding:
    pairs = ((_eq12(r, a), 1 / age_at_level(exponential(r, a))) for r, a in CASES)
    return agreement(pairs, _ROOT)


@claim(
    "1-grows-with-ratio",
    where="after eq. 12",
    statement="Under exponential aging, λc grows with the ratio α/λ₀.",
    printed="Said of eq. 12, which is λ₀ times a function of the ratio; so we keep λ₀ fixed.",
    criterion="Proved in the chapter. Eq. 12 and the root of (5) rise for ratios of 0.01 to 100.",
    described=Verdict.REPRODUCED,
)
def grows_with_ratio() -> Finding:
    rates = np.array(
        [(_eq12(1, z), 1 / age_at_level(exponential(1, z))) for z in np.geomspace(0.01, 100, 17)]
    )
    return finding(
        f"λc/λ₀ goes from {rates[0, 0]:.3f} to {rates[-1, 0]:.1f}.",
        holds=bool(np.all(np.diff(rates, axis=0) > 0)),
    )


@claim(
    "1-second-approach",
    where="eq. 13, 14",
    statement="The hazard's average over a forecast gives the true reliability at its end.",
    printed="λc = H(Tpr)/Tpr",
    criterion=_ANY_LAW,
    described=Verdict.REPRODUCED,
    main=True,
)
def second_approach() -> Finding:
    forecasts = ((h, age_at_level(h, level)) for h in _HAZARDS for level in (0.1, 5))
    pairs = (
        (Constant(equivalent_rate(h, end)).sf(end), _follow_fleet(h, end)[0])
        for h, end in forecasts
    )
    return agreement(pairs, _FLEET)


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
        (_eq18(r, a, m, _HORIZON), _average(power(r, a, m))) for r, a in CASES for m in (1, 2, 3, 6)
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
    pairs = ((_eq19(r, a, _HORIZON), _average(exponential(r, a))) for r, a in CASES)
    return agreement(pairs, _AVERAGE)


def _growing(growth: float, risk: float) -> list[Law]:
    """The paper's three laws, scaled so that the share `risk` fails by the time 1.

    By then each hazard has grown by the fraction `growth`.
    """

    def laws(r: float) -> list[Law]:
        return [Linear(r, r * growth), Power(r, r * growth, 2), Gompertz(r, log(1 + growth))]

    rates = [-log(1 - risk) / float(law.cumulative_hazard(1)) for law in laws(1)]
    return [laws(rate)[i] for i, rate in enumerate(rates)]


def _errors(law: Law) -> np.ndarray:
    """The stand-in's relative errors over a horizon of 1, in five results that it is not fitted to.

    They are the reliability at its worst age, the mean number of renewals, the mean life (by the
    first approach), the risk by mid-horizon, and the risk with a cold spare.
    """
    ages, second = np.linspace(0, 1, 41), Constant(equivalent_rate(law, 1))
    ratios = [
        second.sf(ages) / law.sf(ages),
        renewal_function(second, 1) / renewal_function(law, 1),
        1 / (equivalent_rate(law) * law.mean()),
        second.cdf(0.5) / law.cdf(0.5),
        PartialFailures([second] * 2).cdf(1) / PartialFailures([law] * 2).cdf(1),
    ]
    return np.array([np.max(np.abs(ratio - 1)) for ratio in ratios])


def _worst_errors(risk: float) -> np.ndarray:
    """The largest of each of `_errors`, over the three laws and every growth."""
    return np.max([_errors(law) for g in _GROWTHS for law in _growing(g, risk)], axis=0)


@claim(
    "1-stationary-methods",
    where="introduction",
    statement="With an equivalent rate, the usual constant-rate methods can allow for aging.",
    printed="Proposed in words, for the mean life and the reliability; no error is estimated.",
    criterion="Five results are within 5%, paper 2's tolerance, for three laws whose hazards grow "
    "by 10% to 200% over a forecast with a risk of 5% to 60%. Or at least the reliability and the "
    "number of renewals are, at every growth, for risks up to 20%.",
    described=Verdict.CONDITIONAL,
    main=True,
)
def stationary_methods() -> Finding:
    short = np.max([_worst_errors(risk) for risk in (0.05, 0.2)], axis=0)
    every = np.max([short, _worst_errors(0.6)], axis=0)
    return finding(
        f"For risks up to 20%, the reliability is out by at most {short[0]:.1%} and the mean "
        f"number of renewals by {short[1]:.1%}; at 60%, by {every[0]:.0%} and {every[1]:.0%}. The "
        f"first approach's mean life is out by up to {every[2]:.0%}, the risk by mid-horizon by "
        f"{every[3]:.0%}, and the risk with a cold spare by {every[4]:.0%}.",
        holds=every.max() <= 0.05,
        holds_in_part=short[:2].max() <= 0.05,
    )
