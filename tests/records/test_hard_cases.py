"""Made-up files that a reading by names alone gets wrong, with their reference fits."""

import re
from pathlib import Path

import pytest

from relkit import Weibull, read_records
from relkit.records.result import fit_records, looks_like_history

CASES = Path(__file__).with_name("cases")
BASE, INSPECTED = (1067.303, 2.349989), (2020.533, 1.634139)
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
        ("data_row_taken_as_header.csv", {}, (51.21599, 2.463015)),
    ],
)
def test_read_rightly_and_with_no_warning(name, options, right):
    assert right == weibull(read_records(CASES / name, **options))


@pytest.mark.parametrize("word", ["units", "weight"])
def test_other_names_for_counts(tmp_path, word):
    path = tmp_path / "counts.csv"
    path.write_text((CASES / "count_named_cnt.csv").read_text().replace("cnt", word))
    assert read_records(path).count.sum() == 197


@pytest.mark.parametrize(
    ("name", "failures", "words", "keep"),
    [
        ("cens_one_means_failed.csv", 21, "'cens'.*--failed cens.*9 fail", {"censored": "cens"}),
        ("blank_cause_means_running.csv", 30, "'cause'.*value seal.*9 fail", {"ignore": "cause"}),
        ("interval_start_read_as_entry.csv", 37, "--last-ok start.*2,021", {"entry": "start"}),
    ],
)
def test_a_reading_that_may_be_right_is_kept_with_a_warning(name, failures, words, keep):
    with pytest.warns(UserWarning, match=words) as caught:
        records = read_records(CASES / name)
    assert len(caught) == 1 and caught[0].filename == __file__
    assert records.count @ records.failed == failures
    assert records.warnings[-1].startswith("relkit assess ")
    confirmed = read_records(CASES / name, **keep)
    assert confirmed.warnings == () and weibull(confirmed).expected == weibull(records)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("dates.csv", "on what date.*--as-of"),
        ("status_one_two.csv", "--failed-value 2$"),
        ("entry_column_T_taken_as_time.csv", "--last-ok L --time U --entry T$"),
        ("flag_columns_one_at_a_time.csv", "--ignore lined --ignore coated --ignore buried$"),
        ("formulas_never_computed.xlsx", "row 7, column 1.*open the workbook.* save it"),
    ],
)
def test_refused(name, words):
    with pytest.raises(ValueError, match=words):
        read_records(CASES / name)


def test_hidden_rows_are_read_with_a_warning():
    with pytest.warns(UserWarning, match="hides 2 rows, from row 3"):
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
