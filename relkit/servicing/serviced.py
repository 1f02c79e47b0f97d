"""Paper 4: an element that preventive service makes as good as new."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from relkit import _checks
from relkit._arrays import Values, frozen, positions, result
from relkit.laws import Constant, Law, as_law
from relkit.laws.adapters import is_law_like, named_law
from relkit.laws.fleet import Derived, member_rows
from relkit.repair.under_repair import under_repair
from relkit.servicing.cycle import Cycle
from relkit.servicing.random_interval import RandomCycle, random_service


@dataclass(frozen=True, eq=False)
class Serviced(Derived):
    r"""The exact law of the time to failure of an element that is renewed after each `interval`.

    `law` is the life :math:`F`. `interval` is a number, or a law :math:`G` if it is random. The
    mean is paper 4's (8), :math:`T = \theta/q`. `rvs` simulates the cycles one by one, up to
    30 million in all; past that it samples the same law by inversion.

    Examples
    --------
    >>> from relkit import Weibull
    >>> element = Serviced(Weibull(1000, 2), 400)
    >>> round(element.mean(), 2), round(element.sf(2500), 4)
    (2567.72, 0.3791)
    """

    law: Any
    interval: Any

    def __post_init__(self) -> None:
        if is_law_like(self.interval):
            interval = named_law("interval", self.interval)
        else:
            fixed = _checks.numbers("interval", self.interval)
            _checks.require("interval", fixed, fixed > 0, "> 0, or a law")
            interval = frozen(fixed)
        parts = {"law": as_law(self.law), "interval": interval}
        self._keep(parts, **parts)

    def _single(self, life: Law, interval: Law | float) -> Law:
        if isinstance(interval, Law):
            return random_service(life, interval)
        # p(nτ + u) = p(τ)ⁿ p(u), which is also paper 3's periodic repair at full depth.
        return under_repair(life, interval, depth=1)

    @cached_property
    def _cycles(self) -> list[Cycle]:
        return [
            (RandomCycle if isinstance(interval, Law) else Cycle)(life, interval)
            for life, interval in member_rows(self._shape, self.law, self.interval)
        ]

    @np.errstate(all="ignore")
    def _of_cycles(self, f: Callable[[Cycle], float]) -> Values:
        return result(np.reshape([f(cycle) for cycle in self._cycles], self._shape))

    @property
    def theta(self) -> Values:
        r"""The mean length of a cycle, :math:`\theta = \int \bar F\bar G\,dt`; paper 4, (3).

        Examples
        --------
        >>> round(Serviced(Constant(1), Constant(3)).theta, 9)
        0.25
        """
        return self._of_cycles(lambda cycle: cycle.length_moment(1))

    @property
    def q(self) -> Values:
        r"""The chance that a cycle ends in failure, :math:`q = \int \bar G\,dF`; paper 4, (4).

        Examples
        --------
        >>> round(Serviced(Constant(1), Constant(3)).q, 9)
        0.25
        """
        return self._of_cycles(lambda cycle: cycle.failure_chance)

    def laplace(self, s: ArrayLike) -> Values:
        r"""The exact transform :math:`E\,e^{-sX} = A(s)/(1 - B(s))` of the time to failure.

        Here :math:`A = \int e^{-st}\bar G\,dF` and :math:`B = \int e^{-st}\bar F\,dG`.
        `s` may be complex, with a real part >= 0. This corrects paper 4's (7).

        Examples
        --------
        >>> round(Serviced(Constant(1), 1).laplace(1), 9)
        0.5
        """
        return self._transform(s, lambda a, b, complement, q: a / complement)

    def approximate_laplace(self, s: ArrayLike) -> Values:
        r"""Paper 4's (7), :math:`q\psi(s)/(1 - p\psi(s))`, where :math:`\psi = A + B`.

        It treats a cycle's length as independent of how the cycle ends.

        Examples
        --------
        >>> round(Serviced(Constant(1), 1).approximate_laplace(1), 4)
        0.4536
        """
        # 1 − pψ = (1 − B) − A + qψ, which keeps its digits when q is tiny.
        return self._transform(
            s, lambda a, b, complement, q: q * (a + b) / (complement - a + q * (a + b))
        )

    def approximate_cv_squared(self) -> Values:
        r"""Paper 4's (10): variance over squared mean by (7), :math:`p + q\,CV_\Psi^2`.

        The exact value is ``var() / mean()**2``.

        Examples
        --------
        >>> round(Serviced(Constant(1), 1).approximate_cv_squared(), 3)
        0.572
        """
        square = self._of_cycles(lambda cycle: cycle.length_moment(2))
        return 1 + self.q * (square / self.theta**2 - 2)

    def exponential_limit(self) -> Law:
        """The exponential law with the same mean, which paper 4 shows is the limit for small q.

        Examples
        --------
        >>> round(Serviced(Constant(2), 1).exponential_limit().rate, 9)
        2.0
        """
        return Constant(1 / self.mean())

    @np.errstate(all="ignore")
    def _transform(self, s: ArrayLike, combine: Callable[..., complex]) -> Values:
        points = np.asarray(s)
        _checks.non_negative("s", points.real)
        _checks.require("s", points.real, np.isfinite(points), "finite")
        shape = _checks.common_shape(s=points.shape, law=self._shape)
        cycles = [self._cycles[i] for i in positions(self._shape, shape)]
        values = [
            combine(*np.array(cycle.transforms(point)), cycle.failure_chance)
            for cycle, point in zip(cycles, np.broadcast_to(points, shape).flat, strict=True)
        ]
        return result(np.reshape(values, shape))
