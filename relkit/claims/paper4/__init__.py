"""The claims of paper 4."""

# Star imports keep the claims in the order of their declaration, which is the table's.
from relkit.claims.paper4._law import *  # noqa: F403
from relkit.claims.paper4._schedule import *  # noqa: F403
