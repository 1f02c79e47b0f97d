"""What a column of numbers looks like, whatever it is called."""

import numpy as np

from relkit._arrays import Array
from relkit.records.dates import YEARS


def finite(values: Array) -> Array:
    return values[np.isfinite(values)]


def are_whole(values: Array) -> bool:
    return bool(np.all(values == np.rint(values)))


def are_years(values: Array) -> bool:
    known = finite(values[(values != 9999) & (values != 0)])
    return bool(known.size and known.min() >= YEARS[0] and known.max() <= YEARS[1])


def are_far_from_zero(values: Array) -> bool:
    """Whether they are all but equal, as dates are on any calendar, and lives seldom."""
    low, high = np.quantile(values, [0.1, 0.9])
    return bool(low > max(1000, 0.85 * high) and len(np.unique(values[:1000])) >= 8)


def are_excel_dates(values: Array) -> bool:
    known = finite(values)
    return bool(known.size and known.min() >= 10_000 and known.max() <= 60_000)


def are_serial(values: Array) -> bool:
    """Whether these are row or serial numbers: all different, with no more than a few gaps."""
    if len(values) < 3 or not are_whole(values) or np.ptp(finite(values)) > 1.25 * len(values):
        return False
    gapless = np.ptp(values) == len(values) - 1
    return bool((gapless or len(values) >= 8) and len(np.unique(values)) == len(values))


def is_bound(lower: Array, upper: Array) -> bool:
    """Whether `lower` is at most `upper` in every row, and not by chance or by scale alone."""
    both = np.isfinite(lower) & np.isfinite(upper)
    low, high = lower[both], upper[both]
    if len(low) < 3 or np.any(low > high) or np.all(low == high):
        return False
    if share_a_grid(low, high):
        return True
    # Of all the ways to shuffle `low` among the rows, this share would keep the order.
    done = np.arange(len(low))
    choices = np.searchsorted(np.sort(low), np.sort(high), side="right") - done
    by_chance = np.log(choices / (len(low) - done)).sum()
    # The same age in another unit is ordered too.
    ratios = low[high > 0] / high[high > 0]
    return bool(by_chance < np.log(0.02) and ratios.std() > 0.01 * ratios.mean())


def share_a_grid(lower: Array, upper: Array) -> bool:
    """Whether one row's end is another's beginning, as between inspections."""
    begins = lower[(lower > 0) & (lower < upper) & np.isfinite(upper)]
    return len(np.unique(begins)) >= 2 and bool(np.isin(begins, upper).mean() > 0.7)
