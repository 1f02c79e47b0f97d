"""How time and memory grow when the work grows tenfold."""

import tempfile
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np

import relkit as rk
from benchmarks import jobs
from benchmarks.contenders import CONTENDERS, best_time


def job(name):
    return lambda size: partial(CONTENDERS[name]["relkit"], **jobs.JOBS[name][0](size))


def old_fleet(size):
    ages = jobs.old_fleet(size)["ages"]
    return lambda: rk.forecast(rk.Weibull(1000, 2.5), 2000, ages).spares(0.95)


def repair_cycles(size):
    # So shallow a repair that no two cycles are alike.
    return lambda: rk.Repaired(rk.Weibull(1, 2), 1 / size, depth=1 / size).mean()


def constant_stages(size):
    t = np.linspace(0, 2 * size, 200)
    return lambda: rk.PartialFailures(np.linspace(1, 2, size)).sf(t)


def weibull_stages(size):
    return lambda: rk.PartialFailures([rk.Weibull(1, 2)] * size).sf(np.linspace(0, 2 * size, 200))


def file_rows(size, folder):
    path = folder / f"{size}.csv"
    rows = np.column_stack(list(jobs.weibull(size).values()))
    np.savetxt(path, rows, "%.6g", ",", header="time,failed", comments="")
    return lambda: rk.read_records(path)


def measure(run):
    seconds = best_time(run)[0]
    tracemalloc.start()
    run()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return np.array([seconds, peak / 1e6])


if __name__ == "__main__":
    print("| work | size | seconds | MB | at 10×: seconds | MB | time ratio | memory ratio |")
    print("|---" * 8 + "|")
    with tempfile.TemporaryDirectory() as scratch:
        for name, make, size in [
            ("Weibull records", job("weibull"), 100_000),
            ("Gompertz records", job("gompertz"), 100_000),
            ("assets to replace", job("replacement"), 10_000),
            ("Linear assets", job("linear fleet"), 100_000),
            ("Gompertz assets", job("gompertz fleet"), 100_000),
            ("renewal grid points", job("renewal"), 1000),
            ("units of distinct ages, forecast with spares", old_fleet, 10_000),
            ("repair cycles in a life", repair_cycles, 10_000),
            ("constant-rate stages", constant_stages, 20),
            ("Weibull stages", weibull_stages, 10),
            ("rows of a CSV file", partial(file_rows, folder=Path(scratch)), 100_000),
        ]:
            small, large = measure(make(size)), measure(make(10 * size))
            cells = " | ".join(f"{x:.3g}" for x in (*small, *large, *(large / small)))
            print(f"| {name} | {size:,} | {cells} |", flush=True)
