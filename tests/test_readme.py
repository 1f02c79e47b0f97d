"""The README's examples give what it says they give."""

import doctest
import re
from collections import Counter
from pathlib import Path

from relkit.claims import Verdict, all_claims

README = Path(__file__).parents[1] / "README.md"


def test_readme_examples():
    outcome = doctest.testfile(str(README), module_relative=False, encoding="utf-8")
    assert outcome.attempted > 0 and outcome.failed == 0


def test_readme_counts_the_verdicts_rightly():
    text = " ".join(README.read_text("utf-8").split())
    every = Counter(claim.described for claim in all_claims())
    main = Counter(claim.described for claim in all_claims() if claim.main)
    counts = re.findall(r"\d+", re.search(r"Of the papers'.*?from the text", text)[0])
    expected = [main.total(), *(main[v] for v in Verdict if main[v]), every.total()]
    assert list(map(int, counts)) == [*expected, *(every[v] for v in Verdict)]
