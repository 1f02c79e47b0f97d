"""A two-chapter sample book, built with the real settings."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

PROJECT = Path(__file__).parents[2]


class SampleBook:
    def __init__(self, root):
        self.root = root
        self.launcher = []
        self.site = root / "_build" / "html"
        shutil.copytree(Path(__file__).with_name("sample"), root)
        for name in ("_config.yml", "book/references.bib"):
            shutil.copyfile(PROJECT / name, root / name)

    def relkit(self, *arguments):
        command = [*self.launcher, sys.executable, "-m", "relkit", *map(str, arguments)]
        return subprocess.run(command, cwd=self.root, capture_output=True, encoding="utf-8")

    def succeed(self, *arguments):
        result = self.relkit(*arguments)
        assert result.returncode == 0, result.stderr
        return result

    def edit(self, page, old, new):
        path = self.root / "book" / f"{page}.md"
        text = path.read_text(encoding="utf-8")
        assert old in text
        path.write_text(text.replace(old, new), encoding="utf-8")


@pytest.fixture
def sample(tmp_path):
    return SampleBook(tmp_path / "a book")


@pytest.fixture(scope="session")
def built_sample(tmp_path_factory):
    book = SampleBook(tmp_path_factory.mktemp("built") / "a book")
    book.succeed("book")
    return book
