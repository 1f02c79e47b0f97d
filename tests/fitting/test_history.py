"""Repair histories: the inverse operator from data."""

import numpy as np
import pytest

from relkit import Constant, Gompertz, Linear, Weibull, example_path, fit_history, read_records


def simulate(law, repairs, depths, ends, rng):
    """Walk each machine through its repairs, one failure at a time."""
    rows = []
    for unit, end in enumerate(ends):
        now = age = 0.0
        for repair, depth in [*zip(repairs, depths, strict=True), (np.inf, 0)]:
            length = min(repair, end) - now
            failure = age
            while (failure := law.ppf(rng.uniform(law.cdf(failure), 1))) < age + length:
                rows.append((unit, now + failure - age, 1))
            if repair >= end:
                break
            now, age = repair, (age + length) * (1 - depth)
        rows.append((unit, end, 0))
    return np.array(rows).T


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_valve_seats_under_minimal_repair(unit):
    seats = read_records(example_path("valve_seats"))
    for schedule in ({}, {"period": 100 * unit, "depth": 0}):
        result = fit_history(Weibull, seats.unit, seats.time * unit, seats.failed, **schedule)
        assert result.law.scale / unit == pytest.approx(553.643, rel=1e-6)
        assert result.law.shape == pytest.approx(1.399579, rel=1e-6)
        assert result.log_likelihood + 48 * np.log(unit) == pytest.approx(-346.4903, abs=1e-4)


@pytest.mark.parametrize("truth", [Weibull(10, 2.5), Linear(0.05, 0.02), Gompertz(0.05, 0.2)])
@pytest.mark.parametrize(
    "schedule",
    [
        {"period": 6.0, "depth": 1},
        {"period": 4.0, "depth": 0.4},
        {"times": [5, 12, 20, 26], "depth": [0.3, 1, 0.6, 0.5]},
    ],
)
def test_a_known_law_is_recovered(truth, schedule):
    rng = np.random.default_rng(6)
    repairs = schedule.get("times") or schedule["period"] * np.arange(1, 9)
    depths = np.broadcast_to(schedule["depth"], len(repairs))
    history = simulate(truth, repairs, depths, rng.uniform(10, 30, 300), rng)
    result = fit_history(type(truth), *history, **schedule)
    for name, (low, high) in result.intervals(0.999).items():
        assert low < getattr(truth, name) < high
    assert "virtual ages up to" in result.notes[-1]
    assert fit_history(type(truth), *history).log_likelihood < result.log_likelihood - 10


def test_exposure_and_ages_by_hand():
    rows = dict(unit=["a", "a", "b"], time=[0.1 * 3, 0.45, 0.2], failed=[1, 0, 0])
    result = fit_history(Constant, **rows, entry=[0.05, 0.05, 0.15], period=0.1)
    assert result.law.rate == pytest.approx(1 / 0.45)
    assert result.ages_observed == pytest.approx((0, 0.1))
    assert result.nelson_aalen().time[1] == pytest.approx(0.1)  # Just before the repair.


def test_a_missing_end_of_observation_is_noted():
    assert "1 of 2 machines" in fit_history(Constant, [1, 1, 2], [3, 5, 4], [1, 0, 1]).notes[0]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"time": [3, 2, 4]}, "unit 'a' has a failure after the end"),
        ({"failed": [0, 0, 1]}, "more than one record that ends"),
        ({"entry": [0, 1, 0]}, "more than one age at entry"),
        ({"unit": None}, "one label for each"),
        ({"unit": ["a", "", "b"]}, "label is empty"),
        ({"period": 1, "times": [1]}, "exactly one"),
        ({"period": 1, "depth": 1.5}, "depth must be between"),
        ({"depth": 0.5}, "depth needs a schedule"),
        ({"times": [2, 1]}, "strictly increasing"),
        ({"times": [1, 2], "depth": [1, 1, 1]}, "one for each"),
    ],
)
def test_invalid_histories(arguments, message):
    rows = {"unit": ["a", "a", "b"], "time": [1, 2, 4], "failed": [1, 0, 0]}
    with pytest.raises(ValueError, match=message):
        fit_history(Weibull, **{**rows, **arguments})
