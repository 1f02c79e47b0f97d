"""What `fit` needs from each family, and the simplest family."""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np
from scipy import special

from relkit._arrays import Array, Values
from relkit.fitting.inspections import Inspections
from relkit.fitting.sample import Sample
from relkit.laws import Constant, Law


class Likelihood(ABC):
    """One family's likelihood on one sample. Making it finds the maximum.

    Results are in the user's unit of time.
    """

    family: ClassVar[type[Law]]
    parameters: dict[str, float]
    maximum: float
    is_held_by_constraint = False

    def __init__(self, sample: Sample | Inspections) -> None:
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


def rate_factors(slack: Values, failures: float) -> Array:
    """The two multiples ρ of a best hazard that cost `slack` = D·(ρ − 1 − ln ρ) in likelihood."""
    x = np.maximum(slack, 0) / failures
    root = np.sqrt(2 * x)
    # Lambert's function is ill-conditioned at its branch point, where the series is exact.
    return np.array(
        [
            np.where(
                x < 1e-7,
                1 + sign * root + root**2 / 3 + sign * root**3 / 36,
                -special.lambertw(-np.exp(-1 - np.maximum(x, 1e-7)), branch).real,
            )
            for sign, branch in ((-1, 0), (1, -1))
        ]
    )


class ConstantLikelihood(Likelihood):
    family = Constant

    def __init__(self, sample: Sample) -> None:
        super().__init__(sample)
        rate = sample.failures / sample.exposure
        self.parameters = {"rate": rate}
        self.maximum = sample.failures * (np.log(rate) - 1)

    def standard_errors(self) -> dict[str, float]:
        return {"rate": self.parameters["rate"] / np.sqrt(self.sample.failures)}

    def contour(self, drop: float) -> dict[str, Array]:
        return {"rate": self.parameters["rate"] * rate_factors(drop, self.sample.failures)}
