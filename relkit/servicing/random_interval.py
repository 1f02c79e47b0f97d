"""An element that is renewed at random intervals: its cycle, and its exact law."""

from functools import cached_property

import numpy as np

from relkit._arrays import AccuracyError, Array, Index, Shape, Values
from relkit._numerics.quadrature import RunningIntegral, integrate
from relkit._numerics.roots import solve_increasing
from relkit._numerics.simulation import MOST_CYCLES, run_cycles
from relkit._numerics.volterra import RenewalEquation
from relkit.laws.base import Law, moment
from relkit.laws.bounded_density import with_bounded_density
from relkit.repair.under_repair import under_repair
from relkit.servicing.cycle import Cycle, Weight

_UNDERFLOW = 600.0


def random_service(life: Law, interval: Law) -> Law:
    """The law in service; simpler ones serve where a cycle can end in only one way."""
    cycle = RandomCycle(life, interval)
    if cycle.failure_chance == 0:
        return under_repair(life, life._landmarks[0] / 1e20, depth=1)  # likewise never fails
    return RandomService(cycle) if cycle.service_chance > 1e-300 else life


class RandomCycle(Cycle, Law):
    """Service comes after a random `interval`. As a law, this is the paper's Ψ, (1)."""

    def __init__(self, life: Law, interval: Law) -> None:
        with np.errstate(all="ignore"):
            life, interval = with_bounded_density(life), with_bounded_density(interval)
        self.life, self.interval = life, interval
        marks = np.r_[life._landmarks, interval._landmarks]
        end, step = min(life._landmarks[-1], interval._landmarks[-1]), 2.0
        while end < 1e300 and self._cumulative(np.array(end)) < 700:
            end, step = min(end * step, 1e300), min(step**1.5, 1e20)
        end = min(end, life._support()[1], interval._support()[1])
        self.edges = np.unique(np.r_[0, marks[marks < end], self._kinks(end), end])
        self.typical_length = np.median(self.edges)

    def _hazard(self, t: Array) -> Array:
        return self.life._hazard(t) + self.interval._hazard(t)

    def _cumulative(self, t: Array) -> Array:
        return self.life._cumulative(t) + self.interval._cumulative(t)

    def _sf(self, t: Array) -> Array:
        return self.life._sf(t) * self.interval._sf(t)

    def _kinks(self, until: float) -> Array:
        return np.union1d(self.life._kinks(until), self.interval._kinks(until))

    def _first_guess(self, cumulative: Array) -> Values:
        return self.typical_length

    def failure_density(self, t: Array) -> Array:
        return self.life._pdf(t) * self.interval._sf(t)

    def service_density(self, t: Array) -> Array:
        return self.interval._pdf(t) * self.life._sf(t)

    @cached_property
    def service_chance(self) -> float:
        return self.over_service(np.ones_like)

    @cached_property
    def failure_chance(self) -> float:
        chance = self.integral(self.failure_density)
        if abs(chance + self.service_chance - 1) > 1e-8:
            raise AccuracyError("the chances of failure and of service in a cycle do not add to 1")
        return min(chance, 1.0)

    def over_service(self, weight: Weight, marks: Values = ()) -> float:
        return self.integral(lambda t: weight(t) * self.service_density(t), marks)

    def length_moment(self, power: int) -> float:
        if self.edges[-1] > 1e80 * self.typical_length:  # a heavy tail: the moment may be inf
            return float(moment(self, np.array(0.0), power))
        return super().length_moment(power)

    def long_run_rate(self) -> float:
        """The serviced element's final hazard R, the root of ∫(exp(Rt) − 1)F̄ dG = q."""

        def log_integrand(t: Array, rate: Array) -> Array:
            log_growth = rate * t + np.log(-np.expm1(-rate * t))
            return log_growth + self.interval._log_pdf(t) - self.life._cumulative(t)

        def residual(rate: Array, _: Index) -> Array:
            edges = np.tile(self.edges, (rate.size, 1))
            total = integrate(lambda t, rows: log_integrand(t, rate[rows]), edges, log=True)
            return np.clip(total - np.log(self.failure_chance), -800, 800)

        rate = solve_increasing(residual, np.array([self.failure_chance / self.typical_length]))
        end = self.edges[-1:]
        cut_short = log_integrand(end, rate) + np.log(end / self.failure_chance) > -25
        if not cut_short[0] or end[0] >= min(self.life._support()[1], self.interval._support()[1]):
            return rate[0]
        # With a heavy tail there is no root, and one long cycle is the likeliest way to survive.
        own = self.life._final_rate() + self.interval._final_rate()
        if own > rate[0]:
            raise AccuracyError("the long-run failure rate lies too far in the tail to be found")
        return own


class RandomService(Law):
    """The cdf and the sf solve the same renewal equation, each keeping the digits of its own tail.

    Once the start has been forgotten H is a straight line, and is continued as one.
    """

    def __init__(self, cycle: RandomCycle) -> None:
        self._cycle, self.life = cycle, cycle.life
        self._slope: float | None = None
        self._settled = False
        self._next_check = 0.0

    @cached_property
    def _first_cycle_failure(self) -> RunningIntegral:
        cycle = self._cycle
        edges, negligible = np.r_[cycle.edges, self._start], 1e-23 * cycle.failure_chance
        return RunningIntegral(cycle.failure_density, edges, max(negligible, 1e-300))

    @cached_property
    def _start(self) -> float:
        """The time before which a service and a failure are too unlikely to interact."""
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
        cumulative = self._solved(times)
        rise = cumulative[-1] - cumulative[0]
        bend = np.abs(cumulative - np.linspace(cumulative[0], cumulative[-1], times.size)).max()
        self._settled = bend < 1e-10 * rise and first_cycle * np.exp(cumulative[0]) < 1e-13
        if self._settled or give_up:
            self._slope = rise / (end / 2)

    def _cumulative(self, t: Array) -> Array:
        t = np.asarray(t)
        self._solve_until(t.max(initial=0))
        solved = np.clip(t, self._start, self._equation.reached)
        cumulative = np.asarray(self._solved(solved) + (self._slope or 0) * (t - solved))
        early = t < self._start
        cumulative[early] = self.life._cumulative(t[early])
        return np.where(t > self.life._support()[0], cumulative, 0.0)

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

    def _log_pdf(self, t: Array) -> Array:
        values, early = np.asarray(super()._log_pdf(t)), t < self._start
        values[early] = self.life._log_pdf(np.asarray(t)[early])
        return values

    def _reach(self) -> float:
        return np.inf if self._settled else _UNDERFLOW

    def _final_rate(self) -> Values:
        return self._cycle.long_run_rate()

    def _support(self) -> tuple[Values, Values]:
        return self.life._support()[0], np.inf

    def _kinks(self, until: float) -> Array:
        return self._cycle._kinks(min(until, self._cycle.edges[-1]))

    def _first_guess(self, cumulative: Array) -> Values:
        mean = self._mean()
        return mean if mean < np.inf else self._cycle.typical_length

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
