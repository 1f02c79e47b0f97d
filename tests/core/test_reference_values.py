"""Values computed at 40 digits from the definitions."""

import csv
from pathlib import Path

import pytest
from scipy import stats

import relkit

with Path(__file__).with_name("reference-values.csv").open() as file:
    ROWS = list(csv.DictReader(file))


@pytest.mark.parametrize("row", ROWS, ids=[row["expression"] for row in ROWS])
def test_reference_value(row):
    computed = eval(row["expression"], {**vars(relkit), "stats": stats})
    tolerance = float(row["relative_tolerance"])
    assert computed == pytest.approx(float(row["value"]), rel=tolerance, abs=0)
