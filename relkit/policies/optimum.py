"""When to replace or repair: the policies with the least cost per unit of operating time."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize_scalar

from relkit import _checks
from relkit._arrays import Array, Shape, Values, positions, result
from relkit.laws import as_law
from relkit.laws.adapters import single_law
from relkit.laws.parametric import Parametric
from relkit.policies.costs import Policy, Repair, Replacement
from relkit.policies.discounted import DiscountedRepair, DiscountedReplacement
from relkit.policies.search import best_intervals

_Kinds = tuple[type[Policy], type[Policy]]  # without and with discounting
_REPLACEMENT, _REPAIR = (Replacement, DiscountedReplacement), (Repair, DiscountedRepair)
_TERMS = {
    "planned_cost": _checks.positive,
    "failure_cost": _checks.positive,
    "depth": _checks.fraction,
    "discount_rate": _checks.non_negative,
}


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


def replacement_cost_rate(
    law: Any,
    interval: ArrayLike,
    planned_cost: ArrayLike,
    failure_cost: ArrayLike,
    discount_rate: ArrayLike = 0,
) -> Values:
    r"""The long-run cost of replacing at failure or at the age `interval`, whichever comes first.

    :math:`C(\tau) = (c_p\,p(\tau) + c_f F(\tau))/\int_0^\tau p(t)\,dt`, whose denominator is paper
    4's (3). An `interval` of `inf` runs to failure.

    With a `discount_rate` R, which is continuous and per unit of age, a cost at time t counts
    :math:`e^{-Rt}` times. The result is then the equivalent level cost: R times the present value
    of all costs to come, starting from a new object that is already paid for.

    .. math::

        C(\tau) = \frac{c_p\,e^{-R\tau}p(\tau) + c_f\int_0^\tau e^{-Rt}\,dF(t)}
                       {\int_0^\tau e^{-Rt}p(t)\,dt}

    Examples
    --------
    >>> from relkit import Weibull
    >>> replacement_cost_rate(Weibull(1000, 2.5), [500, np.inf], 1, 5).round(5)
    array([0.00346, 0.00564])
    """
    return _cost_rate(_REPLACEMENT, law, interval, planned_cost, failure_cost, 1, discount_rate)


def optimal_replacement(
    law: Any, planned_cost: ArrayLike, failure_cost: ArrayLike, discount_rate: ArrayLike = 0
) -> Optimum:
    r"""The age of replacement that minimises :func:`replacement_cost_rate`.

    It is the best root of :math:`\lambda(\tau)\int_0^\tau p - F(\tau) = c_p/(c_f - c_p)`, or `inf`
    if running to failure is no dearer. `failure_cost` is the whole cost of a replacement after
    failure. With a `discount_rate` R, each moment in the integral and in F is weighted by
    :math:`e^{-Rt}`. The law may be a fleet, and the costs and the rate arrays.

    Examples
    --------
    >>> from relkit import Weibull
    >>> optimal_replacement(Weibull(1000, [2.5, 1]), 1, 5).interval.round(2)
    array([493.05,    inf])
    >>> main = Weibull(81.443236, 3.4659722)
    >>> optimal_replacement(main, 1, 5, discount_rate=[0, 0.04]).interval.round(4)
    array([42.2155, 51.3169])
    """
    return _optimum(_REPLACEMENT, law, planned_cost, failure_cost, 1, discount_rate)


def repair_cost_rate(
    law: Any,
    interval: ArrayLike,
    planned_cost: ArrayLike,
    failure_cost: ArrayLike,
    depth: ArrayLike = 1,
    discount_rate: ArrayLike = 0,
) -> Values:
    r"""The steady-state cost of periodic repair, when failures get minimal repair.

    Once settled, the virtual age runs from :math:`\tau/\gamma - \tau` to :math:`\tau/\gamma` in
    each period, so :math:`C(\tau) = (c_p + c_f[H(\tau/\gamma) - H(\tau/\gamma - \tau)])/\tau`.
    This reconstructs the choice that paper 3's introduction announces.

    A `discount_rate` R gives the equivalent level cost, as in :func:`replacement_cost_rate`:
    :math:`C(\tau) = R\,(c_p e^{-R\tau} + c_f\int_0^\tau e^{-Rt}\,dH(t))/(1 - e^{-R\tau})`.
    It needs `depth` 1: shallower repairs settle only in a future that discounting plays down.

    Examples
    --------
    >>> from relkit import Weibull
    >>> round(repair_cost_rate(Weibull(1000, 2), 500, 1, 5), 6)
    0.0045
    """
    return _cost_rate(_REPAIR, law, interval, planned_cost, failure_cost, depth, discount_rate)


def optimal_repair(
    law: Any,
    planned_cost: ArrayLike,
    failure_cost: ArrayLike,
    depth: ArrayLike = 1,
    discount_rate: ArrayLike = 0,
) -> Optimum:
    r"""The period that minimises :func:`repair_cost_rate`, or `inf` if repairs never pay.

    For a Weibull law, depth 1 and no discounting it is
    :math:`\tau = \text{scale}\,(c_p/(c_f(\text{shape} - 1)))^{1/\text{shape}}`.

    Examples
    --------
    >>> from relkit import Weibull
    >>> round(optimal_repair(Weibull(1000, 2.5), 1, 5, depth=0.6).interval, 2)
    279.68
    """
    return _optimum(_REPAIR, law, planned_cost, failure_cost, depth, discount_rate)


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

    price = amount("downtime_cost", downtime_cost)
    stoppage = amount("failure_downtime", failure_downtime)
    failure = amount("failure_cost", failure_cost) + price * stoppage

    def planned(depth: float) -> float:
        downtime = amount("planned_downtime", planned_downtime, depth)
        return amount("planned_cost", planned_cost, depth) + price * downtime

    def best(depth: float) -> Optimum:
        return optimal_repair(law, planned(depth), failure, depth)

    depths = np.r_[np.geomspace(1e-4, 0.02, 8, endpoint=False), np.linspace(0.02, 1, 50)]
    on_grid = optimal_repair(law, [planned(d) for d in depths.tolist()], failure, depths)
    if np.isinf(on_grid.interval).all():
        cost = float(on_grid.cost_rate[0])
        return RepairPlan(np.inf, 0.0, cost, 1 / (1 + cost / failure * stoppage))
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


@np.errstate(all="ignore")
def _cost_rate(kinds: _Kinds, law: Any, interval: ArrayLike, *terms: ArrayLike) -> Values:
    interval = _checks.numbers("interval", interval)
    _checks.require("interval", interval, interval > 0, "> 0")
    shape, groups = _assets(kinds, law, *terms, interval=interval)
    rate = np.empty(shape)
    for rows, policy, arrays in groups:
        rate[rows] = policy.cost(*arrays)
    return result(rate)


@np.errstate(all="ignore")
def _optimum(kinds: _Kinds, law: Any, *terms: ArrayLike) -> Optimum:
    shape, groups = _assets(kinds, law, *terms)
    interval, rate = np.empty(shape), np.empty(shape)
    for rows, policy, costs in groups:
        interval[rows], rate[rows] = best_intervals(policy, *costs)
    return Optimum(result(interval), result(rate))


def _assets(
    kinds: _Kinds, law: Any, *terms: ArrayLike, **given: Array
) -> tuple[Shape, list[tuple[Any, Policy, list[Array]]]]:
    """Check and broadcast the arguments, and group the assets that can be computed together.

    Each group has a mask, a policy, and its share of the `given` arrays and of the two costs.
    """
    law = as_law(law)
    given |= {name: check(name, x) for (name, check), x in zip(_TERMS.items(), terms, strict=True)}
    shape = _checks.common_shape(law=law._shape, **{name: x.shape for name, x in given.items()})
    *arrays, depth, rate = (np.broadcast_to(x, shape) for x in given.values())
    _checks.require("depth", depth, (depth == 1) | (rate == 0), "1 when discount_rate is above 0")
    members = positions(law._shape, shape).reshape(shape)
    together = isinstance(law, Parametric)  # a formula serves many members and rates at once
    keys = rate > 0 if together else members + 1j * rate
    groups = []
    for key in np.unique(keys):
        rows = keys == key
        some = law._take(members[rows] if together else members[rows][0]) if law._shape else law
        settings = (x if np.ptp(x) else x[0] for x in (depth[rows], rate[rows]))
        policy = kinds[bool(rate[rows][0])](some, *settings)
        groups.append((rows, policy, [x[rows] for x in arrays]))
    return shape, groups
