"""A statement of a paper, and the computation that judges it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cache

import numpy as np
from numpy.typing import ArrayLike


class Verdict(StrEnum):
    """What the computation says of a statement. The scorecard states the standard.

    `UNCHECKABLE` is neither a pass nor a failure: an opinion, a question that the authors defer,
    a formula that they never print, or a probable fault of our copy.
    """

    REPRODUCED = "reproduced"
    CONDITIONAL = "holds under conditions"
    NOT_REPRODUCED = "not reproduced"
    UNCHECKABLE = "cannot be checked from the text"


@dataclass(frozen=True)
class Finding:
    """A `verdict`, and a sentence that gives what was `computed`."""

    verdict: Verdict
    computed: str


@dataclass(frozen=True)
class Claim:
    """A statement of a paper. Its texts are plain, so that they read well in a terminal too.

    `where` is its place in the paper, `printed` what stands there, and `criterion` the test that
    it is put to. `described` is the verdict that the book's prose describes. `main` marks one
    of the paper's few main results.

    Examples
    --------
    >>> from relkit.claims import all_claims
    >>> all(claim.judge().verdict == claim.described for claim in all_claims(paper=1))
    True
    """

    id: str
    paper: int
    where: str
    statement: str
    printed: str
    criterion: str
    described: Verdict
    _compute: Callable[[], Finding] = field(repr=False)
    main: bool = False

    def judge(self) -> Finding:
        """Run the computation."""
        return self._compute()


def claim(
    id: str,
    *,
    where: str,
    statement: str,
    printed: str,
    criterion: str,
    described: Verdict,
    main: bool = False,
) -> Callable[[Callable[[], Finding]], Claim]:
    """Turn a computation into a claim. `id` starts with the paper's number, as in "2-peak"."""
    paper = int(id.split("-")[0])
    return lambda f: Claim(
        id, paper, where, statement, printed, criterion, described, cache(f), main
    )


def finding(computed: str, *, holds: bool, holds_in_part: bool = False) -> Finding:
    """Judge by two computed facts: it is true as stated, or at least under stated conditions."""
    if holds:
        return Finding(Verdict.REPRODUCED, computed)
    return Finding(Verdict.CONDITIONAL if holds_in_part else Verdict.NOT_REPRODUCED, computed)


def set_aside(reason: str) -> Finding:
    """Give neither a pass nor a failure. `reason` says why, and what can be computed even so."""
    return Finding(Verdict.UNCHECKABLE, reason)


def listed(values: ArrayLike, spec: str) -> str:
    """Write numbers for a finding's sentence, each in the format `spec`."""
    return ", ".join(format(value, spec) for value in np.ravel(values))
