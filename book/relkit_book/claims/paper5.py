"""The claims of paper 5, on partial failures."""

from __future__ import annotations

from itertools import product

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import quad

from relkit._arrays import Array
from relkit.laws import Weibull
from relkit.partial_failure import PartialFailures, formulas
from relkit_book.claims.claim import Finding, Verdict, claim, finding, listed

# The paper's Table 1.
_RATE0, _PERIOD, _K_TAU = 1e-3, 4000.0, 0.1
_K_LAMBDAS = np.array([0.1, 0.3, 0.5, -0.2])
_DOSE = _RATE0 * _PERIOD

_DEVICES = 400_000


def _integral(rate0: float, delta: float, period: float, start: float = 0) -> float:
    """The paper's (4) with (5), by quadrature."""

    def integrand(moment: float) -> float:
        return rate0 * np.exp(-rate0 * moment - (rate0 + delta) * (period - moment))

    return quad(integrand, start, period, epsabs=0, epsrel=1e-12)[0]


def _simulated_failures(rates: list[float], period: float) -> Array:
    """How many stages have ended within the period, in each simulated device."""
    stays = np.random.default_rng(5).standard_exponential((len(rates), _DEVICES))
    return np.sum(np.cumsum(stays / np.c_[rates], axis=0) <= period, axis=0)


def _agrees(chance: float, happened: NDArray[np.bool]) -> bool:
    share = happened.mean()
    return bool(abs(chance - share) < 4 * np.sqrt(share * (1 - share) / happened.size))


@claim(
    "5-sum",
    where="eq. 1",
    statement="A first formula introduces the terms Pᵢ.",
    printed="Lost from our copy.",
    criterion="none; we read it as P = ΣPᵢ.",
    described=Verdict.UNCHECKABLE,
)
def _sum() -> Finding:
    rates = [_RATE0 * (1 + 0.1 * i) for i in range(4)]
    total = PartialFailures(rates).state_probabilities(_PERIOD).sum()
    simulated = np.mean(_simulated_failures(rates, _PERIOD) < len(rates))
    return Finding(
        Verdict.UNCHECKABLE,
        f"For n = 3, Kλ = 0.1, λ₀T = 4 our sum is {total:.3f}; simulation gives {simulated:.3f}.",
    )


@claim(
    "5-recursion",
    where="eq. 2",
    statement="A recursion gives the chances of 0, 1, …, n partial failures.",
    printed="Pᵢ = Pᵢ₋₁·exp(−λᵢ(T − τ₀ − … − τᵢ₋₁))",
    criterion="the terms add up to the simulated reliability.",
    described=Verdict.NOT_REPRODUCED,
)
def _recursion() -> Finding:
    rates = [_RATE0 * (1 + 0.1 * i) for i in range(3)]
    total = formulas.printed_recursion(rates, [50, 50], 500).sum()
    working = _simulated_failures(rates, 500) < len(rates)
    return finding(
        f"For n = 2, Kλ = 0.1, λ₀T = 0.5 and stages of 0.1T they add up to {total:.2f}; "
        f"simulation gives {working.mean():.3f}.",
        holds=_agrees(total, working),
    )


@claim(
    "5-fixed-moment",
    where="eq. 3",
    statement="One partial failure at a given moment gives this reliability, as an illustration.",
    printed="exp(−λ₀T)·(1 + exp(−Δλ(T − τ₀)))",
    criterion="it matches simulation.",
    described=Verdict.NOT_REPRODUCED,
)
def _fixed_moment() -> Finding:
    printed = formulas.printed_reliability(0.1, 0.1, _K_TAU)
    working = _simulated_failures([1, 1.1], 0.1) < 2
    return finding(
        f"It gives {printed:.2f} at λ₀T = Kλ = Kτ = 0.1; simulation gives {working.mean():.3f}.",
        holds=_agrees(printed, working),
    )


@claim(
    "5-integral",
    where="eqs. 4, 5",
    statement="An integral over its moment gives the chance of exactly one partial failure.",
    printed="P₁ = ∫a(τ₀)·p(T − τ₀)dτ₀",
    criterion="within four standard errors of simulation, for each Kλ of Table 1.",
    described=Verdict.REPRODUCED,
)
def _one_failure() -> Finding:
    chances = [_integral(_RATE0, k * _RATE0, _PERIOD) for k in _K_LAMBDAS]
    runs = [_simulated_failures([_RATE0, (1 + k) * _RATE0], _PERIOD) == 1 for k in _K_LAMBDAS]
    return finding(
        f"At Kλ = 0.1 it gives {chances[0]:.4f}, and simulation {runs[0].mean():.4f}.",
        holds=all(map(_agrees, chances, runs)),
    )


@claim(
    "5-substitution",
    where="eq. 6",
    statement="Putting (5) into (4) gives (6).",
    printed="Its last factor is exp(−λ₁(T − τ₀)).",
    criterion="with λ₁ = λ₀ + Δλ, it equals (4) to nine digits.",
    described=Verdict.NOT_REPRODUCED,
)
def _substitution() -> Finding:
    printed = formulas.printed_degraded_probability(_DOSE, 0.1)
    mended = formulas.degraded_probability(_DOSE, 0.1)
    integral = _integral(_RATE0, 0.1 * _RATE0, _PERIOD)
    return finding(
        f"At Kλ = 0.1 it gives {printed:.4f} against {integral:.4f}; "
        f"with Δλ in place of λ₁, {mended:.4f}.",
        holds=abs(printed / integral - 1) < 1e-9,
    )


@claim(
    "5-ratios",
    where="eq. 7",
    statement="The moment and the change of rate can be given as ratios.",
    printed="Kτ = τ₀/T, Kλ = Δλ/λ₀",
    criterion="a formula in Kτ, Kλ and λ₀T equals the integral to nine digits, in any unit.",
    described=Verdict.REPRODUCED,
)
def _ratios() -> Finding:
    gaps = []
    for rate0, k in product([1e-9, _RATE0, 1e9], _K_LAMBDAS):
        period = _DOSE / rate0
        integral = _integral(rate0, k * rate0, period, start=_K_TAU * period)
        gaps.append(abs(formulas.degraded_probability(_DOSE, k, _K_TAU) / integral - 1))
    agreeing = sum(gap < 1e-9 for gap in gaps)
    return finding(f"They agree in {agreeing} of {len(gaps)} cases.", holds=agreeing == len(gaps))


@claim(
    "5-graphs",
    where="Table 1, figure 2",
    statement="Graphs show the results for Kλ = 0.1, 0.3, 0.5 and −0.2.",
    printed="The curves and axes are lost from our copy.",
    criterion="none; we reconstruct two readings.",
    described=Verdict.UNCHECKABLE,
)
def _graphs() -> Finding:
    chances = listed(formulas.reliability(_DOSE, _K_LAMBDAS), ".4f")
    return Finding(
        Verdict.UNCHECKABLE,
        f"At 4000 h, P = {chances}, against {np.exp(-_DOSE):.4f} with no spare.",
    )


@claim(
    "5-reliable-gain-less",
    where="conclusion 1",
    statement="More reliable devices gain less from carrying on.",
    printed="The smaller λ₀, the smaller the benefit.",
    criterion="true both of P/P₀ and of the cut in the risk of failure.",
    described=Verdict.CONDITIONAL,
)
def _reliable_gain_less() -> Finding:
    doses = np.array([4, 1, 0.1])
    gains = formulas.gain(doses, 0.3)
    cuts = -np.expm1(-doses) / PartialFailures([1, 1.3]).cdf(doses)
    falls = [bool(np.all(np.diff(measure) < 0)) for measure in (gains, cuts)]
    return finding(
        f"At Kλ = 0.3 and λ₀T = 4, 1, 0.1, P/P₀ is {listed(gains, '.2f')}, "
        f"but the risk is cut {listed(cuts, '.3g')} times.",
        holds=all(falls),
        holds_in_part=any(falls),
    )


@claim(
    "5-late-gain-less",
    where="conclusion 2",
    statement="The later the partial failure, the smaller the gain.",
    printed="The gain falls as Kτ grows.",
    criterion="true both of (4), taken from τ₀ on, and of the factor in (3), for Table 1.",
    described=Verdict.CONDITIONAL,
)
def _late_gain_less() -> Finding:
    k_tau = np.linspace(_K_TAU, 0.9, 9)[:, None]
    by_4 = formulas.gain(_DOSE, _K_LAMBDAS, k_tau)
    by_3 = formulas.printed_reliability(_DOSE, _K_LAMBDAS, k_tau) * np.exp(_DOSE)
    falls = [bool(np.all(np.diff(reading, axis=0) < 0)) for reading in (by_4, by_3)]
    return finding(
        f"From Kτ = 0.1 to 0.9 at Kλ = 0.3, it goes from {by_4[0, 1]:.2f} to {by_4[-1, 1]:.2f} "
        f"by (4), but from {by_3[0, 1]:.2f} to {by_3[-1, 1]:.2f} by (3).",
        holds=all(falls),
        holds_in_part=any(falls),
    )


@claim(
    "5-period-hardly-matters",
    where="conclusion 3",
    statement="A longer period hardly changes the gain.",
    printed="No substantial effect.",
    criterion="doubling T moves P/P₀ by under 10%, for Table 1 or at least at Kλ·λ₀T = 5.",
    described=Verdict.CONDITIONAL,
)
def _period_hardly_matters() -> Finding:
    growth = formulas.gain(2 * _DOSE, _K_LAMBDAS) / formulas.gain(_DOSE, _K_LAMBDAS) - 1
    levelled = formulas.gain(20, 0.5) / formulas.gain(10, 0.5) - 1
    return finding(
        f"Doubling T adds {listed(growth, '.0%')} for Table 1's four Kλ, "
        f"and {levelled:.1%} at Kλ = 0.5, λ₀T = 10.",
        holds=bool(np.all(np.abs(growth) < 0.1)),
        holds_in_part=abs(levelled) < 0.1,
    )


@claim(
    "5-small-change",
    where="conclusion 4, eq. 8",
    statement="For a small Kλ, the formula for an identical cold spare will do.",
    printed="P ≈ exp(−λ₀T)·(1 + λ₀T) if Kλ < 0.01λ₀",
    criterion="within 2% at Kλ = 0.01, whatever λ₀T, or at least for Table 1.",
    described=Verdict.CONDITIONAL,
)
def _small_change() -> Finding:
    doses = np.array([_DOSE, 20])
    exact = np.exp(-doses) + [_integral(1, 0.01, dose) for dose in doses]
    errors = formulas.approximate_reliability(doses) / exact - 1
    return finding(
        f"It is {errors[0]:.1%} high at λ₀T = 4, and {errors[1]:.1%} at 20.",
        holds=bool(np.all(np.abs(errors) < 0.02)),
        holds_in_part=abs(errors[0]) < 0.02,
    )


@claim(
    "5-sensitivities",
    where="after eq. 8",
    statement="The partial derivatives of P₁ are again made of exponentials.",
    printed="No formulas are given.",
    criterion="our closed forms equal finite differences of (4) to six digits.",
    described=Verdict.REPRODUCED,
)
def _sensitivities() -> Finding:
    at = np.array([_RATE0, 0.3 * _RATE0, _PERIOD])
    slopes = at * formulas.sensitivities(*at, degraded=True)
    differences = [(_integral(*at + h) - _integral(*at - h)) / 2e-5 for h in np.diag(1e-5 * at)]
    by_rate0, by_delta, by_period = -slopes / _integral(*at)
    return finding(
        f"At Kλ = 0.3, 1% more of λ₀, Δλ or T takes {by_rate0:.1f}%, {by_delta:.1f}% "
        f"or {by_period:.1f}% off P₁.",
        holds=np.allclose(slopes, differences, rtol=1e-6, atol=0),
    )


@claim(
    "5-other-laws",
    where="after eq. 8",
    statement="Non-exponential laws need equations too hard for day-to-day use.",
    printed="Volterra equations of the second kind.",
    criterion="a plain 200-term sum misses the fourth decimal.",
    described=Verdict.NOT_REPRODUCED,
)
def _other_laws() -> Finding:
    first, second, period = Weibull(1000, 2), Weibull(600, 1.5), 1500
    edges = np.linspace(0, period, 201)
    middles = (edges[:-1] + edges[1:]) / 2
    plain = first.sf(period) + np.diff(first.cdf(edges)) @ second.sf(period - middles)
    exact = PartialFailures([first, second]).sf(period)
    return finding(
        f"For two Weibull stages the sum gives {plain:.5f}, and the exact law {exact:.5f}.",
        holds=abs(plain - exact) > 5e-5,
    )


@claim(
    "5-product",
    where="eq. 9",
    statement="Outside events, the operator and the expert system each add a factor.",
    printed="P* is a product of four probabilities.",
    criterion="it matches simulation, also if the operator errs only after a partial failure.",
    described=Verdict.CONDITIONAL,
)
def _product() -> Finding:
    failures = _simulated_failures([1, 1.3], 1)
    calm, right, sound = np.random.default_rng(9).random((3, _DEVICES)) < [[0.99], [0.8], [0.98]]
    others = (failures < 2) & calm & sound
    operators = [right, right | (failures == 0)]
    runs = [others & operator for operator in operators]
    hardware = formulas.reliability(1, 0.3)
    products = [formulas.overall_reliability(hardware, 0.99, x.mean(), 0.98) for x in operators]
    agree = list(map(_agrees, products, runs))
    return finding(
        f"In an assumed case it gives {products[0]:.3f} against {runs[0].mean():.3f} simulated "
        f"for independent errors, but {products[1]:.3f} against {runs[1].mean():.3f} otherwise.",
        holds=all(agree),
        holds_in_part=agree[0],
    )


@claim(
    "5-carrying-on",
    where="closing summary",
    statement="Carrying on after one or several partial failures raises reliability.",
    printed="A gain, without repair.",
    criterion="P rises with each partial failure survived, for each Kλ of Table 1.",
    described=Verdict.REPRODUCED,
)
def _carrying_on() -> Finding:
    rates = _RATE0 * (1 + np.outer(range(4), _K_LAMBDAS))
    chances = np.array([PartialFailures(rates[: n + 1]).sf(_PERIOD) for n in range(4)])
    return finding(
        f"At Kλ = 0.1 and n = 0, 1, 2, 3, P = {listed(chances[:, 0], '.3f')}.",
        holds=bool(np.all(np.diff(chances, axis=0) > 0)),
    )
