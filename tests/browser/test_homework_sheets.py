"""Homework as it comes out of the printer."""

import io

from pypdf import PdfReader

from relkit.cli import main


def test_every_printed_page_bears_its_students_name_and_no_other(browser, tmp_path):
    for students in ("1", "2"):  # the second comes late
        assert main(["homework", str(tmp_path), "--students", students, "--seed", "7"]) == 0
    with browser.new_context() as context:
        tab = context.new_page()
        tab.goto((tmp_path / "all-sheets.html").as_uri())
        pages = [page.extract_text() for page in PdfReader(io.BytesIO(tab.pdf())).pages]
    owners = [[n for n in (1, 2) if f"Student {n}" in text] for text in pages]
    assert owners.count([1]) > 1 and owners.count([2]) > 1
    assert owners == [[1]] * owners.count([1]) + [[2]] * owners.count([2])
