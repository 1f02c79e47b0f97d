"""Maximum likelihood against published fits, and against a plain search of the likelihood."""

import mpmath
import numpy as np
import pytest
from scipy import optimize

from relkit import (
    Bathtub,
    Constant,
    Gompertz,
    Linear,
    Power,
    Weibull,
    example_path,
    fit,
    read_records,
)
from relkit.fitting import AgingTest

FAMILIES = [Constant, Linear, Power, Gompertz, Weibull, Bathtub]
TRUE_LAWS = [
    Constant(0.1),
    Linear(0.05, 0.01),
    Power(0.05, 0.001, 2),
    Gompertz(0.02, 0.15),
    Weibull(10, 2.5),
    Bathtub(0.05, 0.03, 0.03, 0.02, 0.03, 2, 10),
]


def example(name):
    records = read_records(example_path(name))
    return records.time, records.failed


def simulate(law, size, seed):
    """Censored records, a third of them with late entry."""
    rng = np.random.default_rng(seed)
    entry = rng.uniform(0, 5, size) * (rng.random(size) < 1 / 3)
    life = law.ppf(rng.uniform(law.cdf(entry), 1))
    end = entry + rng.uniform(2, 30, size)
    return np.minimum(life, end), life <= end, entry


def log_likelihood(law, time, failed, entry=0):
    cumulative = law.cumulative_hazard(time) - law.cumulative_hazard(entry)
    return np.log(law.hazard(time[failed])).sum() - cumulative.sum()


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
@pytest.mark.parametrize(
    ("name", "family", "first", "second", "height"),
    [
        ("ball_bearings", Weibull, 81.874559, 2.1018469, -113.691959),
        ("ball_bearings", Gompertz, 0.00539920, 0.01632236, -115.981840),
        ("aarset", Weibull, 44.912505, 0.9490428, -241.001819),
        ("aarset", Gompertz, 0.00971528, 0.02030029, -235.330829),
        ("fans", Weibull, 26296.845, 1.0584459, -135.152720),
    ],
)
def test_reference_fits_in_any_unit(name, family, first, second, height, unit):
    time, failed = example(name)
    result = fit(family, time * unit, failed)
    expected = [first * unit, second] if family is Weibull else [first / unit, second / unit]
    np.testing.assert_allclose(list(result.parameters.values()), expected, rtol=1e-6)
    assert result.log_likelihood + failed.sum() * np.log(unit) == pytest.approx(height, abs=1e-6)
    assert result.aic == 4 - 2 * result.log_likelihood


@pytest.mark.parametrize("truth", TRUE_LAWS, ids=lambda law: type(law).__name__)
def test_no_law_of_the_family_is_more_likely(truth):
    data = simulate(truth, 400, seed=1)
    result = fit(type(truth), *data)
    assert result.log_likelihood == pytest.approx(log_likelihood(result.law, *data), rel=1e-12)

    def cost(logs):
        values = dict(zip(result.parameters, np.exp(logs), strict=True))
        if "b2" in values:
            values.update(b1=values["b2"], b3=values["b2"], t2=max(values["t1"], values["t2"]))
        return -log_likelihood(type(truth)(**values), *data)

    start = np.log([getattr(truth, name) for name in result.parameters])
    search = optimize.minimize(cost, start, method="Nelder-Mead", options={"fatol": 1e-9})
    assert result.log_likelihood >= -search.fun - 1e-7


@pytest.mark.parametrize("truth", TRUE_LAWS, ids=lambda law: type(law).__name__)
def test_a_large_sample_gives_back_its_law(truth):
    result = fit(type(truth), *simulate(truth, 40_000, seed=2))
    for name, value in result.parameters.items():
        assert abs(value - getattr(truth, name)) < 4 * result.standard_errors[name]
        assert result.standard_errors[name] < 0.2 * value


@pytest.mark.parametrize("family", FAMILIES)
def test_counts_stand_for_repeated_rows_and_the_unit_does_not_matter(family):
    rows = simulate(TRUE_LAWS[-1], 60, seed=3)
    count = np.random.default_rng(3).integers(0, 4, 60)
    grouped = fit(family, *rows, count)
    time, failed, entry = (np.repeat(column, count) for column in rows)
    repeated = fit(family, time * 1e9, failed, entry * 1e9)
    ages = np.array([1.0, 5, 15])
    np.testing.assert_allclose(repeated.law.sf(ages * 1e9), grouped.law.sf(ages), rtol=1e-4)
    shift = failed.sum() * np.log(1e9)
    assert repeated.log_likelihood + shift == pytest.approx(grouped.log_likelihood, abs=1e-6)


def test_two_failures_among_a_billion_units():
    # Survivors so outnumber failures that the score equation is 2/shape = Σ ln(100/t).
    law = fit(Weibull, [40, 70, 100], [1, 1, 0], count=[1, 1, 10**9]).law
    shape = 2 / np.log(100 / 40 * 100 / 70)
    assert (law.shape, law.scale) == pytest.approx((shape, 100 * 5e8 ** (1 / shape)), rel=1e-7)


@pytest.mark.parametrize("family", [Linear, Power, Gompertz])
def test_no_sign_of_aging_gives_alpha_zero_and_says_so(family):
    time = Weibull(10, 0.6).ppf(np.arange(1, 60) / 60)
    result = fit(family, time)
    assert result.law.alpha == 0
    assert result.law.rate0 == pytest.approx(1 / time.mean(), rel=1e-9)
    assert "no sign of aging" in result.notes[0]
    assert result.interval("alpha")[0] == 0 < result.interval("alpha")[1]
    assert result.standard_errors["alpha"] is None


def test_the_unbounded_likelihoods_stop_at_their_stated_limits():
    time, _ = example("aarset")
    power = fit(Power, time)
    assert power.law.m == 10
    assert "limit" in power.notes[0]
    tub = fit(Bathtub, np.append(time, 0)).law
    assert 0.2 <= tub.t1 <= tub.t2 <= 84
    assert tub.b1 == tub.b2 == tub.b3


@pytest.mark.parametrize("family", [Weibull, Gompertz, Power, Bathtub])
@pytest.mark.parametrize(
    ("time", "failed", "cause"),
    [
        ([1, 2, 3], [0, 0, 0], "no failures"),
        ([5, 5, 5], None, "all times are equal"),
        ([0.3, 0.1 + 0.2], None, "all times are equal"),
        ([0, 0], None, "all times are equal to 0"),
        ([1, 2, 3], [0, 0, 1], "single failure is also the longest time"),
        ([1, 3, 3], [0, 1, 1], "all failure times are equal"),
    ],
)
def test_no_finite_maximum(family, time, failed, cause):
    with pytest.raises(ValueError, match=cause):
        fit(family, time, failed)


def test_other_data_without_a_maximum():
    with pytest.raises(ValueError, match="failure at time 0"):
        fit(Weibull, [0, 1, 2])
    with pytest.raises(ValueError, match="shape goes to 0"):
        fit(Weibull, [41, 42, 43, 90, 90], [1, 1, 1, 0, 0], entry=40)
    with pytest.raises(ValueError, match="so nearly"):
        fit(Gompertz, [1000, 1000.1, 1000.2])
    with pytest.raises(ValueError, match="6 or more distinct ages"):
        fit(Bathtub, [1, 2, 3, 4, 5, 5])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"time": [1, np.nan, 3]}, r"time\[1\] is NaN"),
        ({"time": [1, -2, 3]}, r"time\[1\] is negative"),
        ({"time": [1, np.inf, 3]}, "infinite"),
        ({"time": []}, "empty"),
        ({"time": [[1, 2], [3, 4]]}, "one-dimensional"),
        ({"time": np.ma.array([1, 2, 3], mask=[0, 1, 0])}, "masked"),
        ({"entry": [0, 2.5, 0]}, "entry must not be after the exit"),
        ({"failed": [1, 2, 0]}, r"failed\[1\] is 2"),
        ({"failed": [1, np.nan, 0]}, "failed must be flags"),
        ({"failed": ["1", "0", "1"]}, "failed must be flags"),
        ({"failed": [1, 0]}, "length"),
        ({"count": [1, 0.5, 1]}, "count must be a whole number"),
        ({"count": [1, -1, 1]}, "count.*negative"),
        ({"family": Weibull(1, 2)}, "family must be one of"),
    ],
)
def test_invalid_input(arguments, message):
    with pytest.raises(ValueError, match=message):
        fit(**{"family": Weibull, "time": [1, 2, 3], **arguments})


@pytest.mark.parametrize("truth", TRUE_LAWS[:5], ids=lambda law: type(law).__name__)
def test_standard_errors_match_a_numerical_hessian(truth):
    data = simulate(truth, 1000, seed=4)
    result = fit(type(truth), *data)
    best = np.array(list(result.parameters.values()))
    steps = np.diag(1e-4 * best)

    def second_difference(a, b):
        corners = [(1, a + b), (-1, a - b), (-1, b - a), (1, -a - b)]
        return sum(s * log_likelihood(type(truth)(*(best + d)), *data) for s, d in corners) / 4

    hessian = [[second_difference(a, b) for a in steps] for b in steps]
    expected = np.sqrt(np.diag(np.linalg.inv(-np.array(hessian)))) * np.diag(steps)
    np.testing.assert_allclose(list(result.standard_errors.values()), expected, rtol=1e-3)


@pytest.mark.parametrize("truth", TRUE_LAWS[:5], ids=lambda law: type(law).__name__)
def test_at_each_limit_the_profile_likelihood_has_fallen_by_1_92(truth):
    data = simulate(truth, 600, seed=5)
    result = fit(type(truth), *data)
    drop = 1.9207 * (1 + 5 / result.failures if isinstance(truth, Power) else 1)
    for name, limits in result.intervals().items():
        others = {k: v for k, v in result.parameters.items() if k != name}
        for limit in limits:

            def cost(logs, fixed={name: limit}, names=tuple(others)):  # noqa: B006
                free = dict(zip(names, np.exp(logs), strict=True))
                return -log_likelihood(type(truth)(**fixed, **free), *data)

            start = np.log(list(others.values()))
            lowest = (
                optimize.minimize(cost, start, method="Nelder-Mead").fun if others else cost([])
            )
            assert result.log_likelihood + lowest == pytest.approx(drop, abs=0.03)


@pytest.mark.parametrize("family", FAMILIES)
def test_the_band_holds_the_fit_and_keeps_within_0_and_1(family):
    result = fit(family, *example("fans"))
    ages = np.array([0, 1, 1e3, 1e4, 1e5, 1e9])
    lower, upper = result.survival_band(ages)
    narrow = result.survival_band(ages, level=0.5)
    chain = np.array([0 * ages, lower, narrow[0], result.law.sf(ages), narrow[1], upper, ages**0])
    assert np.all(np.diff(chain, axis=0) >= 0)
    assert upper[3] - lower[3] > 0.1


@pytest.mark.parametrize("seed", range(8))
def test_the_band_of_a_few_late_units_spans_every_plausible_linear_law(seed):
    rng = np.random.default_rng(seed)
    entry = rng.uniform(0.8, 1.2, 3)
    time, failed = entry + rng.uniform(0, 0.05, 3), np.array([True, False, True])
    result = fit(Linear, time, failed, entry)
    rate0, alpha = np.meshgrid(np.linspace(1e-9, 400, 600), np.linspace(0, 400, 600))
    laws = Linear(rate0[..., None], alpha[..., None])
    spent = laws.cumulative_hazard(time) - laws.cumulative_hazard(entry)
    heights = (failed * np.log(laws.hazard(time)) - spent).sum(axis=-1)
    plausible = laws.sf(0.1)[heights > result.log_likelihood - 1.9207]
    lower, upper = result.survival_band(0.1)
    assert lower <= 1.001 * plausible.min() and upper >= 0.999 * plausible.max()


@pytest.mark.parametrize("family", [Weibull, Gompertz])
@pytest.mark.parametrize("span", [1e-9, 1e-4, 1e-2, 0.3])
def test_spans_of_any_length_give_the_root_of_the_score(family, span):
    entry = np.linspace(1, 9, 30)
    time, failed = entry * (1 + span), np.isin(np.arange(30), [14, 22, 25, 27, 28])
    x = mpmath.log if family is Weibull else mpmath.mpf

    def profile(b):
        rows = zip(time.tolist(), entry.tolist(), strict=True)
        total = sum(mpmath.exp(b * x(t)) - mpmath.exp(b * x(e)) for t, e in rows) / b
        return b * sum(map(x, time[failed].tolist())) - 5 * mpmath.log(total)

    result = fit(family, time, failed, entry)
    name, slope = list(result.parameters.items())[1]
    with mpmath.workdps(50):
        root = mpmath.findroot(lambda b: mpmath.diff(profile, b), slope)
        error = (-mpmath.diff(profile, root, 2)) ** -0.5
    assert slope == pytest.approx(float(root), rel=1e-11)
    assert result.standard_errors[name] == pytest.approx(float(error), rel=1e-6)


def test_the_aging_test_keeps_its_size_and_finds_aging():
    def share_called_aging(law):
        return np.mean([fit(Constant, *simulate(law, 25, i)).aging.is_aging for i in range(1000)])

    assert 0.03 < share_called_aging(Constant(0.1)) < 0.07
    assert share_called_aging(Weibull(10, 2.5)) > 0.9


def test_the_aging_statistic_by_hand():
    # Of 12 units of time on test, 3 and 7 precede the first two failures. The last ends the test.
    test = fit(Constant, [1, 3, 8]).aging
    assert test.statistic == pytest.approx(np.sqrt(24) * (5 / 12 - 1 / 2))
    assert test.p_value == pytest.approx(0.658454)
    assert [AgingTest(1.6, p).is_aging for p in (0.049, 0.051)] == [True, False]


def test_the_notes_doubt_a_weibull_shape_near_1():
    assert "may be chance" in fit(Weibull, *example("fans")).notes[0]
    assert "no sign of aging" in fit(Weibull, *example("aarset")).notes[0]
    assert fit(Weibull, *example("ball_bearings")).notes == ()


def test_the_bathtubs_errors_and_intervals_follow_from_its_likelihood():
    time, failed, entry = simulate(TRUE_LAWS[-1], 150, seed=6)
    result = fit(Bathtub, time, failed, entry)

    def law(b2, a1, a3, t1, t2):
        return Bathtub(a1=a1, a3=a3, b1=b2, b2=b2, b3=b2, t1=t1, t2=t2)

    best, ages = np.array(list(result.parameters.values())), time[failed]
    gradients = optimize.approx_fprime(best, lambda x: np.log(law(*x).hazard(ages)), 1e-7 * best)
    expected = np.sqrt(np.diag(np.linalg.inv(gradients.T @ gradients)))
    np.testing.assert_allclose(list(result.standard_errors.values()), expected, rtol=1e-3)

    def fall(laws):
        heights = np.log(laws.hazard(ages[:, None])).sum(axis=0)
        totals = laws.cumulative_hazard(time[:, None]) - laws.cumulative_hazard(entry[:, None])
        return result.log_likelihood - heights + totals.sum(axis=0)

    assert result.interval(fall)[1] == pytest.approx(1.9207 * (1 + 15 / len(ages)), abs=0.01)


def test_a_run_in_can_hide_later_aging():
    result = fit(Constant, Bathtub(0.5, 0.02, 0.02, 0.02, 0.02, 1.5, 10).ppf(np.arange(1, 99) / 99))
    assert not result.aging.is_aging
    assert result.aging_after(2).is_aging


def test_a_very_short_run_in_is_found():
    rng = np.random.default_rng(7)
    time = np.r_[1e-6 * np.arange(1, 7), 1 + rng.exponential(1, 40)]
    assert fit(Bathtub, time).law.t1 < 1e-4


def test_a_spike_at_the_last_age_is_held_up_only_by_its_constraint():
    time, failed, count = (
        [90, 250, 420, 600, 780, 998, 999, 1000, 1000],
        [1] * 8 + [0],
        [1] * 8 + [45],
    )
    held = [f for f in FAMILIES if fit(f, time, failed, count=count).is_held_by_constraint]
    assert Power in held
    assert set(held) <= {Power, Bathtub}
    for time in ([1, 2, 3, 4, 5, 6, 9.99] + [10] * 5, [0] * 9 + [0.01, 2, 3, 4, 5, 6, 9]):
        assert fit(Bathtub, time).is_held_by_constraint


def test_a_harmless_boundary_is_no_constraint():
    shares = np.arange(1, 60) / 60
    falling, steep = (fit(Power, Weibull(10, shape).ppf(shares)) for shape in (0.6, 4))
    assert falling.law.alpha == steep.law.rate0 == 0
    # This run-in holds only three ages, but would fit worse with two.
    brief = fit(Bathtub, np.append([0.001, 0.0011, 0.0012], 1 + Weibull(10, 2).ppf(shares)))
    assert brief.law.t1 < 1
    for result in (falling, steep, brief, fit(Bathtub, example("aarset")[0])):
        assert not result.is_held_by_constraint
