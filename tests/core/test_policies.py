"""Maintenance optima, against closed forms and brute force."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, optimize, special, stats

import relkit as rk
from relkit.policies import optimal_repair_plan, repair_cost_rate, replacement_cost_rate

LAWS = [
    rk.Gompertz(0.05, 2),
    rk.Power(0.3, 2, 0.5),
    rk.Bathtub(1, 0.1, 0.1, 1, 0.1, 0.5, 1),
    rk.Bathtub(0, 0, 0.01, 0, 5, 0, 1.5),
    rk.PartialFailures([rk.Weibull(1, 3), rk.Weibull(0.3, 2)]),
    rk.Repaired(rk.Weibull(1, 3), times=[0.3, 0.6], depth=0.9),
    rk.as_law(stats.gamma(6, scale=0.2)),
]
GRID = np.linspace(0, 6, 24_001)


@pytest.mark.parametrize("law", LAWS, ids=lambda law: type(law).__name__)
def test_replacement_matches_brute_force(law):
    cost = (1 + 7 * law.cdf(GRID[1:])) / integrate.cumulative_trapezoid(law.sf(GRID), GRID)
    best = rk.optimal_replacement(law, 1, 8)
    assert_allclose(best.interval, GRID[1 + cost.argmin()], atol=3e-4)
    assert_allclose(best.cost_rate, cost.min(), rtol=1e-6)
    assert_allclose(replacement_cost_rate(law, GRID[1::4000], 1, 8), cost[::4000], rtol=1e-5)


@pytest.mark.parametrize("law", LAWS, ids=lambda law: type(law).__name__)
@pytest.mark.parametrize("depth", [0.5, 1])
def test_repair_matches_brute_force_and_the_repaired_law(law, depth):
    best = rk.optimal_repair(law, 1, 8, depth)
    cost = repair_cost_rate(law, GRID[1:], 1, 8, depth)
    assert_allclose(best.interval, GRID[1 + cost.argmin()], atol=3e-4)
    ends = rk.Repaired(law, best.interval, depth).cumulative_hazard(best.interval * np.r_[99, 100])
    assert_allclose(best.cost_rate, (1 + 8 * np.diff(ends)) / best.interval, rtol=1e-10)


def test_uniform_replacement_has_a_closed_form():
    assert_allclose(rk.optimal_replacement(stats.uniform(), 1, 2).interval, 3**0.5 - 1, 1e-12)


@pytest.mark.parametrize("shape", [1.2, 2.5, 30])
@pytest.mark.parametrize("ratio", [2, 1e9])
def test_the_general_search_matches_weibulls_closed_forms(shape, ratio):
    general, closed = stats.weibull_min(shape, scale=1e-9), rk.Weibull(1e-9, shape)
    expected = rk.optimal_replacement(closed, 1, ratio).interval
    assert_allclose(rk.optimal_replacement(general, 1, ratio).interval, expected, rtol=1e-10)
    for law in (general, closed):
        expected = 1e-9 * (ratio * (shape - 1)) ** (-1 / shape)
        assert_allclose(rk.optimal_repair(law, 1, ratio).interval, expected, rtol=1e-10)


@pytest.mark.parametrize(
    "law, failure_cost",
    [
        (rk.Weibull(1, 0.5), 5),
        (rk.Weibull(1, 3), 1),
        (rk.Linear(1, 0), 5),
        (stats.expon(), 1e6),
        (stats.gamma(2), 1.9),
        (stats.lognorm(0.5), 1.5),
        (lambda t: 1 + np.sin(t), 5),
        (rk.Serviced(rk.Weibull(1, 3), 1e-6), 5),
    ],
)
def test_replacement_that_never_pays(law, failure_cost):
    best = rk.optimal_replacement(law, 1, failure_cost)
    assert best.interval == np.inf
    assert_allclose(best.cost_rate, failure_cost / rk.as_law(law).mean())


def test_repair_that_never_pays_costs_the_long_run_failure_rate():
    best = rk.optimal_repair(rk.Weibull(2, [0.5, 1, 2]), 1, 5, depth=[1, 1, 0])
    assert best.interval.tolist() == [np.inf] * 3
    assert best.cost_rate.tolist() == [0, 2.5, np.inf]
    assert_allclose(rk.optimal_repair(stats.expon(scale=2), 1, 5).cost_rate, 2.5)


def test_an_asset_with_no_optimum_spoils_no_other():
    fleet = rk.optimal_replacement(rk.Weibull(1000, 2.5), 1, [5, 0.5, 1.001]).interval
    alone = [rk.optimal_replacement(rk.Weibull(1000, 2.5), 1, c).interval for c in (5, 1.001)]
    assert_allclose(fleet, [alone[0], np.inf, alone[1]], rtol=1e-14)


def test_period_and_depth_together_match_the_closed_form():
    # For shape 2 the least cost at depth γ is 2·sqrt(cp·cf·(2 − γ)/γ)/scale, with cp = 1 + 8γ³.
    depth = optimize.brentq(lambda g: 32 * g - 24 * g**2 - 2 / g**2, 0.1, 1)
    plan = optimal_repair_plan(rk.Weibull(1000, 2), 1, 3, lambda g: 4 * g**3, 1, downtime_cost=2)
    planned = 1 + 8 * depth**3
    assert_allclose(plan.depth, depth, rtol=1e-6)
    assert_allclose(plan.cost_rate, 2e-3 * np.sqrt(planned * 5 * (2 - depth) / depth), rtol=1e-12)
    failures = (plan.interval / 1000) ** 2 * (2 - depth) / depth
    assert_allclose(plan.availability, plan.interval / (plan.interval + 4 * depth**3 + failures))


def test_an_optimum_after_thousands_of_shallow_repairs_is_found():
    law = rk.Weibull(1, 3)
    barely_repaired = rk.Repaired(law, period=1e-4, depth=1e-9)
    for optimum in (rk.optimal_replacement, rk.optimal_repair):
        assert_allclose(optimum(barely_repaired, 1, 5).interval, optimum(law, 1, 5).interval, 1e-4)


def test_a_serviced_stage_is_followed_only_as_far_as_it_matters():
    law = rk.PartialFailures([1, rk.Serviced(rk.Weibull(1, 2.2), 1.07)])
    cost = (1 + 7 * law.cdf(GRID[1:])) / integrate.cumulative_trapezoid(law.sf(GRID), GRID)
    assert_allclose(rk.optimal_replacement(law, 1, 8).cost_rate, cost.min(), rtol=1e-6)


def level_cost(law, age, rate, repair=False):
    """The discounted cost rate for costs 1 and 8, by QUADPACK on the density or the hazard."""
    alive, failing = (lambda t: 1, law.hazard) if repair else (law.sf, law.pdf)
    points = [t for t in (0.3, 0.5, 0.6, 1, 1.5) if t < age]
    time, failures = (
        integrate.quad(lambda t, f=f: np.exp(-rate * t) * f(t), 0, age, points=points)[0]
        for f in (alive, failing)
    )
    return (np.exp(-rate * age) * alive(age) + 8 * failures) / time


@pytest.mark.parametrize("law", [*LAWS, rk.Weibull(1, 2.5)], ids=lambda law: type(law).__name__)
@pytest.mark.parametrize("repair", [False, True])
def test_discounted_optima_match_quadrature(law, repair):
    optimum = rk.optimal_repair if repair else rk.optimal_replacement
    cost_rate = repair_cost_rate if repair else replacement_cost_rate
    best = optimum(law, 1, 8, discount_rate=0.7)
    assert_allclose(best.cost_rate, level_cost(law, best.interval, 0.7, repair), rtol=1e-8)
    costs = cost_rate(law, GRID[1::8], 1, 8, discount_rate=0.7)
    assert_allclose(best.interval, GRID[1::8][costs.argmin()], atol=2e-3)
    assert best.cost_rate <= costs.min() * (1 + 1e-12)

    plain, nearly = optimum(law, 1, 8), optimum(law, 1, 8, discount_rate=[0, 1e-60, 1e-11])
    assert_allclose(nearly.interval, plain.interval, rtol=1e-9)
    assert_allclose(nearly.cost_rate, plain.cost_rate, rtol=1e-9)


@pytest.mark.parametrize("age", [51.3169, np.inf])
def test_the_discounted_cost_is_the_rate_times_a_simulated_present_value(age):
    lives = 81.443236 * np.random.default_rng(0).weibull(3.4659722, (100_000, 16))
    paid = np.where(lives < age, 5, 1) * np.exp(-0.04 * np.minimum(lives, age).cumsum(axis=1))
    level = 0.04 * paid.sum(axis=1)
    found = replacement_cost_rate(rk.Weibull(81.443236, 3.4659722), age, 1, 5, discount_rate=0.04)
    assert abs(found - level.mean()) < 4 * stats.sem(level)


def test_discounted_repairs_match_a_simulation():
    rng = np.random.default_rng(1)
    counts = rng.poisson(1.5**2, (20_000, 30))  # failures in each period of 1.5, when H = t²
    machine, period = np.divmod(np.repeat(np.arange(counts.size), counts.ravel()), 30)
    failures = 1.5 * (period + np.sqrt(rng.random(period.size)))
    level = 0.4 * (8 * np.bincount(machine, np.exp(-0.4 * failures)) + 1 / np.expm1(0.4 * 1.5))
    found = repair_cost_rate(rk.Weibull(1, 2), 1.5, 1, 8, discount_rate=0.4)
    assert abs(found - level.mean()) < 4 * stats.sem(level)


@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_discounted_costs_of_doing_nothing_have_closed_forms(unit):
    rate = np.array([1e-9, 0.3, 1e4]) / unit
    for shape in (0.5, 1):
        best = rk.optimal_replacement(stats.gamma(shape, scale=unit), 1, 5, discount_rate=rate)
        assert np.isinf(best.interval).all()
        assert_allclose(best.cost_rate, 5 * rate / np.expm1(shape * np.log1p(rate * unit)), 1e-10)
        best = rk.optimal_repair(rk.Weibull(unit, shape), 1, 5, discount_rate=rate)
        assert np.isinf(best.interval).all()
        expected = 5 * rate * special.gamma(1 + shape) / (rate * unit) ** shape
        assert_allclose(best.cost_rate, expected, rtol=1e-10)
    outgrowing = rk.Gompertz(1 / unit, np.array([0.5, 0.999, 1, 1.5, 9]) / unit)
    costs = repair_cost_rate(outgrowing, np.inf, 1, 5, discount_rate=1 / unit)
    assert_allclose(costs * unit, [10, 5000, np.inf, np.inf, np.inf], rtol=1e-9)


@pytest.mark.parametrize("optimum", [rk.optimal_replacement, rk.optimal_repair])
def test_an_optimum_beyond_every_float_is_never(optimum):
    best = optimum(rk.Weibull(1e-9, 1 + 1e-9), 1, 5, discount_rate=1e9)
    assert best.interval == np.inf
    assert_allclose(best.cost_rate, 5e9, rtol=1e-8)


def test_discounting_can_stop_replacement_from_paying():
    best = rk.optimal_replacement(stats.gamma(2), 1, 3, discount_rate=[0, 2])
    assert np.isfinite(best.interval).tolist() == [True, False]


@pytest.mark.parametrize("optimum", [rk.optimal_replacement, rk.optimal_repair])
@pytest.mark.parametrize("rate", [0, 0.7])
@pytest.mark.parametrize("b1", [0.2, 0])
def test_a_fleet_of_bathtubs_matches_its_hazard_functions(optimum, rate, b1):
    a3, b3 = [1, 0, 1, 1], [0.2, 0.2, 9, 0]
    best = optimum(rk.Bathtub(1, b1, 0.2, a3, b3, 0.5, 1), 1, 8, discount_rate=rate)
    for i, aging in enumerate(zip(a3, b3, strict=True)):
        alone = optimum(rk.Bathtub(1, b1, 0.2, *aging, 0.5, 1).hazard, 1, 8, discount_rate=rate)
        assert_allclose(best.interval[i], alone.interval, rtol=1e-8)
        assert_allclose(best.cost_rate[i], alone.cost_rate, rtol=1e-8)


@pytest.mark.parametrize("law", [*LAWS, rk.Weibull(1, 1.2)], ids=lambda law: type(law).__name__)
@pytest.mark.parametrize("optimum", [rk.optimal_replacement, rk.optimal_repair])
def test_many_assets_get_what_each_gets_alone(law, optimum):
    failure = np.geomspace(1, 200, 1200)
    many, few = optimum(law, 2, failure), [optimum(law, 2, c) for c in failure[::150]]
    assert_allclose(many.interval[::150], [one.interval for one in few], rtol=1e-9)
    assert_allclose(many.cost_rate[::150], [one.cost_rate for one in few], rtol=1e-10)


def test_bad_discounting_is_refused():
    with pytest.raises(ValueError, match="discount_rate must be finite and >= 0"):
        rk.optimal_replacement(rk.Weibull(1, 2), 1, 5, discount_rate=-0.1)
    with pytest.raises(ValueError, match="depth must be 1 when discount_rate"):
        rk.optimal_repair(rk.Weibull(1, 2), 1, 5, depth=0.5, discount_rate=0.1)
