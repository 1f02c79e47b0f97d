"""SciPy's lifetimes through every operation, against sums over SciPy's own cdf and density.

A seeded part runs by default. `RELKIT_SWEEP=all pytest tests/core/test_scipy_sweep.py` runs it all.
"""

import os

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, special, stats
from scipy.stats._distr_params import distcont

import relkit as rk
from relkit.laws.from_scipy import ask
from relkit.laws.scipy_objects import Frozen
from relkit.repair import unrepair

pytestmark = pytest.mark.filterwarnings("ignore::scipy.integrate.IntegrationWarning")
NODES, WEIGHTS = special.roots_sh_legendre(6)
TOO_SLOW = {"studentized_range", "ksone", "kstwo", "irwinhall"}  # SciPy goes point by point


def lifetimes():
    """Each of SciPy's examples that has a first time: as it is, and rescaled and shifted."""
    rng = np.random.default_rng(13)
    for name, shapes in distcont:
        start = float(getattr(stats, name).support(*shapes)[0])
        scale, delay = 10 ** rng.uniform(-6, 6), rng.uniform(0.1, 2)
        if start > -np.inf and name not in TOO_SLOW:
            yield name, tuple(shapes), max(0.0, -start), 1.0
            yield name, tuple(shapes), (delay - min(start, 0)) * scale, scale


class Case:
    def __init__(self, name, shapes, loc, scale):
        self.scipy = getattr(stats, name)(*shapes, loc=loc, scale=scale)
        self.law = rk.as_law(self.scipy)
        self.start, self.end = self.scipy.support()
        self.median = self.scipy.median()

    def mean_of(self, g, until=np.inf, kinks=()):
        """E[g(X); X < until]. The law under test only places the cells."""
        cuts = self.law.ppf(special.expit(np.sinh(np.linspace(-4, 4, 400))))
        cuts = np.unique(np.clip(np.r_[self.start, cuts, kinks], self.start, min(until, cuts[-1])))
        t = cuts[:-1, None] + np.diff(cuts)[:, None] * NODES
        shares = np.clip(self.scipy.pdf(t), 1e-300, 1e300) * WEIGHTS
        return np.diff(self.scipy.cdf(cuts)) @ np.average(g(t), axis=1, weights=shares)

    def uptime(self, until):
        return self.mean_of(lambda t: t, until) + until * self.scipy.sf(until)


def body(case):
    law, scipy, q = case.law, case.scipy, np.array([0.002, 0.3, 0.5, 0.9, 0.998])
    t = scipy.ppf(q)
    for method in ("sf", "cdf", "pdf", "logsf", "logpdf"):
        assert_allclose(
            getattr(law, method)(t), getattr(scipy, method)(t), 1e-8, 1e-13, err_msg=method
        )
    assert_allclose(law.hazard(t), scipy.pdf(t) / (1 - q), rtol=1e-8)
    assert_allclose([*law.ppf(q), *law.isf(1 - q), law.median()], [*t, *t, t[2]], rtol=1e-8)
    assert stats.kstest(law.rvs(200, random_state=1), law.cdf).pvalue > 1e-4
    anywhere = np.r_[0, case.start, case.median * np.geomspace(1e-200, 1e200, 81), case.end]
    assert np.all(np.diff(law.sf(np.sort(anywhere))) <= 0) and np.all(law.pdf(anywhere) >= 0)


def tails(case):
    pdf = np.errstate(all="ignore")(case.scipy.pdf)  # its formula may overflow far out
    for q in (1e-5, 1e-9, 1e-14, 1e-25, 1e-80):
        for t, end, chance in [
            (case.law.ppf(q), case.start, case.law.cdf),
            (case.law.isf(q), case.end, case.law.sf),
        ]:
            if abs(t - end) < 1e-3 * max(
                t, case.scipy.kwds["loc"]
            ):  # rounding of t decides the chance there
                continue
            # t·exp(±x) covers the tail, and `quad` is told where it is steep.
            span = min(abs(np.log(end / t)) if end else np.inf, 80)
            side = np.sign(end - t)
            area = integrate.quad(
                lambda x: (u := t * np.exp(side * x)) * np.nan_to_num(pdf(u)) / q,  # noqa: B023
                *(0, span),
                points=span * np.geomspace(1e-5, 0.3, 5),
                epsabs=1e-10,
                epsrel=1e-10,
            )[0]
            assert_allclose([chance(t) / q, area], 1, rtol=1e-8, err_msg=f"{q} at {t}")


def moments(case):
    mean, variance = np.nan_to_num(case.scipy.stats("mv"), nan=np.inf, posinf=np.inf)
    assert_allclose([case.law.mean(), case.law.std() ** 2], [mean, variance], rtol=1e-6)
    matched = case.scipy.isf(np.exp(-1))
    assert_allclose(rk.equivalent_rate(case.scipy), 1 / matched, rtol=1e-8)
    assert_allclose(rk.mttf_error(case.scipy) + 1, matched / mean, rtol=1e-6)


def repair(case):
    period = 0.6 * case.scipy.ppf(0.7)
    repaired = rk.Repaired(case.scipy, period, depth=0.6)
    ages = period / 1.5 * (1 - 0.4 ** np.arange(5))
    expected = np.sum(case.scipy.logsf(ages + period) - case.scipy.logsf(ages))
    assert_allclose(repaired.logsf(5 * period), expected, rtol=1e-8)
    assert_allclose(repaired.cdf(repaired.median()), 0.5, rtol=1e-9)
    assert repaired.std() > 0
    own = unrepair(repaired, period, depth=0.6)
    assert_allclose(own.sf(1.6 * period), case.scipy.sf(1.6 * period), rtol=1e-8)


def fixed_service(case):
    element = rk.Serviced(case.scipy, case.median)
    assert_allclose([element.mean(), 2 * element.theta], 2 * case.uptime(case.median), rtol=1e-6)


def assert_renews(element, interval, life):
    """The mean is θ/q, and p solves p(t) = F̄(t)Ḡ(t) + ∫p(t − u)F̄(u)dG(u)."""
    t = 1.7 * max(interval.median, life.median)
    kinks = np.array([life.start, life.end])
    q = interval.mean_of(life.scipy.cdf, kinks=kinks)
    theta = life.mean_of(lambda u: u * interval.scipy.sf(u), kinks=[interval.start, interval.end])
    theta += interval.mean_of(lambda u: u * life.scipy.sf(u), kinks=kinks)
    assert_allclose([element.q, element.mean()], [q, theta / q], rtol=1e-5)
    renewed = interval.mean_of(
        lambda u: element.sf(t - u) * life.scipy.sf(u), t, [*kinks, *t - kinks]
    )
    assert_allclose(element.sf(t), life.scipy.sf(t) * interval.scipy.sf(t) + renewed, rtol=1e-5)


def service_as_life(case):
    interval = Case("weibull_min", (2,), 0, case.median)
    assert_renews(rk.Serviced(case.scipy, rk.Weibull(case.median, 2)), interval, case)


def service_as_interval(case):
    life = Case("weibull_min", (2,), 0, case.median)
    assert_renews(rk.Serviced(rk.Weibull(case.median, 2), case.scipy), case, life)


def stages(case):
    t, rate = 1.9 * case.median, 1 / case.median
    failed = case.mean_of(lambda u: -np.expm1(-rate * (t - u)), t)
    assert_allclose(rk.PartialFailures([rate, case.scipy]).cdf(t), failed, rtol=1e-6)
    twice = case.mean_of(lambda u: case.law.cdf(t - u), t, [t - case.start, t - case.end])
    assert_allclose(rk.PartialFailures([case.scipy] * 2).cdf(t), twice, rtol=1e-5)


def renewals(case):
    t = 2.6 * case.median
    # M is steep just after each multiple of the first possible time.
    steep = np.r_[0, np.geomspace(1e-6, 0.1, 20)] * case.median
    kinks = np.ravel([t - k * end - steep for k in (1, 2, 3) for end in (case.start, case.end)])
    count = case.mean_of(lambda u: 1 + rk.renewal_function(case.scipy, t - u), t, kinks)
    assert_allclose(rk.renewal_function(case.scipy, t), count, rtol=1e-5)


def assert_least(optimum, cost, ages):
    assert optimum.cost_rate <= min(map(cost, ages)) * (1 + 1e-6)
    if optimum.interval < np.inf:
        assert_allclose(optimum.cost_rate, cost(optimum.interval), rtol=1e-6)


def replacement(case):
    optimum = rk.optimal_replacement(case.scipy, 1, 5)
    ages = case.law.ppf([1e-6, 0.01, 0.05, 0.1, 0.2, 0.4, 0.7, 0.99])
    assert_least(optimum, lambda t: (1 + 4 * case.scipy.cdf(t)) / case.uptime(t), ages)
    if optimum.interval == np.inf:
        assert_allclose(optimum.cost_rate, 5 / case.law.mean())


def periodic_repair(case):
    ages = case.law.ppf(special.expit(np.linspace(-12, 12, 40)))
    for depth in (1, 0.5):

        def cost(t, depth=depth):
            return (1 + 5 * (case.law.logsf(t / depth - t) - case.law.logsf(t / depth))) / t

        assert_least(rk.optimal_repair(case.scipy, 1, 5, depth), cost, ages * depth)


CHECKS = [body, tails, moments, repair, fixed_service, service_as_life, service_as_interval]
CHECKS += [stages, renewals, replacement, periodic_repair]
SWEEP = [(check, lifetime) for lifetime in lifetimes() for check in CHECKS]
if os.environ.get("RELKIT_SWEEP") != "all":
    SWEEP = [SWEEP[i] for i in np.random.default_rng(1).choice(len(SWEEP), 22, replace=False)]


@pytest.mark.parametrize(
    "check, lifetime", SWEEP, ids=[f"{c.__name__}-{x[0]}-{x[3]:.0e}" for c, x in SWEEP]
)
def test_operation(check, lifetime):
    check(Case(*lifetime))


@pytest.mark.filterwarnings("ignore")
def test_a_formula_called_directly_gives_what_scipys_method_does():
    for name, shapes, loc, scale in lifetimes():
        given = getattr(stats, name)(*shapes, loc=loc, scale=scale)
        for q in np.array([[0, 0.5, 1], [0.1, 0.5, 0.99]]):
            assert_allclose(Frozen(given).ppf(q), given.ppf(q), 1e-14, err_msg=name)
        inside = given.ppf([[0.1, 0.5], [0.7, 0.99]])
        for t in (inside, np.r_[0, given.support(), inside[0]], np.array(inside[0, 0])):
            for method in ("sf", "cdf", "logpdf"):
                # Asked as a law asks: SciPy 1.15.0's gengamma raises if 0 is among other times.
                found, expected = (
                    ask(getattr(one, method), t, insist=True) for one in (Frozen(given), given)
                )
                assert not np.isnan(found[np.isin(t, inside)]).any(), name
                assert_allclose(found, expected, 1e-14, 1e-15, err_msg=f"{name}.{method}")


def test_renewals_cross_the_time_from_which_scipys_own_cdf_is_used():
    renewals(Case("semicircular", (), 3, 1))
