"""Failure records from the CSV, TSV and xlsx files that offices really save."""

from relkit.records.read import read_records
from relkit.records.result import Records

__all__ = ["Records", "read_records"]
