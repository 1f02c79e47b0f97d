"""The released import path of `relkit_book.selfcheck`."""

from relkit_book.selfcheck import *  # noqa: F403
from relkit_book.selfcheck import __all__ as __all__
