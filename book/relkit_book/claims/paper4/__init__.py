"""The claims of paper 4."""

# Star imports keep the claims in the order of their declaration, which is the table's.
from relkit_book.claims.paper4.law import *  # noqa: F403
from relkit_book.claims.paper4.schedule import *  # noqa: F403
