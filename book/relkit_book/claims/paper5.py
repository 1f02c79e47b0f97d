"""The claims of paper 5, on partial failures."""

from __future__ import annotations

from itertools import product

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import quad

from relkit._arrays import Array
from relkit.laws import Weibull
from relkit.partial_failure import PartialFailures, formulas
from relkit_book.claims.claim import Finding, Verdict, claim, finding, listed, set_aside

# The paper's Table 1.
_RATE0, _PERIOD, _K_TAU = 1e-3, 4000.0, 0.1
_K_LAMBDAS = np.array([0.1, 0.3, 0.5, -0.2])
_DOSE = _RATE0 * _PERIOD

# Values of λ₀T, from the reliable devices of practice to Table 1.
_DOSES = np.array([0.01, 0.05, 0.1, 1, _DOSE])
_CASES = list(product(_DOSES, _K_LAMBDAS))
_RANGE = "for Table 1's Kλ and λ₀T from 0.01 to 4"

_DEVICES = 200_000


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


def _failures_in(dose: float, k_lambda: float) -> Array:
    """The same for a device that survives one partial failure."""
    return _simulated_failures([1, 1 + k_lambda], dose)


def _survives_steps(rates: Array, moments: Array) -> NDArray[np.bool]:
    """Which simulated devices last a period of 1, if their rate steps at the set `moments`."""
    lives = np.random.default_rng(5).standard_exponential((len(rates), _DEVICES)) / np.c_[rates]
    return np.all(lives > np.c_[np.diff(np.r_[0, moments, 1])], axis=0)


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
    return set_aside(
        f"Our copy lost it. For n = 3, Kλ = 0.1, λ₀T = 4 our sum is {total:.3f}; "
        f"simulation gives {simulated:.3f}."
    )


@claim(
    "5-recursion",
    where="eq. 2",
    statement="A recursion gives the chance of surviving n rises in the rate, at given moments.",
    printed="Pᵢ = Pᵢ₋₁·exp(−λᵢ(T − τ₀ − … − τᵢ₋₁))",
    criterion="Pₙ matches simulated devices whose rate steps after each 0.1T, n = 1, 2 or 3 times, "
    f"{_RANGE}; or at least for n = 1, the case that the paper goes on to use.",
    described=Verdict.CONDITIONAL,
)
def _recursion() -> Finding:
    def agrees(n: int, dose: float, k: float) -> bool:
        rates, durations = dose * (1 + k * np.arange(n + 1)), np.full(n, _K_TAU)
        chance = formulas.printed_recursion(rates, durations, 1)[-1]
        return _agrees(chance, _survives_steps(rates, durations.cumsum()))

    agreeing = [sum(agrees(n, *case) for case in _CASES) for n in (1, 2, 3)]
    return finding(
        f"For n = 1, 2, 3 it agrees in {listed(agreeing, 'd')} of {len(_CASES)} cases. From P₂ on, "
        "it charges the last stretch with several rates, unless λ₂, λ₃, … mean rises in the rate.",
        holds=min(agreeing) == len(_CASES),
        holds_in_part=agreeing[0] == len(_CASES),
    )


@claim(
    "5-fixed-moment",
    where="eq. 3",
    statement="This is the reliability with one partial failure, though (4) is handier to use.",
    printed="exp(−λ₀T)·(1 + exp(−Δλ(T − τ₀)))",
    criterion=f"at Kτ = 0.1 it matches simulation, {_RANGE}.",
    described=Verdict.NOT_REPRODUCED,
)
def _fixed_moment() -> Finding:
    table, reliable = (formulas.printed_reliability(x, 0.1, _K_TAU) for x in (_DOSE, 0.1))
    agreeing = sum(
        _agrees(formulas.printed_reliability(*case, _K_TAU), _failures_in(*case) < 2)
        for case in _CASES
    )
    return finding(
        f"It agrees in {agreeing} of {len(_CASES)} cases. "
        f"For Table 1 at Kλ = 0.1 it gives {table:.3f}, and at λ₀T = 0.1 it gives {reliable:.2f}.",
        holds=agreeing == len(_CASES),
        holds_in_part=agreeing > len(_CASES) / 2,
    )


@claim(
    "5-integral",
    where="eqs. 4, 5",
    statement="An integral over its moment gives the chance of exactly one partial failure.",
    printed="P₁ = ∫a(τ₀)·p(T − τ₀)dτ₀",
    criterion=f"within four standard errors of simulation, {_RANGE}.",
    described=Verdict.REPRODUCED,
    main=True,
)
def _one_failure() -> Finding:
    agreeing = sum(_agrees(_integral(1, k, x), _failures_in(x, k) == 1) for x, k in _CASES)
    return finding(
        f"It agrees in {agreeing} of {len(_CASES)} cases. For Table 1 at Kλ = 0.1 it gives "
        f"{_integral(1, 0.1, _DOSE):.4f}, and simulation "
        f"{np.mean(_failures_in(_DOSE, 0.1) == 1):.4f}.",
        holds=agreeing == len(_CASES),
    )


@claim(
    "5-substitution",
    where="eq. 6",
    statement="Putting (5) into (4) gives (6).",
    printed="Its last factor is exp(−λ₁(T − τ₀)).",
    criterion="none; a Δ, which our copy keeps in (3) and (5), has probably dropped out.",
    described=Verdict.UNCHECKABLE,
)
def _substitution() -> Finding:
    printed = formulas.printed_degraded_probability(_DOSE, 0.1)
    mended = formulas.degraded_probability(_DOSE, 0.1)
    return set_aside(
        f"A probable slip, in print or in our copy. For Table 1 at Kλ = 0.1, (4) is "
        f"{_integral(1, 0.1, _DOSE):.4f}; (6) is {mended:.4f} with Δλ₁ in place of λ₁, "
        f"and {printed:.4f} without."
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
    criterion="none; we draw P(T) by (4), against T.",
    described=Verdict.UNCHECKABLE,
)
def _graphs() -> Finding:
    chances = listed(formulas.reliability(_DOSE, _K_LAMBDAS), ".4f")
    headed = listed(formulas.reliability(_DOSE / (1 + _K_LAMBDAS), _K_LAMBDAS), ".3f")
    return set_aside(
        f"Our copy lost them. By (4), at 4000 h, P = {chances}, "
        f"against {np.exp(-_DOSE):.4f} with no spare. That reads the table's rate as λ₀. "
        f"If it is λ₁, as headed, P = {headed}."
    )


@claim(
    "5-reliable-gain-less",
    where="conclusion 1",
    statement="More reliable devices gain less from carrying on.",
    printed="The smaller λ₀, the smaller the benefit.",
    criterion=f"the gain P/P₀, by (4), is less at smaller λ₀T, {_RANGE}; proved in the chapter.",
    described=Verdict.REPRODUCED,
    main=True,
)
def _reliable_gain_less() -> Finding:
    gains = formulas.gain(np.geomspace(_DOSES[0], _DOSE, 50)[:, None], _K_LAMBDAS)
    shown = np.array([4, 1, 0.1])
    cuts = -np.expm1(-shown) / PartialFailures([1, 1.3]).cdf(shown)
    return finding(
        f"At Kλ = 0.3 and λ₀T = 4, 1, 0.1, P/P₀ is {listed(formulas.gain(shown, 0.3), '.2f')}. "
        f"By another measure, the risk is cut {listed(cuts, '.3g')} times.",
        holds=bool(np.all(np.diff(gains, axis=0) > 0)),
    )


@claim(
    "5-late-gain-less",
    where="conclusion 2",
    statement="The later the partial failure, the smaller the gain.",
    printed="The gain falls as Kτ grows.",
    criterion=f"the bracket of (3), which is the paper's own gain, falls as Kτ grows, {_RANGE}; "
    "or at least the gain by (4) does, for a device that is still intact at KτT.",
    described=Verdict.CONDITIONAL,
    main=True,
)
def _late_gain_less() -> Finding:
    def bracket(dose: float, k: float, k_tau: Array) -> Array:
        return formulas.printed_reliability(dose, k, k_tau) * np.exp(dose)

    k_taus, ends = np.linspace(0, 1, 21), np.array([_K_TAU, 0.9])
    bracket_falls, gain_falls = (
        all(np.all(np.diff(measure(x, k, k_taus)) < 0) for x, k in _CASES)
        for measure in (bracket, formulas.gain)
    )
    early, late = formulas.gain(_DOSE, 0.3, ends)
    first, last = bracket(_DOSE, 0.3, ends)
    return finding(
        f"From Kτ = 0.1 to 0.9, for Table 1 at Kλ = 0.3, the gain of a device still intact "
        f"goes from {early:.2f} to {late:.2f}, and the bracket from {first:.2f} to {last:.2f}.",
        holds=bracket_falls and gain_falls,
        holds_in_part=gain_falls,
    )


@claim(
    "5-period-hardly-matters",
    where="conclusion 3",
    statement="A longer period between services hardly changes the gain from carrying on.",
    printed="No substantial effect.",
    criterion=f"doubling T moves P/P₀ by under 10%, our reading of “substantial”, {_RANGE}; "
    "or at least for reliable devices, λ₀T ≤ 0.1.",
    described=Verdict.CONDITIONAL,
    main=True,
)
def _period_hardly_matters() -> Finding:
    doses = _DOSES[:, None]
    growth = formulas.gain(2 * doses, _K_LAMBDAS) / formulas.gain(doses, _K_LAMBDAS) - 1
    slight, reliable = np.abs(growth) < 0.1, _DOSES <= 0.1
    return finding(
        f"Doubling T adds at most {listed(growth[reliable].max(axis=1), '.0%')} at "
        f"λ₀T = 0.01, 0.05, 0.1, but {listed(growth[-1], '.0%')} for Table 1's four Kλ.",
        holds=bool(slight.all()),
        holds_in_part=bool(slight[reliable].all()),
    )


@claim(
    "5-small-change",
    where="conclusion 4, eq. 8",
    statement="Very slight damage hardly affects the reliability: the cold-spare formula holds.",
    printed="P ≈ exp(−λ₀T)·(1 + λ₀T) if Kλ < 0.01λ₀",
    criterion="at Kλ = ±0.01 and λ₀T from 0.01 to 4, both P and 1 − P are within 2%, "
    "the precision of a plot.",
    described=Verdict.REPRODUCED,
    main=True,
)
def _small_change() -> Finding:
    exact = np.exp(-_DOSES) + [[_integral(1, k, x) for x in _DOSES] for k in (-0.01, 0.01)]
    gaps = np.abs(formulas.approximate_reliability(_DOSES) - exact)
    of_chance, of_risk = np.max(gaps / exact), np.max(gaps / (1 - exact))
    return finding(
        f"At worst it is off by {of_chance:.1%} of P, and by {of_risk:.1%} of the risk.",
        holds=max(of_chance, of_risk) < 0.02,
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
    criterion="none; what is too hard is a matter of opinion.",
    described=Verdict.UNCHECKABLE,
)
def _other_laws() -> Finding:
    first, second, period = Weibull(1000, 2), Weibull(600, 1.5), 1500
    edges = np.linspace(0, period, 201)
    middles = (edges[:-1] + edges[1:]) / 2
    plain = first.sf(period) + np.diff(first.cdf(edges)) @ second.sf(period - middles)
    exact = PartialFailures([first, second]).sf(period)
    return set_aside(
        f"An opinion. For two Weibull stages a sum of 200 terms gives P = {plain:.5f}, "
        f"and the exact law {exact:.5f}."
    )


@claim(
    "5-product",
    where="eq. 9, closing summary",
    statement="Outside events, the operator and the expert system each add an independent factor.",
    printed="P* is a product of four probabilities.",
    criterion="it matches simulation when the four events are independent, as the paper assumes.",
    described=Verdict.REPRODUCED,
    main=True,
)
def _product() -> Finding:
    failures = _failures_in(1, 0.3)
    calm, right, sound = np.random.default_rng(9).random((3, _DEVICES)) < [[0.99], [0.8], [0.98]]
    operators = [right, right | (failures == 0)]
    runs = [(failures < 2) & calm & sound & operator for operator in operators]
    hardware = formulas.reliability(1, 0.3)
    products = [formulas.overall_reliability(hardware, 0.99, x.mean(), 0.98) for x in operators]
    return finding(
        f"In an assumed case it gives {products[0]:.3f} against {runs[0].mean():.3f} simulated. "
        "If the operator can err only after a partial failure, independence is lost: "
        f"{products[1]:.3f} against {runs[1].mean():.3f}.",
        holds=_agrees(products[0], runs[0]),
    )


@claim(
    "5-carrying-on",
    where="closing summary",
    statement="Carrying on after one or several partial failures raises reliability.",
    printed="A gain, without repair.",
    criterion=f"the risk falls with each of three partial failures survived, {_RANGE}; "
    "proved in the chapter.",
    described=Verdict.REPRODUCED,
    main=True,
)
def _carrying_on() -> Finding:
    rates = 1 + np.outer(range(4), _K_LAMBDAS)
    risks = np.array([PartialFailures(rates[: n + 1]).cdf(_DOSES[:, None]) for n in range(4)])
    return finding(
        f"For Table 1 at Kλ = 0.1 and n = 0, 1, 2, 3, P = {listed(1 - risks[:, -1, 0], '.3f')}.",
        holds=bool(np.all(np.diff(risks, axis=0) < 0)),
    )
