"""One page of answers from a file of failure records: what ``relkit assess`` prints."""

from ._assess import Assessment, assess
from ._command import add_arguments, run

__all__ = ["Assessment", "add_arguments", "assess", "run"]
