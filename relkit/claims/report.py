"""The released import path of `relkit_book.claims.report`."""

from relkit_book.claims.report import *  # noqa: F403
from relkit_book.claims.report import __all__ as __all__
