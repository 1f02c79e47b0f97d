"""The released import path of `relkit.partial_failure.formulas`."""

from relkit.partial_failure.formulas import *  # noqa: F403
from relkit.partial_failure.formulas import __all__ as __all__
