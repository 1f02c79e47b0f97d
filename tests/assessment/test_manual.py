"""Every example in docs/records.md prints what the page shows."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

MANUAL = (Path(__file__).parents[2] / "docs" / "records.md").read_text(encoding="utf-8")
EXAMPLES = re.findall(
    r"```console\n\$ cat (\S+)\n(.*?)\$ relkit assess (.*?)\n(.*?)```", MANUAL, re.S
)


@pytest.fixture(autouse=True)
def the_manuals_files(tmp_path, monkeypatch):
    assert len(EXAMPLES) == MANUAL.count("```console")
    monkeypatch.chdir(tmp_path)
    for name, text, _, _ in EXAMPLES:
        Path(name).write_text(text, encoding="utf-8")


@pytest.mark.parametrize(("command", "shown"), [pytest.param(*e[2:], id=e[0]) for e in EXAMPLES])
def test_a_command(relkit_assess, command, shown):
    _, out, err = relkit_assess(*shlex.split(command))
    assert doctest.OutputChecker().check_output(shown + "...", out + err, doctest.ELLIPSIS), out


def test_the_python():
    example = doctest.DocTestParser().get_doctest(MANUAL, {}, "records.md", None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted and not failed
