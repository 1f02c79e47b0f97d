"""The likelihood of any records, for a hazard c·g(t) whose form g has one parameter.

Let G be the integral of g over a span. A span survived adds −c·G to the log-likelihood, an interval
with a failure ln(1 − exp(−c·G)), and a failure of exact age ln(c·g). Each is concave in ln c, so
only the form needs a search. Everything is kept as a logarithm, so that the search can
follow a likelihood to the steepest forms and see whether it ever turns down.
"""

from abc import abstractmethod
from collections.abc import Callable
from functools import cache, cached_property, partial

import numpy as np
from scipy import optimize

from relkit._arrays import Array, Index, Values
from relkit._numerics.roots import solve_smooth
from relkit.fitting.likelihood import Likelihood
from relkit.fitting.sample import Sample

_VALUES_AT_ONCE = 25_000  # Temporary arrays of this size stay in the cache.
_CONTOUR_ANGLES = np.linspace(0, np.pi / 2, 49)
_MANY_ROWS = 5000
# Beyond these values of ln(c·G), the chance of failing is c·G, or 1, to every digit.
_RARE, _CERTAIN = -40.0, 5.0
_ROUNDING = 1e-15  # of the score, for each failure
_STEP = 1e-6  # of the differences that give standard errors


def blocks(length: int, size: int = _VALUES_AT_ONCE) -> list[slice]:
    return [slice(i, i + size) for i in range(0, length, size)]


class _Slices:
    """The log-likelihood for each of some forms, as a function of y = ln(c·ΣG over spans survived).

    `shares` is ln(G/ΣG), by form and interval, and `exact` is Σ ln(g/ΣG) over the exact failures.
    Each comes with its derivative by the form.
    """

    def __init__(self, sample: Sample, shares: Array, exact: Array) -> None:
        (self.log_shares, self.shares_by_form), (self.exact, self.exact_by_form) = shares, exact
        self.count, self.failures = sample.intervals.count, sample.failures
        self.exact_count = self.failures - self.count.sum()

    def _gained(self, y: Array, rows: Index | slice = slice(None)) -> Array:
        """c·G of each interval, within the range in which it matters."""
        return np.exp(np.clip(y[:, None] + self.log_shares[rows], _RARE, _CERTAIN))

    def log_likelihood(self, y: Array, rows: Index | slice = slice(None)) -> Array:
        logs = np.log(-np.expm1(-self._gained(y, rows)))
        logs += np.minimum(y[:, None] + self.log_shares[rows] - _RARE, 0)
        return self.exact[rows] + self.exact_count * y - np.exp(y) + logs @ self.count

    def best(self) -> Array:
        """The root of the score in y, at which exp(y) equals the failures' part of it."""

        def excess(expected: Array, rows: Index) -> Array:
            x = self._gained(np.log(expected), rows)
            return np.log(expected / (self.exact_count + x / np.expm1(x) @ self.count))

        if_exact = np.full(len(self.exact), self.failures)
        return np.log(solve_smooth(excess, if_exact) if len(self.count) else if_exact)

    def derivatives(self, y: Array) -> tuple[Array, Array]:
        """The score in the form, and the curvature in y."""
        ratio = (x := self._gained(y)) / np.expm1(x)
        score = self.exact_by_form + (ratio * self.shares_by_form) @ self.count
        return score, np.exp(y) - (ratio * (1 - x - ratio)) @ self.count

    def limits(self, floor: float) -> Array:
        """The least and the greatest y with the log-likelihood `floor`; else the best y."""
        best, rounding = self.best(), 1e-7 + 1e-13 * abs(floor)
        slack = self.log_likelihood(best) - floor
        rows = np.flatnonzero(slack > rounding)

        def excess(side: int, distance: Array, i: Index) -> Array:
            above = self.log_likelihood(np.minimum(best[rows[i]] + side * distance, 200), rows[i])
            above = np.where(np.abs(above - floor) > rounding / 100, above - floor, 0)
            return np.log(np.maximum(1 - above / slack[rows[i]], 1e-300))

        guess = np.sqrt(2 * slack[rows] / self.derivatives(best)[1][rows]).clip(max=1)
        limits = np.array([best, best])
        limits[:, rows] += [side * solve_smooth(partial(excess, side), guess) for side in (-1, 1)]
        return limits


class Profile(Likelihood):
    """The greatest log-likelihood for each form. Ages u are counted in units of the longest one.

    A family gives three logarithms for a column of forms, each with its derivative by the form.
    """

    grid: Array  # Rising forms that cover the whole range.

    @abstractmethod
    def _log_total(self, forms: Array) -> Array:
        """ln ΣG over the spans survived."""

    @abstractmethod
    def _log_intervals(self, forms: Array) -> Array:
        """ln G of each interval."""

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
            shares = self._log_intervals(forms) - total[..., None]
        exact = self._log_exact(forms) - total * (sample.failures - sample.intervals.count.sum())
        return _Slices(sample, shares, exact), total[0]

    @np.errstate(all="ignore")
    def _in_parts(self, forms: Values, work: Callable[[_Slices, Array], list[Array]]) -> Array:
        forms, size = np.atleast_1d(forms), max(1, _VALUES_AT_ONCE // self._rows)
        return np.hstack([work(*self._slices(forms[part])) for part in blocks(len(forms), size)])

    def at(self, forms: Values) -> Array:
        """Each form's best ln c, and there the log-likelihood, score and curvature in ln c."""

        def best(one: _Slices, total: Array) -> list[Array]:
            y = one.best()
            return [y - total, one.log_likelihood(y), *one.derivatives(y)]

        return self._in_parts(forms, best)

    @cached_property
    def on_grid(self) -> Array:
        """The profile log-likelihood at each form of the grid."""
        return self.at(self.grid)[1]

    def is_as_likely(self, place: int) -> bool:
        """Whether the form at this place in the grid is as likely as the best, but for rounding."""
        return self.on_grid[place] > self.log_l - 1e-9 * (self.sample.failures + abs(self.log_l))

    def require_single_maximum(self) -> None:
        is_searched = self.sample.has_intervals and len(self.grid) > 1
        if is_searched and self.is_as_likely(0) and self.is_as_likely(-1):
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
