"""How many units were under observation at each age, and integrals of that number."""

import numpy as np

from relkit._arrays import Array


class RiskSet:
    """The step function Y(t), which is ``units[i]`` between ``edges[i]`` and ``edges[i + 1]``."""

    def __init__(self, start: Array, stop: Array, watched: Array) -> None:
        self.edges, place = np.unique(np.concatenate([start, stop]), return_inverse=True)
        self.units = np.bincount(place, np.concatenate([watched, -watched])).cumsum(dtype=float)
        widths = np.diff(self.edges)
        gained = self.units[:-1] * widths
        self._once = np.concatenate([[0], np.cumsum(gained)])
        self._twice = np.concatenate([[0], np.cumsum((self._once[:-1] + gained / 2) * widths)])

    def just_before(self, age: Array) -> Array:
        """The units that had entered before `age` and had not left before it."""
        return self.units[np.searchsorted(self.edges, age) - 1]  # The last element is 0.

    def time_before(self, age: Array) -> Array:
        """The total time on test: the integral of Y from 0 to `age`."""
        i, beyond = self._locate(age)
        return self._once[i] + self.units[i] * beyond

    def ramp_before(self, age: Array) -> Array:
        """The integral of (age − t)·Y(t) from 0 to `age`."""
        i, beyond = self._locate(age)
        return self._twice[i] + (self._once[i] + self.units[i] * beyond / 2) * beyond

    def _locate(self, age: Array) -> tuple[np.ndarray, Array]:
        age = np.maximum(age, self.edges[0])
        i = np.searchsorted(self.edges, age, side="right") - 1
        return i, age - self.edges[i]
