"""Sums of stages, against laws whose sums are known."""

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from relkit import AccuracyError, PartialFailures, Serviced, Weibull, as_law

TIMES = np.array([1e-6, 0.1, 1, 3, 10, 300])


@pytest.mark.parametrize(
    "rates", [[1, 1 + 1e-13, 1 - 1e-9], [1e9, 1e-9], [1, 0.8, 0.6, 0.4], [1e-3, 5, 1e6, 1]]
)
def test_constant_rates_match_partial_fractions_at_200_digits(rates):
    law = PartialFailures(rates)
    with mp.workdps(200):
        exact = list(map(mp.mpf, rates))
        weights = [mp.fprod(b / (b - a) for b in exact if b != a) for a in exact]
        for t in law.mean() * np.r_[1e-12, TIMES, 1e6]:
            terms = [w * mp.exp(-a * t) for w, a in zip(weights, exact, strict=True)]
            assert_allclose(law.cumulative_hazard(t), float(-mp.log(sum(terms))), rtol=1e-12)
            assert_allclose(law.hazard(t), float(mp.fdot(terms, exact) / sum(terms)), rtol=1e-12)


@pytest.mark.parametrize("count", [1, 2, 60, 300])
def test_equal_rates_give_poisson_states(count):
    t = np.array([0.5, 1.01, 20, count])
    expected = stats.poisson.pmf(np.arange(count)[:, None], t)
    law = PartialFailures([1] * count)
    assert_allclose(law.state_probabilities(t), expected, rtol=1e-11, atol=1e-200)
    assert_allclose(law.cdf(t), stats.gamma.cdf(t, count), rtol=1e-11, atol=1e-200)


@pytest.mark.parametrize("shapes", [[0.3, 0.2], [0.1, 0.1, 3], [2, 30]])
def test_gamma_stages_add_their_shapes(shapes):
    law, exact = PartialFailures(map(stats.gamma, shapes)), as_law(stats.gamma(sum(shapes)))
    t = TIMES * sum(shapes)
    assert_allclose(law.cumulative_hazard(t), exact.cumulative_hazard(t), 1e-10, atol=1e-150)
    assert_allclose(law.hazard(t), exact.hazard(t), rtol=1e-8, atol=1e-140)


def test_a_long_chain_of_general_stages():
    t = [40, 80, 160]
    assert_allclose(PartialFailures([Weibull(1, 1)] * 80).sf(t), stats.gamma.sf(t, 80), rtol=1e-9)


def test_uniform_stages_give_irwin_hall():
    law, exact = PartialFailures([stats.uniform(1, 1)] * 3), stats.irwinhall(3, loc=3)
    t = [2, 3.01, 4, 4.5, 5.99, 7]
    assert_allclose([law.sf(t), law.pdf(t)], [exact.sf(t), exact.pdf(t)], rtol=1e-9)
    assert law.ppf([0, 1]).tolist() == [3, 6]


def test_general_states_match_the_exponential_chain():
    general, chain = PartialFailures([Weibull(1, 1), 3, 2]), PartialFailures([1, 3, 2])
    t = np.r_[0, TIMES[:-1]]
    assert_allclose(general.state_probabilities(t), chain.state_probabilities(t), rtol=1e-9)


def test_the_order_of_stages_does_not_matter():
    stages = [Serviced(Weibull(1000, 2), 400), Serviced(Weibull(900, 3), Weibull(500, 2))]
    t = [100, 2500, 2e4]
    assert_allclose(PartialFailures(stages).sf(t), PartialFailures(stages[::-1]).sf(t), rtol=1e-9)


def test_fleets_of_stages():
    expected = np.transpose([PartialFailures([r, 3]).state_probabilities(1) for r in (1, 0.5)])
    for first in ([1, 0.5], Weibull([1, 2], 1)):
        assert_allclose(PartialFailures([first, 3]).state_probabilities(1), expected, rtol=1e-10)


def test_too_many_cycles_inside_a_stage_are_refused():
    with pytest.raises(AccuracyError, match="maintenance cycles"):
        PartialFailures([0.002, Serviced(Weibull(1000, 2), 0.1)]).sf(1e7)


def test_a_stage_whose_density_is_infinite_after_time_zero():
    law = PartialFailures([stats.gamma(2), stats.gamma(0.3, loc=1)])
    assert_allclose(law.sf([1.5, 4]), stats.gamma.sf([1.5, 4], 2.3, loc=1), rtol=1e-9)
