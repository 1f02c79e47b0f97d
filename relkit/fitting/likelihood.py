"""What `fit` needs from each family."""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np

from relkit._arrays import Array, Values
from relkit.fitting.sample import Sample
from relkit.laws import Law


class Likelihood(ABC):
    """One family's likelihood on one sample. Making it finds the maximum.

    Results are in the user's unit of time.
    """

    family: ClassVar[type[Law]]
    parameters: dict[str, float]
    maximum: float
    is_held_by_constraint = False

    def __init__(self, sample: Sample) -> None:
        self.sample = sample
        self.notes: list[str] = []

    def law(self, parameters: dict[str, Values]) -> Law:
        return self.family(**parameters)

    def is_representable(self, parameters: dict[str, Array]) -> Values:
        """Which of these sets of parameters floating-point numbers can hold."""
        return np.all([np.isfinite(values) for values in parameters.values()], axis=0)

    def beyond_floats(self) -> ValueError:
        return ValueError(
            f"in this unit of time the {self.family.__name__} parameters are beyond the range "
            "of floating-point numbers; use a unit nearer to the ages observed"
        )

    @abstractmethod
    def standard_errors(self) -> dict[str, float]:
        """The standard error of each parameter not at a limit, from the observed information."""

    @abstractmethod
    def contour(self, drop: float) -> dict[str, Array]:
        """Parameters all round the contour on which the log-likelihood is `drop` below its peak."""
