"""The closing chapter's decisions, worked out again with SciPy alone or by simulation."""

import re

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from relkit import (
    Aged,
    Bathtub,
    Constant,
    Power,
    Weibull,
    example_path,
    fit,
    fit_history,
    forecast,
    kaplan_meier,
    optimal_repair,
    optimal_replacement,
    read_records,
)
from relkit_book.answers.records import fan_spares
from relkit_book.publishing.source import book_root

BEARINGS, FANS, DEVICES, SEATS = (
    read_records(example_path(name)) for name in ("ball_bearings", "fans", "aarset", "valve_seats")
)
CHAPTER = (book_root() / "book/records-to-decision.md").read_text("utf-8")


def from_the_chapter(name):
    """The function of that name, as the chapter prints it."""
    names = {"np": np, "kaplan_meier": kaplan_meier}
    exec(re.search(rf"(?m)^def {name}\(.*\n(?:    .*\n)+", CHAPTER)[0], names)
    return names[name]


def censored(records):
    return stats.CensoredData.right_censored(records.time, ~records.failed)


def saving(law, age):
    """The saving under a SciPy law, when planned work costs 1 and a failure 5."""
    return 1 - (1 + 4 * law.cdf(age)) / integrate.quad(law.sf, 0, age)[0] * law.mean() / 5


def replayed_saving(lives, age):
    """The same saving, had the plan been applied to these very lives."""
    return 1 - np.where(lives <= age, 5, 1).sum() / np.minimum(lives, age).sum() * lives.mean() / 5


def least(function, start):
    options = {"xatol": 1e-8, "fatol": 1e-12, "maxiter": 5000}
    return optimize.minimize(function, start, method="Nelder-Mead", options=options).x


@pytest.mark.parametrize("records", [BEARINGS, FANS, DEVICES], ids=["bearings", "fans", "devices"])
def test_the_probability_plot_and_the_staircases_cost_agree_with_scipy(records):
    left = stats.ecdf(censored(records)).sf.evaluate
    x, y = from_the_chapter("plot_points")(records)
    ages = np.exp(x)
    assert ages == pytest.approx(np.unique(records.time[records.failed]))
    assert np.exp(-np.exp(y)) == pytest.approx((left(ages - 1e-6) + left(ages + 1e-6)) / 2)

    for age in records.time.max() * np.array([0.237, 0.803, 1]):
        served = age * left(age * np.arange(0.5, 100_000) / 100_000).mean()
        cost = from_the_chapter("staircase_cost")(records, age)
        assert cost == pytest.approx((5 - 4 * left(age)) / served, rel=1e-4)


def test_the_bearings_plan_pays_under_every_weibull_law_allowed():
    scale, shape = np.meshgrid(np.linspace(60, 105, 300), np.linspace(1.4, 2.9, 300))
    hill = stats.weibull_min(shape, scale=scale).logpdf(BEARINGS.time[:, None, None]).sum(axis=0)
    allowed = hill > hill.max() - 1.92
    laws = stats.weibull_min(shape[allowed], scale=scale[allowed])
    served = 41.14 * laws.sf(41.14 * np.arange(0.5, 50)[:, None] / 50).mean(axis=0)
    savings = 1 - (1 + 4 * laws.cdf(41.14)) / served * laws.mean() / 5
    assert round(savings.min(), 2) == 0.10

    old_failures = 30 * (1 - laws.sf(80) / laws.sf(60))
    limits = fit(Weibull, BEARINGS).interval(lambda law: 30 * Aged(law, 60).cdf(20))
    assert limits == pytest.approx((old_failures.min(), old_failures.max()), abs=0.05)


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
        return stats.weibull_min(*stats.weibull_min.fit(censored(FANS), fc=shape, floc=0))

    result = fit(Weibull, FANS)
    steepest = weibull_of_shape(result.interval("shape")[1])
    height = np.where(FANS.failed, steepest.logpdf(FANS.time), steepest.logsf(FANS.time)).sum()
    assert result.log_likelihood - height == pytest.approx(1.92, abs=0.005)
    (age,) = least(lambda age: -saving(steepest, age[0]), [8000])
    assert round(age, -2) == 9200
    savings = [saving(steepest, age), saving(weibull_of_shape(1), age)]
    assert savings == pytest.approx([0.17, -0.53], abs=0.005)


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


def simulated_failures(records, ages, horizon):
    """A fleet's failures in each of many futures, under SciPy's Weibull fit."""
    shape, _, scale = stats.weibull_min.fit(censored(records), floc=0)
    hazards = np.random.default_rng(2024).exponential(size=(4, 40_000, len(ages)))
    hazards[0] += (ages / scale) ** shape
    return (np.cumsum(scale * hazards ** (1 / shape), axis=0) < ages + horizon).sum(axis=(0, 2))


def test_the_old_plants_stock_suffices_in_simulated_futures():
    failures = simulated_failures(BEARINGS, np.full(30, 60), 20)
    ahead = forecast(fit(Weibull, BEARINGS).law, 20, age=60, count=30)
    assert failures.mean() == pytest.approx(ahead.mean, abs=0.06)
    assert np.quantile(failures, 0.95) == ahead.spares(0.95)


def test_the_fans_stock_suffices_in_simulated_futures():
    failures = simulated_failures(FANS, FANS.time[~FANS.failed], 3000)
    assert fan_spares().value == pytest.approx(
        [failures.mean(), np.quantile(failures, 0.95)], abs=0.06
    )


@pytest.mark.parametrize("giveaway", [r"Gompertz|expm1|alpha", r"forecast\([^)]*fan"])
def test_only_the_solutions_do_the_class_tasks(giveaway):
    def code(text):
        return "".join(re.findall(r"(?s)```\{code-cell\}.*?```", text)).replace("alpha=", "")

    for_students = re.sub(r"(?s)\{solution-start\}.*?\{solution-end\}", "", CHAPTER)
    assert re.search(giveaway, code(CHAPTER))
    assert not re.search(giveaway, code(for_students))
