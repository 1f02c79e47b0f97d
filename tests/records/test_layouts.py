"""Dates, inspections, events and aligned tables, each against ages worked out by hand."""

import dataclasses
import datetime
import pickle
import re
import zipfile

import numpy as np
import openpyxl
import pytest

from relkit import Records, read_records

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
DAYS = [datetime.datetime(*day) for day in [(2019, 1, 25), (2019, 3, 2), (2018, 12, 31)]]


def register(form):
    a, b, c = (form(day) if callable(form) else day.strftime(form) for day in DAYS)
    return f"Commissioned;Removed on\n{a};{b}\n{c};\n"


@pytest.mark.parametrize(
    "form",
    [
        *("%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y", "%d-%b-%Y"),
        *("%B %d, %Y", "%Y-%m-%dT%H:%M:%SZ", "%m/%d/%Y %I:%M %p"),
        pytest.param(lambda day: (day - datetime.datetime(1899, 12, 30)).days, id="Excel"),
    ],
)
def test_forms_of_date(read, form):
    records = read(register(form), as_of=datetime.date(2020, 1, 1))
    assert (records.time.tolist(), records.failed.tolist()) == ([36, 366], [True, False])
    assert records.time_unit == "days"


def test_dates_in_a_workbook(workbook):
    path = workbook(Data=[["x", "y"], DAYS[:2], [DAYS[2].date(), None]])
    assert read_records(path, installed="x", ended=2, as_of="1.1.2020").time.tolist() == [36, 366]


def test_day_and_month_are_never_swapped_in_silence(read):
    text = "installed,failed on\n01/02/2019,01/03/2019\n"
    with pytest.raises(ValueError, match="--date-order"):
        read(text)
    assert read(text, date_order="dmy").time == [28]
    assert read(text, date_order="mdy").time == [1]
    dotted = read(text.replace("/", "."))
    assert dotted.time == [28] and "the day first" in dotted.notes[0]
    with pytest.raises(ValueError, match="as_of: '01/02/2020' is ambiguous"):
        read(register("%Y-%m-%d"), as_of="01/02/2020")
    assert read(register("%m/%d/%Y"), as_of="01/02/2020").time[1] == 367


def test_years_and_a_window_of_observation(read):
    text = "laid,burst\n1950,2005\n1960,\n2004,2010\n1940,1990\n1970,2030\n2025,\n"
    with pytest.warns(UserWarning, match="after --as-of.*before --observed-from.*rows 5, 6 and 7"):
        records = read(text, as_of=2020, observed_from=2000)
    assert records.time.tolist() == [55, 60, 6, 50]
    assert records.entry.tolist() == [50, 40, 0, 30]
    assert records.failed.tolist() == [True, False, True, False]
    assert records.time_unit == "years"


def test_rows_outside_the_window_are_named(read):
    text = "laid,burst\n1950,2005\n1940,1990\n"
    with pytest.warns(UserWarning, match="before --observed-from.*row 3"):
        read(text, observed_from=2000)
    assert read(text, observed_from=1990).warnings == ()


def test_the_as_of_date_is_never_guessed(read):
    with pytest.raises(ValueError, match=r"with --as-of. It is not before 2005.$"):
        read("laid,burst\n1950,2005\n1940,1990\n1945,1999\n1960,\n")


def test_a_second_column_of_ends_is_doubted(read):
    text = "installed,removed on,failed on\n2019-01-01,,2019-02-01\n2019-01-01,2019-03-01,\n"
    with pytest.raises(ValueError, match='(?s)--ended "removed on".*--ended "failed on"'):
        read(text, as_of="2020-01-01")
    with pytest.warns(UserWarning, match="What are the dates in column 2"):
        read(text, as_of="2020-01-01", ended="failed on")
    assert read(text, as_of="2020-01-01", ignore="removed on").time.tolist() == [31, 365]
    text = text.replace(",,", ",2021-01-01,").replace("removed on", "warranty end")
    assert read(text, as_of="2020-01-01", ended="failed on").warnings == ()


def test_a_register_begun_late_is_doubted(read):
    rng = np.random.default_rng(1)
    laid = rng.integers(1900, 2000, 600)
    burst = laid + 1 + rng.exponential(60, 600).astype(int)

    def since(year):
        rows = (
            f"{a},{b if b < 2020 else ''}" for a, b in zip(laid, burst, strict=True) if b >= year
        )
        return "\n".join(["laid,burst", *rows])

    assert read(since(0), as_of=2020).warnings == ()
    with pytest.warns(UserWarning, match="--observed-from 2000"):
        read(since(2000), as_of=2020)
    assert read(since(2000), as_of=2020, observed_from=2000).warnings == ()


def test_other_columns_are_judged_by_the_blank_ends(read):
    def register(name, *cells):
        rows = zip(["1990", "1995", "2001", "", ""], cells, strict=True)
        return "\n".join([f"laid,burst,{name}", *(f"1950,{end},{cell}" for end, cell in rows)])

    states = read(register("state", "TX", "CA", "TX", "CA", "TX"), as_of=2020)
    assert states.failed.tolist() == [True, True, True, False, False]
    with pytest.warns(UserWarning, match="'retired'.* in 'Lage' marks a unit that had not failed"):
        read(register("Lage", "leak", "retired", "leak", "active", "standby"), as_of=2020)


def test_a_flag_rules_over_an_end_date(read):
    text = "start,end,failed\n2019-01-01,2019-01-11,1\n2019-01-01,2019-01-21,0\n"
    records = read(text)
    assert (records.time.tolist(), records.failed.tolist()) == ([10, 20], [True, False])


def test_dated_failures_of_one_machine_run_on_to_the_as_of_date(read):
    text = "main,laid,burst\nA,1950,1990\nA,1950,2000\nB,1970,\nC,1960,2010\n"
    records = read(text, unit="main", as_of=2020)
    rows = zip(records.unit.tolist(), records.time, records.failed, strict=True)
    assert sorted(rows) == [
        ("A", 40, 1), ("A", 50, 1), ("A", 70, 0), ("B", 50, 0), ("C", 50, 1), ("C", 60, 0),
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("rows", "options", "cause"),
    [
        ("2019-02-30,2019-03-01", {}, "row 2, column 1.*not a date"),
        ("2019-03-02,2019-03-01", {}, "row 2, column 2.*before the date of installation"),
        (",2019-03-01", {}, "row 2, column 1.*missing"),
        ("1/25/19,1/26/19", {}, "century"),
        ("25/01/2019,01/26/2019", {}, "row 2, column 2.*no date with the day first"),
        ("2019,2020\n2019-01-01,2020", {}, "row 3, column 1.*mixes years"),
        ("2019-01-01,", {"as_of": "soon"}, "as_of: 'soon' is not a date"),
        ("2019-01-01,", {"as_of": 2020}, "as_of: '2020' is ambiguous"),
        ("2019,", {"as_of": 2020, "observed_from": 2021}, "must be before as_of"),
    ],
)
def test_bad_dates(read, rows, options, cause):
    with pytest.raises(ValueError, match=cause):
        read(f"a,b\n{rows}\n", installed="a", ended="b", **options)


@pytest.mark.parametrize(
    "text",
    [
        "lower,upper\n0,10\n10,20\n15,15\n30,\n",
        "last ok,hours\n0,10\n10,20\n15,15\n30,inf\n",
        "last ok,hours,failed\n0,10,1\n10,20,1\n15,15,1\n0,30,0\n",
        "lower,upper\n-----,-----\n0,10\n10,20\n15,15\n30,\n",
        "L R kind\n10 10 left\n10 20 interval\n15 15 exact\n30 9999 right\n",
    ],
)
def test_inspections(read, text):
    records = read(text)
    assert records.last_ok.tolist() == [0, 10, 15, 30]
    assert records.time.tolist() == [10, 20, 15, 30]
    assert records.failed.tolist() == [True, True, True, False]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [("20,10,1", "20 is after the time, 10"), (",,0", "so is the time"), ("5,,1", "yet the unit")],
)
def test_bad_inspections(read, rows, cause):
    with pytest.raises(ValueError, match=f"row 2.*{cause}"):
        read(f"a,b,failed\n{rows}\n", last_ok="a", time="b")


def test_a_blank_last_inspection_is_not_guessed_quietly(read):
    with pytest.warns(UserWarning, match="last inspection is blank in row 2"):
        assert read("left,right\n,10\n10,20\n20,\n").last_ok.tolist() == [0, 10, 20]


def test_one_mode_among_several(read):
    text = "hours,failed,mode\n5,1,seal\n6,1,bearing\n7,0,seal\n8,0,\n"
    records = read(text, failed_value="Seal")
    assert (records.failed.tolist(), records.modes) == ([True, False, False, False], ("seal",))
    assert read("hours,status\n5,1\n6,2\n", failed_value=2).modes == ()
    with pytest.raises(ValueError, match="has no 'sael'; it has 'seal', 'bearing', blank"):
        read(text, failed="mode", failed_value="sael")


def test_events_of_a_history(read):
    events = [(40, 1, "Start"), (90, 2, "fix"), (95, 1, "look"), (120, 1, "fix"), (200, 0, "End")]
    rows = [f"{m},{age + i},{n},{what}" for i, m in enumerate("AB") for age, n, what in events]
    records = read("\n".join(["engine,days,count,event", *rows]), failed_value="fix")
    assert records.time.tolist() == [90, 120, 200, 91, 121, 201]
    assert records.count.tolist() == [2, 1, 1] * 2
    assert records.entry.tolist() == [40] * 3 + [41] * 3


def test_a_blank_machine_is_the_one_above_only_in_a_history(read):
    text = "machine,hours,failed\nA,5,1\n,9,0\nB,3,1\n,4,1\n,8,0\n"
    assert read(text).unit.tolist() == list("AABBB")
    assert read(text.replace("A,5,1", "A,5,0")).unit.tolist() == ["A", "", "B", "", ""]


def test_cens_is_settled_by_a_test_that_was_stopped(read):
    rows = [f"{heat},{age * heat},{int(age < 9)}" for heat in (1, 2) for age in [2, 3, 5] + [9] * 6]
    for options in ({}, {"ignore": "heat"}, {"by": "heat"}):
        assert read("\n".join(["heat,time,cens", *rows]), **options).failed.sum() == 6


@pytest.mark.parametrize(
    "text",
    [
        "Pump test\n\nOperating hours   Cause       Failed\n---------------   -----       ------\n"
        "             12   seal leak   1\n            7.5               0\n",
        "id hours cause status\n1     12 seal  F\n2    7.5       S\n",
        '"time" "status"\n"1" 12 1\n"2" 7.5 0\n',
        "\tMiles\tMode\t\tEvent\n\t12\tM1\t\tFailure\n\t7.5\tCensored\tCensored\n",
        "hours,cens (1 = failed)\n12:00,1\n7:30,0\n",
    ],
)
def test_aligned_tables_and_clock_times(read, text):
    records = read(text)
    assert (records.time.tolist(), records.failed.tolist()) == ([12, 7.5], [True, False])


def test_flags_called_d_are_not_the_decimals_of_days(read):
    with pytest.raises(ValueError, match="--failed d\n"):
        read("t,d\n12,1\n7,0\n")


def test_formulas_matter_only_where_they_are_used(tmp_path):
    book = openpyxl.Workbook()
    for row in (["hours", "twice"], [5, "=2*A2"], [7, "=2*A3"]):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    assert read_records(tmp_path / "a.xlsx").time.tolist() == [5, 7]
    with (
        zipfile.ZipFile(tmp_path / "a.xlsx") as old,
        zipfile.ZipFile(tmp_path / "b.xlsx", "w") as new,
    ):
        for name in old.namelist():  # as programs save that put 0 for every formula
            xml = old.read(name).replace(b"<v />", b"<v></v>").replace(b"<v/>", b"<v></v>")
            new.writestr(name, xml.replace(b"<v></v>", b"<v>0</v>"))
    for name in ("a.xlsx", "b.xlsx"):
        with pytest.raises(ValueError, match="never computed"):
            read_records(tmp_path / name, time="twice")


def test_records_can_still_be_built_copied_and_pickled(read):
    records = read("hours,site\n5,a\n7,b\n")
    first_ten = [getattr(records, field.name) for field in dataclasses.fields(records)[:10]]
    assert Records(*first_ten).last_ok is None
    assert pickle.loads(pickle.dumps(records)).time.tolist() == [5, 7]


@pytest.mark.parametrize("header", ["installed,failed on", "Einbau;Ausbau"])
def test_a_header_alone_has_no_records(read, header):
    with pytest.raises(ValueError, match="no records under the header in row 1"):
        read(header + "\n")


def test_a_blank_first_age_does_not_join_two_columns_at_their_comma(read):
    with pytest.raises(ValueError, match=r"row 2, column 1 \('Age at failure'\).*still working"):
        read("Age at failure,Current age\n,812\n549,90\n375,1200\n")


@pytest.mark.parametrize("no_end", ["0", "in service"])
def test_other_ways_to_write_no_end(read, no_end):
    records = read(f"laid,burst\n1950,2005\n1960,{no_end}\n", ended="burst", as_of=2020)
    assert (records.time.tolist(), records.failed.tolist()) == ([55, 60], [True, False])


def test_a_date_that_every_unit_has_is_not_the_end(read):
    text = "installed,warranty end,failed on\n2019-01-01,2021-01-01,2019-01-11 00:00+00\n"
    records = read(text + "2019-01-01,2021-01-01,\n", as_of="2020-01-01")
    assert records.time.tolist() == [10, 365]


def test_inspections_named_as_times_with_a_star_for_no_end(read):
    text = "Start time,End time\n0,10\n10,20\n20,30\n30,*\n"
    with pytest.warns(UserWarning, match="'Start time'. was guessed"):
        guessed = read(text)
    for records in guessed, read(text, last_ok="Start time"):
        assert records.last_ok.tolist() == [0, 10, 20, 30]
        assert records.time.tolist() == [10, 20, 30, 30]


def test_a_life_table_of_small_counts(read):
    text = "hours,failures,suspensions\n100,0,3\n250,2,0\n300,1,5\n"
    with pytest.raises(ValueError, match="3 failures in 11 units.*--working-count suspensions"):
        read(text)
    records = read(text, failed_count=2, working_count=3)
    rows = zip(records.time, records.failed, records.count, strict=True)
    assert list(rows) == [(100, 0, 3), (250, 1, 2), (300, 1, 1), (300, 0, 5)]
    with pytest.raises(ValueError, match="row 3, column 3.*fewer than the 2 that failed"):
        read(text, failed_count=2, inspected=3)


def rewritten(path, *changes):
    """The workbook with these changes to its XML."""
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(path.with_name("new.xlsx"), "w") as new:
        for name in old.namelist():
            xml = old.read(name).decode()
            for pattern, text in changes:
                xml = re.sub(pattern, text, xml)
            new.writestr(name, xml)
    return path.with_name("new.xlsx")


def test_rows_and_cells_with_no_reference(workbook):
    path = workbook(Data=[["make", "hours"], ["a", 5], ["b", 7], ["c", "=B3+1"]])
    bare = (r'<(row|c) r="\w+"', r"<\1")
    with pytest.raises(ValueError, match="row 4, column 2.*never computed"):
        read_records(rewritten(path, bare))
    hidden, value = ('<row r="3"', "<row hidden='true'"), ("<v ?/>|<v></v>", "<v>8</v>")
    with pytest.warns(UserWarning, match="hides row 3"):
        assert read_records(rewritten(path, hidden, bare, value)).time.tolist() == [5, 7, 8]


def test_bare_serial_numbers_follow_the_workbooks_calendar(workbook):
    path = workbook(Data=[["installed", "failed on"], [42000, 42002], [42000, None]])
    in_1904 = rewritten(path, (r"<workbookPr\b", '<workbookPr date1904="1"'))
    assert read_records(in_1904, as_of="2019-01-01").time.tolist() == [2, 4]  # from 2018-12-28
    assert read_records(path, as_of="2019-01-01").time.tolist() == [2, 1466]
