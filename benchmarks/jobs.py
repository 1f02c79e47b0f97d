"""The benchmark's simulated inputs, and reference answers that use no library under test."""

import mpmath as mp
import numpy as np
from scipy import optimize, special

from benchmarks.contenders import SAMPLE


def censored(lives, rng):
    ends = rng.uniform(0, 2 * lives.mean(), lives.size)
    return {"time": np.minimum(lives, ends), "failed": (lives <= ends).astype(int)}


def weibull(size=1_000_000):
    rng = np.random.default_rng(1)
    return censored(1000 * rng.weibull(2.5, size), rng)


def weibull_reference(time, failed):
    """The root of the profile score, and the observed information written out by hand."""
    logs, failures = np.log(time / time.mean()), failed.sum()

    def score(k):
        return 1 / k + logs @ failed / failures - np.average(logs, weights=np.exp(k * logs))

    k = optimize.brentq(score, 0.1, 20, xtol=1e-15)
    scale = time.mean() * (np.exp(k * logs).sum() / failures) ** (1 / k)
    z = np.log(time / scale)
    cross = -k / scale * np.exp(k * z) @ z
    information = [
        [failures * (k / scale) ** 2, cross],
        [cross, failures / k**2 + np.exp(k * z) @ z**2],
    ]
    return np.r_[scale, k, np.sqrt(np.diag(np.linalg.inv(information)))]


def gompertz(size=100_000):
    rng = np.random.default_rng(2)
    return censored(np.log1p(0.08 / 0.01 * rng.standard_exponential(size)) / 0.08, rng)


def gompertz_reference(time, failed):
    def score(a):
        growth = time @ np.exp(a * time) / np.expm1(a * time).sum()
        return time @ failed / failed.sum() + 1 / a - growth

    a = optimize.brentq(score, 1e-3, 1, xtol=1e-17)
    return np.array([a * failed.sum() / np.expm1(a * time).sum(), a])


def replacement(size=10_000):
    rng = np.random.default_rng(3)
    planned = rng.uniform(1, 10, size)
    return {"planned": planned, "failure": planned * rng.uniform(1.5, 50, size)}


def replacement_reference(planned, failure):
    def slope(x, threshold):
        uptime = x * special.hyp1f1(0.4, 1.4, -(x**2.5))
        return 2.5 * x**1.5 * uptime + np.expm1(-(x**2.5)) - threshold

    thresholds = planned / (failure - planned)
    return np.array([1000 * optimize.brentq(slope, 1e-3, 9, (c,), 1e-15) for c in thresholds])


def renewal(size=1000):
    return {"t": np.linspace(0, 10_000, size)}


@mp.workdps(220)
def renewal_reference(t, terms=1000):
    """The Smith-Leadbetter series, at enough digits to survive its cancellation."""
    gammas = [mp.gamma(n * mp.mpf(2.5) + 1) for n in range(terms)]
    moments = [gamma / mp.factorial(n) for n, gamma in enumerate(gammas)]
    a = [mp.mpf(0)]
    for n in range(1, terms):
        a.append(moments[n] - mp.fdot(moments[1:n], a[:0:-1]))
    series = [(-1) ** (n + 1) * a[n] / gammas[n] for n in reversed(range(terms))]
    return np.array([float(mp.polyval(series, (mp.mpf(x) / 1000) ** 2.5)) for x in t])


def linear_fleet(size=1_000_000):
    rng = np.random.default_rng(4)
    rate0 = 10 ** rng.uniform(-3, -1, size)
    return {"rate0": rate0, "alpha": rate0**2 * 10 ** rng.uniform(-3, 2, size)}


def gompertz_fleet(size=1_000_000):
    fleet = linear_fleet(size)
    return fleet | {"alpha": fleet["alpha"] / fleet["rate0"]}


def _fleet_reference(cumulative):
    @mp.workdps(25)
    def reference(rate0, alpha):
        rows = []
        for r, a in zip(rate0[:SAMPLE], alpha, strict=False):

            def own(x, r=mp.mpf(r), a=mp.mpf(a)):  # noqa: B008
                return cumulative(x / r, r, a)

            matched = mp.findroot(lambda x, own=own: mp.log(own(x)), (1e-3, 1), solver="anderson")
            cuts = [matched * x for x in (0, 1, 2, 4, 10, 60)]
            mean = mp.quad(lambda x, own=own: mp.exp(-min(own(x), 200)), cuts)
            rows.append([r / matched, matched / mean - 1])
        return np.array(rows, float)

    return reference


JOBS = {
    "weibull": (weibull, weibull_reference),
    "gompertz": (gompertz, gompertz_reference),
    "replacement": (replacement, replacement_reference),
    "renewal": (renewal, renewal_reference),
    "linear fleet": (linear_fleet, _fleet_reference(lambda t, r, a: r * t + a * t * t / 2)),
    "gompertz fleet": (gompertz_fleet, _fleet_reference(lambda t, r, a: r * mp.expm1(a * t) / a)),
}
