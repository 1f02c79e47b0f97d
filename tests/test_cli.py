"""The command line itself: lazy imports, one-line errors and install hints."""

import json
import subprocess
import sys
from types import SimpleNamespace

import pytest

from relkit.cli import main
from relkit_book.publishing import install


def test_help_loads_none_of_the_books_tools():
    command = [sys.executable, "-X", "importtime", "-m", "relkit", "--help"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    assert all(name in result.stdout for name in ("check", "book", "notebooks", "assess"))
    assert not any(name in result.stderr for name in ("matplotlib", "sphinx", "openpyxl"))


@pytest.mark.parametrize("argv", [["nonsense"], ["notebooks"], ["book", "--jobs", "0"]])
def test_a_usage_error_is_one_line(argv, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(argv)
    assert len(capsys.readouterr().err.splitlines()) == 1


def test_an_unknown_page_is_one_line_that_lists_the_pages(capsys):
    assert main(["book", "--page", "nonsense"]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert "nonsense" in line and "foundations" in line


@pytest.mark.parametrize("argv", [["book"], ["notebooks", "course"]])
@pytest.mark.parametrize(
    "origin, hint",
    [
        ({"url": "file:///my%20files/r.whl"}, 'pip install "/my files/r.whl[book]"'),
        ({"url": "file:///src", "dir_info": {"editable": True}}, 'pip install -e "/src[book]"'),
        (
            {"url": "file:///src", "vcs_info": {"vcs": "git", "commit_id": "abc"}},
            'pip install "relkit-book[book] @ git+file:///src@abc"',
        ),
        ({}, 'pip install ".[book]"'),
    ],
)
def test_without_the_extra_the_hint_names_this_copys_origin(
    argv, origin, hint, monkeypatch, capsys
):
    installed = SimpleNamespace(read_text=lambda name: json.dumps(origin))
    monkeypatch.setattr(install, "find_spec", lambda module: None)
    monkeypatch.setattr(install, "distribution", lambda name: installed)
    assert main(argv) == 1
    assert hint in capsys.readouterr().err
