"""Failure records from the CSV, TSV and xlsx files that offices really save."""

from ._read import read_records
from ._records import Records

__all__ = ["Records", "read_records"]
