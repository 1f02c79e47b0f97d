"""The remaining life of an old unit, against mpmath, closed forms and the other operations."""

import pickle

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import relkit as rk
from relkit import Aged, Weibull


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_a_transformer_of_forty_in_any_unit_of_time(unit):
    old = Aged(Weibull(80 * unit, 3.5), 40 * unit)
    assert old.mean() / unit == pytest.approx(35.772471778, rel=1e-10)
    assert rk.equivalent_rate(old, 10 * unit) * unit == pytest.approx(0.0104621763, rel=1e-8)


@pytest.mark.parametrize("law", [Weibull(80, 3.5), stats.weibull_min(3.5, scale=80)])
@pytest.mark.parametrize("age", [40, 800, 8e4])  # the last two are reached with a chance of 0.0
@mp.workdps(60)
def test_digits_are_kept_at_great_ages_and_over_short_times(law, age):
    times = age * np.array([1e-20, 1e-12, 1e-6, 0.1])
    exact = [((age + mp.mpf(t)) / 80) ** 3.5 - (mp.mpf(age) / 80) ** 3.5 for t in times]
    assert_allclose(Aged(law, age).cumulative_hazard(times), np.array(exact, float), rtol=1e-8)


@pytest.mark.parametrize("age", [0, 40, 800, 8e4])
@mp.workdps(60)
def test_the_mean_and_the_median_at_any_age(age):
    so_far, power = (mp.mpf(age) / 80) ** 3.5, 1 / mp.mpf(3.5)
    old = Aged(Weibull(80, 3.5), age)
    mean = 80 * power * mp.exp(so_far) * mp.gammainc(power, so_far)
    assert old.mean() == pytest.approx(float(mean), rel=1e-9)
    assert old.median() == pytest.approx(float(80 * (so_far + mp.log(2)) ** power - age), rel=1e-9)


def test_an_aged_linear_law_is_linear_under_every_operation():
    def results(law):
        return [
            law.var(),
            rk.mttf_error(law),
            rk.Serviced(law, 5).mean(),
            rk.Serviced(law, Weibull(5, 2)).sf(12),
            rk.Repaired(law, 4, depth=0.5).mean(),
            rk.PartialFailures([law, 0.1]).sf(9),
            rk.renewal_function(law, 30),
            rk.optimal_replacement(law, 1, 20).interval,
            rk.optimal_repair(law, 1, 2).interval,
        ]

    twice = Aged(Aged(rk.Linear(0.02, 0.004), 4), 6)
    assert_allclose(results(twice), results(rk.Linear(0.06, 0.004)), rtol=1e-9)


@pytest.mark.parametrize("shape", [0.5, 2, 5])
def test_a_serviced_unit_keeps_its_place_in_the_cycle(shape):
    serviced = rk.Serviced(Weibull(10, shape), 3)
    assert Aged(serviced, 30).mean() == pytest.approx(serviced.mean(), rel=1e-10)
    assert Aged(serviced, 30).median() == pytest.approx(serviced.median(), rel=1e-10)
    assert Aged(serviced, 31).cumulative_hazard(3) == pytest.approx(0.3**shape, rel=1e-10)


@pytest.mark.parametrize("law", [Weibull([[5], [9]], 2), stats.gamma([[2], [3]], scale=3)])
def test_ages_broadcast_into_a_fleet(law):
    ages, whole = np.array([0, 2, 7]), rk.as_law(law)
    fleet = pickle.loads(pickle.dumps(Aged(law, ages)))
    assert_allclose(fleet.sf(1.5), whole.sf(ages + 1.5) / whole.sf(ages), rtol=1e-12)
    assert_allclose(fleet.mean()[:, :1], whole.mean(), rtol=1e-10)
    lives = fleet.rvs((2000, 2, 3), rng=1)
    assert np.all(np.abs(lives.mean(axis=0) - fleet.mean()) < 5 * fleet.std() / np.sqrt(2000))


@pytest.mark.parametrize("age", [-1, [1, -1], np.nan, np.inf, "old", 10, 11])
def test_an_impossible_age_is_named(age):
    with pytest.raises(ValueError, match="age"):
        Aged(stats.uniform(0, 10), age)
