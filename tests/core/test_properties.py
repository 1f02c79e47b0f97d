"""What must hold for every law and composition, on seeded random cases."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import relkit as rk
from relkit.repair import unrepair

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=30)
QUANTILES = np.array([1e-6, 0.013, 0.51, 0.987])


def decades(low, high):
    return st.floats(low, high).map(lambda x: 10.0**x)


@st.composite
def simple_laws(draw):
    """A function that makes one and the same law in any unit of time."""
    a, k = draw(decades(-8, 2)), draw(st.floats(0.5, 6))
    makers = [
        lambda u: rk.Linear(1 / u, a / u**2),
        lambda u: rk.Power(1 / u, a / u ** (k + 1), k),
        lambda u: rk.Gompertz(1 / u, a / u),
        lambda u: rk.Weibull(u, k),
        lambda u: rk.Bathtub(1 / u**2, 0.1 / u, 0.2 / u, a / u**2, k / u, 0.3 * u, 0.9 * u),
        lambda u: rk.as_law(stats.gamma(k, scale=u)),
    ]
    return draw(st.sampled_from(makers))


@st.composite
def laws(draw):
    law, x, depth = draw(simple_laws()), draw(st.floats(0.7, 2)), draw(st.floats(0.05, 1))
    makers = [
        law,
        lambda u: rk.Repaired(law(u), x * law(u).ppf(0.4), depth),
        lambda u: rk.Repaired(law(u), times=[0.37 * u, 1.01 * x * u], depth=[1, depth]),
        lambda u: rk.Serviced(law(u), rk.Weibull(x * u, 3)),
        lambda u: rk.PartialFailures([law(u), x / u]),
        lambda u: rk.Serviced(rk.PartialFailures([law(u), x / u]), 2 * u),
    ]
    return draw(st.sampled_from(makers))


@seeded
@given(laws(), decades(-9, 9))
def test_functions_of_time_agree_with_each_other(make, unit):
    law = make(unit)
    t = law.ppf(QUANTILES)
    assert_allclose(law.cdf(t), QUANTILES, rtol=1e-9)
    assert_allclose(law.sf(t), np.exp(-law.cumulative_hazard(t)), rtol=1e-14)
    before, at, after = (t * (1 + step) for step in (-1e-6, 0, 1e-6))
    simpson = (law.pdf(before) + 4 * law.pdf(at) + law.pdf(after)) / 6 * (after - before)
    assert_allclose(simpson, law.cdf(after) - law.cdf(before), rtol=1e-6)
    assert_allclose(law.pdf(t), law.hazard(t) * law.sf(t), rtol=1e-11)


@seeded
@given(laws(), decades(-9, 9))
def test_a_change_of_time_unit_changes_nothing_else(make, unit):
    def in_units(u):
        law = make(u)
        return [
            *law.ppf(QUANTILES) / u,
            law.mean() / u,
            law.var() / u**2,
            rk.equivalent_rate(law) * u,
            rk.equivalent_rate(law, 1.3 * u) * u,
            rk.optimal_replacement(law, 1, 8).cost_rate * u,
        ]

    assert_allclose(in_units(unit), in_units(1.0), rtol=1e-9)


@seeded
@given(laws())
def test_simulation_follows_the_law(make):
    law = make(1.0)
    assert stats.kstest(law.rvs(3000, 1), law.cdf).pvalue > 1e-4


@seeded
@given(decades(-9, 9), decades(-7, 1), st.floats(0.6, 6), st.booleans())
def test_service_leaves_an_exponential_law_alone(unit, interval, shape, fixed):
    law = rk.Serviced(
        rk.Constant(1 / unit), interval * unit if fixed else rk.Weibull(interval * unit, shape)
    )
    t = np.array([1e-5, 0.3, 7, 400])
    assert_allclose(law.cumulative_hazard(t * unit), t, rtol=1e-9)
    assert_allclose([law.mean(), law.var()], [unit, unit**2], rtol=1e-10)


@seeded
@given(simple_laws(), decades(-9, 9), st.floats(0.1, 2), st.floats(0.05, 1), st.booleans())
def test_the_inverse_operator_undoes_repair(make, unit, period, depth, listed):
    law = make(unit)
    schedule = {"times": period * unit * np.array([1, 1.5, 4])} if listed else {}
    schedule = {"depth": depth} | (schedule or {"period": period * unit})
    own = unrepair(rk.Repaired(law, **schedule), **schedule)
    ages = min(own.max_age, law.ppf(0.999)) * np.array([0.0113, 0.417, 0.803, 0.9991])
    assert_allclose(own.hazard(ages), law.hazard(ages), rtol=1e-10)
    assert_allclose(own.cumulative_hazard(ages), law.cumulative_hazard(ages), rtol=1e-10)
