"""A law from a plain hazard function, by numerical integration."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from relkit import _checks
from relkit._arrays import AccuracyError, Array, Values
from relkit._numerics.quadrature import RunningIntegral
from relkit.laws.base import Law

_FIRST = 2.0**-200
_CELLS_IN_BLOCK = 16
_WIDEST_BLOCK = 4.0  # octaves
_MOST_CELLS = 300_000
_DEAD = 1e200
_LOOKS_LIKE_A_DENSITY = (
    "The hazard function integrates to 1, as a density does, so 37% of objects never fail. "
    "If it is a density, divide it by the survival function."
)


class FromHazard(Law):
    """H is accumulated in blocks, upward from a tiny time, only as far as it is asked for.

    A formula such as pdf/sf breaks down where nothing survives. That is harmless, so blocks shrink
    up to the breakdown, and it is reported only to a caller who needs values beyond it.
    """

    def __init__(self, function: Callable[[Any], Any]) -> None:
        self._function = function
        with np.errstate(all="ignore"):
            first, second = self._hazard(np.array([1, 2]) * _FIRST)
            # Before the first block the hazard is taken as a power of t.
            self._power = 1 + np.log2(second / first) if first > 0 and second > 0 else 1.0
        if not self._power > 1e-9:
            raise ValueError("the hazard function must be integrable near t = 0")
        self._blocks: list[RunningIntegral] = []
        self._starts, self._sums = [_FIRST], [first * _FIRST / self._power]
        self._octaves, self._cells = _WIDEST_BLOCK, 0
        self._breakdown: Exception | None = None

    def __repr__(self) -> str:
        return f"as_law({getattr(self._function, '__name__', 'hazard')})"

    def _hazard(self, t: Array) -> Array:
        t = np.asarray(t)
        try:
            values = self._function(t.flatten())
            if np.shape(values) != (t.size,):
                raise TypeError
        except (TypeError, ValueError, ArithmeticError):  # it takes one number at a time
            values = [self._one_value(x) for x in t.ravel().tolist()]
        rates = _checks.numbers("the hazard function's value", values).reshape(t.shape)
        _checks.require("the hazard function's value", rates, rates >= 0, ">= 0")
        return rates

    def _one_value(self, t: float) -> Any:
        try:
            return self._function(t)
        except (OverflowError, ZeroDivisionError):
            return np.inf

    def _pdf(self, t: Array) -> Array:
        return np.exp(self._log_pdf(t))

    def _log_pdf(self, t: Array) -> Array:
        cumulative = self._cumulative(t)
        log_pdf, alive = np.full(cumulative.shape, -np.inf), cumulative < _DEAD
        log_pdf[alive] = np.log(self._hazard(np.asarray(t)[alive])) - cumulative[alive]
        return log_pdf

    def _extend(self, until: float, level: float = _DEAD) -> None:
        """Add blocks until they cover the time `until`, or H passes `level`."""
        while self._starts[-1] <= min(until, 1e300) and self._sums[-1] < min(level, _DEAD):
            if self._breakdown is not None:
                if self._sums[-1] < 18:
                    raise self._breakdown
                return
            edges = self._starts[-1] * np.exp2(np.linspace(0, self._octaves, _CELLS_IN_BLOCK + 1))
            try:
                block = RunningIntegral(self._hazard, edges, atol=1e-16 * self._sums[-1] + 1e-18)
            except (ValueError, AccuracyError) as error:
                self._octaves /= 4
                if self._octaves < 1e-11 or (self._sums[-1] > 700 and self._octaves < 0.01):
                    self._breakdown = error
                continue
            self._blocks.append(block)
            self._starts.append(edges[-1])
            self._sums.append(self._sums[-1] + block.sums[-1])
            self._cells += block.edges.size
            if self._cells > _MOST_CELLS:
                self._breakdown = AccuracyError("the hazard function is too rough to integrate")
            self._octaves = min(1.2 * self._octaves, _WIDEST_BLOCK)
            if self._starts[-1] > 1e300 and abs(self._sums[-1] - 1) < 1e-6:
                warnings.warn(_LOOKS_LIKE_A_DENSITY, stacklevel=2)

    def _cumulative(self, t: Array) -> Array:
        t = np.asarray(t)
        self._extend(t.max(initial=0))
        index = np.searchsorted(self._starts, t, side="right") - 1
        cumulative = np.asarray(self._sums[0] * (t / _FIRST) ** self._power)
        for i in np.unique(index[index >= 0]):
            here = index == i
            if i < len(self._blocks):
                cumulative[here] = self._sums[i] + self._blocks[i](t[here])
            else:
                cumulative[here] = _DEAD if self._breakdown else self._sums[i]
        return cumulative

    def _support(self) -> tuple[Values, Values]:
        self._extend(np.inf, 700)
        explodes = self._breakdown is not None and self._sums[-1] < 700
        return 0.0, self._starts[-1] if explodes else np.inf

    def _reach(self) -> float:
        return self._sums[-1] if self._breakdown else _DEAD

    def _first_guess(self, cumulative: Array) -> Values:
        self._extend(np.inf, np.max(cumulative, initial=0))
        index = np.searchsorted(self._sums, cumulative)
        return np.array(self._starts)[np.maximum(index - 1, 0)]

    def _final_cumulative(self) -> Values:
        self._extend(np.inf, 800)
        settled = self._sums[-1] == self._sums[-2]
        return self._sums[-1] if settled else np.inf

    def _final_rate(self) -> Values:
        self._extend(1e101 * np.median(self._landmarks))
        if self._breakdown is None:
            return super()._final_rate()
        early, late = self._hazard(self._starts[-1] * np.array([0.5, 0.9]))
        if self._sums[-1] < 1e100 and not np.isclose(early, late, rtol=1e-9, atol=0):
            raise AccuracyError("the hazard function breaks down before its limit can be seen")
        return late if np.isclose(early, late, rtol=1e-9, atol=0) else np.inf
