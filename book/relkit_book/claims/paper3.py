"""The claims of paper 3: the bathtub, its mean life, and what the introduction says of repair.

The paper has no numbers, so every law here is assumed. Time is in millions of km.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy import integrate, special

from relkit._arrays import Array
from relkit.laws import Bathtub, Linear
from relkit.policies import optimal_repair
from relkit.renewal import renewal_function
from relkit.repair import Repaired, unrepair
from relkit_book.claims.claim import Finding, Verdict, claim, finding, set_aside

_DRIVE = Bathtub(a1=15, b1=1, b2=1, a3=10, b3=1, t1=0.1, t2=0.4)
# The drive's hazard is continuous; the others jump, so that b1, b2 and b3 cannot be confused.
_TUBS = (_DRIVE, Bathtub(4, 2, 0.5, 3, 1.5, 0.2, 0.9), Bathtub(40, 0.3, 2, 25, 0.7, 0.05, 0.25))
_EXACT = 1e-9


def _area(f: Callable[[float], float], tub: Bathtub, end: float = np.inf) -> float:
    edges = np.minimum([0, tub.t1, tub.t2, np.inf], end)
    return sum(integrate.quad(f, a, b, epsabs=0, epsrel=1e-11)[0] for a, b in pairwise(edges))


def _gap(computed: object, reference: object) -> float:
    return float(np.max(np.abs(np.asarray(computed) / np.asarray(reference) - 1)))


def _agreement(gap: float) -> str:
    """Rounding noise differs between machines, so a gap that small is given as a bound."""
    return "agree to 9 digits" if gap < _EXACT else f"differ by {gap:.1e} of the value"


def _printed_exponents(tub: Bathtub) -> tuple[Callable[[float], float], ...]:
    def first(t: float) -> float:
        return tub.a1 * t * (2 * tub.t1 - t) + tub.b1 * t

    def second(t: float) -> float:
        return tub.b2 * (t - tub.t1) + first(tub.t1)

    def third(t: float) -> float:
        return tub.a3 * (t - tub.t2) ** 2 + tub.b3 * (t - tub.t2) + second(tub.t2)

    return first, second, third


def _log_tail(z: float) -> float:
    """ln(½ − Φ(z)) for Laplace's Φ. The plain difference rounds to 0 as a₃ → 0."""
    return special.log_ndtr(-z)


def _printed_aging_only(a3: float, b3: float) -> float:
    return np.sqrt(np.pi / a3) * np.exp(b3**2 / (4 * a3) + _log_tail(b3 / np.sqrt(2 * a3)))


def _printed_without_run_in(tub: Bathtub) -> float:
    reaches_aging = np.exp(-tub.b2 * tub.t2)
    return (1 - reaches_aging) / tub.b2 + reaches_aging * _printed_aging_only(tub.a3, tub.b3)


def _printed_mean(tub: Bathtub) -> float:
    first, second, _ = _printed_exponents(tub)
    low = tub.b1 / (2 * tub.a1)
    high = tub.t1 + low
    integral = integrate.quad(lambda x: np.exp(tub.a1 * x**2), low, high)[0]
    return (
        np.exp(-tub.a1 * high**2) * integral
        + np.exp(-first(tub.t1)) * (1 - np.exp(-tub.b2 * (tub.t2 - tub.t1))) / tub.b2
        + np.exp(-second(tub.t2)) * _printed_aging_only(tub.a3, tub.b3)
    )


def _printed_age(t: float, period: float) -> float:
    return t - period * np.floor(t / period)


def _against_area(formula: Callable[[Bathtub], float], **changes: float) -> Finding:
    tubs = [replace(tub, **changes) for tub in _TUBS]
    gap = _gap([formula(tub) for tub in tubs], [_area(tub.sf, tub) for tub in tubs])
    return finding(
        f"T₁ = {formula(tubs[0]):.4f} million km in the first case; "
        f"formula and area {_agreement(gap)}.",
        holds=gap < _EXACT,
    )


@claim(
    "3-reliability",
    where="(1.1)–(1.4)",
    statement="The λ-characteristic fixes the law of the time to failure.",
    printed="λ = F′/(1 − F), so P = 1 − F = exp(−∫λ).",
    criterion="Solve F′ = λ(1 − F) numerically through three bathtubs, two of them with jumps.",
    described=Verdict.REPRODUCED,
)
def reliability() -> Finding:
    def gap_in(tub: Bathtub) -> float:
        def slope(t: float, failed: Array, start: float, end: float) -> Array:
            inside = np.clip(t, np.nextafter(start, end), np.nextafter(end, start))
            return tub.hazard(inside) * (1 - failed)

        failed, ends = [0.0], (tub.t1, tub.t2, tub.t2 + 0.3)
        for span in pairwise((0, *ends)):
            path = integrate.solve_ivp(
                slope, span, failed[-1:], "DOP853", args=span, rtol=1e-12, atol=1e-14
            )
            failed.append(path.y[0, -1])
        return _gap(tub.sf(ends), 1 - np.array(failed[1:]))

    gap = max(map(gap_in, _TUBS))
    return finding(f"The solution and exp(−∫λ) {_agreement(gap)}.", holds=gap < _EXACT)


@claim(
    "3-bathtub",
    where="(1.5), (1.6)",
    statement="Three straight pieces make a valid λ-characteristic.",
    printed="λ ≥ 0 if all seven parameters are ≥ 0 and t₁ ≤ t₂.",
    criterion="Look for a negative λ in random bathtubs, some with zero parameters.",
    described=Verdict.REPRODUCED,
)
def bathtub() -> Finding:
    rng, count = np.random.default_rng(3), 500
    a1, b1, b2, b3, t1, normal = rng.random((6, count)) * (rng.random((6, count)) > 0.2)
    tubs = Bathtub(a1, b1, b2, rng.random(count), b3, t1, t1 + normal)
    lowest = tubs.hazard(np.linspace(0, 3, 301)[:, None]).min()
    return finding(f"The lowest λ in {count} bathtubs is {lowest:.2g}.", holds=lowest >= 0)


@claim(
    "3-mean-as-area",
    where="(1.7)",
    statement="The mean time to first failure is the area under P.",
    printed="T₁ = ∫t·F′ dt = ∫P dt.",
    criterion="Integrate both ways, for three bathtubs in which failure is certain.",
    described=Verdict.REPRODUCED,
)
def mean_as_area() -> Finding:
    def first_moment(tub: Bathtub) -> float:
        return _area(lambda t: t * tub.pdf(t), tub)

    gap = _gap([first_moment(tub) for tub in _TUBS], [_area(tub.sf, tub) for tub in _TUBS])
    return finding(f"The two integrals {_agreement(gap)}.", holds=gap < _EXACT)


@claim(
    "3-zone-exponents",
    where="before (1.8)",
    statement="The integral of λ has a closed form in each zone.",
    printed="Λ₁ and Λ₃ are quadratic in t, and Λ₂ is linear.",
    criterion="Integrate (1.5) numerically to a point in each zone, for three bathtubs.",
    described=Verdict.REPRODUCED,
)
def zone_exponents() -> Finding:
    gap = max(
        _gap(exponent(t), _area(tub.hazard, tub, t))
        for tub in _TUBS
        for exponent, t in zip(
            _printed_exponents(tub), (0.7 * tub.t1, 0.9 * tub.t2, 2 * tub.t2), strict=True
        )
    )
    return finding(f"Formulas and integrals {_agreement(gap)}.", holds=gap < _EXACT)


@claim(
    "3-mean",
    where="(1.8)",
    statement="A three-zone bathtub hazard gives a three-term formula for the mean life.",
    printed="One term for each zone; we restored the scrambled layout.",
    criterion="Compare with the area under P, for three bathtubs.",
    described=Verdict.REPRODUCED,
    main=True,
)
def mean() -> Finding:
    return _against_area(_printed_mean)


@claim(
    "3-no-run-in",
    where="(1.8′)",
    statement="Without run-in, two terms are left.",
    printed="(1.8) at t₁ = 0.",
    criterion="Compare with the area under P, for three bathtubs.",
    described=Verdict.REPRODUCED,
)
def no_run_in() -> Finding:
    return _against_area(_printed_without_run_in, t1=0)


@claim(
    "3-aging-only",
    where="(1.8″)",
    statement="With aging alone, one term is left.",
    printed="T₁ = √(π/a₃) · exp(z²/2) · (½ − Φ(z)), with z = b₃/√(2a₃).",
    criterion="Compare with the area under P, for three laws.",
    described=Verdict.REPRODUCED,
)
def aging_only() -> Finding:
    return _against_area(lambda tub: _printed_aging_only(tub.a3, tub.b3), t1=0, t2=0)


@claim(
    "3-no-aging",
    where="after (1.8″)",
    statement="As aging vanishes, the exponential law's mean returns.",
    printed="T₁ → 1/b₃ as a₃ → 0.",
    criterion="The gap from (1.8″) must keep shrinking, to under 10⁻⁶; proved in the chapter.",
    described=Verdict.REPRODUCED,
)
def no_aging() -> Finding:
    b3 = 2.0
    means = np.array([_printed_aging_only(x * b3**2, b3) for x in (1e-2, 1e-4, 1e-7)])
    gaps = np.abs(b3 * means - 1)
    shown = ", ".join(f"{b3 * x:.7f}" for x in means)
    return finding(
        f"b₃T₁ = {shown} at a₃/b₃² = 10⁻², 10⁻⁴, 10⁻⁷.",
        holds=bool(np.all(np.diff(gaps) < 0) and gaps[-1] < 1e-6),
    )


@claim(
    "3-periodic-renewal",
    where="(1.9)",
    statement="Complete renewal at a fixed period makes the hazard periodic.",
    printed="λ(t; τ) = λ(t − τ⌊t/τ⌋).",
    criterion="Swap simulated drives for new ones every τ. For three bathtubs and four periods, "
    "the share yet to fail must be within 4 standard errors of (1.9) put into (1.4).",
    described=Verdict.REPRODUCED,
    main=True,
)
def periodic_renewal() -> Finding:
    period, cycles, fleet = 0.5, 4, 20_000
    edges = np.linspace(0, cycles * period, 401)  # every kink and jump is on an edge
    ages = [_printed_age(t, period) for t in (edges[:-1] + edges[1:]) / 2]
    rng, worst = np.random.default_rng(3), 0.0
    for tub in _TUBS:
        predicted = np.exp(-np.cumsum(tub.hazard(ages) * np.diff(edges)))[24::25]
        lives = tub.rvs((fleet, cycles), rng)
        first = np.where(lives < period, lives + period * np.arange(cycles), np.inf).min(axis=1)
        shares = np.mean(first[:, None] > edges[25::25], axis=0)
        errors = np.sqrt(shares * (1 - shares) / fleet)
        worst = max(worst, np.max(np.abs(shares - predicted) / errors))
    return finding(
        f"At τ = {period} the largest gap is {worst:.1f} standard errors.", holds=worst < 4
    )


@claim(
    "3-renewal-equation",
    where="introduction",
    statement="Feller's renewal equation links F to the mean number of failures.",
    printed="Recalled as history, and not written out.",
    criterion="None: the paper prints no formula.",
    described=Verdict.UNCHECKABLE,
)
def renewal_equation() -> Finding:
    moments = _DRIVE.rvs((20_000, 20), np.random.default_rng(4)).cumsum(axis=1)
    counts = np.sum(moments <= 1, axis=1)
    solved, error = renewal_function(_DRIVE, 1), counts.std() / np.sqrt(counts.size)
    return set_aside(
        f"Never printed. The classical equation gives our drive {solved:.3f} failures in a "
        f"million km, and simulation {counts.mean():.3f} ± {error:.3f}."
    )


@claim(
    "3-repair-operator",
    where="introduction",
    statement="A repair is an operator on λ, set by its timing and its volume.",
    printed="Announced; only complete renewal, (1.9), is defined.",
    criterion="It would need a formula for a partial repair.",
    described=Verdict.UNCHECKABLE,
)
def repair_operator() -> Finding:
    none, half, full = Repaired(_DRIVE, 0.5, [0, 0.5, 1]).cumulative_hazard(2)
    return set_aside(
        "Not in our copy. Our reconstruction, at τ = 0.5 and depths 0, 0.5 and 1, gives "
        f"{none:.1f}, {half:.1f} and {full:.1f} failures in 2 million km."
    )


@claim(
    "3-inverse-operator",
    where="introduction",
    statement="An inverse operator recovers the object's own λ from service.",
    printed="Announced, with no formula.",
    criterion="It would need the paper's operator.",
    described=Verdict.UNCHECKABLE,
)
def inverse_operator() -> Finding:
    period, ages, t = 0.5, np.linspace(0, 0.49, 50), np.linspace(0, 5, 501)
    own = unrepair(Repaired(_DRIVE, period), period)
    recovered = _gap(own.hazard(ages), _DRIVE.hazard(ages))
    twins = [replace(_DRIVE, a3=a3, t2=period) for a3 in (1, 100)]
    apart = _gap(*(Repaired(twin, period).hazard(t) for twin in twins))
    return set_aside(
        f"Not in our copy. Under (1.9), our inverse and the true λ {_agreement(recovered)} below "
        f"age τ. Two laws that part after τ, with mean lives {twins[0].mean():.2f} and "
        f"{twins[1].mean():.2f}, {_agreement(apart)} in service."
    )


@claim(
    "3-rational-plan",
    where="introduction",
    statement="Money and downtime decide when and how deeply to repair.",
    printed="Announced, with no cost model.",
    criterion="It would need the paper's costs and its optimum.",
    described=Verdict.UNCHECKABLE,
)
def rational_plan() -> Finding:
    # Under linear aging the best depth does not depend on the law or on the cost of a failure.
    depths = np.linspace(0.01, 1, 100)
    flat, steep = (
        depths[np.argmin(optimal_repair(Linear(1, 20), cost, 20, depths).cost_rate)]
        for cost in (5 + 55 * depths, 5 + 55 * depths**2)
    )
    return set_aside(
        "Not in our copy. In our reconstruction, under linear aging, the best depth γ is "
        f"{flat:.2g} if a repair costs 5 + 55γ, and {steep:.2g} if it costs 5 + 55γ²."
    )
