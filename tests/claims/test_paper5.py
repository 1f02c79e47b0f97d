"""Paper 5's verdicts, their key numbers, and that each follows from its computation."""

import numpy as np
import pytest

from relkit import PartialFailures
from relkit.partial_failure import formulas
from relkit_book.claims import Verdict, all_claims, paper5

CLAIMS = {claim.id: claim for claim in all_claims(5)}


@pytest.mark.parametrize("name", CLAIMS)
def test_verdict_is_the_one_described(name):
    assert CLAIMS[name].judge().verdict == CLAIMS[name].described


@pytest.mark.parametrize(
    ("name", "numbers"),
    [
        ("5-fixed-moment", "1.80"),
        ("5-graphs", "0.0787, 0.0610, 0.0500, 0.1305, against 0.0183"),
        ("5-graphs", "as headed, P = 0.107, 0.139, 0.172, 0.065"),
        ("5-recursion", "agrees in 20, 0, 0 of 20"),
        ("5-late-gain-less", "from 3.20 to 1.38, and the bracket from 1.34 to 1.89"),
        ("5-reliable-gain-less", "3.33, 1.86, 1.10"),
        ("5-reliable-gain-less", "1.05, 2.01, 15.8"),
        ("5-period-hardly-matters", "1%, 5%, 9% at λ₀T = 0.01, 0.05, 0.1"),
        ("5-small-change", "1.6% of P"),
        ("5-other-laws", "exact law 0.41586"),
        ("5-carrying-on", "0.333"),
    ],
)
def test_key_numbers(name, numbers):
    assert numbers in CLAIMS[name].judge().computed


def verdict_with(monkeypatch, name, owner, attribute, replacement):
    monkeypatch.setattr(owner, attribute, replacement)
    return CLAIMS[name]._compute.__wrapped__().verdict


def bracket_of_3(dose, k_lambda, k_tau=0.1):
    return formulas.printed_reliability(dose, k_lambda, k_tau) * np.exp(dose)


def rate_counted_twice(rate0, delta, period):
    return formulas.printed_degraded_probability(rate0 * period, delta / rate0)


def later_rates_read_as_rises(rates, durations, period):
    """The paper's (2), with λ₂, λ₃, … read as the changes in the rate."""
    rises = np.r_[rates[:2], np.diff(rates)[1:]]
    return np.exp(-np.cumsum(rises * np.r_[durations[0], period - np.cumsum(durations)]))


WRONG = {
    "5-recursion": (formulas, "printed_recursion", lambda rates, *_: np.exp(-np.r_[rates[0]])),
    "5-fixed-moment": (formulas, "printed_reliability", lambda dose, *_: np.exp(-dose)),
    "5-integral": (paper5, "_integral", rate_counted_twice),
    "5-ratios": (formulas, "degraded_probability", formulas.printed_reliability),
    "5-reliable-gain-less": (formulas, "gain", bracket_of_3),
    "5-late-gain-less": (formulas, "gain", bracket_of_3),
    "5-period-hardly-matters": (formulas, "gain", formulas.degraded_probability),
    "5-small-change": (formulas, "approximate_reliability", lambda x: formulas.reliability(x, 0.1)),
    "5-sensitivities": (formulas, "sensitivities", lambda *_, degraded: (1, 1, 1)),
    "5-product": (formulas, "overall_reliability", min),
    "5-carrying-on": (paper5, "PartialFailures", lambda rates: PartialFailures(rates[-1:])),
}
RIGHT = {
    "5-recursion": ("printed_recursion", later_rates_read_as_rises),
    "5-late-gain-less": ("printed_reliability", lambda x, *k: np.exp(-x) * formulas.gain(x, *k)),
    "5-fixed-moment": ("printed_reliability", lambda dose, k, k_tau: formulas.reliability(dose, k)),
    "5-period-hardly-matters": ("gain", lambda dose, k: 2 + k + dose / 1000),
}


def test_every_conclusion_that_the_paper_numbers_is_a_main_result():
    numbered = [c for c in CLAIMS.values() if "conclusion" in c.where or "summary" in c.where]
    assert len(numbered) == 6 and all(claim.main for claim in numbered)


def test_the_tables_cover_every_judged_claim():
    judged = {name for name, claim in CLAIMS.items() if claim.described != Verdict.UNCHECKABLE}
    assert set(WRONG) == judged
    assert set(RIGHT) == {name for name in judged if CLAIMS[name].described != Verdict.REPRODUCED}


@pytest.mark.parametrize("name", WRONG)
def test_a_wrong_formula_fails(monkeypatch, name):
    assert verdict_with(monkeypatch, name, *WRONG[name]) == Verdict.NOT_REPRODUCED


@pytest.mark.parametrize("name", RIGHT)
def test_a_right_formula_passes(monkeypatch, name):
    assert verdict_with(monkeypatch, name, formulas, *RIGHT[name]) == Verdict.REPRODUCED


@pytest.mark.parametrize(("dose", "added"), [(0.01, 0.01), (0.05, 0.05), (0.1, 0.09)])
def test_conclusions_1_and_3_both_hold_for_reliable_devices(dose, added):
    better, given, longer = formulas.gain(dose * np.array([0.5, 1, 2]), 0.1)
    assert better < given
    assert round(longer / given - 1, 2) == added


def test_8_errs_high_but_by_little_when_the_rate_rises_little():
    doses, k_lambda = np.geomspace(0.01, 50, 200)[:, None], np.array([0.001, 0.01, 0.5, 5])
    excess = formulas.approximate_reliability(doses) - formulas.reliability(doses, k_lambda)
    assert np.all((excess > 0) & (excess < 2 * np.exp(-2) * k_lambda))
