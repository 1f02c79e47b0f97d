"""Is there any aging at all? A test that assumes no particular law."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from relkit.fitting.sample import Sample


@dataclass(frozen=True)
class AgingTest:
    r"""The one-sided total-time-on-test test of a constant hazard against a rising one.

    Let :math:`U_i` be the share of all the observed time that was spent at ages below that of
    failure :math:`i`. Under a constant hazard these :math:`n` shares are uniform on (0, 1),
    whatever the censoring and entry, so :math:`z = \sqrt{12n}\,(\bar U - 1/2)` is nearly normal.
    Aging pushes the failures late, and :math:`z` up.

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
