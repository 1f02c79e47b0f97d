"""relkit beside its peers: time, ratio, memory and error on the same inputs, in one run."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.contenders import CONTENDERS, SAMPLE
from benchmarks.jobs import JOBS

ROOT = Path(__file__).parents[1]
PINS = ROOT / "benchmarks" / "peers.txt"
# Bytecode is cached for relkit, as pip has cached it for the peers.
ENVIRONMENT = os.environ | {"MPLBACKEND": "Agg", "PYTHONDONTWRITEBYTECODE": ""}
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


def run_job(job, peers, folder):
    make, reference = JOBS[job]
    inputs = make()
    expected = reference(**inputs)
    source, target = folder / "input.npz", folder / "output.npz"
    np.savez(source, **inputs)
    own_time = None
    for library in CONTENDERS[job]:
        python = sys.executable if library == "relkit" else peers
        command = [python, "-m", "benchmarks.contenders", job, library, source, target]
        done = subprocess.run(command, cwd=ROOT, env=ENVIRONMENT, capture_output=True, text=True)
        if done.returncode:
            print(f"| {job} | {library} | failed: {done.stderr.splitlines()[-1][:80]} |||||")
            if library == "relkit":
                sys.exit(1)
            continue
        with np.load(target) as found:
            seconds, answer, memory = (found[key] for key in ("seconds", "answer", "memory"))
        if "sample" in library:
            seconds = seconds * len(next(iter(inputs.values()))) / SAMPLE
        own_time = own_time or seconds
        count = min(len(answer), len(expected))
        error = np.abs(answer[:count] - expected[:count]) / np.maximum(expected[:count], 1e-300)
        wrong = np.sum(~(error < 1e-3))
        print(
            f"| {job} | {library} | {seconds:.3g} | {seconds / own_time:.3g} | {memory:.0f} "
            f"| {np.nanmax(error):.0e} | {wrong} of {error.size} |",
            flush=True,
        )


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
    peers = peers_python()
    print(", ".join(PINS.read_text().split()), end="\n\n")
    print("| job | library | seconds | times relkit's | MB | worst error | off by 0.1% |")
    print("|---" * 7 + "|")
    with tempfile.TemporaryDirectory() as scratch:
        for name in JOBS:
            run_job(name, peers, Path(scratch))
    time_imports(peers)
    time_import_overhead()
