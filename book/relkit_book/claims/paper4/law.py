"""Paper 4 on the law of the time to failure: (1) to (11)."""

from __future__ import annotations

import numpy as np

from relkit.laws import Constant
from relkit.servicing import Serviced
from relkit_book.claims.claim import Finding, Verdict, claim, finding, listed
from relkit_book.claims.paper4.examples import (
    agrees,
    cv_squared,
    falls,
    serviced,
    simulated_cycles,
    weibull_life,
)


@claim(
    "4-service-never-harms",
    where="the model",
    statement="Service that makes an element as new does not lower its reliability.",
    printed="Stated for the model as a whole",
    criterion="T ≥ T₀ for rising, constant and falling hazards.",
    described=Verdict.CONDITIONAL,
)
def service_never_harms() -> Finding:
    aging, constant, running_in = (serviced(shape, 0.4).mean() for shape in (2, 1, 0.7))
    helps = aging > 1 and abs(constant - 1) < 1e-9
    return finding(
        f"At τ = 0.4 T₀ the gain T/T₀ is {aging:.2f}, {constant:.2f} and {running_in:.2f} for "
        "Weibull shapes 2, 1 and 0.7: the hazard must not fall.",
        holds=helps and running_in >= 1,
        holds_in_part=helps,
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
    statement="The transform of the time to failure follows from ψ and q alone.",
    printed="qψ/(1 − pψ)",
    criterion="An exponential life keeps its transform 1/(1 + sT₀), to 0.1%.",
    described=Verdict.CONDITIONAL,
)
def transform() -> Finding:
    s = 1.0
    true = 1 / (1 + s)
    seldom, often, memoryless = (
        Serviced(Constant(1), interval).approximate_laplace(s)
        for interval in (1, 0.001, Constant(1))
    )
    in_part = bool(np.allclose([often, memoryless], true, rtol=1e-3))
    return finding(
        f"At s = 1/T₀ it gives {seldom:.3f} for {true:.3f} when τ = T₀; it is right as q → 0 "
        f"({often:.4f} at τ = T₀/1000), or if a cycle's length says nothing of its end.",
        holds=in_part and abs(seldom / true - 1) < 1e-3,
        holds_in_part=in_part,
    )


@claim(
    "4-mean",
    where="eqs. 8, 13",
    statement="The mean time to failure is the mean cycle over the chance of failure in it.",
    printed="T = θ/q",
    criterion="Within 4 standard errors of a simulation.",
    described=Verdict.REPRODUCED,
)
def mean() -> Finding:
    element, (lengths, failed) = serviced(2, 0.4, 0.5), simulated_cycles()
    lives = np.diff(np.cumsum(lengths)[failed], prepend=0)
    formula = element.theta / element.q
    return finding(
        f"{formula:.2f} T₀, against {lives.mean():.2f} T₀ from {lives.size:,} simulated lives.",
        holds=agrees(formula, lives),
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
    return Finding(Verdict.UNCHECKABLE, "We rebuild both from (7), and judge what they lead to.")


@claim(
    "4-scatter",
    where="eq. 10",
    statement="The scatter of the time to failure follows from that of a cycle.",
    printed="CV² = p + q·CV²(cycle), as we read a damaged line",
    criterion="Within 1% of the exact CV².",
    described=Verdict.CONDITIONAL,
)
def scatter() -> Finding:
    elements = serviced([1, 2, 2], [1, 1, 0.1])
    printed, exact = np.asarray(elements.approximate_cv_squared()), cv_squared(elements)
    close = np.abs(printed / exact - 1) < 0.01
    return finding(
        f"At τ = T₀ it gives {printed[0]:.3f} for {exact[0]:.3f} (exponential life) and "
        f"{printed[1]:.3f} for {exact[1]:.3f} (shape 2); at 0.1 T₀, {printed[2]:.3f} for "
        f"{exact[2]:.3f}.",
        holds=bool(close.all()),
        holds_in_part=bool(close[2]),
    )


@claim(
    "4-scatter-near-one",
    where="after eq. 10",
    statement="The CV can lie on either side of 1, and nears 1 when q is small.",
    printed="Close to 1, whatever the life law",
    criterion="The exact CV takes both sides, and is within 1% of 1 at q = 0.01.",
    described=Verdict.REPRODUCED,
)
def scatter_near_one() -> Finding:
    lives = weibull_life([0.7, 2, 4])
    seldom, often = (np.sqrt(cv_squared(Serviced(lives, tau))) for tau in (1, lives.ppf(0.01)))
    return finding(
        f"For shapes 0.7, 2, 4 it is {listed(seldom, '.2f')} at τ = T₀, and "
        f"{listed(often, '.3f')} at q = 0.01.",
        holds=bool(seldom.min() < 1 < seldom.max() and np.abs(often - 1).max() < 0.01),
    )


@claim(
    "4-exponential-limit",
    where="after eq. 11",
    statement="For small q the time to failure is nearly exponential.",
    printed="An exponential law with rate 1/T",
    criterion="The largest gap in reliability shrinks with q, and stays below q.",
    described=Verdict.REPRODUCED,
)
def exponential_limit() -> Finding:
    elements = [serviced(2, tau) for tau in (1, 0.4, 0.2, 0.1)]
    gaps = []
    for element in elements:
        t = np.linspace(0, 5 * element.mean(), 20_001)
        gaps.append(np.max(np.abs(element.sf(t) - element.exponential_limit().sf(t))))
    return finding(
        f"For shape 2 the gap is {listed(gaps, '#.2g')} at τ/T₀ = 1, 0.4, 0.2, 0.1.",
        holds=falls(gaps) and all(gap < e.q for gap, e in zip(gaps, elements, strict=True)),
    )
