"""The renewal equation Z(t) = z(t) + ∫₀ᵗ Z(t − u) k(u) du, solved panel by panel.

On each panel Z is a polynomial that satisfies the equation at Chebyshev points. The equation
is used in the form

    c(t) Z(t) + ∫₀ᵗ [Z(t) − Z(t − u)] k(u) du = z(t),    c(t) = 1 − ∫₀ᵗ k,

which tames a kernel that is infinite at 0, and does not cancel when c is tiny. Panels widen as Z
grows smooth, far beyond the kernel's own width, so the cost grows only as log t.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from relkit._arrays import AccuracyError, Array, Index
from relkit._numerics import chebyshev
from relkit._numerics.quadrature import RunningIntegral, gauss_rule

_TOLERANCE = 1e-11
_MOST_PANELS = 30_000
_EPS = np.finfo(float).eps
_NODES, _WEIGHTS = gauss_rule(16)
_POINTS = chebyshev.NODES[1:]
_AT_POINTS = chebvander(_POINTS, chebyshev.DEGREE)[:, 1:]
_AT_LEFT_END = chebvander(-1.0, chebyshev.DEGREE)[0, 1:]


class RenewalEquation:
    """Solves for one or more forcing terms z with a shared kernel, as far as it is asked to.

    `terms(t)` returns the rows c, z₁, z₂, … . `kernel_edges` are positive times that frame the
    kernel's features and end where it is negligible. Up to `start` the integral is negligible, so
    that Z = z. Values below `floor` need only absolute accuracy.
    """

    def __init__(
        self,
        kernel: Callable[[Array], Array],
        terms: Callable[[Array], Array],
        kernel_edges: Array,
        kinks: Array,
        start: float,
        floor: Array,
    ) -> None:
        self._kernel, self._terms, self._floor = kernel, terms, floor
        low, high = min(kernel_edges.min(), start), kernel_edges.max()
        graded = np.geomspace(low, high, 2 + int(np.log(high) - np.log(low)))
        resolved = RunningIntegral(kernel, np.r_[graded, kernel_edges, kinks[kinks < high]])
        self._kernel_edges = np.r_[0, resolved.edges]
        self._kinks = np.r_[_echoes(kinks), np.inf]
        self._width = start / 2
        self._count = 1
        self._edges = np.array([0.0, start])
        first, self.last_value = terms(self._edges)[1:].T
        self._coefficients = np.zeros((first.size, 1, chebyshev.DEGREE + 1))
        self._coefficients[:, 0, 0] = (self.last_value + first) / 2
        self._coefficients[:, 0, 1] = (self.last_value - first) / 2

    @property
    def reached(self) -> float:
        """The time up to which the solution is known."""
        return float(self._edges[self._count])

    def __call__(self, t: Array, derivative: bool = False) -> Array:
        """The solutions, one a row, at times between `start` and `reached`."""
        edges, known = self._edges[: self._count + 1], self._coefficients[:, : self._count]
        return chebyshev.piecewise(edges, known, t, derivative)

    def advance(self) -> None:
        """Add one panel, as wide as the tolerance allows."""
        if self._count >= _MOST_PANELS:
            raise AccuracyError(
                f"the renewal equation is still rough at t = {self.reached:g}: the intervals are "
                "too nearly fixed for so many cycles"
            )
        start = self.reached
        next_kink = self._kinks[np.searchsorted(self._kinks, start * (1 + 1e-12))]
        while True:
            end = min(start + self._width, next_kink)
            coefficients, excess = self._solve_panel(start, end)
            growth = np.clip(0.9 * max(excess, 1e-30) ** (-1 / 12), 0.25, 2)
            if excess <= 1:
                break
            self._width = (end - start) * min(growth, 0.7)
            if self._width < 4 * _EPS * start:
                raise AccuracyError(f"the renewal equation cannot be solved past t = {start:g}")
        if end < next_kink:
            self._width *= max(growth, 1.1)
        self._append(end, coefficients)

    def _append(self, end: float, coefficients: Array) -> None:
        if self._count == self._coefficients.shape[1]:
            self._edges = np.r_[self._edges, np.zeros(self._count)]
            self._coefficients = np.hstack([self._coefficients, self._coefficients])
        self._coefficients[:, self._count] = coefficients
        self._count += 1
        self._edges[self._count] = end
        self.last_value = coefficients.sum(axis=1)

    def _solve_panel(self, start: float, end: float) -> tuple[Array, float]:
        """Return the series on a new panel, and its error as a multiple of the error allowed."""
        width = end - start
        ahead = width * (_POINTS + 1) / 2
        past_mass, past_gap, past_span = self._past_integrals(start, ahead)
        present, present_span = self._present_integrals(width, ahead)
        terms = self._terms(start + ahead)
        rise = _AT_POINTS - _AT_LEFT_END
        matrix = (terms[0] + past_mass)[:, None] * rise + present
        right = terms[1:] - terms[0] * self.last_value[:, None] - past_gap
        solved = np.linalg.solve(matrix, right.T).T
        coefficients = np.column_stack([self.last_value - solved @ _AT_LEFT_END, solved])

        values = self.last_value[:, None] + solved @ rise.T
        size = np.maximum(np.minimum(values.min(axis=1), self.last_value), self._floor)
        # Rounding limits a panel that spans very many cycles, and one where Z is very steep.
        cycles = width / (present_span + past_span + width * terms[0, -1])
        noise = 8 * _EPS * (cycles + end / width)
        if _EPS * cycles > 1e-7:
            raise AccuracyError(f"rounding errors swamp the renewal equation past t = {start:g}")
        allowed = _TOLERANCE * size + noise * np.abs(values[:, -1] - self.last_value)
        excess = np.max(chebyshev.truncation_error(coefficients) / allowed)
        return coefficients, float(np.nan_to_num(excess, nan=1e30))

    def _weighted_lags(self, edges: Array) -> tuple[Index, Array, Array]:
        """Gauss points u and weights k(u)du in the cells of each row, with each cell's row."""
        rows, column = np.nonzero(edges[:, 1:] > edges[:, :-1])
        low = edges[rows, column, None]
        width = edges[rows, column + 1, None] - low
        lags = low + width * _NODES
        return rows, lags, self._kernel(lags) * width * _WEIGHTS

    def _present_integrals(self, width: float, ahead: Array) -> tuple[Array, float]:
        """∫[Tⱼ(t) − Tⱼ(t − u)]k(u)du over the lags that stay in the new panel, and ∫uk(u)du."""
        edges = self._kernel_edges
        first = max(1, np.searchsorted(edges, 1e-12 * min(width, edges[-1])) - 1)
        edges = np.r_[0, edges[first : np.searchsorted(edges, width) + 1]]
        rows, lags, weights = self._weighted_lags(np.minimum(edges, ahead[:, None]))
        basis = chebvander(_POINTS[rows, None] - 2 * lags / width, chebyshev.DEGREE)[..., 1:]
        cells = np.einsum("cg,cgj->cj", weights, _AT_POINTS[rows, None] - basis)
        by_row = rows == np.arange(ahead.size)[:, None]
        return by_row @ cells, float(np.sum((weights * lags)[by_row[-1]]))

    def _past_integrals(self, start: float, ahead: Array) -> tuple[Array, Array, float]:
        """∫k, ∫[Z(start) − Z(t − u)]k and a typical lag, over the lags that reach old panels."""
        known = self._edges[: self._count + 1]
        longest = self._kernel_edges[-1]
        oldest = max(0, np.searchsorted(known, start - longest) - 1)
        kernel_edges = self._kernel_edges[np.searchsorted(self._kernel_edges, ahead[0]) :]
        edges = np.hstack(
            [ahead[:, None] + (start - known[oldest:]), np.tile(kernel_edges, (ahead.size, 1))]
        )
        edges = np.minimum(np.clip(edges, ahead[:, None], (start + ahead)[:, None]), longest)
        rows, lags, weights = self._weighted_lags(np.sort(edges, axis=1))
        times = start + (ahead[rows, None] - lags)
        panel = np.searchsorted(known[1:-1], times[:, [_NODES.size // 2]], side="right")
        x = np.clip(2 * (times - known[panel]) / (known[panel + 1] - known[panel]) - 1, -1, 1)
        coefficients = self._coefficients[:, oldest : self._count]
        past = chebyshev.series(coefficients, np.maximum(panel - oldest, 0), x)
        gaps = ((self.last_value[:, None, None] - past) * weights).sum(axis=-1)
        by_row = (rows[:, None] == np.arange(ahead.size)).astype(float)
        mass = weights.sum(axis=1) @ by_row
        return mass, gaps @ by_row, float(mass[-1] * ahead[-1])


def _echoes(kinks: Array) -> Array:
    """A kink returns, one derivative smoother, at every sum of kinks. List the first few sums."""
    echoes = np.unique(kinks)
    for _ in range(6):
        if echoes.size * kinks.size > 2_000:
            break
        echoes = np.union1d(echoes, np.add.outer(echoes, kinks))
    return echoes
