"""Made-up files that a reading by names alone gets wrong, with their reference fits."""

import re
import shlex
import warnings
from pathlib import Path

import numpy as np
import pytest

from relkit import Weibull, read_records
from relkit.fitting.estimate import fit_records
from relkit.fitting.records import looks_like_history

CASES = Path(__file__).with_name("cases")
BASE, INSPECTED = (1067.303, 2.349989), (2020.533, 1.634139)
FORTY = (900.7434, 3.285247)
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def weibull(records):
    result = fit_records(Weibull, records, looks_like_history(records))
    return pytest.approx(tuple(result.parameters.values()), rel=1e-6)


@pytest.mark.parametrize(
    ("name", "options", "right"),
    [
        ("base.csv", {}, BASE),
        ("cens_one_means_failed.csv", {"failed": "cens"}, BASE),
        ("suspensions_in_mode_column.csv", {}, BASE),
        ("blank_cause_means_running.csv", {"failed_value": ["seal", "bearing"]}, BASE),
        ("blank_cause_means_running.csv", {"failed": "cause", "failed_value": "*"}, BASE),
        ("count_named_cnt.csv", {}, (1776.370, 3.335057)),
        ("interval_start_read_as_entry.csv", {"last_ok": "start"}, INSPECTED),
        (
            "entry_column_T_taken_as_time.csv",
            {"last_ok": "L", "time": "U", "entry": "T"},
            (1058.915, 2.487817),
        ),
        ("failure_year.csv", {}, (33.81123, 2.449219)),
        ("failure_year.csv", {"time": "failure year"}, (33.81123, 2.449219)),
        ("merged_machine_cells.xlsx", {}, (553.643, 1.399579)),
        ("dates.csv", {"as_of": "2020-01-01"}, (3931.659, 1.020495)),
        ("interval_left_right.csv", {}, INSPECTED),
        ("status_one_two.csv", {"failed_value": 2}, BASE),
        ("status_right.csv", {}, BASE),
        ("space_separated.txt", {}, BASE),
        ("kilocycles_header.csv", {}, BASE),
        ("weibullpp.csv", {}, BASE),
        ("ru_sheet.csv", {}, BASE),
        ("history_words.csv", {}, (270.0513, 1.620144)),
        ("data_row_taken_as_header.csv", {"ignore": "cause"}, (51.21599, 2.463015)),
        ("base_of_forty.csv", {}, FORTY),
        ("open_end_minus_one.csv", {}, (998.3004, 2.218992)),
        ("filled_down.xlsx", {}, FORTY),
        ("inspections_off_grid.csv", {}, (1010.845, 2.665753)),
        ("one_date_missing.csv", dict(as_of="2024-12-31", skip_undated=True), (909.7142, 3.424816)),
    ],
)
def test_read_rightly_and_with_no_warning(name, options, right):
    assert right == weibull(read_records(CASES / name, **options))


@pytest.mark.parametrize(
    ("name", "answer", "right"),
    [
        ("weight_is_a_mass.csv", "--ignore weight", FORTY),
        ("two_binary_columns.csv", "--failed relapse", FORTY),
        ("x_c_n.csv", "--censored c", (887.9615, 3.560451)),
        ("age_in_age_out.csv", "--entry age_in --time age_out", (876.5768, 2.718003)),
        ("two_meters.csv", '--ignore "hours since overhaul"', FORTY),
        (
            "life_table.csv",
            "--time month --failed-count failed --working-count suspended",
            (14.25716, 3.271305),
        ),
        (
            "failed_among_inspected.csv",
            "--time hours --failed-count failed --inspected inspected",
            (4114.343, 2.148831),
        ),
        (
            "entry_column_T_taken_as_time.csv",
            "--last-ok L --time U --entry T",
            (1058.915, 2.487817),
        ),
    ],
)
def test_a_question_lists_the_right_answer(name, answer, right):
    with pytest.raises((ValueError, UserWarning), match=f"(?m): {answer}$"):
        read_records(CASES / name)
    words = shlex.split(answer)
    options = {f[2:].replace("-", "_"): v for f, v in zip(words[::2], words[1::2], strict=True)}
    with warnings.catch_warnings(action="ignore"):
        assert right == weibull(read_records(CASES / name, **options))


def test_two_lists_of_unequal_length(read):
    text = "failures,suspensions\n40,61\n77,56\n17,\n"
    with pytest.raises(ValueError, match="--failed-ages failures --working-ages suspensions"):
        read(text)
    records = read(text, failed_ages=1, working_ages=2)
    assert sorted(records.time[records.failed]) == [17, 40, 77]
    assert sorted(records.time[~records.failed]) == [56, 61]


def test_a_formula_that_gives_a_blank_is_no_end():
    records = read_records(CASES / "formula_gives_blank.xlsx", as_of="2024-01-01")
    assert (len(records), records.failed.sum()) == (20, 13)
    assert weibull(records).expected == pytest.approx((2621.80, 0.78796), rel=1e-5)


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("na_as_failure_date.xlsx", {"as_of": "2024-01-01"}, "column 2, #N/A.* rows 3 and 4"),
        ("two_units_of_time.csv", {}, "'unit'.*\n.*the units are mixed"),
    ],
)
def test_cells_that_need_mending_are_named(name, options, words):
    with pytest.warns(UserWarning, match=words):
        read_records(CASES / name, **options)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("sizes", [range(2, 9), (2, 5, 10, 25, 50)])
def test_a_small_mass_is_asked_about_and_not_counted(read, sizes, seed):
    rng = np.random.default_rng(seed)
    rows = np.c_[1000 * rng.weibull(2, 60), rng.integers(0, 2, 60), rng.choice(sizes, 60)]
    text = "hours,failed,weight\n" + "".join(f"{t:.0f},{f:g},{w:g}\n" for t, f, w in rows)
    with pytest.warns(UserWarning, match="--count weight"):
        assert read(text).count.sum() == 60


def test_an_age_below_two_bounds_with_open_ends_gives_no_decision():
    with pytest.raises(ValueError, match="bound each life(.|\n)*--entry T(.|\n)*--time T"):
        read_records(CASES / "entry_column_T_taken_as_time.csv")


def test_a_second_name_for_counts_is_asked_about(read):
    with pytest.warns(UserWarning, match="--count n"):
        read("hours,n,frequency\n50,3,50\n70,9,60\n95,2,50\n99,4,50\n")


def test_other_names_for_counts(read):
    text = (CASES / "count_named_cnt.csv").read_text()
    assert read(text.replace("cnt", "units")).count.sum() == 197
    with pytest.warns(UserWarning, match="'weight'. was guessed"):
        assert read(text.replace("cnt", "weight")).count.sum() == 197


@pytest.mark.parametrize(
    ("name", "failures", "words", "keep"),
    [
        ("cens_one_means_failed.csv", 21, "9 fail.*--failed cens", {"censored": "cens"}),
        ("blank_cause_means_running.csv", 30, "9 fail.*--failed cause", {"ignore": "cause"}),
        ("interval_start_read_as_entry.csv", 37, "2,021.*--last-ok start", {"entry": "start"}),
    ],
)
def test_a_reading_that_may_be_right_is_kept_with_a_warning(name, failures, words, keep):
    with pytest.warns(UserWarning, match=words) as caught:
        records = read_records(CASES / name)
    assert len(caught) == 1 and caught[0].filename == __file__
    assert records.count @ records.failed == failures
    confirmed = read_records(CASES / name, **keep)
    assert confirmed.warnings == () and weibull(confirmed).expected == weibull(records)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("dates.csv", "on what date.*--as-of"),
        ("status_one_two.csv", "--failed-value 2\n"),
        ("flag_columns_one_at_a_time.csv", "'lined'.*'coated'.*'buried'"),
        ("outage_log.csv", "outages, not lives.*docs/records.md"),
        ("outage_dates.csv", "outages, not lives.*docs/records.md"),
        ("placeholder_zeros.xlsx", "row 2, column 2.*never computed"),
        ("strict_format.xlsx", "Strict Open XML, save it as"),
        ("formulas_never_computed.xlsx", "row 7, column 1.*open the workbook.* save it"),
    ],
)
def test_refused(name, words):
    with pytest.raises(ValueError, match=words):
        read_records(CASES / name)


def test_hidden_rows_are_read_with_a_warning():
    with pytest.warns(UserWarning, match="hides rows 3 and"):
        assert len(read_records(CASES / "rows_hidden_by_filter.xlsx")) == 5


def test_a_line_break_in_quotes_is_part_of_its_cell():
    assert read_records(CASES / "line_break_in_quotes.csv").time.tolist() == [100, 200]


def test_durations_are_hours():
    records = read_records(CASES / "durations.xlsx")
    assert (records.time.tolist(), records.time_unit) == ([100, 200, 300, 400, 500], "hours")


def test_a_lone_accent_is_not_russian():
    assert read_records(CASES / "lone_accent_cp1252.csv").columns["time"] == "Durée"


def test_a_sep_line_names_the_separator():
    records = read_records(CASES / "sep_line.csv")
    assert (records.time.tolist(), records.title) == ([1.5, 2.5], "")
    assert re.search("semicolons", records.source)
