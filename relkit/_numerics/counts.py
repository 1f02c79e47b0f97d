"""How many failures follow a unit's first, when each failure renews it; and sums of counts.

More than k failures come by the horizon if the first life and k new ones add up to no more than
it. Move each life to one of the two nearest points of a lattice, with chances that keep its mean.
Its distribution function at a point is then the mean of the true one over the next step. The
lives' discrete Fourier transforms multiply, and one term of the inverse transform is the chance
wanted; half of that at the horizon itself counts. Damping keeps long sums from wrapping round.

The moves add a variance in proportion to the step squared, and so is the error. Richardson's
extrapolation removes that term, and a second one, from lattices twice as coarse, checks it.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy import special

from relkit._arrays import AccuracyError, Array, Index
from relkit._numerics.quadrature import integrate

Cdf = Callable[[Array, Array], Array]  # of the remaining life, given ages and times

_FEWEST_STEPS, _MOST_STEPS = 512, 2**20
_POINTS_AT_ONCE = 2**18
_DAMPING = 7.0  # over the horizon; the transform's period is four horizons
_RULES = np.array([[7, 32, 12, 32, 7], [90, -360, 540, -360, 90]]) / 90  # Boole's; a 4th difference
_NEGLIGIBLE = 1e-16


class Renewals:
    """The failures after the first, within a horizon, given that the first comes within it."""

    def __init__(self, cdf: Cdf, horizon: float, tolerance: float) -> None:
        self._cdf, self._horizon, self.tolerance = cdf, horizon, tolerance
        self._new: dict[int, list[Array]] = {}
        self._steps = _FEWEST_STEPS
        (self._new_means,), (self._new_fails,) = self._step_means(np.zeros(1), _FEWEST_STEPS)
        # Wald's identity makes this at least half of a new unit's mean count, and about all of it.
        self.lives = 1 / np.mean(1 - self._new_fails * self._new_means)
        self._new[_FEWEST_STEPS] = _transforms(self._new_means, self._new_fails)

    def mean(self, ages: Array) -> Array:
        """The mean number for each age, as a column."""
        return self._refined(ages, lambda first, new: first @ (new / (1 - new))[:, None])

    def chances(self, ages: Array) -> Array:
        """The chances of at least 1, 2, 3, … with a row for each age."""
        # Chernoff's bound on a sum of lives says how many can fit into the horizon.
        rates = np.geomspace(1, 1e4, 40)
        masses = self._new_fails * np.diff(self._new_means, prepend=0, append=1)
        decays = np.exp(-np.outer(rates, np.linspace(0, 1, masses.size))) @ masses
        most = int(np.min((np.log(_NEGLIGIBLE) - rates) / np.log(np.maximum(decays, 1e-300)))) + 1

        def powers(first: Array, new: Array) -> Array:
            columns = []
            for _ in range(most):
                first = first * new
                columns.append(first.sum(axis=1))
                matters = np.abs(first).max(axis=0) > _NEGLIGIBLE / 1e3
                first, new = first[:, matters], new[matters]
            return np.transpose(columns)

        return self._refined(ages, powers)

    def _refined(self, ages: Array, summed: Callable[[Array, Array], Array]) -> Array:
        steps = self._steps
        if ages.size > 1 and ages.size * steps > _POINTS_AT_ONCE:
            return np.vstack([self._refined(half, summed) for half in np.array_split(ages, 2)])
        if steps not in self._new:
            (means,), (fails,) = self._step_means(np.zeros(1), steps)
            self._new = {steps: _transforms(means, fails)}
        pairs = zip(_transforms(self._step_means(ages, steps)[0]), self._new[steps], strict=True)
        fine, middle, coarse = (
            summed(first * _weights(new.size // 2)[1], new).real for first, new in pairs
        )
        value, check = fine + (fine - middle) / 3, middle + (middle - coarse) / 3
        excess = np.max(np.abs(value - check) / (1 + value)) / self.tolerance
        if excess <= 1 or (steps == _MOST_STEPS and excess < 10):
            return value
        if steps == _MOST_STEPS or np.isnan(excess):
            raise AccuracyError(
                "the law is too narrow or too rough for a forecast over this horizon"
            )
        self._steps = min(steps << int(np.ceil(np.log2(excess) / 4)), _MOST_STEPS)
        return self._refined(ages, summed)

    def _step_means(self, ages: Array, steps: int) -> tuple[Array, Array]:
        """The mean of F(t)/F(horizon) over each step, with a row for each age; and F(horizon)."""
        times = np.linspace(0, self._horizon, 4 * steps + 1)
        values = self._cdf(ages[:, None], times)
        fails = np.maximum(values[:, -1], 1e-300)
        sums = values[:, :-1].reshape(-1, 4) @ _RULES[:, :4].T
        sums += values[:, 4::4].reshape(-1, 1) * _RULES[:, 4]
        means, roughness = sums.T.reshape(2, -1, steps) / fails[:, None]
        rows, rough = np.nonzero(np.abs(roughness) > 20 * self.tolerance)
        if rows.size:
            width = self._horizon / steps

            def share(t: Array, i: Index) -> Array:
                return self._cdf(ages[rows[i]], t) / fails[rows[i]] / width

            edges = times[4 * np.column_stack([rough, rough + 1])]
            means[rows, rough] = integrate(share, edges, atol=self.tolerance / 100)
        return means, fails


def _transforms(means: Array, total: float = 1.0) -> list[np.ndarray]:
    """The damped transforms of lives on a lattice, and on those of 2 and 4 times its step."""
    transforms = []
    for _ in range(3):
        steps = means.shape[-1]
        # The step past the horizon mirrors the last, so nothing later has any effect.
        masses = np.concatenate([means, 2 - means[..., -1:]], axis=-1)
        masses[..., 1:] -= means
        transforms.append(np.fft.rfft(masses * (total * _weights(steps)[0]), 4 * steps))
        means = (means[..., ::2] + means[..., 1::2]) / 2
    return transforms


@lru_cache(8)
def _weights(steps: int) -> tuple[Array, np.ndarray]:
    """The damping, and what turns a transform into the chance of a sum within the horizon."""
    damping = np.exp(-_DAMPING / steps * np.arange(steps + 1))
    undamping = 1 / damping
    undamping[-1] /= 2
    weights = np.fft.rfft(undamping, 4 * steps).conj() / (2 * steps)
    weights[[0, -1]] /= 2
    return damping, weights


def likely_counts(mean: float, variance: float, widest: float) -> Index:
    """The values outside which, by Bernstein's inequality, a sum has a chance under 1e-16."""
    reach = 9 * np.sqrt(variance) + 25 * widest
    return np.arange(max(int(mean - reach), 0), int(mean + reach) + 2)


def sum_of_counts(groups: Sequence[tuple[Array, Array]]) -> tuple[Index, Array]:
    """The likely values of a sum of independent counts, and its distribution function there.

    A group has a row of chances P(N > 0), P(N > 1), … for each kind of count, and how many there
    are of each kind. E z^N = 1 + (z − 1) Σ P(N > k) z^k; the product of these at the roots of
    unity is the Fourier transform of the sum's probabilities.
    """
    mean = variance = 0.0
    for chances, number in groups:
        means = chances.sum(axis=1)
        squares = chances @ (2 * np.arange(chances.shape[1]) + 1)
        mean, variance = mean + number @ means, variance + number @ np.abs(squares - means**2)
    values = likely_counts(mean, variance, max((c.shape[1] for c, _ in groups), default=0))
    angles = -2j * np.pi * np.fft.rfftfreq(values.size)
    logs = -angles * values[0]
    for chances, number in groups:
        while number.size:
            matters = np.flatnonzero(logs.real > np.log(_NEGLIGIBLE / 1e3))
            some = 1 + _POINTS_AT_ONCE // 8 // matters.size
            step = special.expm1(angles[matters])
            terms = special.log1p(step * polyval(1 + step, chances[:some].T))
            logs.real[matters] += number[:some] @ np.maximum(terms.real, -1e3)
            logs.imag[matters] += number[:some] @ terms.imag
            chances, number = chances[some:], number[some:]
    cdf = np.cumsum(np.fft.irfft(np.exp(logs), values.size))
    return values, np.maximum.accumulate(cdf.clip(0, 1))
