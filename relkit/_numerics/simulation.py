"""Simulation of an object that lives from one maintenance to the next until it fails."""

from collections.abc import Callable

import numpy as np

from relkit._arrays import Array, Shape

# Past this many cycles in all, simulating each is too slow and the exact law is sampled instead.
MOST_CYCLES = 3e7
_CYCLES_AT_ONCE = 500_000


def run_cycles(draw: Callable[[Array, Shape], tuple[Array, Array]], shape: Shape) -> Array:
    """Add up cycles until one ends in failure.

    `draw(cycles, size)` gives the remaining lives and the planned lengths of the numbered cycles,
    with a row for each object.
    """
    clock = np.zeros(np.prod(shape, dtype=int))
    alive = np.arange(clock.size)
    first, count = 0, 1
    while alive.size:
        lives, lengths = draw(first + np.arange(count, dtype=float), (alive.size, count))
        failed = (lives < lengths) | np.isinf(lengths)
        reached: Array = np.cumsum(failed, axis=1) - failed == 0
        clock[alive] += np.where(reached, np.minimum(lives, lengths), 0).sum(axis=1)
        alive = alive[~failed.any(axis=1)]
        first += count
        count = max(1, min(first // 2, _CYCLES_AT_ONCE // max(alive.size, 1)))
    return clock.reshape(shape)
