"""Which pages `make quick` checks, and which tests."""

import os
import subprocess
import sys
import time

import pytest
from publishing.conftest import PROJECT
from quick import TESTS, pages_in_hand

from relkit_book.publishing.source import read_pages

PARTS = ["valves.md", "slides/valves.md", "relkit_book/answers/valves.py"]


def in_hand(sample):
    return [page.name for page in pages_in_hand(read_pages(sample.root))]


def save(sample, name, seconds_later=0):
    file = sample.root / "book" / name
    file.parent.mkdir(parents=True, exist_ok=True)
    with file.open("a") as text:
        text.write("\nmore\n")
    os.utime(file, (time.time() + seconds_later,) * 2)


@pytest.mark.parametrize("name", PARTS)
def test_the_pages_with_uncommitted_changes_are_checked(sample, name):
    save(sample, "index.md", seconds_later=60)
    git = ["git", "-c", "user.name=A", "-c", "user.email=a@b.test", "-c", "commit.gpgsign=false"]
    for command in ("init", "add .", "commit -m first"):
        subprocess.run([*git, *command.split()], cwd=sample.root, check=True)
    assert in_hand(sample) == ["index"]
    save(sample, name)
    save(sample, "pumps.md")
    assert in_hand(sample) == ["pumps", "valves"]


@pytest.mark.parametrize("name", PARTS)
def test_without_git_the_page_saved_last_is_checked(sample, name):
    save(sample, name, seconds_later=60)
    assert in_hand(sample) == ["valves"]


def test_each_file_of_tests_has_some_for_a_chapter_and_gives_no_others():
    command = [sys.executable, "-m", "pytest", "--collect-only", "-q", "--page=repair", *TESTS]
    listed = subprocess.check_output(command, cwd=PROJECT, text=True).splitlines()
    tests = [line.split("::") for line in listed if "::" in line]
    assert {file for file, _ in tests} == set(TESTS)
    assert all("repair" in name for _, name in tests)
