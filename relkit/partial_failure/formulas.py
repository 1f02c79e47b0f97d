r"""Paper 5's formulas for constant rates: the exact ones, and those that it prints.

The rate is :math:`\lambda_0` until a partial failure and :math:`\lambda_0 + \Delta\lambda` after
it, and :math:`T` is the period between services. With the paper's (7), most functions need only
`dose` :math:`= \lambda_0 T \ge 0`, `k_lambda` :math:`= \Delta\lambda/\lambda_0 > -1` and `k_tau`
:math:`= \tau_0/T`, from 0 to 1. Arguments broadcast. For more stages, or stages that age, use
:class:`relkit.PartialFailures`.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from relkit import _checks
from relkit._arrays import Array, Values, result

__all__ = [
    "Sensitivities",
    "approximate_reliability",
    "degraded_probability",
    "gain",
    "overall_reliability",
    "printed_degraded_probability",
    "printed_recursion",
    "printed_reliability",
    "reliability",
    "sensitivities",
]


@np.errstate(all="ignore")
def reliability(dose: ArrayLike, k_lambda: ArrayLike) -> Values:
    r"""The chance of no complete failure in the period, when one partial failure is survived.

    :math:`P = e^{-\lambda_0 T}\,[1 + (1 - e^{-K_\lambda\lambda_0 T})/K_\lambda]`, from paper 5's
    (4), (5) and (7). At :math:`K_\lambda = 0` it is (8).

    Examples
    --------
    >>> reliability(4, [0.1, 0.3, 0.5, -0.2]).round(5)
    array([0.0787 , 0.06098, 0.04999, 0.13055])
    """
    dose, k_lambda, k_tau = _ratios(dose, k_lambda)
    return result(np.minimum(np.exp(-dose) + _degraded(dose, k_lambda, k_tau), 1))


@np.errstate(all="ignore")
def degraded_probability(dose: ArrayLike, k_lambda: ArrayLike, k_tau: ArrayLike = 0) -> Values:
    r"""The chance of a partial failure after :math:`K_\tau T`, and no complete one by :math:`T`.

    :math:`e^{-\lambda_0 T}(1 - e^{-K_\lambda\lambda_0 T(1 - K_\tau)})/K_\lambda` is paper 5's
    integral (4) taken from :math:`K_\tau T` to :math:`T`. With `k_tau` = 0 it is :math:`P_1(T)`.

    Examples
    --------
    >>> degraded_probability(4, 0.1, [0, 0.1, 1]).round(5)
    array([0.06038, 0.05537, 0.     ])
    """
    return result(_degraded(*_ratios(dose, k_lambda, k_tau)))


@np.errstate(all="ignore")
def gain(dose: ArrayLike, k_lambda: ArrayLike, k_tau: ArrayLike = 0) -> Values:
    r"""How many times carrying on raises the chance that a device intact at :math:`K_\tau T` lasts.

    :math:`G = 1 + (1 - e^{-K_\lambda\lambda_0 T(1 - K_\tau)})/K_\lambda`. With `k_tau` = 0 it is
    :math:`P/P_0`. Paper 5's gain is the factor that multiplies :math:`P_0` in its (3); this is the
    same factor by its (4), whose integral is taken from :math:`K_\tau T` on.

    Examples
    --------
    >>> gain([0.1, 1, 4], 0.3).round(2)
    array([1.1 , 1.86, 3.33])
    """
    dose, k_lambda, k_tau = _ratios(dose, k_lambda, k_tau)
    return result(1 + _decay_integral(k_lambda, dose * (1 - k_tau)))


class Sensitivities(NamedTuple):
    """The partial derivatives by `rate0`, `delta_rate` and `period`, each with the others fixed.

    Examples
    --------
    >>> sensitivities(0.001, 0.0003, 4000).period < 0
    True
    """

    rate0: Values
    delta_rate: Values
    period: Values


@np.errstate(all="ignore")
def sensitivities(
    rate0: ArrayLike, delta_rate: ArrayLike, period: ArrayLike, *, degraded: bool = False
) -> Sensitivities:
    r"""The derivatives of :math:`P(T)` by :math:`\lambda_0`, :math:`\Delta\lambda` and :math:`T`.

    With `degraded`, they are those of :math:`P_1(T)`, which paper 5 proposes after its (8).
    With :math:`z = \Delta\lambda\,T`, the derivative of either by :math:`\Delta\lambda` is
    :math:`-\lambda_0 T^2 e^{-\lambda_0 T}(1 - (1 + z)e^{-z})/z^2`.

    Examples
    --------
    >>> [f"{slope:.4g}" for slope in sensitivities(0.001, 0.0003, 4000)]
    ['-201.3', '-68.66', '-5.546e-05']
    """
    rate0, delta_rate, period = _together(
        rate0=_checks.positive("rate0", rate0),
        delta_rate=_checks.numbers("delta_rate", delta_rate),
        period=_checks.non_negative("period", period),
    )
    rate1 = rate0 + delta_rate
    _checks.require("delta_rate", delta_rate, (rate1 > 0) & (rate1 < np.inf), "finite and > -rate0")
    dose0, dose1 = rate0 * period, rate1 * period
    slow, fast = np.minimum(rate0, rate1), np.maximum(rate0, rate1)
    p1_per_rate0 = np.exp(-slow * period) * _decay_integral(np.abs(delta_rate), period)
    by_rate1 = -dose0 * _second_stage_weight(dose0, dose1) * period
    if degraded:
        by_rate0 = (1 - dose0) * p1_per_rate0
        by_period = rate0 * (np.exp(-fast * period) - slow * p1_per_rate0)
    else:
        # P is symmetric in the two rates, and raising rate0 raises both: two terms of one sign.
        by_rate0 = by_rate1 - dose1 * _second_stage_weight(dose1, dose0) * period
        by_period = -rate1 * (rate0 * p1_per_rate0)
    return Sensitivities(result(by_rate0), result(by_rate1), result(by_period))


def overall_reliability(
    no_complete_failure: ArrayLike,
    no_external_event: ArrayLike,
    no_operator_error: ArrayLike,
    no_expert_system_error: ArrayLike = 1,
) -> Values:
    r"""The chance :math:`P^*` that none of four independent things ends the run; paper 5's (9).

    It is the product of the four chances. Leave out the last if there is no expert system.

    Examples
    --------
    >>> round(overall_reliability(0.95, 0.99, 0.98, 0.995), 4)
    0.9171
    """
    chances = _together(**{name: _checks.fraction(name, x) for name, x in locals().items()})
    return result(np.prod(chances, axis=0))


@np.errstate(all="ignore")
def printed_recursion(
    rates: Iterable[ArrayLike], durations: Iterable[ArrayLike], period: ArrayLike
) -> Array:
    r"""Paper 5's (2) as printed. Its terms are **not** the probabilities of the states.

    :math:`P_0 = e^{-\lambda_0\tau_0}` and
    :math:`P_i = P_{i-1}\,e^{-\lambda_i(T - \tau_0 - \dots - \tau_{i-1})}`, along the first axis,
    for n + 1 `rates` and the n `durations` of the stages that ended within the `period`.
    The probabilities are :meth:`relkit.PartialFailures.state_probabilities`.

    Examples
    --------
    >>> printed_recursion([0.001, 0.0011], [10], 100).round(3)
    array([0.99 , 0.897])
    """
    named_rates = _checks.listed("rates", rates, "numbers")
    named_durations = _checks.listed("durations", durations, "numbers")
    count = len(named_rates)
    if count != len(named_durations) + 1:
        raise ValueError(
            f"rates must have one more entry than durations, got {count} and {len(named_durations)}"
        )
    period, *rest = _together(
        period=_checks.non_negative("period", period),
        **{name: _checks.positive(name, x) for name, x in named_rates.items()},
        **{name: _checks.non_negative(name, x) for name, x in named_durations.items()},
    )
    moments = np.cumsum(rest[count:], axis=0)
    within = moments[-1] <= period * (1 + 1e-12)  # 0.1 + 0.2 may fill a period of 0.3
    _checks.require("the sum of durations", moments[-1], within, "at most the period")
    spans = np.concatenate([moments[:1], np.maximum(period - moments, 0)])
    return result(np.exp(-np.cumsum(np.array(rest[:count]) * spans, axis=0)))


@np.errstate(all="ignore")
def printed_reliability(dose: ArrayLike, k_lambda: ArrayLike, k_tau: ArrayLike) -> Values:
    r"""Paper 5's (3) as printed. It is **not** a probability: use :func:`reliability`.

    :math:`P_c = e^{-\lambda_0 T}(1 + e^{-\Delta\lambda(T - \tau_0)})` leaves out the chance that
    the partial failure happens at all, and so can exceed 1.

    Examples
    --------
    >>> round(printed_reliability(0.1, 0.1, 0.1), 2)
    1.8
    """
    dose, k_lambda, k_tau = _ratios(dose, k_lambda, k_tau)
    return result(np.exp(-dose) + np.exp(-dose * (k_tau + (1 + k_lambda) * (1 - k_tau))))


@np.errstate(all="ignore")
def printed_degraded_probability(dose: ArrayLike, k_lambda: ArrayLike) -> Values:
    r"""Paper 5's (6) as printed, with :math:`\lambda_1` read as :math:`\lambda_0 + \Delta\lambda`.

    :math:`e^{-\lambda_0 T}(1 - e^{-\lambda_1 T})\,\lambda_0/\lambda_1` counts :math:`\lambda_0`
    twice after the partial failure, so it is **too low**: use :func:`degraded_probability`.
    A :math:`\Delta` has probably dropped out, perhaps only from our copy.

    Examples
    --------
    >>> round(printed_degraded_probability(4, 0.1), 5)
    0.01645
    """
    dose, k_lambda, _ = _ratios(dose, k_lambda)
    return result(np.exp(-dose) * _decay_integral(1 + k_lambda, dose))


def approximate_reliability(dose: ArrayLike) -> Values:
    r"""Paper 5's (8), :math:`P \approx e^{-\lambda_0 T}(1 + \lambda_0 T)`.

    It is close to :func:`reliability` when :math:`\lvert K_\lambda\rvert\,\lambda_0 T \ll 1`.
    The risk :math:`1 - P` of a reliable device also needs :math:`\lvert K_\lambda\rvert \ll 1`.

    Examples
    --------
    >>> round(approximate_reliability(4), 5)
    0.09158
    """
    return reliability(dose, 0)


def _together(**arrays: Array) -> tuple[Array, ...]:
    _checks.common_shape(**{name: array.shape for name, array in arrays.items()})
    return np.broadcast_arrays(*arrays.values())


def _ratios(dose: ArrayLike, k_lambda: ArrayLike, k_tau: ArrayLike = 0) -> tuple[Array, ...]:
    change = _checks.numbers("k_lambda", k_lambda)
    _checks.require("k_lambda", change, (change > -1) & (change < np.inf), "finite and > -1")
    dose, k_tau = _checks.non_negative("dose", dose), _checks.fraction("k_tau", k_tau)
    return _together(dose=dose, k_lambda=change, k_tau=k_tau)


def _decay_integral(rate: Array, span: Array) -> Array:
    """∫ exp(−rate·u) du over (0, span), for a rate of either sign or 0."""
    z = rate * span
    return np.where(np.abs(z) < 1, span * special.exprel(-z), -np.expm1(-z) / rate)


def _degraded(dose: Array, k_lambda: Array, k_tau: Array) -> Array:
    # Taking out the slower stage's decay leaves an integral that cannot overflow.
    remaining = dose * (1 - k_tau)
    decay = np.exp(-dose * k_tau - (1 + np.minimum(k_lambda, 0)) * remaining)
    return decay * _decay_integral(np.abs(k_lambda), remaining)


def _second_stage_weight(first: Array, second: Array) -> Array:
    """∫ s·exp(−first·(1 − s) − second·s) ds over (0, 1): s is the second stage's share of T."""
    gap = np.abs(second - first)
    weight = np.where(gap < 1e-8, 1 / 2 - gap / 3, special.gammainc(2, gap) / gap / gap)
    mirrored = special.exprel(-gap) - weight
    return np.exp(-np.minimum(first, second)) * np.where(second >= first, weight, mirrored)
