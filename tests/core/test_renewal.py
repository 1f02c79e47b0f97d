"""The renewal function, against sums of convolutions and closed forms."""

from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

from relkit import (
    Bathtub,
    Gompertz,
    PartialFailures,
    Weibull,
    renewal,
    renewal_function,
)
from relkit._numerics import renewal_lattice


@pytest.mark.parametrize("shape", [0.3, 1, 2.5, 200])
@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_gamma_renewals_match_the_series_of_convolutions(shape, unit):
    t = shape * np.array([0.7, 1, 3.3, 50, 300])
    series = special.gammainc(shape * np.arange(1, 2000)[:, None], t).sum(axis=0)
    assert_allclose(renewal_function(stats.gamma(shape, scale=unit), t * unit), series, rtol=1e-10)


def test_uniform_renewals_match_the_closed_form():
    expected = [0, np.exp(0.5) - 1, np.e - 1, np.e**2 - np.e - 1]
    assert_allclose(renewal_function(stats.uniform(), [0, 0.5, 1, 2]), expected, rtol=1e-11)


@pytest.mark.parametrize(
    "law",
    [Weibull(1, 0.5), Bathtub(1, 0.1, 0.1, 1, 2, 0.5, 1), PartialFailures([Weibull(1, 2), 1])],
)
@pytest.mark.parametrize("lives", [3e3, 1e5, 1e7, 1e12])
def test_renewals_approach_smiths_asymptote(law, lives):
    expected = lives + (law.var() / law.mean() ** 2 - 1) / 2
    assert_allclose(renewal_function(law, lives * law.mean()), expected, rtol=1e-10)


def test_renewals_with_an_infinite_mean_life():
    t = np.geomspace(0.1, 1e9, 30)  # the sum of n Lévy lives is Lévy, on n² times the scale
    series = [
        special.erfc(np.arange(1, 9 * np.sqrt(one) + 9) / np.sqrt(2 * one)).sum() for one in t
    ]
    assert_allclose(renewal_function(stats.levy(), t), series, rtol=1e-10)


def test_renewals_of_a_fleet():
    assert_allclose(renewal_function(Weibull([1, 2], 1), [[0], [3]]), [[0, 0], [3, 1.5]])


@pytest.mark.parametrize(
    "law",
    [
        *(Weibull(1000, shape) for shape in (0.7, 1.2, 3, 15, 60)),
        Gompertz(2e-4, 2e-3),
        stats.lognorm(0.25, scale=900),
        stats.lognorm(0.02, scale=900),
        stats.fisk(0.8, scale=900),
    ],
)
def test_smooth_laws_need_only_the_lattice_and_both_solvers_agree(law, monkeypatch):
    t = np.linspace(300, 10_000, 98)
    with monkeypatch.context() as no_lattice:
        no_lattice.setattr(renewal_lattice, "_SIZES", [])
        expected = renewal_function(law, t)
    monkeypatch.delattr(renewal, "_panel_by_panel")
    assert_allclose(renewal_function(law, t), expected, rtol=3e-11)


@pytest.mark.parametrize("shape, lives", [(150, 100), (400, 300)])
def test_a_ripple_that_outlasts_many_lives_is_not_smoothed_away(shape, lives):
    t = shape * (lives + 0.25)
    series = special.gammainc(shape * np.arange(1, 2 * lives), t).sum()
    assert_allclose(renewal_function(stats.gamma(shape), t), series, rtol=1e-10)


@pytest.mark.parametrize("shift", [1e-9, 1e-3, 0.75])
def test_a_shifted_support(shift):
    t, n = np.array([0, 0.5, 1.6, 3, 8]), np.arange(1, 60)[:, None]
    series = special.gammainc(n, np.maximum(t - n * shift, 0)).sum(axis=0)
    assert_allclose(renewal_function(stats.expon(shift), t), series, rtol=1e-10)


def test_the_lattice_is_right_or_says_that_it_is_not_when_a_spike_is_mixed_in():
    t, rng, answered = np.array([0.8, 1, 2.5, 7]), np.random.default_rng(0), []
    lives, spikes = (x[1:, None] for x in np.tril_indices(60))
    for share, age in 10 ** rng.uniform([-13, -4], [-5, 1], (40, 2)):

        def sf(t, share=share, age=age):
            return (1 - share) * np.exp(-t) + share * (t < age)

        left = np.maximum(t - spikes * age, 0)
        within = np.where(lives > spikes, special.gammainc(lives - spikes, left), left > 0)
        series = np.sum(stats.binom.pmf(spikes, lives, share) * within, axis=0)
        found = renewal_lattice._renewals(sf, t, 1 - sf(t), size=1024)
        answered.append(found is not None)
        if found is not None:
            assert_allclose(found, series, rtol=3e-11)
    assert any(answered) and not all(answered)


@pytest.mark.parametrize(
    "early, late, share",
    [(0.6, 2000, 0.2), (3, 400, 0.9), (0.8, 84, 1.3e-10), (125, 7600, 4e-9)],
)
def test_early_failures_mixed_with_a_narrow_wear_out(early, late, share, monkeypatch):
    def mixed(chance):
        return lambda t: share * chance(early, t) + (1 - share) * chance(late, t)

    law = SimpleNamespace(_coarse_sf=mixed(special.gammaincc), cdf=mixed(special.gammainc))
    t = late * np.array([0.05, 0.25, 0.5, 0.98, 2.1, 3])
    lives, early_lives = (x[1:, None] for x in np.tril_indices(400))
    within = special.gammainc(early * early_lives + late * (lives - early_lives), t)
    series = np.sum(stats.binom.pmf(early_lives, lives, share) * within, axis=0)
    monkeypatch.delattr(renewal, "_panel_by_panel")
    assert_allclose(renewal._mean_renewals(law, t), series, rtol=1e-10)


def test_a_density_that_is_infinite_and_noisy_at_time_zero():
    t = np.geomspace(1e-5, 2.6, 12)  # SciPy's t − loc rounds the first law's early times
    noisy, exact = stats.rdist(1.6, loc=1), stats.beta(0.8, 0.8, scale=2)
    assert_allclose(renewal_function(noisy, t), renewal_function(exact, t), rtol=1e-9)


def test_the_earliest_renewals_keep_their_digits():
    t = np.geomspace(1e-100, 1e-2, 50)
    series = special.gammainc(2 * np.arange(1, 9)[:, None], t).sum(axis=0)
    assert_allclose(renewal_function(stats.gamma(2), t), series, rtol=1e-11)
