"""Estimates that assume no law: Kaplan–Meier, Nelson–Aalen and Turnbull."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from relkit import _checks
from relkit._arrays import Array, Values, result
from relkit.fitting.inspections import observations
from relkit.fitting.npmle import Jumps, likeliest_jumps
from relkit.fitting.sample import Sample, checked_rows, sample_of


@dataclass(frozen=True, eq=False)
class StepEstimate:
    """A step function of age. Call it for its values; draw it with ``where="post"``.

    Attributes
    ----------
    time : ndarray
        0, then each distinct age at failure, then the longest age observed. For inspection data,
        both ends of each stretch in which the estimate changes.
    value, lower, upper : ndarray
        The estimate from that age on, and its pointwise confidence interval.
    """

    time: Array
    value: Array
    lower: Array
    upper: Array

    def __call__(self, t: ArrayLike) -> Values:
        place = np.searchsorted(self.time, _checks.numbers("t", t), side="right")
        return result(self.value[np.maximum(place - 1, 0)])


def normal_quantile(level: float) -> float:
    """The z such that a standard normal value lies within ±z with probability `level`."""
    value = _checks.single("level", _checks.numbers("level", level))
    if not 0 < value < 1:
        raise ValueError(f"level must be between 0 and 1, such as 0.95, got {value:g}")
    return float(-special.ndtri((1 - value) / 2))


def _failures_and_units(sample: Sample) -> tuple[Array, Array]:
    ages, failures = sample.distinct
    from_new = sample.survived.count[sample.survived.start == 0].sum()
    units = np.where(ages == 0, from_new, sample.risk.just_before(ages))
    if sample.is_history:  # A machine that fails is still under observation afterwards.
        return failures, np.maximum(units, 1)
    # A unit that failed on entry has no span, yet it was at risk.
    return failures, units + sample.failed_on_entry


def _steps(
    ages: Array, longest: float, jumps: Array, variances: Array, level: float
) -> list[Array]:
    """Ages, a cumulative hazard, and its limits, which are symmetric on a log scale."""
    time = np.concatenate([[0], ages, [max(longest, ages.max(initial=0))]])
    total, variance = (np.cumsum(np.pad(terms, 1)) for terms in (jumps, variances))
    known = (total > 0) & (total < np.inf)
    spread = np.ones(len(time))
    with np.errstate(over="ignore"):
        spread[known] = np.exp(normal_quantile(level) * np.sqrt(variance[known]) / total[known])
        upper = total * spread
    # Where the last unit fails the variance is undefined, and the earlier limit still holds.
    earlier = np.max(total[known] / spread[known], initial=0)
    return [time, total, np.where(total < np.inf, total / spread, earlier), upper]


def _at_both_ends(found: Jumps, *changes: Array) -> list[Array]:
    """The ends of some stretches, and each stretch's changes put at its second end."""
    ages = np.column_stack([found.start, found.stop]).ravel()
    kept = (np.diff(ages, prepend=0) > 0) | (np.arange(len(ages)) % 2 == 1)
    return [ages[kept], *(np.column_stack([np.zeros(len(c)), c]).ravel()[kept] for c in changes)]


def product_limit(sample: Sample, level: float) -> StepEstimate:
    if sample.has_intervals:
        found = likeliest_jumps(sample)
        ages, jumps, variances = _at_both_ends(found, found.size, found.variance)
    else:
        ages, (failures, units) = sample.distinct[0], _failures_and_units(sample)
        with np.errstate(divide="ignore"):
            jumps, variances = -np.log1p(-failures / units), failures / (units * (units - failures))
    time, total, lower, upper = _steps(ages, sample.longest, jumps, variances, level)
    return StepEstimate(time, np.exp(-total), np.exp(-upper), np.exp(-lower))


def summed_hazard(sample: Sample, level: float) -> StepEstimate:
    if sample.has_intervals:
        found = likeliest_jumps(sample)
        # Where every unit fails, d/n is 1, and is counted as uncertain as a single failure.
        is_fatal = found.size == np.inf
        sizes = np.where(is_fatal | (found.start == found.stop), -np.expm1(-found.size), found.size)
        ages, jumps, variances = _at_both_ends(found, sizes, found.variance + is_fatal)
    else:
        ages, (failures, units) = sample.distinct[0], _failures_and_units(sample)
        jumps, variances = failures / units, failures / units**2
    return StepEstimate(*_steps(ages, sample.longest, jumps, variances, level))


def kaplan_meier(
    time: ArrayLike,
    failed: ArrayLike | None = None,
    entry: ArrayLike | None = None,
    count: ArrayLike | None = None,
    *,
    level: float = 0.95,
) -> StepEstimate:
    r"""The reliability function estimated without a law, :math:`\prod (1 - d_i/n_i)`.

    At each age at failure, :math:`d_i` units fail of the :math:`n_i` under observation.
    The arguments are those of :func:`fit`. If every unit entered late, the estimate is
    conditional on surviving to the first entry. The limits use Greenwood's variance on a log-log
    scale, so they stay within [0, 1].

    Examples
    --------
    >>> estimate = kaplan_meier([10, 20, 30, 40], failed=[1, 0, 1, 0])
    >>> estimate([5, 10, 35]).round(3).tolist()
    [1.0, 0.75, 0.375]
    """
    return product_limit(sample_of(*checked_rows(time, failed, entry, count)), level)


def nelson_aalen(
    time: ArrayLike,
    failed: ArrayLike | None = None,
    entry: ArrayLike | None = None,
    count: ArrayLike | None = None,
    *,
    level: float = 0.95,
) -> StepEstimate:
    r"""The cumulative hazard estimated without a law, :math:`\sum d_i/n_i`.

    See :func:`kaplan_meier`. For a repair history, use :meth:`Fit.nelson_aalen`.

    Examples
    --------
    >>> nelson_aalen([10, 20, 30, 40], failed=[1, 0, 1, 0])(35)
    0.75
    """
    return summed_hazard(sample_of(*checked_rows(time, failed, entry, count)), level)


def turnbull(
    time: ArrayLike,
    failed: ArrayLike | None = None,
    entry: ArrayLike | None = None,
    count: ArrayLike | None = None,
    *,
    last_ok: ArrayLike | None = None,
    level: float = 0.95,
) -> StepEstimate:
    r"""The reliability function estimated without a law, from inspection data.

    It is the :math:`S` that maximises
    :math:`\prod (S(\text{last\_ok}) - S(\text{time}))/S(\text{entry})`. The arguments are those
    of :func:`fit`, and with exact ages the result is :func:`kaplan_meier`'s.

    The estimate falls only within certain stretches of age, and the records do not say where in
    them. Calling it puts each fall at the end of its stretch; ``plot(time, value)`` draws a
    straight line across. The limits come from the observed information, on a log-log scale.

    Examples
    --------
    >>> estimate = turnbull([500, 1000, None], count=[4, 9, 37], last_ok=[0, 500, 1000])
    >>> estimate([500, 1000]).round(3).tolist()
    [0.92, 0.74]
    """
    return product_limit(observations(time, failed, entry, count, last_ok)[0], level)
