"""The exact law of an element that is renewed at random intervals."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from relkit._arrays import Array, Values
from relkit._numerics.quadrature import RunningIntegral
from relkit._numerics.volterra import RenewalEquation
from relkit.laws.base import Law, Shape
from relkit.repair.simulation import MOST_CYCLES, run_cycles
from relkit.servicing.cycle import RandomCycle

_UNDERFLOW = 600.0


class RandomService(Law):
    """The cdf and the sf solve the same renewal equation, each keeping the digits of its own tail.

    Once the start has been forgotten H is a straight line, and is continued as one.
    """

    def __init__(self, cycle: RandomCycle) -> None:
        self._cycle = cycle
        self._slope: float | None = None
        self._settled = False
        self._next_check = 0.0

    @cached_property
    def _first_cycle_failure(self) -> RunningIntegral:
        cycle = self._cycle
        return RunningIntegral(cycle.failure_density, np.r_[cycle.edges, self._start])

    @cached_property
    def _start(self) -> float:
        """Before this time both a service and a failure are too unlikely to interact."""
        cycle = self._cycle
        by_life = cycle.life._inverse(np.array(max(1e-12 * cycle.failure_chance, 1e-300)))
        return max(float(np.minimum(by_life, cycle.interval._inverse(np.array(1e-12)))), 1e-280)

    @cached_property
    def _equation(self) -> RenewalEquation:
        cycle = self._cycle

        def terms(t: Array) -> Array:
            failed, waiting = self._first_cycle_failure(t), cycle._sf(t)
            return np.array([failed + waiting, failed, waiting])

        floor = np.array([max(1e-12 * cycle.failure_chance, 1e-300), 1e-290])
        kinks = cycle._kinks(cycle.edges[-1])
        return RenewalEquation(
            cycle.service_density, terms, cycle.edges[1:], kinks, self._start, floor
        )

    def _solved(self, t: Array) -> Array:
        failed, alive = self._equation(t)
        return np.where(failed < 0.5, -np.log1p(-np.maximum(failed, 0)), -np.log(alive))

    def _solve_until(self, until: float) -> None:
        equation = self._equation
        while equation.reached < until and self._slope is None:
            equation.advance()
            underflows = equation.last_value[1] < np.exp(-_UNDERFLOW)
            if underflows or equation.reached > self._next_check:
                self._next_check = 1.2 * equation.reached
                self._look_for_straight_line(give_up=underflows)

    def _look_for_straight_line(self, give_up: bool) -> None:
        end = self._equation.reached
        # The first cycle must be long over, or a late feature of the life law could yet show.
        first_cycle = self._cycle._sf(np.array(end / 2))
        if first_cycle > 1e-13 * self._cycle.failure_chance and not give_up:
            return
        times = np.linspace(end / 2, end, 47)
        exposure = self._solved(times)
        rise = exposure[-1] - exposure[0]
        bend = np.abs(exposure - np.linspace(exposure[0], exposure[-1], times.size)).max()
        self._settled = bend < 1e-10 * rise and first_cycle * np.exp(exposure[0]) < 1e-13
        if self._settled or give_up:
            self._slope = rise / (end / 2)

    def _cumulative(self, t: Array) -> Array:
        t = np.asarray(t)
        self._solve_until(t.max(initial=0))
        solved = np.clip(t, self._start, self._equation.reached)
        exposure = np.asarray(self._solved(solved) + (self._slope or 0) * (t - solved))
        early = t < self._start
        exposure[early] = self.life._cumulative(t[early])
        return np.where(t > self.life._support()[0], exposure, 0.0)

    def _hazard(self, t: Array) -> Array:
        t = np.asarray(t)
        self._solve_until(t.max(initial=0))
        solved = np.clip(t, self._start, self._equation.reached)
        failed, alive = self._equation(solved)
        rising, falling = self._equation(solved, derivative=True)
        rate = np.maximum(np.where(failed < 0.5, rising, -falling) / alive, 0)
        rate = np.where(t > solved, self._slope or 0, rate)
        early = t < max(self._start, self.life._support()[0])
        rate[early] = self.life._hazard(t[early])
        return rate

    @property
    def life(self) -> Law:
        return self._cycle.life

    def _reach(self) -> float:
        return np.inf if self._settled else _UNDERFLOW

    def _final_rate(self) -> Values:
        return self._cycle.long_run_rate()

    def _support(self) -> tuple[Values, Values]:
        return self.life._support()[0], np.inf

    def _kinks(self, until: float) -> Array:
        return self._cycle._kinks(min(until, self._cycle.edges[-1]))

    def _typical_time(self) -> Values:
        mean = self._mean()
        return mean if mean < np.inf else self._cycle._typical_time()

    @cached_property
    def _mean_life(self) -> float:
        return np.divide(self._cycle.length_moment(1), self._cycle.failure_chance)

    def _mean(self) -> Values:
        return self._mean_life

    def _var(self) -> Values:
        cycle, mean = self._cycle, self._mean()
        if mean == np.inf:
            return mean
        renewed = 2 * mean * cycle.over_service(lambda t: t)
        square = np.divide(cycle.length_moment(2) + renewed, cycle.failure_chance)
        return square - mean**2 if square < np.inf else square

    def _draw(self, shape: Shape, rng: np.random.Generator) -> Array:
        cycle = self._cycle
        if np.prod(shape) >= MOST_CYCLES * cycle.failure_chance:
            return super()._draw(shape, rng)
        return run_cycles(
            lambda _, size: (cycle.life._draw(size, rng), cycle.interval._draw(size, rng)), shape
        )
