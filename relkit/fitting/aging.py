"""Is there any aging at all? A test that assumes no particular law."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from relkit.fitting import inspections
from relkit.fitting.loglinear import SLOPES, LogLinear
from relkit.fitting.sample import Sample


@dataclass(frozen=True)
class AgingTest:
    r"""The one-sided test of a constant hazard against a rising one.

    With exact ages it is the total-time-on-test test.
    Let :math:`U_i` be the share of all the observed time that was spent at ages below that of
    failure :math:`i`. Under a constant hazard these :math:`n` shares are uniform on (0, 1),
    whatever the censoring and entry, so :math:`z = \sqrt{12n}\,(\bar U - 1/2)` is nearly normal.
    Aging pushes the failures late, and :math:`z` up.

    For inspection data :math:`z` is the signed root of the likelihood ratio of a hazard that
    goes as a power of age against a constant one, less its bias in small samples.

    Attributes
    ----------
    statistic : float
        :math:`z`. It is negative if the hazard tends to fall.
    p_value : float
        The chance of so large a :math:`z` if the hazard were constant.
    """

    statistic: float
    p_value: float

    @property
    def is_aging(self) -> bool:
        """Whether the records show aging at the 5% level."""
        return self.p_value < 0.05


def aging_test(sample: Sample, after: float = -np.inf) -> AgingTest:
    """The test on all the records, or on what happened beyond the age `after`."""
    if sample.has_intervals:
        return _likelihood_ratio_test(inspections.after(sample, after))
    ages, weights = sample.distinct
    ages, weights = ages[ages > after], weights[ages > after]
    if len(ages) and ages[-1] >= sample.longest:
        weights[-1] -= 1  # Observation ended with this failure, so its share is 1 regardless.
    first, last = sample.risk.time_before(np.array([after, sample.longest]))
    failures = weights.sum()
    if not failures or first == last:
        return AgingTest(0.0, 1.0)
    shares = (sample.risk.time_before(ages) - first) / (last - first)
    statistic = float(np.sqrt(12 * failures) * (weights @ shares / failures - 0.5))
    return AgingTest(statistic, float(special.ndtr(-statistic)))


def _likelihood_ratio_test(sample: Sample) -> AgingTest:
    """The test for inspections. Midpoints of intervals would find aging in any coarse schedule."""
    if not sample.failures or not sample.exposure:
        return AgingTest(0.0, 1.0)
    # Ages are counted from a little before the first one, so that no early failure has much say.
    origin = sample.youngest - (sample.mean_age - sample.youngest) / 4
    slopes = np.concatenate([-SLOPES[:2:-2], SLOPES[1::2]])
    profile = LogLinear(sample, slopes, origin)
    if profile.is_as_likely(0) and profile.is_as_likely(-1):
        return AgingTest(0.0, 1.0)
    gain = max(profile.log_l - profile.on_grid[slopes == 1].item(), 0)
    root = np.sign(profile.parameters["slope"] - 1) * np.sqrt(2 * gain)
    statistic = float(root - 1 / np.sqrt(sample.failures))
    return AgingTest(statistic, float(special.ndtr(-statistic)))
