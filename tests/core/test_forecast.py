"""A fleet's failures, against known values, exact distributions and simulation."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import relkit as rk
from relkit import Weibull, forecast

AFTER = ["replace", "repair", "remove"]


@pytest.mark.parametrize("unit", [1e-9, 1, 8766, 1e9])
@pytest.mark.parametrize(
    "after, old, new",
    [
        ("replace", (11.90953949, 17), (129.1486824, 144)),
        ("repair", (13.41019411, 20), (175, 197)),
        ("remove", (11.90786310, 17), (82.62260565, 89)),
    ],
)
def test_known_means_and_stocks_in_any_unit_of_time(unit, after, old, new):
    ages = unit * np.array([10, 40, 70])
    found = [
        forecast(Weibull(80 * unit, 3.5), 10 * unit, ages, [100, 50, 20], after),
        forecast(rk.Linear(0.02 / unit, 0.004 / unit**2), 25 * unit, count=100, after=after),
    ]
    for failures, (mean, stock) in zip(found, [old, new], strict=True):
        assert failures.mean == pytest.approx(mean, rel=1e-9)
        assert failures.spares(0.95) == stock and isinstance(failures.spares(0.95), int)
        assert failures.cdf(stock - 1) < 0.95 <= failures.cdf(stock)


@pytest.mark.parametrize("shape, horizon", [(0.4, 2), (1.5, 4), (3, 60), (40, 130)])
def test_the_renewals_of_a_gamma_life_have_their_exact_distribution(shape, horizon):
    more = stats.gamma.cdf(horizon, shape * np.arange(1, 200))
    failures = forecast(stats.gamma(shape), horizon)
    assert failures.mean == pytest.approx(more.sum(), rel=1e-8)
    assert_allclose(failures.cdf(np.arange(199)), 1 - more, atol=1e-8)


@pytest.mark.parametrize("count", [1, 30, 10**6])
def test_a_constant_hazard_gives_poisson_and_binomial_counts_at_any_age(count):
    exact = dict.fromkeys(AFTER, stats.poisson(2 * count * 0.7))
    exact["remove"] = stats.binom(2 * count, -np.expm1(-0.7))
    chances = np.array([1e-6, 0.05, 0.5, 0.95, 1 - 1e-6])
    for after, law in exact.items():
        failures = forecast(rk.Constant(0.1), 7, [0, 1e5], count, after)
        assert failures.spares(chances).tolist() == law.ppf(chances).tolist()


def simulated_counts(law, horizon, ages, after, rng, fleets=20_000):
    """Lives come from the law's quantiles alone."""
    so_far = np.broadcast_to(law.cumulative_hazard(ages), (fleets, len(ages)))
    counts, start = np.zeros(so_far.shape), np.zeros(so_far.shape) - ages
    active = np.ones(so_far.shape, bool)
    while active.any():
        so_far = so_far + rng.standard_exponential(so_far.shape)
        time = start.copy()
        time[active] += law.isf(np.exp(-so_far[active]))
        active &= time <= horizon
        counts += active
        if after == "replace":
            so_far, start = 0 * so_far, time
        active &= after != "remove"
    return counts.sum(axis=1)


@pytest.mark.parametrize("after", AFTER)
@pytest.mark.parametrize(
    "law",
    [
        Weibull(5, 0.6),
        Weibull(6, 4),
        rk.Bathtub(0.5, 0.1, 0.1, 0.1, 0.05, 2, 6),
        rk.Serviced(Weibull(5, 3), 2.5),
        stats.lognorm(0.8, scale=4),
        stats.uniform(3, 14),
    ],
)
def test_the_distribution_agrees_with_simulation(law, after):
    ages = np.array([0, 1, 4.5])
    failures = forecast(law, 6, ages, after=after)
    counts = simulated_counts(rk.as_law(law), 6, ages, after, np.random.default_rng(7))
    k = np.arange(counts.max() + 1)
    # By the Dvoretzky–Kiefer–Wolfowitz inequality, a gap of 0.02 has a chance of 2e-7.
    assert_allclose(failures.cdf(k), (counts[:, None] <= k).mean(axis=0), atol=0.02)
    assert abs(counts.mean() - failures.mean) < 5.5 * counts.std() / np.sqrt(counts.size)


@pytest.mark.parametrize("shape, horizon", [(0.3, 5), (2.5, 1e-6), (2.5, 300), (60, 7.9)])
def test_the_mean_of_a_new_unit_is_the_renewal_function(shape, horizon):
    law = Weibull(1, shape)
    assert forecast(law, horizon).mean == pytest.approx(rk.renewal_function(law, horizon), rel=1e-8)


def test_a_unit_far_past_any_likely_age_fails_at_once_and_is_then_new():
    law = Weibull(1, 4)
    assert forecast(law, 2, 1e4).mean == pytest.approx(1 + rk.renewal_function(law, 2), rel=1e-8)


def test_many_distinct_ages_give_the_sum_of_their_forecasts():
    law, ages = Weibull(10, 0.8), np.random.default_rng(3).uniform(0, 30, 200)
    whole, parts = forecast(law, 12, ages), [forecast(law, 12, few) for few in np.split(ages, 10)]
    assert whole.mean == pytest.approx(sum(part.mean for part in parts), rel=1e-8)
    chances, k = [1.0], np.arange(400)
    for part in parts:
        chances = np.convolve(chances, np.diff(part.cdf(k), prepend=0))[: k.size]
    assert_allclose(whole.cdf(k), np.cumsum(chances), atol=1e-7)


@pytest.mark.parametrize("after", AFTER)
def test_a_mixed_fleet_adds_up(after):
    both = forecast(Weibull([5, 9], [1, 3]), 8, [2, 6], [3, 4], after)
    apart = [forecast(Weibull(5, 1), 8, 2, 3, after), forecast(Weibull(9, 3), 8, 6, 4, after)]
    assert both.mean == pytest.approx(apart[0].mean + apart[1].mean, rel=1e-9)
    assert pickle.loads(pickle.dumps(both)).spares(0.9) == both.spares(0.9)


@pytest.mark.parametrize("after", AFTER)
@pytest.mark.parametrize("nothing", [{"horizon": 0}, {"count": 0}, {"age": []}])
def test_no_time_or_no_units_need_no_spares(after, nothing):
    failures = forecast(Weibull(5, 2), **{"horizon": 3, "after": after} | nothing)
    assert (failures.mean, failures.spares(0.999), failures.cdf(0), failures.cdf(-1)) == (
        0,
        0,
        1,
        0,
    )


@pytest.mark.parametrize(
    "name, value",
    [
        ("age", -1),
        ("age", 10),
        ("count", 1.5),
        ("count", -1),
        ("horizon", -1),
        ("horizon", np.inf),
        ("horizon", [1, 2]),
        ("after", "mend"),
    ],
)
def test_a_bad_argument_is_named(name, value):
    with pytest.raises(ValueError, match=name):
        forecast(stats.uniform(0, 10), **{"horizon": 1, name: value})


@pytest.mark.parametrize("p", [0, 1, 95, -0.1, np.nan])
def test_a_bad_chance_is_named(p):
    with pytest.raises(ValueError, match=r"^p "):
        forecast(Weibull(5, 2), 3).spares(p)


@pytest.mark.parametrize(
    "arguments, limit",
    [
        ((1e7,), "1,000"),
        ((500, np.arange(1e5) / 1e5), "5,000,000"),
        ((1e6, 0, 1, "repair"), "1,000,000,000"),
        ((1, 0, 1e12, "remove"), "1,000,000,000"),
    ],
)
def test_too_large_a_forecast_is_refused_at_a_stated_limit(arguments, limit):
    with pytest.raises(ValueError, match=f"too large.*the limit is {limit}\\."):
        forecast(Weibull(1, 2), *arguments)
