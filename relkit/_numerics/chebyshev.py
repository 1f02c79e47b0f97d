"""Functions stored as one Chebyshev series on each of many panels."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev

from relkit._arrays import AccuracyError, Array, Index

DEGREE = 16
NODES = chebyshev.chebpts2(DEGREE + 1)
TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(NODES, DEGREE))
_TO_DERIVATIVE = np.vstack([chebyshev.chebder(np.eye(DEGREE + 1)), np.zeros(DEGREE + 1)])
_MOST_PANELS = 50_000


def truncation_error(coefficients: Array) -> Array:
    """Estimate the error of each series, given along the last axis, from its last terms."""
    return np.abs(coefficients[..., -3:]).max(axis=-1)


def series(coefficients: Array, panel: Index, x: Array) -> Array:
    """Sum the series `coefficients[..., panel, :]` at x in [-1, 1], by Clenshaw's recurrence."""
    twice = 2 * x
    later, current = np.zeros(()), coefficients[..., -1].take(panel, axis=-1)
    for k in range(coefficients.shape[-1] - 2, 0, -1):
        later, current = current, twice * current - later + coefficients[..., k].take(panel, -1)
    return x * current - later + coefficients[..., 0].take(panel, axis=-1)


def piecewise(edges: Array, coefficients: Array, x: Array, derivative: bool = False) -> Array:
    """Evaluate a piecewise series, or its derivative, at points between the outer edges."""
    panel = _panel_of(edges, x)
    half = np.diff(edges) / 2
    if derivative:
        coefficients = coefficients @ _TO_DERIVATIVE.T / half[:, None]
    return series(coefficients, panel, (x - edges[panel]) / half[panel] - 1)


def _panel_of(edges: Array, x: Array) -> Index:
    return np.searchsorted(edges[1:-1], x, side="right")


class LazyTable:
    """Interpolates a costly function, fitting only the panels in which values are asked for.

    The panels depend on the function alone, so no value depends on earlier calls.
    `tolerance(x, values)` is the absolute error allowed on each row of samples, and `kinks(a, b)`
    lists known rough points.
    """

    def __init__(
        self,
        f: Callable[[Array], Array],
        edges: Array,
        tolerance: Callable[[Array, Array], Array],
        kinks: Callable[[float, float], Array],
    ) -> None:
        self._f, self._tolerance, self._kinks = f, tolerance, kinks
        self._edges = np.unique(edges)
        self._coefficients = np.full((self._edges.size - 1, DEGREE + 1), np.nan)

    def __call__(self, x: Array, derivative: bool = False) -> Array:
        """Interpolate; outside the outer edges continue along the tangent."""
        inside = np.clip(x, self._edges[0], self._edges[-1])
        while (missing := self._missing_panels(inside)).size:
            self._fit_or_split(missing)
        values = piecewise(self._edges, self._coefficients, inside, derivative)
        outside = x != inside
        if not derivative and outside.any():
            slope = piecewise(self._edges, self._coefficients, inside[outside], derivative=True)
            values[outside] += np.maximum(slope, 1e-300) * (x - inside)[outside]
        return values

    def fill(self) -> None:
        """Fit every panel now."""
        while (missing := np.flatnonzero(np.isnan(self._coefficients[:, 0]))).size:
            self._fit_or_split(missing)

    def _missing_panels(self, x: Array) -> Index:
        asked = np.bincount(_panel_of(self._edges, x), minlength=len(self._coefficients))
        return np.flatnonzero((asked > 0) & np.isnan(self._coefficients[:, 0]))

    def _fit_or_split(self, panels: Index) -> None:
        if self._edges.size > _MOST_PANELS:
            raise AccuracyError("this law has too many rough points to be tabulated")
        low, high = self._edges[panels], self._edges[panels + 1]
        cuts = (low + high) / 2
        smooth = np.ones(panels.size, dtype=bool)
        for i, (a, b) in enumerate(zip(low, high, strict=True)):
            kinks = self._kinks(a + 1e-9, b - 1e-9)
            if kinks.size:
                smooth[i], cuts[i] = False, kinks[kinks.size // 2]
        done = np.zeros(panels.size, dtype=bool)
        if smooth.any():
            width = (high - low)[smooth]
            x = low[smooth, None] + width[:, None] * (NODES + 1) / 2
            values = self._f(x.ravel()).reshape(x.shape)
            fitted = values @ TO_COEFFICIENTS.T
            # Where f is steep, rounding of x alone moves it by eps times its slope.
            allowed = self._tolerance(x, values) + 1e-14 * np.ptp(values, axis=1) / width
            done[smooth] = truncation_error(fitted) <= allowed
            self._coefficients[panels[done]] = fitted[done[smooth]]
        self._edges = np.insert(self._edges, panels[~done] + 1, cuts[~done])
        self._coefficients = np.insert(self._coefficients, panels[~done], np.nan, axis=0)


def at_many(f: Callable[[Array], Array], x: Array, tolerance: float) -> Array:
    """The rows f(x) for rising x, interpolated where that saves calls within the tolerance."""
    if x.size <= 2 * NODES.size:
        return f(x)
    half = (x[-1] - x[0]) / 2
    coefficients = TO_COEFFICIENTS @ f(np.minimum(x[0] + half * (NODES + 1), x[-1]))
    if np.all(truncation_error(coefficients.T) <= tolerance * (1 + np.abs(coefficients[0]))):
        return chebyshev.chebvander((x - x[0]) / half - 1, DEGREE) @ coefficients
    return np.vstack([at_many(f, part, tolerance) for part in np.array_split(x, 2)])
