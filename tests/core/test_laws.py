"""The laws given by formulas, against mpmath and SciPy."""

import dataclasses
import pickle

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from relkit import (
    Bathtub,
    Constant,
    Gompertz,
    Linear,
    PartialFailures,
    Power,
    Repaired,
    Serviced,
    Weibull,
    mttf_error,
)


def bathtub_cumulative(a1, b1, b2, a3, b3, t1, t2):
    def cumulative(t):
        u, late = min(t, t1), max(t - t2, 0)
        return a1 * u * (2 * t1 - u) + b1 * u + b2 * (t - u - late) + a3 * late**2 + b3 * late

    return cumulative


CUMULATIVES = {
    Constant: lambda r: lambda t: r * t,
    Linear: lambda r, a: lambda t: r * t + a * t * t / 2,
    Power: lambda r, a, m: lambda t: r * t + a * t ** (m + 1) / (m + 1),
    Gompertz: lambda r, a: lambda t: r * mp.expm1(a * t) / a,
    Weibull: lambda s, k: lambda t: (t / s) ** k,
    Bathtub: bathtub_cumulative,
}


def exact_moments(law):
    cumulative = CUMULATIVES[type(law)](*map(mp.mpf, dataclasses.astuple(law)))
    cuts = [0, *law.ppf([1e-12, 1e-6, 1e-3, 0.1, 0.6, 0.99, 1 - 1e-8, 1 - 1e-15])]
    end = cuts[-1]
    while cumulative(mp.mpf(end)) < 150:
        end *= 1.2
    cuts = sorted([*cuts, end, *(t for t in law._kinks(end))])
    unit = mp.mpf(law.ppf(0.6))
    cuts = [cut / unit for cut in cuts]
    mean = mp.quad(lambda x: mp.exp(-cumulative(unit * x)), cuts)
    square = 2 * mp.quad(lambda x: x * mp.exp(-cumulative(unit * x)), cuts)
    return cumulative, mean * unit, (square - mean**2) * unit**2


HARD_LAWS = [
    Linear(0, 3e-18),
    Linear(1e9, 1e-3),
    Linear(1e-9, 1e3),
    Power(1e-9, 1e-120, 12.5),
    Power(2, 1e-14, 0.5),
    Power(0, 1e18, 1),
    Gompertz(1e-30, 2),
    Gompertz(1, 1e-13),
    Gompertz(1e9, 2.49e8),
    Gompertz(1e9, 2.51e8),
    Weibull(1e-9, 0.2),
    Weibull(1e9, 5000),
    Weibull(3, 1 + 1e-10),
    Bathtub(500, 1, 0.1, 1, 2, 3, 4),
    Bathtub(1e-20, 0.3, 0.1, 1e-20, 2, 3, 4),
    Bathtub(1e-9, 0, 0, 1, 0, 3, 4),
    Bathtub(0.2, 0, 0.5, 0, 0.1, 3, 3),
]


@pytest.mark.parametrize("law", HARD_LAWS, ids=repr)
def test_moments_and_mttf_error_match_mpmath(law):
    with mp.workdps(35):
        cumulative, mean, variance = exact_moments(law)
        unit = mp.mpf(law.ppf(1 - np.exp(-1)))
        matched = unit * mp.findroot(lambda x: cumulative(unit * x) - 1, (1, 1 + 1e-9))
        assert_allclose([law.mean(), law.var()], [float(mean), float(variance)], rtol=1e-11)
        assert_allclose(mttf_error(law), float(matched / mean - 1), rtol=1e-9)


def test_weibull_follows_scipy_conventions():
    law, scipy_law = Weibull(3, 1.7), stats.weibull_min(1.7, scale=3)
    t = np.array([-np.inf, -1, 0, 1e-9, 2, 90])
    for method in ("sf", "cdf", "pdf", "logsf", "logpdf"):
        assert_allclose(getattr(law, method)(t), getattr(scipy_law, method)(t), rtol=1e-12)
    assert_allclose(law.ppf([0, 1e-20, 0.5, 1]), scipy_law.ppf([0, 1e-20, 0.5, 1]), rtol=1e-14)
    q = [0, 1e-300, 0.5, 1 - 1e-16, 1]
    assert_allclose(law.isf(q), scipy_law.isf(q), rtol=1e-14)
    assert_allclose([law.median(), law.std()], [scipy_law.median(), scipy_law.std()], rtol=1e-13)
    assert law.logsf(np.inf) == law.logpdf(np.inf) == -np.inf
    assert (law.sf(np.inf), law.pdf(np.inf), law.hazard(np.inf)) == (0, 0, np.inf)


@pytest.mark.parametrize(
    "law, exact",
    [
        (Weibull(1, 60), stats.weibull_min(60)),
        (Power(0, 60, 59), stats.weibull_min(60)),
        (Gompertz(2, 1), stats.gompertz(2)),
        (Repaired(Weibull(1, 60), times=[1e3]), stats.weibull_min(60)),
        (Serviced(Weibull(1, [60, 70]), 1e3), stats.weibull_min([60, 70])),
        (PartialFailures([2] * 50), stats.gamma(50, scale=0.5)),
    ],
    ids=["Weibull", "Power", "Gompertz", "repaired", "fleet", "stages"],
)
def test_logarithms_go_on_where_the_density_underflows(law, exact):
    t = np.array([[1e-12], [1], [600]])
    assert_allclose(law.logpdf(t), exact.logpdf(t), rtol=1e-12)
    assert_allclose(law.isf(1e-290), exact.isf(1e-290), rtol=1e-12)
    assert_allclose(law.logsf(exact.isf(1e-290)), np.log(1e-290), rtol=1e-12)


@pytest.mark.parametrize("seed", [int, np.random.default_rng, np.random.RandomState])
def test_random_state_is_scipys_name_for_rng(seed):
    law = Weibull(1, 2)
    draws = law.rvs(5, random_state=seed(7))
    assert np.all(draws == law.rvs(5, seed(7))) and np.all(draws != law.rvs(5, seed(8)))
    shared = seed(7)
    repeats = law.rvs(random_state=shared) == law.rvs(random_state=shared)
    assert repeats == (seed is int)


def test_overflow_gives_limits_not_nan():
    assert Gompertz(1, 1).pdf(1e4) == 0
    assert Power(2, 0, 50).hazard(1e300) == 2
    assert Weibull(1, 0.5).hazard(0) == np.inf


def test_a_bathtub_that_stops_failing_has_no_mean():
    law = Bathtub(0, 1, 0, 0, 0, 1, 1)
    assert law.mean() == law.var() == law.ppf(0.9) == np.inf
    assert law.sf(np.inf) == pytest.approx(np.exp(-1))


@pytest.mark.parametrize(
    "family, columns",
    [
        (Linear, [[0, 1, 2], [1, 0, 1e-9]]),
        (Power, [[0, 1, 2], [1, 0, 1e-9], [0.5, 2, 7]]),
        (Gompertz, [[1e-5, 1, 2], [1, 0, 1e-9]]),
        (Weibull, [[1, 2, 3], [0.5, 1, 40]]),
        (Bathtub, [[0, 1, 2], [1, 0, 1], [0, 1, 2], [1, 0, 1], [0, 3, 1], [0, 1, 1], [0, 1, 2]]),
    ],
)
def test_a_fleet_equals_its_members(family, columns):
    fleet, members = family(*columns), [family(*row) for row in zip(*columns, strict=True)]
    for f in (family.mean, family.var, mttf_error, lambda x: x.ppf(0.3), lambda x: x.pdf(0.7)):
        assert_allclose(f(fleet), [f(member) for member in members], rtol=1e-10)
    assert_allclose(fleet.sf([[0.1], [2]]).T, [member.sf([0.1, 2]) for member in members])
    assert_allclose(fleet.rvs((20_000, 3), 1).mean(axis=0), fleet.mean(), rtol=0.06)


def test_laws_are_immutable_values():
    scales = np.array([1.0, 2.0])
    law = Weibull(scales, 2)
    scales[0] = 9
    assert law == Weibull([1, 2], 2) == pickle.loads(pickle.dumps(law)) != Weibull(1, 2)
    assert hash(law) == hash(Weibull([1, 2], 2))
    with pytest.raises(AttributeError):
        law.shape = 3
    with pytest.raises(ValueError, match="read-only"):
        law.scale[0] = 3
