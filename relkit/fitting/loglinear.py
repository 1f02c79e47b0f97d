"""Weibull and Gompertz, which are one model: λ(t) dt = c·exp(b·x) dx.

Weibull has x = ln t and Gompertz has x = t, shifted and scaled so that x is 0 at the greatest age
survived. The form is arsinh b, which brings the steepest slopes b within a short range.
"""

import numpy as np

from relkit._arrays import Array, Values
from relkit.fitting.profile import Profile, blocks
from relkit.fitting.sample import Sample, Spans
from relkit.laws import Gompertz, Weibull

SLOPES = np.array([0.1, 0.3, 0.6, 1, 1.6, 2.5, 4, 7, 12, 25, 100, 1000, 3e4, 1e6])
_FLATTEST_WEIBULL = 1e-3
_CANCELS = 2e-3  # a difference below this share of its terms has lost too many digits
_TINY, _HUGE = 1e-300, 1e300


class LogLinear(Profile):
    """With an `origin`, x is the logarithm of the age counted from it; with none, it is the age."""

    def __init__(self, sample: Sample, slopes: Array, origin: float | None) -> None:
        spans, self.grid, self._origin = sample.survived, np.arcsinh(slopes), origin
        self.oldest, first = spans.stop.max(), spans.start.min()
        # Units that are watched from the same first age need only one term for it.
        later = spans.count[is_later := spans.start > first]
        counts = np.append(later, spans.count.sum() - later.sum())
        self._starts = self._x(np.append(spans.start[is_later], first)), counts
        self._stops = self._x(spans.stop), spans.count
        self._intervals = self._in_x(sample.intervals)
        self._sum_x, failures = self._x(sample.ages) @ sample.weights, sample.weights.sum()
        # Σ ln(dx/du) over the failures of exact age.
        self._stretch = failures * np.log(sample.longest / (self.oldest - (origin or 0)))
        self._stretch -= 0 if origin is None else self._sum_x
        super().__init__(sample)

    @np.errstate(divide="ignore")
    def _x(self, ages: Array) -> Array:
        if self._origin is None:
            return (ages - self.oldest) / self.oldest
        return np.log((ages - self._origin) / (self.oldest - self._origin)).clip(-_HUGE)

    def _log_exact(self, forms: Array) -> Array:
        slope, by_form = np.sinh(forms[:, 0]), np.cosh(forms[:, 0])
        return np.array([slope * self._sum_x + self._stretch, by_form * self._sum_x])

    @np.errstate(divide="ignore")
    def _in_x(self, spans: Spans) -> tuple[Array, Array]:
        """The end and the length of each span."""
        start, stop, _ = spans
        if self._origin is None:
            return self._x(stop), (stop - start) / self.oldest
        return self._x(stop), np.log1p((stop - start) / (start - self._origin)).clip(max=1e100)

    def _log_intervals(self, forms: Array) -> Array:
        return _log_integrals(forms, *self._intervals)

    def _log_total(self, forms: Array) -> Array:
        """b·ΣG is Σ exp(b·x) over the stops less that over the starts, unless the two cancel."""
        slopes, spans = np.sinh(forms), self.sample.survived
        at_stops = _moments(slopes, *self._stops)
        (total, first), slope = at_stops - _moments(slopes, *self._starts), slopes[:, 0]
        if (total * slope.clip(0, 1) > _CANCELS * at_stops[0]).all():
            return np.array(
                [np.log(total / slope), (first / total - 1 / slope) * np.cosh(forms.T[0])]
            )
        logs, derivatives = _log_integrals(forms, *self._in_x(spans))
        top = logs.max(axis=1)
        weights = spans.count * np.exp(np.maximum(logs - top[:, None], -300))  # Underflow is slow.
        total = weights.sum(axis=1)
        return np.array([top + np.log(total), np.vecdot(weights, derivatives) / total])

    def _parameters(self, form: Values, log_c: Values) -> dict[str, Values]:
        return {"slope": np.sinh(form), "log_c": log_c}


def _log_integrals(forms: Array, end: Array, length: Array) -> Array:
    """ln G of each span and its derivative, measured from the end at which exp(b·x) is greater."""
    slopes = np.sinh(forms)
    size = np.abs(slopes).clip(1e-100)
    top = end - (slopes < 0) * length if slopes.min() < 0 else end
    fall = -np.expm1(-(z := size * length))
    inward = 1 / size - length * (1 - fall) / fall  # from that end to the mean of x
    if size.min() < SLOPES[0]:  # There that difference cancels.
        inward = np.where(z < 0.01, length * (1 / 2 - z * (1 / 12 - z * z / 720)), inward)
    mean = top - np.where(slopes < 0, -1, 1) * inward
    return np.array([slopes * top + np.log(fall / size), mean * np.cosh(forms)])


def _moments(slopes: Array, x: Array, count: Array) -> Array:
    """The sums of exp(b·x) and of x·exp(b·x), for a column of slopes b."""
    sums = np.zeros((2, len(slopes)))
    for part in blocks(len(x)):
        weights = slopes * x[part]
        np.exp(weights, out=weights)
        weights *= count[part]
        sums += weights.sum(axis=1), weights @ x[part]
    return sums


class _LogLinearLaw(LogLinear):
    def __init__(self, sample: Sample, least_slope: float, origin: float | None) -> None:
        sample.require_spread(name := self.family.__name__)
        super().__init__(sample, np.append(least_slope, SLOPES), origin)
        self.require_single_maximum()
        if self.form == self.grid[-1] or (sample.has_intervals and self.is_as_likely(-1)):
            raise ValueError(
                f"all the failures may lie at or next to the age {self.oldest:.6g}, which "
                f"no unit is seen to outlive, so the {name} likelihood has no finite maximum: "
                "it keeps rising as the aging gets steeper"
            )

    def contour(self, drop: float) -> dict[str, Array]:
        contour = super().contour(drop)
        if self.on_grid[-1] < self.log_l - drop:
            return contour
        # The records allow every unit to fail at one age.
        steepest = {"scale": self.oldest, "shape": np.inf, "rate0": 0.0, "alpha": np.inf}
        return {name: np.append(values, steepest[name]) for name, values in contour.items()}


class WeibullLikelihood(_LogLinearLaw):
    family = Weibull

    def __init__(self, sample: Sample) -> None:
        if not sample.ages.all():
            raise ValueError(
                "there is a failure at time 0, so the Weibull likelihood has no finite maximum: "
                "it is infinite for every shape below 1"
            )
        super().__init__(sample, 1e-9, origin=0.0)
        scale, shape = self.parameters.values()
        if shape < _FLATTEST_WEIBULL or not _TINY < scale < _HUGE:
            raise ValueError(
                "the Weibull likelihood has no finite maximum: it rises as the shape goes to 0, "
                "because failures thin out with age faster than a Weibull law allows "
                "(with late entry, check whether units that failed are missing from the records)"
            )
        if shape <= 1:
            self.notes.append("The shape is not above 1: the records show no sign of aging.")
        if not 1e-3 * sample.first_failure < scale < 1e3 * sample.longest:
            self.notes.append(
                "The scale lies far outside the ages observed: trust the law only at those ages."
            )

    def _parameters(self, form: Values, log_c: Values) -> dict[str, Values]:
        shape = np.sinh(form)
        with np.errstate(over="ignore"):
            scale = self.oldest * np.exp((np.log(shape) - log_c) / shape)
        return {"scale": scale, "shape": np.where(form > 2 * self.grid[0], shape, 0.0)}

    def is_representable(self, parameters: dict[str, Array]) -> Values:
        scale, shape = parameters.values()
        return (shape > 0) & (shape < np.inf) & (scale > _TINY) & (scale < _HUGE)


class GompertzLikelihood(_LogLinearLaw):
    family = Gompertz

    def __init__(self, sample: Sample) -> None:
        super().__init__(sample, 0.0, origin=None)
        if self.parameters["rate0"] < _TINY:
            raise ValueError(
                "the failure times are so nearly equal that the best Gompertz rate0 is below "
                "1e-300, too small for floating-point numbers; try Weibull"
            )

    def _parameters(self, form: Values, log_c: Values) -> dict[str, Values]:
        slope = np.sinh(form)
        return {"rate0": np.exp(log_c - slope - np.log(self.oldest)), "alpha": slope / self.oldest}

    def is_representable(self, parameters: dict[str, Array]) -> Values:
        return parameters["rate0"] > _TINY
