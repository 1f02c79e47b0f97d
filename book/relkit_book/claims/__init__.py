"""What each paper states, with the computation that judges it."""

from __future__ import annotations

import pkgutil
import re
from importlib import import_module

from relkit_book.claims.claim import Claim, Finding, Verdict

__all__ = ["Claim", "Finding", "Verdict", "all_claims"]


def all_claims(paper: int | None = None) -> list[Claim]:
    """The claims of one `paper`, 1 to 5, or of all five, in the order of their declaration.

    Examples
    --------
    >>> {claim.paper for claim in all_claims(2)}
    {2}
    """
    names = (re.fullmatch(r"paper(\d+)", module.name) for module in pkgutil.iter_modules(__path__))
    papers = sorted(int(name[1]) for name in names if name)
    if paper is not None and paper not in papers:
        raise ValueError(f"paper must be one of {papers}, got {paper!r}")
    modules = [import_module(f"{__name__}.paper{n}") for n in papers if paper in (None, n)]
    return [x for module in modules for x in vars(module).values() if isinstance(x, Claim)]
