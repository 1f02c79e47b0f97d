"""The PDF, and finding the Chromium that prints it."""

import re
import subprocess
import sys

import pytest
from pypdf import PdfReader

from relkit_book.publishing.chromium import ChromiumMissing, find_chromium


def test_the_pdf_has_true_contents_and_open_solutions_and_is_never_stale(sample, chromium):
    pdf, page = sample.site / "book.pdf", sample.site / "book" / "pumps.html"
    sample.edit("pumps", "import matplotlib", ":tags: [hide-input]\nimport matplotlib")
    sample.edit("pumps", "## Exercises", "## The limit $t$\n\n## Exercises")
    sample.succeed("book", "--pdf")
    sheets = [" ".join(sheet.extract_text().split()) for sheet in PdfReader(pdf).pages]
    for heading in ("The model", "Exercises", "The seat", "Bibliography"):
        number = re.search(rf"{heading} ?(\d+)", sheets[1])[1]
        assert heading in sheets[int(number) - 1] and number in sheets[int(number) - 1]
    text = " ".join(sheets)
    for expected in (
        "интенсивность отказов",
        "invert the rate",
        "(1.8′)",
        "Figure 0.1",
        "The still of a",
    ):
        assert expected in text
    assert "\\lambda(u)" not in text and "plt.plot" not in text
    assert "default_rng" in text and "Details" not in text and "Show the code" not in text
    assert b'href="../book.pdf"' in page.read_bytes()

    sample.succeed("book")
    assert not pdf.exists() and b"book.pdf" not in page.read_bytes()


def test_the_setting_comes_first_and_a_wrong_one_is_an_error(monkeypatch):
    monkeypatch.setenv("RELKIT_CHROMIUM", sys.executable)
    assert find_chromium() == sys.executable
    monkeypatch.setenv("RELKIT_CHROMIUM", "no-such-browser")
    with pytest.raises(ChromiumMissing, match="no-such-browser"):
        find_chromium()


def test_a_missing_chromium_is_not_installed_unasked(monkeypatch, tmp_path):
    commands = []

    def run(command, **options):
        commands.append(" ".join(command))
        return subprocess.CompletedProcess(command, 0, stdout="")

    monkeypatch.delenv("RELKIT_CHROMIUM", raising=False)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(subprocess, "run", run)
    with pytest.raises(ChromiumMissing, match="playwright install chromium"):
        find_chromium()
    assert not any("install" in command for command in commands)
