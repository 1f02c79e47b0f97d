"""Paper 5: a device that carries on after each partial failure, as its own spare."""

from relkit.partial_failure.chain import PartialFailures

__all__ = ["PartialFailures"]
