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
        ("5-reliable-gain-less", "3.33, 1.86, 1.10, but the risk is cut 1.05, 2.01, 15.8"),
        ("5-small-change", "1.6% high"),
        ("5-other-laws", "exact law 0.41586"),
        ("5-carrying-on", "0.333"),
    ],
)
def test_key_numbers(name, numbers):
    assert numbers in CLAIMS[name].judge().computed


def true_recursion(rates, durations, period):
    return PartialFailures(rates).state_probabilities(period)


def standby(dose, k_lambda, k_tau=0):
    return (1 + dose * (1 - k_tau)) * np.ones_like(k_lambda)


@pytest.mark.parametrize(
    ("name", "function", "replacement", "verdict"),
    [
        ("5-recursion", "printed_recursion", true_recursion, Verdict.REPRODUCED),
        (
            "5-fixed-moment",
            "printed_reliability",
            lambda dose, k_lambda, k_tau: formulas.reliability(dose, k_lambda),
            Verdict.REPRODUCED,
        ),
        (
            "5-substitution",
            "printed_degraded_probability",
            formulas.degraded_probability,
            Verdict.REPRODUCED,
        ),
        ("5-ratios", "degraded_probability", formulas.printed_reliability, Verdict.NOT_REPRODUCED),
        ("5-reliable-gain-less", "gain", formulas.reliability, Verdict.NOT_REPRODUCED),
        ("5-late-gain-less", "gain", formulas.printed_reliability, Verdict.NOT_REPRODUCED),
        ("5-period-hardly-matters", "gain", standby, Verdict.NOT_REPRODUCED),
        ("5-small-change", "approximate_reliability", lambda x: np.exp(-x), Verdict.NOT_REPRODUCED),
        (
            "5-sensitivities",
            "sensitivities",
            lambda *_, degraded: (1, 1, 1),
            Verdict.NOT_REPRODUCED,
        ),
        ("5-product", "overall_reliability", min, Verdict.NOT_REPRODUCED),
    ],
)
def test_another_formula_changes_the_verdict(monkeypatch, name, function, replacement, verdict):
    monkeypatch.setattr(formulas, function, replacement)
    assert CLAIMS[name]._compute.__wrapped__().verdict == verdict


def test_simulation_would_catch_a_wrong_integral(monkeypatch):
    right = paper5._integral
    monkeypatch.setattr(paper5, "_integral", lambda *arguments: 1.03 * right(*arguments))
    assert CLAIMS["5-integral"]._compute.__wrapped__().verdict == Verdict.NOT_REPRODUCED
