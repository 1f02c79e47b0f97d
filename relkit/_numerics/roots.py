"""Roots of many increasing functions of time at once, at any scale."""

from collections.abc import Callable

import numpy as np
from scipy.optimize.elementwise import find_root

from relkit._arrays import AccuracyError, Array, Index

Residual = Callable[[Array, Index], Array]

_SHORTEST, _LONGEST = 1e-305, 1e305


def log_ratio(value: Array, target: Array) -> Array:
    """A residual that is finite everywhere, and straight against log time for a power law."""
    return np.clip(np.log(np.maximum(value, 0) / target), -800, 800)


def solve_increasing(residual: Residual, guess: Array) -> Array:
    """Find for each row the time at which `residual(t, rows)` turns from negative to positive.

    The answer is 0 where it is positive from the start, and inf where it never turns.
    """
    rows = np.arange(guess.size)
    near = np.clip(guess, _SHORTEST, _LONGEST)
    rising = residual(near, rows) < 0
    far = near.copy()
    bracketed = np.ones(guess.size, dtype=bool)
    step = 1.5
    while rows.size:
        near[rows] = far[rows]
        far[rows] = np.clip(far[rows] * np.where(rising[rows], step, 1 / step), _SHORTEST, _LONGEST)
        rows = rows[(residual(far[rows], rows) < 0) == rising[rows]]
        bracketed[rows] = (far[rows] > _SHORTEST) & (far[rows] < _LONGEST)
        rows = rows[bracketed[rows]]
        step = min(step**1.5, 1e20)
    roots = np.where(rising, np.inf, 0.0)
    rows = np.flatnonzero(bracketed)
    low, high = np.minimum(near, far)[rows], np.maximum(near, far)[rows]
    roots[rows] = solve_between(residual, low, high, rows)
    return roots


def solve_smooth(residual: Residual, guess: Array) -> Array:
    """`solve_increasing` for a residual that is nearly straight in log time: secants come first."""
    roots = np.clip(guess, _SHORTEST, _LONGEST)
    rows = np.arange(guess.size)
    before = residual(roots, rows)
    step = np.where(before < 0, 0.1, -0.1)
    for _ in range(10):
        roots[rows] = np.clip(roots[rows] * np.exp(step), _SHORTEST, _LONGEST)
        now = residual(roots[rows], rows)
        step = np.clip(np.nan_to_num(step * now / (before - now)), -3, 3)
        done = (np.abs(step) < 1e-10) & (np.abs(now) < 1e-10)
        roots[rows[done]] *= np.exp(step[done])
        rows, step, before = rows[~done], step[~done], now[~done]
        if not rows.size:
            return roots
    roots[rows] = solve_increasing(lambda t, some: residual(t, rows[some]), guess[rows])
    return roots


def solve_between(residual: Residual, low: Array, high: Array, rows: Index) -> Array:
    """Find for each row the sign change of `residual(t, rows)` between two positive times."""
    if not rows.size:
        return low

    def time(x: Array, low: Array, high: Array) -> Array:
        # Geometric steps suit a wide bracket, and its ends are hit exactly.
        return np.where(x == 1, high, low * (high / low) ** x)

    found = find_root(
        lambda x, low, high, rows: residual(time(x, low, high), rows),
        (0.0, 1.0),
        args=(low, high, rows),
        tolerances={"xatol": 4e-16, "xrtol": 4e-16},
    )
    if not found.success.all():
        raise AccuracyError("a root search did not converge")
    return time(found.x, low, high)
