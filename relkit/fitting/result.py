"""A fitted law, and how sure one can be of it. Anything costly is computed when first asked for."""

import warnings
from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from relkit import _checks
from relkit._arrays import Array, Values, result
from relkit.fitting.aging import AgingTest, aging_test
from relkit.fitting.likelihood import Likelihood
from relkit.fitting.nonparametric import StepEstimate, normal_quantile, product_limit, summed_hazard
from relkit.laws import Law


class Fit:
    r"""The result of :func:`fit` or :func:`fit_history`.

    Intervals come from the profile likelihood: they span all the laws of the family whose
    log-likelihood is within :math:`z^2/2` (1.92 at 95%) of the greatest. So they keep to each
    quantity's range, and need not be symmetric. They assume that the family is the right one.
    For Power and Bathtub the margin is somewhat greater when failures are few.

    Attributes
    ----------
    law : Law
        The law of greatest likelihood.
    parameters : dict
        Its free parameters. A Bathtub's ``b1`` and ``b3`` equal its ``b2``.
    log_likelihood : float
        :math:`\ell = \sum \ln\lambda(t_i) - \sum (H(t_j) - H(e_j))`: the first sum is over the
        failures, and the second over all units, each from its entry to its exit. A failure
        between inspections counts with its probability, as in :func:`fit`.
    aic : float
        :math:`2k - 2\ell` for :math:`k` free parameters. On the same records, lower is better.
    failures : int
        How many failures the fit rests on.
    ages_observed : (float, float)
        The least and greatest age under observation. Outside them the law is a guess.
    has_intervals : bool
        Whether some failures are known only to lie between two inspections.
    is_held_by_constraint : bool
        Whether only a constraint keeps the hazard from getting steeper still: Power at
        :math:`m = 10`, or a Bathtub with a zone that has shrunk to three ages at failure and would
        fit better with fewer. Do not decide from such a law. A parameter at 0 does not count.

    Examples
    --------
    >>> from relkit import Weibull, example_path, fit, read_records
    >>> result = fit(Weibull, read_records(example_path("ball_bearings")))
    >>> [round(limit, 2) for limit in result.interval("shape")]
    [1.5, 2.79]
    >>> [round(limit) for limit in result.interval(lambda law: law.mean())]
    [58, 89]
    >>> result.aging.is_aging
    True
    """

    def __init__(self, likelihood: Likelihood) -> None:
        self._likelihood, self._sample = likelihood, likelihood.sample
        self._contours: dict[float, dict[str, Array]] = {}
        self.parameters = dict(likelihood.parameters)
        self.law = likelihood.law(self.parameters)
        self.log_likelihood = float(likelihood.maximum)
        self.aic = 2 * len(self.parameters) - 2 * self.log_likelihood
        self.failures = int(self._sample.failures)
        self.ages_observed = self._sample.youngest, self._sample.longest
        self.has_intervals = self._sample.has_intervals
        self.is_held_by_constraint = likelihood.is_held_by_constraint

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value:.6g}" for name, value in self.parameters.items())
        head = (
            f"{type(self.law).__name__}({values}) fitted to {self.failures} failures: "
            f"log-likelihood {self.log_likelihood:.3f}, AIC {self.aic:.2f}"
        )
        return "\n".join([head, *self.notes])

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What a user should know, such as that the records show no sign of aging."""
        notes, alpha = self._likelihood.notes, self.parameters.get("alpha")
        if alpha == 0:
            return ("alpha = 0: the records show no sign of aging.", *notes)
        if (alpha or self.parameters.get("shape", 0) > 1) and not self.aging.is_aging:
            return (f"The aging in this fit may be chance (p = {self.aging.p_value:.2f}).", *notes)
        return tuple(notes)

    @cached_property
    def standard_errors(self) -> dict[str, float | None]:
        """Each parameter's standard error, or None if it is at a limit or not identified."""
        errors = self._likelihood.standard_errors()
        return {name: float(errors[name]) if name in errors else None for name in self.parameters}

    @cached_property
    def aging(self) -> AgingTest:
        """The test of whether the records show any aging. It does not depend on the family."""
        return aging_test(self._sample)

    def aging_after(self, age: float) -> AgingTest:
        """The same test on what happened beyond `age`, for a run-in can mask later aging.

        With inspection data, `age` must not lie inside any failure's interval.
        """
        return aging_test(self._sample, _checks.single("age", _checks.non_negative("age", age)))

    def survival_estimate(self, level: float = 0.95) -> StepEstimate:
        """The reliability of the same records without a law: Kaplan–Meier's, or Turnbull's."""
        if self._sample.is_history:
            raise ValueError("a repair history has no share still working; use nelson_aalen()")
        return product_limit(self._sample, level)

    def nelson_aalen(self, level: float = 0.95) -> StepEstimate:
        """The cumulative hazard of the same records, estimated without a law.

        For inspection data it sums the hazards of Turnbull's estimate.
        """
        return summed_hazard(self._sample, level)

    def interval(
        self, quantity: str | Callable[[Law], ArrayLike], level: float = 0.95
    ) -> tuple[float, float]:
        """The confidence interval of a parameter, or of any number computed from the law.

        Parameters
        ----------
        quantity : str or callable
            A parameter's name, or a function such as ``lambda law: law.ppf(0.1)``. The function
            is given a fleet of laws, and returns one number for each.
        level : float
            The confidence level.
        """
        if callable(quantity):
            values = np.asarray(quantity(self._plausible_laws(level)), float)
            if values.ndim != 1:
                raise ValueError("quantity must give one number for each law of a fleet")
        elif quantity in self.parameters:
            values = self._contour(level)[quantity]
        else:
            names = ", ".join(self.parameters)
            raise ValueError(f"quantity must be a function or one of {names}, got {quantity!r}")
        return result(values.min()), result(values.max())

    def intervals(self, level: float = 0.95) -> dict[str, tuple[float, float]]:
        """The confidence interval of each parameter."""
        return {name: self.interval(name, level) for name in self.parameters}

    def survival_band(self, t: ArrayLike, level: float = 0.95) -> tuple[Values, Values]:
        """The lower and upper confidence limits of the reliability at each age `t`, in [0, 1]."""
        ages, laws = _checks.numbers("t", t), self._plausible_laws(level)
        limits = np.empty((2, ages.size))
        for i in range(0, ages.size, 100):
            survival = laws.sf(ages.reshape(-1, 1)[i : i + 100])
            limits[:, i : i + 100] = survival.min(axis=1), survival.max(axis=1)
        lower, upper = limits.reshape(2, *ages.shape)
        return result(lower), result(upper)

    def _contour(self, level: float) -> dict[str, Array]:
        drop = normal_quantile(level) ** 2 / 2
        if drop not in self._contours:
            contour, best = self._likelihood.contour(drop), self._likelihood.parameters
            self._contours[drop] = {name: np.append(contour[name], best[name]) for name in best}
        return self._contours[drop]

    def _plausible_laws(self, level: float) -> Law:
        contour = self._contour(level)
        usable = self._likelihood.is_representable(contour)
        if not usable.all():
            warnings.warn(
                f"The records allow {type(self.law).__name__} laws too extreme for floating-point "
                "numbers. They were left out, so intervals may be too narrow.",
                stacklevel=3,
            )
        return self._likelihood.law({name: values[usable] for name, values in contour.items()})
