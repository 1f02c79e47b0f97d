"""Papers 1 and 2: closed forms against mpmath, and the theorems that their chapters prove."""

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

from relkit import (
    Bathtub,
    Constant,
    Gompertz,
    Linear,
    PartialFailures,
    Power,
    Weibull,
    as_law,
    equivalent_rate,
    linear_mttf_error,
    mttf_error,
    renewal_function,
)
from relkit.stationarization import (
    linear_mttf_error_peak,
    printed_linear_rate,
    printed_quadratic_rate,
)

AGING = [Linear(0.02, 0.004), Power(0.3, 0.05, 3.5), Gompertz(0.01, 0.08), Weibull(12, 2)]
# A jump, and a hazard with a ceiling.
ODD = [Bathtub(0, 0.1, 0.1, 0, 0.5, 0, 2), as_law(stats.gamma(3))]


@pytest.fixture(autouse=True)
def many_digits():
    with mp.workdps(80):
        yield


def printed_error(x):
    return 2 * (mp.sqrt(x * x + 1) - x) / (mp.sqrt(mp.pi) * mp.erfc(x) * mp.exp(x * x)) - 1


@pytest.mark.parametrize("alpha", [3e-29, 3e-13, 0.05, 3e16])
def test_first_approach_matches_the_printed_forms_taken_to_80_digits(alpha):
    r, a = mp.mpf(0.7), mp.mpf(alpha)
    k, s = 3 / (2 * a), mp.sqrt(1 + 4 * r**3 / (9 * a))
    for law, rate in [
        (Linear(0.7, alpha), a / (r * (mp.sqrt(1 + 2 * a / r**2) - 1))),
        (Power(0.7, alpha, 2), 1 / (mp.cbrt(k * (1 + s)) - mp.cbrt(k * (s - 1)))),
        (Gompertz(0.7, alpha), a / mp.log(1 + a / r)),
    ]:
        assert equivalent_rate(law) == pytest.approx(float(rate), rel=1e-13, abs=0)


@pytest.mark.parametrize("horizon", [1e-12, 5, 300])
def test_second_approach_matches_18_and_19(horizon):
    t = mp.mpf(horizon)
    for law, rate in [
        (Power(0.02, 0.004, 2.5), 0.02 + 0.004 * t**2.5 / 3.5),
        (Gompertz(0.02, 0.1), 0.02 * (mp.exp(0.1 * t) - 1) / (0.1 * t)),
    ]:
        assert equivalent_rate(law, horizon) == pytest.approx(float(rate), rel=1e-13, abs=0)


def test_printed_forms_are_right_but_lose_digits():
    def gaps(alpha):
        return (
            abs(printed_linear_rate(1, alpha) / equivalent_rate(Linear(1, alpha)) - 1),
            abs(printed_quadratic_rate(1, alpha) / equivalent_rate(Power(1, alpha, 2)) - 1),
        )

    assert max(gaps(0.3)) < 1e-14
    assert gaps(1e-12)[0] > 1e-6
    assert gaps(1e16)[1] > 1e-7


@pytest.mark.parametrize("x", [0, 0.2, 2, 6, 30, 200, 250, 1e6])
def test_error_curve_matches_14(x):
    assert linear_mttf_error(x) == pytest.approx(float(printed_error(mp.mpf(x))), rel=1e-9, abs=0)


def test_peak_solves_the_chapters_equation():
    def slope_sign(x):
        s = mp.sqrt(x * x + 1)
        return printed_error(x) - x * (s - x) ** 2 / s

    x = mp.findroot(slope_sign, 0.2)
    assert abs(mp.diff(printed_error, x)) < 1e-40
    peak = linear_mttf_error_peak()
    assert peak.x == pytest.approx(float(x), rel=1e-6)
    assert peak.error == pytest.approx(float(printed_error(x)), rel=1e-12)


@pytest.mark.parametrize("law", AGING + ODD)
@pytest.mark.parametrize("horizon", [None, 3])
def test_stand_in_is_pessimistic_before_its_match_and_optimistic_after(law, horizon):
    rate = equivalent_rate(law, horizon)
    times = (horizon or 1 / rate) * np.array([0.01, 0.5, 0.99, 1.01, 2])
    assert np.sign(Constant(rate).sf(times) - law.sf(times)).tolist() == [-1, -1, -1, 1, 1]


@pytest.mark.parametrize("law", [AGING[0], AGING[3], *ODD])
def test_up_to_its_match_the_stand_in_never_orders_too_few_new_units(law):
    rate = equivalent_rate(law)
    plans = np.array([0.3, 1]) / rate
    for spares in (1, 2):
        run_out = PartialFailures([law] * (spares + 1)).cdf(plans)
        assert np.all(run_out < stats.poisson.sf(spares, rate * plans))


def test_first_approach_counts_too_many_renewals_at_first_and_too_few_in_the_end():
    law, plans = AGING[0], np.array([25, 70])
    assert np.sign(equivalent_rate(law) * plans - renewal_function(law, plans)).tolist() == [1, -1]


def test_error_of_rising_hazards_lies_within_the_bounds():
    rng = np.random.default_rng(2)
    rate0, alpha, m = 10 ** rng.uniform([-2, -2, -1], [1, 2, 2], (200, 3)).T
    errors = mttf_error(Power(rate0, alpha, m))
    assert errors.min() > 0
    assert 0.4 < errors.max() < 1 / (np.e - 1)


@pytest.mark.parametrize("jump", [2, 100, 1e6])
def test_a_jump_at_tc_approaches_the_bound(jump):
    law = Bathtub(0, 1, 1, 0, jump, 0, 1)
    assert mttf_error(law) == pytest.approx((jump - 1) / ((np.e - 1) * jump + 1), rel=1e-12)


def test_x_of_two_does_not_make_every_law_harmless():
    law = Bathtub(0, 4, 4, 0, 16 / 3, 0, 0.25)
    assert law.cumulative_hazard(1) - 4 == pytest.approx(1)  # the wear time is 1, so x = 4/2
    assert mttf_error(law) == pytest.approx(1 / (4 * np.e - 1))  # 10.1%


def test_a_bathtub_can_give_either_sign():
    assert mttf_error(Bathtub(2, 0.1, 0.1, 0.01, 0.1, 1, 1)) < 0
    assert mttf_error(Bathtub(0.1, 0.1, 0.1, 1, 0.1, 0.7, 1)) > 0


def test_a_delayed_constant_hazard_rises_yet_has_no_error():
    assert mttf_error(Bathtub(0, 0, 0, 0, 0.5, 0, 3)) == pytest.approx(0, abs=1e-14)


def test_a_falling_hazard_reverses_the_sign():
    assert mttf_error(Weibull(7, 0.5)) == pytest.approx(-0.5)


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: linear_mttf_error(-0.1), "x"),
        (lambda: linear_mttf_error(np.nan), "x"),
        (lambda: equivalent_rate(AGING[0], horizon=0), "horizon"),
        (lambda: equivalent_rate(AGING[0], horizon=np.inf), "horizon"),
        (lambda: printed_linear_rate(0.1, 0), "alpha"),
        (lambda: printed_quadratic_rate(-1, 1), "rate0"),
    ],
)
def test_bad_input_is_named(call, name):
    with pytest.raises(ValueError, match=f"^{name} "):
        call()
