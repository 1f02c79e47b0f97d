"""`Law`: the methods that users call, and the protocol that the rest of relkit computes with."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from relkit import _checks
from relkit._arrays import AccuracyError, Array, Index, Shape, Values, positions, result
from relkit._numerics.quadrature import integrate
from relkit._numerics.roots import log_ratio, solve_increasing

Seed: TypeAlias = "int | np.random.Generator | np.random.RandomState | None"

# Values of H whose times frame all of a law that matters to an integral.
LEVELS = np.array([1e-16, 1e-12, 1e-8, 1e-5, 1e-3, 0.02, 0.15, 0.5, 1, 2, 4, 8, 16, 28, 45])


class Law(ABC):
    r"""The law of a time to failure, defined by its hazard :math:`\lambda(t)`.

    Methods follow SciPy's conventions: times broadcast against the law's parameters, and before
    time 0 nothing has failed. Scalar input gives a float. To make a law of your own, pass its
    hazard function to :func:`as_law`.

    Examples
    --------
    >>> from relkit import Weibull
    >>> Weibull(1000, 2).sf([0, 500, 1000]).round(4)
    array([1.    , 0.7788, 0.3679])
    """

    def hazard(self, t: ArrayLike) -> Values:
        r"""The failure rate :math:`\lambda(t) = f(t)/p(t)`; paper 3, (1.2)."""
        rate = _at_times(self, t, self._hazard, self._final_rate)
        if self._reach() < np.inf:
            self.cumulative_hazard(t)
        return result(rate)

    def cumulative_hazard(self, t: ArrayLike) -> Values:
        r""":math:`H(t) = \int_0^t \lambda(u)\,du`."""
        cumulative = np.asarray(cumulative_at(self, t))
        _require_resolved(self, cumulative[cumulative < np.inf], "t")
        return result(cumulative)

    def sf(self, t: ArrayLike) -> Values:
        r"""The reliability function :math:`p(t) = e^{-H(t)}`; paper 1, (1)."""
        return result(np.exp(-cumulative_at(self, t)))

    def cdf(self, t: ArrayLike) -> Values:
        r"""The chance of failing by time t, :math:`F(t) = 1 - p(t)`; paper 3, (1.3)."""
        return result(-np.expm1(-cumulative_at(self, t)))

    def pdf(self, t: ArrayLike) -> Values:
        r"""The density :math:`f(t) = \lambda(t)\,p(t)`."""
        return result(_at_times(self, t, self._pdf, lambda: 0.0))

    def logsf(self, t: ArrayLike) -> Values:
        r""":math:`\ln p(t) = -H(t)`, which goes on where `sf` underflows."""
        return 0.0 - self.cumulative_hazard(t)

    def logpdf(self, t: ArrayLike) -> Values:
        r""":math:`\ln f(t) = \ln\lambda(t) - H(t)`, which goes on where `pdf` underflows."""
        values = _at_times(self, t, self._log_pdf, lambda: -np.inf, before=-np.inf)
        if self._reach() < np.inf:
            self.cumulative_hazard(t)
        return result(values)

    @np.errstate(all="ignore")
    def ppf(self, q: ArrayLike) -> Values:
        """The time by which the fraction `q` has failed: the inverse of `cdf`."""
        q = _checks.fraction("q", q)
        return result(_quantile(self, -np.log1p(-q)))

    @np.errstate(all="ignore")
    def isf(self, q: ArrayLike) -> Values:
        """The time that the fraction `q` survives: the inverse of `sf`, however small `q` is."""
        cumulative = np.asarray(-np.log(_checks.fraction("q", q)))
        times = _quantile(self, cumulative)
        if self._reach() < np.inf and np.any(self._support()[1] == np.inf):
            _require_resolved(self, cumulative[cumulative < np.inf], "q")
        return result(times)

    def median(self) -> Values:
        """The time by which half have failed."""
        return self.ppf(0.5)

    @np.errstate(all="ignore")
    def mean(self) -> Values:
        r"""The mean time to failure :math:`T = \int_0^\infty p(t)\,dt`; paper 1, (2)."""
        return result(np.array(self._mean(), dtype=float))

    @np.errstate(all="ignore")
    def var(self) -> Values:
        """The variance of the time to failure."""
        return result(np.array(self._var(), dtype=float))

    def std(self) -> Values:
        """The standard deviation of the time to failure."""
        return result(np.sqrt(self.var()))

    @np.errstate(all="ignore")
    def rvs(
        self, size: int | Shape | None = None, rng: Seed = None, *, random_state: Seed = None
    ) -> Values:
        """Simulate times to failure.

        `rng` is a seed, a NumPy `Generator` or a `RandomState`, and `random_state` is SciPy's name
        for it. For a fleet, `size` must end with the fleet's shape, as in SciPy.
        """
        try:
            shape = self._shape if size is None else np.broadcast_shapes(size)
            fits = np.broadcast_shapes(shape, self._shape) == shape
        except (TypeError, ValueError):
            fits = False
        if not fits:
            ending = f" that ends with the fleet's shape {self._shape}" if self._shape else ""
            raise ValueError(f"size must be a whole number >= 0 or a shape{ending}, got {size!r}")
        return result(self._draw(shape, _generator(rng, random_state)))

    # The protocol: 21 members, private to relkit. A law defines the first two. Each of the others
    # has a general version here, which a law overrides where it has a closed form or knows better.
    # Nothing is checked. Callers turn floating-point warnings off, and pass arrays of any shape
    # that broadcasts against the fleet's: times are finite and >= 0, and values of H are > 0.

    # Functions of time, and their inverse.

    @abstractmethod
    def _hazard(self, t: Array) -> Array:
        """λ(t), which is >= 0 and may be inf. At a jump it is the value just after."""

    @abstractmethod
    def _cumulative(self, t: Array) -> Array:
        """H(t), exact relative to its own size in both tails; inf once failure is certain."""

    def _sf(self, t: Array) -> Array:
        """exp(−H)."""
        return np.exp(-self._cumulative(t))

    def _coarse_sf(self, t: Array) -> Array:
        """`_sf` for a caller that can bear an absolute error of 1e-15, where that is quicker."""
        return self._sf(t)

    def _pdf(self, t: Array) -> Array:
        """λ·exp(−H), and 0 where nothing survives, whatever λ is there."""
        alive = self._sf(t)
        return np.where(alive > 0, self._hazard(t) * alive, 0.0)

    def _log_pdf(self, t: Array) -> Array:
        """log λ − H, which goes on where `_pdf` underflows."""
        cumulative = self._cumulative(t)
        return np.where(cumulative < 1e100, np.log(self._hazard(t)), 0) - cumulative

    def _inverse(self, cumulative: Array) -> Array:
        """The time at which H reaches each value; inf if it never does."""
        shape = np.broadcast_shapes(np.shape(cumulative), self._shape)
        target, members = np.broadcast_to(cumulative, shape).ravel(), positions(self._shape, shape)

        def residual(t: Array, rows: Index) -> Array:
            return log_ratio(self._take(members[rows])._cumulative(t), target[rows])

        guess = np.broadcast_to(self._first_guess(cumulative), shape).ravel()
        return solve_increasing(residual, guess).reshape(shape)

    def _first_guess(self, cumulative: Array) -> Values:
        """Where the search of `_inverse` starts. A poor guess costs only time."""
        return 1.0

    # The time to failure as a random variable.

    def _mean(self) -> Values:
        """The mean of each member; inf if the integral diverges."""
        return moment(self, np.zeros(self._shape), power=1)

    def _var(self) -> Values:
        """The variance of each member; inf if it or the mean diverges."""
        mean = np.asarray(self._mean())
        finite = np.isfinite(mean)
        return np.where(finite, moment(self, np.where(finite, mean, 0), power=2), np.inf)

    def _draw(self, shape: Shape, rng: np.random.Generator) -> Array:
        """Independent times to failure, in a `shape` that ends with the fleet's."""
        return self._inverse(np.asarray(rng.standard_exponential(shape)))

    # Fleets.

    _shape: Shape = ()  # of the fleet; () for a single object

    def _take(self, index: Index | int) -> "Law":
        """The members at these positions of the flattened fleet; a single object gives itself."""
        return self

    # Where integrals and searches must look, so that none has a unit of time built in. Only
    # `_support` may be asked of a fleet.

    def _support(self) -> tuple[Values, Values]:
        """The earliest and the latest possible time of failure."""
        return 0.0, np.inf

    @cached_property
    def _landmarks(self) -> Array:
        """Positive finite times, one for each of LEVELS, at which H is roughly at that level."""
        return np.clip(times_at(self, LEVELS)[0], 1e-280, 1e300)

    def _kinks(self, until: float) -> Array:
        """The known times in (0, until], in order, at which the hazard is not smooth."""
        return np.empty(0)

    def _period(self) -> float:
        """The time between kinks if they go on for ever, and otherwise inf."""
        return np.inf

    def _repeats_after(self) -> float:
        """The time from which the hazard just repeats itself in every period; inf if never."""
        return np.inf

    # The far tail.

    def _reach(self) -> float:
        """The largest H that is computed to tolerance; larger values are extrapolated.

        A law that fills tables as it goes may know this only after `_cumulative` was called.
        """
        return np.inf

    def _final_cumulative(self) -> Values:
        """H(∞), which is finite if the object may never fail."""
        return np.inf

    def _final_rate(self) -> Values:
        """The limit of H(t)/t. Here it is read from two ages beyond any practical one."""
        times = np.minimum(np.median(self._landmarks) * np.array([1e50, 1e100]), 1e305)
        early, late = self._cumulative(times) / times
        if np.isclose(early, late, rtol=1e-9, atol=0):
            return late
        return 0.0 if late < early and early < 1e100 / times[0] else np.inf


class Declared(Law):
    """A frozen dataclass whose fields say all there is to the law. Only they are pickled."""

    @abstractmethod
    def __post_init__(self) -> None:
        """Check the fields, and make them immutable."""

    def __getstate__(self) -> dict[str, Any]:
        # What is cached can be large, and holds functions that do not pickle.
        return {
            name: value
            for name, value in vars(self).items()
            if not isinstance(getattr(type(self), name, None), cached_property)
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()


@np.errstate(all="ignore")
def _at_times(
    law: Law,
    t: ArrayLike,
    f: Callable[[Array], Array],
    limit: Callable[[], Values],
    before: float = 0.0,
) -> Array:
    """Check the user's times, and apply `f` to those that are finite and not negative."""
    t = _checks.numbers("t", t)
    _checks.common_shape(t=t.shape, law=law._shape)
    ordinary = (t >= 0) & (t < np.inf)
    if ordinary.all():
        return f(t)
    values = np.where(ordinary, f(np.where(ordinary, t, 0.0)), before)
    return np.where(t == np.inf, limit(), values) if (t == np.inf).any() else values


def _require_resolved(law: Law, cumulative: Array, name: str) -> None:
    if np.any(cumulative > law._reach()):
        raise AccuracyError(
            f"{name} is too far in the tail: this law is resolved only up to H = {law._reach():g}"
        )


def _quantile(law: Law, cumulative: Array) -> Array:
    """`_inverse`, with the ends of the support for H = 0 and H = inf."""
    _checks.common_shape(q=cumulative.shape, law=law._shape)
    inner = (cumulative > 0) & (cumulative < np.inf)
    times = law._inverse(np.where(inner, cumulative, 1.0))
    if inner.all():
        return times
    return np.where(inner, times, np.where(cumulative == 0, *law._support()))


def _generator(rng: Seed, random_state: Seed) -> np.random.Generator:
    if rng is not None and random_state is not None:
        raise ValueError("give only one of rng and random_state")
    name, seed = ("rng", rng) if random_state is None else ("random_state", random_state)
    if isinstance(seed, np.random.RandomState):
        return np.random.default_rng(seed.randint(2**32, size=4, dtype=np.uint32))
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be a NumPy generator or a seed >= 0, got {seed!r}") from None


def cumulative_at(law: Law, t: ArrayLike) -> Array:
    """H at any times, as `cumulative_hazard` gives it, but extrapolated past the reach."""
    return _at_times(law, t, law._cumulative, law._final_cumulative)


def times_at(law: Law, levels: Array) -> Array:
    """The times at which H reaches the levels, with a row for each member of the fleet."""
    times = law._inverse(levels.reshape(-1, *(1,) * len(law._shape)))
    return times.reshape(levels.size, -1).T


def moment(law: Law, centre: Array, power: int) -> Array:
    """E|life − centre|^power, as an integral with no negative part."""
    centre = centre.reshape(-1, 1)
    edges = np.minimum(times_at(law, np.r_[LEVELS, 100, 250, 600]), 1e300)
    end = edges[:, -1]

    def log_integrand(t: Array, rows: Index) -> Array:
        cumulative, gap = law._take(rows)._cumulative(t), t - centre[rows, 0]
        log_chance = np.where(gap < 0, np.log(-np.expm1(-cumulative)), -cumulative)
        return log_chance + (np.log(2 * np.abs(gap)) if power == 2 else 0)

    kinks = np.empty((len(edges), 0)) if law._shape else law._kinks(end[0])[None]
    edges = np.hstack([0 * centre, centre, edges, kinks])
    total = integrate(log_integrand, edges, log=True)
    probes = np.column_stack([end / 2, end])
    before, left_out = (log_integrand(probes, np.arange(end.size)[:, None]) + np.log(probes)).T
    diverges = (left_out >= before - 1e-9) & (left_out > total - 30)
    at_support_end = end >= np.ravel(law._support()[1]) * (1 - 1e-9)
    if np.any((left_out > total - 30) & ~diverges & ~at_support_end):
        raise AccuracyError("the law's tail is too heavy for its mean or variance to be found")
    return np.where(diverges & ~at_support_end, np.inf, np.exp(total)).reshape(law._shape)
