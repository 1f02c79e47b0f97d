"""What each paper states, with the computation that judges it."""

from __future__ import annotations

from importlib import import_module

from relkit.claims._claim import Claim, Finding, Verdict

__all__ = ["Claim", "Finding", "Verdict", "all_claims"]

_PAPERS = (1, 2, 3, 4, 5)


def all_claims(paper: int | None = None) -> list[Claim]:
    """The claims of one `paper`, 1 to 5, or of all five, in the order of their declaration.

    Examples
    --------
    >>> {claim.paper for claim in all_claims(2)}
    {2}
    """
    if paper is not None and paper not in _PAPERS:
        raise ValueError(f"paper must be 1, 2, 3, 4 or 5, got {paper!r}")
    modules = [import_module(f"{__name__}.paper{n}") for n in _PAPERS if paper in (None, n)]
    return [x for module in modules for x in vars(module).values() if isinstance(x, Claim)]
