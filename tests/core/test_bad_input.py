"""Bad input raises a ValueError that names the argument."""

from functools import partial

import numpy as np
import pytest
from scipy import stats

import relkit
from relkit import policies, repair

NAMES = {**vars(relkit), **vars(policies), **vars(repair), "stats": stats, "np": np}
NAMES |= {"law": relkit.Weibull(1, 2), "partial": partial}


@pytest.mark.parametrize(
    "call, named",
    [
        ("Constant(0)", "rate"),
        ("Constant('1')", "rate"),
        ("Constant(None)", "rate"),
        ("Constant(1j)", "rate"),
        ("Linear(1, -1)", "alpha"),
        ("Linear(0, 0)", "rate0"),
        ("Power(1, 1, -1)", "m must"),
        ("Gompertz(0, 1)", "rate0"),
        ("Weibull(np.inf, 1)", "scale"),
        ("Weibull(1, [2, np.nan])", "shape"),
        ("Weibull([1, 2], [1, 2, 3])", "scale"),
        ("Bathtub(1, 1, 1, 1, 1, 2, 1)", "t2"),
        ("Bathtub(0, 0, 0, 0, 0, 1, 2)", "b3"),
        ("law.sf(np.nan)", "t must"),
        ("law.ppf(1.5)", "q must"),
        ("law.isf(-0.1)", "q must"),
        ("law.rvs(2, random_state=-1)", "random_state"),
        ("law.rvs(2, 1, random_state=1)", "only one"),
        ("law.rvs(-1)", "size"),
        ("law.rvs(2.5)", "size"),
        ("law.rvs(2, 'seed')", "rng"),
        ("Weibull([1, 2], 2).rvs(3)", "size"),
        ("as_law(3)", "law"),
        ("as_law(Weibull)", "law"),
        ("as_law(stats.gamma)", "frozen"),
        ("as_law(stats.norm())", "negative times"),
        ("as_law(stats.poisson(2))", "continuous"),
        ("as_law(stats.make_distribution(stats.poisson)(mu=2))", "continuous"),
        ("as_law(stats.Normal())", "negative times"),
        ("as_law(stats.Uniform(a=2, b=1))", "parameters"),
        ("as_law(stats.Normal)", "law"),
        ("as_law(stats.gaussian_kde([5, 6, 8]))", "gaussian_kde is a density"),
        ("as_law(stats.gaussian_kde([5, 6, 8]).evaluate)", "evaluate method"),
        ("Serviced(law, stats.gamma(2).pdf)", "interval .* pdf method"),
        ("as_law(stats.Uniform(a=1, b=2).ccdf)", "ccdf method"),
        ("as_law(law.sf)", "sf method"),
        ("as_law(partial(stats.gamma.cdf, a=2))", "cdf method"),
        ("as_law(stats.gamma(-1))", "parameters"),
        ("as_law(lambda t: 1 / t)", "integrable"),
        ("equivalent_rate(law, 0)", "horizon"),
        ("mttf_error(Bathtub(0, 0.1, 0, 0, 0, 1, 1))", "law"),
        ("linear_mttf_error(-1)", "x must"),
        ("Repaired(law)", "period"),
        ("Repaired(law, 1, times=[1])", "period"),
        ("Repaired(law, 0)", "period"),
        ("Repaired(law, 1, 1.1)", "depth"),
        ("Repaired(law, times=[2, 1])", "times"),
        ("Repaired(law, times=[1, 2], depth=[1, 1, 1])", "depth"),
        ("unrepair(Repaired(law, 1), 1).hazard(1.5)", "visits only ages up to 1"),
        ("renewal_function(law, np.inf)", "t must"),
        ("Serviced(law, -1)", "interval"),
        ("Serviced(law, stats.norm(1, 1))", "interval"),
        ("Serviced(law, 1).laplace(-1)", "s must"),
        ("PartialFailures([])", "stages"),
        ("PartialFailures(law)", "stages"),
        ("PartialFailures([1, 0])", r"stages\[1\]"),
        ("optimal_replacement(law, 0, 1)", "planned_cost"),
        ("optimal_replacement(law, 1, np.nan)", "failure_cost"),
        ("optimal_repair(law, 1, 2, -0.1)", "depth"),
        ("optimal_repair_plan(law, lambda depth: depth**3, 2)", "planned_cost"),
    ],
)
def test_error_names_the_cause(call, named):
    with pytest.raises(ValueError, match=named):
        eval(call, NAMES)
