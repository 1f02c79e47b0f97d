"""Inspection data against lifelines and SurPyval, closed forms, and a plain likelihood."""

import pickle

import numpy as np
import pytest
from scipy import optimize, special

from relkit import Bathtub, Constant, Gompertz, Linear, Power, Weibull, fit, kaplan_meier, turnbull

inf, nan = np.inf, np.nan
FAMILIES = [Constant, Weibull, Gompertz, Linear]
LAWS = [Constant(0.1), Weibull(10, 2.5), Gompertz(0.02, 0.15), Linear(0.05, 0.01)]
# Made up: left-censored, interval, exact and right-censored rows, with late entry and counts.
MIXED = {
    "entry": np.array([0, 0, 1, 0, 2, 0, 3, 0, 4, 1, 0, 5]),
    "last_ok": np.array([0, 2, 3, 4, 6.5, 5, 3, 6, 8, 10, 9, 12]),
    "time": np.array([2, 5, 7, 4, 6.5, 9, 8, inf, 12, inf, 11, inf]),
    "count": np.array([3, 4, 2, 2, 1, 6, 2, 5, 4, 3, 2, 2]),
}
GROUPED = {
    "last_ok": 500.0 * np.arange(6),
    "time": [500, 1000, 1500, 2000, 2500, None],
    "count": [4, 9, 12, 8, 4, 13],
}


def simulate(law, size, seed, step=None, inspections=5):
    """One common schedule, or with no `step` one for each unit, a third of them entering late."""
    rng, entry = np.random.default_rng(seed), np.zeros(size)
    if step is None:
        step, entry = rng.uniform(1, 6, size), rng.uniform(0, 5, size) * (rng.random(size) < 1 / 3)
    life = law.ppf(rng.uniform(law.cdf(entry), 1))
    passed = np.minimum((life - entry) // step, inspections)
    time = np.where(passed < inspections, entry + (passed + 1) * step, inf)
    return {"time": time, "entry": entry, "last_ok": entry + passed * step}


def log_likelihood(law, time, last_ok, entry, count=1):
    chance = np.where(time == last_ok, law.pdf(last_ok), law.sf(last_ok) - law.sf(time))
    return np.sum(count * np.log(chance / law.sf(entry)))


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
@pytest.mark.parametrize(
    ("family", "values", "errors", "powers", "height"),
    [
        (Constant, [1 / 7.5471043], [1.4925020 / 7.5471043**2], [-1], -51.05215846),
        (Weibull, [8.0893131, 1.7013102], [0.96448116, 0.34537499], [1, 0], -48.27634967),
        (Gompertz, [0.051804735, 0.17839701], [0.024084535, 0.069785043], [-1, -1], -47.79750994),
        (Linear, [0.033050698, 0.022115827], [0.035796765, 0.0090230577], [-1, -2], -48.02670560),
    ],
)
def test_lifelines_0_30_3_fit_interval_censoring(family, values, errors, powers, height, unit):
    result = fit(family, **{k: v if k == "count" else v * unit for k, v in MIXED.items()})
    units = float(unit) ** np.array(powers)
    np.testing.assert_allclose(list(result.parameters.values()), values * units, rtol=1e-6)
    np.testing.assert_allclose(list(result.standard_errors.values()), errors * units, rtol=1e-5)
    assert result.log_likelihood + 3 * np.log(unit) == pytest.approx(height, abs=1e-7)
    assert result.aic == 2 * len(values) - 2 * result.log_likelihood
    assert (result.failures, result.ages_observed) == (26, (0, 12 * unit))
    assert result.aging.statistic == pytest.approx(fit(Constant, **MIXED).aging.statistic)


def test_surpyval_0_30_turnbull_with_and_without_late_entry():
    ages = [2, 5, 8, 9, 12]
    late = [0.86363636, 0.60059028, 0.39045768, 0.29626615, 0.08771100]
    from_new = [0.91666667, 0.70034483, 0.43261318, 0.34451572, 0.09924187]
    np.testing.assert_allclose(turnbull(**MIXED)(ages), late, rtol=1e-6)
    np.testing.assert_allclose(turnbull(**{**MIXED, "entry": 0})(ages), from_new, rtol=1e-6)
    np.testing.assert_allclose(fit(Linear, **MIXED).survival_estimate()(ages), late, rtol=1e-6)


def test_reference_fits():
    assert list(fit(Weibull, **GROUPED).parameters.values()) == pytest.approx([2020.533, 1.634139])
    rows = """549 inf 22  375 inf 77  1047 1097 13  291 341 37  423 473 20  906 inf 68  348 398 62
        513 563 65  495 inf 88  330 inf 53  481 inf 31  611 inf 17  722 inf 67  442 492 8
        928 inf 54  605 inf 60  315 inf 82  444 inf 5  1197 inf 62  714 inf 39  775 825 34
        349 inf 80  331 inf 18  964 1014 45  829 inf 8  578 inf 7  586 inf 8  380 inf 88  269 319 74
        322 inf 6"""
    last_ok, time, entry = np.array(rows.split(), float).reshape(-1, 3).T
    law = fit(Weibull, time, entry=entry, last_ok=last_ok).law
    assert (law.scale, law.shape) == pytest.approx((1058.915, 2.487817))


@pytest.mark.parametrize("working", [37, 10**12])
def test_two_inspections_have_a_closed_form(working):
    first, second = -np.log1p(-np.array([4, 13]) / (13 + working))
    law = fit(Weibull, [5, 10, inf], count=[4, 9, working], last_ok=[0, 5, 10]).law
    np.testing.assert_allclose(law.cumulative_hazard([5, 10]), [first, second], rtol=1e-11)


def test_the_errors_of_a_very_flat_weibull_law_follow_from_two_proportions():
    """ln H at the two inspections is linear in the shape, so the delta method is exact."""
    early, late, working = 400, 6, 10**6
    result = fit(Weibull, [5, 10, inf], count=[early, late, working], last_ok=[0, 5, 10])
    shares = np.array([early, early + late]) / (units := early + late + working)
    covariance = (np.minimum.outer(shares, shares) - np.outer(shares, shares)) / units
    cumulative = -np.log1p(-shares)
    shape = np.log2(cumulative[1] / cumulative[0])
    by_share = np.diag(1 / (cumulative * (1 - shares)))
    of_shape = (by_share[1] - by_share[0]) / np.log(2)
    of_log_scale = np.log(cumulative[0]) / shape**2 * of_shape - by_share[0] / shape
    expected = [np.sqrt(g @ covariance @ g) for g in (of_log_scale, of_shape)]
    scale_error, shape_error = result.standard_errors.values()
    assert [scale_error / result.law.scale, shape_error] == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("family", FAMILIES)
def test_narrow_intervals_give_the_exact_fit(family):
    time = Linear(0.05, 0.01).ppf(np.arange(1, 40) / 40)
    exact, narrow = fit(family, time), fit(family, time, last_ok=time - 1e-9)
    assert narrow.has_intervals
    for name, limits in exact.intervals().items():
        assert narrow.interval(name) == pytest.approx(limits, rel=1e-3)
    assert narrow.standard_errors == pytest.approx(exact.standard_errors, rel=1e-4)


@pytest.mark.parametrize("size", [300, 12_000])
@pytest.mark.parametrize("truth", LAWS, ids=lambda law: type(law).__name__)
def test_at_each_limit_the_profile_likelihood_has_fallen_by_1_92(truth, size):
    rows = simulate(truth, size, seed=1)
    result = fit(type(truth), **rows)
    assert result.log_likelihood == pytest.approx(log_likelihood(result.law, **rows), rel=1e-12)
    for name, limits in result.intervals().items():
        others = {k: v for k, v in result.parameters.items() if k != name}
        for limit in limits:

            def fall(factor, fixed={name: limit}, others=others):  # noqa: B006
                law = type(truth)(**fixed, **{k: v * factor for k, v in others.items()})
                return result.log_likelihood - log_likelihood(law, **rows)

            least = optimize.minimize_scalar(fall, bounds=(0.5, 2), method="bounded").fun
            assert least == pytest.approx(1.9207, abs=0.005)


def test_the_ways_to_write_a_row_agree():
    expected = fit(Weibull, [2, 5, 4, inf, inf], last_ok=[0, 2, 4, 6, 7]).parameters
    flags = [1, 1, 1, 0, 0]
    for time, failed, last_ok in [
        ([2, 5, 4, None, nan], None, [0, 2, None, 6, 7]),
        ([2, 5, 4, 6, 7], flags, [0, 2, nan, nan, 7]),
        ([2, 5, 4, 6, inf], flags, [0, 2, 4, 1, 7]),
    ]:
        assert fit(Weibull, time, failed, last_ok=last_ok).parameters == expected


@pytest.mark.parametrize("family", [*FAMILIES, Power])
def test_without_a_true_interval_the_fit_is_the_ordinary_one(family):
    result = fit(family, [1, 3, 4, inf, 9], count=[1, 2, 1, 3, 0], last_ok=[1, nan, 4, 5, 2])
    assert not result.has_intervals
    assert (
        result.parameters == fit(family, [1, 3, 4, 5], [1, 1, 1, 0], count=[1, 2, 1, 3]).parameters
    )


def test_a_unit_is_working_at_its_entry():
    def entering(last_ok):
        return fit(Constant, [5, inf, inf], entry=[3, 3, 4], last_ok=last_ok)

    for last_ok in ([3, 5, 4], [0, 5, 0], [1, 5, 2]):
        assert entering(last_ok).law.rate == pytest.approx(np.log(2) / 2)
    assert entering([0, 5, 0]).notes == ()
    assert entering([0, 5, 0]).ages_observed == (3, 5)
    assert "In 2 of 3 rows last_ok is below entry" in entering([1, 5, 2]).notes[0]


def test_equal_rows_are_merged():
    rows = {k: np.repeat(v, 1000 * MIXED["count"]) for k, v in MIXED.items() if k != "count"}
    result = fit(Weibull, **rows)
    assert result.parameters == fit(Weibull, **{**MIXED, "count": 1000 * MIXED["count"]}).parameters
    assert len(pickle.dumps(result)) < 10_000


@pytest.mark.parametrize("family", [*FAMILIES, Power, Bathtub])
def test_fits_pickle(family):
    results = [fit(family, np.arange(1.0, 12) ** 0.5)]
    if family in FAMILIES:
        results.append(fit(family, **MIXED))
    for result in results:
        copy = pickle.loads(pickle.dumps(result))
        assert (copy.standard_errors, copy.aging) == (result.standard_errors, result.aging)
        assert repr(pickle.loads(pickle.dumps(copy))) == repr(result)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"last_ok": [0, 6, 5]}, r"not be after time, but last_ok\[1\] is 6 and time\[1\] is 5"),
        ({"last_ok": [0, -1, 5]}, r"last_ok must be finite and >= 0, but last_ok\[1\]"),
        ({"last_ok": [0, 2, inf]}, "last_ok must be finite"),
        ({"last_ok": [0, 2, None]}, "needs a finite time or a last_ok"),
        ({"last_ok": [0, 2]}, "length of time"),
        ({"last_ok": ["0", "2", "5"]}, "last_ok must hold numbers"),
        ({"last_ok": [0, "x", None]}, "last_ok must hold numbers"),
        ({"last_ok": np.ma.array([0, 2, 5], mask=[0, 1, 0])}, "masked"),
        ({"failed": [1, 1, 1]}, r"flagged as failed .* time\[2\] is inf"),
        ({"entry": [2, 0, 0]}, "must have entered before it"),
        ({"entry": [3, 0, 0]}, "entry must not be after the exit"),
        ({"time": [0, 5, inf]}, "failure at time 0"),
        ({"time": [inf, inf, inf]}, "no failures"),
        ({"time": [], "last_ok": []}, "empty"),
        ({"family": Power}, "Power needs the exact age"),
        ({"family": Bathtub}, "Bathtub needs the exact age"),
    ],
)
def test_invalid_input(arguments, message):
    with pytest.raises(ValueError, match=message):
        fit(**{"family": Weibull, "time": [2, 5, inf], "last_ok": [0, 2, 5], **arguments})


@pytest.mark.parametrize(
    ("families", "last_ok", "time", "cause"),
    [
        (FAMILIES, [0, 0, 0], [1, 2, 3], "none was seen working"),
        ([Weibull, Gompertz], [2, 2, 2], [3, 3, 3], "one interval, from 2 to 3"),
        ([Weibull, Gompertz], [0, 1, 2], [4, 3, inf], "one interval, from 2 to 3"),
        ([Weibull, Gompertz], [1, 2, 2], [2, 3, 3], "at or next to the age 2"),
        ([Weibull, Gompertz], [1, 2, 2], [2, inf, inf], "at or next to the age 2"),
        ([Weibull, Gompertz], [1, 2], [3, 2], "at or next to the age 2"),
        ([Weibull, Gompertz], [0.1, 0.1 + 0.2], [0.3, inf], "at or next to the age 0.3"),
        (FAMILIES[1:], [0, 0, 2], [2, 2, inf], "no single maximum"),
        ([Weibull], [0, 0, 2], [1, 1, inf], "shape goes to 0"),
    ],
)
def test_no_maximum(families, last_ok, time, cause):
    for family in families:
        with pytest.raises(ValueError, match=cause):
            fit(family, time, last_ok=last_ok)


def test_constant_and_linear_have_a_maximum_for_one_interval():
    assert fit(Constant, 3, last_ok=2, count=9).law.rate == pytest.approx(np.log(3 / 2))
    linear = fit(Linear, 3, last_ok=2, count=9)
    assert linear.parameters == pytest.approx({"rate0": 0, "alpha": 2 * np.log(9 / 4) / 5})
    assert linear.standard_errors["rate0"] is None
    assert not linear.is_held_by_constraint


def test_one_inspection_shows_a_trend_if_units_entered_at_different_ages():
    # H(2) − H(0) = ln 2 and H(2) − H(1) = ln(5/3).
    rows = {"time": [2, inf] * 2, "entry": [0, 0, 1, 1], "last_ok": [0, 2, 1, 2]}
    result = fit(Weibull, **rows, count=[5, 5, 4, 6])
    assert result.law.shape == pytest.approx(np.log2(np.log(2) / np.log(6 / 5)))
    assert result.interval("shape")[1] == inf
    with pytest.warns(UserWarning, match="too extreme"):
        result.survival_band(1)


@pytest.mark.parametrize("family", [Linear, Gompertz])
def test_a_falling_rate_gives_alpha_zero(family):
    rows = simulate(Weibull(10, 0.5), 200, seed=2)
    result, constant = fit(family, **rows), fit(Constant, **rows)
    assert result.parameters == pytest.approx({"rate0": constant.law.rate, "alpha": 0}, abs=1e-12)
    assert result.interval("alpha")[0] == 0 < result.interval("alpha")[1]
    assert result.standard_errors["alpha"] is None
    assert result.aging.statistic < -2


@pytest.mark.parametrize("step", [None, 6])
def test_the_aging_test_keeps_its_size_and_finds_aging(step):
    def share(law, samples):
        results = (fit(Constant, **simulate(law, 40, seed, step)) for seed in range(samples))
        return np.mean([result.aging.is_aging for result in results])

    assert 0.02 < share(Constant(0.1), 300) < 0.08
    assert share(Weibull(10, 2.5), 30) > 0.9


@pytest.mark.parametrize(("early", "late"), [(4, 19), (19, 4)])
def test_with_two_inspections_the_test_compares_two_proportions(early, late):
    table = np.array([[early, 90 - early], [late, 90 - early - late]])
    expected = np.outer(table.sum(axis=1), table.sum(axis=0)) / table.sum()
    root = np.sign(late - early) * np.sqrt(2 * np.sum(table * np.log(table / expected)))
    test = fit(Constant, [1, 2, inf], count=[early, *table[1]], last_ok=[0, 1, 2]).aging
    assert test.statistic == pytest.approx(root - 1 / np.sqrt(23))
    assert test.p_value == pytest.approx(special.ndtr(-test.statistic))


def test_the_statistic_is_that_of_a_power_of_shifted_age():
    rows = simulate(Weibull(10, 1.5), 100, seed=5)
    entry, last_ok = rows["entry"], rows["last_ok"]
    shift = np.sum(last_ok**2 - entry**2) / 2 / np.sum(last_ok - entry) / 4
    weibull = fit(Weibull, **{name: ages + shift for name, ages in rows.items()})
    constant = fit(Constant, **rows)
    root = np.sqrt(2 * (weibull.log_likelihood - constant.log_likelihood))
    assert constant.aging.statistic == pytest.approx(root - constant.failures**-0.5)


def test_the_cumulative_hazard_goes_on_past_a_stretch_that_none_survives():
    rows = {"time": [1, 4, inf], "entry": [0, 2, 2], "last_ok": [0, 3, 4]}
    assert turnbull(**rows)(1) == 0
    estimate = fit(Constant, **rows).nelson_aalen()
    assert estimate([1, 4]) == pytest.approx([1, 1 + np.log(2)])
    assert estimate.upper[1] == pytest.approx(np.exp(1.959964))


def test_one_inspection_age_shows_no_aging():
    assert fit(Constant, [2, inf], count=[90, 10], last_ok=[0, 2]).aging.p_value == 1


def test_aging_after_an_inspection():
    time, last_ok, count = [1, 2, 3, 4, inf], [0, 1, 2, 3, 4], [60, 2, 6, 14, 40]
    result = fit(Constant, time, count=count, last_ok=last_ok)
    later = fit(Constant, time[1:], entry=1, count=count[1:], last_ok=last_ok[1:])
    assert not result.aging.is_aging
    assert result.aging_after(1) == later.aging
    assert later.aging.is_aging
    assert result.aging_after(4).p_value == 1
    with pytest.raises(ValueError, match="one runs from 1 to 2"):
        result.aging_after(1.5)


def test_on_a_common_schedule_turnbull_is_the_life_table_with_greenwoods_limits():
    ours = turnbull(**GROUPED, level=0.9)
    table = kaplan_meier(
        [*GROUPED["time"][:5], 2500], [1] * 5 + [0], 0, GROUPED["count"], level=0.9
    )
    for name in ("time", "value", "lower", "upper"):
        np.testing.assert_allclose(getattr(ours, name), getattr(table, name), rtol=1e-7)
    np.testing.assert_allclose(fit(Weibull, **GROUPED).nelson_aalen().value, -np.log(table.value))


@pytest.mark.parametrize("size", [40, 3000])
def test_turnbull_is_kaplan_meier_on_exact_ages(size):
    rng = np.random.default_rng(3)
    entry = rng.integers(0, size // 4, size) * (rng.random(size) < 0.5)
    time, failed = entry + rng.integers(0, size, size), rng.random(size) < 0.7
    time[:2], entry[:2], failed[:2] = [0, 5], [0, 5], True  # Failures on entry.
    rows = time, failed, entry, rng.integers(1, 4, size)
    expected, ages = kaplan_meier(*rows), np.unique(time)
    np.testing.assert_array_equal(turnbull(*rows, last_ok=time).value, expected.value)
    # One narrow interval changes nothing, but takes the records through the general search.
    last_ok = time - 0.5 * (np.arange(size) == np.flatnonzero(failed & (time > entry))[0])
    ours = turnbull(*rows, last_ok=last_ok)
    np.testing.assert_allclose(ours(ages), expected(ages), atol=1e-8)
    mine, theirs = (np.searchsorted(e.time, ages[::2], side="right") - 1 for e in (ours, expected))
    np.testing.assert_allclose(ours.upper[mine], expected.upper[theirs], atol=1e-3)
    summed = (fit(Constant, *rows, last_ok=ok).nelson_aalen()(ages) for ok in (last_ok, None))
    np.testing.assert_allclose(*summed, rtol=1e-7)


def test_with_one_inspection_each_turnbull_is_an_isotonic_regression():
    rng = np.random.default_rng(4)
    age = np.sort(rng.uniform(0, 3, 500))
    failed = rng.exponential(1, 500) < age
    estimate = turnbull(age, failed, last_ok=0)
    np.testing.assert_allclose(1 - estimate(age), optimize.isotonic_regression(failed).x, atol=1e-7)


def test_turnbull_marks_the_stretches_in_which_it_falls():
    estimate = turnbull([3, 4, 9, 8], last_ok=[1, 2, 6, 7])
    assert estimate.time.tolist() == [0, 2, 3, 7, 8, 9]
    assert estimate.value == pytest.approx([1, 1, 0.5, 0.5, 0, 0])
    assert turnbull([1, 2], last_ok=0)([0.5, 1]).tolist() == [1, 0]


def test_where_turnbull_is_not_unique_its_limits_say_so():
    # One unit survived (0, 1], two (1, 2] and one (2, 3], so either end may hold the failure.
    estimate = turnbull([3, inf, inf], entry=[0, 0, 1], last_ok=[0, 2, 3])
    assert estimate(3) == pytest.approx(0.5)
    assert (estimate.lower[1], estimate.upper[1]) == (0, 1)
