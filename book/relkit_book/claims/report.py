"""The claims and their verdicts as the book's tables, and as the output of `relkit check`."""

from __future__ import annotations

import json
import re
import textwrap
from collections import Counter

from relkit_book.claims import Claim, Verdict, all_claims

__all__ = ["markdown_main_results", "markdown_summary", "markdown_table", "run_check"]


def markdown_table(paper: int) -> str:
    """One paper's verdict table: the claim, what is printed, what we get, and the verdict.

    The paper's main results come first.

    Examples
    --------
    >>> markdown_table(2).splitlines()[0]
    '| Claim | Printed | What we get | Verdict |'
    """
    rows = [
        [
            f"*{_literal(claim.where)}{', a main result' * claim.main}:* "
            + _literal(claim.statement),
            _literal(claim.printed),
            f"{_literal(claim.judge().computed)} *Test: {_literal(claim.criterion)}*",
            f"**{claim.judge().verdict}**",
        ]
        for claim in sorted(all_claims(paper), key=lambda claim: not claim.main)
    ]
    return _table(["Claim", "Printed", "What we get", "Verdict"], rows)


def markdown_main_results() -> str:
    """A table of each paper's few main results, with their verdicts.

    Examples
    --------
    >>> markdown_main_results().splitlines()[0]
    '| Paper, and its main result | Verdict |'
    """
    rows = [
        [f"**{claim.paper}.** {_literal(claim.statement)}", str(claim.judge().verdict)]
        for claim in all_claims()
        if claim.main
    ]
    return _table(["Paper, and its main result", "Verdict"], rows)


def markdown_summary() -> str:
    """A table that counts the verdicts of each paper.

    Examples
    --------
    >>> markdown_summary().splitlines()[0]
    '| Verdict, by paper | 1 | 2 | 3 | 4 | 5 | All |'
    """
    counts = Counter((claim.judge().verdict, claim.paper) for claim in all_claims())
    papers = sorted({paper for _, paper in counts})
    rows = []
    for verdict in Verdict:
        by_paper = [counts[verdict, paper] for paper in papers]
        rows.append([verdict, *map(str, by_paper), str(sum(by_paper))])
    return _table(["Verdict, by paper", *map(str, papers), "All"], rows)


def run_check(as_json: bool = False) -> int:
    """Print every verdict. Return 1 if any differs from the one that the book describes, else 0.

    Examples
    --------
    >>> run_check()  # doctest: +ELLIPSIS
    Paper 1...every verdict is the one that the book describes.
    0
    """
    claims = all_claims()
    differing = [claim.id for claim in claims if claim.judge().verdict != claim.described]
    if as_json:
        print(json.dumps({"ok": not differing, "claims": list(map(_record, claims))}, indent=2))
        return int(bool(differing))
    for paper in sorted({claim.paper for claim in claims}):
        print(f"Paper {paper}")
        print(*map(_paragraph, all_claims(paper)), sep="\n", end="\n\n")
    counts = Counter(claim.judge().verdict for claim in claims)
    print(f"{len(claims)} claims: " + ", ".join(f"{counts[v]} {v}" for v in Verdict) + ";")
    if differing:
        print(f"these verdicts differ from the book's: {', '.join(differing)}")
    else:
        print("every verdict is the one that the book describes.")
    return int(bool(differing))


def _record(claim: Claim) -> dict[str, str | int]:
    fields = ("id", "paper", "where", "statement", "printed", "criterion", "described", "main")
    return {name: getattr(claim, name) for name in fields} | vars(claim.judge())


def _paragraph(claim: Claim) -> str:
    found = claim.judge()
    differs = "" if found.verdict == claim.described else f"  (THE BOOK SAYS: {claim.described})"
    texts = (
        f"{claim.where}: {claim.statement}",
        f"Printed: {claim.printed}",
        f"We get: {found.computed}",
    )
    body = (textwrap.indent(textwrap.fill(text, 90), " " * 6) for text in texts)
    return "\n".join([f"  {claim.id}: {found.verdict}{differs}", *body])


def _literal(text: str) -> str:
    return re.sub(r"([\\`*_|<>$\[\]{}])", r"\\\1", text)


def _table(header: list[str], rows: list[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)
