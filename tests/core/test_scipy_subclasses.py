"""Distributions with little to go on: a cdf alone, an infinite peak, or no private names."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

import relkit as rk


def from_cdf(cdf, **support):
    kind = type("Own", (stats.rv_continuous,), {"_cdf": lambda self, x: cdf(x)})
    return kind(a=0, name="own", **support)


SAME = {
    "Rayleigh": (from_cdf(lambda x: 1 - np.exp(-(x**2))), rk.Weibull(1, 2)),
    "scaled": (from_cdf(lambda x: 1 - np.exp(-(x**2)))(scale=1e-5), rk.Weibull(1e-5, 2)),
    "in km": (from_cdf(lambda x: 1 - np.exp(-((x / 3e5) ** 1.5))), rk.Weibull(3e5, 1.5)),
    "run-in": (from_cdf(lambda x: -np.expm1(-np.sqrt(x))), rk.Weibull(1, 0.5)),
    "heavy tail": (from_cdf(lambda x: x**4 / (1 + x**4)), stats.fisk(4)),
    "bounded": (from_cdf(np.square, b=1), stats.beta(2, 1)),
}


@pytest.mark.parametrize("name", SAME)
def test_a_cdf_alone_serves_every_operation(name):
    own, twin = map(rk.as_law, SAME[name])
    median = twin.median()

    def results(law):
        return [
            *law.sf(median * np.array([0.1, 1.3, 2])),
            law.hazard(1.1 * median),
            law.ppf(0.999),
            law.mean(),
            law.var(),
            rk.optimal_replacement(law, 1, 5).cost_rate,
            rk.Serviced(law, rk.Weibull(median, 2)).sf(median),
            rk.PartialFailures([1 / median, law]).sf(2 * median),
            rk.forecast(law, 1.7 * median, [0, median]).mean,
        ]

    assert_allclose(results(own), results(twin), rtol=1e-8)


def test_a_cdf_with_a_kink_has_the_hazard_of_each_side():
    law = rk.as_law(from_cdf(lambda x: 1 - np.exp(-np.where(x < 1, 0.2 * x, 2 * x - 1.8))))
    assert_allclose(law.hazard([0.5, 0.9999, 1.0001, 2]), [0.2, 0.2, 2, 2], rtol=1e-7)


def test_the_tail_that_a_cdf_cannot_tell_is_refused_and_one_that_sf_tells_is_not():
    with pytest.raises(rk.AccuracyError, match="too far in the tail"):
        rk.as_law(SAME["Rayleigh"][0]).cumulative_hazard(7)
    both = from_cdf(lambda x: -np.expm1(-(x**2)))
    type(both)._sf = lambda self, x: np.exp(-(x**2))
    assert rk.as_law(both).cumulative_hazard(7) == pytest.approx(49, rel=1e-11)


@pytest.mark.parametrize("shape", [0.1, 0.2, 0.3, 0.45, 0.8])
@pytest.mark.parametrize("start, scale", [(100, 1000), (1e6, 3), (1e-7, 1e-6)])
def test_a_three_parameter_weibull_of_low_shape(shape, start, scale):
    law = rk.as_law(stats.weibull_min(shape, start, scale))
    first, second = special.gamma(1 + np.array([1, 2]) / shape)
    assert law.mean() == pytest.approx(start + scale * first, rel=1e-9)
    assert law.var() == pytest.approx(scale**2 * (second - first**2), rel=1e-8)
    t = start + scale * np.array([1e-9, 1e-3, 1, 50])
    assert_allclose(law.cumulative_hazard(t), ((t - start) / scale) ** shape, rtol=1e-9)


class PublicOnly:
    """An object as it would be if SciPy dropped all its private names."""

    def __init__(self, given):
        self._given = given

    def __getattr__(self, name):
        if name.startswith("_"):
            raise AttributeError(name)
        value = getattr(self._given, name)
        return PublicOnly(value) if name == "dist" else value


@pytest.mark.parametrize(
    "given",
    [
        stats.gamma(3, scale=2),
        stats.weibull_min(c=2, loc=1),
        stats.rv_histogram(([1, 3, 2], [0, 2, 4, 6]))(),
        stats.make_distribution(stats.gamma)(a=3),
        stats.make_distribution(stats.gamma)(a=[2, 3]),
    ],
    ids=["frozen", "keywords", "histogram", "newer", "newer fleet"],
)
def test_public_names_are_enough(given):
    plain, usual = rk.as_law(PublicOnly(given)), rk.as_law(given)
    for result in (rk.Law.mean, rk.Law.median, lambda law: law.hazard(2.5)):
        assert_allclose(result(plain), result(usual), rtol=1e-8)
