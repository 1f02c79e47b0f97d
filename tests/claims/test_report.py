"""`relkit check` reads from the claims, and fails only when a verdict differs from the book's."""

import dataclasses
import json

from relkit_book.claims import Verdict, all_claims, report


def test_json_lists_every_claim_once(capsys):
    assert report.run_check(as_json=True) == 0
    printed = json.loads(capsys.readouterr().out)
    ids = [claim["id"] for claim in printed["claims"]]
    assert printed["ok"] and ids == [claim.id for claim in all_claims()]
    assert len(set(ids)) == len(ids)
    assert {claim["verdict"] for claim in printed["claims"]} == set(Verdict)


def test_a_verdict_that_differs_from_the_prose_fails_the_check(monkeypatch, capsys):
    wrong = dataclasses.replace(all_claims(1)[0], described=Verdict.NOT_REPRODUCED)
    monkeypatch.setattr(report, "all_claims", lambda paper=None: [wrong])
    assert report.run_check() == report.run_check(as_json=True) == 1
    assert f"differ from the book's: {wrong.id}" in capsys.readouterr().out


def test_a_bar_in_a_claim_does_not_break_the_table(monkeypatch):
    odd = dataclasses.replace(all_claims(1)[0], printed="|x| < P*")
    monkeypatch.setattr(report, "all_claims", lambda paper=None: [odd])
    assert r"| \|x\| \< P\* |" in report.markdown_table(1)
