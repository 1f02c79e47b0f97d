"""The cases on which paper 4's general statements are tried, and the rule that judges them.

They keep to the paper's assumption, a hazard that never falls, and to its range, τ ≤ 0.4 T0.
Time is in units of T0. A cycle is held as a table of chances, since `Serviced` takes no schedule
with just two intervals.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np
from scipy.integrate import quad
from scipy.special import gammainc, gammaincc

from relkit._arrays import Array
from relkit_book.claims.claim import Finding, finding

Life = Callable[[Array], Array]  # the reliability with no service
Schedule = tuple[Array, Array]  # the intervals, in rising order, and their chances

AGES = np.r_[0, np.geomspace(1e-4, 12, 3000)]
INTERVALS = 0.05, 0.1, 0.2, 0.3, 0.4
SMALL = 0.05  # the paper gives no figure, so we take the 5% that paper 2 calls acceptable
LEAST_COVER = 0.1  # only a floor: the share that a condition covers depends on our mix of cases


def _with_mean_one(life: Life) -> Life:
    mean = quad(life, 0, 20, points=[0.3, 2])[0]
    return lambda t: life(mean * t)


@cache
def lives() -> dict[str, Life]:
    """Lives with a mean of 1 and a hazard that never falls."""
    unscaled: dict[str, Life] = {
        "Weibull 1.5": lambda t: np.exp(-(t**1.5)),
        "Weibull 2": lambda t: np.exp(-(t**2)),
        "Weibull 4": lambda t: np.exp(-(t**4)),
        "uniform": lambda t: np.maximum(1 - t / 2, 0),
        "gamma 3": lambda t: gammaincc(3, 3 * t),
        "hazard 0.5 + t²": lambda t: np.exp(-t / 2 - t**3 / 3),
        "hazard that jumps": lambda t: np.exp(-0.2 * t - 1.2 * np.maximum(t - 0.3, 0)),
        "mixture": lambda t: (np.exp(-(t**2)) + np.exp(-((t / 1.5) ** 2))) / 2,
    }
    return {name: _with_mean_one(life) for name, life in unscaled.items()}


def life_cv(life: Life) -> float:
    """The coefficient of variation of a life whose mean is 1."""
    return float(np.sqrt(2 * np.trapezoid(AGES * life(AGES), AGES) - 1))


def slowly_aging_lives() -> list[Life]:
    """Lives with a mean of 1 whose hazard rises little, or only late."""
    return [
        _with_mean_one(lambda t: np.exp(-(t**1.02))),
        _with_mean_one(lambda t: np.exp(-(t**1.2))),
        _with_mean_one(lambda t: np.exp(-t - np.maximum(t - 3, 0) ** 2)),
    ]


def density(life: Life) -> Array:
    """The mean density between each of `AGES` and the next."""
    return -np.diff(life(AGES)) / np.diff(AGES)


def fixed(tau: float) -> Schedule:
    return np.array([tau]), np.ones(1)


def two_point(tau: float, early: float, chance: float) -> Schedule:
    """The interval `early` with this `chance`, or else the one that makes the mean `tau`."""
    return np.array([early, (tau - chance * early) / (1 - chance)]), np.array([chance, 1 - chance])


def gamma_intervals(tau: float, irregularity: float) -> Schedule:
    """Gamma intervals with this σ/τ, rounded to the middles of narrow cells."""
    edges = np.r_[0, np.geomspace(1e-4 * tau, 40 * tau, 2000)]
    chances = np.diff(gammainc(irregularity**-2, edges / (tau * irregularity**2)))
    middles = (edges[1:] + edges[:-1]) / 2
    return middles * tau / (chances @ middles), chances


# Each family G(t, σ) has two members. Its σ grows from the fixed interval to the first, and on
# to the second, and each step changes G in the simplest way: with a single crossing.
FAMILIES: dict[str, Callable[[float], list[Schedule]]] = {
    "gamma": lambda tau: [gamma_intervals(tau, cv) for cv in (0.5, 1)],
    "early or late": lambda tau: [two_point(tau, k * tau, 0.5) for k in (0.75, 0.25)],
    "rare long gap": lambda tau: [two_point(tau, k * tau, 0.99) for k in (0.9, 0.5)],
}


@dataclass(frozen=True)
class Cycle:
    """The `lengths` that a cycle can have, and the chances that it `fails` or `is_served` there."""

    lengths: Array
    fails: Array
    is_served: Array

    @property
    def q(self) -> float:
        return float(self.fails.sum())

    def moment(self, power: int) -> float:
        return float((self.fails + self.is_served) @ self.lengths**power)

    @property
    def theta(self) -> float:
        return self.moment(1)

    @property
    def gain(self) -> float:
        return self.theta / self.q

    @property
    def delta(self) -> float:
        """The mean length of any cycle or of the failing one, whichever is longer, over T."""
        return max(self.q, float(self.fails @ self.lengths) / self.theta)

    def transform_parts(self, s: float) -> tuple[float, float]:
        weights = np.exp(-s * self.lengths)
        return float(self.fails @ weights), float(self.is_served @ weights)

    def exact_transform(self, s: float) -> float:
        failed, served = self.transform_parts(s)
        return failed / (1 - served)

    @property
    def exact_cv(self) -> float:
        square = (self.moment(2) + 2 * self.gain * self.is_served @ self.lengths) / self.q
        return float(np.sqrt(square / self.gain**2 - 1))


def cycle_of(life: Life, schedule: Schedule) -> Cycle:
    intervals, chances = schedule
    edges = np.union1d(AGES, intervals)
    middles = (edges[1:] + edges[:-1]) / 2
    waiting = np.r_[np.cumsum(chances[::-1])[::-1], 0][np.searchsorted(intervals, middles)]
    return Cycle(
        np.r_[middles, intervals],
        np.r_[-np.diff(life(edges)) * waiting, np.zeros_like(intervals)],
        np.r_[np.zeros_like(middles), chances * life(intervals)],
    )


@dataclass(frozen=True)
class Spreading:
    """The `cycles` of one life as σ grows from 0 at one mean interval, within one `family`.

    `density_rises` says that the life's density never falls over the range of the intervals.
    """

    family: str
    cycles: list[Cycle]
    density_rises: bool


@cache
def spreadings() -> list[Spreading]:
    found = []
    for life, tau, family in product(lives().values(), INTERVALS, FAMILIES):
        schedules = [fixed(tau), *FAMILIES[family](tau)]
        widest = schedules[-1][0]
        seen = density(life)[(AGES[1:] > widest[0]) & (AGES[:-1] < widest[-1])]
        cycles = [cycle_of(life, schedule) for schedule in schedules]
        found.append(Spreading(family, cycles, bool(np.all(np.diff(seen) > -1e-7))))
    return found


def cycles() -> list[Cycle]:
    """Every life under every schedule. The families share their fixed interval."""
    every = spreadings()
    punctual = [case.cycles[0] for case in every[:: len(FAMILIES)]]
    return punctual + [cycle for case in every for cycle in case.cycles[1:]]


def tally(held: Sequence[bool], met: Sequence[bool], condition: str, remark: str) -> Finding:
    """Judge a statement by the cases in which it `held`, and those that `met` a `condition`.

    The condition saves it only if it holds wherever that is met, and in most cases of all.
    A condition that is seldom met saves nothing.
    """
    holds, meets = np.array(held), np.array(met)
    return finding(
        f"True in {holds.sum()} of {holds.size} cases, and in {holds[meets].sum()} of the "
        f"{meets.sum()} where {condition}. {remark}",
        holds=bool(holds.all()),
        holds_in_part=bool(
            meets.mean() >= LEAST_COVER and holds[meets].all() and holds.mean() > 0.5
        ),
    )
