"""How often the 95% intervals hold the truth, in seeded simulation. The tables of docs/fitting.md.

Usage: python -m benchmarks.intervals [SAMPLES_PER_ROW] [exact | inspections | aging]...
"""

import sys
import warnings
from functools import partial

import numpy as np

from relkit import Bathtub, Constant, Gompertz, Linear, Power, Weibull, fit, fit_history, turnbull
from relkit.assessment.decision import Policy

LAWS = [
    Constant(0.1),
    Weibull(10, 2.5),
    Gompertz(0.02, 0.15),
    Linear(0.05, 0.01),
    Power(0.05, 0.001, 2),
    Bathtub(0.05, 0.03, 0.03, 0.02, 0.03, 2, 10),
]
SIZES = (30, 300)
HISTORY_LAW, PERIOD, DEPTH = Weibull(10, 2.5), 4.0, 0.4
# For each unit: its entry, the time between its inspections, and how many it gets.
SCHEDULES = {
    "common": lambda size, rng: (0, 3, 5),
    "own": lambda size, rng: (
        rng.uniform(0, 5, size) * (rng.random(size) < 1 / 3),
        rng.uniform(1, 6, size),
        rng.integers(1, 8, size),
    ),
    "twice": lambda size, rng: (0, 5, 2),
    "close": lambda size, rng: (0, 0.5, np.inf),
    "early": lambda size, rng: (0, 0.75, 4),
    "once": lambda size, rng: (0, rng.uniform(0, 20, size), 1),
}


def fit_lifetimes(law, size, rng):
    """A third of the units enter late, and each is watched for a random time."""
    entry = rng.uniform(0, 5, size) * (rng.random(size) < 1 / 3)
    life = law.ppf(rng.uniform(law.cdf(entry), 1))
    end = entry + rng.uniform(2, 30, size)
    return fit(type(law), np.minimum(life, end), life <= end, entry)


def fit_histories(law, size, rng):
    """Machines under five periods of partial repair, with minimal repair of failures."""
    rows, age = [(unit, 5 * PERIOD, 0) for unit in range(size)], 0.0
    for cycle in range(5):
        low, high = law.cumulative_hazard([age, age + PERIOD])
        units = np.repeat(np.arange(size), rng.poisson(high - low, size))
        ages = law.ppf(-np.expm1(-rng.uniform(low, high, len(units))))
        rows += [(unit, cycle * PERIOD + v - age, 1) for unit, v in zip(units, ages, strict=True)]
        age = (age + PERIOD) * (1 - DEPTH)
    return fit_history(type(law), *np.transpose(rows), period=PERIOD, depth=DEPTH)


def inspect(schedule, law, size, rng):
    """The arguments of `fit` for units that are inspected on one of the schedules."""
    entry, step, inspections = SCHEDULES[schedule](size, rng)
    life = law.ppf(rng.uniform(law.cdf(entry), 1, size))
    passed = np.minimum((life - entry) // step, inspections)
    time = np.where(passed < inspections, entry + (passed + 1) * step, np.inf)
    return {"time": time, "entry": entry, "last_ok": entry + passed * step}


def fit_inspections(schedule, law, size, rng):
    return fit(type(law), **inspect(schedule, law, size, rng))


def outcomes(result, law, policy):
    """Whether each interval holds the truth, and whether the test finds aging."""
    median = law.ppf(0.5)
    pairs = [(limits, getattr(law, name)) for name, limits in result.intervals().items()]
    pairs += [
        (result.interval(lambda laws: laws.mean()), law.mean()),
        (result.survival_band(median), 0.5),
        (result.interval(policy.best_age), policy.best_age(law)),
    ]
    return [low <= truth <= high for (low, high), truth in pairs] + [result.aging.is_aging]


def row(label, law, size, simulate, samples):
    rng = np.random.default_rng([2024, size, *label.encode()])
    policy = Policy(1, 5, repairable=simulate is fit_histories)
    found = [outcomes(simulate(law, size, rng), law, policy) for _ in range(samples)]
    *parameters, mean, band, age, aging = (f"{100 * share:.1f}" for share in np.mean(found, axis=0))
    age = "none" if isinstance(law, Constant) else age
    show(label, size, ", ".join(parameters), mean, band, age, aging)


def show(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def head(*cells):
    print()
    show(*cells)
    print("|---" * len(cells) + "|")


def exact(samples):
    head("law", "units", "parameters", "mean life", "band", "replacement age", "aging found")
    for law in LAWS:
        for size in SIZES:
            fewer = 4 if isinstance(law, Bathtub) else 1  # Its search is much the slowest.
            row(type(law).__name__, law, size, fit_lifetimes, samples // fewer)
    row("Weibull, repair histories", HISTORY_LAW, SIZES[0], fit_histories, samples)


def inspections(samples):
    head(
        "law, schedule",
        "units",
        "parameters",
        "mean life",
        "band",
        "replacement age",
        "aging found",
    )
    for law in LAWS[:4]:
        for schedule in ("common", "own"):
            for size in SIZES:
                label = f"{type(law).__name__}, {schedule}"
                row(label, law, size, partial(fit_inspections, schedule), samples // 2)


def aging(samples):
    """The test's false alarms and power, and how often Turnbull's limits hold the truth."""
    constant, mild, age = LAWS[0], Weibull(10, 1.5), {"twice": 5, "early": 3}
    head("schedule", "units", "false alarms", "aging found", "Turnbull's limits")
    for schedule in SCHEDULES:
        for size in SIZES:
            rng, found = np.random.default_rng([2025, size, *schedule.encode()]), []
            for _ in range(samples):
                records = [inspect(schedule, law, size, rng) for law in (constant, mild)]
                estimate, t = turnbull(**records[0]), age.get(schedule, 6)
                i = np.searchsorted(estimate.time, t, side="right") - 1
                holds = estimate.lower[i] <= constant.sf(t) <= estimate.upper[i]
                found.append([*map(finds_aging, records), holds])
            show(schedule, size, *(f"{100 * share:.1f}" for share in np.mean(found, axis=0)))


def finds_aging(records):
    return np.isfinite(records["time"]).any() and fit(Constant, **records).aging.is_aging


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)
    tables = {table.__name__: table for table in (exact, inspections, aging)}
    for name in sys.argv[2:] or tables:
        tables[name](int(sys.argv[1]) if len(sys.argv) > 1 else 1000)
