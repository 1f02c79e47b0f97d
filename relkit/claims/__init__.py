"""The released import path of `relkit_book.claims`."""

from relkit_book.claims import *  # noqa: F403
from relkit_book.claims import __all__ as __all__
