"""Papers 1 and 2 from their definitions alone, to judge closed forms by an independent route."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from math import exp

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import quad
from scipy.optimize import brentq

from relkit_book.claims.claim import Finding, finding

Hazard = Callable[[float], float]

# (λ0, α), from almost no aging to aging that swamps λ0.
CASES = ((0.05, 1e-6), (0.02, 0.004), (0.3, 0.05), (2.0, 0.7), (0.001, 0.5))
AGREES = "Agreement to 9 digits, from mild to steep aging."


def power(rate0: float, alpha: float, m: float = 1) -> Hazard:
    return lambda t: rate0 + alpha * t**m


def exponential(rate0: float, alpha: float) -> Hazard:
    return lambda t: rate0 * exp(alpha * t)


def _mixed(t: float) -> float:
    """Accidents, and wear by equal shares of two Weibull laws of shape 2, scales 1 and 1.5."""
    odds = exp(-(t**2) * (1 - 1 / 2.25))
    return 0.1 + 2 * t * (odds + 1 / 2.25) / (odds + 1)


# Rising hazards of kinds that the papers do not try: a jump, a ceiling and a mixture.
ODD_HAZARDS: tuple[Hazard, ...] = (
    lambda t: 0.5 if t < 0.7 else 3.0,
    lambda t: 0.1 + t / (1 + t),
    _mixed,
)


def cumulative_hazard(hazard: Hazard, t: float) -> float:
    """H(t), by quadrature."""
    return quad(hazard, 0, t, epsabs=0, epsrel=1e-12, limit=200)[0]


def age_at_level(hazard: Hazard, level: float = 1) -> float:
    """The time at which H reaches `level`; at level 1 it is Tc."""
    late = 1.0
    while cumulative_hazard(hazard, late) < level:
        late *= 2
    return brentq(lambda t: cumulative_hazard(hazard, t) - level, 0, late, xtol=1e-14)


def mean_life(hazard: Hazard) -> float:
    """T, as the area under exp(−H); what lies beyond H = 40 is below rounding."""
    end = age_at_level(hazard, 40)
    return quad(lambda t: exp(-cumulative_hazard(hazard, t)), 0, end, epsabs=0, epsrel=1e-11)[0]


def relative_error(hazard: Hazard) -> float:
    """δT = (Tc − T)/T."""
    return age_at_level(hazard) / mean_life(hazard) - 1


def agreement(pairs: Iterable[tuple[ArrayLike, ArrayLike]], route: str) -> Finding:
    """Judge (formula, reference) pairs by the criterion AGREES; `route` names the reference."""
    gaps = [np.abs(np.divide(formula, reference) - 1) for formula, reference in pairs]
    worst = float(np.max(gaps))
    # The size of a rounding error differs between machines, so it is not printed.
    if worst < 1e-9:
        return finding(f"Agrees with {route} in all {len(gaps)} cases.", holds=True)
    return finding(f"Differs from {route} by up to {worst:.1e} of its value.", holds=False)
