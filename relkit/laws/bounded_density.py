"""A stand-in for a law whose density is infinite at an end of its support, other than at time 0.

Such a peak cannot be integrated in floating point: for `stats.beta(0.5, 0.5)`, a chance of 1e-8
lies within rounding of t = 1. So the chance in a thin sliver at that end is spread evenly over it.
No failure moves by more than the sliver's width.
"""

import numpy as np

from relkit._arrays import Array
from relkit.laws.base import Law
from relkit.laws.fleet import Wrapper

_SLIVER = 1e-7  # of the time at that end; in a thinner one, the density is too noisy


def with_bounded_density(law: Law) -> Law:
    """`law` itself, or a copy with the infinite peaks at the ends of its support flattened."""
    start, end = map(float, law._support())
    slivers = []
    for time, inward in ((start, 1), (end, -1)):
        if 0 < time < np.inf:
            width = inward * min(_SLIVER * time, 1e-4 * (end - start))
            close, near, further = law._log_pdf(time + width * np.array([1, 10, 100]))
            if close - near > 0.5 * (near - further) > 1e-3:  # as a negative power does
                slivers.append(np.sort([time, time + width]))
    return _BoundedDensity(law, slivers) if slivers else law


class _BoundedDensity(Wrapper):
    def __init__(self, law: Law, slivers: list[Array]) -> None:
        self._model, self._slivers = law, slivers
        self._at_edges = law._cumulative(np.array(slivers))

    def _cumulative(self, t: Array) -> Array:
        values = self._model._cumulative(t)
        for (low, high), (before, after) in zip(self._slivers, self._at_edges, strict=True):
            even = before - np.log1p(np.expm1(before - after) * (t - low) / (high - low))
            values = np.where((t >= low) & (t < high), even, values)
        return values

    def _log_pdf(self, t: Array) -> Array:
        values = self._model._log_pdf(t)
        for (low, high), (before, after) in zip(self._slivers, self._at_edges, strict=True):
            even = np.log(-np.expm1(before - after) / (high - low)) - before
            values = np.where((t >= low) & (t <= high), even, values)
        return values

    def _hazard(self, t: Array) -> Array:
        cumulative = self._cumulative(t)
        return np.where(cumulative < np.inf, np.exp(self._log_pdf(t) + cumulative), np.inf)

    def _inverse(self, cumulative: Array) -> Array:
        times = self._model._inverse(cumulative)
        for (low, high), (before, after) in zip(self._slivers, self._at_edges, strict=True):
            even = low + (high - low) * np.expm1(before - cumulative) / np.expm1(before - after)
            times = np.where((cumulative > before) & (cumulative < after), even, times)
        return times

    def _kinks(self, until: float) -> Array:
        edges = np.ravel(self._slivers)
        return np.union1d(self._model._kinks(until), edges[edges <= until])
