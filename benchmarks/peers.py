"""relkit beside its peers: time, ratio, memory and error on the same inputs, in one run.

``python -m benchmarks.peers [JOB ...]`` runs only some jobs.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path

import numpy as np

from benchmarks.contenders import CONTENDERS, ONE_THREAD, SAMPLE
from benchmarks.jobs import CASES, JOBS

ROOT = Path(__file__).parents[1]
PINS = ROOT / "benchmarks" / "peers.txt"
ROUNDS, SLOW = 6, 2.0  # a library that takes more seconds than SLOW gets one round
# Bytecode is cached for relkit, as pip has cached it for the peers.
ENVIRONMENT = os.environ | {"MPLBACKEND": "Agg", "PYTHONDONTWRITEBYTECODE": ""}
ENVIRONMENT |= ONE_THREAD
IMPORTS = [
    "relkit",
    "numpy, scipy.special, scipy.optimize",
    "surpyval",
    "relife.lifetime_models",
    "repyability",
    "reliability",
    "lifelines",
]


def peers_python():
    """Install the peers in an environment of their own, so that they never become dependencies."""
    folder = ROOT / ".venv-peers"
    python = folder / ("Scripts" if os.name == "nt" else "bin") / "python"
    if not folder.exists():
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
    subprocess.run([python, "-m", "pip", "install", "-qq", "-r", PINS], check=True)
    return python


def run_in_turn(job, inputs, peers, folder):
    """Each library's best run. They take turns, so that a slow spell of the machine hits all."""
    source, target = folder / "input.npz", folder / "output.npz"
    np.savez(source, **inputs)
    best, libraries = {}, list(CONTENDERS[job])
    for _ in range(ROUNDS):
        for library in libraries:
            python = sys.executable if library == "relkit" else peers
            command = [python, "-m", "benchmarks.contenders", job, library, source, target]
            done = subprocess.run(
                command, cwd=ROOT, env=ENVIRONMENT, capture_output=True, text=True
            )
            if done.returncode:
                if library == "relkit":
                    sys.exit(done.stderr)
                print(f"| {job} | | {library} | failed: {done.stderr.splitlines()[-1][:80]} |||||")
                continue
            with np.load(target) as found:
                if library not in best or found["seconds"] < best[library]["seconds"]:
                    best[library] = dict(found)
        libraries = [name for name, run in best.items() if run["seconds"] < SLOW]
    return best


def run_job(job, peers, folder):
    """Print a row for each case and library, and return each library's ratios."""
    make, reference = JOBS[job]
    ratios = defaultdict(list)
    for case in CASES.get(job, [{}]):
        inputs = make(**case)
        expected, runs = reference(**inputs), run_in_turn(job, inputs, peers, folder)
        for library, run in runs.items():
            seconds, answer = run["seconds"], run["answer"]
            if "sample" in library:
                seconds = seconds * len(next(iter(inputs.values()))) / SAMPLE
            ratios[library].append(seconds / runs["relkit"]["seconds"])
            count = min(len(answer), len(expected))
            error = np.abs(answer[:count] - expected[:count]) / np.maximum(expected[:count], 1e-300)
            print(
                f"| {job} | {' '.join(map(str, case.values()))} | {library} | {seconds:.3g} "
                f"| {ratios[library][-1]:.3g} | {run['memory']:.0f} | {np.nanmax(error):.0e} "
                f"| {np.sum(~(error < 1e-3))} of {error.size} |",
                flush=True,
            )
    del ratios["relkit"]
    return ratios


def time_imports(peers):
    times = {name: [] for name in IMPORTS}
    for _ in range(11):  # in turn, so that a slow spell of the machine hits all alike
        for name in IMPORTS:
            python = sys.executable if name in IMPORTS[:2] else peers
            start = time.perf_counter()
            subprocess.run([python, "-c", f"import {name}"], env=ENVIRONMENT, check=True)
            times[name].append(time.perf_counter() - start)
    print("\n| import | seconds | times NumPy and SciPy |\n|---|---|---|")
    for name, seconds in times.items():
        print(f"| {name} | {min(seconds):.2f} | {min(seconds) / min(times[IMPORTS[1]]):.2f} |")


def time_import_overhead():
    """Both imports in one process, so that the ratio does not follow the machine's mood."""
    code = (
        f"from time import perf_counter as now; start = now(); import {IMPORTS[1]}; "
        "base = now() - start; import relkit; print((now() - start) / base)"
    )
    command = [sys.executable, "-c", code]
    ratios = [float(subprocess.check_output(command, env=ENVIRONMENT)) for _ in range(11)]
    print(f"\nrelkit's import over NumPy and SciPy's, in one process: {np.median(ratios):.2f}")


if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(JOBS):
        sys.exit(f"unknown job {unknown.pop()!r}; choose from {', '.join(JOBS)}")
    peers = peers_python()
    print(", ".join(PINS.read_text().split()), end="\n\n")
    print("| job | law | library | seconds | times relkit's | MB | worst error | off by 0.1% |")
    print("|---" * 8 + "|")
    with tempfile.TemporaryDirectory() as scratch:
        found = {job: run_job(job, peers, Path(scratch)) for job in sys.argv[1:] or JOBS}
    print("\n| job | library | worst ratio | best ratio |\n|---|---|---|---|")
    for job, libraries in found.items():
        for library, ratios in libraries.items():
            print(f"| {job} | {library} | {min(ratios):.3g} | {max(ratios):.3g} |")
    if not sys.argv[1:]:
        time_imports(peers)
        time_import_overhead()
