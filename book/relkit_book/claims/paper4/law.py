"""Paper 4 on the law of the time to failure: (1) to (11)."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from relkit_book.claims.claim import Finding, Verdict, claim, finding, set_aside
from relkit_book.claims.paper4.cases import (
    SMALL,
    Cycle,
    cycle_of,
    cycles,
    fixed,
    lives,
    tally,
    two_point,
)
from relkit_book.claims.paper4.examples import agrees, serviced, simulated_cycles

RATES = 0.5, 1, 2  # values of sT around 1, where a transform falls


def printed_transform(cycle: Cycle, s: float) -> float:
    psi = sum(cycle.transform_parts(s))
    return cycle.q * psi / (1 - (1 - cycle.q) * psi)


def printed_cv(cycle: Cycle) -> float:
    return float(np.sqrt(1 - cycle.q + cycle.q * (cycle.moment(2) / cycle.theta**2 - 1)))


def limit_transform(cycle: Cycle, s: float) -> float:
    return 1 / (1 + s * cycle.gain)


def transform_error(formula: Callable[[Cycle, float], float], cycle: Cycle) -> float:
    rates = np.array(RATES) / cycle.gain
    return max(abs(formula(cycle, s) / cycle.exact_transform(s) - 1) for s in rates)


def transform_bound(cycle: Cycle) -> float:
    """The chapter's bound on the relative error of (7) and (11). It grows with u = sT."""
    u = max(RATES)
    least = 1 - u * cycle.delta
    return u**2 * cycle.delta / (least * (u + least)) if least > 0 else np.inf


def cv_bound(cycle: Cycle) -> float:
    """The chapter's bound on the relative error of (10), and on the CV's distance from 1."""
    return (1 - 2 * cycle.delta) ** -0.5 - 1 if cycle.delta < 0.5 else np.inf


def _tally_small_q(
    error: Callable[[Cycle], float], bound: Callable[[Cycle], float], remark: str
) -> Finding:
    tried = [cycle for cycle in cycles() if cycle.q <= SMALL]
    return tally(
        [error(cycle) <= SMALL for cycle in tried],
        [bound(cycle) <= SMALL for cycle in tried],
        "cycles are so short beside T that the chapter's error bound promises it",
        remark,
    )


def _beside_the_exponential(
    error: Callable[[Cycle], float], exponential_error: Callable[[Cycle], float], remark: str
) -> Finding:
    """Judge a formula on the cases in which the exponential law with the same mean is too far off.

    In the other cases the mean alone gives the answer, so they do not test the formula.
    """
    close = np.array([error(cycle) <= SMALL for cycle in cycles()])
    telling = np.array([exponential_error(cycle) > SMALL for cycle in cycles()])
    return finding(
        f"True in {close.sum()} of {close.size} cases, and the plain exponential law is as close "
        f"in {np.sum(~telling)}. Of the {telling.sum()} where that law fails, this is true in "
        f"{close[telling].sum()}. {remark}",
        holds=bool(close.all()),
        holds_in_part=bool(close[telling].mean() > 0.5),
    )


def _forgotten_pump() -> Cycle:
    """Serviced almost without pause, until the crew forgets it."""
    return cycle_of(lives()["Weibull 2"], two_point(0.4, 0.001, 0.99))


@claim(
    "4-service-never-harms",
    where="the model",
    statement="Service that makes an aging element as new does not lower its reliability.",
    printed="The hazard is taken never to fall",
    criterion="Proved in the chapter. T ≥ T₀ in every case.",
    described=Verdict.REPRODUCED,
)
def service_never_harms() -> Finding:
    gains = [cycle.gain for cycle in cycles()]
    return finding(
        f"The least gain T/T₀ in {len(gains)} cases is {min(gains):.2f}.", holds=min(gains) >= 1
    )


@claim(
    "4-cycle",
    where="eqs. 1–5",
    statement="A cycle ends at failure or at service, whichever comes first.",
    printed="Ψ = 1 − (1 − F)(1 − G), with mean θ; q = ∫(1 − G) dF; p = 1 − q",
    criterion="Ψ(τ), θ and q are within 4 standard errors of a simulation.",
    described=Verdict.REPRODUCED,
)
def cycle() -> Finding:
    element, (lengths, failed) = serviced(2, 0.4, 0.5), simulated_cycles()
    ended = 1 - element.law.sf(0.4) * element.interval.sf(0.4)
    pairs = (ended, lengths <= 0.4), (element.theta, lengths), (element.q, failed)
    return finding(
        f"θ = {element.theta:.3f} T₀ and q = {element.q:.3f}; simulated cycles give "
        f"{lengths.mean():.3f} T₀ and {failed.mean():.3f}.",
        holds=all(agrees(*pair) for pair in pairs),
    )


@claim(
    "4-transform",
    where="eqs. 6, 7",
    statement="The law of the time to failure follows from a cycle's length and q alone.",
    printed="The transform qψ/(1 − pψ), given as exact",
    criterion="Within 5% of the exact transform at sT = 0.5, 1 and 2, where the exponential law "
    "with the same mean is not.",
    described=Verdict.NOT_REPRODUCED,
    main=True,
)
def transform() -> Finding:
    ageless = cycle_of(lambda t: np.exp(-t), fixed(1))
    return _beside_the_exponential(
        lambda cycle: transform_error(printed_transform, cycle),
        lambda cycle: transform_error(limit_transform, cycle),
        f"For an exponential life at τ = T₀ and s = 1/T₀ it gives "
        f"{printed_transform(ageless, 1):.3f} for {ageless.exact_transform(1):.3f}.",
    )


@claim(
    "4-mean",
    where="eqs. 8, 13",
    statement="Mean time to failure is the mean cycle divided by its chance of failure.",
    printed="T = θ/q; (8) is lost, but (13) repeats it",
    criterion="Proved in the chapter. Within 4 standard errors of a simulation.",
    described=Verdict.REPRODUCED,
    main=True,
)
def mean() -> Finding:
    element, (lengths, failed) = serviced(2, 0.4, 0.5), simulated_cycles()
    times = np.diff(np.cumsum(lengths)[failed], prepend=0)
    formula = element.theta / element.q
    return finding(
        f"{formula:.2f} T₀, against {times.mean():.2f} T₀ from {times.size:,} simulated lives.",
        holds=agrees(formula, times),
    )


@claim(
    "4-lost-formulas",
    where="eqs. 9, 11",
    statement="The second moment, and the expansion for small q.",
    printed="Missing from our copy",
    criterion="None without the printed forms.",
    described=Verdict.UNCHECKABLE,
)
def lost_formulas() -> Finding:
    return set_aside("Our copy has lost both. We rebuild them from (7), and judge what follows.")


@claim(
    "4-scatter",
    where="eq. 10",
    statement="The CV of the time to failure follows from that of a cycle.",
    printed="γ = p + q·γ(cycle), where γ is CV²; the line is damaged, but (7) implies it",
    criterion="Within 5% of the exact CV, where the exponential law's CV of 1 is not.",
    described=Verdict.NOT_REPRODUCED,
)
def cv_formula() -> Finding:
    pump = cycle_of(lives()["Weibull 2"], fixed(1))
    return _beside_the_exponential(
        lambda cycle: abs(printed_cv(cycle) / cycle.exact_cv - 1),
        lambda cycle: abs(1 / cycle.exact_cv - 1),
        f"For Weibull shape 2 at τ = T₀ it gives CV² = {printed_cv(pump) ** 2:.3f} for "
        f"{pump.exact_cv**2:.3f}.",
    )


@claim(
    "4-scatter-above-one",
    where="after eq. 10",
    statement="CV² of the time to failure can lie above 1 as well as below it.",
    printed="The coefficient γ can be greater or less than 1",
    criterion="“Can” needs an example of each, with a hazard that never falls. The chapter proves "
    "that none lies above 1.",
    described=Verdict.NOT_REPRODUCED,
)
def cv_above_one() -> Finding:
    exact, printed = np.array([(cycle.exact_cv, printed_cv(cycle)) for cycle in cycles()]).T ** 2
    above = exact > 1 + 1e-4  # a constant hazard gives 1, to the accuracy of a `Cycle`
    run_in = serviced(0.7, 0.4)
    return finding(
        f"Formula (10) exceeds 1 in {np.sum(printed > 1 + 1e-4)} of {exact.size} cases, and the "
        f"exact CV² in {above.sum()}. A falling hazard can do it: Weibull shape 0.7 at τ = 0.4 T₀ "
        f"has CV² = {run_in.var() / run_in.mean() ** 2:.2f}.",
        holds=bool(above.any() and exact.min() < 1),
    )


@claim(
    "4-scatter-near-one",
    where="after eq. 10",
    statement="The CV of the time to failure is near 1 when q is small.",
    printed="Close to 1, with little regard to the life law",
    criterion="The exact CV is within 5% of 1 when q ≤ 0.05.",
    described=Verdict.CONDITIONAL,
)
def cv_near_one() -> Finding:
    pump = _forgotten_pump()
    return _tally_small_q(
        lambda cycle: abs(cycle.exact_cv - 1),
        cv_bound,
        f"With a rare long gap, Weibull shape 2 can have q = {pump.q:.3f} and "
        f"CV = {pump.exact_cv:.3f}.",
    )


@claim(
    "4-exponential-limit",
    where="after eq. 11",
    statement="If a cycle seldom ends in failure, the time to failure is nearly exponential.",
    printed="An exponential law with rate 1/T, for small q and large t",
    criterion="When q ≤ 0.05, its transform is within 5% of the exact one at sT = 0.5, 1 and 2.",
    described=Verdict.CONDITIONAL,
    main=True,
)
def exponential_limit() -> Finding:
    pump = _forgotten_pump()
    return _tally_small_q(
        lambda cycle: transform_error(limit_transform, cycle),
        transform_bound,
        f"With a rare long gap it can be {transform_error(limit_transform, pump):.0%} off at "
        f"q = {pump.q:.3f}.",
    )
