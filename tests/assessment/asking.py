"""Answering the command's questions as a user would, and counting how often it fails to ask.

``PYTHONPATH=tests python -m assessment.asking`` prints the rates that docs/records.md reports.
"""

import argparse
import re
import shlex
import tempfile
import warnings
from inspect import signature
from pathlib import Path
from unittest.mock import patch

import numpy as np
from assessment import fresh

from relkit import read_records
from relkit.assessment import add_arguments, assess, choice

PARSER = argparse.ArgumentParser()
add_arguments(PARSER)
# Which names are left as they are. The rest become nonsense.
NAMES = {"as written": None, "extra columns renamed": {"hours", "failed"}, "all renamed": set()}


def two_laws():
    """The doubts do not depend on the slower fits."""
    return patch.object(choice, "FAMILIES", dict(list(choice.FAMILIES.items())[:2]))


def attempt(path, words=()):
    """The reading's figures, or None if it was refused, and the text of the questions."""
    given = vars(PARSER.parse_args([str(path), *words]))
    options = {name: given[name] for name in list(signature(read_records).parameters)[1:]}
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning), two_laws():
            r = read_records(path, **options)
            report = assess(r, history=given["history"]).report
    except ValueError as error:
        return None, str(error)
    figures = fresh.truth(r.time, r.failed, r.count, r.entry, r.last_ok)
    return figures, "\n".join(report.get("doubts", report["warnings"]))


def answers(text):
    """The options of each reading that is listed."""
    lines = re.findall(r"^- If .*?: (--.*)$", text, re.MULTILINE)
    return [shlex.split(re.sub(r"\(and no \S+\)", "", line)) for line in lines]


def leads_to(path, right, words=(), depth=3):
    """Whether some of the listed answers, one after another, give this reading and no doubt."""
    figures, text = attempt(path, words)
    if figures and not text:
        return np.allclose(figures, right)
    more = answers(text) if depth else []
    return any(leads_to(path, right, [*words, *answer], depth - 1) for answer in more)


def renamed(text, kept, seed):
    """The file under a header of nonsense, and each old name's new one."""
    header, rows = text.split("\n", 1)
    rng, new = np.random.default_rng(seed), {}
    for name in header.split(","):
        is_kept = kept is None or name in kept
        new[name] = name if is_kept else "q" + "".join(rng.choice(list("bfgjpvxz"), 5))
    return ",".join(new.values()) + "\n" + rows, new


def misread_in_silence(path, seed, size, kept):
    """For each trap, whether it got a wrong decision with no doubt that names its column."""
    found = {}
    for name, text, right, column in fresh.trap_files(seed, size):
        text, new = renamed(text, kept, seed)
        path.write_text(text, encoding="utf-8")
        figures, doubts = attempt(path)
        is_wrong = figures is not None and not (right and np.allclose(figures, right))
        found[name] = is_wrong and repr(new[column]) not in doubts
    return found


def doubted_for_nothing(path, seed, size, kept):
    """For each clean file, whether it got a question, a refusal or a wrong reading."""
    found = {}
    for name, text, right in fresh.clean_files(seed, size):
        if kept is None or name not in fresh.TOLD_BY_NAME:
            path.write_text(renamed(text, kept, seed)[0], encoding="utf-8")
            figures, doubts = attempt(path)
            found[name] = bool(doubts) or not np.allclose(figures, right)
    return found


def rate(measure, *arguments):
    with tempfile.TemporaryDirectory() as folder:
        runs = [measure(Path(folder, "records.csv"), seed, *arguments) for seed in range(11, 16)]
    bad = [name for run in runs for name, is_bad in run.items() if is_bad]
    return f"{len(bad)} of {sum(map(len, runs))}", sorted(set(bad))


if __name__ == "__main__":
    for size in (40, 10, 200):
        for names, kept in NAMES.items():
            print(f"{size} rows, {names}: silent", *rate(misread_in_silence, size, kept))
            if kept != set():
                print("  doubted", *rate(doubted_for_nothing, size, kept), flush=True)
