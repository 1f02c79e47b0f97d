"""What `relkit assess` says of the units that still work."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

from relkit import Weibull, example_path, fit, forecast, read_records
from relkit.assessment import assess
from relkit.assessment.plot import _draw_probability_plot

LAW = Weibull(80, 3.5)


@pytest.fixture
def old_fleet(saved):
    """Simulated: late entry, and each row stands for two units."""
    rng = np.random.default_rng(1)
    life, entry = LAW.rvs(900, rng), rng.uniform(0, 60, 900)
    rows = np.column_stack([np.minimum(life, entry + 25), life < entry + 25, entry, 2 + 0 * life])
    lines = (f"{t:.4f},{f:g},{e:.4f},{c:g}" for t, f, e, c in rows[life > entry + 0.01])
    return saved("time,failed,entry,count\n" + "\n".join(lines))


def test_the_forecast_is_that_of_the_fitted_law_for_the_survivors(old_fleet, report):
    found = report(old_fleet, "--ahead", 10, "--law", "weibull")
    records = read_records(old_fleet)
    result, ages = fit(Weibull, records), records.time[~records.failed]
    expected, ahead = forecast(result.law, 10, ages, 2), found["forecast"]
    assert (ahead["mean"], ahead["spares"]) == (pytest.approx(expected.mean), expected.spares(0.95))
    assert ahead["units"] == found["replacement"]["working_units"] == 2 * ages.size
    assert found["replacement"]["units_past_age"] == 2 * np.sum(ages > found["replacement"]["age"])
    # Second failures are too rare here to move the limits.
    limits = result.interval(
        lambda laws: 2 * (1 - laws.sf(ages[:, None] + 10) / laws.sf(ages[:, None])).sum(0)
    )
    assert ahead["mean_interval"] == pytest.approx(limits, rel=1e-3)
    assert ahead["spares_interval"][0] < ahead["spares"] < ahead["spares_interval"][1]
    steady = 2 * ages.size * result.law.cumulative_hazard(10)
    assert ahead["constant_rate"]["mean"] == pytest.approx(steady)
    assert ahead["constant_rate"]["spares"] == stats.poisson(steady).ppf(0.95)


def test_the_page_says_it_in_the_users_unit(old_fleet, relkit_assess):
    page = " ".join(relkit_assess(old_fleet, "--ahead", 10, "--time-unit", "years")[1].split())
    for words in "already past that age", "In the next 10 years", "still in service", "per year":
        assert words in page
    assert "failures too many in every 100 units" in page and "time unit" not in page


def test_with_no_survivor_it_says_so(relkit_assess, report):
    arguments = "--example", "ball_bearings", "--ahead", 10
    assert "No unit in these records is still working" in relkit_assess(*arguments)[1]
    assert report(*arguments)["forecast"]["spares"] == 0


def test_repaired_machines_go_on_from_their_last_age(report):
    seats = read_records(example_path("valve_seats"))
    law, ages = fit(Weibull, seats).law, seats.time[~seats.failed]
    ahead = report("--example", "valve_seats", "--ahead", 365, "--law", "weibull")["forecast"]
    expected = np.sum(law.cumulative_hazard(ages + 365) - law.cumulative_hazard(ages))
    assert ahead["mean"] == pytest.approx(expected)


@pytest.mark.parametrize(
    "arguments, cause",
    [
        (["--time-unit", "years"], "ages are in hours"),
        (["--time-unit", "a\x1bb"], "time_unit must be a name"),
        (["--ahead", 1e15], "too large"),
        (["--ahead", -1], "above 0"),
    ],
)
def test_a_bad_option_is_named(relkit_assess, arguments, cause):
    code, out, err = relkit_assess("--example", "fans", *arguments)
    assert code and not out and cause in err


@pytest.mark.parametrize("kind", ["censored", "late entry", "inspected"])
def test_weibull_lives_lie_on_their_line_on_weibull_paper(saved, kind):
    rng = np.random.default_rng(2)
    life, start = LAW.rvs(8000, rng), rng.uniform(30, 60, 8000)
    header, rows = {
        "censored": ("time,failed", [np.minimum(life, 2 * start), life < 2 * start]),
        "late entry": ("time,entry", [life[life > start], start[life > start]]),
        "inspected": ("last_ok,time", [life // 10 * 10, life // 10 * 10 + 10]),
    }[kind]
    text = "\n".join(",".join(f"{x:.9g}" for x in row) for row in np.array(rows, float).T)
    found, axes = (
        assess(read_records(saved(f"{header}\n{text}")), law="weibull"),
        Figure().subplots(),
    )
    _draw_probability_plot(axes, found.report, found.fit)
    ages, heights = axes.lines[1].get_data()
    middle = (ages > 55) & (ages < 105)
    assert middle.sum() >= 5 and (axes.get_xscale(), axes.get_yscale()) == ("log", "log")
    np.testing.assert_allclose(heights[middle], LAW.cumulative_hazard(ages[middle]), rtol=0.15)
    ticks = dict(
        zip((t.get_text() for t in axes.get_yticklabels()), axes.get_yticks(), strict=True)
    )
    assert ticks["10"] == pytest.approx(-np.log(0.9))


def test_fit_takes_records_whole(old_fleet, saved):
    records = read_records(old_fleet)
    by_hand = fit(Weibull, records.time, records.failed, records.entry, records.count)
    assert fit(Weibull, records).log_likelihood == by_hand.log_likelihood
    inspected = read_records(saved("last_ok,time,count\n0,500,4\n500,1000,9\n1000,,37\n"))
    assert fit(Weibull, inspected).law.scale == pytest.approx(1911.61, abs=0.01)
    with pytest.raises(ValueError, match="hold their own"):
        fit(Weibull, records, records.failed)
