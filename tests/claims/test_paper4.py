"""Paper 4's verdicts, the numbers behind them, and that each can change."""

import pytest

from relkit import Constant, Serviced
from relkit_book.claims import Verdict, all_claims

CLAIMS = {claim.id: claim for claim in all_claims(4)}


def judge_afresh(name):
    return CLAIMS[name]._compute.__wrapped__()


@pytest.mark.parametrize("name", CLAIMS)
def test_verdict_is_the_one_described(name):
    assert CLAIMS[name].judge().verdict == CLAIMS[name].described


@pytest.mark.parametrize(
    ("name", "numbers"),
    [
        ("4-transform", ["0.454 for 0.500"]),
        ("4-scatter", ["0.572 for 1.000", "0.516 for 0.758"]),
        ("4-exponential-limit", ["0.12, 0.029, 0.0077, 0.0020"]),
        ("4-spread-harms", ["1.06", "1.134", "1.261"]),
        ("4-fixed-is-best", ["3.25", "4.74"]),
        ("4-five-fold", ["1.88, 3.25, 8.88, 23.3", "2.42"]),
        ("4-optimal-period", ["0.75, 0.58, 0.56, 0.59, 0.65"]),
    ],
)
def test_key_numbers(name, numbers):
    for number in numbers:
        assert number in CLAIMS[name].judge().computed


@pytest.mark.parametrize("attribute", ["theta", "q"])
@pytest.mark.parametrize("name", ["4-cycle", "4-mean", "4-derivatives"])
def test_a_wrong_cycle_is_caught(monkeypatch, name, attribute):
    right = getattr(Serviced, attribute).fget
    monkeypatch.setattr(Serviced, attribute, property(lambda self: 1.1 * right(self)))
    assert judge_afresh(name).verdict == Verdict.NOT_REPRODUCED


def test_a_wrong_limit_is_caught(monkeypatch):
    monkeypatch.setattr(Serviced, "exponential_limit", lambda self: Constant(1.1 / self.mean()))
    assert judge_afresh("4-exponential-limit").verdict == Verdict.NOT_REPRODUCED


def test_the_exact_transform_would_be_reproduced(monkeypatch):
    monkeypatch.setattr(Serviced, "approximate_laplace", Serviced.laplace)
    assert judge_afresh("4-transform").verdict == Verdict.REPRODUCED


def test_the_exact_scatter_would_be_reproduced(monkeypatch):
    monkeypatch.setattr(Serviced, "approximate_cv_squared", lambda e: e.var() / e.mean() ** 2)
    assert judge_afresh("4-scatter").verdict == Verdict.REPRODUCED
