"""Repair and renewal, against direct recursion and closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

from relkit import Gompertz, Linear, Repaired, Weibull
from relkit.repair import unrepair, virtual_age


def step_through(law, times, depths, t):
    age = cumulative = now = 0.0
    for moment, depth in [*((a, b) for a, b in zip(times, depths, strict=True) if a <= t), (t, 0)]:
        cumulative += law.cumulative_hazard(age + moment - now) - law.cumulative_hazard(age)
        age, now = (1 - depth) * (age + moment - now), moment
    return cumulative, age


@pytest.mark.parametrize("depth", [0, 1e-3, 0.3, 1])
def test_periodic_repair_matches_the_recursion(depth):
    law = Weibull(10, 2.5)
    cumulative, age = step_through(law, np.arange(1, 400) * 0.25, [depth] * 399, 90.1)
    assert_allclose(Repaired(law, 0.25, depth).cumulative_hazard(90.1), cumulative, rtol=1e-12)
    assert_allclose(virtual_age(90.1, 0.25, depth), age, rtol=1e-12)


def test_listed_repairs_match_the_recursion():
    law, times, depths = Gompertz(0.1, 0.4), [0, 1, 2.5, 6], [1, 0.2, 1, 0.7]
    for t in (0.5, 2.5, 9):
        cumulative, age = step_through(law, times, depths, t)
        repaired = Repaired(law, times=times, depth=depths)
        assert_allclose(
            [repaired.cumulative_hazard(t), repaired.hazard(t)], [cumulative, law.hazard(age)]
        )


def test_a_rounded_multiple_of_the_period_is_just_after_the_repair():
    assert Repaired(Linear(1, 1), 0.1).hazard([0.3, 0.1 * 3, 0.7]).tolist() == [1, 1, 1]


@pytest.mark.parametrize("law", [Weibull(1, 0.5), Weibull(1, 3), stats.uniform()])
@pytest.mark.parametrize("depth", [0.05, 0.7, 1])
def test_moments_match_quadrature(law, depth):
    repaired = Repaired(law, 0.4, depth)
    end = repaired.ppf(1 - 1e-15)
    cuts = [*np.arange(0, end, 0.4), end]

    def moment(power):
        pieces = zip(cuts, cuts[1:], strict=False)
        return sum(
            integrate.tanhsinh(lambda t: t**power * repaired.sf(t), a, b).integral
            for a, b in pieces
        )

    mean = moment(0)
    assert_allclose([repaired.mean(), repaired.var()], [mean, 2 * moment(1) - mean**2], rtol=1e-9)


def test_the_inverse_operator_takes_a_bare_intensity_and_an_end_of_observation():
    law = Weibull(1, 2.5)
    own = unrepair(Repaired(law, 0.3, 0.5).hazard, 0.3, 0.5, until=0.9)
    assert own.max_age == pytest.approx(0.525)
    assert_allclose(own.cumulative_hazard([0.1, 0.5]), law.cumulative_hazard([0.1, 0.5]), 1e-11)
