"""Simulated files whose names mislead: a doubt names the column, and an answer reads rightly."""

import re

import numpy as np
import pytest
from assessment import asking, fresh
from assessment.fresh import day, table
from matplotlib.figure import Figure

from relkit import read_records

RNG, T, F = fresh.sample(4, 60)
FLAG, ROW = 1 * F, np.arange(60)
SMALL, COST = RNG.integers(30, 80, 60), RNG.integers(100, 900, 60)
BEGAN = RNG.integers(0, 3000, 60)
START, END = (np.array([day(n) for n in days]) for days in (BEGAN, BEGAN + T))
DATES = dict(Install_date=START, Failure_date=END, failed=FLAG)
EARLY = np.where(ROW % 4, 0, np.minimum(COST // 3, T - 1))
STEPS, HALF, COUNTS = np.repeat([250, 500, 750, 1000], 2), [1, 0] * 4, [2, 3, 4, 1, 3, 2, 4, 4]
ROUND, MANY = [100, 200, 500, 1000, 2000], [7, 9, 14, 22, 31]


@pytest.fixture(autouse=True)
def two_laws():
    with asking.two_laws():
        yield


def for_failures(cells, otherwise=""):
    return np.where(F, np.asarray(cells).astype(str), otherwise)


MISREAD = [
    ("futime", table(futime=T, status=FLAG, age=SMALL), (T, F)),
    ("week", table(week=T, arrests=ROW % 7, event=FLAG, age=SMALL), (T, F)),
    ("Laufzeit", table(Laufzeit=T, failed=FLAG, Age=SMALL), (T, F)),
    ("Hours", table(**DATES, Hours=SMALL), (T, F)),
    ("Age", table(**DATES, Age=9000 - BEGAN), (T, F)),
    (
        "time",
        table(start=[d.replace("-", "") for d in START], time=[d.replace("-", "") for d in END]),
        (T,),
    ),
    ("Running state", table(hours=T, Running_state=1 - FLAG), (T, F)),
    ("Status (1=active)", table(hours=T, **{"Status (1=active)": 1 - FLAG}), (T, F)),
    ("status", table(hours=T, status=1 - FLAG, Ursache=for_failures("Lager")), (T, F)),
    ("status", "Status: 0 = failed\n" + table(hours=T, status=1 - FLAG), (T, F)),
    ("is alive", table(hours=T, is_alive=1 - FLAG), (T, F)),
    ("Censurado", table(hours=T, Censurado=for_failures("No", "Sí")), (T, F)),
    ("Repair cost", table(hours=T, Repair_cost=for_failures(COST)), (T, F)),
    ("Order no.", table(hours=T, **{"Order no.": for_failures(COST)}), (T, F)),
    ("FM", table(hours=T, FM=for_failures(10 + 10 * (ROW % 3), "99")), (T, F)),
    ("type", table(hours=T, type=FLAG + 1), (T, F)),
    ("Notes", table(hours=T, Notes=for_failures("crack", "did not fail")), (T, F)),
    ("Notes", table(hours=T, Notes=for_failures("running hot", "removed; working")), (T, F)),
    ("Vorlauf", table(hours=T, failed=FLAG, Vorlauf=EARLY), (T, F, EARLY)),
    ("size", table(hours=STEPS, failed=HALF, size=COUNTS), (STEPS, HALF, 0, COUNTS)),
    ("zz", table(hours=ROUND, zz=MANY), (ROUND, 1, 0, MANY)),
]


@pytest.mark.parametrize(("column", "text", "right"), MISREAD, ids=[case[0] for case in MISREAD])
def test_a_listed_answer_gives_the_true_records(saved, column, text, right):
    time, failed, entry, count = *right, *(1, 0, 1)[len(right) - 1 :]
    truth = fresh.truth(time, np.broadcast_to(failed, len(time)), count, entry)
    assert repr(column) in asking.attempt(saved(text))[1]
    assert asking.leads_to(saved(text), truth)


FAULTY = [
    ("99999.*filler", table(hours=[*T[1:], 99999], failed=FLAG)),
    ("row 62.*a total", table(part=[*ROW + 0.5, "Gesamt"], hours=[*T, T.sum()])),
    ("are calendar dates", table(time=42000 + BEGAN + T, failed=FLAG)),
    ("are calendar dates or years", table(time=[201, *1950 + ROW[1:]], failed=FLAG)),
    ("row 2.*filler", table(installed=["1900-01-01", *START[1:]], failed_on=END)),
    ("only found then", table(inspection_age=T, failed=FLAG)),
    ("date inspections", table(**DATES, Last_OK=START)),
    ("one machine's meter", table(Cumulative_hours=np.cumsum(T))),
    (
        "seen again and again",
        table(
            disk=np.repeat(list("ABDEGHIJKL"), 6),
            days=ROW % 6 + 1 + ROW // 6,
            failed=1 * (ROW % 12 == 5),
        ),
    ),
    ("--working-count removed", table(time=ROUND, failed=[1] * 5, removed=[0, 0, 3, 0, 12])),
]


@pytest.mark.parametrize(("words", "text"), FAULTY, ids=[case[0] for case in FAULTY])
def test_a_file_that_needs_mending_is_doubted(saved, words, text):
    assert re.search(words, asking.attempt(saved(text))[1])


CLEAN = {
    "hours that follow the dates": table(**DATES, hours=T),
    "dates of the repair": table(hours=T, failed=FLAG, Start=END, End=END),
    "a tag before the flags": table(Tag=COST + 1000, failed=FLAG, age=T),
    "weight lost": table(time=T, status=FLAG, **{"wt.loss": SMALL - 29}),
    "a kind of start": table(hours=T, failed=FLAG, Start_type=np.where(ROW % 2, "DOL", "soft")),
}


@pytest.mark.parametrize("text", CLEAN.values(), ids=CLEAN)
def test_their_harmless_twins_get_no_warning(saved, text):
    records = read_records(saved(text))
    assert (records.time.tolist(), records.failed.tolist()) == (T.tolist(), F.tolist())
    assert records.warnings == () and records.count.sum() == 60


def test_a_status_that_repeats_the_dates_is_passed_over(saved):
    status = for_failures("DECOMMISSIONED", "OPERATING")
    text = table(INSTALLDATE=START, FAILDATE=for_failures(END), STATUS=status)
    assert read_records(saved(text), as_of="2030-01-01").failed.tolist() == F.tolist()


def test_a_group_named_once_holds_the_rows_below(report, saved):
    make = ["Acme", *[""] * 39, "Bolt", *[""] * 19]
    groups = report(saved(table(make=make, hours=T)), "--by", "make")["groups"]
    assert {name: own["records"]["units"] for name, own in groups.items()} == dict(Acme=40, Bolt=20)


def test_gaps_that_happen_to_rise_are_doubted_by_their_name(report, saved):
    gaps = np.sort(T.reshape(-1, 6)).ravel()
    text = table(unit=ROW // 6, TBF=gaps, failed=1 * (ROW % 6 < 5))
    assert ["--no-history"] in asking.answers(report(saved(text))["doubts"][0])


def test_no_answer_guesses_the_as_of_date(report, saved):
    text = table(Installed=START, Failed_on=for_failures(END), failed=FLAG, Hours=SMALL)
    answer = asking.answers(report(saved(text))["doubts"][0])[0]
    assert answer == ["--installed", "Installed", "--ended", "Failed on"]
    assert "on what date" in asking.attempt(saved(text), answer)[1]


def test_the_decision_says_when_its_age_was_never_seen(relkit_assess, saved):
    text = table(hours=[300, 500, 600, 700, 800, 850, 900], failed=[1] * 6 + [0], n=[1] * 6 + [200])
    page = " ".join(relkit_assess(saved(text), "--law", "weibull")[1].split("WARNINGS")[0].split())
    assert "No unit was seen beyond 900, so this age is extrapolated" in page


def test_a_saving_of_nothing_sets_no_schedule(relkit_assess):
    page = relkit_assess("--example", "ball_bearings", "--planned-cost", 1, "--failure-cost", 1.3)[
        1
    ]
    assert "\n  Run to failure. Replacing at the best age" in page


def test_the_panels_of_groups_share_their_scales(relkit_assess, saved, tmp_path, monkeypatch):
    drawn = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: drawn.extend(figure.axes))
    path = saved(table(g=ROW % 4, hours=T * (1 + ROW % 4), failed=FLAG))
    assert relkit_assess(path, "--by", "g", "--plot", tmp_path / "out.png")[0] == 0
    assert len(drawn) == 12 and len({(axes.get_ylabel(), axes.get_ylim()) for axes in drawn}) == 3
