"""Paper 3's piecewise-linear bathtub: run-in, normal life and aging."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from relkit import _checks
from relkit._arrays import Array, Values
from relkit._checks import non_negative
from relkit._numerics.quadrature import gauss_rule
from relkit.laws.aging import linear_inverse, linear_mean
from relkit.laws.parametric import Parametric, product

_NODES, _WEIGHTS = gauss_rule(12)


@dataclass(frozen=True, eq=False)
class Bathtub(Parametric):
    r"""The three-zone hazard of paper 3, (1.5), which may jump between zones.

    .. math::

        \lambda(t) = \begin{cases}
            2a_1(t_1 - t) + b_1, & t < t_1, \\
            b_2, & t_1 \le t < t_2, \\
            2a_3(t - t_2) + b_3, & t \ge t_2.
        \end{cases}

    By (1.6) all parameters are >= 0 and :math:`t_1 \le t_2`. The mean is the closed form (1.8).
    With :math:`a_3 = b_3 = 0` the object may never fail, and the mean is `inf`.

    Examples
    --------
    >>> round(Bathtub(0.02, 0.05, 0.05, 0.004, 0.05, 2, 10).mean(), 4)
    12.5982
    """

    a1: Values
    b1: Values
    b2: Values
    a3: Values
    b3: Values
    t1: Values
    t2: Values
    _ranges = dict.fromkeys(["a1", "b1", "b2", "a3", "b3", "t1", "t2"], non_negative)

    def _check_together(self) -> None:
        _checks.require("t2", self.t2, self.t2 >= self.t1, ">= t1")
        can_fail = self._final_cumulative() > 0
        _checks.require("b3", self.b3, can_fail, "> 0 when the hazard is 0 everywhere else")

    def _hazard(self, t: Array) -> Array:
        later = np.where(t < self.t2, self.b2, 2 * self.a3 * (t - self.t2) + self.b3)
        return np.where(t < self.t1, 2 * self.a1 * (self.t1 - t) + self.b1, later)

    def _cumulative(self, t: Array) -> Array:
        run_in = np.minimum(t, self.t1)
        normal = np.clip(t, self.t1, self.t2) - self.t1
        aging = np.maximum(t - self.t2, 0)
        return (
            run_in * (self.a1 * (2 * self.t1 - run_in) + self.b1)
            + normal * self.b2
            + aging * (self.a3 * aging + self.b3)
        )

    def _cumulative_at_zone_ends(self) -> tuple[Array, Array]:
        """H at the ends of the first two zones."""
        return self._cumulative(np.asarray(self.t1)), self._cumulative(np.asarray(self.t2))

    def _inverse(self, cumulative: Array) -> Array:
        a1, b1, b2, a3, b3, t1, t2 = self._arrays()
        phi1, phi2 = self._cumulative_at_zone_ends()
        rate = np.hypot(b1, 2 * np.sqrt(a1) * np.sqrt(phi1 - cumulative))
        run_in = 2 * cumulative / (2 * a1 * t1 + b1 + rate)
        normal = t1 + (cumulative - phi1) / b2
        aging = t2 + linear_inverse(b3, 2 * a3, cumulative - phi2)
        return np.where(cumulative <= phi1, run_in, np.where(cumulative <= phi2, normal, aging))

    def _mean(self) -> Values:
        a1, b1, b2, a3, b3, t1, t2 = self._arrays()
        phi1, phi2 = self._cumulative_at_zone_ends()
        normal = np.exp(-phi1) * (t2 - t1) * special.exprel(-b2 * (t2 - t1))
        aging = np.where(a3 + b3 > 0, np.exp(-phi2) * linear_mean(b3, 2 * a3), np.inf)
        return self._run_in_mean() + normal + aging

    def _run_in_mean(self) -> Array:
        """The first term of (1.8), through Dawson's function so that it cannot overflow."""
        a1, b1, t1 = np.broadcast_arrays(self.a1, self.b1, self.t1)
        phi1, root = t1 * (a1 * t1 + b1), np.sqrt(a1)
        low = b1 / (2 * root)
        closed = (special.dawsn(low + root * t1) - np.exp(-phi1) * special.dawsn(low)) / root
        closed = np.where(low < 1e9, closed, t1 * special.exprel(-phi1))
        # In a short zone the two terms cancel, but there Gauss's rule is exact to rounding.
        u = t1[..., None] * _NODES
        short = t1 * (np.exp(-u * ((2 * a1 * t1 + b1)[..., None] - a1[..., None] * u)) @ _WEIGHTS)
        return np.where(phi1 < 0.1, short, closed)

    def _support(self) -> tuple[Values, Values]:
        phi1, phi2 = self._cumulative_at_zone_ends()
        return np.where(phi1 > 0, 0, np.where(phi2 > 0, self.t1, self.t2)), np.inf

    def _kinks(self, until: float) -> Array:
        return np.unique([t for t in (self.t1, self.t2) if 0 < t <= until])

    def _final_cumulative(self) -> Values:
        return self._cumulative_at_zone_ends()[1] + np.where(self.a3 + self.b3 > 0, np.inf, 0)

    def _final_rate(self) -> Values:
        return product(self.a3, np.full(self._shape, np.inf)) + self.b3
