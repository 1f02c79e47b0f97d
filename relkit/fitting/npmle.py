"""The hazard of greatest likelihood for inspections, when no law is assumed: Turnbull's problem.

The hazard can be gathered, with no loss, in a few innermost stretches of age. Let hⱼ be its
integral over stretch j, Yⱼ the units seen to survive that stretch, and x the sum of h over a
failure's interval. The log-likelihood Σ w·ln(1 − exp(−x)) − Σ Yⱼ·hⱼ is concave in h, with late
entry too. Steps of EM, which settle narrow intervals, alternate with steps of the iterative convex
minorant, which settle wide ones.
"""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, sparse

from relkit._arrays import AccuracyError, Array, Index
from relkit.fitting.sample import Sample

_MOST_NODES = 400


@dataclass(frozen=True, eq=False)
class Jumps:
    """The cumulative hazard rises by `size` from `start` to `stop`; its variance by `variance`."""

    start: Array
    stop: Array
    size: Array
    variance: Array


def _covering(first: Index, end: Index, weights: Array, size: int) -> Array:
    """For each place, the total weight of the ranges first <= place < end."""
    changes = np.bincount(first, weights, size + 1) - np.bincount(end, weights, size + 1)
    return np.cumsum(changes[:-1], dtype=float)


def _running(values: Array) -> Array:
    return np.concatenate([[0], np.cumsum(values)])


class _Problem:
    """`count` failures in the stretches from `first` up to `end`; `survivors` of each stretch."""

    def __init__(self, first: Index, end: Index, count: Array, survivors: Array) -> None:
        self.size = len(survivors)
        pairs, group = np.unique(first * (self.size + 1) + end, return_inverse=True)
        self.first, self.end = np.divmod(pairs, self.size + 1)
        self.count, self.survivors = np.bincount(group, count).astype(float), survivors
        self.suspects = self._over_intervals(self.count)

    def _over_intervals(self, weights: Array) -> Array:
        return _covering(self.first, self.end, weights, self.size)

    def _sums(self, h: Array) -> Array:
        total = _running(h)
        return total[self.end] - total[self.first]

    def _odds(self, h: Array) -> Array:
        """The odds of surviving each interval."""
        return 1 / np.expm1(np.minimum(self._sums(h), 300))

    def _log_likelihood(self, h: Array) -> float:
        with np.errstate(divide="ignore"):
            return self.count @ np.log(-np.expm1(-self._sums(h))) - self.survivors @ h

    def _minorant_step(self, h: Array) -> Array:
        """Newton's step in the cumulative hazard with a diagonal Hessian, kept rising."""
        odds = self._odds(h)
        slope = self._over_intervals(self.count * odds) - self.survivors
        bend = self.count * odds * (1 + odds)
        diagonal = np.bincount(self.first, bend, self.size + 1) + np.bincount(self.end, bend)
        diagonal = np.maximum(diagonal[1:], 1e-9)
        target = np.cumsum(h) - np.diff(slope, append=0) / diagonal
        rising = np.maximum(optimize.isotonic_regression(target, weights=diagonal).x, 0)
        step, log_l = np.diff(rising, prepend=0) - h, self._log_likelihood(h)
        for size in 0.5 ** np.arange(12):
            if self._log_likelihood(trial := h + size * step) >= log_l:
                return trial
        return h

    def maximise(self) -> Array:
        h = self._over_intervals(self.count / (self.end - self.first))
        h /= self.survivors + self.suspects
        for _ in range(20_000):
            before = h
            h = self._minorant_step(h)
            score = self._over_intervals(self.count * self._odds(h))
            h = h * (score + self.suspects) / (self.survivors + self.suspects)
            # Rounding in the running sums grows with their length.
            if np.abs(np.cumsum(h - before)).max() < 1e-9 + 1e-12 * self.size:
                return h
        raise AccuracyError("the search for Turnbull's estimate did not converge")

    def variances(self, h: Array) -> Array:
        """The variance of H after each stretch, from the observed information.

        If the jumps are many, those between two nodes are taken to keep their proportions.
        """
        total, odds = _running(h), self._odds(h)
        levels = np.unique(total)
        nodes = levels[np.unique(np.rint(np.linspace(0, len(levels) - 1, _MOST_NODES))).astype(int)]
        place = np.interp(total, nodes, np.arange(len(nodes)))
        below, rows = np.minimum(place.astype(int), len(nodes) - 2), np.arange(len(total))
        shares = np.r_[below + 1 - place, place - below]
        basis = sparse.csr_array((shares, (np.r_[rows, rows], np.r_[below, below + 1])))[:, 1:]
        sums = basis[self.end] - basis[self.first]
        information = (sums.T @ (sums * (self.count * odds * (1 + odds))[:, None])).toarray()
        # Where the records cannot tell two stretches apart, the variance between them is vast.
        information += np.diag(1e-8 + 1e-14 * np.diag(information))
        return basis[1:] @ np.diag(np.linalg.inv(information))


def likeliest_jumps(sample: Sample) -> Jumps:
    survived, intervals, (exact, weights) = sample.survived, sample.intervals, sample.distinct
    ages = [survived.start, survived.stop, intervals.start, intervals.stop, exact]
    edges, place = np.unique(np.concatenate(ages), return_inverse=True)
    # Place 2i is the age edges[i] itself, and 2i + 1 the gap above it. Ranges omit their end.
    entry, exit_, low, high, at = np.split(2 * place + 1, np.cumsum([len(a) for a in ages[:-1]]))
    first, end = np.r_[low, at - 1], np.r_[high, at]
    count, size = np.r_[intervals.count, weights], 2 * len(edges)
    survivors = _covering(entry, exit_, survived.count, size)
    # A unit that failed at an exact age did not survive it. All units from new were at risk at 0.
    survivors[at - 1] -= weights - sample.failed_on_entry
    survivors[0] = survived.count @ (survived.start == 0) + intervals.count @ (intervals.start == 0)

    # A stretch runs from where hazard gets more useful, or cheaper, to where it gets less so.
    change = np.diff(survivors, prepend=np.inf, append=np.inf)
    opens, closes = change < 0, change > 0
    opens[first], closes[end] = True, True
    marks = np.flatnonzero(opens | closes)
    is_stretch = opens[marks[:-1]] & closes[marks[1:]]
    is_stretch &= _covering(first, end, count, size)[marks[:-1]] > 0
    start, stop = marks[:-1][is_stretch], marks[1:][is_stretch]

    # Where none survives the hazard is infinite, which explains each interval that reaches there.
    is_fatal = survivors[start] == 0
    left = np.searchsorted(start[is_fatal], first) == np.searchsorted(start[is_fatal], end)
    jumps, variances = np.where(is_fatal, np.inf, 0), np.zeros(len(start))
    if left.any():
        free = ~is_fatal & (_covering(first[left], end[left], count[left], size)[start] > 0)
        first, end = (np.searchsorted(start[free], ends[left]) for ends in (first, end))
        problem = _Problem(first, end, count[left], survivors[start[free]])
        h = problem.maximise()
        h[h < 1e-7 / (problem.survivors + problem.suspects)] = 0
        jumps[free], variances[free] = h, np.diff(problem.variances(h), prepend=0)
    kept = jumps > 0
    return Jumps(edges[start[kept] // 2], edges[stop[kept] // 2], jumps[kept], variances[kept])
