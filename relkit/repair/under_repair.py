"""The law of an object whose virtual age follows a repair schedule."""

from functools import cached_property

import numpy as np

from relkit._arrays import AccuracyError, Array, Index, Shape, Values
from relkit._numerics.quadrature import integrate
from relkit._numerics.simulation import MOST_CYCLES, run_cycles
from relkit.laws.base import Law
from relkit.laws.parametric import product
from relkit.repair.schedules import Listed, Periodic, Schedule

_MOST_UNLIKE_CYCLES = 2**25


class UnderRepair(Law):
    """H is a running sum over the cycles that differ, and then grows by equal steps."""

    def __init__(self, law: Law, schedule: Schedule) -> None:
        self._law, self._schedule = law, schedule
        self._sums = np.zeros(1)  # H at the start of each cycle tabulated so far
        self._deepest = 0.0  # the largest H of the object's own law that has been used

    def _gained(self, cycle: Array, elapsed: Array) -> Array:
        """The hazard accumulated in the first `elapsed` of a cycle."""
        age = self._schedule.age(cycle)
        before = self._law._cumulative(age)
        after = self._law._cumulative(age + elapsed)
        self._deepest = max(self._deepest, np.max(after, initial=0))
        return np.where(before < np.inf, np.maximum(after - before, 0), np.inf)

    @cached_property
    def _steady_gain(self) -> float:
        last = np.array(self._schedule.transient)
        length = self._schedule.length(last)
        return float(self._gained(last, length)) if length < np.inf else np.inf

    def _tabulate(self, cycle: float, level: float = np.inf) -> None:
        """Extend the running sum to `cycle`, or until it passes `level`."""
        while self._sums.size <= min(cycle, self._schedule.transient) and self._sums[-1] < level:
            known = self._sums.size - 1
            if known > _MOST_UNLIKE_CYCLES:
                raise AccuracyError(f"the virtual age has not settled after {known} repairs")
            fresh = np.arange(known, min(2 * known + 16, self._schedule.transient), dtype=float)
            gains = self._gained(fresh, self._schedule.length(fresh))
            self._sums = np.r_[self._sums, self._sums[-1] + np.cumsum(gains)]

    def _at_start(self, cycle: Array) -> Array:
        self._tabulate(np.max(cycle, initial=0))
        listed = np.minimum(cycle, self._sums.size - 1)
        steady = product(cycle - listed, self._steady_gain) if np.any(cycle > listed) else 0
        return self._sums[listed.astype(int)] + steady

    def _hazard(self, t: Array) -> Array:
        cycle, elapsed = self._schedule.locate(t)
        return self._law._hazard(self._schedule.age(cycle) + elapsed)

    def _cumulative(self, t: Array) -> Array:
        cycle, elapsed = self._schedule.locate(t)
        return self._at_start(cycle) + self._gained(cycle, elapsed)

    def _log_pdf(self, t: Array) -> Array:
        values = super()._log_pdf(t)
        if np.all(values > -700):
            return values
        # At a young age the hazard may underflow, and the object's own log density does not.
        cycle, elapsed = self._schedule.locate(t)
        age = self._schedule.age(cycle) + elapsed
        own = self._law._cumulative(age)
        return np.where(own < 1, self._law._log_pdf(age) + own - self._cumulative(t), values)

    def _remaining_life(self, cycle: Array, cumulative: Array) -> Array:
        """How long after the start of a cycle the object would take to gain `cumulative`."""
        age = self._schedule.age(cycle)
        target = np.maximum(self._law._cumulative(age) + cumulative, 1e-300)
        return np.maximum(self._law._inverse(target) - age, 0)

    def _inverse(self, cumulative: Array) -> Array:
        self._tabulate(np.inf, np.max(cumulative, initial=0))
        listed = np.maximum(np.searchsorted(self._sums, cumulative) - 1, 0)
        left = cumulative - self._sums[listed]
        cycle = listed.astype(float)
        steady = cycle == self._schedule.transient
        if steady.any():
            more = np.where(steady, np.maximum(np.ceil(left / self._steady_gain) - 1, 0), 0)
            cycle = cycle + more
            left = left - product(np.nan_to_num(more, posinf=0), self._steady_gain)
        elapsed = np.minimum(self._remaining_life(cycle, left), self._schedule.length(cycle))
        return self._schedule.start(cycle) + elapsed

    def _kinks(self, until: float) -> Array:
        cycles = self._schedule.cycles(until)
        start, age = self._schedule.start(cycles), self._schedule.age(cycles)
        length = np.minimum(self._schedule.length(cycles), until - start)
        elapsed = self._law._kinks(np.max(age + length))[:, None] - age
        own = (start + elapsed)[(elapsed > 0) & (elapsed <= length)]
        return np.union1d(start[1:], own)

    def _support(self) -> tuple[Values, Values]:
        first, last = self._law._support()
        return (
            self._inverse(np.array(1e-300)) if first > 0 else 0.0,
            self._time_of_age(last) if last < np.inf else np.inf,
        )

    def _time_of_age(self, age: float) -> float:
        """When the virtual age first reaches `age`."""
        cycles = np.arange(min(self._schedule.transient, _MOST_UNLIKE_CYCLES) + 1)
        elapsed = age - self._schedule.age(cycles)
        times = (self._schedule.start(cycles) + elapsed)[elapsed <= self._schedule.length(cycles)]
        return times.min(initial=np.inf)

    @np.errstate(all="ignore")
    def _reach(self) -> float:
        """H when the virtual age first passes what the object's own law resolves."""
        if not self._deepest > (own := self._law._reach()):
            return np.inf
        time = self._time_of_age(float(self._law._inverse(np.array(own))))
        return float(self._cumulative(np.array(time))) if time < np.inf else np.inf

    def _draw(self, shape: Shape, rng: np.random.Generator) -> Array:
        typical_cycles = self._schedule.locate(self._inverse(np.array(1.0)))[0]
        if not (typical_cycles * np.prod(shape) < MOST_CYCLES and self._steady_gain > 1e-8):
            return super()._draw(shape, rng)

        def draw(cycles: Array, size: Shape) -> tuple[Array, Array]:
            length = self._schedule.length(cycles)
            if not self._schedule.age(cycles).any():
                return self._law._draw(size, rng), length
            cumulative, cycles = np.broadcast_arrays(rng.standard_exponential(size), cycles)
            lives = np.full(size, np.inf)
            ends = cumulative < np.where(length < np.inf, self._gains(cycles[0]), np.inf)
            lives[ends] = self._remaining_life(cycles[ends], cumulative[ends])
            return lives, length

        return run_cycles(draw, shape)

    def _gains(self, cycles: Array) -> Array:
        """The hazard accumulated over whole cycles; 0 for a cycle without end."""
        return self._gained(cycles, np.nan_to_num(self._schedule.length(cycles), posinf=0))


class UnderListedRepair(UnderRepair):
    _schedule: Listed

    def _period(self) -> float:
        return self._law._period()

    def _final_cumulative(self) -> Values:
        last = np.array(self._schedule.transient)
        left = self._law._final_cumulative() - self._law._cumulative(self._schedule.age(last))
        return self._at_start(last) + np.nan_to_num(left, nan=np.inf, posinf=np.inf)

    def _final_rate(self) -> Values:
        return self._law._final_rate()


class UnderPeriodicRepair(UnderRepair):
    _schedule: Periodic

    def _period(self) -> float:
        return self._schedule.period

    def _repeats_after(self) -> float:
        return self._schedule.transient * self._schedule.period

    def _final_cumulative(self) -> Values:
        last = np.array(self._schedule.transient)
        return np.inf if self._steady_gain > 0 else self._at_start(last)

    def _final_rate(self) -> Values:
        return self._steady_gain / self._schedule.period

    def _cycle_moment(self, cycles: Array, power: int) -> Array:
        """The integral of u^power times the chance of surviving the first u of each cycle."""
        parts = np.array_split(cycles, 1 + cycles.size // 20_000)
        return np.concatenate([self._moment_of_some(part, power) for part in parts])

    def _moment_of_some(self, cycles: Array, power: int) -> Array:
        period, age = self._schedule.period, self._schedule.age(cycles)[:, None]
        before = self._law._cumulative(age)
        marks = np.r_[self._law._landmarks[::2], self._law._kinks(age.max() + period)]
        marks = marks[marks < age.max() + period]
        edges = np.hstack([0 * age, np.clip(marks - age, 0, period), 0 * age + period])

        def integrand(u: Array, rows: Index) -> Array:
            return u**power * np.exp(before[rows, 0] - self._law._cumulative(age[rows, 0] + u))

        return integrate(integrand, edges)

    @cached_property
    def _weighted_cycles(self) -> tuple[Array, Array, Array]:
        """The cycles that matter, the mean number of times each starts, and its mean start time.

        The steady cycle stands for all the later ones, whose number is geometric.
        """
        self._tabulate(np.inf, level=80)
        cycles = np.flatnonzero(self._sums < 80).astype(float)
        weight, start = np.exp(-self._sums[: cycles.size]), self._schedule.start(cycles)
        if cycles[-1] == self._schedule.transient:
            weight[-1] /= -np.expm1(-self._steady_gain)
            start[-1] += self._schedule.period / np.expm1(self._steady_gain)
        return cycles, weight, start

    @cached_property
    def _cycle_means(self) -> Array:
        return self._cycle_moment(self._weighted_cycles[0], 0)

    def _mean(self) -> Values:
        return np.sum(self._weighted_cycles[1] * self._cycle_means)

    def _var(self) -> Values:
        cycles, weight, start = self._weighted_cycles
        mean = self._mean()
        square = 2 * np.sum(weight * (start * self._cycle_means + self._cycle_moment(cycles, 1)))
        if square == np.inf:
            return square
        # For a very narrow law the difference cancels, and the general integral does not.
        return square - mean**2 if square > 1.0001 * mean**2 else super()._var()


def under_repair(law: Law, period: float, depth: float) -> Law:
    """The law under periodic repair; a repair that never comes or has no depth does nothing."""
    if depth == 0 or period == np.inf:
        return law
    return UnderPeriodicRepair(law, Periodic(period, depth))
