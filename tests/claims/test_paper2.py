"""Paper 2's verdicts, the numbers behind them, and that they can change."""

import pytest

from relkit_book.claims import Verdict, all_claims, paper2


@pytest.mark.parametrize("claim", all_claims(2), ids=lambda claim: claim.id)
def test_verdict_is_the_one_described(claim):
    assert claim.judge().verdict == claim.described


@pytest.mark.parametrize(
    ("claim", "numbers"),
    [
        (paper2.peak, ["14.3702%", "0.23539", "14.342%"]),
        (paper2.tail, ["4.2986%", "1.9355"]),
        (paper2.real_cases, ["1.7907"]),
        (paper2.other_laws, ["20.0%", "20.1%", "24.3%", "12.9%"]),
    ],
    ids=["peak", "tail", "real-cases", "other-laws"],
)
def test_key_numbers(claim, numbers):
    assert [number for number in numbers if number not in claim.judge().computed] == []


@pytest.mark.parametrize(
    ("claim", "name", "factor"),
    [
        (paper2.matching, "equivalent_rate", 1 + 1e-6),
        (paper2.linear_rate, "printed_linear_rate", 1 + 1e-6),
        (paper2.exponential_rate, "time_to_dose", 1 + 1e-6),
        (paper2.estimate, "_printed_tc", 1 + 1e-6),
        (paper2.true_mean, "erfc", 1 + 1e-6),
        (paper2.error_curve, "linear_mttf_error", 1 + 1e-6),
        (paper2.overestimate, "linear_mttf_error", -1),
        (paper2.peak, "relative_error", 1 + 1e-6),
        (paper2.tail, "relative_error", 1.1),
        (paper2.real_cases, "linear_mttf_error", 1.5),
        (paper2.small_x, "mean_life", 10),
        (paper2.other_laws, "mttf_error", 100),
    ],
    ids=lambda x: getattr(x, "id", None),
)
def test_a_broken_computation_changes_the_verdict(monkeypatch, claim, name, factor):
    right = getattr(paper2, name)
    monkeypatch.setattr(paper2, name, lambda *args: right(*args) * factor)
    assert claim._compute.__wrapped__().verdict == Verdict.NOT_REPRODUCED
