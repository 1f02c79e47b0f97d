"""The likelihood of any records, for a hazard c·g(t) whose form g has one parameter.

Let G be the integral of g over a span. A span survived adds −c·G to the log-likelihood, an interval
with a failure ln(1 − exp(−c·G)), and a failure of exact age ln(c·g). Each is concave in ln c, so
only the form needs a search. Everything is kept as a logarithm, so that the search can
follow a likelihood to the steepest forms and see whether it ever turns down.
"""

from abc import abstractmethod
from collections.abc import Callable
from functools import cache, cached_property

import numpy as np
from scipy import optimize

from relkit._arrays import AccuracyError, Array, Values
from relkit.fitting.likelihood import Likelihood
from relkit.fitting.sample import Sample, Spans

_VALUES_AT_ONCE = 25_000  # Temporary arrays of this size stay in the cache.
_CONTOUR_ANGLES = np.linspace(0, np.pi / 2, 49)
_MANY_ROWS = 5000
# Beyond these values of ln(c·G), the chance of failing is c·G, or 1, to every digit.
_RARE, _CERTAIN = -40.0, 5.0
_ROUNDING = 1e-15  # of the score, for each failure
_STEP = 1e-6  # of the differences that give standard errors


def blocks(length: int, size: int = _VALUES_AT_ONCE) -> list[slice]:
    return [slice(i, i + size) for i in range(0, length, size)]


def _falling_root(function: Callable[[Array], tuple[Array, Array]], x: Array) -> Array:
    """The roots of a batch of falling functions, given with their slopes, by guarded Newton."""
    low, high, reach = np.full(len(x), -np.inf), np.full(len(x), np.inf), np.full(len(x), 4.0)
    step = reach
    for _ in range(200):
        value, slope = function(x)
        low, high = np.where(value >= 0, x, low), np.where(value <= 0, x, high)
        newton = np.clip(value / np.maximum(-slope, 1e-200), -reach, reach)
        # Newton's error is the square of its step.
        is_done = (np.abs(newton) < 1e-7) | (high - low < 1e-9 * (1 + np.abs(x)))
        if is_done.all():
            return np.clip(x + newton, low, high)
        is_slow = (np.abs(newton) > np.abs(step) / 2) | (x + newton <= low) | (x + newton >= high)
        halve = is_slow & ~is_done & np.isfinite(high - low)
        step = np.clip(x + newton, low, high) - x
        step[halve] = (low[halve] + high[halve]) / 2 - x[halve]
        x, reach = x + step, np.maximum(reach, 4 * np.abs(step))
    raise AccuracyError("the search for the greatest likelihood did not converge")


class _Slices:
    """The log-likelihood for each of some forms, as a function of y = ln(c·ΣG over spans survived).

    `shares` is ln(G/ΣG), by form and interval, and `exact` is Σ ln(g/ΣG) over the exact failures.
    Each comes with its derivative by the form.
    """

    def __init__(self, sample: Sample, shares: Array, exact: Array) -> None:
        (self.log_shares, self.shares_by_form), (self.exact, self.exact_by_form) = shares, exact
        self.count, self.failures = sample.intervals.count, sample.failures
        self.exact_count = self.failures - self.count.sum()

    def _blocks(self, y: Array) -> list[tuple[Array, Array]]:
        return [
            (y[:, None] + self.log_shares[:, p], self.count[p]) for p in blocks(len(self.count))
        ]

    def log_likelihood(self, y: Array) -> Array:
        total = self.exact + self.exact_count * y - np.exp(y)
        for log_x, count in self._blocks(y):
            chance = -np.expm1(-np.exp(np.clip(log_x, _RARE, _CERTAIN)))
            total += (np.log(chance) + np.minimum(log_x - _RARE, 0)) @ count
        return total

    def score(self, y: Array) -> tuple[Array, Array]:
        """The failures' part of the score in y, and its derivative. The rest is −exp(y)."""
        score, slope = np.full(len(y), self.exact_count), np.zeros(len(y))
        for log_x, count in self._blocks(y):
            x = np.exp(np.clip(log_x, _RARE, _CERTAIN))
            ratio = x / np.expm1(x)
            score += ratio @ count
            slope += (ratio * (1 - x - ratio) * (log_x < _CERTAIN)) @ count
        return score, slope

    def score_by_form(self, y: Array) -> Array:
        x = np.exp(np.clip(y[:, None] + self.log_shares, _RARE, _CERTAIN))
        return self.exact_by_form + (x / np.expm1(x) * self.shares_by_form) @ self.count

    def best(self) -> Array:
        def balance(y: Array) -> tuple[Array, Array]:
            score, slope = self.score(y)
            return np.log(score) - y, slope / score - 1

        if_exact = np.full(len(self.exact), np.log(self.failures))
        return _falling_root(balance, if_exact) if len(self.count) else if_exact

    def curvature(self, y: Array) -> Array:
        return np.exp(y) - self.score(y)[1]

    def limits(self, floor: float) -> Array:
        """The least and the greatest y with the log-likelihood `floor`; else the best y."""
        best = self.best()
        slack = self.log_likelihood(best) - floor
        is_open = slack > 1e-7 + 1e-13 * abs(floor)
        guess = np.minimum(np.sqrt(2 * np.maximum(slack, 0) / self.curvature(best)), 1)

        def limit(side: int) -> Array:
            def excess(distance: Array) -> tuple[Array, Array]:
                y = np.minimum(best + side * distance, 200)
                slope = side * (self.score(y)[0] - np.exp(y))
                return is_open * (self.log_likelihood(y) - floor), slope

            return best + side * _falling_root(excess, guess * is_open)

        return np.array([limit(-1), limit(1)])


class Profile(Likelihood):
    """The greatest log-likelihood for each form. Ages u are counted in units of the longest one.

    A family gives three logarithms for a column of forms, each with its derivative by the form.
    """

    grid: Array  # Rising forms that cover the whole range.

    @abstractmethod
    def _log_total(self, forms: Array) -> Array:
        """ln ΣG over the spans survived."""

    @abstractmethod
    def _log_integrals(self, forms: Array, spans: Spans) -> Array:
        """ln G of each span."""

    @abstractmethod
    def _log_exact(self, forms: Array) -> Array:
        """Σ ln g over the failures of exact age."""

    @abstractmethod
    def _parameters(self, form: Values, log_c: Values) -> dict[str, Values]:
        """The parameters in the user's unit of time."""

    def __init__(self, sample: Sample) -> None:
        super().__init__(sample)
        self._rows = len(sample.survived.count) + len(sample.intervals.count) + len(sample.ages)
        at = cache(lambda form: self.at(form)[:, 0])
        self.form = self._peak(lambda form: at(form)[2] / sample.failures)
        self.log_c, self.log_l, _, self._curvature = at(self.form)
        self.parameters = {k: float(v) for k, v in self._parameters(self.form, self.log_c).items()}
        self.maximum = self.log_l - sample.weights.sum() * np.log(sample.longest)

    def _peak(self, score: Callable[[float], float]) -> float:
        """Go uphill along the grid until the score changes sign. Exact ages have only one peak."""
        grid = self.grid
        place = int(np.argmax(self.on_grid)) if self.sample.has_intervals else len(grid) // 3
        step = 1 if score(grid[place]) > 0 else -1
        while 0 <= place + step < len(grid) and step * score(grid[place]) > _ROUNDING:
            place += step
            if step * score(grid[place]) < -_ROUNDING:
                ends = grid[place - step], grid[place]
                # brentq keeps its function in a reference cycle, which would hold the records.
                return optimize.brentq(lambda x, f: f(x), *ends, (score,), xtol=1e-15, rtol=1e-15)
        return grid[place]

    def _slices(self, forms: Array) -> tuple[_Slices, Array]:
        sample, total = self.sample, self._log_total(forms := forms[:, None])
        shares = np.empty((2, len(forms), 0))
        if sample.has_intervals:
            shares = self._log_integrals(forms, sample.intervals) - total[..., None]
        exact = self._log_exact(forms) - total * (sample.failures - sample.intervals.count.sum())
        return _Slices(sample, shares, exact), total[0]

    def _in_parts(self, forms: Values, work: Callable[[_Slices, Array], list[Array]]) -> Array:
        forms, size = np.atleast_1d(forms), max(1, _VALUES_AT_ONCE // self._rows)
        return np.hstack([work(*self._slices(forms[part])) for part in blocks(len(forms), size)])

    def at(self, forms: Values) -> Array:
        """Each form's best ln c, and there the log-likelihood, score and curvature in ln c."""

        def best(one: _Slices, total: Array) -> list[Array]:
            y = one.best()
            return [y - total, one.log_likelihood(y), one.score_by_form(y), one.curvature(y)]

        return self._in_parts(forms, best)

    @cached_property
    def on_grid(self) -> Array:
        """The profile log-likelihood at each form of the grid."""
        return self.at(self.grid)[1]

    def is_as_likely(self, place: int) -> bool:
        """Whether the form at this place in the grid is as likely as the best, but for rounding."""
        return self.on_grid[place] > self.log_l - 1e-9 * (self.sample.failures + abs(self.log_l))

    def require_single_maximum(self) -> None:
        if (
            self.sample.has_intervals
            and len(self.grid) > 1
            and all(map(self.is_as_likely, (0, -1)))
        ):
            raise ValueError(
                f"the {self.family.__name__} likelihood has no single maximum: these inspections "
                "show how many units fail but not how that changes with age, as when all are at "
                "one age"
            )

    def standard_errors(self) -> dict[str, float]:
        """From small steps either side of the peak: in c alone, and along the ridge.

        The errors of the estimate in these two directions are independent.
        """
        form, steps = self.form, _STEP * np.array([-1, 1])
        in_c = self._parameters(form + 0 * steps, self.log_c + steps)
        moves = [(in_c, _STEP**2 * self._curvature)]
        if (room := min(form - self.grid[0], self.grid[-1] - form, 0.1)) > 0:
            log_cs, _, scores, _ = self.at(forms := form + 10 * room * steps)
            moves.append((self._parameters(forms, log_cs), np.diff(forms) * -np.diff(scores) / 4))
        if not all(information > 0 for _, information in moves):
            return {}
        return {
            name: np.hypot.reduce([np.ptp(ends[name]) / 2 / np.sqrt(i).item() for ends, i in moves])
            for name, value in self.parameters.items()
            if value
        }

    def _last_form_above(self, floor: float, side: int) -> float:
        """The furthest form on one side of the peak that reaches `floor`."""
        form, log_l = self.form, self.log_l
        beyond = side * (self.grid - form) > 0
        forms = np.append(form, self.grid[beyond][::side])
        last = np.flatnonzero(np.append(log_l, self.on_grid[beyond][::side]) >= floor)[-1]
        if last == len(forms) - 1:
            return forms[last]

        def excess(form: float) -> float:  # The roots make it nearly straight.
            return np.sqrt(max(log_l - self.at(form)[1, 0], 0)) - np.sqrt(log_l - floor)

        return optimize.brentq(excess, forms[last], forms[last + 1], xtol=1e-12)

    def contour(self, drop: float) -> dict[str, Array]:
        form, floor = self.form, self.log_l - drop
        low, high = (self._last_form_above(floor, side) for side in (-1, 1))
        # Equal steps of angle round an ellipse.
        forms = np.unique(form + np.outer([low - form, high - form], np.sin(_CONTOUR_ANGLES)))
        forms = np.clip(forms, low, high)

        def limits(forms: Array) -> Array:
            return self._in_parts(forms, lambda one, total: list(one.limits(floor) - total))

        if self._rows < _MANY_ROWS or not 0 < high - low < 0.2:
            return self._parameters(np.tile(forms, 2), limits(forms).ravel())
        # So small a region is nearly an ellipse: its middle and its squared width are smooth.
        nodes = low + (high - low) * (1 + np.polynomial.chebyshev.chebpts1(5)) / 2
        least, most = limits(nodes)
        middle, square = (
            np.polynomial.Chebyshev.fit(nodes, values, 4)(forms)
            for values in ((least + most) / 2, (most - least) ** 2 / 4)
        )
        half = np.sqrt(np.maximum(square, 0))
        return self._parameters(np.tile(forms, 2), np.r_[middle - half, middle + half])
