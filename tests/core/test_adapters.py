"""SciPy distributions and hazard functions as laws."""

import math
import pickle

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from relkit import (
    AccuracyError,
    Gompertz,
    PartialFailures,
    Serviced,
    Weibull,
    as_law,
    optimal_replacement,
    renewal_function,
)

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


def test_a_tail_that_scipy_computes_as_one_minus_the_cdf():
    law, t = as_law(stats.fisk(3)), np.array([1e-30, 20, 1e3, 1e5, 1e40, 1e250])
    exact = np.logaddexp(0, 3 * np.log(t))
    assert_allclose(law.logsf(t), -exact, rtol=1e-12)
    assert_allclose(law.logpdf(t), np.log(3) + 2 * np.log(t) - 2 * exact, rtol=1e-12)
    assert_allclose(law.isf(1e-300), 1e100, rtol=1e-10)
    assert optimal_replacement(stats.fisk(3), 1, 5).interval == pytest.approx(0.5337, abs=5e-5)


@pytest.mark.parametrize(
    "frozen",
    [stats.weibull_min(5), stats.lognorm(0.02), stats.gompertz(0.1), stats.fisk(8), stats.rice(1)],
)
def test_renewals_do_not_wait_for_a_tail_to_be_integrated(frozen):
    law = as_law(frozen)
    renewal_function(law, np.linspace(0, 10, 1000))
    assert not law._tails


def test_renewals_do_not_trust_an_sf_that_is_at_odds_with_the_density():
    class Skewed(stats.rv_continuous):
        def _pdf(self, t):
            return np.exp(-t)

        def _cdf(self, t):
            return -np.expm1(-t)

        def _sf(self, t):
            return np.exp(-t * (1 + 1e-8))

    t = np.linspace(0, 10, 50)
    assert_allclose(renewal_function(Skewed(a=0)(), t), t, rtol=1e-10)


def test_a_spot_check_vouches_for_no_later_time():
    law, t = as_law(stats.fisk(3)), np.array([2, 1e3, 1e6])
    assert_allclose([law.sf(one) for one in t], 1 / (1 + t**3), rtol=1e-11)


def test_a_tail_at_the_end_of_a_bounded_life():
    gap = 2.0 ** -np.array([5, 20, 40])
    assert_allclose(as_law(stats.triang(0.5)).sf(1 - gap), 2 * gap**2, rtol=1e-7)


def test_a_density_whose_formula_underflows_near_time_zero():
    law = as_law(stats.exponweib(0.05, 20))  # F = (1 − exp(−t²⁰))^0.05, which starts as t
    assert_allclose([law.cdf(1e-30), law.pdf(1e-30)], [1e-30, 1], rtol=1e-7)


def test_a_density_that_underflows_says_where_it_is_resolved():
    law = as_law(stats.rice(0))  # Rayleigh's law, but with no formula for the log density
    assert_allclose(law.logsf([8, 30]), [-32, -450], rtol=1e-12)
    assert (law.sf(1e3), law.hazard(np.inf)) == (0, np.inf)
    for method, x in [(law.logsf, 50), (law.logpdf, 50), (law.isf, 1e-305)]:
        with pytest.raises(AccuracyError, match="too far in the tail"):
            method(x)


class OnlyDensity(stats.rv_continuous):
    def _pdf(self, x):
        return x * np.exp(-x)


GAMMA, WEIBULL_MIN = (
    stats.make_distribution(stats.gamma),
    stats.make_distribution(stats.weibull_min),
)
NORMAL = stats.Normal(mu=9, sigma=6)
SAME_LAWS = {
    "made": (GAMMA(a=2.5), stats.gamma(2.5)),
    "fisk": (stats.make_distribution(stats.fisk)(c=3), stats.fisk(3)),
    "no shapes": (stats.make_distribution(stats.halfnorm)(), stats.halfnorm()),
    "shifted": (300 * WEIBULL_MIN(c=2) + 50, stats.weibull_min(2, 50, 300)),
    "truncated": (stats.truncate(NORMAL, lb=0), stats.truncnorm(-1.5, np.inf, 9, 6)),
    "far truncated": (stats.truncate(stats.Normal(), 10, 12), stats.truncnorm(10, 12)),
    "exp": (stats.exp(stats.Normal(mu=0, sigma=0.5)), stats.lognorm(0.5)),
    "abs": (stats.abs(stats.Normal(mu=2, sigma=1)), stats.foldnorm(2)),
    "reciprocal": (1 / GAMMA(a=4), stats.invgamma(4)),
    "square": (WEIBULL_MIN(c=6) ** 2, Weibull(1, 3)),
    "first of 8": (stats.order_statistic(WEIBULL_MIN(c=3), r=1, n=8), Weibull(0.5, 3)),
    "mixture": (
        stats.Mixture([stats.Uniform(a=0, b=1), stats.Uniform(a=2, b=3)], weights=[0.4, 0.6]),
        stats.rv_histogram(([2, 0, 3], [0, 1, 2, 3])),
    ),
    "fleet": (WEIBULL_MIN(c=[2, 3]) * np.array([[1], [5]]), Weibull([[1], [5]], [2, 3])),
    "truncated fleet": (
        stats.truncate(NORMAL, lb=[0, 3]),
        stats.truncnorm([-1.5, -1], np.inf, 9, 6),
    ),
    "unfrozen": (stats.rayleigh, Weibull(2**0.5, 2)),
    "own class": (OnlyDensity(a=0), stats.gamma(2)),
}


@pytest.mark.parametrize("name", SAME_LAWS)
def test_one_law_in_two_of_scipys_forms(name):
    def summary(given):
        law, q = as_law(given), np.array([1e-7, 0.3, 0.99]).reshape(-1, 1, 1)
        t = law.ppf(q)
        optimum = optimal_replacement(given, 1, 9).cost_rate
        tables = t, law.isf(1e-40 * q), law.logpdf(t), law.hazard(t), law.mean(), law.std(), optimum
        return np.concatenate(tables, axis=None)

    first, second = SAME_LAWS[name]
    assert_allclose(summary(first), summary(second), rtol=1e-8)
    law = as_law(first)
    draws = law.rvs((300, *np.shape(law.median())), random_state=1)
    assert stats.kstest(law.cdf(draws).ravel(), "uniform").pvalue > 1e-3
    assert np.all(pickle.loads(pickle.dumps(law)).isf(1e-20) == law.isf(1e-20))


def test_a_newer_object_serves_as_an_interval_and_as_a_stage():
    assert_allclose(Serviced(Weibull(1, 1), GAMMA(a=1) / 3).q, 0.25)
    assert_allclose(PartialFailures([GAMMA(a=2), 1]).sf(4), stats.gamma.sf(4, 3), rtol=1e-10)


def test_a_mixture_of_narrow_peaks_far_apart():
    peaks = [stats.Normal(mu=mu, sigma=1) for mu in (100, 1e3, 1e5)]
    law = as_law(stats.Mixture(peaks, weights=[0.3, 0.699, 0.001]))
    assert_allclose(law.mean(), 30 + 699 + 100, rtol=1e-10)
    assert_allclose(law.logsf(1e5 + 50), np.log(0.001) + stats.norm.logsf(50), rtol=1e-10)


def test_a_histogram_with_empty_bins():
    counts, edges = np.array([0, 3, 0, 1, 4, 0]), np.arange(7.0)
    law = as_law(stats.rv_histogram((counts, edges))(scale=10))
    assert_allclose(law.mean(), np.average(10 * edges[1:] - 5, weights=counts), rtol=1e-12)
    assert_allclose(law.sf([5, 25, 49.999, 55]), [1, 5 / 8, 5e-5, 0], rtol=1e-9)


def test_a_density_that_does_not_add_up_is_refused():
    with pytest.raises(AccuracyError, match="does not add up"):
        as_law(OnlyDensity(a=0, b=3)).mean()


def test_a_density_inside_a_function_draws_a_warning():
    with pytest.warns(UserWarning, match="as a density does"):
        assert as_law(lambda t: np.exp(-t)).mean() == np.inf


def test_densities_that_are_infinite_after_time_zero():
    late = stats.gamma(0.5, loc=1)
    t = np.array([2.1, 2.5, 3.7])
    assert_allclose(PartialFailures([late, late]).cdf(t), -np.expm1(2 - t), rtol=1e-7)
    assert_allclose(Serviced(late, Weibull(1, 1)).q, np.exp(-1) / 2**0.5, rtol=1e-9)
    series = sum(stats.gamma.cdf(t, n / 2, loc=n) for n in (1, 2, 3))
    assert_allclose(renewal_function(late, t), series, rtol=1e-7)


def test_a_law_shifted_to_start_at_zero_can_be_an_interval():
    # Near 0 its density is noise, since t − loc has lost its digits.
    element = Serviced(Weibull(1, 1), stats.semicircular(loc=1))
    assert_allclose(element.sf(1.5), np.exp(-1.5), rtol=1e-9)


def test_an_early_density_that_underflows_is_not_guessed():
    law = as_law(stats.invweibull(2))  # f = 2·exp(−1/t²)/t³, with no formula for its logarithm
    assert law.logpdf([0.05, 0.001]).tolist() == [pytest.approx(np.log(16e3) - 400), -np.inf]
