"""One tail of a distribution, worked out from its density.

SciPy's `sf` is often 1 − `cdf`, or the reverse, and is then noise far in the tail. Its density
seldom cancels. So the density is integrated once, from the end of the support to the median, and
SciPy's own chances are used only as far out as they agree with that.
"""

from collections.abc import Callable

import numpy as np

from relkit._arrays import Array, Index, Values
from relkit._numerics.quadrature import integrate

_EPS = np.finfo(float).eps
_OCTAVES = np.r_[np.arange(40.0), np.geomspace(40, 1020, 30)]
_UNDERFLOW = -670.0  # below this, the logarithm of a density that was not computed in logs is noise
_OVERFLOW = -1e100  # a log density that gives out below this has simply overflowed
_DROP = 6.0  # in the log density across one cell, which one Gauss rule can take
_LAGS = np.array([0, 1, 4, 16, 64, 1e3, 1e6, 1e20, 1e60])


class Tail:
    """The chance of a life between t and `end`, for t from the `median` to that end.

    `width` is a rough spread of the law, and `marks` are times near its peaks. Past the last time
    at which the density can be computed, it is continued as a power of the distance to the end,
    or of t if there is none.
    """

    def __init__(
        self,
        log_pdf: Callable[[Array], Array],
        median: float,
        width: float,
        end: float,
        marks: Array,
        kinks: Array,
    ) -> None:
        self._given_log_pdf, self._median, self._width, self._end = log_pdf, median, width, end
        self._outward = 1.0 if end > median else -1.0
        self._power_from, self._power, self._bend = end, -np.inf, 0.0
        times, weights, noise = self._survey(marks)
        self.knots = self._cut_into_cells(times, weights, kinks)
        noise = np.maximum.accumulate(np.minimum(noise, 1e-2))
        self._noise = np.interp(self._outward * self.knots, self._outward * times, noise)
        rest = self._beyond_knots(self.knots[-1:])
        cells = self._up_to_knot(self.knots[:-1], np.arange(1, self.knots.size))
        self.log_chances = np.logaddexp.accumulate(np.r_[rest, cells[::-1]])[::-1]

    def end_with(self, log_chance: Array) -> None:
        """Take the chance beyond the last knot as given, rather than from the power law."""
        cells = np.exp(self.log_chances) - np.exp(self.log_chances[-1])
        self.log_chances, self._bend = np.log(cells + np.exp(log_chance)), 0.0

    def _distance(self, t: Array) -> Array:
        return t if self._end == np.inf else np.abs(self._end - t)

    def _probe(self, t: Array) -> Array:
        """Three rows: t, the log of the density per unit of log distance, and the noise in that."""
        distance = self._distance(t)
        step = 1e-6 * np.minimum(distance, np.abs(t - self._median) + self._width)
        values = self._given_log_pdf(t + self._outward * step * np.arange(9.0)[:, None])
        noise = np.nan_to_num(np.abs(np.diff(values[1:], 3, axis=0)).max(axis=0), posinf=0) / 4
        weights = values[0] + np.log(distance)
        return np.array([t, weights, np.where(weights > _UNDERFLOW, noise, 0)])

    def _survey(self, marks: Array) -> Array:
        """Probes ever further out, up to the last with a usable density."""
        times = self._median + self._outward * self._width * np.r_[0, 2 ** (_OCTAVES - 1)]
        if self._end < np.inf:
            room = np.abs(self._end - self._median) * 2 ** -_OCTAVES[1:]
            near_end = self._end - self._outward * room[room > 4 * _EPS * self._end]
            times = np.r_[times[self._is_past(near_end[0], times)], near_end]
        marks = marks[self._is_past(marks, self._median) & self._is_past(times[-1], marks)]
        times = np.union1d(times, marks)[:: int(self._outward)]
        probes = self._probe(times[(times > 1e-300) & (times < 1e300)])
        count = self._count_usable(*probes)
        gives_out = count < probes.shape[1] and not probes[2, count] > 0  # rather than grows noisy
        if gives_out and probes[1, count - 1] > _OVERFLOW:
            finer = self._probe(np.geomspace(probes[0, count - 1], probes[0, count], 100)[1:])
            probes = np.hstack([probes[:, :count], finer, probes[:, count + 1 :]])
            count = self._count_usable(*probes)
            if probes[1, count - 1] > -25 and np.all(probes[1, count:] == -np.inf):
                return probes[:, : count + 1]  # the density really ends here
        if probes[1, count - 1] > _OVERFLOW:
            self._fit_power(*probes[:, :count])
        return probes[:, :count]

    def _count_usable(self, times: Array, weights: Array, noise: Array) -> int:
        log_pdf = weights - np.log(self._distance(times) / self._width)
        usable = np.isfinite(log_pdf)
        if not np.any(usable & (log_pdf < -800)):
            usable &= log_pdf > _UNDERFLOW
        # Stop too where noise does more harm than taking a power law would.
        if self._end < np.inf:
            harm = self._distance(times) / self._width + 1e-10
        else:
            harm = self._width / (times - self._median) + 1e-10
        # Near 0, integrals need each octave to its own digits, and so bear less noise.
        noisy = noise > (np.minimum(harm, 3e-10) if self._end == 0 else harm)
        usable &= np.cumsum(noisy & (harm < 1e-2)) == 0
        return int(np.flatnonzero(usable).max(initial=0)) + 1

    def _fit_power(self, times: Array, weights: Array, noise: Array) -> None:
        slopes = np.diff(weights[-3:]) / np.abs(np.diff(np.log(self._distance(times[-3:]))))
        if slopes[-1] < 0:
            self._power_from, self._last_weight, self._power = times[-1], weights[-1], slopes[-1]
            bend = abs(slopes[0] / slopes[-1] - 1)
            self._bend = bend if bend > 1e-11 + min(100 * noise[-3:].max(), 1e-4) else 0.0

    def _cut_into_cells(self, times: Array, weights: Array, kinks: Array) -> Array:
        """Knots from the median out, until the chance underflows or the power law takes over."""
        count = np.flatnonzero(weights > _UNDERFLOW).max(initial=0) + 2
        times, weights = times[:count], np.fmax(weights[:count], _UNDERFLOW)
        cells = np.ceil(np.clip(np.abs(np.diff(weights)) / _DROP, 1, 100))
        place = np.r_[0, np.cumsum(cells)]
        knots = np.exp(np.interp(np.arange(place[-1] + 1), place, np.log(times)))
        knots[place.astype(int)] = times
        kinks = kinks[(kinks > times.min()) & (kinks < times.max())]
        return np.union1d(knots, kinks)[:: int(self._outward)]

    def _is_past(self, t: Values, time: Values) -> Values:
        return self._outward * (t - time) > 0

    def _power_weight(self, t: Array) -> Array:
        further = np.log(self._distance(t)) - np.log(self._distance(np.array(self._power_from)))
        return self._last_weight + self._power * np.abs(further)

    def log_pdf(self, t: Array) -> Array:
        """The given log density, continued where its formula gives out."""
        values = self._given_log_pdf(t)
        if self._power > -np.inf:
            lost = self._is_past(t, self._power_from) & self._is_past(self._end, t)
            continued = self._power_weight(t) - np.log(self._distance(t))
            # A guess is refused late in life, through `reach`. Early on it is an underflow.
            underflows = self._outward < 0 and self._bend > 1e-6 and self._last_weight < -600
            values = np.where(lost, -np.inf if underflows else continued, values)
        return np.where(np.isnan(values), -np.inf, values)

    def _up_to_knot(self, t: Array, knot: Index) -> Array:
        edges = np.column_stack([t, self.knots[knot]])
        thinness = _EPS * t / np.ptp(edges, axis=1)  # rounding blurs a jump at the knot
        rtol = 1e-12 + 30 * self._noise[knot] + np.minimum(thinness, 1)
        return integrate(lambda u, _: self.log_pdf(u), edges, rtol, log=True)

    def log_chance(self, t: Array) -> Array:
        """The log of the chance, for a flat array of times inside the support."""
        after = np.searchsorted(self._outward * self.knots, self._outward * t)
        values, inside = np.empty(t.size), after < self.knots.size
        values[~inside] = self._beyond_knots(t[~inside])
        cell = self._up_to_knot(t[inside], after[inside])
        values[inside] = np.logaddexp(self.log_chances[after[inside]], cell)
        return values

    def _beyond_knots(self, t: Array) -> Array:
        """Out here the density only falls, and soon: each time gets an integral of its own."""
        values, by_power = np.empty(t.size), ~self._is_past(self._power_from, t)
        if by_power.any():
            values[by_power] = self._power_weight(t[by_power]) - np.log(-self._power)
        if by_power.all():
            return values
        t = t[~by_power]
        step = 1e-6 * self._distance(t)
        here, further = self.log_pdf(np.array([t, t + self._outward * step]))
        decay = np.fmax(np.minimum((here - further) / step, 1e300), 1 / self._distance(t))
        chance = here - np.log(decay)
        near = here > -1e9  # further out, the estimate above is exact to rounding
        edges = t[near, None] + self._outward * _LAGS / decay[near, None]
        edges = np.clip(edges, *np.sort([self.knots[0], min(self._end, 1e305)]))
        rtol = 1e-12 + 1e-15 * (t * decay)[near]
        chance[near] = integrate(lambda u, _: self.log_pdf(u), edges, rtol, log=True)
        values[~by_power] = chance
        return values

    def last_agreement(self, log_chances: Array) -> float:
        """The time up to which other log chances, given at the knots, are right to rounding."""
        own, knots = self.log_chances, self.knots
        steepness = np.abs(np.gradient(np.maximum(own, -1e9), np.log(knots)))
        guessed = (self._bend + 100 * self._noise[-1]) * np.exp(own[-1] - own)
        # Any more would be a step in H where one source takes over from the other.
        allowed = 2e-12 + 1e-14 * np.abs(own) + 2 * _EPS * steepness + 4 * self._noise + guessed
        agree = (np.abs(log_chances - own) <= allowed) & (own > _UNDERFLOW)
        if agree.all():
            return self._end if 0 < self._end < np.inf and not self._bend else knots[-1]
        return knots[max(int(np.argmin(agree)) - 1, 0)]

    def reach(self) -> float:
        """The largest −log chance that owes nothing to a power law that is only a guess."""
        if not self._bend:
            return np.inf
        at_end = np.log(-self._power) - self._last_weight
        return float(0.999 * at_end - np.log(self._bend / 1e-11))
