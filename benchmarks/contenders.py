"""Each library's way to do each job, timed in a process of its own.

``python -m benchmarks.contenders JOB LIBRARY INPUT.npz OUTPUT.npz`` runs in either environment,
so libraries are imported only inside the functions that use them.
"""

import sys
import time
import warnings
from pathlib import Path

import numpy as np

CONTENDERS = {}
SAMPLE = 200  # assets, for contenders that take one at a time
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}  # idle ones count as CPU time


def contender(job, library):
    return lambda f: CONTENDERS.setdefault(job, {}).setdefault(library, f)


# relife is left out of the fits: its memory grows with the square of the number of records.
@contender("weibull", "relkit")
def _(time, failed):
    from relkit import Weibull, fit

    found = fit(Weibull, time, failed)
    return found.law.scale, found.law.shape, *found.standard_errors.values()


@contender("weibull", "surpyval")
def _(time, failed):
    import surpyval

    found = surpyval.Weibull.fit(time, c=1 - failed)
    return *found.params, *np.sqrt(np.diag(found.hess_inv))


@contender("weibull", "lifelines")
def _(time, failed):
    from lifelines import WeibullFitter

    found = WeibullFitter().fit(time, failed).summary
    return *found["coef"], *found["se(coef)"]


@contender("weibull", "reliability")
def _(time, failed):
    from reliability.Fitters import Fit_Weibull_2P

    found = Fit_Weibull_2P(
        time[failed == 1], time[failed == 0], show_probability_plot=False, print_results=False
    )
    return found.alpha, found.beta, found.alpha_SE, found.beta_SE


@contender("gompertz", "relkit")
def _(time, failed):
    from relkit import Gompertz, fit

    law = fit(Gompertz, time, failed).law
    return law.rate0, law.alpha


@contender("gompertz", "surpyval")
def _(time, failed):
    import surpyval

    return surpyval.Gompertz.fit(time, c=1 - failed).params[::-1]


def _relkit_law(family, parameters):
    import relkit

    if hasattr(relkit, str(family)):
        return getattr(relkit, str(family))(*parameters)
    from scipy import stats

    scale, shape = parameters
    return {"Gamma": stats.gamma, "LogLogistic": stats.fisk}[str(family)](shape, scale=scale)


def _relife_law(family, parameters):
    from relife import lifetime_models

    a, b = parameters
    given = (a / b, b) if family == "Gompertz" else (b, 1 / a)
    return getattr(lifetime_models, str(family))(*given)


def _repyability_asset(family, parameters):
    import surpyval
    from repyability import NonRepairable

    a, b = parameters
    given = {"Gompertz": [b, a], "Gamma": [b, 1 / a]}.get(str(family), [a, b])
    return NonRepairable(getattr(surpyval, str(family)).from_params(given))


@contender("replacement", "relkit")
def _(planned, failure, **law):
    from relkit import optimal_replacement

    return optimal_replacement(_relkit_law(**law), planned, failure).interval


@contender("replacement", "relife")
def _(planned, failure, **law):
    from relife.policies import AgeReplacementPolicy

    return AgeReplacementPolicy(_relife_law(**law)).compute_optimal_ar(cf=failure, cp=planned)


@contender("replacement", "repyability (sample)")
def _(planned, failure, **law):
    asset, ages = _repyability_asset(**law), []
    for costs in zip(planned[:SAMPLE], failure, strict=False):
        asset.set_costs_planned_and_unplanned(*costs)
        ages.append(asset.find_optimal_replacement())
    return ages


@contender("renewal", "relkit")
def _(t, **law):
    from relkit import renewal_function

    return renewal_function(_relkit_law(**law), t)


@contender("renewal", "relife")
def _(t, **law):
    from relife.stochastic_processes import RenewalProcess

    return RenewalProcess(_relife_law(**law)).renewal_function(t[-1], t.size)[1]


@contender("renewal", "repyability")
def _(t, **law):
    return _repyability_asset(**law).failures(t).expected_failures


@contender("forecast", "relkit")
def _(ages, horizon, **law):
    from relkit import forecast

    return [forecast(_relkit_law(**law), horizon, ages).mean]


@contender("forecast", "relife")
def _(ages, horizon, **law):
    from relife.stochastic_processes import RenewalProcess

    process = RenewalProcess(_relife_law(**law))
    return [process.renewal_function(float(horizon), 1000, a0=ages)[1][-1].sum()]


def _fleet(family):
    def run(rate0, alpha):
        import relkit

        law = getattr(relkit, family)(rate0, alpha)
        return np.column_stack([relkit.equivalent_rate(law), relkit.mttf_error(law)])

    return run


def _loop(cumulative):
    def run(rate0, alpha):
        from scipy.integrate import quad
        from scipy.optimize import brentq

        def one(r, a):
            matched = brentq(lambda t: cumulative(t, r, a) - 1, 0, 1 / r)
            mean = quad(lambda t: np.exp(-cumulative(t, r, a)), 0, 40 * matched)[0]
            return 1 / matched, matched / mean - 1

        return [one(r, a) for r, a in zip(rate0[:SAMPLE], alpha, strict=False)]

    return run


contender("linear fleet", "relkit")(_fleet("Linear"))
contender("linear fleet", "SciPy loop (sample)")(_loop(lambda t, r, a: r * t + a * t * t / 2))
contender("gompertz fleet", "relkit")(_fleet("Gompertz"))
contender("gompertz fleet", "SciPy loop (sample)")(_loop(lambda t, r, a: r * np.expm1(a * t) / a))


def best_time(run, budget=0.5):
    """Return the least CPU time of 2 to 500 calls, and the answer. The first pays for imports."""
    times = []
    while len(times) < 500 and sum(times[1:]) < budget:
        start = time.process_time()
        answer = run()
        times.append(time.process_time() - start)
    return min(times), answer


def peak_megabytes():
    """The whole process's peak memory, where Linux reports it."""
    status = Path("/proc/self/status")
    if not status.exists():
        return np.nan
    return int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6


if __name__ == "__main__":
    job, library, source, target = sys.argv[1:]
    warnings.simplefilter("ignore")
    inputs = dict(np.load(source))
    seconds, answer = best_time(lambda: CONTENDERS[job][library](**inputs))
    np.savez(target, seconds=seconds, answer=np.array(answer, float), memory=peak_megabytes())
