"""What laws say at their edges: at time 0, at a jump, at the ends of their support, and at inf."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from relkit import (
    AccuracyError,
    Bathtub,
    Constant,
    Linear,
    PartialFailures,
    Power,
    Repaired,
    Serviced,
    Weibull,
    optimal_replacement,
)
from relkit.repair import unrepair

STOPS_FAILING = Bathtub(0, 1, 0, 0, 0, 1, 1)  # a hazard of 1 until age 1, and then of 0


def test_a_bathtubs_hazard_at_a_jump_is_the_later_one():
    assert Bathtub(0, 1, 2, 0, 3, 10, 20).hazard([10, 20]).tolist() == [2, 3]


def test_the_first_and_last_possible_times():
    assert Bathtub(0, 0, [1, 0], 0, 1, 10, 20).ppf(0).tolist() == [10, 20]
    assert Serviced(stats.uniform(1, 1), Weibull(3, 2)).ppf([0, 1]).tolist() == [1, np.inf]
    # The repair at 0.8 takes off 0.4, so age 1 comes at 1.4.
    assert Repaired(stats.uniform(), times=[0.8], depth=0.5).isf(0) == pytest.approx(1.4)


def test_the_long_run_hazard():
    assert Repaired(Linear(1, 2), period=4).hazard(np.inf) == pytest.approx(5)
    assert PartialFailures([3, 2, Weibull(1, 2)]).hazard(np.inf) == 2


def test_the_long_run_hazard_when_one_long_cycle_is_the_likeliest_way_to_survive():
    element = Serviced(stats.lomax(2), stats.invgauss(2))  # final hazards of 0 and 1/8
    assert element.hazard(np.inf) == pytest.approx(1 / 8)


def test_the_chance_of_never_failing_counts_every_repair():
    assert Repaired(STOPS_FAILING, times=[0.5, 3]).logsf(np.inf) == pytest.approx(-2.5)


@pytest.mark.parametrize("shape, rate", [(0.3, np.inf), (0.5, 1), (0.7, 0)])
def test_the_hazard_of_two_stages_at_time_zero(shape, rate):
    assert PartialFailures([stats.gamma(shape)] * 2).hazard(0) == pytest.approx(rate)


def test_a_stage_must_end():
    with pytest.raises(ValueError, match="sooner or later"):
        PartialFailures([1, STOPS_FAILING])


def test_two_repairs_cannot_come_at_one_time():
    with pytest.raises(ValueError, match="strictly increasing"):
        Repaired(Constant(1), times=[1, 1])


def test_a_repaired_law_keeps_the_objects_own_kinks():
    assert Repaired(STOPS_FAILING, period=3)._kinks(5).tolist() == [1, 3, 4]


def test_the_own_law_has_the_objects_quantiles_and_its_hazard_at_the_oldest_age():
    law = Weibull(1, 2)
    own = unrepair(Repaired(law, 0.5, 0.5), 0.5, 0.5, until=1.5)
    assert_allclose(own.ppf([0.1, 0.35, 0.5]), law.ppf([0.1, 0.35, 0.5]))
    assert_allclose(own.hazard(own.max_age), law.hazard(own.max_age))


def test_a_power_of_zero_is_no_aging():
    optimum = optimal_replacement(Power(1, 1, 0), 1, 5)
    assert (optimum.interval, optimum.cost_rate) == (np.inf, pytest.approx(10))


def test_the_exponential_limit_has_the_mean_in_service():
    element = Serviced(Weibull(1, 2), 0.1)
    assert_allclose(element.exponential_limit().mean(), element.theta / element.q)


def test_a_fleet_is_resolved_only_as_far_as_each_member():
    fleet = PartialFailures([Weibull(1, 1), stats.gamma([2, 3])])
    mixed = Serviced(stats.rice(0, scale=[1, 1e3]), np.inf)
    for law, t in [(fleet, 1e7), (mixed, 100)]:
        with pytest.raises(AccuracyError, match="too far in the tail"):
            law.logsf(t)


def test_a_derived_law_is_resolved_only_as_far_as_its_parts():
    rayleigh = stats.rice(0)  # SciPy's density for it underflows at about t = 37
    assert_allclose(Repaired(rayleigh, period=30).logsf(300), -4500)
    for law in (Repaired(rayleigh, period=50), PartialFailures([rayleigh] * 2)):
        assert law.sf(60) < 1e-280
        with pytest.raises(AccuracyError, match="too far in the tail"):
            law.logsf(60)
