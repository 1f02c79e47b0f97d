"""Constant, Linear, Weibull and Gompertz, fitted to inspections."""

from abc import abstractmethod

import numpy as np

from relkit._arrays import Array, Values
from relkit.fitting.inspections import Inspections, Spans
from relkit.fitting.likelihood import Likelihood
from relkit.fitting.loglinear import STEEPEST, GompertzForm, LogLinearForm, WeibullForm
from relkit.fitting.profile import Profile
from relkit.laws import Constant, Linear

SLOPES = np.array([0.1, 0.3, 0.6, 1, 1.6, 2.5, 4, 7, 12, 25, 100, 1000, 3e4, STEEPEST])


class LinearProfile(Profile):
    """g = (1 − form) + form·u/ū, where ū is the mean age over the spans survived."""

    def __init__(self, sample: Inspections, grid: Array) -> None:
        super().__init__(sample)
        self.grid = grid
        lengths, middles = self._lengths_and_middles(sample.survived)
        self._exposure = sample.survived.count @ lengths
        self.mean_age = sample.survived.count @ (lengths * middles) / self._exposure
        self._lengths, self._middles = self._lengths_and_middles(sample.intervals)

    def _lengths_and_middles(self, spans: Spans) -> tuple[Array, Array]:
        longest = self.sample.longest
        return (spans.stop - spans.start) / longest, (spans.stop + spans.start) / longest / 2

    def _logs(self, forms: Array) -> tuple[Array, Array, Array]:
        def g(ages: Array) -> Array:
            return 1 - forms + forms / self.mean_age * ages

        exact = self.sample.exact
        return (
            np.full(len(forms), np.log(self._exposure)),
            np.log(self._lengths * g(self._middles)),
            np.log(np.maximum(g(exact.stop / self.sample.longest), 1e-300)) @ exact.count,
        )


class LogLinearProfile(Profile):
    """g dt = exp(b·x) dx, where the slope b is sinh(form).

    With an `origin`, x is the logarithm of the age counted from it; with none, it is the age.
    x is 0 at the greatest age survived.
    """

    def __init__(self, sample: Inspections, slopes: Array, origin: float | None) -> None:
        super().__init__(sample)
        self.grid, self._origin = np.arcsinh(slopes), origin
        self.oldest = sample.survived.stop.max()
        self._survived, self._intervals = self._in_x(sample.survived), self._in_x(sample.intervals)
        exact = sample.exact
        self._sum_x = self._in_x(exact)[0] @ exact.count
        # Σ ln(dx/du) over the exact failures.
        units = np.full(len(exact), self.oldest) if origin is None else exact.stop - origin
        self._stretch = np.log(sample.longest / units) @ exact.count

    def _in_x(self, spans: Spans) -> tuple[Array, Array]:
        """The end and the length of each span."""
        length = spans.stop - spans.start
        if self._origin is None:
            return spans.stop / self.oldest - 1, length / self.oldest
        end = np.log((spans.stop - self._origin) / (self.oldest - self._origin))
        with np.errstate(divide="ignore"):
            return end, np.log1p(length / (spans.start - self._origin))

    def _logs(self, forms: Array) -> tuple[Array, Array, Array]:
        slopes = np.sinh(forms)
        size = np.maximum(np.abs(slopes), 1e-100)

        def integrals(end: Array, length: Array) -> tuple[Array, Array]:
            """Each integral as (factor, exponent), for factor·exp(exponent)."""
            exponent = slopes * end
            if slopes.min() < 0:
                exponent -= np.minimum(slopes, 0) * length
            return np.expm1(-size * length) / -size, exponent

        factor, exponent = integrals(*self._survived)
        top = exponent.max(axis=1)
        scaled = np.exp(np.maximum(exponent - top[:, None], -300))  # Underflow is slow.
        total = top + np.log((factor * scaled) @ self.sample.survived.count)
        factor, exponent = integrals(*self._intervals)
        return total, np.log(factor) + exponent, slopes[:, 0] * self._sum_x + self._stretch


class _Inspected(Likelihood):
    sample: Inspections
    profile: Profile

    def __init__(self, sample: Inspections) -> None:
        super().__init__(sample)
        sample.require_survivors()

    @abstractmethod
    def _parameters(self, form: Values, log_c: Values) -> dict[str, Values]: ...

    def _settle(self, profile: Profile) -> None:
        self.profile, name = profile, self.family.__name__
        if len(profile.grid) > 1 and profile.is_as_likely(0) and profile.is_as_likely(-1):
            raise ValueError(
                f"the {name} likelihood has no single maximum: these inspections show how many "
                "units fail but not how that changes with age, as when all are at one age"
            )
        form, log_c, log_l = profile.peak
        self.parameters = {k: float(v) for k, v in self._parameters(form, log_c).items()}
        self.maximum = log_l - self.sample.exact.count.sum() * np.log(self.sample.longest)

    def standard_errors(self) -> dict[str, float]:
        points, steps = self.profile.deviations()
        if not steps.all():
            return {}
        return {
            name: np.hypot.reduce(np.abs(values[:, 1] - values[:, 0]) / steps / 2)
            for name, values in self._parameters(points[..., 0], points[..., 1]).items()
            if self.parameters[name]
        }

    def contour(self, drop: float) -> dict[str, Array]:
        return self._parameters(*self.profile.contour(drop))


class InspectedConstant(_Inspected):
    family = Constant

    def __init__(self, sample: Inspections) -> None:
        super().__init__(sample)
        self._settle(LinearProfile(sample, np.zeros(1)))

    def _parameters(self, form: Values, log_c: Values) -> dict[str, Values]:
        return {"rate": np.exp(log_c) / self.sample.longest}


class InspectedLinear(_Inspected):
    family = Linear
    profile: LinearProfile

    def __init__(self, sample: Inspections) -> None:
        super().__init__(sample)
        # The likelihood is concave in rate0 and alpha, so the profile has one peak.
        self._settle(LinearProfile(sample, np.linspace(0, 1, 5)))
        if self.profile.peak[0] and not 1e-300 < self.parameters["alpha"] < np.inf:
            raise self.beyond_floats()

    def _parameters(self, form: Values, log_c: Values) -> dict[str, Values]:
        longest = self.sample.longest
        rate = np.exp(log_c) / longest
        with np.errstate(over="ignore"):
            alpha = rate * form / self.profile.mean_age / longest
        return {"rate0": rate * (1 - form), "alpha": alpha}


class _InspectedLogLinear(LogLinearForm, _Inspected):
    profile: LogLinearProfile

    def _parameters(self, form: Values, log_c: Values) -> dict[str, Values]:
        return self._in_unit(self.profile.oldest, np.sinh(form), log_c)

    def _maximise(self, origin: float | None) -> None:
        name = self.family.__name__
        self.sample.require_spread(name)
        self._settle(LogLinearProfile(self.sample, np.append(self.least_slope, SLOPES), origin))
        if self.profile.is_as_likely(-1):
            raise ValueError(
                f"all the failures may lie at or next to the age {self.profile.oldest:.6g}, which "
                f"no unit is seen to outlive, so the {name} likelihood has no finite maximum: "
                "it keeps rising as the aging gets steeper"
            )

    def contour(self, drop: float) -> dict[str, Array]:
        contour = super().contour(drop)
        if self.profile.on_grid[-1] < self.profile.peak[2] - drop:
            return contour
        # The records allow every unit to fail at one age.
        return {name: np.append(contour[name], value) for name, value in self._steepest().items()}

    @abstractmethod
    def _steepest(self) -> dict[str, float]: ...


class InspectedWeibull(WeibullForm, _InspectedLogLinear):
    def __init__(self, sample: Inspections) -> None:
        super().__init__(sample)
        self._refuse_failure_at_zero(sample.exact.stop)
        self._maximise(origin=0.0)
        self._judge(min(sample.intervals.stop.min(), sample.exact.stop.min(initial=np.inf)))

    def _steepest(self) -> dict[str, float]:
        return {"scale": self.profile.oldest, "shape": np.inf}


class InspectedGompertz(GompertzForm, _InspectedLogLinear):
    def __init__(self, sample: Inspections) -> None:
        super().__init__(sample)
        self._maximise(origin=None)
        self._judge()

    def _steepest(self) -> dict[str, float]:
        return {"rate0": 0.0, "alpha": np.inf}


INSPECTED = InspectedConstant, InspectedWeibull, InspectedGompertz, InspectedLinear
