"""No quiet wrong reading, no false alarm, and a command that settles what it says it does."""

import os
import shlex
import subprocess
from pathlib import Path

import pytest
from assessment import fresh

from relkit import read_records
from relkit.assessment import assess, choice

CASES = Path(__file__).parents[1] / "records" / "cases"
SEED = 1


@pytest.fixture(autouse=True)
def two_laws(monkeypatch):
    """The doubts do not depend on the slower fits."""
    monkeypatch.setattr(choice, "FAMILIES", dict(list(choice.FAMILIES.items())[:2]))


def named(files):
    return [pytest.param(*rest, id=name) for name, *rest in files]


def is_right(path, right):
    records = read_records(path)
    found = fresh.truth(records.time, records.failed, records.count, records.entry, records.last_ok)
    return found == pytest.approx(right)


def pasted(message):
    return shlex.split(message[message.index("relkit assess ") :])[2:]


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize(("text", "right"), named(fresh.clean_files(SEED)))
def test_a_clean_file_gets_no_warning(saved, text, right):
    assert is_right(saved(text), right)
    assert assess(read_records(saved(text))).report["doubts"] == []


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(("text", "right", "column"), named(fresh.trap_files(SEED)))
def test_a_trap_is_read_rightly_or_named(relkit_assess, report, saved, text, right, column):
    path = saved(text)
    code, _, message = relkit_assess(path)
    if code == 0:
        message = " ".join(report(path)["doubts"])
    assert repr(column) in message or (code == 0 and right and is_right(path, right))
    if "relkit assess " in message:
        settled = report(*pasted(message))
        assert settled.get("doubts", settled["warnings"]) == []


def test_times_between_failures_are_not_quietly_a_history(report):
    path = CASES / "gaps_last_row_longest.csv"
    with pytest.warns(UserWarning, match="'hours' do not rise.*--no-history.*1,301, shape 1.93"):
        assert assess(read_records(path)).report["records"]["kind"] == "history"
    scale, shape = report(path, "--no-history")["parameters"].values()
    assert (scale["estimate"], shape["estimate"]) == pytest.approx((1300.690, 1.927432))
    assert report(path, "--history")["doubts"] == []


def test_a_history_in_no_order_is_no_cause_for_doubt(report, saved):
    rows = "A,9,0\nB,2,1\nA,5,1\nB,8,0\nA,3,1\nB,6,1\n"
    found = report(saved("unit,time,failed\n" + rows))
    assert (found["records"]["kind"], found["doubts"]) == ("history", [])


def test_all_doubts_come_at_the_top_with_one_command(relkit_assess, report, saved):
    rng, time, failed = fresh.sample(3, 60)
    group = rng.choice(["Ulm", "Kiel"], 60)
    time = time * (1 + 9 * (group == "Ulm"))
    path = saved(fresh.table(hours=time, cens=1 * failed, qty_fitted=1 + time % 3, Werk=group))
    code, page, err = relkit_assess(path, "--failure-cost", 9)
    top = page[: page.index("RECORDS")]
    assert (code, err, top.count("relkit assess")) == (0, "", 1)
    assert "WARNING" in page.splitlines()[1]
    assert all(name in top for name in ("'cens'", "'qty", "'Werk'"))
    settled = report(*pasted(next(line for line in top.splitlines() if "relkit assess" in line)))
    assert settled["warnings"] == []
    assert settled["groups"]["Ulm"]["replacement"]["failure_cost"] == 9


def test_a_refusal_holds_the_later_doubts_too(relkit_assess, saved):
    text = "hours,km,status,w\n" + "5,90,2,1\n6,70,2,1\n8,99,2,1\n9,80,1,40\n"
    message = relkit_assess(saved(text), "--planned-cost", 3)[2]
    assert pasted(message)[1:] == shlex.split(
        "--time hours --failed status --failed-value 2 --count w --planned-cost 3.0"
    )


@pytest.mark.skipif(os.name == "nt", reason="needs a POSIX shell")
def test_the_command_keeps_the_files_words_as_words(report, tmp_path):
    path = tmp_path / "it's  $HOME.csv"
    rows = "".join(f"{age},{'-a; b' * (age % 2)}\n" for age in range(3, 12))
    path.write_text("hours,$(echo x) `echo y`\n" + rows)
    command = report(path)["doubts"][-1]
    script = 'relkit() { printf "%s\\n" "$@"; }; ' + command
    words = subprocess.check_output(["sh", "-c", script], text=True).splitlines()
    assert words == ["assess", str(path), "--failed", "2", "--failed-value=-a; b"]
    assert report(*words[1:])["records"]["failures"] == 5
