"""Adaptive quadrature of many integrals over time at once.

SciPy's `quad` takes one integral at a time, and `tanhsinh` cannot find a kink. Here every row
has its own break points, and cells are halved until two rules agree. Nodes are spaced
geometrically, which suits power laws and makes the unit of time irrelevant.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.polynomial import legendre

from relkit._arrays import AccuracyError, Array, Index

Integrand = Callable[[Array, Index], Array]

_TOLERANCE = 1e-12
_CELLS_AT_ONCE = 20_000
_EPS = np.finfo(float).eps


def gauss_rule(order: int) -> tuple[Array, Array]:
    """Nodes and weights of the Gauss-Legendre rule on (0, 1)."""
    nodes, weights = legendre.leggauss(order)
    return (nodes + 1) / 2, weights / 2


def _checking_rule(order: int) -> tuple[Array, Array]:
    """Lobatto's rule with its ends pulled just inside, so that it sees a jump next to an edge."""
    inner = legendre.Legendre.basis(order - 1).deriv().roots().real
    nodes = np.r_[-1 + 1e-9, inner, 1 - 1e-9]
    weights = np.linalg.solve(legendre.legvander(nodes, order - 1).T, np.eye(order)[0])
    return (nodes + 1) / 2, weights


# One order is even and one odd, or both rules would be blind to a jump near the middle.
_GAUSS, _CHECK = gauss_rule(12), _checking_rule(13)
_NODES = np.r_[_GAUSS[0], _CHECK[0]]
_VALUE_WEIGHTS = np.r_[_GAUSS[1], 0 * _CHECK[1]]
_ERROR_WEIGHTS = np.r_[_GAUSS[1], -_CHECK[1]]


def _place(low: Array, high: Array, nodes: Array) -> tuple[Array, Array]:
    """Map nodes from (0, 1) into each cell; return the times and the map's derivative."""
    low, width = low[:, None], (high - low)[:, None]
    span = np.log1p(width / low)
    times = low + low * np.expm1(span * nodes)
    stretch = times * span
    straight = ~np.isfinite(span[:, 0])
    times[straight] = low[straight] + width[straight] * nodes
    stretch[straight] = width[straight]
    return times, stretch


def _measure(f: Integrand, low: Array, high: Array, rows: Index, log: bool) -> Array:
    """Tabulate for each cell: its ends, the log of a common factor, the integral, its error."""
    times, stretch = _place(low, high, _NODES)
    values = f(times, rows[:, None])
    shift = np.zeros(low.size)
    if log:
        shift = np.maximum(values.max(axis=1), -1e300)
        values = np.exp(values - shift[:, None])
    values = values * stretch
    if not np.isfinite(values).all():
        raise AccuracyError("an integral cannot be computed: its integrand overflows")
    return np.array([low, high, shift, values @ _VALUE_WEIGHTS, np.abs(values @ _ERROR_WEIGHTS)])


def _adapt(
    f: Integrand, edges: Array, first_row: int, rtol: Array, atol: float, log: bool
) -> tuple[Array, Array, Array]:
    """Refine some rows. Return each row's log factor and integral, and the final cells."""
    count = len(edges)
    rows, column = np.nonzero(edges[:, 1:] > edges[:, :-1])
    cells = _measure(f, edges[rows, column], edges[rows, column + 1], rows + first_row, log)
    budget = 4 * edges.shape[1] + max(1_000, 50_000 // count)
    while True:
        low, high, shift, value, error = cells
        top = np.full(count, -1e300)
        np.maximum.at(top, rows, shift)
        factor = np.exp(shift - top[rows])
        size = np.bincount(rows, np.abs(value) * factor, count)
        # A logarithm of magnitude L carries rounding errors in proportion to L into its value.
        allowed = (rtol + 1e-13 * np.abs(top)) * size + np.exp(np.log(atol) - top)
        split = (error * factor > allowed[rows] / 4) & (high - low > 8 * _EPS * high)
        split &= (np.bincount(rows, minlength=count) < budget)[rows] & (high > 1e-290)
        if not split.any():
            break
        low, high = low[split], high[split]
        middle = np.where(low > 0, np.sqrt(low) * np.sqrt(high), high * 2.0**-12)
        halves = np.tile(rows[split], 2)
        fresh = _measure(f, np.r_[low, middle], np.r_[middle, high], halves + first_row, log)
        cells, rows = np.hstack([cells[:, ~split], fresh]), np.r_[rows[~split], halves]
    if (np.bincount(rows, error * factor, count) > 1e4 * allowed).any():
        raise AccuracyError("an integral did not converge: its integrand is too rough or noisy")
    return top, np.bincount(rows, value * factor, count).astype(float), cells


@np.errstate(all="ignore")
def integrate(
    f: Integrand, edges: Array, rtol: Any = _TOLERANCE, atol: float = 0.0, log: bool = False
) -> Array:
    """Integrate `f(t, rows)` along each row of `edges`, whose entries are times in any order.

    With `log`, `f` returns the logarithm of the integrand, and so is the result a logarithm.
    """
    edges = np.sort(np.atleast_2d(edges), axis=1)
    rtol = np.broadcast_to(rtol, len(edges))
    integrals = np.empty(len(edges))
    step = max(1, _CELLS_AT_ONCE // max(edges.shape[1], 8))
    for first in range(0, len(edges), step):
        part = slice(first, first + step)
        top, total, _ = _adapt(f, edges[part], first, rtol[part], atol, log)
        integrals[part] = top + np.log(total) if log else total
    return integrals


class RunningIntegral:
    """The integral of `f(t)` from the first of `edges` to any time; constant after the last.

    Each given cell is resolved relative to its own integral, so small early values are exact too.
    """

    @np.errstate(all="ignore")
    def __init__(self, f: Callable[[Array], Array], edges: Array, atol: float = 1e-300) -> None:
        self._f = f
        edges = np.unique(edges)
        pairs = np.column_stack([edges[:-1], edges[1:]])
        # Rounding of time itself limits what can be known about a very thin cell.
        rtol = _TOLERANCE + 64 * _EPS * pairs[:, 1] / np.diff(edges)
        cells = _adapt(lambda t, _: f(t), pairs, 0, rtol, atol, False)[2]
        low, _, _, value, _ = cells[:, np.argsort(cells[0])]
        self.edges = np.r_[low, edges[-1]]
        self.sums = np.r_[0, np.cumsum(value)]

    @np.errstate(all="ignore")
    def __call__(self, t: Array) -> Array:
        end = np.clip(np.ravel(t), self.edges[0], self.edges[-1])
        cell = np.searchsorted(self.edges, end, side="right") - 1
        low, total = self.edges[cell], self.sums[cell]
        regular = np.flatnonzero((low > 0) & (end > low))
        for part in np.array_split(regular, 1 + regular.size // _CELLS_AT_ONCE):
            times, stretch = _place(low[part], end[part], _GAUSS[0])
            total[part] += (self._f(times) * stretch) @ _GAUSS[1]
        first = (low == 0) & (end > 0)
        if first.any():  # the integrand may be infinite at 0
            pairs = np.column_stack([low[first], end[first]])
            total[first] = integrate(lambda t, _: self._f(t), pairs, atol=1e-300)
        return total.reshape(np.shape(t))
