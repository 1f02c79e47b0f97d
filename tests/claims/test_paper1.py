"""Paper 1's verdicts, the numbers behind them, and that they can change."""

from math import exp, log, sqrt

import pytest

from relkit import Constant, Linear, as_law
from relkit_book.claims import Verdict, all_claims, paper1, stand_in


def judge_afresh(claim):
    return claim._compute.__wrapped__()


def lost_sign(rate0, alpha):
    k, s = 3 / (2 * alpha), sqrt(1 + 4 * rate0**3 / (9 * alpha))
    return 1 / ((k * (s + 1)) ** (1 / 3) + (k * (s - 1)) ** (1 / 3))


def mid_horizon_hazard(law, horizon):
    return as_law(law).hazard(horizon / 2)


# For each claim, the name that its check uses, and a wrong thing to put there.
WRONG = {
    "1-reliability": ("Linear", lambda rate0, alpha: Linear(rate0, 2 * alpha)),
    "1-ignoring-aging": ("Constant", lambda rate: Constant(2 * rate)),
    "1-first-approach": ("equivalent_rate", lambda law: 1 / as_law(law).mean()),
    "1-linear": ("_eq7", lambda r, a: (r + sqrt(r**2 + 4 * a)) / 2),
    "1-quadratic": ("printed_quadratic_rate", lost_sign),
    "1-higher-powers": ("_QUINTIC", (15, 12)),  # a quintic that has a solution in radicals
    "1-exponential": ("_eq12", lambda r, a: a / log(1 + r / a)),
    "1-grows-with-ratio": ("_eq12", lambda r, a: r * log(1 + a / r) / (a / r)),
    "1-second-approach": ("equivalent_rate", mid_horizon_hazard),
    "1-horizon-powers": ("_eq18", lambda r, a, m, t: r + a * (t / 2) ** m),
    "1-horizon-exponential": ("_eq19", lambda r, a, t: r * exp(a * t / 2)),
    "1-stationary-methods": ("equivalent_rate", lambda law, horizon: law.hazard(0)),
}


@pytest.mark.parametrize("claim", all_claims(1), ids=lambda claim: claim.id)
def test_verdict_is_the_one_described(claim):
    assert claim.judge().verdict == claim.described


def test_every_claim_has_a_wrong_formula():
    assert set(WRONG) == {claim.id for claim in all_claims(1)}


@pytest.mark.parametrize("claim", all_claims(1), ids=lambda claim: claim.id)
def test_a_wrong_formula_fails(monkeypatch, claim):
    monkeypatch.setattr(paper1, *WRONG[claim.id])
    assert judge_afresh(claim).verdict == Verdict.NOT_REPRODUCED


@pytest.mark.parametrize(
    ("claim", "name"),
    [
        (paper1.first_approach, "equivalent_rate"),
        (paper1.second_approach, "equivalent_rate"),
        (paper1.linear, "_eq7"),
        (paper1.quadratic, "printed_quadratic_rate"),
        (paper1.exponential_aging, "_eq12"),
        (paper1.horizon_powers, "_eq18"),
        (paper1.horizon_exponential, "_eq19"),
    ],
    ids=lambda x: getattr(x, "id", x),
)
def test_an_error_of_one_in_a_million_changes_the_verdict(monkeypatch, claim, name):
    right = getattr(paper1, name)
    monkeypatch.setattr(paper1, name, lambda *args: right(*args) * (1 + 1e-6))
    assert judge_afresh(claim).verdict == Verdict.NOT_REPRODUCED


def test_constant_rate_methods_hold_outright_when_there_is_little_aging(monkeypatch):
    monkeypatch.setattr(paper1, "_growing", lambda growth: [Linear(1, growth / 100)])
    assert judge_afresh(paper1.stationary_methods).verdict == Verdict.REPRODUCED


def test_no_result_of_the_constant_rate_methods_is_exact_by_construction():
    assert paper1._worst_errors(0.1).min() > 0.01


def test_constant_rate_methods_pass_5_per_cent_between_a_tenth_and_a_fifth_of_growth():
    assert paper1._worst_errors(0.1).max() < 0.05 < paper1._worst_errors(0.2).max()


def test_nan_is_never_agreement():
    found = stand_in.agreement([(1.0, 1.0), (float("nan"), 1.0)], "the reference")
    assert found.verdict == Verdict.NOT_REPRODUCED
