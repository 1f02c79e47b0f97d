"""What laws with a monotone hazard share, beyond being given by a formula."""

from abc import abstractmethod

import numpy as np

from relkit._arrays import Array, Index, Values
from relkit._numerics.quadrature import integrate
from relkit.laws.parametric import Parametric, product

# Below this relative aging, Tc/T − 1 has lost digits and a form without the subtraction is used.
MILD = 1e-5


class Monotone(Parametric):
    """A law with a monotone hazard, for which a maintenance optimum is a single root."""

    @abstractmethod
    def _wear(self, t: Array) -> Array:
        """tλ(t) − H(t), without cancellation; it is 0 for a constant hazard."""

    def _final_rate(self) -> Values:
        """λ(∞), which is inf just if the law ages. The formula is NaN there only if it is flat."""
        limit = self._hazard(np.array(np.inf))
        return np.where(np.isnan(limit), self._hazard(np.array(0.0)), limit)

    def _mttf_error(self) -> Values:
        """(Tc − T)/T with Tc = H⁻¹(1). Closed forms override it, to keep its digits near 0."""
        return self._inverse(np.array(1.0)) / self._mean() - 1

    def _first_guess(self, cumulative: Array) -> Values:
        """A time at or somewhat after the one at which H reaches `cumulative`."""
        return self._inverse(cumulative)


def refine_mild_error(error: Values, share: Values, m: Values) -> Array:
    """Recompute small errors δT for laws with H(s·Tc) = s + share·(s^(m+1) − s).

    Then T/Tc − 1 is the integral of exp(−H) − exp(−s), a difference that expm1 gives in full.
    """
    error, share, m = map(np.array, np.broadcast_arrays(error, share, m))
    mild = np.abs(error) < MILD
    share, m = share[mild], m[mild]

    def gap(s: Array, rows: Index) -> Array:
        return np.exp(-s) * np.expm1(-product(share[rows], s * np.expm1(m[rows] * np.log(s))))

    shortfall = integrate(gap, np.tile([0, 1, 4, 16, 64, 700.0], (share.size, 1)), atol=1e-300)
    error[mild] = (0 - shortfall) / (1 + shortfall)
    return error
