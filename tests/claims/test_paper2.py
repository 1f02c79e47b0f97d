"""Paper 2's verdicts, the numbers behind them, and that they can change."""

from math import erfc, exp, log, pi, sqrt

import numpy as np
import pytest

from relkit import linear_mttf_error
from relkit.stationarization import Peak
from relkit_book.claims import Verdict, all_claims, paper2

JUDGED = [claim for claim in all_claims(2) if claim.described != Verdict.UNCHECKABLE]


def judge_afresh(claim):
    return claim._compute.__wrapped__()


def with_normal_tail(rate0, alpha):
    """(13) with Φ misread as the normal distribution function."""
    x = rate0 / sqrt(2 * alpha)
    return sqrt(pi) * x / rate0 * erfc(x / sqrt(2)) / 2 * exp(x**2)


def over_the_estimate(x):
    """(14) divided by Tc in place of T."""
    return 1 / (1 + linear_mttf_error(x)) - 1


# For each claim, the name that its check uses, and a wrong formula to put there.
WRONG = {
    "2-matching": ("equivalent_rate", lambda law: 1 / law.mean()),
    "2-linear-rate": ("printed_linear_rate", lambda r, a: a / (r * (sqrt(1 + a / r**2) - 1))),
    "2-exponential-rate": ("_eq8", lambda r, a: r / log(1 + a / r)),
    "2-estimate": ("_eq11", lambda r, a: (sqrt(r**2 + 2 * a) + r) / a),
    "2-mean-life": ("_eq13", with_normal_tail),
    "2-error-curve": ("_eq14", over_the_estimate),
    "2-overestimate": ("linear_mttf_error", over_the_estimate),
    "2-peak": ("linear_mttf_error_peak", lambda: Peak(0, 2 / sqrt(pi) - 1)),
    "2-tail": ("linear_mttf_error", lambda x: 0.01 + linear_mttf_error(x)),
    "2-real-cases": ("linear_mttf_error", lambda x: 1 / (2 * x)),
}


@pytest.mark.parametrize("claim", all_claims(2), ids=lambda claim: claim.id)
def test_verdict_is_the_one_described(claim):
    assert claim.judge().verdict == claim.described


@pytest.mark.parametrize(
    ("claim", "numbers"),
    [
        (paper2.peak, ["14.3702%", "0.23539", "14.342%"]),
        (paper2.tail, ["4.2986%", "1.9355"]),
        (paper2.real_cases, ["13.7%", "0.43", "11%", "1.7907"]),
        (paper2.small_x, ["71%", "0.36 years", "72 years"]),
        (paper2.other_laws, ["20.0%", "20.1%", "24.3%", "12.9%"]),
    ],
    ids=["peak", "tail", "real-cases", "small-x", "other-laws"],
)
def test_key_numbers(claim, numbers):
    assert [number for number in numbers if number not in claim.judge().computed] == []


def test_every_judged_claim_has_a_wrong_formula():
    assert set(WRONG) == {claim.id for claim in JUDGED}


@pytest.mark.parametrize("claim", JUDGED, ids=lambda claim: claim.id)
def test_a_wrong_formula_fails(monkeypatch, claim):
    monkeypatch.setattr(paper2, *WRONG[claim.id])
    assert judge_afresh(claim).verdict == Verdict.NOT_REPRODUCED


@pytest.mark.parametrize(
    ("claim", "name"),
    [
        (paper2.matching, "equivalent_rate"),
        (paper2.linear_rate, "printed_linear_rate"),
        (paper2.exponential_rate, "_eq8"),
        (paper2.estimate, "_eq11"),
        (paper2.true_mean, "_eq13"),
        (paper2.error_curve, "_eq14"),
        (paper2.peak, "relative_error"),
    ],
    ids=lambda x: getattr(x, "id", x),
)
def test_an_error_of_one_in_a_million_changes_the_verdict(monkeypatch, claim, name):
    right = getattr(paper2, name)
    monkeypatch.setattr(paper2, name, lambda *args: right(*args) * (1 + 1e-6))
    assert judge_afresh(claim).verdict == Verdict.NOT_REPRODUCED


def test_real_cases_would_hold_outright_with_a_lower_curve(monkeypatch):
    monkeypatch.setattr(paper2, "linear_mttf_error", lambda x: linear_mttf_error(x) / 3)
    assert judge_afresh(paper2.real_cases).verdict == Verdict.REPRODUCED


@pytest.mark.parametrize("x", [0.2, 0.43, 1.79])
def test_the_share_of_wear_is_that_of_a_race_between_accidents_and_wear(x):
    rng, size = np.random.default_rng(1), 400_000
    accident, wear = rng.exponential(1 / x, size), 2 * rng.weibull(2, size)
    assert paper2._wear_share(x) == pytest.approx(np.mean(wear < accident), abs=2.5 / sqrt(size))
