"""The best mix of a few given hazards, for a whole batch of such problems at once.

If λ = Σ cⱼ·gⱼ with cⱼ >= 0, let pⱼ be the share of the D failures that term j is expected to cause,
and φⱼ be gⱼ divided by its integral over the spans observed. The log-likelihood is then
Σ w·ln(p·φ) − D·Σp + D·ln D, which is concave in p. SciPy has no batched optimiser with bounds.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import elementwise

from relkit._arrays import AccuracyError, Array, Index


@dataclass(frozen=True)
class Mixture:
    """`densities` is φ, indexed by problem, term and failure; `weights` is w."""

    densities: Array
    weights: Array

    def _mixed(self, shares: Array, rows: Index | slice = slice(None)) -> Array:
        return (shares[:, None, :] @ self.densities[rows])[:, 0]

    def log_likelihood(self, shares: Array, rows: Index | slice = slice(None)) -> Array:
        failures = self.weights.sum()
        with np.errstate(divide="ignore"):
            logs = np.log(self._mixed(shares, rows)) @ self.weights
        return logs + failures * (np.log(failures) - shares.sum(axis=1))

    def _slope_and_curvature(self, shares: Array) -> tuple[Array, Array]:
        ratios = self.densities / self._mixed(shares)[:, None, :]
        slope = ratios @ self.weights - self.weights.sum()
        return slope, (ratios * self.weights) @ ratios.swapaxes(1, 2)

    def maximise(self) -> tuple[Array, Array]:
        """The best shares and their log-likelihoods, by Newton's method with an active set."""
        problems, terms, _ = self.densities.shape
        failures = self.weights.sum()
        shares = np.full((problems, terms), 1 / terms)
        log_l = self.log_likelihood(shares)
        for _ in range(200):
            slope, curvature = self._slope_and_curvature(shares)
            step = _newton_step(shares, slope, curvature)
            decrement = np.sum(slope * step, axis=1)
            with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
                room = np.where(step < 0, -shares / step, np.inf)
            size = np.minimum(1, room.min(axis=1))[:, None]
            for _ in range(80):
                trial = np.where(room <= size, 0, np.maximum(shares + size * step, 0))
                reached = self.log_likelihood(trial)
                worse = reached < log_l - 1e-13 * (failures + np.abs(log_l))
                if not worse.any():
                    break
                size[worse] /= 2
            shares, log_l = trial, reached
            if np.all(decrement < 1e-14 * failures):
                return shares, log_l
        raise AccuracyError("the search for the greatest likelihood did not converge")

    def contour(self, best: Array, floor: float, directions: Array) -> Array:
        """The shares with the log-likelihood `floor`, in each direction from each best point."""
        slope, curvature = self._slope_and_curvature(best)
        slack = self.log_likelihood(best) - floor
        # At a bound the log-likelihood falls in proportion to the distance, not to its square.
        curvature += np.eye(best.shape[1]) * (slope**2 / slack[:, None] + 1)[:, None, :]
        eigenvalues, axes = np.linalg.eigh(curvature)
        rays = (directions / np.sqrt(eigenvalues)[:, None, :]) @ axes.swapaxes(1, 2)
        rays = (rays * np.sqrt(2 * slack)[:, None, None]).reshape(-1, best.shape[1])
        problem = np.repeat(np.arange(len(best)), len(directions))

        def point(reach: Array, ray: Index) -> Array:
            return np.maximum(best[problem[ray]] + reach[:, None] * rays[ray], 0)

        def excess(reach: Array, ray: Index) -> Array:
            rows = problem[ray]
            spent = 1 - (self.log_likelihood(point(reach, ray), rows) - floor) / slack[rows]
            return np.sqrt(np.clip(spent, 0, 1e4)) - 1

        every, far = np.arange(len(rays)), np.full(len(rays), 30.0)
        found = elementwise.find_root(
            excess, (0 * far, far), args=(every,), tolerances={"fatol": 1e-4}
        )
        # A ray that the bounds stop never reaches the floor; its end is inside the region.
        points = point(np.where(found.success, found.x, far), every)
        return points.reshape(len(best), -1, len(best.T))


def _newton_step(shares: Array, slope: Array, curvature: Array) -> Array:
    identity = np.eye(shares.shape[1])
    # The ridge turns a direction that the data cannot see into a long step, which a bound stops.
    curvature = curvature * (1 + 1e-12 * identity) + 1e-12 * identity
    free = (shares > 0) | (slope > 0)
    while True:
        matrix = np.where(free[:, :, None] & free[:, None, :], curvature, identity)
        step = np.linalg.solve(matrix, (slope * free)[..., None])[..., 0]
        blocked = free & (shares == 0) & (step < 0)
        if not blocked.any():
            return step * free
        free &= ~blocked


def directions(terms: int, count: int) -> Array:
    """Unit vectors spread evenly round a circle or, by the golden angle, over a sphere."""
    i = np.arange(count)
    if terms == 2:
        angle = 2 * np.pi * i / count
        return np.column_stack([np.cos(angle), np.sin(angle)])
    angle, z = np.pi * (3 - np.sqrt(5)) * i, 1 - (2 * i + 1) / count
    radius = np.sqrt(1 - z**2)
    return np.column_stack([radius * np.cos(angle), radius * np.sin(angle), z])
