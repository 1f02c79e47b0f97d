"""The units that still work, and how many of them will fail."""

from contextlib import suppress
from typing import Any

import numpy as np

from relkit._arrays import Array
from relkit.assessment.schema import Outlook
from relkit.fitting import Fit
from relkit.fitting.records import Records, spans_of
from relkit.forecasting import forecast, forecast_to_tolerance
from relkit.laws import Constant, Law
from relkit.repair import Repaired
from relkit.stationarization import equivalent_rate

_CHANCE = 0.95
# The laws that the fit allows are only ranked, so a few typical ages and few digits will do.
_TYPICAL = (np.arange(32) + 0.5) / 32
_TO_RANK = 1e-4  # the tolerance


def in_service(records: Records, is_history: bool) -> tuple[Array, Array]:
    """The rising ages of the units that still work, and how many there are of each age."""
    if is_history:
        ages, counts = np.unique(spans_of(records)[1], return_counts=True)
        return ages, counts.astype(float)
    working = ~records.failed & (records.count > 0)
    ages, which = np.unique(records.time[working], return_inverse=True)
    return ages, np.bincount(which, records.count[working]).astype(float)


def outlook(
    result: Fit, ages: Array, counts: Array, ahead: float, after: str, schedule: dict[str, Any]
) -> Outlook:
    """The forecast by the fitted law, by the extremes that it allows, and by paper 1's rate."""

    def in_use(law: Law) -> Law:
        return Repaired(law, **schedule) if schedule else law

    def rough_mean(law: Law) -> float:
        with suppress(ValueError, ArithmeticError):  # too many failures to count
            return forecast_to_tolerance(in_use(law), ahead, typical, 1, after, _TO_RANK).mean
        return np.inf

    def figures(law: Law) -> tuple[float, float]:
        found = forecast(in_use(law), ahead, ages, counts, after)
        return found.mean, found.spares(_CHANCE)

    mean, spares = least = most = figures(result.law)
    if ages.size:
        typical = ages[np.searchsorted(np.cumsum(counts), _TYPICAL * counts.sum())]
        plausible = result._plausible_laws(_CHANCE)
        laws = [plausible._take(i) for i in range(plausible._shape[0])]
        means = [rough_mean(law) for law in laws]
        least, most = figures(laws[np.argmin(means)]), (np.inf, np.inf)
        with suppress(ValueError, ArithmeticError):
            most = figures(laws[np.argmax(means)])
    rate = equivalent_rate(in_use(result.law), ahead)
    steady = forecast(Constant(1), rate * ahead, count=counts.sum(), after="repair")
    return {
        "horizon": ahead,
        "units": int(counts.sum()),
        "oldest_age": float(ages.max(initial=0)),
        "after": after,
        "mean": mean,
        "mean_interval": (min(least[0], mean), max(most[0], mean)),
        "spares": spares,
        "spares_interval": (min(least[1], spares), max(most[1], spares)),
        "constant_rate": {"rate": rate, "mean": steady.mean, "spares": steady.spares(_CHANCE)},
    }
