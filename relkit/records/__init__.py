"""Failure records from the CSV, TSV and xlsx files that offices really save."""

from relkit.fitting.records import Records
from relkit.records.read import read_records

__all__ = ["Records", "read_records"]
