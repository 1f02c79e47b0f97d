"""The continuous bathtub, λ = b + 2·a1·(t1 − t)₊ + 2·a3·(t − t2)₊: paper 3's (1.5) with one b."""

import numpy as np
from scipy import optimize

from relkit._arrays import Array, Values
from relkit.fitting.additive import FEWEST_IN_A_TERM, Additive
from relkit.fitting.sample import RiskSet, Sample
from relkit.laws import Bathtub, Law

_STARTS = 4


class BathtubLikelihood(Additive):
    family = Bathtub
    ray_count = 40
    form_count = 11
    widening = 15

    def __init__(self, sample: Sample) -> None:
        super().__init__(sample)
        sample.require_spread("Bathtub")
        ages, longest = self.exact[0], sample.longest
        start, stop, count = sample.survived
        self._mirrored = RiskSet(-stop, -start, count)
        # Ages that differ only by rounding count once.
        ages = ages[np.diff(ages, prepend=-1) > 1e-9 * ages]
        ages = ages[(ages >= sample.youngest / longest) & (ages <= 1)]
        if len(ages) < 2 * FEWEST_IN_A_TERM:
            raise ValueError(
                f"a Bathtub needs failures at {2 * FEWEST_IN_A_TERM} or more distinct ages, "
                f"{FEWEST_IN_A_TERM} each for run-in and aging, or its likelihood "
                f"may have no finite maximum; there are {len(ages)}"
            )
        self._knots = ages[FEWEST_IN_A_TERM - 1 : len(ages) - FEWEST_IN_A_TERM + 1]
        self.limits = self._knots[0], self._knots[-1]
        self.form_axes = [self._candidates(14)] * 2
        self._settle(self._search())

        if sample.failures < 100:
            self.notes.append("With under 100 failures, the Bathtub's intervals are rough.")
        _, run_in, aging = self.coefficients
        self.is_held_by_constraint = any(map(self._would_shrink, (0, 1), (ages, ages[::-1])))
        if not run_in:
            self.notes.append("a1 = 0: the records show no run-in, so t1 has no effect.")
        if not aging:
            self.notes.append("a3 = 0: the records show no sign of aging, so t2 has no effect.")
        for name, slope, knot in zip(("t1", "t2"), (run_in, aging), self.form, strict=True):
            if slope and knot in self.limits:
                self.notes.append(
                    f"{name} stopped at a limit: {FEWEST_IN_A_TERM} distinct ages at failure "
                    "must lie at or beyond it on each side."
                )
        if self.is_held_by_constraint:
            self.notes.append("Only its constraint keeps a zone of this Bathtub from shrinking.")

    def _would_shrink(self, knot: int, ages: Array) -> bool:
        """Whether a zone holds only the fewest `ages` allowed, and would be likelier with fewer."""
        tighter, limit, looser = ages[FEWEST_IN_A_TERM - 2 : FEWEST_IN_A_TERM + 1]
        if not self.coefficients[1 + knot] or (self.form[knot] - limit) / (looser - limit) >= 1:
            return False
        forms = np.tile(self.form, (12, 1))
        forms[1:, knot] = np.linspace(limit, tighter, 11)
        log_ls = self.log_likelihoods(forms, self.fine)
        return bool(self.form[knot] == limit or log_ls.argmax() > 0)

    def _candidates(self, count: int) -> Array:
        """Knots spread both by age and by rank, the latter closer together at the ends."""
        by_rank = np.quantile(self._knots, np.sin(np.linspace(0, np.pi / 2, count)) ** 2)
        return np.union1d(by_rank, np.linspace(*self.limits, count))

    def _search(self) -> Array:
        """The best knots, from many starts: the likelihood peaks between most pairs of failures."""
        forms = self.grid(self.form_axes)
        starts = forms[np.argsort(-self.log_likelihoods(forms, self.coarse))[:_STARTS]]
        ages = self.coarse[0]
        gaps = np.clip((ages[1:] + ages[:-1]) / 2, *self.limits)
        # An outer zone may be shorter than the gap that it ends in by orders of magnitude.
        short = np.geomspace(1e-9, 1, 60)
        narrow = np.clip([ages[0] + short, 1 - short], *self.limits).ravel()
        line = np.unique(np.r_[self._candidates(30), gaps[:: 1 + len(gaps) // 200], narrow])
        diagonal = np.column_stack([line, line])
        joined = diagonal[np.argmax(self.log_likelihoods(diagonal, self.coarse))]
        found = np.unique([self._scan(start, line) for start in (*starts, joined)], axis=0)
        found = found[np.argsort(-self.log_likelihoods(found, self.coarse))[:2]]
        peaks = np.array([self._climb(form, line) for form in found])
        return peaks[np.argmax(self.log_likelihoods(peaks, self.fine))]

    def _scan(self, form: Array, line: Array) -> Array:
        """Move each knot in turn to the best place on the line, pushing the other if need be."""
        for _ in range(3):
            before = form
            for knot, push in ((0, np.maximum), (1, np.minimum)):
                forms = np.empty((len(line), 2))
                forms[:, knot], forms[:, 1 - knot] = line, push(line, form[1 - knot])
                forms = np.vstack([form, forms])
                form = forms[np.argmax(self.log_likelihoods(forms, self.coarse).round(9))]
            if np.array_equal(before, form):
                break
        return form

    def _climb(self, start: Array, line: Array) -> Array:
        place = np.clip(np.searchsorted(line, start), 1, len(line) - 1)
        spacing = line[place] - line[place - 1]

        def form_at(move: Array) -> Array:
            t1, t2 = np.clip(start + move * spacing, *self.limits)
            return np.array([t1, t2] if t1 <= t2 else [(t1 + t2) / 2] * 2)

        inward = np.where(start < np.mean(self.limits), 0.5, -0.5)
        simplex = np.vstack([np.zeros(2), np.diag(inward)])
        found = optimize.minimize(
            lambda move: -self.log_likelihoods(form_at(move)[None], self.fine)[0],
            np.zeros(2),
            method="Nelder-Mead",
            options={"initial_simplex": simplex, "xatol": 1e-4, "fatol": 1e-8},
        )
        return form_at(found.x)

    def _terms(self, forms: Array, ages: Array) -> list[Values]:
        return [1.0, np.maximum(forms[:, :1] - ages, 0), np.maximum(ages - forms[:, 1:], 0)]

    def _integrals(self, forms: Array) -> list[Values]:
        longest = self.sample.longest
        t1, t2 = forms.T * longest
        ramps = self.sample.risk.ramp_before(t1), self._mirrored.ramp_before(-t2)
        return [self.exposure, *(ramp / longest / longest for ramp in ramps)]

    def _parameters(self, forms: Array, coefficients: Array) -> dict[str, Array]:
        longest = self.sample.longest
        b, run_in, aging = coefficients.T / longest
        t1, t2 = forms.T * longest
        return {"b2": b, "a1": run_in / longest / 2, "a3": aging / longest / 2, "t1": t1, "t2": t2}

    def law(self, parameters: dict[str, Values]) -> Law:
        return Bathtub(b1=parameters["b2"], b3=parameters["b2"], **parameters)

    def standard_errors(self) -> dict[str, float]:
        # The likelihood has kinks in t1 and t2, so its curvature is estimated from its gradients.
        ages, (_, run_in, aging), (t1, t2) = self.exact[0], self.coefficients, self.form
        information = self._information([run_in * (ages < t1), -aging * (ages > t2)])
        longest = self.sample.longest
        units = np.diag([1 / longest, 0.5 / longest**2, 0.5 / longest**2, longest, longest])
        knots = (self.coefficients[1:] > 0) & ~np.isin(self.form, self.limits) & (t1 < t2)
        return self._errors(information, units, [*(self.coefficients > 0), *knots])
