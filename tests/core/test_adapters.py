"""SciPy distributions and hazard functions as laws."""

import math

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from relkit import AccuracyError, Gompertz, Weibull, as_law

WEIBULL = stats.weibull_min(3)


@pytest.mark.parametrize(
    "hazard, mean",
    [
        (lambda t: 0.5, 2),
        (lambda t: 0.1 * t**-0.9, Weibull(1, 0.1).mean()),
        (lambda t: 1e-9 * math.exp(1e-8 * t), Gompertz(1e-9, 1e-8).mean()),
        (lambda t: 1e9 * math.exp(1e8 * t), Gompertz(1e9, 1e8).mean()),
        (lambda t: WEIBULL.pdf(t) / WEIBULL.sf(t), WEIBULL.mean()),
        (lambda t: 1 / (1 - t), 0.5),
        (lambda t: 3 / (1 + t), 0.5),
        (lambda t: 1 / (1 + t), np.inf),
    ],
)
def test_mean_from_a_hazard_function(hazard, mean):
    assert_allclose(as_law(hazard).mean(), mean, rtol=1e-11)


@pytest.mark.parametrize("jump", np.random.default_rng(1).uniform(1, 9, 12))
def test_a_jump_is_found_wherever_it_lies(jump):
    assert_allclose(as_law(lambda t: 2.0 * (t > jump)).mean(), jump + 0.5, rtol=1e-11)


def test_a_hazard_that_turns_negative_is_refused_only_where_it_does():
    law = as_law(lambda t: 1 - t)
    assert_allclose(law.cumulative_hazard(0.5), 0.375)
    with pytest.raises(ValueError, match="hazard function's value must be >= 0"):
        law.sf(2)


def test_a_formula_that_breaks_down_in_the_far_tail_says_so():
    law = as_law(lambda t: WEIBULL.pdf(t) / WEIBULL.sf(t))
    assert law.sf(50) == 0
    with pytest.raises(AccuracyError, match="too far in the tail"):
        law.cumulative_hazard(50)


@pytest.mark.parametrize("t", [1e-9, 5, 800, 1e4, 1e7, 1e13])
def test_gamma_goes_on_where_scipy_underflows(t):
    with mp.workdps(60):
        tail = mp.gammainc(2.5, t, regularized=True)
        cumulative, rate = -mp.log(tail), mp.mpf(t) ** 1.5 * mp.exp(-t) / mp.gamma(2.5) / tail
    law = as_law(stats.gamma(2.5))
    assert_allclose(law.cumulative_hazard(t), float(cumulative), rtol=1e-12)
    assert_allclose(law.hazard(t), float(rate), rtol=1e-9)


@pytest.mark.parametrize(
    "frozen",
    [stats.lognorm(3), stats.pareto(1.01), stats.beta(2, 3), stats.invgauss(0.5)]
    + [stats.uniform(5, 2), stats.weibull_min([1, 2], scale=[[3], [4]])],
    ids=lambda frozen: frozen.dist.name,
)
def test_moments_match_scipys_closed_forms(frozen):
    law = as_law(frozen)
    assert_allclose([law.mean(), law.var()], frozen.stats("mv"), rtol=1e-11)
