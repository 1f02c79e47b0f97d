"""The policies when a cost at time t counts exp(−Rt) times, for a discount rate R > 0.

Let D and N be one cycle's discounted operating time and number of failures. The equivalent level
cost is the cycle's discounted cost over D, and the break-even ratio is λD − N, as undiscounted.
N is integrated by parts, so that nothing cancels and the hazard may be infinite at 0.
"""

from functools import cached_property

import numpy as np
from scipy import special

from relkit._arrays import Array
from relkit.policies.costs import Policy, PresentValue, Repair, Replacement

_HORIZON = 300.0  # R·t at which integrals stop


class DiscountedReplacement(Replacement):
    @cached_property
    def _failed(self) -> PresentValue:
        return PresentValue(self, lambda law, u: law.cdf(u))

    @cached_property
    def _horizon(self) -> Array:
        """The time after which costs are too heavily discounted, or too rare, to count."""
        oldest = np.fmin(self.law._inverse(np.array(100.0)), 1e305)
        return np.minimum(_HORIZON / self.discount_rate, oldest)

    def _cycle(self, t: Array) -> tuple[Array, Array, Array]:
        end = np.minimum(t, self._horizon)
        discount = np.exp(-self.discount_rate * end)
        replacements = np.where(t > end, 0, discount * self.law._sf(end))
        failures = discount * self.law.cdf(end) + self.discount_rate * self._failed(end)
        return replacements, failures, self._operating_time(end)


class DiscountedRepair(Repair):
    """Periodic repair of depth 1."""

    break_even_ratio = Policy.break_even_ratio

    @cached_property
    def _failed(self) -> PresentValue:
        return PresentValue(self, lambda law, u: np.minimum(law._cumulative(u), 1e300))

    def _cycle(self, t: Array) -> tuple[Array, Array, Array]:
        rate = self.discount_rate
        end = np.minimum(t, np.minimum(_HORIZON / rate, 1e305))
        middle, last = (np.exp(-rate * u) * self.law._cumulative(u) for u in (end / 2, end))
        failures = last + rate * self._failed(np.where(last < np.inf, end, 0))
        # Only a hazard that grows exponentially can keep up with the discount past the horizon.
        growth = np.log(last / middle) / (end / 2) + 1e-14 * rate
        later = last * (growth + rate) * np.expm1(growth * (t - end)) / growth
        time = end * special.exprel(-rate * end)
        return np.exp(-rate * t), failures + np.where((t > end) & (later > 0), later, 0), time
