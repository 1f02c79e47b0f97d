"""Files as offices save them read like the clean one; anything doubtful is refused by name."""

import datetime
import zipfile

import numpy as np
import pytest

from relkit import example_path, read_records
from relkit.datasets import EXAMPLES

TIME, FAILED = [1234.5, 17.0, 980.25, 20500.0], [True, False, True, False]


def table(header="time,failed", flags="1 0", separator=",", times=TIME):
    yes, no = flags.split()
    rows = [f"{t}{separator}{yes if f else no}" for t, f in zip(times, FAILED, strict=True)]
    return "\n".join([header, *rows, ""])


def assert_clean(records):
    assert records.time.tolist() == TIME
    assert records.failed.tolist() == FAILED
    assert records.entry.tolist() == [0] * 4
    assert records.count.tolist() == [1] * 4


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1251"]
)
@pytest.mark.parametrize("separator", [";", "\t"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_a_russian_office_file(read, encoding, separator, line_end):
    times = ["1\xa0234,5", " 17 ", "980,25", "20 500"]
    body = table(f"Наработка, ч{separator} ОТКАЗ ", "Да нет", separator, times)
    records = read(
        f"Наработка до отказа\n\n{body}\n{separator}\n".replace("\n", line_end), encoding
    )
    assert_clean(records)
    assert (records.time_unit, records.title) == ("hours", "Наработка до отказа")


def test_the_code_page_is_found_from_one_word(read):
    assert_clean(read(table(flags="да нет"), "cp1251"))
    records = read("Données de l'été à Orléans\n" + table(), "cp1252")
    assert records.title == "Données de l'été à Orléans"
    assert_clean(read(table("Durée,Défaillance"), "cp1252", time="durée", failed="Défaillance"))
    assert_clean(read(table("Выработка,Поломка"), "cp1251", time="выработка", failed="поломка"))


@pytest.mark.parametrize(
    ("header", "flags"),
    [
        ("AGE,Event", "yes no"),
        ("hours,status", "F S"),
        ("Engine hours,Pump failed", "Y N"),
        ("Mileage (km),Failed?", "TRUE FALSE"),
        ("time_hours,failure", "T F"),
        ("TimeToFailure,is_failed", "1.0 0.0"),
        ("Operating hours [h],State", "Failed Running"),
        ("time,censored", "0 1"),
        ("time,Censored", "no yes"),
        ("time,censored", "F T"),
        ("time,censored", "F S"),
        ("time,censoring", "failed censored"),
        ("time,status (0 = failed)", "0 1"),
        ("time,censor (1=failure)", "1 0"),
        ('"Пробег, тыс. км",Состояние', "отказ исправен"),
        ("Время работы,Цензурировано", "нет да"),
    ],
)
def test_usual_names_and_flags(read, header, flags):
    assert_clean(read(table(header, flags)))


@pytest.mark.parametrize(
    "text",
    [
        "Time to failure\nExported,2024-01-02\nTime,12:30\n\n" + table(),
        "sep=;\n" + table("time;failed", separator=";"),
        table("time,failed\nhours,-"),
        table("time,failed,Frequency (Hz)").replace("\n", ",50\n").replace("),50", ")"),
        table("Group,\ntime,failed"),
        table("time,failed,").replace("1\n", "1,\n"),
        table(times=['"1,234.5"', "17", "9.8025e2", '"20,500"']),
        table("time;failed", separator=";", times=["1.234,5", "17", "980,25", "20.500"]),
        table("time;failed", separator=";", times=["1'234.5", "１７", "980.250", "2.050E+04"]),
        'N,note,time,failed\n1,"worn,\nreplaced",1234.5,1\n2,6" pipe,17,0\n'
        "3,,980.25,1\n4,,20500,0\n",
        "time,status,failed,censored\n1234.5,closed,1,0\n17,open,0,1\n980.25,closed,1,0\n"
        "20500,open,0,1\n",
    ],
)
def test_layouts(read, text):
    assert_clean(read(text))


def test_columns_by_name_or_number(read):
    assert_clean(read(table("x (h),y", "0 1"), time="x", censored="Y"))
    assert_clean(read(table("x,y"), time=1, failed=2))
    assert_clean(read(table("time,censor"), failed="censor"))
    assert_clean(read(table(""), time=1, failed="2"))


def test_entry_count_and_unit(read):
    records = read("Unit;Qty;Age at entry;Age;Failed;Site\nA;3;1,5;2;1;x\nB;1;0;7;0;y\n")
    assert records.entry.tolist() == [1.5, 0]
    assert records.count.tolist() == [3, 1]
    assert records.unit.tolist() == ["A", "B"]
    assert records.notes == ("Columns not used: 'Site'.",)


@pytest.mark.parametrize(
    "text",
    [
        "time\n12,5\n7\n",
        "Наработка, ч\n12,5\n7",
        "Age, h;Make, model, year\n12,5;a\n7;b",
        "12.5\n7\n",
        "time,make\n12.5,Acme\n7,Bell",
    ],
)
def test_times_alone_are_all_failures(read, text):
    records = read(text)
    assert records.time.tolist() == [12.5, 7]
    assert records.failed.all()
    assert "failed" not in records.columns


def test_the_decimal_mark_is_settled_by_any_row_or_by_the_user(read):
    doubtful = "time\tfailed\n" + "1,234\t1\n" * 2000
    assert read(doubtful + "0,5\t1").time[0] == 1.234
    assert read(doubtful + "1,234,567\t1").time[0] == 1234
    assert read(doubtful, decimal=",").time[-1] == 1.234
    assert read(doubtful, decimal=".").time[-1] == 1234
    assert read("time,failed\n1.234,1\n5,0").time[0] == 1.234
    assert read("time;failed\n1,234;1\n5,000;0").time[0] == 1.234


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("time,failed\n", "no records under the header in row 1"),
        ("Title\n\ntime,failed\n1,1\n\nn/a,0", r"row 6, column 1 \('time'\): 'n/a' is not a num"),
        ("time,failed\nabout 5,1\n3,1", "row 2, column 1.*'about 5' is not a number"),
        ("time,failed\n1,1\n,0", "row 3, column 1.*empty"),
        ("time,failed\n1,1\n2", "row 3, column 2.*empty"),
        ("time,failed\n1,1\nnan,1", "row 3.*not a number"),
        ("time,failed\n1,1\n1e999,1", "row 3.*not a finite"),
        ("time,failed\n1,1\n1_0,1", "row 3.*not a number"),
        ("time,failed\n1,1\n12 5,1", "row 3.*not a number"),
        ("time,failed\n1,1\n01.02.2024,1", "row 3.*not a number"),
        ("time,failed\n1,1\n−2,1", "row 3.*negative"),
        ("time,failed\n1,1\n2,2", r"row 3, column 2 \('failed'\): '2' is not a flag"),
        ("time,failed\n1,F\n2,T\n3,S", "row 2.*'F' is not a flag"),
        ("time,failed\n1,1\nTotal,1", "row 3.*'Total'"),
        ("make,time\nAcme,5\nИтого:,5", "row 3, column 1.*summary"),
        ("time,number failed,number censored\n5,3,9", "--failed-count .number failed"),
        ('"time,failed"\n"12,1"\n"7,0"', "no column of times"),
        ("time,failed\n12,1,0", "row 2.*3 cells but the header has 2"),
        ("time,failed,\n12,1,0,\n7,0,", "row 2.*4 cells but the header has 3"),
        ('time,failed\n"1,234",1\n5,0', "row 2, column 1.*ambiguous.*1.234 or 1234"),
        ("time;failed\n950;1\n1.234;0", "row 3.*ambiguous"),
        ("time;failed\n950;1\n1,234;0", "row 3.*ambiguous"),
        ("hours,mileage,failed\n1,2,1", "ambiguous.*'hours'.*'mileage'"),
        ("time,failed,censored\n1,1,0\n2,1,1", "row 3: column 2.*column 3.*disagree"),
        ("time,kaputt\n1,1\n2,0", "may be flags in column 2"),
        ("time,entry,failed\n5,6,1", "row 2, column 2.*after the exit"),
        ("time,entry,failed\n5,,1", "row 2, column 2.*write 0"),
        ("age (years),entry (months),failed\n5,1,1", "entry is in months but time is in years"),
        ("time,count\n5,2.5", "row 2, column 2.*whole number"),
        ("x,y\n1,1", "row 1: no column of times among 'x', 'y'"),
        ("5,1\n6,0", "no header"),
        ('time,failed,note\n1,1,"6 in\n2,0,x\n3,1,y"\n4,1,z', "row 2, column 3.*not closed"),
        ('time,failed,note\n1,1,"6 in\n' + "2,0,x\n" * 30000, "never closed"),
        (b"\xd0\xcf\x11\xe0 old", "xls"),
        (b"PK\x03\x04 cut short", "not a readable xlsx"),
        (b"\x89PNG\r\n\x1a\n\0" + bytes(range(1, 256)), "not a text table"),
    ],
    ids=lambda value: repr(value)[:40],
)
def test_refusals_name_the_place_and_the_cause(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


def test_a_workbook(workbook):
    rows = [[None, t, f] for t, f in zip(["1 234,5", 17, 980.25, 20500], FAILED, strict=True)]
    sheet = [["Насосы"], [], [None, "Наработка", "Отказ"], *rows[:2], [], *rows[2:]]
    assert_clean(read_records(workbook(About=[["Time and place"], ["Hours"]], Data=sheet)))


def test_a_workbook_that_understates_its_size_loses_no_rows(workbook, tmp_path):
    path = workbook(Data=[["time"], [1.234], [2], [3]])
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(tmp_path / "small.xlsx", "w") as new:
        assert b"A1:A4" in old.read("xl/worksheets/sheet1.xml")
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"A1:A4", b"A1:A2"))
    assert read_records(tmp_path / "small.xlsx").time.tolist() == [1.234, 2, 3]


def test_doubtful_workbooks(workbook):
    path = workbook(Pumps=[["time"], [1]], Fans=[["time"], [2]])
    with pytest.raises(ValueError, match="'Pumps', 'Fans' all hold records"):
        read_records(path)
    assert read_records(path, sheet="fans").time.tolist() == [2]
    with pytest.raises(ValueError, match="row 3, column 1.*is a date"):
        read_records(workbook(Data=[["time"], [1], [datetime.datetime(2024, 5, 12)]]))


def test_the_size_limits(read, tmp_path):
    with pytest.raises(ValueError, match="limit of 10,000,000 rows"):
        read("time\n" + "1\n" * 10_000_001)
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(2**30 + 1)
    with pytest.raises(ValueError, match="limit of 1 GiB"):
        read_records(tmp_path / "huge.csv")


def test_a_long_file_is_read_exactly_and_rows_are_counted_right(read):
    times = np.random.default_rng(1).exponential(1000, 5000)
    text = "time;failed\n" + "".join(f"{t};1\n".replace(".", ",") for t in times.tolist())
    assert np.array_equal(read(text).time, times)
    with pytest.raises(ValueError, match="row 5003, column 2"):
        read(text + "\n5;?")


@pytest.mark.parametrize(("name", "rows"), list(zip(EXAMPLES, (23, 70, 50, 89), strict=True)))
def test_shipped_data_carry_their_credit(name, rows):
    records = read_records(example_path(name))
    assert len(records) == rows
    assert "(19" in records.title
