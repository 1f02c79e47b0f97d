"""The closing chapter's decisions, worked out again with SciPy alone or by simulation."""

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from relkit import (
    Bathtub,
    Constant,
    Power,
    Weibull,
    example_path,
    fit,
    fit_history,
    forecast,
    optimal_repair,
    optimal_replacement,
    read_records,
)

BEARINGS, FANS, DEVICES, SEATS = (
    read_records(example_path(name)) for name in ("ball_bearings", "fans", "aarset", "valve_seats")
)


def saving(law, age):
    """The saving under a SciPy law, when planned work costs 1 and a failure 5."""
    return 1 - (1 + 4 * law.cdf(age)) / integrate.quad(law.sf, 0, age)[0] * law.mean() / 5


def replayed_saving(lives, age):
    """The same saving, had the plan been applied to these very lives."""
    return 1 - np.where(lives <= age, 5, 1).sum() / np.minimum(lives, age).sum() * lives.mean() / 5


def least(function, start):
    options = {"xatol": 1e-8, "fatol": 1e-12, "maxiter": 5000}
    return optimize.minimize(function, start, method="Nelder-Mead", options=options).x


@pytest.mark.parametrize(
    ("family", "best", "saved"),
    [(stats.weibull_min, 41, 0.30), (stats.gamma, 35, 0.34), (stats.lognorm, 32, 0.33)],
)
def test_the_bearings_plan_pays_under_each_rival_law(family, best, saved):
    law = family(*family.fit(BEARINGS.time, floc=0))
    weibull = fit(Weibull, BEARINGS)
    assert abs(4 - 2 * law.logpdf(BEARINGS.time).sum() - weibull.aic) < 2
    (own,) = least(lambda age: -saving(law, age[0]), [30])
    assert round(own) == round(optimal_replacement(law, 1, 5).interval) == best
    assert round(saving(law, optimal_replacement(weibull.law, 1, 5).interval), 2) == saved


def test_the_bearings_own_lives_favour_the_plan_partly_by_luck():
    savings = [replayed_saving(BEARINGS.time, age) for age in (41.14, 43)]
    assert savings == pytest.approx([0.44, 0.34], abs=0.005)


def test_replacing_the_fans_may_save_a_little_or_lose_more():
    def weibull_of_shape(shape):
        data = stats.CensoredData.right_censored(FANS.time, ~FANS.failed)
        return stats.weibull_min(*stats.weibull_min.fit(data, fc=shape, floc=0))

    result = fit(Weibull, FANS)
    steepest = weibull_of_shape(result.interval("shape")[1])
    height = np.where(FANS.failed, steepest.logpdf(FANS.time), steepest.logsf(FANS.time)).sum()
    assert result.log_likelihood - height == pytest.approx(1.92, abs=0.005)
    (age,) = least(lambda age: -saving(steepest, age[0]), [8000])
    assert round(age, -2) == 9200
    savings = [saving(steepest, age), saving(weibull_of_shape(1), age)]
    assert savings == pytest.approx([0.17, -0.53], abs=0.005)

    ages = np.arange(0.5, FANS.time.max())
    staircase = stats.ecdf(stats.CensoredData.right_censored(FANS.time, ~FANS.failed)).sf
    left = staircase.evaluate(ages)
    cost = (5 - 4 * left) / left.cumsum()
    assert cost[int(age)] / cost[-1] == pytest.approx(1.21, abs=0.005)


def test_the_devices_are_better_replaced_early_than_late():
    age = optimal_replacement(fit(Bathtub, DEVICES).law, 1, 5).interval
    savings = [replayed_saving(DEVICES.time, age + shift) for shift in (-4, 0, 4)]
    assert savings == pytest.approx([0.19, 0.20, 0.03], abs=0.006)


def test_the_test_of_aging_misses_a_bathtub_whose_replacement_pays():
    law = fit(Bathtub, DEVICES).law
    weak = Bathtub(2 * law.a1, law.b1, law.b2, law.a3, law.b3, law.t1, law.t2)
    lives = weak.rvs(500_000, np.random.default_rng(2024))
    age = optimal_replacement(weak, 1, 5).interval
    assert replayed_saving(lives, age) == pytest.approx(0.186, abs=0.005)

    batches = np.sort(lives.reshape(-1, 50))
    spent = batches.cumsum(axis=1) + batches * np.arange(49, -1, -1)
    z = np.sqrt(12 * 49) * ((spent[:, :-1] / spent[:, -1:]).mean(axis=1) - 0.5)
    assert z[0] == pytest.approx(fit(Constant, batches[0]).aging.statistic)
    assert np.mean(z > stats.norm.isf(0.05)) < 0.12


@pytest.mark.parametrize(
    ("price", "by_weibull", "by_power"), [(0.2, 338, 500), (2, 1750, 649)], ids=["cheap", "dear"]
)
def test_two_laws_that_fit_the_seats_give_different_periods(price, by_weibull, by_power):
    worn, ends = SEATS.time[SEATS.failed] / 600, SEATS.time[~SEATS.failed] / 600

    def period_and_aic(has_floor, start):
        def parts(logs):
            return (np.exp(logs[2]) if has_floor else 0), *np.exp(logs[:2])

        def minus_l(logs):
            floor, a, shape = parts(logs)
            rates = (floor + a * shape * worn ** (shape - 1)) / 600
            return np.sum(floor * ends + a * ends**shape) - np.log(rates).sum()

        peak = least(minus_l, start)
        _, a, shape = parts(peak)
        return 600 * (price / (a * (shape - 1))) ** (1 / shape), 2 * len(peak) + 2 * minus_l(peak)

    found = {Weibull: period_and_aic(False, [0, 0.3]), Power: period_and_aic(True, [-2, 2, 0])}
    for family, (period, aic) in found.items():
        result = fit_history(family, SEATS.unit, SEATS.time, SEATS.failed)
        assert (optimal_repair(result.law, price, 1).interval, result.aic) == pytest.approx(
            (period, aic), rel=1e-5
        )
    assert [round(period) for period, _ in found.values()] == [by_weibull, by_power]
    assert abs(found[Power][1] - found[Weibull][1]) < 2


def test_the_seats_staircase_favours_the_later_period():
    worn, ends = SEATS.time[SEATS.failed], SEATS.time[~SEATS.failed]

    def cost(period, price):
        return (price + sum(1 / np.sum(ends >= age) for age in worn if age <= period)) / period

    assert cost(337.7, 0.2) / cost(499.9, 0.2) == pytest.approx(1.08, abs=0.005)
    assert cost(649.4, 2) / cost(ends.max(), 2) == pytest.approx(1.10, abs=0.005)


def test_the_old_plants_stock_suffices_in_simulated_futures():
    law = fit(Weibull, BEARINGS).law
    doses = np.random.default_rng(2024).exponential(size=(4, 40_000, 30))
    doses[0] += (60 / law.scale) ** law.shape
    failures = (np.cumsum(law.scale * doses ** (1 / law.shape), axis=0) < 80).sum(axis=(0, 2))
    ahead = forecast(law, 20, age=60, count=30)
    assert failures.mean() == pytest.approx(ahead.mean, abs=0.06)
    assert np.quantile(failures, 0.95) == ahead.spares(0.95)
