"""The likelihood of inspections, for a hazard c·g(t) whose form g has one parameter.

Let G be the integral of g over a span. A span survived adds −c·G to the log-likelihood, an interval
with a failure ln(1 − exp(−c·G)), and a failure of exact age ln(c·g). Each is concave in ln c, so
only the form needs a global search. Everything is kept as a logarithm, so that the search can
follow a likelihood to the steepest forms and see whether it ever turns down.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy import optimize

from relkit._arrays import AccuracyError, Array, Values
from relkit.fitting.inspections import Inspections

_VALUES_AT_ONCE = 50_000  # Temporary arrays of this size stay in the cache.
_CONTOUR_ANGLES = np.linspace(0, np.pi / 2, 49)
_MANY_INTERVALS = 5000
# Beyond these values of ln(c·G), the chance of failing is c·G, or 1, to every digit.
_RARE, _CERTAIN = -40.0, 5.0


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

    `log_shares` is ln(G/ΣG), by form and interval; `exact` is Σ ln(g/ΣG) over the exact failures.
    """

    def __init__(self, sample: Inspections, log_shares: Array, exact: Array) -> None:
        self.log_shares, self.exact = log_shares, exact
        self.count, self.exact_count = sample.intervals.count, sample.exact.count.sum()
        self.failures = sample.failures

    def _blocks(self, y: Array) -> list[tuple[Array, Array]]:
        parts = [slice(i, i + _VALUES_AT_ONCE) for i in range(0, len(self.count), _VALUES_AT_ONCE)]
        return [(y[:, None] + self.log_shares[:, part], self.count[part]) for part in parts]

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

    def best(self) -> Array:
        def balance(y: Array) -> tuple[Array, Array]:
            score, slope = self.score(y)
            return np.log(score) - y, slope / score - 1

        return _falling_root(balance, np.full(len(self.exact), np.log(self.failures)))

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
                return is_open * (self.log_likelihood(y) - floor), side * (
                    self.score(y)[0] - np.exp(y)
                )

            return best + side * _falling_root(excess, guess * is_open)

        return np.array([limit(-1), limit(1)])


class Profile(ABC):
    """The greatest log-likelihood for each form. Ages are counted in units of the longest one."""

    grid: Array  # Rising forms that cover the whole range.

    def __init__(self, sample: Inspections) -> None:
        self.sample = sample

    @abstractmethod
    def _logs(self, forms: Array) -> tuple[Array, Array, Array]:
        """For a column of forms: ln ΣG survived, ln G of each interval, and Σ ln g of the exact."""

    def _slices(self, forms: Array) -> tuple[_Slices, Array]:
        total, intervals, exact = self._logs(forms[:, None])
        exact = exact - total * self.sample.exact.count.sum()
        return _Slices(self.sample, intervals - total[:, None], exact), total

    def _in_parts(self, forms: Values, work: Callable[[_Slices, Array], list[Array]]) -> Array:
        forms = np.atleast_1d(forms)
        rows = len(self.sample.survived) + len(self.sample.intervals) + len(self.sample.exact)
        size = max(1, _VALUES_AT_ONCE // rows)
        parts = [forms[i : i + size] for i in range(0, len(forms), size)]
        return np.hstack([work(*self._slices(part)) for part in parts])

    def at(self, forms: Values) -> Array:
        """The best ln c for each form, and the log-likelihood there."""
        return self._in_parts(
            forms, lambda one, total: [(y := one.best()) - total, one.log_likelihood(y)]
        )

    @cached_property
    def on_grid(self) -> Array:
        """The profile log-likelihood at each form of the grid."""
        return self.at(self.grid)[1]

    @cached_property
    def rounding(self) -> float:
        """The least difference of two log-likelihoods that is not rounding error."""
        return 1e-12 * (self.sample.failures + abs(self.on_grid.max()))

    @cached_property
    def peak(self) -> tuple[float, float, float]:
        """The best form, its ln c, and the log-likelihood."""
        grid, log_ls, best = self.grid, self.on_grid, int(np.argmax(self.on_grid))
        form = grid[best]
        if len(grid) > 1:
            low, high = grid.take([best - 1, best + 1], mode="clip")
            found = optimize.minimize_scalar(
                lambda form: -self.at(form)[1, 0],
                bounds=(low, high),
                method="bounded",
                options={"xatol": 1e-8},
            )
            # An end of the range wins a tie with a search that has crept up to it.
            if -found.fun > log_ls[best] + self.rounding * (best in (0, len(grid) - 1)):
                form = found.x
        log_c, log_l = self.at(form)[:, 0]
        return float(form), float(log_c), float(log_l)

    def is_as_likely(self, place: int) -> bool:
        """Whether the form at this place in the grid is as likely as the best."""
        return bool(self.on_grid[place] > self.peak[2] - 1000 * self.rounding)

    def deviations(self) -> tuple[Array, Array]:
        """Two pairs of points (form, ln c), a small step either side of the peak, and that step.

        The first pair differs in c alone, and the second follows the ridge. The errors of the
        estimate in these two directions are independent. Steps are in standard errors.
        """
        form, log_c, log_l = self.peak
        one, total = self._slices(np.array([form]))
        points = [[[form, log_c - 1e-5], [form, log_c + 1e-5]]]
        steps = [1e-5 * np.sqrt(one.curvature(log_c + total)[0])]
        if self.grid[0] < form < self.grid[-1]:
            forms = form + np.array([-1, 1]) * min(
                1e-3, (form - self.grid[0]) / 100, (self.grid[-1] - form) / 100
            )
            log_cs, log_ls = self.at(forms)
            points.append(np.column_stack([forms, log_cs]).tolist())
            steps.append(np.sqrt(max(2 * log_l - log_ls.sum(), 0)))
        return np.array(points), np.array(steps)

    def _last_form_above(self, floor: float, side: int) -> float:
        """The furthest form on one side of the peak that reaches `floor`."""
        form, _, log_l = self.peak
        beyond = side * (self.grid - form) > 0
        forms = np.append(form, self.grid[beyond][::side])
        last = np.flatnonzero(np.append(log_l, self.on_grid[beyond][::side]) >= floor)[-1]
        if last == len(forms) - 1:
            return forms[last]

        def excess(form: float) -> float:  # The roots make it nearly straight.
            return np.sqrt(max(log_l - self.at(form)[1, 0], 0)) - np.sqrt(log_l - floor)

        return optimize.brentq(excess, forms[last], forms[last + 1], xtol=1e-9)

    def contour(self, drop: float) -> tuple[Array, Array]:
        """Forms and values of ln c all round the region within `drop` of the peak."""
        form, _, log_l = self.peak
        floor = log_l - drop
        low, high = (self._last_form_above(floor, side) for side in (-1, 1))
        # Equal steps of angle round an ellipse.
        forms = np.unique(form + np.outer([low - form, high - form], np.sin(_CONTOUR_ANGLES)))
        forms = np.clip(forms, low, high)

        def limits(forms: Array) -> Array:
            return self._in_parts(forms, lambda one, total: list(one.limits(floor) - total))

        if len(self.sample.intervals) < _MANY_INTERVALS or not 0 < high - low < 0.2:
            return np.tile(forms, 2), limits(forms).ravel()
        # So small a region is nearly an ellipse: its middle and its squared width are smooth.
        nodes = low + (high - low) * (1 + np.polynomial.chebyshev.chebpts1(5)) / 2
        least, most = limits(nodes)
        middle, square = (
            np.polynomial.Chebyshev.fit(nodes, values, 4)(forms)
            for values in ((least + most) / 2, (most - least) ** 2 / 4)
        )
        half = np.sqrt(np.maximum(square, 0))
        return np.tile(forms, 2), np.concatenate([middle - half, middle + half])
