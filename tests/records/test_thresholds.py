"""Each threshold of the reader, between two inputs that it parts, and the reader's size."""

import ast
import datetime
import tempfile
import warnings
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pytest

from relkit import Records, read_records, records
from relkit.assessment import advice, doubts, groups
from relkit.records import dates, signs
from relkit.records.body import Body, Labels
from relkit.records.cells import check_size
from relkit.records.encoding import detect_encoding
from relkit.records.header import find_header
from relkit.records.result import fits_differ
from relkit.records.tables import open_tables

SOURCES = list(Path(records.__file__).parent.glob("*.py"))


def opened(opener, *lines):
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        (path := Path(folder, "records.csv")).write_text("\n".join(lines))
        return opener(path)


def read(*lines, **options):
    return opened(lambda path: read_records(path, **options), *lines)


def tables(*lines):
    return opened(lambda path: open_tables(path, None, None, []), *lines)


def passes(function, *arguments):
    try:
        function(*arguments)
    except ValueError:
        return False
    return True


def lives(time, count=1):
    time = np.array(time, float)
    count = np.broadcast_to(count, time.shape)
    return Records(time, time > 0, 0 * time, count, None, "", {}, "", "", ())


def labels(codes):
    return Labels([f"v{code}" for code in range(max(codes) + 1)], np.array(codes))


def closes(failures):
    time = np.arange(failures + 1.0)
    return signs.once_at(np.maximum, labels([0] * len(time)), time, time == failures)


def bound_by_one_row(rows):
    """A shuffle keeps the order just if it leaves the first row alone."""
    rest = np.arange(rows - 1.0)
    return signs.is_bound(np.r_[1, 10 + rest], np.r_[2, 200 - rest])


def stopped(units):
    return signs.stopped_value(labels([0, 0, 0, 1]), lives([1, 2, 3, 9], [1, 1, 1, units])) == 1


def stopped_in_groups(units):
    rows = lives([1, 2, 3, 9, 1, 2, 3, 8], [1, 1, 1, 5, 1, 1, 1, units - 5])
    return signs.stopped_value(labels([0, 0, 0, 1] * 2), rows, labels([0] * 4 + [1] * 4)) == 1


def shared_end(*counts):
    rows = lives(np.arange(len(counts)) + 1, counts)
    return signs.share_an_end(rows.time, rows, anywhere=False)


def outages(rows, days):
    return signs.are_outages(100.0 * np.arange(rows), 100.0 * np.arange(rows) + days, 1)


def paired_after(columns):
    rows = ("7," * columns + row for row in ["0,5", "5,9", "9,"])
    return passes(lambda: read("x," * columns + "lower,upper", *rows))


def are_counts(*weights):
    return "count" in read("time,weight", *(f"{i + 1},{n}" for i, n in enumerate(weights))).columns


def asks_if_counts(least):
    rows = (f"{age},{n}" for age, n in [(900, least), (3, 9000), (500, 40), (40, 33), (70, 37)])
    return bool(read("time,x", *rows).warnings)


def are_merged(distinct):
    ages = np.minimum(np.arange(1, 101), distinct) ** 2
    return signs.are_tallies(np.arange(100) * 3 + 2, lives(ages))


def has_labels(values):
    body = Body(find_header(tables("time", *map(str, range(values))), {}), None)
    return body.labels(body.header.columns[0]) is not None


def asks_of_each(columns):
    rows = (f"{age}" + (",Ulm" if age % 2 else ",Kiel") * columns for age in (3, 4, 7, 12))
    return len(read("hours" + ",w" * columns, *rows).warnings) == columns


def may_be_a_trait(oldest):
    rows = zip([50, 61, 73, 82, oldest], [900, 13, 2400, 7, 311], strict=True)
    return any(
        "--time q" in text for text in read("age,q", *(f"{a},{q}" for a, q in rows)).warnings
    )


def begun_late(old):
    """Of these old units 10·old/(10 + old) should have failed, as the ten new ones did."""
    return bool(read("laid,burst", *["2000,2001"] * 10, *["1900,"] * old, as_of=2020).warnings)


def are_dates(first, last):
    lines = "install date,fail date", f"{first},{last}", f"{first},{last}"
    return passes(read, *lines) and "ended" in read(*lines).columns


def grouped(size):
    rows = [f"{age + 1}.5,g{age % size}" for age in range(4 * size)]
    return read("hours,site", *rows)


def groups_doubted(size=2, p_value=0, statistic=99):
    with patch.object(
        groups, "difference", return_value=dict(p_value=p_value, statistic=statistic)
    ):
        return any(doubts.differing_groups(grouped(size), False))


def far(ages, advised=99):
    return any(doubts.far_rows(lives(ages), 1, lambda rest: advised))


def is_aligned_after(lines):
    """Only a full row shows that a lone cell stands in the second column."""
    return next(tables(*["      5"] * lines, "7     1")[-1].rows()) == ["", "5"]


def day(number):
    return datetime.date(1899, 12, 30) + datetime.timedelta(number)


AGES = [100, 103, 107, 110, 116]
# The threshold, a probe, a value for which it is true, and the nearest for which it is false.
THRESHOLDS = [
    ("FEWEST_ROWS", closes, 3, 2),
    ("LONG_RUN", lambda n: signs.are_serial(np.r_[: n - 1, n]), 8, 7),
    ("FEW_VALUES", lambda n: signs.may_be_outcomes({"xy" * i: 9 for i in range(1, n + 1)}), 6, 7),
    ("MOST_VALUES", lambda n: signs.are_few(np.arange(999) % n), 30, 31),
    ("REPEATS", lambda n: signs.are_few(np.arange(n) % 10), 40, 39),
    ("MOST_PAIRED", paired_after, 10, 11),
    ("MOSTLY", lambda n: signs.can_count(np.r_[[2] * n, [0] * (100 - n)]), 71, 70),
    ("FAIR_SHARE", lambda n: shared_end(*[1] * (1000 - n), n), 101, 99),
    ("RARELY", bound_by_one_row, 51, 49),
    ("ROUNDING", lambda e: signs.are_proportional(np.r_[1 - e, 1 + e], np.ones(2)), 0.0199, 0.0201),
    ("SERIAL_SPREAD", lambda last: signs.are_serial(np.r_[:99, last]), 125, 126),
    ("STOPPED_UNITS", stopped, 4, 3),
    ("STOPPED_UNITS", stopped_in_groups, 10, 9),
    ("SMALL_COUNTS", lambda least: are_counts(least, 9, 9, 9), 5, 6),
    ("SMALL_COUNTS", asks_if_counts, 20, 21),
    ("DISTINCT", are_merged, 60, 59),
    ("FAR_OUT", lambda n: shared_end(50, 50, 50, n), 150, 149),
    ("OUTAGES", lambda rows: outages(rows, 1), 5, 4),
    ("OUTAGES", lambda days: outages(10, days), 8.99, 9.01),
    ("_FOOT", lambda n: passes(read, "make,time", "a,1", "Total,5", *["a,1"] * n), 5, 4),
    ("_MOST_LABELS", has_labels, 5000, 5001),
    ("_MOST_UNITS", lambda n: passes(read, "time,count", f"5,{n}"), 10**15, 10**15 + 1),
    ("MAX_BYTES", lambda size: passes(check_size, size), 2**30, 2**30 + 1),
    ("MAX_ROWS", lambda n: passes(tables, "time", "1\n" * n), 10**7, 10**7 + 1),
    ("GLANCE", lambda n: passes(tables, "t" * n + "\0" * 3), 4094, 4093),
    ("_MOST_CONTROLS", lambda n: passes(tables, "t" * 99 + "\1" * n), 2, 3),
    ("_ZEROS", lambda n: detect_encoding((b"t\0" * n).ljust(1000), []) == "utf-8", 100, 101),
    ("_LINES_TO_ALIGN", is_aligned_after, 399, 400),
    ("_MOST_ASKED", asks_of_each, 30, 31),
    ("_HUMAN_AGE", may_be_a_trait, 119, 120),
    ("_MISSING_FAILURES", begun_late, 24, 23),
    ("_NARROW", lambda age: bool(read("time", *[str(age), "10000"] * 3).warnings), 8510, 8490),
    ("YEARS", lambda year: dates.parse(year)[2] == "year", 1800, 1799),
    ("YEARS", lambda year: dates.parse(year)[2] == "year", 2200, 2201),
    ("_LAST_DAY", lambda n: dates.parse(day(n))[0] == n, 110_000, 110_001),
    ("_ROWS_SEARCHED", lambda n: len(find_header(tables("t", *"1" * n), {}).below) == n, 399, 400),
    ("_AS_NUMBERS", lambda first: are_dates(first, 40_000), 10_000, 9_998),
    ("_AS_NUMBERS", lambda last: are_dates(40_000, last), 60_000, 60_001),
    ("_AS_NUMBERS", lambda first: are_dates(first, 20200101), 18000101, 17991231),
    ("MOST_TRIED", lambda n: not read("time" + ",x" * n, "5" + ",a" * n).warnings, 250, 251),
    ("MOST_GROUPS", lambda n: passes(groups.groups_of, grouped(n), "site"), 100, 101),
    ("FAR", lambda t: advice.age_in({"records": {"ages_observed": (0, 1)}}, t) == "10", 10, 10.01),
    (
        "_MATERIAL",
        lambda k: fits_differ(r := lives(AGES), replace(r, time=k * r.time)),
        1.251,
        1.249,
    ),
    ("_LEVEL_UNASKED", lambda p: groups_doubted(p_value=p), 0.00099, 0.00101),
    ("_LEAST_STATISTIC_PER_FAILURE", lambda s: groups_doubted(statistic=8 * s), 0.0201, 0.0199),
    ("_MOST_GROUPS_UNASKED", groups_doubted, 20, 21),
    ("_FAR_APART", lambda youngest: far([youngest, *AGES]), 10, 10.01),
    ("_OTHER_AGE", lambda advised: far([*AGES, 5000], advised), 1.251, 1.249),
]
FOR_SPEED = {"_BLOCK", "_SAMPLE"}  # how many rows are taken at a time


@pytest.mark.parametrize(
    ("probe", "inside", "outside"), [pytest.param(*row[1:], id=row[0]) for row in THRESHOLDS]
)
def test_a_threshold_lies_between(probe, inside, outside):
    assert probe(inside) and not probe(outside)


def test_every_threshold_is_listed():
    def is_numeric(value):
        constants = [node.value for node in ast.walk(value) if isinstance(node, ast.Constant)]
        is_literal = isinstance(value, ast.Constant | ast.Tuple) or "**" in ast.unparse(value)
        return is_literal and constants and all(isinstance(one, int | float) for one in constants)

    trees = (ast.parse(path.read_text("utf-8")) for path in [*SOURCES, Path(doubts.__file__)])
    lines = (node for tree in trees for node in tree.body if isinstance(node, ast.Assign))
    names = {ast.unparse(line.targets[0]) for line in lines if is_numeric(line.value)}
    assert names - FOR_SPEED == {row[0] for row in THRESHOLDS}


def test_the_reader_has_at_most_2800_lines():
    assert sum(len(path.read_text("utf-8").splitlines()) for path in SOURCES) <= 2800
