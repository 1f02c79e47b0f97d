"""Hazards that are sums of terms with coefficients >= 0: Power, and the base of Bathtub.

The terms depend on a `form` (Power's m, Bathtub's t1 and t2). For each form the best
coefficients are a concave problem, so only the form needs a global search.
Ages are counted in units of the longest one.
"""

from abc import abstractmethod
from functools import cached_property
from typing import ClassVar

import numpy as np
from scipy import optimize

from relkit._arrays import Array, Values
from relkit.fitting.likelihood import Likelihood
from relkit.fitting.mixture import Mixture, directions
from relkit.fitting.profile import blocks
from relkit.fitting.sample import Sample
from relkit.laws import Power

Failures = tuple[Array, Array]  # ages and weights

EXPONENT_RANGE = (0.001, 10.0)
FEWEST_IN_A_TERM = 3  # failures; a term that gathers on one makes the likelihood infinite
_VALUES_AT_ONCE = 400_000


def condensed(failures: Failures, groups: int) -> Failures:
    """Near neighbours among sorted failures merged at their mean age, to make a search cheap."""
    ages, weights = failures
    if len(ages) <= 2 * groups:
        return failures
    # Groups are narrow both in age and in rank, and shrink to single failures at either end.
    rank = np.arccos(np.linspace(1, -1, len(ages))) / np.pi
    key = np.floor(groups * (rank + ages / ages[-1]))
    group = np.unique(key, return_inverse=True)[1]
    total = np.bincount(group, weights).astype(float)
    return np.bincount(group, weights * ages) / total, total


class Additive(Likelihood):
    ray_count: ClassVar[int]
    form_count: ClassVar[int]
    # Searching for a form fits some noise, so in small samples the usual region is too tight.
    # Its depth is multiplied by 1 + widening/failures, set by benchmarks/intervals.py.
    widening: ClassVar[float]
    form: Array
    form_axes: list[Array]  # values that cover the range of each element of the form

    def __init__(self, sample: Sample) -> None:
        super().__init__(sample)
        ages, weights = sample.distinct
        self.exact = ages / sample.longest, weights
        self.exposure = sample.exposure / sample.longest

    @cached_property
    def coarse(self) -> Failures:
        return condensed(self.exact, max(100, int(np.sqrt(len(self.exact[0])))))

    @cached_property
    def fine(self) -> Failures:
        return condensed(self.exact, 10_000)

    @abstractmethod
    def _terms(self, forms: Array, ages: Array) -> list[Values]:
        """Each term's value, by form and age."""

    @abstractmethod
    def _integrals(self, forms: Array) -> list[Values]:
        """Each term's integral over the spans observed, by form."""

    @abstractmethod
    def _parameters(self, forms: Array, coefficients: Array) -> dict[str, Array]:
        """The parameters in the user's unit of time."""

    def _mixture(self, forms: Array, failures: Failures) -> tuple[Mixture, Array]:
        """The mixture, and what turns its shares into coefficients."""
        integrals = np.column_stack(np.broadcast_arrays(*self._integrals(forms)))
        terms = np.stack(np.broadcast_arrays(*self._terms(forms, failures[0])), axis=1)
        return Mixture(terms / integrals[..., None], failures[1]), self.sample.failures / integrals

    def log_likelihoods(self, forms: Array, failures: Failures) -> Array:
        """The greatest log-likelihood for each form."""
        parts = _parts(forms, len(failures[0]))
        return np.concatenate([self._mixture(part, failures)[0].maximise()[1] for part in parts])

    def _settle(self, form: Array) -> None:
        mixture, scale = self._mixture(form[None], self.exact)
        shares, log_l = mixture.maximise()
        shares[shares < 1e-13] = 0
        self.form, self.coefficients = form, (shares * scale)[0]
        self.maximum = log_l[0] - self.sample.failures * np.log(self.sample.longest)
        found = self._parameters(form[None], self.coefficients[None])
        self.parameters = {name: float(value[0]) for name, value in found.items()}
        kept = np.array(list(self.parameters.values()))[: len(shares[0])]
        if not np.all(np.isfinite(kept)) or np.sum(kept > 1e-300) < np.sum(shares > 0):
            raise self.beyond_floats()

    def _errors(self, information: Array, jacobian: Array, free: list[bool]) -> dict[str, float]:
        """Standard errors, where `jacobian` turns the working parameters into the user's."""
        kept = np.ix_(free, free)
        size = np.sqrt(np.abs(np.diag(information[kept])))
        scaled = information[kept] / np.outer(size, size) if size.all() else np.zeros((1, 1))
        if np.linalg.eigvalsh(scaled)[0] < 1e-12:
            return {}
        root = np.linalg.solve(np.linalg.cholesky(scaled), (jacobian[kept] / size).T)
        names = [name for name, is_free in zip(self.parameters, free, strict=True) if is_free]
        return dict(zip(names, np.hypot.reduce(np.abs(root), axis=0), strict=True))

    def _information(self, gradients: list[Values]) -> Array:
        """Σ w·∇λ·∇λ/λ² over the failures, given the gradient in the form."""
        ages, weights = self.exact
        terms = np.vstack(np.broadcast_arrays(*self._terms(self.form[None], ages)))
        ratios = np.vstack([terms, *gradients]) / (self.coefficients @ terms)
        return (ratios * weights) @ ratios.T

    def contour(self, drop: float) -> dict[str, Array]:
        drop *= 1 + self.widening / self.sample.failures
        floor = self.log_likelihoods(self.form[None], self.coarse)[0] - drop
        rays = directions(len(self.coefficients), self.ray_count)
        forms, points = self._forms_above(floor + 1e-5), []
        for part in _parts(forms, len(self.coarse[0]) * len(rays)):
            mixture, scale = self._mixture(part, self.coarse)
            points.append(mixture.contour(mixture.maximise()[0], floor, rays) * scale[:, None, :])
        coefficients = np.concatenate(points).reshape(-1, len(self.coefficients))
        return self._parameters(np.repeat(forms, len(rays), axis=0), coefficients)

    def _forms_above(self, floor: float) -> Array:
        """A grid of the forms that can reach `floor`, zoomed until it fits them closely."""
        axes = self.form_axes
        for _ in range(6):
            axes = [np.union1d(axis, [best]) for axis, best in zip(axes, self.form, strict=True)]
            forms = self.grid(axes)
            inside = forms[self.log_likelihoods(forms, self.coarse) > floor]
            axes = [_zoom(*pair, self.form_count) for pair in zip(axes, inside.T, strict=True)]
        return inside

    def grid(self, axes: list[Array]) -> Array:
        """Every form on these axes whose elements are in order."""
        forms = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, len(axes))
        return forms[forms[:, 0] <= forms[:, -1]]


def _parts(forms: Array, values_each: int) -> list[Array]:
    return [forms[part] for part in blocks(len(forms), max(1, _VALUES_AT_ONCE // values_each))]


def _zoom(axis: Array, inside: Array, count: int) -> Array:
    """`count` values across those found inside, and a few in the gap beyond each end."""
    found = np.unique(inside)
    first, last = np.searchsorted(axis, found[[0, -1]])
    below = np.linspace(axis[max(first - 1, 0)], found[0], 4)
    above = np.linspace(found[-1], axis[min(last + 1, len(axis) - 1)], 4)
    evenly, by_rank = np.linspace(found[0], found[-1], count), np.linspace(0, 1, count)
    return np.unique(np.r_[below, (evenly + np.quantile(found, by_rank)) / 2, above])


class PowerLikelihood(Additive):
    """λ = c₀ + c₁·u^m."""

    family = Power
    ray_count = 48
    form_count = 25
    widening = 5

    def __init__(self, sample: Sample) -> None:
        super().__init__(sample)
        sample.require_spread("Power")
        start, stop, _ = sample.survived
        self._log_stop, self._has_late_entry = np.log(stop / sample.longest), start.any()
        with np.errstate(divide="ignore"):
            self._log_ratio = -np.log1p((stop - start) / start)
        low, high = EXPONENT_RANGE
        grid = np.union1d(np.geomspace(low, high, 25), np.linspace(0.5, high, 20))
        self.form_axes = [grid]
        log_ls = self.log_likelihoods(grid[:, None], self.coarse)
        padded = np.pad(log_ls, 1, constant_values=-np.inf)
        peaks = np.flatnonzero((log_ls >= padded[:-2]) & (log_ls >= padded[2:]))
        peaks = peaks[np.argsort(-log_ls[peaks])[:3]]
        found = [self._climb(*grid.take([i - 1, i + 1], mode="clip")) for i in peaks]
        forms = np.concatenate([grid[peaks], found])[:, None]
        log_ls = self.log_likelihoods(forms, self.fine)
        # A limit of the range wins a tie with a search that has crept up to it.
        self._settle(forms[np.argmax(log_ls >= log_ls.max() - 1e-12 * sample.failures)])
        aged = self.coefficients[1] * self._growth_integral(self.form[0])
        has_upward_trend = np.average(sample.ages, weights=sample.weights) > sample.mean_age
        if aged < FEWEST_IN_A_TERM and not has_upward_trend:
            # Where Linear's alpha is 0, a spike at the last failure or two is not aging.
            self._settle(np.ones(1))
        elif self.form[0] in EXPONENT_RANGE:
            self.is_held_by_constraint = bool(self.form[0] == high and aged > 0)
            self.notes.append(
                f"The exponent m stopped at {self.form[0]:g}, a limit of the range allowed, "
                f"{low:g} to {high:g}."
            )

    def _growth_integral(self, m: float) -> float:
        spans = np.exp((m + 1) * self._log_stop)
        if self._has_late_entry:
            spans *= -np.expm1((m + 1) * self._log_ratio)
        return float(self.sample.survived.count @ spans / (m + 1))

    def _climb(self, low: float, high: float) -> float:
        return optimize.minimize_scalar(
            lambda m: -self.log_likelihoods(np.array([[m]]), self.fine)[0],
            bounds=(low, high),
            method="bounded",
            options={"xatol": 1e-7 * high},
        ).x

    def _terms(self, forms: Array, ages: Array) -> list[Values]:
        return [1.0, ages**forms]

    def _integrals(self, forms: Array) -> list[Values]:
        return [self.exposure, [self._growth_integral(m) for m in forms[:, 0]]]

    def _parameters(self, forms: Array, coefficients: Array) -> dict[str, Array]:
        (rate0, growth), m = coefficients.T / self.sample.longest, forms[:, 0]
        with np.errstate(over="ignore", invalid="ignore", divide="ignore"):
            alpha = np.where(growth > 0, growth / self.sample.longest**m, 0.0)
        return {"rate0": rate0, "alpha": alpha, "m": m}

    def standard_errors(self) -> dict[str, float]:
        (ages, weights), (base, growth), m = self.exact, self.coefficients, self.form[0]
        power, log = ages**m, np.log(np.where(ages > 0, ages, 1))
        information = self._information([growth * power * log])
        # Second derivatives in m. The mixed one is 0 wherever m is at a peak.
        step = 1e-3 * (1 + m)
        before, at, after = (self._growth_integral(m + k * step) for k in (-1, 0, 1))
        in_failures = weights @ (power * log**2 / (base + growth * power))
        information[2, 2] += growth * ((before - 2 * at + after) / step**2 - in_failures)
        longest = self.sample.longest
        jacobian = np.diag([1 / longest, longest ** -(m + 1), 1])
        jacobian[1, 2] = -self.parameters["alpha"] * np.log(longest)
        free = [base > 0, growth > 0, growth > 0 and m not in EXPONENT_RANGE]
        return self._errors(information, jacobian, free)
