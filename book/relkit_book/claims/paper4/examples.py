"""The elements on which paper 4 is tried. Time is in units of the unserviced mean life T0."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import stats
from scipy.special import gamma

from relkit._arrays import Array
from relkit.laws import Weibull
from relkit.servicing import Serviced

_SAMPLE = 100_000


def weibull_life(shape: Any) -> Weibull:
    return Weibull(1 / gamma(1 + 1 / np.asarray(shape)), shape)


def serviced(shape: Any, interval: Any, scatter: float = 0) -> Serviced:
    """A Weibull life, serviced at gamma intervals whose σ/τ is `scatter`."""
    if scatter:
        interval = stats.gamma(scatter**-2, scale=interval * scatter**2)
    return Serviced(weibull_life(shape), interval)


def simulated_cycles() -> tuple[Array, NDArray[np.bool_]]:
    """The lengths of cycles of `serviced(2, 0.4, 0.5)`, and whether each ended in failure."""
    rng = np.random.default_rng(4)
    life, interval = rng.weibull(2, _SAMPLE) / gamma(1.5), rng.gamma(4, 0.1, _SAMPLE)
    return np.minimum(life, interval), life <= interval


def agrees(value: Any, sample: Array) -> bool:
    return bool(abs(sample.mean() - value) < 4 * sample.std() / np.sqrt(sample.size))


def cv_squared(element: Serviced) -> Any:
    return element.var() / element.mean() ** 2


def falls(values: Iterable[Any]) -> bool:
    return bool(np.all(np.diff(list(values)) < 0))
