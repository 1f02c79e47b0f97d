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
    "1-stationary-methods": ("equivalent_rate", lambda law, horizon=None: law.hazard(0)),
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
    monkeypatch.setattr(paper1, "_growing", lambda growth, risk: [Linear(1, growth / 100)])
    assert judge_afresh(paper1.stationary_methods).verdict == Verdict.REPRODUCED


def test_the_cases_have_the_growth_and_the_risk_that_they_are_said_to():
    for law in paper1._growing(2, 0.2):
        assert (law.hazard(1) / law.hazard(0), law.cdf(1)) == pytest.approx((3, 0.2))


def test_the_errors_under_linear_aging_are_those_found_by_hand():
    # The two cumulative hazards are furthest apart at mid-horizon, by α/8.
    reliability, _, mean_life, risk, _ = paper1._errors(Linear(0.1, 0.2))
    assert reliability == pytest.approx(1 - exp(-0.2 / 8))
    assert mean_life == pytest.approx(stand_in.relative_error(stand_in.power(0.1, 0.2)))
    assert risk == pytest.approx((1 - exp(-0.1)) / (1 - exp(-0.075)) - 1)


def test_a_short_forecast_rescues_only_the_reliability_and_the_renewals():
    assert list(paper1._worst_errors(0.2) <= 0.05) == [True, True, False, False, False]
    assert paper1._worst_errors(0.6).min() > 0.05


def test_nan_is_never_agreement():
    found = stand_in.agreement([(1.0, 1.0), (float("nan"), 1.0)], "the reference")
    assert found.verdict == Verdict.NOT_REPRODUCED
