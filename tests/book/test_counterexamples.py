"""Cases that fix what the chapters may say, and what they may not."""

import numpy as np
import pytest
from scipy.special import gamma
from scipy.stats import norm

from relkit import (
    Constant,
    Gompertz,
    Linear,
    Power,
    Serviced,
    Weibull,
    equivalent_rate,
    example_path,
    fit,
    fit_history,
    mttf_error,
    optimal_replacement,
    read_records,
)
from relkit.policies import replacement_cost_rate

PUMP_B = Linear(0.02, 0.012)


def example(name):
    return read_records(example_path(name))


def seat_fit(until=np.inf):
    seats = example("valve_seats")
    kept = ~seats.failed | (seats.time <= until)
    time = np.minimum(seats.time, until)
    return fit_history(Weibull, seats.unit[kept], time[kept], seats.failed[kept])


def pooled_hazard(scales, t):
    makes = [Weibull(scale, 2) for scale in scales]
    return sum(law.pdf(t) for law in makes) / sum(law.sf(t) for law in makes)


def test_laws_that_agree_at_two_ages_are_not_close_in_between():
    laws = [PUMP_B, Power(0.02, 0.0012, 2), Gompertz(0.02, np.log(7) / 10)]
    for law in laws:
        assert law.hazard([0, 10]) == pytest.approx([0.02, 0.14])
    assert [law.cdf(5) for law in laws] == pytest.approx([0.221, 0.139, 0.156], abs=5e-4)


def test_preventive_replacement_parts_the_mtbf_from_the_mttf():
    lives = PUMP_B.rvs(400_000, np.random.default_rng(1))
    failures = np.sum(lives < 2)
    mtbf = Serviced(PUMP_B, 2).mean()
    assert np.minimum(lives, 2).sum() / failures == pytest.approx(mtbf, rel=4 / failures**0.5)
    assert mtbf > 3 * PUMP_B.mean()


def test_a_stand_in_understates_a_survivors_risk_before_its_matching_age():
    repeater = Linear(0.02, 0.004)
    stand_in = Constant(equivalent_rate(repeater, 5))
    assert stand_in.cdf(4.9) > repeater.cdf(4.9)
    fifth_year = [1 - law.sf(5) / law.sf(4) for law in (repeater, stand_in)]
    assert fifth_year == pytest.approx(-np.expm1([-0.038, -0.030]))


def test_a_part_that_wears_out_sharply_can_be_within_paper_2s_error():
    error = mttf_error(Weibull(1, 12))
    assert error == pytest.approx(1 / gamma(1 + 1 / 12) - 1)
    assert error < 0.045


def test_the_bearings_plan_can_lose_outside_the_weibull_family():
    lives = example("ball_bearings").time
    age = optimal_replacement(fit(Weibull, lives).law, 1, 5).interval
    least, _ = fit(Gompertz, lives).interval(
        lambda law: 1 - replacement_cost_rate(law, age, 1, 5) * law.mean() / 5
    )
    assert least == pytest.approx(-0.013, abs=5e-4)


def test_the_pooled_hazard_of_aging_makes_can_fall_but_need_not():
    t = np.linspace(0.01, 6, 600)
    assert np.all(np.diff(pooled_hazard([1, 1.5], t)) > 0)
    assert np.any(np.diff(pooled_hazard([1, 4], t)) < 0)


def test_the_fans_average_age_bounds_their_mean_life_but_a_head_count_does_not():
    fans = example("fans")
    naive = fans.time[fans.failed].mean()
    assert fans.time.mean() == pytest.approx(4921, abs=0.5)
    assert fans.time.mean() > naive
    # As many lives can exceed that figure while their mean is below it.
    lives = np.where(fans.time > naive, naive + 1, fans.time)
    assert np.sum(lives > naive) == 47
    assert lives.mean() < naive


def test_the_test_of_aging_leaves_out_a_failure_that_ends_observation():
    lives = np.sort(example("ball_bearings").time)
    shares = np.minimum(lives, lives[:, None]).sum(axis=1) / lives.sum()

    def p_value(shares):
        return norm.sf(np.sqrt(12 * len(shares)) * (shares.mean() - 0.5))

    assert fit(Weibull, lives).aging.p_value == pytest.approx(p_value(shares[:-1]))
    assert p_value(shares[:-1]) == pytest.approx(0.00030, abs=5e-6)
    assert p_value(shares) == pytest.approx(0.00010, abs=5e-6)


def test_a_fixed_age_saves_less_than_each_laws_own_best_age():
    bearings = fit(Weibull, example("ball_bearings").time)

    def saving(law, planned_for):
        age = optimal_replacement(planned_for, 1, 5).interval
        return 1 - replacement_cost_rate(law, age, 1, 5) * law.mean() / 5

    own = bearings.interval(lambda law: saving(law, law))
    fixed = bearings.interval(lambda law: saving(law, bearings.law))
    assert own == pytest.approx((0.11, 0.43), abs=5e-3)
    assert fixed == pytest.approx((0.10, 0.43), abs=5e-3)


def test_the_seats_aging_rests_on_their_last_six_failures():
    whole, cut = seat_fit(), seat_fit(until=620)
    assert whole.failures - cut.failures == 6
    assert whole.aging.is_aging
    assert cut.aging.p_value == pytest.approx(0.16, abs=5e-3)
    assert cut.interval("shape")[0] < 1 < whole.interval("shape")[0]
