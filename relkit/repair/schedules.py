"""Repair schedules. Cycle n runs from repair n to repair n + 1, and cycle 0 starts at time 0."""

from dataclasses import dataclass

import numpy as np

from relkit import _checks
from relkit._arrays import AccuracyError, Array, Values, frozen

# Times this close to a repair are the repair's own: 0.3 is the third repair of period 0.1.
SNAP = 4 * np.finfo(float).eps
_MOST_KINKS = 200_000


@dataclass(frozen=True)
class Periodic:
    """Repairs of one depth > 0 at every multiple of `period`."""

    period: float
    depth: float

    @property
    def transient(self) -> float:
        """The number of cycles after which all cycles are alike, to rounding."""
        return 0.0 if self.depth == 1 else np.ceil(np.log(1e-17) / np.log1p(-self.depth))

    def locate(self, t: Array) -> tuple[Array, Array]:
        """The cycle that each time falls in, and the time since its start."""
        cycle = np.floor(t / self.period * (1 + SNAP))
        elapsed = t - cycle * self.period
        return cycle, np.where(elapsed > SNAP * t, np.minimum(elapsed, self.period), 0.0)

    def start(self, cycle: Array) -> Array:
        return cycle * self.period

    def length(self, cycle: Array) -> Array:
        return np.full(np.shape(cycle), self.period)

    def age(self, cycle: Array) -> Array:
        """The virtual age at the start of a cycle: the sum of τ(1 − γ)^k for k = 1 … n."""
        if self.depth == 1:
            return np.zeros(np.shape(cycle))
        steady = self.period * (1 - self.depth) / self.depth
        return -steady * np.expm1(cycle * np.log1p(-self.depth))

    def cycles(self, until: float) -> Array:
        """The cycles that start by the time `until`."""
        if until / self.period > _MOST_KINKS:
            raise AccuracyError(
                f"this needs each of {until / self.period:.3g} maintenance cycles to be followed, "
                f"and the limit is {_MOST_KINKS}; over so many, use Constant(1 / law.mean())"
            )
        return np.arange(float(self.locate(np.array(until))[0]) + 1)


class Listed:
    """Repairs at increasing times, each with its own depth. The last cycle has no end."""

    def __init__(self, times: Array, depth: Values) -> None:
        self._starts = np.r_[0, times]
        self._lengths = np.r_[np.diff(self._starts), np.inf]
        ages, depths = [0.0], np.broadcast_to(depth, times.shape)
        for length, share in zip(self._lengths.tolist(), depths.tolist(), strict=False):
            ages.append((1 - share) * (ages[-1] + length))
        self._ages = np.array(ages)
        self.transient = float(times.size)

    def locate(self, t: Array) -> tuple[Array, Array]:
        cycle = np.searchsorted(self._starts, t * (1 + SNAP), side="right") - 1
        elapsed = t - self._starts[cycle]
        return cycle.astype(float), np.where(elapsed > SNAP * t, elapsed, 0.0)

    def _pick(self, values: Array, cycle: Array) -> Array:
        return values[np.minimum(cycle, self.transient).astype(int)]

    def start(self, cycle: Array) -> Array:
        return self._pick(self._starts, cycle)

    def length(self, cycle: Array) -> Array:
        return self._pick(self._lengths, cycle)

    def age(self, cycle: Array) -> Array:
        return self._pick(self._ages, cycle)

    def cycles(self, until: float) -> Array:
        return np.flatnonzero(self._starts <= until * (1 + SNAP)).astype(float)


Schedule = Periodic | Listed


def checked_schedule(period: Values, depth: Values, times: Values) -> tuple[Values, ...]:
    """A user's period, depth and times, checked and frozen. The period may be a fleet's."""
    if (period is None) == (times is None):
        raise ValueError("give exactly one of period and times")
    depth = _checks.fraction("depth", depth)
    if times is None:
        period = _checks.numbers("period", period)
        _checks.require("period", period, period > 0, "> 0")
        return frozen(period), frozen(depth), None
    times = np.atleast_1d(_checks.non_negative("times", times))
    if times.ndim > 1:
        raise ValueError(f"times must be a flat list, got shape {times.shape}")
    _checks.require("times", times[1:], np.diff(times) > 0, "strictly increasing")
    if depth.shape not in ((), times.shape):
        raise ValueError(f"depth must be one number, or one for each of the {times.size} times")
    return None, frozen(depth), frozen(times)


def single_schedule(period: Values, depth: Values, times: Values) -> Schedule:
    period, depth, times = checked_schedule(period, depth, times)
    if times is not None:
        return Listed(times, depth)
    period = _checks.single("period", np.asarray(period))
    if _checks.single("depth", np.asarray(depth)) == 0 or period == np.inf:
        return Listed(np.empty(0), 0)
    return Periodic(period, depth)
