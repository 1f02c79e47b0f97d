"""Seeded random laws and compositions against mpmath, in time units from 1e-9 to 1e9.

Each case yields (what, relkit's value, the exact value). The exit status is 1 if any case raises.
"""

import sys
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from dataclasses import astuple

import mpmath as mp
import numpy as np
from scipy import stats

import relkit as rk

CASES_OF_EACH_KIND = 400


def decades(rng, low, high):
    return 10 ** rng.uniform(low, high)


def random_law(rng, unit, families=5):
    """A law of any aging from 1e-12 to very steep, and its exact H."""
    aging, m = decades(rng, -12, 6), decades(rng, -0.7, 1.1)
    zones = decades(rng, -3, 1) * rng.uniform(0, 2, 5) * (rng.random(5) > 0.2) + [0, 0, 0, 0, 0.01]
    slopes = zones / unit ** np.array([2, 1, 1, 2, 1])
    law = [
        rk.Linear(1 / unit, aging / unit**2),
        rk.Power(1 / unit, aging / unit ** (m + 1), m),
        rk.Gompertz(1 / unit, aging / unit),
        rk.Weibull(unit, decades(rng, -0.7, 2)),
        rk.Bathtub(*slopes, *np.sort(rng.uniform(0, 3 * unit, 2))),
    ][rng.integers(families)]
    p = [mp.mpf(x) for x in astuple(law)]

    def bathtub(t):
        early, late = min(t, p[5]), max(t - p[6], 0)
        run_in = early * (p[0] * (2 * p[5] - early) + p[1])
        return run_in + p[2] * (t - early - late) + late * (p[3] * late + p[4])

    return law, {
        rk.Linear: lambda t: p[0] * t + p[1] * t * t / 2,
        rk.Power: lambda t: p[0] * t + p[1] * t ** (p[2] + 1) / (p[2] + 1),
        rk.Gompertz: lambda t: p[0] * mp.expm1(p[1] * t) / p[1],
        rk.Weibull: lambda t: (t / p[0]) ** p[1],
        rk.Bathtub: bathtub,
    }[type(law)]


def area(f, law, end=None):
    """∫f from 0. The law supplies only the break points, on which the value does not depend."""
    with np.errstate(all="ignore"):
        cuts = law._inverse(np.array([1e-12, 1e-6, 1e-3, 0.1, 1, 4, 12, 30, 90]))
    end = mp.mpf(cuts[-1] if end is None else end)
    cuts = sorted(x for x in [*cuts, *law._kinks(float(end))] if x < end)
    size = min(end, mp.mpf(law.ppf(0.6)))
    return size * mp.quad(lambda x: f(size * x), [x / size for x in [0, *cuts, end]])


def root_near(f, guess):
    return guess * mp.findroot(lambda x: f(mp.mpf(guess) * x), (1, 1 + 1e-9), tol=1e-40)


def formulas(rng, unit):
    law, cumulative = random_law(rng, unit)
    q = rng.choice([decades(rng, -14, -1), rng.random(), 1 - decades(rng, -14, -1)])
    t = law.ppf(q)
    yield "laws: `ppf`", t, root_near(lambda t: cumulative(t) / mp.log1p(-q) + 1, t)
    yield "laws: `cumulative_hazard`", law.cumulative_hazard(t), cumulative(mp.mpf(t))
    mean = area(lambda t: mp.exp(-cumulative(t)), law)
    square = 2 * mean * area(lambda t: t / mean * mp.exp(-cumulative(t)), law)
    yield "laws: `mean`", law.mean(), mean
    yield "laws: `var`", law.var(), square - mean**2
    matched = root_near(lambda t: cumulative(t) - 1, 1 / rk.equivalent_rate(law))
    yield "`equivalent_rate`", rk.equivalent_rate(law), 1 / matched
    if abs(matched / mean - 1) > 1e-17:
        yield "`mttf_error`", rk.mttf_error(law), matched / mean - 1
    yield "`as_law` of a hazard function: `mean`", rk.as_law(law.hazard).mean(), mean


def repair(rng, unit):
    law, cumulative = random_law(rng, unit)
    period, depth = law.ppf(0.5) * decades(rng, -2, 0), decades(rng, -3, 0)
    t = period * rng.uniform(0, 200)
    age = total = mp.mpf(0)
    for length in [period] * int(t / period) + [mp.mpf(t) % period]:
        total += cumulative(age + length) - cumulative(age)
        age = (age + length) * (1 - mp.mpf(depth))
    if 0 < total < 1e100:
        yield "`Repaired`: H", rk.Repaired(law, period, depth).cumulative_hazard(t), total


def fixed_service(rng, unit):
    law, cumulative = random_law(rng, unit)
    interval = law.ppf(decades(rng, -12, -0.01))
    q = -mp.expm1(-cumulative(mp.mpf(interval)))
    mean = area(lambda t: mp.exp(-cumulative(t)), law, interval) / q
    first = interval * area(lambda t: t / interval * mp.exp(-cumulative(t)), law, interval)
    serviced = rk.Serviced(law, interval)
    yield "`Serviced`, fixed: `mean`", serviced.mean(), mean
    square = 2 * (first + interval * (1 - q) * mean) / q
    yield "`Serviced`, fixed: `var`", serviced.var(), square - mean**2


def random_service(rng, unit):
    """Erlang lives and intervals make a Markov chain, which mpmath solves exactly."""
    lives, waits = rng.integers(1, 4, 2).tolist()
    ratio = decades(rng, -2, 5)
    law = rk.Serviced(stats.gamma(lives, scale=unit), stats.gamma(waits, scale=unit / ratio))
    chain = -(1 + mp.mpf(ratio)) * mp.eye(lives * waits)
    for state in range(chain.rows):
        chain[state, state + 1 if (state + 1) % waits else 0] += ratio
        if state + waits < chain.rows:
            chain[state, state + waits] += 1
    ones = mp.ones(chain.rows, 1)
    mean, square = -(chain**-1 * ones)[0], 2 * (chain**-2 * ones)[0]
    yield "`Serviced`, random: `mean`", law.mean(), mean * unit
    yield "`Serviced`, random: `var`", law.var(), (square - mean**2) * unit**2
    t = float(mean) * decades(rng, -3, 2)
    alive = (mp.expm(chain * t) * ones)[0]
    yield "`Serviced`, random: H", law.cumulative_hazard(t * unit), -mp.log(alive)


def constant_stages(rng, unit):
    rates = 10 ** (rng.uniform(-1, 1, rng.integers(2, 10)) * decades(rng, -10, 0.8)) / unit
    law, exact = rk.PartialFailures(rates), [mp.mpf(rate) for rate in rates]
    t = law.mean() * decades(rng, -6, 4)
    alive = sum(mp.exp(-a * t) * mp.fprod(b / (b - a) for b in exact if b != a) for a in exact)
    yield "`PartialFailures`, rates: H", law.cumulative_hazard(t), -mp.log(alive)


def general_stages(rng, unit):
    first, cumulative = random_law(rng, unit)
    rate = decades(rng, -1.5, 1.5) / first.mean()
    law = rk.PartialFailures([rate, first][:: rng.choice([1, -1])])
    t = law.mean() * decades(rng, -1, 0.7)
    cuts = {0, t, *first.ppf([1e-9, 1e-4, 0.05, 0.6, 0.99, 1 - 1e-6, 1 - 1e-15]), *first._kinks(t)}
    cuts |= {t - lag / rate for lag in (2, 10, 40)}
    size = mp.mpf(law.sf(t))  # mpmath's tolerance is absolute, so bring the integral near 1
    late = size * mp.quad(
        lambda x: mp.exp(-rate * t * (1 - x) - min(cumulative(t * x), 1e4)) / size,
        sorted(mp.mpf(cut) / t for cut in cuts if 0 <= cut <= t),
    )
    yield "`PartialFailures`, laws: `sf`", law.sf(t), mp.exp(-rate * t) + rate * t * late


def renewal(rng, unit):
    shape = decades(rng, -0.5, 1.5)
    t = shape * decades(rng, -1, 1.5)
    terms = range(1, int((t + 12 * t**0.5 + 60) / shape) + 2)
    exact = mp.fsum(mp.gammainc(n * mp.mpf(shape), 0, t, regularized=True) for n in terms)
    yield "`renewal_function`", rk.renewal_function(stats.gamma(shape, scale=unit), t * unit), exact


def policies(rng, unit):
    law, cumulative = random_law(rng, unit, families=4)
    cost, depth = 1 + decades(rng, -0.5, 4), rng.uniform(0.05, 1)

    def wear(t):
        return mp.diff(lambda x: cumulative(t * x), 1) - cumulative(t)

    def slope(t):
        uptime = area(lambda u: mp.exp(-cumulative(u)), law, min(t, 3 * law.ppf(1 - 1e-16)))
        return ((wear(t) + cumulative(t)) / t * uptime + mp.expm1(-cumulative(t))) * (cost - 1) - 1

    age = rk.optimal_replacement(law, 1, cost).interval
    period = rk.optimal_repair(law, 1, cost, depth).interval
    if isinstance(law, rk.Weibull) and law.shape < 1:
        assert age == period == np.inf
        return
    # One secant step from relkit's answer lands on the root to second order.
    here, step = slope(mp.mpf(age)), mp.mpf(1e-10)
    exact = age * (1 - step * here / (slope(age * (1 + step)) - here))
    yield "`optimal_replacement`", age, exact
    exact = root_near(lambda t: cost * (wear(t / depth) - wear(t / depth - t)) - 1, period)
    yield "`optimal_repair`", period, exact


KINDS = [formulas, repair, fixed_service, random_service, constant_stages, general_stages]
KINDS += [renewal, policies]


def run_case(seed):
    rng = np.random.default_rng(seed)
    kind = KINDS[seed % len(KINDS)]
    digits = {random_service: 60, constant_stages: 400}.get(kind, 30)
    try:
        with mp.workdps(digits):
            found = kind(rng, decades(rng, -9, 9))
            return [(what, float(abs(value / exact - 1)), seed) for what, value, exact in found]
    except (ArithmeticError, ValueError, AssertionError) as error:
        return [(f"RAISED in {kind.__name__}: {error!s:.60}", np.inf, seed)]


if __name__ == "__main__":
    errors = defaultdict(list)
    with ProcessPoolExecutor() as pool:
        for results in pool.map(run_case, range(CASES_OF_EACH_KIND * len(KINDS)), chunksize=20):
            for what, error, seed in results:
                errors[what].append((error, seed))
    print("| quantity | cases | median error | worst error | its seed |\n|---|---|---|---|---|")
    for what, rows in errors.items():
        (worst, seed), median = max(rows), np.median([error for error, _ in rows])
        print(f"| {what} | {len(rows)} | {median:.0e} | {worst:.0e} | {seed} |")
    sys.exit(any(what.startswith("RAISED") for what in errors))
