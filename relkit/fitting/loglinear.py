"""Weibull and Gompertz, which are one model: λ(t) dt = c·exp(b·x) dx.

With u = t / (longest age), Weibull has x = ln u and Gompertz has x = u − 1. For a given slope b the
best c is D/M, where D counts the failures and M is the integral of exp(b·x) over all the spans
observed. What is left is concave in b, and peaks where the mean of x under that weight equals its
mean over the failures. On every span x <= 0, so nothing overflows.
"""

from abc import abstractmethod
from collections.abc import Callable
from math import factorial

import numpy as np
from scipy import optimize

from relkit._arrays import Array, Values
from relkit.fitting.likelihood import Likelihood, rate_factors
from relkit.fitting.sample import Sample
from relkit.laws import Gompertz, Weibull

STEEPEST = 1e6
_FLATTEST_WEIBULL = 1e-3
_CONTOUR_SLOPES = 97
_BLOCK = 25_000
_TINY, _HUGE = 1e-300, 1e300


class _Spans:
    """Spans of x that end at `end`. A `length` of None means that they come from −∞."""

    def __init__(self, end: Array, length: Array | None, weight: Array) -> None:
        self.end, self.length, self.weight = end, length, weight
        self.longest = np.inf if length is None else length.max()

    def moments(self, slope: float, order: int) -> Array:
        """The integrals of exp(slope·x) times 1, x and x², as far as `order`."""
        weight = slope * self.end
        np.exp(weight, out=weight)
        weight *= self.weight
        back = self._moments_back_from_the_end(slope, order)

        def total(factor: Values) -> float:
            return weight @ factor if np.ndim(factor) else weight.sum() * factor

        sums = np.zeros((order + 1, order + 1))  # sums[i, j]: end^i times (end − x)^j
        for i in range(order + 1):
            sums[i, : order + 1 - i] = [total(factor) for factor in back[: order + 1 - i]]
            if i < order:
                weight *= self.end
        result = [sums[0, 0]]
        if order >= 1:
            result.append(sums[1, 0] - sums[0, 1])
        if order >= 2:
            result.append(sums[2, 0] - 2 * sums[1, 1] + sums[0, 2])
        return np.array(result)

    def _moments_back_from_the_end(self, slope: float, order: int) -> list[Values]:
        """The integrals of y^j·exp(−slope·y) from 0 to the length."""
        length = self.length
        if length is None:
            return [factorial(j) / slope ** (j + 1) for j in range(order + 1)]
        if slope * self.longest < 1e-2:
            terms = range(6 if slope else 1)
            return [
                np.polyval([1 / (factorial(n) * (n + j + 1)) for n in terms][::-1], -slope * length)
                * length ** (j + 1)
                for j in range(order + 1)
            ]
        fall = np.expm1(-slope * length)
        moments, edge = [fall / -slope], fall + 1
        for j in range(1, order + 1):
            edge *= length
            moments.append((j * moments[-1] - edge) / slope)
        return moments


def _in_blocks(end: Array, length: Array | None, weight: Array) -> list[_Spans]:
    """Blocks whose temporary arrays stay in the cache and need no fresh pages of memory."""
    parts = [slice(i, i + _BLOCK) for i in range(0, end.size, _BLOCK)]
    return [_Spans(end[p], None if length is None else length[p], weight[p]) for p in parts]


class LogLinearForm(Likelihood):
    least_slope: float

    @abstractmethod
    def _in_unit(self, unit: float, slope: Values, log_c: Values) -> dict[str, Values]: ...


class WeibullForm(LogLinearForm):
    """What a Weibull fit needs, whatever the kind of records."""

    family = Weibull
    least_slope = 1e-9

    def _in_unit(self, unit: float, slope: Values, log_c: Values) -> dict[str, Values]:
        with np.errstate(over="ignore"):
            scale = unit * np.exp((np.log(slope) - log_c) / slope)
        return {"scale": scale, "shape": np.where(slope > 2 * self.least_slope, slope, 0.0)}

    def is_representable(self, parameters: dict[str, Array]) -> Values:
        scale, shape = parameters.values()
        return (shape > 0) & (shape < np.inf) & (scale > _TINY) & (scale < _HUGE)

    def _refuse_failure_at_zero(self, ages: Array) -> None:
        if not ages.all():
            raise ValueError(
                "there is a failure at time 0, so the Weibull likelihood has no finite maximum: "
                "it is infinite for every shape below 1"
            )

    def _judge(self, first_failure: float) -> None:
        scale, shape = self.parameters.values()
        if shape < _FLATTEST_WEIBULL or not _TINY < scale < _HUGE:
            raise ValueError(
                "the Weibull likelihood has no finite maximum: it rises as the shape goes to 0, "
                "because failures thin out with age faster than a Weibull law allows "
                "(with late entry, check whether units that failed are missing from the records)"
            )
        if shape <= 1:
            self.notes.append("The shape is not above 1: the records show no sign of aging.")
        if not 1e-3 * first_failure < scale < 1e3 * self.sample.longest:
            self.notes.append(
                "The scale lies far outside the ages observed: trust the law only at those ages."
            )


class GompertzForm(LogLinearForm):
    """What a Gompertz fit needs, whatever the kind of records."""

    family = Gompertz
    least_slope = 0.0

    def _in_unit(self, unit: float, slope: Values, log_c: Values) -> dict[str, Values]:
        return {"rate0": np.exp(log_c - slope - np.log(unit)), "alpha": slope / unit}

    def is_representable(self, parameters: dict[str, Array]) -> Values:
        return parameters["rate0"] > _TINY

    def _judge(self) -> None:
        if self.parameters["rate0"] < _TINY:
            raise ValueError(
                "the failure times are so nearly equal that the best Gompertz rate0 is below "
                "1e-300, too small for floating-point numbers; try Weibull"
            )


class _LogLinear(LogLinearForm):
    sample: Sample
    spans: list[_Spans]
    mean_x: Values  # over the failures
    slope: float

    def _parameters(self, slope: Values, log_c: Values) -> dict[str, Values]:
        return self._in_unit(self.sample.longest, slope, log_c)

    def _spans_for(self, slope: float) -> list[_Spans]:
        return self.spans

    def _moments(self, slope: float, order: int) -> Array:
        return np.sum([spans.moments(slope, order) for spans in self._spans_for(slope)], axis=0)

    def _score(self, slope: float) -> float:
        total, first = self._moments(slope, 1)
        return self.mean_x - first / total

    def _profile(self, slope: float) -> tuple[float, float]:
        """The best ln c for this slope, and the log-likelihood there, up to a constant."""
        failures = self.sample.failures
        log_c = np.log(failures / self._moments(slope, 0)[0])
        return log_c, failures * (log_c - 1 + slope * self.mean_x)

    def _root(self, falling: Callable[[float], float], start: float) -> float:
        """Where a falling function is 0, or the least slope if it is negative even there."""
        known: dict[float, float] = {}

        def value(slope: float) -> float:
            if slope not in known:
                known[slope] = falling(slope)
            return known[slope]

        low = high = start
        while value(high) > 0:
            low, high = high, 3 * high
            if low > 1e3 * STEEPEST:
                return np.inf
        while value(low) <= 0:
            if low == self.least_slope:
                return low
            low, high = (low / 3 if low > 0.1 else self.least_slope), low
        # brentq keeps its function in a reference cycle, which would hold on to the records.
        return optimize.brentq(lambda b, f: f(b), low, high, (value,), xtol=1e-15, rtol=1e-14)

    def _maximise(self) -> None:
        name = self.family.__name__
        self.sample.require_spread(name)
        self.slope = self._root(self._score, 1.0)
        if self.slope > STEEPEST:
            raise ValueError(
                "the failure times are all equal to the longest time, or so nearly that "
                f"the {name} likelihood has no maximum of any meaning"
            )
        log_c, self._peak = self._profile(self.slope)
        self.parameters = {k: float(v) for k, v in self._parameters(self.slope, log_c).items()}
        self.maximum = self._peak - self.sample.failures * np.log(self.sample.longest)

    def _mean_and_slope_error(self) -> tuple[float, float]:
        """The weighted mean of x, and the slope's standard error.

        The estimate of ln c + mean·b is uncorrelated with that of b, and has variance 1/D.
        """
        total, first, second = self._moments(self.slope, 2)
        mean = first / total
        return mean, (self.sample.failures * (second / total - mean**2)) ** -0.5

    def contour(self, drop: float) -> dict[str, Array]:
        def slack(slope: float) -> float:
            return self._profile(slope)[1] - self._peak + drop

        low = self._root(lambda b: -slack(b), self.slope) if self.slope else 0.0
        high = self._root(lambda b: slack(max(b, self.slope)), max(self.slope, 1.0))
        # Equal steps of angle round an ellipse.
        slopes = low + (high - low) * np.sin(np.linspace(0, np.pi / 2, _CONTOUR_SLOPES)) ** 2
        log_c, log_ls = np.array([self._profile(slope) for slope in slopes]).T
        factors = rate_factors(log_ls - self._peak + drop, self.sample.failures)
        return self._parameters(np.tile(slopes, 2), (log_c + np.log(factors)).ravel())


class WeibullLikelihood(WeibullForm, _LogLinear):
    def __init__(self, sample: Sample) -> None:
        super().__init__(sample)
        self._refuse_failure_at_zero(sample.ages)
        self.mean_x = sample.weights @ np.log(sample.ages / sample.longest) / sample.failures
        end, late = np.log(sample.stop / sample.longest), sample.start > 0
        self.spans = []
        if late.any():
            start = sample.start[late]
            length = np.log1p((sample.stop[late] - start) / start)
            self.spans += _in_blocks(end[late], length, sample.watched[late])
        if not late.all():
            from_new = ~late if late.any() else slice(None)
            self.spans += _in_blocks(end[from_new], None, sample.watched[from_new])

        self._maximise()
        self.maximum -= sample.failures * self.mean_x
        self._judge(sample.ages.min())

    def standard_errors(self) -> dict[str, float]:
        scale, shape = self.parameters.values()
        mean, error = self._mean_and_slope_error()
        lever = 1 / shape + mean - np.log(scale / self.sample.longest)
        log_error = np.hypot(self.sample.failures**-0.5, lever * error) / shape
        return {"scale": scale * log_error, "shape": error}


class GompertzLikelihood(GompertzForm, _LogLinear):
    def __init__(self, sample: Sample) -> None:
        super().__init__(sample)
        longest = sample.longest
        self.mean_x = sample.weights @ (sample.ages - longest) / longest / sample.failures
        end, length = (sample.stop - longest) / longest, (sample.stop - sample.start) / longest
        self.spans = _in_blocks(end, length, sample.watched)
        # When all are watched from new, each span is one from −∞ less the part before age 0.
        # That takes a third of the work, but cancels unless the slope is well above 0.
        self._shortcut_slope = np.inf
        if not sample.start.any():
            units = sample.watched.sum()
            before = _Spans(np.array([-1.0]), None, np.array([-units]))
            self._shortcut = [*_in_blocks(end, None, sample.watched), before]
            self._shortcut_slope = float(0.1 * units / (sample.watched @ length))
        self._maximise()
        self._judge()

    def _spans_for(self, slope: float) -> list[_Spans]:
        return self._shortcut if slope > self._shortcut_slope else self.spans

    def standard_errors(self) -> dict[str, float]:
        rate0, relative = self.parameters["rate0"], self.sample.failures**-0.5
        if not self.slope:
            return {"rate0": rate0 * relative}
        mean, error = self._mean_and_slope_error()
        return {
            "rate0": rate0 * np.hypot(relative, (mean + 1) * error),
            "alpha": error / self.sample.longest,
        }
