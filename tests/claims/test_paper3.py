from dataclasses import replace

import mpmath
import pytest
from scipy import special

from relkit import Bathtub, Repaired
from relkit_book.claims import Verdict, all_claims, paper3


def judged_afresh(claim):
    return claim._compute.__wrapped__()


@pytest.mark.parametrize("claim", all_claims(3), ids=lambda claim: claim.id)
def test_the_verdict_is_the_one_that_the_chapter_describes(claim):
    assert claim.judge().verdict == claim.described


def test_the_printed_mean_of_the_drive_matches_mpmath():
    def cumulative(t):
        run_in = min(t, 0.1)
        return t + 15 * run_in * (0.2 - run_in) + 10 * max(t - 0.4, 0) ** 2

    mean = float(mpmath.quad(lambda t: mpmath.exp(-cumulative(t)), [0, 0.1, 0.4, 1, 4]))
    assert paper3._printed_mean(paper3._DRIVE) == pytest.approx(mean, rel=1e-12)
    assert f"{mean:.4f}" in paper3.mean.judge().computed


def test_the_best_depth_under_linear_aging_matches_the_pencil_result():
    depth = float(mpmath.findroot(lambda g: g**2 * (1 - g) - mpmath.mpf(5) / 55, 0.4))
    assert f"is 1 if a repair costs 5 + 55γ, and {depth:.2f} if" in (
        paper3.rational_plan.judge().computed
    )


@pytest.mark.parametrize("claim", [paper3.mean, paper3.no_run_in, paper3.aging_only])
def test_reading_phi_as_erf_is_caught(monkeypatch, claim):
    monkeypatch.setattr(paper3, "_laplace", special.erf)
    assert judged_afresh(claim).verdict == Verdict.NOT_REPRODUCED


@pytest.mark.parametrize(
    "claim", [paper3.reliability, paper3.bathtub, paper3.mean_as_area, paper3.zone_exponents]
)
def test_a_wrong_hazard_is_caught(monkeypatch, claim):
    hazard = Bathtub._hazard
    monkeypatch.setattr(Bathtub, "_hazard", lambda law, t: hazard(law, t) - 0.01)
    assert judged_afresh(claim).verdict == Verdict.NOT_REPRODUCED


@pytest.mark.parametrize(
    ("claim", "name", "fault"),
    [
        (paper3.no_aging, "Bathtub", lambda *args: replace(Bathtub(*args), b3=2.1)),
        (paper3.periodic_renewal, "Repaired", lambda law, period: Repaired(law, period, 0.5)),
        (paper3.renewal_equation, "renewal_function", lambda law, t: t / law.mean()),
        (paper3.inverse_operator, "unrepair", lambda seen, period: replace(seen.law, a3=11)),
    ],
)
def test_a_broken_computation_changes_the_verdict(monkeypatch, claim, name, fault):
    monkeypatch.setattr(paper3, name, fault)
    assert judged_afresh(claim).verdict == Verdict.NOT_REPRODUCED
