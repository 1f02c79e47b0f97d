"""When to replace or repair: the policies with the least cost per unit of operating time."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize_scalar

from relkit import _checks
from relkit._arrays import Values, result
from relkit.laws import as_law
from relkit.laws.adapters import single_law
from relkit.laws.fleet import map_members
from relkit.policies.search import Repair, Replacement, best_intervals


@dataclass(frozen=True)
class Optimum:
    """The best `interval`, which is `inf` where planned work never pays, and its `cost_rate`."""

    interval: Values
    cost_rate: Values


@dataclass(frozen=True)
class RepairPlan:
    """The best `interval` and `depth`, their `cost_rate`, and the share of time spent working."""

    interval: float
    depth: float
    cost_rate: float
    availability: float


@np.errstate(all="ignore")
def replacement_cost_rate(
    law: Any, interval: ArrayLike, planned_cost: ArrayLike, failure_cost: ArrayLike
) -> Values:
    r"""The long-run cost of replacing at failure or at the age `interval`, whichever comes first.

    :math:`C(\tau) = (c_p\,p(\tau) + c_f F(\tau))/\int_0^\tau p(t)\,dt`, whose denominator is paper
    4's (3). An `interval` of `inf` runs to failure.

    Examples
    --------
    >>> from relkit import Weibull
    >>> replacement_cost_rate(Weibull(1000, 2.5), [500, np.inf], 1, 5).round(5)
    array([0.00346, 0.00564])
    """
    return _cost_rate(Replacement, law, interval, _costs(planned_cost, failure_cost))


@np.errstate(all="ignore")
def optimal_replacement(law: Any, planned_cost: ArrayLike, failure_cost: ArrayLike) -> Optimum:
    r"""The age of replacement that minimises :func:`replacement_cost_rate`.

    It is the best root of :math:`\lambda(\tau)\int_0^\tau p - F(\tau) = c_p/(c_f - c_p)`, or `inf`
    if running to failure is no dearer. `failure_cost` is the whole cost of a replacement after
    failure. The law may be a fleet, and the costs arrays.

    Examples
    --------
    >>> from relkit import Weibull
    >>> optimal_replacement(Weibull(1000, [2.5, 1]), 1, 5).interval.round(2)
    array([493.05,    inf])
    """
    return _optimum(Replacement, law, _costs(planned_cost, failure_cost))


@np.errstate(all="ignore")
def repair_cost_rate(
    law: Any,
    interval: ArrayLike,
    planned_cost: ArrayLike,
    failure_cost: ArrayLike,
    depth: ArrayLike = 1,
) -> Values:
    r"""The steady-state cost of periodic repair, when failures get minimal repair.

    Once settled, the virtual age runs from :math:`\tau/\gamma - \tau` to :math:`\tau/\gamma` in
    each period, so :math:`C(\tau) = (c_p + c_f[H(\tau/\gamma) - H(\tau/\gamma - \tau)])/\tau`.
    This reconstructs the choice that paper 3's introduction announces.

    Examples
    --------
    >>> from relkit import Weibull
    >>> round(repair_cost_rate(Weibull(1000, 2), 500, 1, 5), 6)
    0.0045
    """
    return _cost_rate(Repair, law, interval, _costs(planned_cost, failure_cost, depth))


@np.errstate(all="ignore")
def optimal_repair(
    law: Any, planned_cost: ArrayLike, failure_cost: ArrayLike, depth: ArrayLike = 1
) -> Optimum:
    r"""The period that minimises :func:`repair_cost_rate`, or `inf` if repairs never pay.

    For a Weibull law and depth 1 it is
    :math:`\tau = \text{scale}\,(c_p/(c_f(\text{shape} - 1)))^{1/\text{shape}}`.

    Examples
    --------
    >>> from relkit import Weibull
    >>> round(optimal_repair(Weibull(1000, 2.5), 1, 5, depth=0.6).interval, 2)
    279.68
    """
    return _optimum(Repair, law, _costs(planned_cost, failure_cost, depth))


def optimal_repair_plan(
    law: Any,
    planned_cost: Callable[[float], float] | float,
    failure_cost: float,
    planned_downtime: Callable[[float], float] | float = 0.0,
    failure_downtime: float = 0.0,
    downtime_cost: float = 0.0,
) -> RepairPlan:
    r"""The best period and depth together, when a repair's cost and downtime depend on its depth.

    `planned_cost` and `planned_downtime` are numbers or functions of the depth. The object does
    not age while it stands, and each unit of downtime costs `downtime_cost`. So
    :func:`repair_cost_rate` is minimised with :math:`c_p = c(\gamma) + c_d\,d(\gamma)` and
    :math:`c_f + c_d\,d_f`. Downtimes are in the law's own unit of time.
    If repairs never pay, the interval is `inf` and the depth 0.

    Examples
    --------
    >>> from relkit import Weibull
    >>> plan = optimal_repair_plan(Weibull(1000, 2), lambda depth: 1 + 8 * depth**3, 5)
    >>> round(plan.interval), round(plan.depth, 3)
    (323, 0.456)
    """
    law = single_law("law", law)

    def amount(name: str, given: Any, depth: float = 1.0) -> float:
        value = given(depth) if callable(given) else given
        return _checks.single(name, _checks.non_negative(name, value))

    price, stoppage = (
        amount("downtime_cost", downtime_cost),
        amount("failure_downtime", failure_downtime),
    )
    failure = amount("failure_cost", failure_cost) + price * stoppage

    def planned(depth: float) -> float:
        downtime = amount("planned_downtime", planned_downtime, depth)
        return amount("planned_cost", planned_cost, depth) + price * downtime

    def best(depth: float) -> Optimum:
        return optimal_repair(law, planned(depth), failure, depth)

    depths = np.r_[np.geomspace(1e-4, 0.02, 8, endpoint=False), np.linspace(0.02, 1, 50)]
    on_grid = optimal_repair(law, [planned(d) for d in depths.tolist()], failure, depths)
    if np.isinf(on_grid.interval).all():
        failures = on_grid.cost_rate[0] / failure
        return RepairPlan(
            np.inf, 0.0, float(on_grid.cost_rate[0]), float(1 / (1 + failures * stoppage))
        )
    i = int(np.argmin(on_grid.cost_rate))
    if i == 0:
        raise ValueError(
            "planned_cost must not vanish with the depth: ever shallower and more frequent "
            "repairs keep getting cheaper, so there is no best plan"
        )
    bounds = depths[i - 1], depths[min(i + 1, depths.size - 1)]
    found = minimize_scalar(
        lambda d: best(d).cost_rate, bounds=bounds, method="bounded", options={"xatol": 1e-9}
    )
    depth = float(found.x if found.fun < on_grid.cost_rate[i] else depths[i])
    optimum = best(depth)
    failures = (optimum.cost_rate - planned(depth) / optimum.interval) / failure
    standing = amount("planned_downtime", planned_downtime, depth) / optimum.interval
    availability = 1 / (1 + standing + failures * stoppage)
    return RepairPlan(optimum.interval, depth, optimum.cost_rate, availability)


def _costs(planned: ArrayLike, failure: ArrayLike, depth: ArrayLike | None = None) -> dict:
    terms = {
        "planned_cost": _checks.positive("planned_cost", planned),
        "failure_cost": _checks.positive("failure_cost", failure),
    }
    return terms if depth is None else {**terms, "depth": _checks.fraction("depth", depth)}


def _cost_rate(policy: Any, law: Any, interval: ArrayLike, terms: dict) -> Values:
    law, interval = as_law(law), _checks.numbers("interval", interval)
    _checks.require("interval", interval, interval > 0, "> 0")
    shapes = {name: value.shape for name, value in terms.items()}
    _checks.common_shape(law=law._shape, interval=interval.shape, **shapes)
    return result(map_members(lambda one, *x: policy(one).cost(*x), law, interval, *terms.values()))


def _optimum(policy: Any, law: Any, terms: dict) -> Optimum:
    law = as_law(law)
    shapes = {name: value.shape for name, value in terms.items()}
    shape = _checks.common_shape(law=law._shape, **shapes)
    interval, cost_rate = best_intervals(policy, law, shape, *terms.values())
    return Optimum(result(interval), result(cost_rate))
