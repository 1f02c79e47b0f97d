"""``relkit assess``, as a user runs it."""

import subprocess
import sys

import numpy as np
import pytest

from relkit import Bathtub, Weibull, example_path, optimal_replacement
from relkit.assessment.decision import Policy


def test_aging_bearings_against_brute_force(report):
    found = report(
        example_path("ball_bearings"), "--horizon", 50, "--planned-cost", 2, "--failure-cost", 14
    )
    assert found["aging"]["is_aging"]
    assert found["law"] == found["laws"][0]["law"] == "Weibull"
    age = np.linspace(0, 500, 100_001)
    survival = np.exp(-((age / 81.874559) ** 2.1018469))
    lived = np.cumsum(survival[1:] + survival[:-1]) / 2 * age[1]
    cost = (14 - 12 * survival[1:]) / lived
    plan, rates = found["replacement"], found["equivalent_rates"]
    assert found["mean_life"]["estimate"] == pytest.approx(lived[-1])
    assert plan["age"] == pytest.approx(age[1 + cost.argmin()], abs=0.005)
    assert plan["saving"] == pytest.approx(1 - cost.min() / cost[-1])
    assert plan["age_interval"][0] < plan["age"] < plan["age_interval"][1]
    assert rates["first"]["mean_life_error"] == pytest.approx(81.874559 / lived[-1] - 1)
    assert rates["second"]["rate"] == pytest.approx(-np.log(survival[10_000]) / 50)
    gap = np.exp(-rates["second"]["rate"] * age) - survival
    assert rates["second"]["worst_reliability_error"] == pytest.approx(gap.min(), rel=1e-5)
    assert not plan["costs_assumed"] and not found["warnings"]


def test_fans_do_not_age_and_their_mean_life_is_extrapolated(relkit_assess, report):
    page = relkit_assess("--example", "fans")[1]
    for words in ("No sign of aging", "never pays", "Beyond the ages observed", "ratio assumed"):
        assert words in " ".join(page.split())
    assert max(map(len, page.splitlines())) <= 80
    assert report("--example", "fans")["replacement"]["age"] is None


def test_a_cheap_failure_never_pays(relkit_assess):
    page = relkit_assess("--example", "aarset", "--planned-cost", 5, "--failure-cost", 4)[1]
    assert "Bathtub *" in page and "never pays: a failure costs no more" in page


def test_a_repair_history_is_recognised(report):
    found = report("--example", "valve_seats", "--failure-cost", 5)
    assert (found["records"]["kind"], found["records"]["units"]) == ("history", 41)
    plan = found["replacement"]
    assert plan["age"] == pytest.approx(553.643 * (5 * 0.399579) ** (-1 / 1.399579), rel=1e-5)
    assert plan["saving"] == pytest.approx(1 - plan["cost_rate"] / plan["baseline_cost_rate"])
    assert report("--example", "valve_seats", "--no-history")["records"]["kind"] == "lifetimes"


def test_aging_behind_a_run_in_is_found(report, saved):
    lives = Bathtub(0.5, 0.02, 0.02, 0.02, 0.02, 1.5, 10).ppf(np.arange(1, 99) / 99)
    found = report(saved("time\n" + "\n".join(map(str, lives))))
    assert found["aging"]["after_age"] == pytest.approx(1.5, rel=0.2)
    assert found["replacement"]["pays"]


def test_one_family_without_a_maximum_spoils_no_other(report, saved):
    found = report(saved("life;ok\n0;0\n3;0\n4;0\n9;1\n"), "--censored", "ok")
    assert "failure at time 0" in found["laws_without_fit"]["Weibull"]
    assert found["mean_life"]["estimate"] == pytest.approx(16 / 3)


@pytest.mark.parametrize("failure_cost", [1.05, 5, 500])
def test_a_fleet_of_bathtubs_gets_its_members_ages(failure_cost):
    rows = [(0.05, 0.03, 0.02, 2, 10), (0, 0, 1e-3, 4, 4), (0.5, 0.2, 3, 1, 2), (1, 1, 0, 1, 2)]
    policy = Policy(1, failure_cost, repairable=False)

    def tub(a1, b, a3, t1, t2):
        return Bathtub(a1, b, b, a3, b, t1, t2)

    expected = [policy.best_age(tub(*row)) for row in rows]
    np.testing.assert_allclose(policy.best_age(tub(*np.transpose(rows))), expected, rtol=1e-7)


def test_the_saving_of_a_fleet():
    fleet = Weibull(10, [0.5, 1, 3])
    best = optimal_replacement(fleet, 1, 5)
    saving = Policy(1, 5, repairable=False).saving(fleet, best.interval, longest=20)
    np.testing.assert_allclose(saving, 1 - best.cost_rate * fleet.mean() / 5, atol=1e-12)


@pytest.mark.parametrize("example", ["fans", "valve_seats"])
def test_the_plot_is_written(relkit_assess, tmp_path, example):
    assert relkit_assess("--example", example, "--plot", tmp_path / "out.png")[0] == 0
    assert (tmp_path / "out.png").read_bytes().startswith(b"\x89PNG")


def test_the_plot_never_overwrites_the_records(relkit_assess, saved, tmp_path):
    path = saved("time\n1\n2\n")
    (tmp_path / "link.png").hardlink_to(path)
    for target in (path, tmp_path / "link.png"):
        assert "overwritten" in relkit_assess(path, "--plot", target)[2]
    assert path.read_text() == "time\n1\n2\n"


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (None, [], "No such file"),
        ("time,failed\n1,0\n2,0", [], "no failures"),
        ("time\n1\n2", ["--discount-rate", "-1"], "discount_rate"),
        ("time,site\n1,a\n2,b", ["--by", "site"], "no group of 'site' has a fit"),
        ("time\n5\n5", [], "all times are equal"),
        ('time\n1\n"a\nb"', [], "row 3, column 1"),
        ("time\n1\n2", ["--horizon", "nan"], "--horizon"),
        ("time\n1\n2", ["--failure-cost", "-1"], "--failure-cost"),
        ("time\n1\n2", ["--time", "age"], "no column is called 'age'"),
        ("time\n1\n2", ["--history"], "column of machines"),
        ("time\n1\n2", ["--plot", "no/such/folder.png"], "no folder"),
    ],
)
def test_an_error_is_one_line(relkit_assess, saved, tmp_path, text, options, cause):
    code, out, err = relkit_assess(saved(text) if text else tmp_path / "missing.csv", *options)
    assert code != 0 and out == ""
    assert cause in err and err.count("\n") == 1


def test_nothing_heavy_is_loaded_until_needed():
    script = (
        "import sys; from relkit.cli import main; main(['assess', '--example', 'aarset']);"
        "heavy = {'matplotlib', 'openpyxl', 'scipy.stats'};"
        "sys.exit(', '.join(heavy & set(sys.modules)) or 0)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
