"""Paper 5's closed forms against its definitions, integrated by SymPy and evaluated by mpmath."""

from functools import cache
from itertools import product

import mpmath as mp
import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose

from relkit import PartialFailures
from relkit import partial_failure_formulas as formulas

DOSES = [1e-12, 1e-4, 0.3, 4, 60, 600]
CHANGES = [-1 + 1e-9, -0.9, -0.2, -1e-7, -1e-15, 1e-30, 1e-12, 1e-8, 1e-4, 0.1, 0.5, 7, 1e9]
RATE0, DELTA, PERIOD, START, MOMENT = symbols = sp.symbols("rate0 delta period start moment")


@cache
def integral(second_rate):
    """The paper's (4), from START to PERIOD."""
    integrand = RATE0 * sp.exp(sp.expand(-RATE0 * MOMENT - second_rate * (PERIOD - MOMENT)))
    return sp.integrate(integrand, (MOMENT, START, PERIOD), conds="none")


@cache
def compiled(expression):
    return sp.lambdify(symbols[:4], expression, "mpmath")


def exact(expression, rate0, delta, period, start=0):
    with mp.workdps(400):
        return float(compiled(expression)(*map(mp.mpf, (rate0, delta, period, start))))


def close(got, expected):
    assert_allclose(got, expected, rtol=1e-12, atol=1e-300)


@pytest.mark.parametrize(("dose", "k_lambda"), list(product(DOSES, CHANGES)))
def test_ratio_forms_equal_the_integral_4(dose, k_lambda):
    degraded, intact = integral(RATE0 + DELTA), sp.exp(-RATE0 * PERIOD)
    close(formulas.reliability(dose, k_lambda), exact(intact + degraded, 1, k_lambda, dose))
    for k_tau in 0, 0.1, 1 - 1e-9, 1:
        at = 1, k_lambda, dose, mp.fmul(dose, k_tau, exact=True)
        close(formulas.degraded_probability(dose, k_lambda, k_tau), exact(degraded, *at))
        close(formulas.gain(dose, k_lambda, k_tau), exact(1 + degraded / intact, *at))


@pytest.mark.parametrize("degraded", [False, True])
@pytest.mark.parametrize("rate0", [1e-9, 1e-3, 1e9])
def test_sensitivities_equal_symbolic_derivatives(rate0, degraded):
    chance = integral(RATE0 + DELTA) + (0 if degraded else sp.exp(-RATE0 * PERIOD))
    slopes = [sp.diff(chance, x) for x in (RATE0, DELTA, PERIOD)]
    for dose, k_lambda in product(DOSES, CHANGES):
        at = rate0, k_lambda * rate0, dose / rate0
        got = formulas.sensitivities(*at, degraded=degraded)
        close(got, [exact(slope, *at) for slope in slopes])


def test_an_unchanged_rate_gives_cold_standby():
    dose = np.array([0, *DOSES])
    close(formulas.approximate_reliability(dose), np.exp(-dose) * (1 + dose))
    close(formulas.degraded_probability(dose, 0), np.exp(-dose) * dose)
    close(formulas.gain(dose, 0, 0.25), 1 + 0.75 * dose)
    close(formulas.sensitivities(2, 0, 3), np.exp(-6) * np.array([-18, -9, -12]))


def test_nothing_fails_in_no_time():
    assert formulas.reliability(0, 0.3) == formulas.gain(0, 0.3) == 1
    assert formulas.sensitivities(2, 1, 0) == (0, 0, 0)
    assert formulas.sensitivities(2, 1, 0, degraded=True) == (0, 0, 2)


def test_far_tails_do_not_overflow():
    close(formulas.reliability(2000, -0.875), np.exp(-250) / 0.875)
    close(formulas.gain(1e308, 10), 1.1)
    assert formulas.gain(2000, -0.875) == np.inf


def test_formulas_agree_with_the_general_law():
    period, k_lambda = np.array([[1], [400], [4000]]), np.array([0.1, 0.3, 0, -0.2])
    device = PartialFailures([1e-3, 1e-3 * (1 + k_lambda)])
    close(formulas.reliability(1e-3 * period, k_lambda), device.sf(period))
    close(formulas.sensitivities(1e-3, 1e-3 * k_lambda, period).period, -device.pdf(period))


@pytest.mark.parametrize(("dose", "k_lambda"), list(product([1e-9, 0.1, 4], [-0.2, 0, 0.5])))
def test_printed_3_and_6(dose, k_lambda):
    three = sp.exp(-RATE0 * PERIOD) * (1 + sp.exp(-DELTA * (PERIOD - START)))
    got = formulas.printed_reliability(dose, k_lambda, 0.1)
    close(got, exact(three, 1, k_lambda, dose, 0.1 * dose))
    six = integral(2 * RATE0 + DELTA)
    close(formulas.printed_degraded_probability(dose, k_lambda), exact(six, 1, k_lambda, dose))


def test_printed_2_charges_each_rate_up_to_the_end_of_the_period():
    terms = formulas.printed_recursion([1, 2, 3], [0.1, 0.3], 1)
    close(terms, np.exp([-0.1, -0.1 - 2 * 0.9, -0.1 - 2 * 0.9 - 3 * 0.6]))
    close(formulas.printed_recursion([1, 2, 3], [0.1, 0.2], 0.3)[2], np.exp(-0.5))


def test_printed_2_broadcasts_within_each_stage():
    terms = formulas.printed_recursion([1, [2, 3]], [0.5], [[1], [2], [4]])
    assert terms.shape == (2, 3, 2)
    close(terms[:, 2, 1], np.exp([-0.5, -0.5 - 3 * 3.5]))


def test_product_9():
    close(formulas.overall_reliability([0.5, 1], 0.9, 0.8, 0.25), [0.09, 0.18])
    close(formulas.overall_reliability(0.5, 0.9, 0.8), 0.36)


def test_scalars_give_floats():
    assert {type(formulas.gain(1, 1)), *map(type, formulas.sensitivities(1, 1, 1))} == {float}


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (formulas.reliability, (-1, 0.1), "dose"),
        (formulas.reliability, (1, -1), "k_lambda must be finite and > -1"),
        (formulas.reliability, (1, np.inf), "k_lambda"),
        (formulas.reliability, ([1, 2], [1, 2, 3]), r"dose \(2,\), k_lambda \(3,\)"),
        (formulas.gain, (1, 0.1, 400), "k_tau"),
        (formulas.degraded_probability, (np.nan, 0.1), "dose"),
        (formulas.printed_reliability, (1, 0.1, -0.1), "k_tau"),
        (formulas.printed_degraded_probability, (1, "0.1"), "k_lambda"),
        (formulas.approximate_reliability, (np.inf,), "dose"),
        (formulas.sensitivities, (0, 1, 1), "rate0"),
        (formulas.sensitivities, (1, -1, 1), "delta_rate"),
        (formulas.sensitivities, (1, 1, -1), "period"),
        (formulas.overall_reliability, (0.9, 0.9, 98), "no_operator_error"),
        (formulas.printed_recursion, (1, [1], 2), "rates must list"),
        (formulas.printed_recursion, ([1], [], 2), "durations must list"),
        (formulas.printed_recursion, ([1, 2], [1, 1], 3), "one more entry"),
        (formulas.printed_recursion, ([1, -2], [1], 3), r"rates\[1\]"),
        (formulas.printed_recursion, ([1, 2, 3], [2, 2], 3), "sum of durations"),
    ],
)
def test_bad_input_is_named(function, arguments, message):
    with pytest.raises(ValueError, match=message):
        function(*arguments)
