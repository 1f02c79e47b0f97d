"""Linear, and Constant, which is Linear with no growth."""

from typing import ClassVar

import numpy as np

from relkit._arrays import Array, Values
from relkit.fitting.profile import Profile
from relkit.fitting.sample import Sample
from relkit.laws import Constant, Law, Linear


class LinearLikelihood(Profile):
    """g = (1 − form) + form·u/ū, where ū is the mean age over the spans survived."""

    family: ClassVar[type[Law]] = Linear
    # The likelihood is concave in rate0 and alpha, so the profile has one peak.
    grid = np.linspace(0, 1, 5)

    def __init__(self, sample: Sample) -> None:
        super().__init__(sample)
        self.require_single_maximum()
        if self.form and not 1e-300 < self.parameters["alpha"] < np.inf:
            raise self.beyond_floats()

    def _log_g(self, forms: Array, ages: Array) -> Array:
        growth = ages / self.sample.mean_age
        g = np.maximum(1 - forms + forms * growth, 1e-200)
        return np.array([np.log(g), (growth - 1) / g])

    def _log_total(self, forms: Array) -> Array:
        return np.outer([np.log(self.sample.exposure / self.sample.longest), 0], forms**0)

    def _log_intervals(self, forms: Array) -> Array:
        start, stop, _ = self.sample.intervals
        logs = self._log_g(forms, (start + stop) / 2)
        logs[0] += np.log((stop - start) / self.sample.longest)
        return logs

    def _log_exact(self, forms: Array) -> Array:
        return self._log_g(forms, self.sample.ages) @ self.sample.weights

    def _parameters(self, form: Values, log_c: Values) -> dict[str, Values]:
        rate = np.exp(log_c) / self.sample.longest
        with np.errstate(over="ignore"):
            return {"rate0": rate * (1 - form), "alpha": rate * form / self.sample.mean_age}


class ConstantLikelihood(LinearLikelihood):
    family = Constant
    grid = np.zeros(1)

    def _parameters(self, form: Values, log_c: Values) -> dict[str, Values]:
        return {"rate": super()._parameters(form, log_c)["rate0"]}
