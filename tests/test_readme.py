"""The README's examples give what it says they give."""

import doctest
from pathlib import Path


def test_readme_examples():
    readme = Path(__file__).parents[1] / "README.md"
    outcome = doctest.testfile(str(readme), module_relative=False, encoding="utf-8")
    assert outcome.attempted > 0 and outcome.failed == 0
