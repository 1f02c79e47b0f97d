"""The serviced element, against phase-type algebra, SymPy and simulation."""

import mpmath as mp
import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose
from scipy import integrate, stats

from relkit import AccuracyError, Constant, PartialFailures, Serviced, Weibull


def erlang_generator(rate):
    """A life of three phases of rate 1, and an interval of two phases of the given rate."""
    generator = mp.zeros(6)
    for life in range(3):
        for wait in range(2):
            state = 2 * life + wait
            generator[state, state] = -1 - rate
            generator[state, state + 1 if wait == 0 else 0] += rate
            if life < 2:
                generator[state, state + 2] += 1
    return generator


@pytest.mark.parametrize("rate", [0.01, 2, 1000])
def test_erlang_service_matches_the_matrix_exponential(rate):
    law = Serviced(PartialFailures([1, 1, 1]), stats.gamma(2, scale=1 / rate))
    with mp.workdps(50):
        generator, ones = erlang_generator(mp.mpf(rate)), mp.ones(6, 1)
        mean, square = -(generator**-1 * ones)[0], 2 * (generator**-2 * ones)[0]
        assert_allclose([law.mean(), law.var()], [float(mean), float(square - mean**2)], 1e-11)
        for t in float(mean) * np.array([1e-3, 0.5, 4, 100]):
            states = mp.expm(generator * t)
            alive = (states * ones)[0]
            assert_allclose(law.cumulative_hazard(t), float(-mp.log(alive)), rtol=1e-9)
            assert_allclose(law.hazard(t), float((states[0, 4] + states[0, 5]) / alive), rtol=1e-8)
        slowest = -max(x.real for x in mp.eig(generator, left=False, right=False))
        assert_allclose(law.hazard(np.inf), float(slowest), rtol=1e-10)
        s = mp.mpc(1, 2) / mean
        exact = ((s * mp.eye(6) - generator) ** -1 * -generator * ones)[0]
        assert_allclose(law.laplace(complex(s)), complex(exact), rtol=1e-11)


def test_the_papers_approximation_matches_sympy():
    s, t = sp.symbols("s t", positive=True)
    q = 1 - sp.exp(-1)
    psi = sp.integrate(sp.exp(-s * t - t), (t, 0, 1)) + sp.exp(-s - 1)
    printed = q * psi / (1 - (1 - q) * psi)
    first, second = (printed.diff(s, n).subs(s, 0) for n in (1, 2))
    law = Serviced(Constant(1), 1)
    assert_allclose(law.approximate_laplace(0.7), float(printed.subs(s, 0.7)), rtol=1e-12)
    assert_allclose(law.approximate_cv_squared(), float(second / first**2 - 1), rtol=1e-12)
    assert_allclose([law.q, law.theta], float(q), rtol=1e-12)


@pytest.mark.parametrize(
    "life, interval",
    [
        (Weibull(1, 3), stats.uniform(0.0009, 0.0002)),
        (Weibull(1, 0.5), stats.gamma(0.5)),
        (Weibull(1, 2), stats.triang(0.3)),
        (stats.uniform(1, 1), stats.gamma(2)),
    ],
)
def test_the_area_under_the_survival_curve_is_theta_over_q(life, interval):
    law = Serviced(life, interval)
    cuts = np.r_[0, np.geomspace(1e-12, 60, 4000) * law.mean(), 1, 2]
    cuts = np.unique(cuts)
    area = integrate.fixed_quad(
        lambda x: law.sf(cuts[:-1, None] + np.diff(cuts)[:, None] * x), 0, 1, n=8
    )[0] @ np.diff(cuts)
    assert_allclose(area, law.theta / law.q, rtol=1e-9)


def test_a_hundred_million_million_cycles():
    law = Serviced(Weibull(1, 2), 1e-7)
    assert_allclose([law.mean(), law.var(), law.sf(1e7)], [1e7, 1e14, np.exp(-1)], rtol=1e-12)
    assert stats.kstest(law.rvs(2000, 1), stats.expon(scale=1e7).cdf).pvalue > 0.01


def test_service_before_any_failure_is_possible_means_no_failure():
    for interval in (0.5, stats.uniform(0, 0.5)):
        law = Serviced(stats.uniform(1, 1), interval)
        assert (law.sf(1e6), law.mean(), law.var(), law.q) == (1, np.inf, np.inf, 0)


def test_an_array_of_intervals_is_a_fleet():
    fleet = Serviced(Weibull(1, [2, 3]), [[0.1], [0.4]])
    expected = [[Serviced(Weibull(1, k), tau).mean() for k in (2, 3)] for tau in (0.1, 0.4)]
    assert_allclose([fleet.mean(), fleet.theta / fleet.q], [expected] * 2, rtol=1e-12)


def test_a_tail_that_was_not_resolved_is_refused():
    law = Serviced(Weibull(1, 2), stats.uniform(20, 1))
    assert law.sf(1000) == 0
    with pytest.raises(AccuracyError, match="too far in the tail"):
        law.cumulative_hazard(1000)
