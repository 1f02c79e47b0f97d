import mpmath
import numpy as np
import pytest
from scipy import special

from relkit import Bathtub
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


def lowered(method):
    return lambda law, t: method(law, t) - 0.01


def slopes_not_halved(tub, printed=paper3._printed_exponents):
    return printed(Bathtub(2 * tub.a1, tub.b1, tub.b2, 2 * tub.a3, tub.b3, tub.t1, tub.t2))


ROOT_2_DROPPED = paper3, "_log_tail", lambda z: np.log(special.erfc(z) / 2)
WRONG = {
    "3-reliability": (Bathtub, "sf", lambda law, t: np.exp(-law.hazard(t) * t)),
    "3-bathtub": (Bathtub, "hazard", lowered(Bathtub.hazard)),
    "3-mean-as-area": (Bathtub, "pdf", lambda law, t: law.sf(t)),
    "3-zone-exponents": (paper3, "_printed_exponents", slopes_not_halved),
    "3-mean": ROOT_2_DROPPED,
    "3-no-run-in": ROOT_2_DROPPED,
    "3-aging-only": ROOT_2_DROPPED,
    "3-no-aging": (paper3, "_log_tail", lambda z: np.log(2) + special.log_ndtr(-z)),
    "3-periodic-renewal": (paper3, "_printed_age", lambda t, tau: t - tau / 2 * np.floor(t / tau)),
}


def test_the_wrong_formulas_cover_every_judged_claim():
    assert set(WRONG) == {c.id for c in all_claims(3) if c.described != Verdict.UNCHECKABLE}


@pytest.mark.parametrize("name", WRONG)
def test_a_wrong_formula_fails(monkeypatch, name):
    (claim,) = (claim for claim in all_claims(3) if claim.id == name)
    monkeypatch.setattr(*WRONG[name])
    assert judged_afresh(claim).verdict == Verdict.NOT_REPRODUCED


def test_the_inverse_recovers_young_ages_and_no_method_could_recover_old_ones():
    computed = paper3.inverse_operator.judge().computed
    assert "agree to 9 digits below age τ" in computed
    assert "agree to 9 digits in service" in computed
