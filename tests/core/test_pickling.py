"""Laws and fits can be copied and sent to other processes, before use or after it."""

import copy
import math
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
from scipy import stats

import relkit as rk
from relkit.repair import unrepair

WEAR = rk.Weibull(2, 2)
LAWS = {
    "fleet": lambda: rk.Bathtub(1, 1, 1, [1, 2], 1, 1, 2),
    "scipy": lambda: rk.as_law(stats.fisk([3, 4])),
    "newer scipy": lambda: rk.as_law(stats.make_distribution(stats.gamma)(a=2) ** 2),
    "hazard": lambda: rk.as_law(math.sqrt),
    "repaired": lambda: rk.Repaired(WEAR, times=[0.5, 1], depth=[1, 0.5]),
    "own law": lambda: unrepair(rk.Repaired(WEAR, 20, 0.5), 20, 0.5),
    "random service": lambda: rk.Serviced(WEAR, rk.Weibull(3, 2)),
    "rates": lambda: rk.PartialFailures([1, 2]),
    "stages": lambda: rk.PartialFailures([WEAR, [1, 2]]),
}
COPIERS = [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))]


@pytest.mark.parametrize("name", LAWS)
def test_a_copy_of_a_law_gives_the_same_numbers(name):
    def use(law):
        return np.r_[law.sf(1.3), law.hazard(0.7), law.median(), law.rvs(rng=1)].tolist()

    law = LAWS[name]()
    copies = [copier(law) for copier in COPIERS]
    numbers = use(law)
    copies += [copier(law) for copier in COPIERS]
    assert [use(x) for x in copies] == [numbers] * 4


@pytest.mark.parametrize("copier", COPIERS)
def test_a_copy_is_immutable_too(copier):
    with pytest.raises(ValueError, match="read-only"):
        copier(rk.Weibull([1, 2], 2)).scale[0] = 3


@pytest.mark.parametrize(
    "family", [rk.Constant, rk.Linear, rk.Power, rk.Gompertz, rk.Weibull, rk.Bathtub]
)
def test_a_copy_of_a_fit_gives_the_same_numbers(family):
    def use(fit):
        return [fit.aic, fit.law.mean(), fit.aging.p_value, *fit.survival_band(1.0)]

    fit = rk.fit(family, WEAR.rvs(25, 1))
    unused = COPIERS[1](fit)
    numbers = use(fit)
    for other in (unused, *(copier(fit) for copier in COPIERS)):
        assert use(other) == pytest.approx(numbers, rel=1e-13)
        assert (repr(other), other.standard_errors) == (repr(fit), fit.standard_errors)


@pytest.mark.parametrize("copier", COPIERS)
def test_a_fit_to_repair_histories_is_copied_after_a_lambda_was_asked_about(copier):
    seats = rk.read_records(rk.example_path("valve_seats"))
    fit = rk.fit_history(rk.Weibull, seats.unit, seats.time, seats.failed, period=200, depth=0.5)
    limits = fit.interval(lambda law: law.median())
    assert copier(fit).interval(rk.Law.median) == pytest.approx(limits, rel=1e-13)


def test_used_laws_work_in_a_process_pool():
    pump = rk.Serviced(rk.PartialFailures([rk.Weibull(900, 2), 0.002]), interval=300)
    laws = [pump, LAWS["newer scipy"]()]
    rates = [rk.equivalent_rate(law) for law in laws]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert list(pool.map(rk.equivalent_rate, laws)) == rates
