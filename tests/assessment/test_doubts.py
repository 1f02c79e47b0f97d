"""No quiet wrong reading, few false alarms, and answers that settle what they say they do."""

import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from assessment import asking, fresh

from relkit import read_records
from relkit.assessment import assess

CASES = Path(__file__).parents[1] / "records" / "cases"
RUNS = [(1, 40), (2, 40), (3, 200)]  # seed and rows


@pytest.fixture(autouse=True)
def two_laws():
    with asking.two_laws():
        yield


@pytest.mark.parametrize("kept", asking.NAMES.values(), ids=asking.NAMES)
@pytest.mark.parametrize(("seed", "size"), RUNS)
def test_no_trap_is_misread_in_silence(saved, seed, size, kept):
    found = asking.misread_in_silence(saved(""), seed, size, kept)
    assert [name for name, is_silent in found.items() if is_silent] == []


@pytest.mark.parametrize("names", list(asking.NAMES)[:2])
def test_at_most_one_clean_file_in_ten_is_doubted(saved, names):
    runs = [asking.doubted_for_nothing(saved(""), *run, asking.NAMES[names]) for run in RUNS]
    assert np.mean([doubted for run in runs for doubted in run.values()]) <= 0.1, runs


MUST_BE_MENDED = ("stopped test, no flags", "nines for no end")
TRAPS = [trap for trap in fresh.trap_files(1) if trap[2] and trap[0] not in MUST_BE_MENDED]


@pytest.mark.parametrize(("text", "right"), [pytest.param(*t[1:3], id=t[0]) for t in TRAPS])
def test_the_listed_answers_lead_out_of_each_trap(saved, text, right):
    assert asking.leads_to(saved(text), right)


def test_times_between_failures_are_not_quietly_a_history(report):
    path = CASES / "gaps_last_row_longest.csv"
    with pytest.warns(UserWarning, match=r"recur.*\n.*1,301, shape 1.93.: --no-history"):
        assert assess(read_records(path)).report["records"]["kind"] == "history"
    scale, shape = report(path, "--no-history")["parameters"].values()
    assert (scale["estimate"], shape["estimate"]) == pytest.approx((1300.690, 1.927432))
    assert report(path, "--history")["doubts"] == []


def test_a_history_in_no_order_is_no_cause_for_doubt(report, saved):
    rows = "A,9,0\nB,2,1\nA,5,1\nB,8,0\nA,3,1\nB,6,1\n"
    found = report(saved("unit,time,failed\n" + rows))
    assert (found["records"]["kind"], found["doubts"]) == ("history", [])


def test_the_page_opens_with_the_reading_and_then_asks_each_question(relkit_assess, report, saved):
    rng, time, failed = fresh.sample(3, 60)
    group = rng.choice(["Ulm", "Kiel"], 60)
    time = time * (1 + 9 * (group == "Ulm"))
    path = saved(fresh.table(hours=time, cens=1 * failed, qty_fitted=1 + time % 3, Werk=group))
    code, page, err = relkit_assess(path)
    assert (code, err) == (0, "") and "relkit assess" not in page
    assert " ".join(page.split()).startswith(
        f"DECISION The age is 'hours', and '0' in 'cens' marks a failure: {sum(~failed)} of 60 "
        "units failed. Not used: 'qty fitted', 'Werk'. WARNING"
    )
    questions = page.split("QUESTIONS\n")[1].split("\n\n")[0].splitlines()
    assert all(line.count("?") <= 1 for line in questions)

    # Whichever answer is given to one question, just the other two remain.
    names, doubts = ["'cens'", "'qty fitted'", "'Werk'"], report(path)["doubts"]
    for name, doubt in zip(names, doubts, strict=True):
        assert name in doubt and len(asking.answers(doubt)) == 2
        for answer in asking.answers(doubt):
            left = asking.attempt(path, answer)[1].splitlines()
            asked = "".join(line for line in left if not line.startswith("- "))
            assert [other in asked for other in names] == [other != name for other in names]


def test_to_set_one_column_aside_leaves_the_question_about_another(saved):
    _, time, failed = fresh.sample(1)
    lage, zustand = np.where(time % 2, "Nord", "Ost"), np.where(failed, "defekt", "läuft")
    path = saved(fresh.table(hours=time, Lage=lage, Zustand=zustand))
    harmless = asking.answers(asking.attempt(path)[1].split("'Zustand'")[0])[-1]
    assert "'Zustand'" in asking.attempt(path, harmless)[1]


def test_a_refusal_lists_readings_but_no_command_and_nothing_to_ignore(relkit_assess):
    code, _, message = relkit_assess(CASES / "two_binary_columns.csv")
    assert code == 1 and "relkit assess" not in message and "--ignore" not in message
    assert (
        "19 failures in 40 units (Weibull scale 900.7, shape 3.29): --failed relapse\n" in message
    )


def test_no_reading_is_offered_that_the_rows_contradict(saved):
    _, time, failed = fresh.sample(1)
    stopped = fresh.table(hours=np.minimum(time, 700), k=1 * (time < 700))
    assert "--censored" not in asking.attempt(saved(stopped))[1]  # All would fail at one age.
    early = np.r_[time[0] + 1, time[1:] // 2]
    text = asking.attempt(saved(fresh.table(hours=time, failed=1 * failed, start_h2=early)))[1]
    assert "--entry" not in text


@pytest.mark.skipif(os.name == "nt", reason="needs a POSIX shell")
def test_an_option_keeps_the_files_words_as_words(report, saved):
    rows = "".join(f"{age},{'-a; b' * (age % 2)}\n" for age in range(3, 12))
    path = saved("hours,$(echo x) `echo y`\n" + rows)
    options = report(path)["doubts"][0].splitlines()[2].partition(": ")[2]
    words = subprocess.check_output(["sh", "-c", 'printf "%s\\n" ' + options], text=True)
    assert words.splitlines()[:2] == ["--failed", "2"]
    assert report(path, *words.splitlines())["records"]["failures"] in (4, 5)


@pytest.mark.parametrize("factor", [100, 0.001])
def test_a_mistyped_age_that_turns_the_decision_is_named(report, saved, factor):
    _, time, failed = fresh.sample(1, 20)
    row = np.flatnonzero(failed)[3]
    time = np.where(np.arange(20) == row, time * factor, time)
    (doubt,) = report(saved("Title\n" + fresh.table(hours=time, failed=1 * failed)))["doubts"]
    assert f"In row {row + 3}, the age by 'hours', {time[row]:g}, is far" in doubt


def test_a_mistyped_count_is_named(report, saved):
    _, time, failed = fresh.sample(1)
    row = np.where(failed, time, np.inf).argmin()
    text = fresh.table(hours=time, failed=1 * failed, count=np.where(np.arange(40) == row, 1000, 1))
    assert f"In row {row + 2}, the count, 1000, is far" in report(saved(text))["doubts"][0]


def test_each_reading_of_a_table_is_listed_once(saved):
    text = "age,at risk,deaths,withdrawn\n1,100,3,2\n2,95,7,3\n3,85,14,5\n4,66,20,46\n"
    listed = list(map(" ".join, asking.answers(asking.attempt(saved(text))[1])))
    assert len(listed) == len(set(listed))
    assert "--time age --failed-count deaths --working-count withdrawn" in listed


def test_a_column_of_those_at_risk_is_recognised(saved):
    text = "month,in test,failed\n1,100,3\n2,95,7\n3,85,14\n4,66,20\n"
    assert "'in test' is the number at risk" in asking.attempt(saved(text))[1]


def test_failures_by_age_may_be_counts(saved):
    path = saved("days,failures\n30,1\n60,2\n90,4\n120,7\n150,3\n")
    assert asking.leads_to(path, fresh.truth([30, 60, 90, 120, 150], [1] * 5, [1, 2, 4, 7, 3]))


def test_row_numbers_do_not_make_a_wide_file_a_life_table(saved):
    rng, time, failed = fresh.sample(1)
    age, ward = rng.integers(30, 80, 40), rng.integers(1, 9, 40)
    text = fresh.table(
        obs=range(1, 41), time=time, age=age, ward=ward, failed=1 * failed, sex=age % 2
    )
    assert asking.answers(asking.attempt(saved(text))[1]) == [["--time", "time"], ["--time", "age"]]


def test_where_no_reading_is_possible_the_page_says_why(saved):
    message = asking.attempt(saved("entry,exit,time\n5,9,4\n7,6,1\n2,8,6\n"))[1]
    assert "If 'exit' is the age, the file must be mended first, as row 3" in message


def test_two_columns_of_one_name_are_told_apart(saved):
    message = asking.attempt(saved("hours,make,hours\n5,a,9\n7,b,4\n2,c,8\n"))[1]
    assert "If column 1 ('hours') is the age" in message and "If column 3 ('hours') is" in message


def test_the_opening_names_the_counts_and_the_entry(relkit_assess, saved):
    _, time, failed = fresh.sample(1)
    path = saved(fresh.table(start=time // 3, hours=time, failed=1 * failed, count=1 + time % 3))
    opening = " ".join(relkit_assess(path)[1].split()).partition("Every column")[0]
    assert "'count' is the number of units" in opening and "'start' is the age at which" in opening


def test_the_length_of_an_outage_is_not_offered_as_an_age(saved):
    text = "asset,date,downtime hours\nA,2020-01-14,5\nA,2021-03-20,17\nB,2020-06-30,8\n"
    message = asking.attempt(saved(text))[1]
    assert "a log of outages" in message and asking.answers(message) == []


def test_a_far_age_that_changes_nothing_is_not_asked_about(report, saved):
    _, time, failed = fresh.sample(1)
    assert report(saved(fresh.table(hours=[1, *time], failed=[0, *1 * failed])))["doubts"] == []


def test_rows_left_out_are_counted_on_the_page(relkit_assess):
    arguments = CASES / "one_date_missing.csv", "--as-of", "2024-12-31"
    assert "--skip-undated" in relkit_assess(*arguments)[2]
    page = " ".join(relkit_assess(*arguments, "--skip-undated")[1].split())
    assert "Left out for their dates: 1 row." in page.partition("Replace")[0]


def test_an_answer_about_groups_says_when_it_also_rules_out_flags(saved):
    _, time, failed = fresh.sample(3, 60)
    time, words = np.where(failed, time, 5 * time), np.where(failed, "kaputt", "laeuft")
    lines = asking.attempt(saved(fresh.table(hours=time, q=words)))[1].splitlines()
    assert any("--failed-value kaputt" in line for line in lines)
    (apart,) = (line for line in lines if line.endswith("--by q"))
    assert apart.startswith("- If every row is a failure, and each needs its own decision")

    path = saved(fresh.table(hours=time, failed=1 * (np.arange(60) % 4 > 0), q=words))
    assert "- If each needs its own decision" in asking.attempt(path)[1]
