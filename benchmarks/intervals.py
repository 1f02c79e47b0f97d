"""How often the 95% intervals hold the truth, in seeded simulation. Prints docs/fitting.md's table.

Usage: python -m benchmarks.intervals [SAMPLES_PER_ROW]
"""

import sys
import warnings

import numpy as np

from relkit import Bathtub, Constant, Gompertz, Linear, Power, Weibull, fit, fit_history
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
    cells = [label, size, ", ".join(parameters), mean, band, age, aging]
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def main(samples):
    warnings.simplefilter("ignore", UserWarning)
    print("| law | units | parameters | mean life | band | replacement age | aging found |")
    print("|---" * 7 + "|")
    for law in LAWS:
        for size in SIZES:
            fewer = 4 if isinstance(law, Bathtub) else 1  # Its search is much the slowest.
            row(type(law).__name__, law, size, fit_lifetimes, samples // fewer)
    row("Weibull, repair histories", HISTORY_LAW, SIZES[0], fit_histories, samples)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1000)
