"""Kaplan–Meier and Nelson–Aalen against SciPy and against counting by hand."""

import numpy as np
import pytest
from scipy import stats

from relkit import (
    Constant,
    Weibull,
    example_path,
    fit,
    fit_history,
    kaplan_meier,
    nelson_aalen,
    read_records,
)


def test_kaplan_meier_matches_scipy_with_ties_and_censoring():
    fans = read_records(example_path("fans"))
    theirs = stats.ecdf(stats.CensoredData.right_censored(fans.time, ~fans.failed)).sf
    limits = theirs.confidence_interval(method="log-log")
    ours = kaplan_meier(fans.time, fans.failed)
    ages = ours.time[1:]
    np.testing.assert_allclose(ours.value[1:], theirs.evaluate(ages))
    np.testing.assert_allclose(ours.lower[1:], limits.low.evaluate(ages))
    np.testing.assert_allclose(ours.upper[1:], limits.high.evaluate(ages))


def test_late_entry_counts_and_a_failure_at_zero():
    rows = dict(time=[0, 2, 4, 5], failed=[1, 1, 1, 0], entry=[0, 0, 2, 0], count=[1, 2, 1, 3])
    assert nelson_aalen(**rows)([0, 2, 4]) == pytest.approx(np.cumsum([1 / 6, 2 / 5, 1 / 4]))
    assert kaplan_meier(**rows)([0, 2, 4]) == pytest.approx(np.cumprod([5 / 6, 3 / 5, 3 / 4]))


def test_the_ends_of_the_scale():
    everyone = kaplan_meier([1, 2, 3])
    assert everyone(3) == everyone.lower[-1] == 0 < everyone.upper[-1] < 1
    assert everyone.upper[-1] == everyone.upper[2] < everyone.upper[1]
    assert kaplan_meier([1, 2], [0, 0])(5) == 1


def test_a_history_gives_the_mean_number_of_failures():
    seats = read_records(example_path("valve_seats"))
    estimate = fit_history(Weibull, seats.unit, seats.time, seats.failed).nelson_aalen()
    # All 41 engines were watched for at least 389 days.
    assert estimate(389) == pytest.approx(np.sum(seats.failed & (seats.time <= 389)) / 41)


def test_a_machine_that_fails_as_it_enters_is_counted():
    result = fit_history(Constant, [1, 1, 1], [2, 3, 5], [1, 1, 0], entry=2)
    assert result.nelson_aalen()(4) == 2


def test_the_nelson_aalen_variance_is_the_sum_of_d_over_n_squared():
    estimate = nelson_aalen([1, 2, 3], [1, 1, 0], count=[2, 3, 5], level=0.9)
    total, variance = np.cumsum([2 / 10, 3 / 8]), np.cumsum([2 / 100, 3 / 64])
    factor = np.exp(stats.norm.ppf(0.95) * np.sqrt(variance) / total)
    np.testing.assert_allclose(estimate.lower[1:3], total / factor)
    np.testing.assert_allclose(estimate.upper[1:3], total * factor)


def test_a_fit_gives_the_estimate_that_suits_its_records():
    rows = [1, 2, 4, 5], [1, 1, 0, 1], [0, 0, 1, 1]
    ours, expected = fit(Weibull, *rows).survival_estimate(0.8), kaplan_meier(*rows, level=0.8)
    np.testing.assert_array_equal(ours.lower, expected.lower)
    with pytest.raises(ValueError, match="use nelson_aalen"):
        fit_history(Weibull, [1, 1, 1], [1, 2, 3], [1, 1, 0]).survival_estimate()
