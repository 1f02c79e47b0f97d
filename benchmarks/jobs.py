"""The benchmark's simulated inputs, and reference answers that use no library under test."""

import mpmath as mp
import numpy as np
from scipy import interpolate, optimize, special

from benchmarks.contenders import SAMPLE


def censored(lives, rng):
    ends = rng.uniform(0, 2 * lives.mean(), lives.size)
    return {"time": np.minimum(lives, ends), "failed": (lives <= ends).astype(int)}


def weibull(size=1_000_000, shape=2.5):
    rng = np.random.default_rng(1)
    return censored(1000 * rng.weibull(shape, size), rng)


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


def gompertz(size=100_000, rate0=0.01, alpha=0.08):
    rng = np.random.default_rng(2)
    return censored(np.log1p(alpha / rate0 * rng.standard_exponential(size)) / alpha, rng)


def gompertz_reference(time, failed):
    def score(a):
        growth = time @ np.exp(a * time) / np.expm1(a * time).sum()
        return time @ failed / failed.sum() + 1 / a - growth

    a = optimize.brentq(score, 1e-3, 1, xtol=1e-17)
    return np.array([a * failed.sum() / np.expm1(a * time).sum(), a])


def _formulas(family, parameters):
    """A law's hazard and its integral. The parameters are scale and shape, or rate0 and alpha."""
    a, b = parameters
    if family == "Gompertz":
        return lambda t: a * np.exp(b * t), lambda t: a / b * np.expm1(b * t)
    if family == "Weibull":
        return lambda t: b / a * (t / a) ** (b - 1), lambda t: (t / a) ** b
    if family == "LogLogistic":
        return lambda t: b * t ** (b - 1) / (a**b + t**b), lambda t: np.log1p((t / a) ** b)

    def tail(t):  # of a gamma law of whole shape, over exp(−t/a)
        return [(t / a) ** n / special.factorial(n) for n in range(b)]

    return lambda t: tail(t)[-1] / sum(tail(t)) / a, lambda t: t / a - np.log1p(sum(tail(t)[1:]))


def replacement(size=10_000, family="Weibull", parameters=(1000, 2.5), ratios=(2, 20)):
    rng = np.random.default_rng(3)
    planned = rng.uniform(1, 10, size)
    failure = planned * rng.uniform(*ratios, size)
    return {"planned": planned, "failure": failure, "family": family, "parameters": parameters}


def replacement_reference(planned, failure, **law):
    """Bisection on the slope of the cost, with Gauss's rule for the operating time."""
    hazard, cumulative = _formulas(**law)
    x, weights = special.roots_sh_legendre(64)
    age = np.full(planned.size, 1000.0)
    for step in 2.0 ** -np.arange(-2, 54):
        uptime = age * (np.exp(-cumulative(age[:, None] * x**3)) @ (3 * x**2 * weights))
        early = hazard(age) * uptime + np.expm1(-cumulative(age)) < planned / (failure - planned)
        age *= 2.0 ** np.where(early, step, -step)
    return age


def renewal(size=1000, family="Weibull", parameters=(1000, 2.5)):
    return {"t": np.linspace(0, 10_000, size), "family": family, "parameters": parameters}


def renewal_reference(t, family, parameters):
    """The trapezoid rule with Romberg's extrapolation, if the density is smooth at 0."""
    if family == "Weibull" and parameters[1] % 1:
        return _weibull_renewals(t / parameters[0], parameters[1])
    hazard, cumulative = _formulas(family, parameters)
    table = []
    for parts in (2, 4, 8, 16):
        u, step = np.linspace(0, t[-1], parts * (t.size - 1) + 1, retstep=True)
        weights, m = step * hazard(u) * np.exp(-cumulative(u)), -np.expm1(-cumulative(u))
        for i in range(1, u.size):
            m[i] = (m[i] + weights[1:i] @ m[i - 1 : 0 : -1]) / (1 - weights[0] / 2)
        table.append(m[::parts])
    for power in (2, 4, 6):
        table = table[1:] + np.diff(table, axis=0) / (2**power - 1)
    return table[0]


@mp.workdps(220)
def _weibull_renewals(x, shape):
    """The Smith-Leadbetter series, at enough digits to survive its cancellation."""
    terms = 80 + int(3 * x.max() ** shape)
    gammas = [mp.gamma(n * mp.mpf(shape) + 1) for n in range(terms)]
    moments = [gamma / mp.factorial(n) for n, gamma in enumerate(gammas)]
    a = [mp.mpf(0)]
    for n in range(1, terms):
        a.append(moments[n] - mp.fdot(moments[1:n], a[:0:-1]))
    series = [(-1) ** (n + 1) * a[n] / gammas[n] for n in reversed(range(terms))]
    return np.array([float(mp.polyval(series, mp.mpf(one) ** shape)) for one in x])


def old_fleet(size=100, horizon=2000, family="Weibull", parameters=(1000, 2.5)):
    ages = np.random.default_rng(5).uniform(0, 1200, size)
    return {"ages": ages, "horizon": horizon, "family": family, "parameters": parameters}


def old_fleet_reference(ages, horizon, family, parameters):
    """F(h) + ∫M(h − u)dF(u) by Gauss's rule, with M by its series or by Romberg's method."""
    hazard, cumulative = _formulas(family, parameters)
    x, weights = special.roots_sh_legendre(160)
    # M may start as a power of the time left, and a young unit's density as one of the time gone.
    left, stretch = horizon * special.betainc(3, 3, x), 30 * horizon * (x * (1 - x)) ** 2
    if family == "Weibull":
        renewals = _weibull_renewals(left / parameters[0], parameters[1])
    else:
        grid = np.linspace(0, horizon, 501)
        renewals = interpolate.make_interp_spline(
            grid, renewal_reference(grid, family, parameters), 7
        )(left)
    later = ages[:, None] + horizon - left
    density = hazard(later) * np.exp(cumulative(ages)[:, None] - cumulative(later))
    first = -np.expm1(cumulative(ages) - cumulative(ages + horizon))
    return np.array([np.sum(first + density @ (stretch * weights * renewals))])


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
    "forecast": (old_fleet, old_fleet_reference),
    "linear fleet": (linear_fleet, _fleet_reference(lambda t, r, a: r * t + a * t * t / 2)),
    "gompertz fleet": (gompertz_fleet, _fleet_reference(lambda t, r, a: r * mp.expm1(a * t) / a)),
}


def _laws(*laws):
    return [{"family": family, "parameters": tuple(parameters)} for family, *parameters in laws]


_OTHER_LAWS = _laws(("Gompertz", 2e-4, 2e-3), ("Gamma", 300, 3))
# The arguments with which each job's input is made, where there are several.
CASES = {
    "weibull": [{"shape": shape} for shape in (0.7, 2.5, 6)],
    "gompertz": [{"rate0": rate0, "alpha": 0.08} for rate0 in (1e-4, 0.01, 0.2)],
    "replacement": [
        *_laws(("Weibull", 1000, 1.8), ("Weibull", 1000, 2.5), ("Weibull", 1000, 4)),
        {"family": "Weibull", "parameters": (1000, 2.5), "ratios": (1.5, 50)},
        *_OTHER_LAWS,
    ],
    "forecast": [
        {"size": size, **law}
        for size in (1, 100)
        for law in [*_laws(*(("Weibull", 1000, k) for k in (0.7, 1.5, 3.5))), *_OTHER_LAWS]
    ],
    "renewal": [
        *_laws(*(("Weibull", 1000, shape) for shape in (0.7, 1.2, 2, 2.5, 3, 8, 15, 30, 60))),
        *_OTHER_LAWS,
        *_laws(("LogLogistic", 900, 3)),
    ],
}
