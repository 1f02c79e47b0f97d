"""What is simple about a sum of independent lifetimes."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from relkit._arrays import Array, Shape, Values
from relkit.laws.base import Law


class StageSum(Law):
    """Subclasses supply the hazard and H."""

    def __init__(self, stages: Sequence[Law]) -> None:
        self._stages = stages

    def _mean(self) -> Values:
        return sum(stage._mean() for stage in self._stages)

    def _var(self) -> Values:
        return sum(stage._var() for stage in self._stages)

    def _draw(self, shape: Shape, rng: np.random.Generator) -> Array:
        return sum((stage._draw(shape, rng) for stage in self._stages), np.zeros(shape))

    @cached_property
    def _ends(self) -> Array:
        return np.sum([stage._support() for stage in self._stages], axis=0)

    def _support(self) -> tuple[Values, Values]:
        return self._ends[0], self._ends[1]

    @cached_property
    def _landmarks(self) -> Array:
        return np.minimum(np.sum([stage._landmarks for stage in self._stages], axis=0), 1e300)

    def _first_guess(self, cumulative: Array) -> Values:
        return np.median(self._landmarks)

    def _period(self) -> float:
        return min(stage._period() for stage in self._stages)

    def _final_rate(self) -> Values:
        return np.min([stage._final_rate() for stage in self._stages])
