"""The Weibull elements on which paper 4's formulas are tried. Time is in units of T0."""

from __future__ import annotations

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


def serviced(shape: Any, interval: Any, irregularity: float = 0) -> Serviced:
    """A Weibull life, serviced at gamma intervals whose σ/τ is `irregularity`."""
    if irregularity:
        interval = stats.gamma(irregularity**-2, scale=interval * irregularity**2)
    return Serviced(weibull_life(shape), interval)


def simulated_cycles() -> tuple[Array, NDArray[np.bool_]]:
    """The lengths of cycles of `serviced(2, 0.4, 0.5)`, and whether each ended in failure."""
    rng = np.random.default_rng(4)
    life, interval = rng.weibull(2, _SAMPLE) / gamma(1.5), rng.gamma(4, 0.1, _SAMPLE)
    return np.minimum(life, interval), life <= interval


def agrees(value: Any, sample: Array) -> bool:
    return bool(abs(sample.mean() - value) < 4 * sample.std() / np.sqrt(sample.size))
