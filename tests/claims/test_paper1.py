"""Paper 1's verdicts, the numbers behind them, and that they can change."""

import pytest

from relkit import Linear
from relkit_book.claims import Verdict, all_claims, paper1, stand_in


def judge_afresh(claim):
    return claim._compute.__wrapped__()


@pytest.mark.parametrize("claim", all_claims(1), ids=lambda claim: claim.id)
def test_verdict_is_the_one_described(claim):
    assert claim.judge().verdict == claim.described


def test_only_two_remarks_need_conditions():
    doubted = {claim.id for claim in all_claims(1) if claim.judge().verdict != Verdict.REPRODUCED}
    assert doubted == {"1-grows-with-ratio", "1-stationary-methods"}


def test_five_yearstand_in_is_exact_only_at_its_horizon():
    text = paper1.stationary_methods.judge().computed
    assert "1.00 for the risk by the horizon" in text
    assert "1.36 for that in year 1" in text  # (1 − exp(−0.03))/(1 − exp(−0.022))


@pytest.mark.parametrize(
    ("claim", "name"),
    [
        (paper1.first_approach, "equivalent_rate"),
        (paper1.second_approach, "equivalent_rate"),
        (paper1.quadratic, "printed_quadratic_rate"),
        (paper1.linear, "time_to_dose"),
        (paper1.exponential_aging, "time_to_dose"),
        (paper1.higher_powers, "time_to_dose"),
        (paper1.horizon_powers, "dose"),
        (paper1.horizon_exponential, "dose"),
    ],
    ids=lambda x: getattr(x, "id", x),
)
def test_an_error_of_one_in_a_million_changes_the_verdict(monkeypatch, claim, name):
    right = getattr(paper1, name)
    monkeypatch.setattr(paper1, name, lambda *args: right(*args) * (1 + 1e-6))
    assert judge_afresh(claim).verdict == Verdict.NOT_REPRODUCED


def test_constant_rate_methods_hold_outright_when_there_is_no_aging(monkeypatch):
    monkeypatch.setattr(paper1, "_REPEATER", Linear(0.02, 0))
    assert judge_afresh(paper1.stationary_methods).verdict == Verdict.REPRODUCED


def test_nan_is_never_agreement():
    found = stand_in.agreement([(1.0, 1.0), (float("nan"), 1.0)], "the reference")
    assert found.verdict == Verdict.NOT_REPRODUCED
