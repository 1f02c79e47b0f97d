"""The law that is chosen, the words said of it, groups and discounting."""

import re
from pathlib import Path

import numpy as np
import pytest
from assessment import fresh
from scipy import integrate, optimize, stats

from relkit import Weibull, example_path, fit, fit_history, read_records
from relkit.assessment import assess

CASES = Path(__file__).parents[1] / "records" / "cases"


def words(text):
    return " ".join(str(text).split())


def after_the_reading(page):
    return words(page).partition("Every column was used. ")[2]


def test_the_law_agrees_with_the_test_of_aging(report, saved):
    """Weibull has the lowest AIC here, but the aging may be chance."""
    path = saved("time\n9\n45\n60\n65\n80\n")
    found = report(path)
    assert not found["aging"]["is_aging"] and found["laws"][0]["failure_rate"] == "rises"
    assert (found["law"], found["replacement"]["pays"]) == ("Constant", False)
    assert "These records cannot settle it" in words(assess(read_records(path)))
    assert report(path, "--law", "weibull")["replacement"]["pays"]


@pytest.mark.parametrize(("options", "depth"), [([], 1), (["--repair-depth", 0.4], 0.4)])
def test_the_repairs_that_were_made_are_taken_out(report, options, depth):
    seats = read_records(example_path("valve_seats"))
    own = fit_history(Weibull, seats.unit, seats.time, seats.failed, period=200, depth=depth)
    found = report("--example", "valve_seats", "--law", "weibull", "--repair-period", 200, *options)
    assert found["parameters"]["shape"]["estimate"] == pytest.approx(own.law.shape)
    assert found["records"]["repair_depth"] == depth


def test_entry_counts_and_inspections_reach_the_fit(report, saved):
    found = report(saved("entry,time,failed,count\n2,5,1,3\n0,7,0,2\n"), "--law", "constant")
    assert found["mean_life"]["estimate"] == pytest.approx((3 * 3 + 2 * 7) / 3)
    found = report(CASES / "interval_left_right.csv", "--law", "weibull")
    assert found["parameters"]["shape"]["estimate"] == pytest.approx(1.634139)
    assert found["records"]["failures_between_inspections"] == 37


def test_one_cost_sets_the_other(report, saved):
    path = saved("time\n3\n4\n6\n")
    for option, costs in (("--planned-cost", (10, 50)), ("--failure-cost", (2, 10))):
        plan = report(path, option, 10)["replacement"]
        assert (plan["planned_cost"], plan["failure_cost"], plan["costs_assumed"]) == (*costs, True)


def test_no_advice_comes_from_a_law_at_its_constraint():
    records = read_records(CASES / "power_spike_at_last_age.csv")
    found = assess(records).report
    assert found["laws"][0]["law"] == "Power" != found["law"]
    assert found["mean_life"]["interval"][0] > 1000  # 45 of 60 still work at that age
    assert "held up only by its constraint" in after_the_reading(assess(records, law="power"))[:99]


def test_a_falling_rate_is_called_so_and_nothing_absurd_is_quoted():
    assessment = assess(read_records(CASES / "falling_rate_called_constant.csv"))
    page = words(assessment)
    assert "the failure rate falls" in page and "agree with a constant" not in page
    assert not re.search(r"e\+|e-[1-9]\d|\d,\d{3},\d{3}", page)
    assert assessment.report["share_failing"]["estimate"] == pytest.approx(5 / 2005, rel=1e-3)
    assert "0.249% (" in page


def test_a_much_better_law_is_mentioned_before_the_decision():
    page = after_the_reading(assess(read_records(example_path("ball_bearings")), law="constant"))
    assert page.startswith("Weibull fits clearly better than Constant, by 13 in AIC")
    assert "By the law used, the rate is constant" in page


def test_no_failures_still_bound_the_mean_life(relkit_assess):
    code, _, message = relkit_assess(CASES / "no_failures.csv")
    assert code == 1 and "95% confidence, a mean life of at least 9,180 hours" in message


def test_one_mode_is_said_to_be_one(relkit_assess):
    page = relkit_assess(CASES / "suspensions_in_mode_column.csv", "--failed-value", "seal")[1]
    assert after_the_reading(page).startswith("Only 'seal' counts as a failure, so the answer")


@pytest.mark.parametrize("example", ["ball_bearings", "valve_seats"])
def test_discounting_against_quadrature(report, example):
    rate = 0.01 if example == "ball_bearings" else 0.001
    found = report("--example", example, "--law", "weibull", "--discount-rate", rate)
    scale, shape = (value["estimate"] for value in found["parameters"].values())
    life = stats.weibull_min(shape, scale=scale)
    alive = life.sf if example == "ball_bearings" else np.ones_like

    def discounted(f, age):
        return integrate.quad(lambda t: np.exp(-rate * t) * alive(t) * f(t), 0, age)[0]

    def cost(age):
        failures = discounted(lambda t: shape / scale * (t / scale) ** (shape - 1), age)
        return (np.exp(-rate * age) * alive(age) + 5 * failures) / discounted(np.ones_like, age)

    best = optimize.minimize_scalar(cost, bounds=(scale / 9, 2 * scale))
    kept = 9 * scale if example == "ball_bearings" else found["records"]["ages_observed"][1]
    plan = found["replacement"]
    assert plan["age"] == pytest.approx(best.x, rel=1e-4)
    assert plan["saving"] == pytest.approx(1 - best.fun / cost(kept), rel=1e-5)
    assert plan["age_interval"][0] < plan["age"] < plan["age_interval"][1]


def test_groups_get_their_own_decisions(report):
    path = CASES / "two_groups_pooled.csv"
    with pytest.warns(UserWarning, match="'model'.*clearly differ.*\n.*352.8.*3,656.*--by model"):
        assess(read_records(path), law="weibull")
    found = report(path, "--by", "model", "--law", "weibull")
    for name, right in {"A": (352.8262, 2.626084), "B": (3656.427, 2.464769)}.items():
        estimates = [value["estimate"] for value in found["groups"][name]["parameters"].values()]
        assert estimates == pytest.approx(right)
    apart = sum(
        law["log_likelihood"]
        for own in found["groups"].values()
        for law in own["laws"]
        if law["law"] == "Weibull"
    )
    ratio = 2 * (apart - fit(Weibull, read_records(path).time).log_likelihood)
    assert found["difference"]["statistic"] == pytest.approx(ratio / 1.1)  # 1 + (2/20 + 2/20)/2
    assert (found["difference"]["degrees_of_freedom"], found["warnings"]) == (2, [])


def test_a_group_with_no_fit_spoils_no_other(saved):
    path = saved("site,hours,failed\nA,3,1\nA,5,1\nA,9,0\n,4,0\n,6,0\n")
    for assessment in (assess(read_records(path, by=1)), assess(read_records(path), by="Site")):
        assert list(assessment.groups) == ["A"]
        assert "no failures" in assessment.report["groups"]["(blank)"]["error"]
        assert not assessment.report["difference"]["differ"]
        assert re.search(r"\(blank\) +2 +0 +no fit", str(assessment))
        assert "2 of 5 units failed" in words(assessment)
    with pytest.raises(ValueError, match="not 'plant'; these records have 'site'"):
        assess(read_records(path), by="plant")


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("suspensions_in_mode_column.csv", {"by": "failure mode"}),
        ("cens_one_means_failed.csv", {"by": "cens"}),
        ("status_one_two.csv", {"by": "status"}),
        ("base.csv", {"by": "failed", "failed": "failed"}),
        ("blank_cause_means_running.csv", {"by": "cause", "failed_value": "seal"}),
    ],
)
def test_flags_are_not_groups(name, options):
    with pytest.raises(ValueError, match="groups would lack their survivors"):
        read_records(CASES / name, **options)


def test_modes_are_not_groups(report, saved):
    found = report(CASES / "blank_cause_means_running.csv", "--by", "cause")
    assert "its groups lack their survivors" in found["warnings"][0]
    path = saved("hours,failed,cause\n3,1,a\n4,1,b\n5,1,a\n6,1,b\n7,0,\n")
    with pytest.warns(UserWarning, match="use --failed-value, not --by"):
        assess(read_records(path), by="cause")


def test_a_failure_at_age_zero_makes_no_difference_between_groups(report, saved):
    ages = [*range(20, 40)] * 2
    path = saved(fresh.table(years=[0, *ages], site=["A"] * 21 + ["B"] * 20))
    assert report(path)["doubts"] == []
    assert report(path, "--by", "site")["difference"]["p_value"] > 0.5


def test_groups_keep_their_other_meaning(saved):
    path = saved("hours,entry,state\n3,0,TX\n4,2,CA\n5,0,CA\n6,2,TX\n")
    assert read_records(path, by="state").warnings == ()
    assert read_records(path, by="entry", ignore="state").entry.tolist() == [0, 2, 0, 2]


def test_the_page_shows_that_the_advised_age_may_lose(report, relkit_assess):
    plan = report("--example", "valve_seats")["replacement"]
    seats = read_records(example_path("valve_seats"))

    def saving(law):
        planned, kept = ((1 + 5 * (t / law.scale) ** law.shape) / t for t in (plan["age"], 761))
        return 1 - planned / kept

    expected = fit_history(Weibull, seats.unit, seats.time, seats.failed).interval(saving)
    assert plan["saving_interval_at_age"] == pytest.approx(expected, abs=1e-3)
    assert plan["saving_interval"][0] >= 0
    page = " ".join(relkit_assess("--example", "valve_seats")[1].split())
    assert "saves 10% (from a loss of 13% to a saving of 31%)" in page


def test_the_files_text_stays_text(relkit_assess, saved, tmp_path):
    names = ["$\\frac{$ <b>", "_\x1b[2Jx"]
    text = fresh.table(lower=[0, 5, 9] * 2, upper=[5, 9, ""] * 2, g=np.repeat(names, 3))
    code, page, _ = relkit_assess(saved(text), "--by", "g", "--plot", tmp_path / "out.svg")
    assert code == 0 and "$\\frac{$ <b>" in page and "\x1b" not in page
    picture = (tmp_path / "out.svg").read_text(encoding="utf-8")
    assert "Turnbull" in picture and "<b>" not in picture and "\x1b" not in picture


def test_each_interval_is_that_of_its_own_figure(report):
    found = report("--example", "ball_bearings")
    assert found["b10_life"]["estimate"] == pytest.approx(
        81.874559 * (-np.log(0.9)) ** (1 / 2.1018469)
    )
    for figure in ("b10_life", "mean_life", "share_failing"):
        low, high = found[figure]["interval"]
        assert low < found[figure]["estimate"] < high
    low, high = found["replacement"]["saving_interval"]
    assert low < found["replacement"]["saving"] < high


def test_few_failures_get_few_laws_and_every_law_gets_the_records_notes(report, saved):
    found = report(saved("unit,time\nA,3\nA,7\nA,8\nB,5\nB,9\n"), "--history", "--law", "weibull")
    assert found["laws_without_fit"] == {
        "Power": "it needs at least 9 failures",
        "Bathtub": "it needs at least 15 failures",
    }
    assert any("no row for the end of observation" in note for note in found["law_notes"])
