"""One page of answers from a file of failure records: what ``relkit assess`` prints."""

from relkit.assessment.command import add_arguments, run
from relkit.assessment.report import Assessment, assess

__all__ = ["Assessment", "add_arguments", "assess", "run"]
