"""From a simulated file to a decision: four layouts at two sizes, and a very wide table."""

import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

SIZES = (100_000, 1_000_000)
WIDE = (200, 5000)
# Each run is a process of its own, so that its peak memory is its own.
RUN = """
import resource, sys, time, warnings
from relkit import read_records
from relkit.assessment import assess
warnings.simplefilter("ignore", UserWarning)
start = time.process_time()
records = read_records(sys.argv[1], **({"as_of": "2020-01-01"} if "dates" in sys.argv[1] else {}))
read = time.process_time()
assess(records)
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(read - start, time.process_time() - start, peak / (1e6 if sys.platform == "darwin" else 1e3))
"""


def layouts(size):
    """Each layout's columns, for the same Weibull lives."""
    rng = np.random.default_rng(1)
    life, seen = 3000 * rng.weibull(2.5, size), rng.uniform(100, 6000, size)
    failed, time = life <= seen, np.minimum(life, seen)
    plain = {"time": time.round(3), "failed": 1 * failed}
    yield "plain", plain
    yield (
        "extra columns",
        {
            "serial": np.arange(size),
            **plain,
            "site": rng.choice(["North", "South", "West"], size),
            "cost": rng.integers(100, 900, size),
        },
    )
    installed = np.datetime64("2020-01-01") - np.ceil(seen).astype(int)
    ended = (installed + np.ceil(life).astype(int)).astype(str)
    yield "dates", {"installed": installed, "failed on": np.where(failed, ended, "")}
    step = rng.integers(100, 400, size)  # each unit has its own period of inspection
    passed = (time // step * step).astype(int)
    found = np.where(life <= seen // step * step, (passed + step).astype(str), "")
    yield "inspections", {"lower": passed, "upper": found}


def write(folder, size):
    """The files of all the layouts."""
    paths = []
    for name, columns in layouts(size):
        rows = zip(*(column.astype(str).tolist() for column in columns.values()), strict=True)
        paths.append(Path(folder, f"{name}.csv"))
        with paths[-1].open("w") as file:
            file.writelines(",".join(row) + "\n" for row in [list(columns), *rows])
    return paths


def write_wide(folder):
    """Two hundred lives, each with the readings of 5,000 sensors."""
    rng = np.random.default_rng(1)
    table = np.c_[3000 * rng.weibull(2.5, 200), rng.integers(0, 2, 200), rng.normal(50, 9, WIDE)]
    header = ",".join(["time", "failed", *(f"s{i}" for i in range(WIDE[1]))])
    np.savetxt(path := Path(folder, "wide.csv"), table, "%.4g", ",", header=header, comments="")
    return path


def measure(path):
    return np.array(subprocess.check_output([sys.executable, "-c", RUN, path]).split(), float)


if __name__ == "__main__":
    found = {}
    # A child inherits its parent's peak memory, so the files are written by another process.
    with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor(1) as writer:
        for size in SIZES:
            for path in writer.submit(write, scratch, size).result():
                found.setdefault(path.stem, []).append(measure(path))
        wide = measure(writer.submit(write_wide, scratch).result())
    print(f"| {SIZES[1]:,} rows | read, s | in all, s | MB | read, ratio | in all, ratio |")
    print("|---" * 6 + "|")
    for name, (small, large) in found.items():
        ratios = " | ".join(f"{ratio:.1f}" for ratio in (large / small)[:2])
        print(f"| {name} | {large[0]:.2f} | {large[1]:.1f} | {large[2]:.0f} | {ratios} |")
    print(f"\n{WIDE[0]} rows of {WIDE[1]:,} columns: {wide[1]:.1f} s in all, and {wide[2]:.0f} MB")
