"""The command's output on a code page that lacks its Greek letters and signs."""

import io
import json
import sys

import pytest

from relkit._console import spell_out
from relkit.cli import main


@pytest.mark.parametrize(
    "text, encoding, expected",
    [
        ("λ₀² ≥ 2αt − δT", "ascii", "lambda_0^2 >= 2 alpha t - delta T"),
        ("Pᵢ₋₁·√(x + ½) ± ⌊t/τ⌋", "ascii", "P_(i-1)*sqrt(x + 1/2) +/- floor(t/tau)"),
        ("∫F̄ dG → ∞, Λ′, qψγ", "ascii", "integral F-bar dG -> infinity, Lambda', q psi gamma"),
        ("Журнал café ⊕ \udc80", "ascii", "Zhurnal cafe [circled plus] ?"),
        ("x² ± 10²⁰, λ", "cp1252", "x² ± 10^20, lambda"),
        ("α ≤ λ", "cp437", "α ≤ lambda"),
        ("Насос: λ", "cp1251", "Насос: lambda"),
        ("λ₀ ≤ ∞", "utf-8", "λ₀ ≤ ∞"),
    ],
)
def test_only_what_is_lacking_is_spelled_out(text, encoding, expected):
    assert spell_out(text, encoding) == expected


def printed(command, encoding, monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), encoding)
    monkeypatch.setattr(sys, "stdout", stream)
    assert main(command.split()) == 0
    return stream.buffer.getvalue().decode(encoding)


@pytest.mark.parametrize("encoding", ["ascii", "cp1252", "cp437", "cp866", "cp1251"])
def test_check_is_readable(encoding, monkeypatch):
    text, whole = printed("check", encoding, monkeypatch), printed("check", "utf-8", monkeypatch)
    assert text.count("lambda") >= whole.count("λ") > 0
    # No escape, no character without a name, and none that needs its long Unicode name.
    assert [text.count(x) for x in "\\?[\n"] == [whole.count(x) for x in "\\?[\n"]


@pytest.mark.parametrize("command", ["check --json", "assess --example fans --json"])
def test_json_is_the_same_on_any_code_page(command, monkeypatch):
    narrow, wide = (printed(command, encoding, monkeypatch) for encoding in ("ascii", "utf-8"))
    assert json.loads(narrow) == json.loads(wide)
