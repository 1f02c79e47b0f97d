"""A SciPy distribution as a law, exact in the tails where SciPy's own values are noise."""

import warnings
from collections.abc import Callable
from functools import cached_property

import numpy as np

from relkit._arrays import AccuracyError, Array, Shape, Values
from relkit._numerics.quadrature import gauss_rule
from relkit.laws.base import Law, moment
from relkit.laws.scipy_objects import Distribution
from relkit.laws.tail import Tail

_EPS = np.finfo(float).eps
_UNDERFLOW = 1e-280
_PEAK = 1e-6  # more chance than this at an end is an infinite peak, which only the cdf can weigh
_NODES, _WEIGHTS = gauss_rule(16)


class FromScipy(Law):
    def __init__(self, distribution: Distribution) -> None:
        self._scipy = distribution
        kinks = np.unique(distribution.kinks())
        self._start, self._end = max(float(kinks[0]), 0.0), float(kinks[-1])
        self._all_kinks = kinks[(kinks > 0) & (kinks < np.inf)]
        self._tails: dict[bool, tuple[Tail, float]] = {}
        self._checked = {False: np.inf, True: -np.inf}  # how far out a spot check has passed

    def __repr__(self) -> str:
        return f"as_law({self._scipy!r})"

    @cached_property
    def _middle(self) -> tuple[float, float]:
        """The median, and the distance between the quartiles."""
        for quantile in (self._scipy.ppf, self._scipy.isf):  # one may be lost in a truncated tail
            first, median, third = ask(quantile, np.array([0.25, 0.5, 0.75]))
            is_half = self._scipy.has_cdf or abs(ask(self._scipy.sf, median) - 0.5) < 1e-7
            if median > 0 and is_half:
                break
        if not 0 < abs(third - first) < np.inf:
            raise AccuracyError(f"SciPy cannot give the quartiles of {self._scipy!r}")
        return median, abs(third - first)

    @property
    def _median(self) -> float:
        return self._middle[0]

    def _first_guess(self, cumulative: Array) -> Values:
        return self._median

    def _support(self) -> tuple[Values, Values]:
        return self._start, self._end

    def _kinks(self, until: float) -> Array:
        return self._all_kinks[self._all_kinks <= until]

    def _given_log_pdf(self, t: Array) -> Array:
        return ask(self._scipy.logpdf, t, insist=True)

    def _given_chance(self, t: Array, late: bool) -> Array:
        return ask(self._scipy.sf if late else self._scipy.cdf, t)

    def _spot_checked(self, t: Array, late: bool) -> Array | None:
        """SciPy's sf or cdf, if it matches the density at the time that is furthest out.

        If that is far below the noise of 1 − cdf, later values may underflow unchecked.
        """
        if not self._scipy.has_cdf or not t.size:
            return None
        values = self._given_chance(t, late)
        if np.all(self._is_trusted(t, late) & (values >= 0)):
            return values
        seen = values > _UNDERFLOW
        outer = t[seen].max(initial=0) if late else t[seen].min(initial=np.inf)
        chance = values[t == outer].min(initial=1)
        underflows = (chance < 1e-30) & (values >= 0) & (t > outer if late else t < outer)
        return values if np.all(seen | underflows) and self._passes(outer, chance, late) else None

    def _passes(self, t: float, chance: float, late: bool) -> bool:
        """Whether SciPy's chance at t grows as its density says, over a step towards the median."""
        if self._is_trusted(t, late):
            return True
        median, width = self._middle
        room = min(abs(t - median) + width, self._end - t, t - self._start)
        step = room / max(20, -8 * np.log(chance))
        inner = t - step if late else t + step
        density = np.exp(self._given_log_pdf(t + (inner - t) * _NODES))
        between = abs(inner - t) * (density @ _WEIGHTS)
        error = abs(self._given_chance(np.array(inner), late) - chance - between)
        allowed = max(1e-12, -1e-14 * np.log(chance)) * chance
        if passes := bool(error < allowed and between > 1e-3 * chance):
            self._checked[late] = t
        return passes

    def _is_trusted(self, t: Values, late: bool) -> Values:
        limit = self._tails[late][1] if late in self._tails else self._checked[late]
        return t < limit if late else t > limit

    def _tail(self, late: bool) -> Tail:
        """The tail after the median or before it. It is stored with how far SciPy is right."""
        if late not in self._tails:
            end, marks = self._end if late else self._start, self._scipy.marks()
            tail = Tail(self._given_log_pdf, *self._middle, end, marks, self._all_kinks)
            chance = self._given_chance(tail.knots[-1], late) if 0 < end < np.inf else 0
            if self._scipy.has_cdf and chance > _PEAK:
                tail.end_with(np.log(chance))
            if not abs((half := np.exp(tail.log_chances[0])) - 0.5) < 1e-6:
                raise AccuracyError(
                    f"the density of {self._scipy!r} does not add up to its cdf: it has "
                    f"{half:.7g} on one side of the median"
                )
            limit = self._median
            if self._scipy.has_cdf:
                limit = tail.last_agreement(np.log(self._given_chance(tail.knots, late)))
            self._tails[late] = tail, limit
        return self._tails[late][0]

    def _log_chance(self, t: Array, late: bool) -> Array:
        """log sf for times after the median, or log cdf for times before it."""
        given = self._spot_checked(t, late)
        if given is not None and not (late and given.min() <= _UNDERFLOW):
            return np.log(given)
        tail, values = self._tail(late), np.full(t.size, np.nan)
        trusted = self._is_trusted(t, late)
        values[trusted] = np.log(self._given_chance(t[trusted], late))
        if (lost := ~np.isfinite(values)).any():
            values[lost] = tail.log_chance(t[lost])
        return values

    def _cumulative(self, t: Array) -> Array:
        t = np.asarray(t)
        cumulative = np.where(t < self._end, 0.0, np.inf)
        early, late = (t > self._start) & (t < self._median), (t >= self._median) & (t < self._end)
        if early.any():
            cumulative[early] = -np.log1p(-np.exp(self._log_chance(t[early], late=False)))
        if late.any():
            cumulative[late] = -self._log_chance(t[late], late=True)
        return cumulative

    def _sf(self, t: Array) -> Array:
        given = self._spot_checked(np.asarray(t), late=True)
        return super()._sf(t) if given is None else given

    def _coarse_sf(self, t: Array) -> Array:
        if self._scipy.has_cdf:
            values = self._given_chance(t, late=True)
            outer = t[values > 1e-3].max(initial=0)  # so far out, 1 − cdf still has 13 digits
            if np.all(values >= 0) and self._passes(outer, values[t == outer].min(initial=1), True):
                return values
        return self._sf(t)

    def _pdf(self, t: Array) -> Array:
        return np.exp(self._log_pdf(t))

    def _log_pdf(self, t: Array) -> Array:
        t = np.asarray(t)
        values = self._given_log_pdf(t)
        doubtful = ~(np.abs(values) < 600)  # the formula may have overflowed or underflowed
        if self._start == 0:
            doubtful |= t < 1e-2 * self._middle[1]  # t − loc may have lost its digits
        if doubtful.any():
            doubtful &= (t >= self._start) & (t <= self._end)
            for late in (False, True):
                if (here := doubtful & ((t > self._median) == late)).any():
                    values[here] = self._tail(late).log_pdf(t[here])
        return values

    def _hazard(self, t: Array) -> Array:
        cumulative = self._cumulative(t)
        rate = np.asarray(np.exp(self._log_pdf(t) + cumulative))
        far = (cumulative > 1e5) & (cumulative < np.inf) & (t < self._end * (1 - 1e-2))
        if far.any():  # there the sum above cancels, so differentiate log H by log t
            sides = self._cumulative(np.asarray(t)[far] * np.exp([[-1e-5], [1e-5]]))
            rate[far] = (cumulative / t)[far] * np.log(sides[1] / sides[0]) / 2e-5
        return np.where(cumulative < np.inf, rate, np.inf)

    def _inverse(self, cumulative: Array) -> Array:
        target = np.ravel(cumulative)
        times, wrong = np.zeros(target.size), np.ones(target.size, dtype=bool)
        if self._scipy.has_ppf:
            early = target < 0.7
            times[early] = ask(self._scipy.ppf, -np.expm1(-target[early]))
            times[~early] = ask(self._scipy.isf, np.exp(-np.minimum(target[~early], 700)))
            times = np.nan_to_num(times, posinf=0)
            before, after = self._cumulative(times * (1 + 4 * _EPS * np.array([[-1], [1]])))
            wrong = ~((before < target * (1 + 1e-13)) & (after > target * (1 - 1e-13)))
        if wrong.any():
            times[wrong] = super()._inverse(target[wrong])
        return np.clip(times, self._start, self._end).reshape(np.shape(cumulative))

    def _draw(self, shape: Shape, rng: np.random.Generator) -> Array:
        if self._scipy.has_rvs:
            return np.asarray(self._scipy.given.rvs(size=shape, random_state=rng))
        return super()._draw(shape, rng)

    def _reach(self) -> float:
        return self._tails[True][0].reach() if True in self._tails else np.inf

    def _final_rate(self) -> Values:
        if self._end < np.inf:
            return np.inf
        reach = self._tail(late=True).reach()
        if reach == np.inf:
            return super()._final_rate()
        # The density gives out, so go by how the hazard is changing just before that.
        early, late = self._hazard(self._inverse(np.array(reach)) * np.array([0.25, 1]))
        if np.isclose(early, late, rtol=1e-8, atol=0):
            return late
        if 0.8 < late / early < 1.25:
            raise AccuracyError("SciPy's density gives out before the hazard's limit can be seen")
        return np.inf if late > early else 0.0

    def _mean(self) -> Values:
        return self._mean_life

    @cached_property
    def _mean_life(self) -> float:
        return self._central_moment(0.0, power=1)

    def _var(self) -> Values:
        return self._central_moment(self._mean(), power=2) if self._mean() < np.inf else np.inf

    def _central_moment(self, centre: float, power: int) -> float:
        """By quadrature, since SciPy's own are rough for some laws; SciPy's for heavy tails."""
        try:
            return float(moment(self, np.array(centre), power))
        except AccuracyError:
            if self._landmarks[-1] < 1e6 * self._median:
                raise
            value = float(self._scipy.moments()[power - 1])
            return value if value > 0 else np.inf


def ask(method: Callable[[Array], Array], x: Array, insist: bool = False) -> Array:
    """SciPy's values, or NaN if it raises; to `insist` is to save those for which it does not.

    Its warnings are dropped, since what it says is checked.
    """
    x = np.asarray(x)
    try:
        with warnings.catch_warnings(action="ignore"):
            return np.array(method(x) if x.size else x, dtype=float)
    except (ArithmeticError, ValueError, TypeError, IndexError, RuntimeError):
        if x.size == 1 or not insist:
            return np.full(x.shape, np.nan)
        halves = [ask(method, half, insist) for half in np.array_split(x.ravel(), 2)]
        return np.concatenate(halves).reshape(x.shape)
