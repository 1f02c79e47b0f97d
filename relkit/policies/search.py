"""The search behind `policies`: a cost rate is least where its slope turns from − to +.

Solving for the slope's root gives the interval to full precision, which minimising a flat cost
curve cannot.
"""

import numpy as np

from relkit._arrays import Array, Index, Values
from relkit._numerics import chebyshev
from relkit._numerics.roots import log_ratio, solve_between, solve_smooth
from relkit.laws import Bathtub
from relkit.laws.base import times_at
from relkit.laws.monotone import Monotone
from relkit.policies.costs import Policy, Repair

_STEADY_PERIODS = 100  # of a hazard that repeats; later ones only dilute any saving
_TIE = 1e-11  # costs this close cannot be told apart
_MANY = 1_000  # assets, from which a table of optima is quicker than a search for each
_PANELS = 8  # of that table, for each factor e in the ratio of the costs


def best_intervals(policy: Policy, planned: Array, failure: Array) -> Array:
    """The best interval and its cost for each pair of costs, as two rows."""
    if not policy.is_shared or planned.size < _MANY:
        return _search(policy, planned, failure)
    # Assets differ only in the ratio of their costs: interpolate, wherever the optimum is smooth.
    position = _PANELS * np.log(failure / planned)
    panels, panel = np.unique(np.floor(position), return_inverse=True)
    ratios = np.exp((panels[:, None] + (chebyshev.NODES + 1) / 2) / _PANELS).ravel()
    optima = _search(policy, np.ones(ratios.size), ratios)
    series: Values = np.log(optima).reshape(2, panels.size, -1) @ chebyshev.TO_COEFFICIENTS.T
    found = np.exp(chebyshev.series(series, panel, 2 * (position - panels[panel]) - 1))
    found[1] *= planned
    if (rough := ~(chebyshev.truncation_error(series).max(axis=0) < 1e-12)[panel]).any():
        found[:, rough] = _search(policy, planned[rough], failure[rough])
    return found


def _search(policy: Policy, planned: Array, failure: Array) -> Array:
    law, cost_ratio = policy.law, policy.cost_ratio(planned, failure)
    if isinstance(law, Monotone):
        aging, guess = law._final_rate() == np.inf, law._first_guess(cost_ratio)
    elif isinstance(law, Bathtub) and _turns_once(policy, law):
        aging, guess = law.a3 > 0, law._inverse(law._cumulative(law.t2) + cost_ratio)
    elif policy.is_shared:
        return _scan(policy, planned, failure)
    else:
        rows = range(planned.size)
        return np.hstack([_scan(policy.take(i), planned[[i]], failure[[i]]) for i in rows])
    # Under a rising hazard the break-even ratio has no bound; otherwise planned work never pays.
    pays = np.flatnonzero(aging & (cost_ratio < np.inf))
    interval = np.full(planned.size, np.inf)
    interval[pays] = solve_smooth(
        lambda t, rows: log_ratio(
            policy.take(pays[rows]).break_even_ratio(t), cost_ratio[pays[rows]]
        ),
        guess[pays],
    )
    interval[law._hazard(interval * (1 + 1e-9)) == np.inf] = np.inf  # an overflow, not a root
    return np.array([interval, policy.cost(interval, planned, failure)])


def _turns_once(policy: Policy, law: Bathtub) -> bool:
    """Whether the break-even ratio is negative until the hazard starts to rise for good."""
    regular = (law.b1 >= law.b2) & ((law.a3 > 0) | (law.b3 <= law.b2))
    return bool(np.all(regular & (policy.depth == 1)))


def _intervals_to_scan(policy: Policy, lowest: float, highest: float) -> Array:
    """A grid that is dense wherever the law changes, with a point on each side of every kink."""
    law, depth = policy.law, policy.depth
    last_level = 550.0  # of H; a later replacement could save less than exp(−550) of the cost
    if isinstance(policy, Repair):
        last_level = min(law._reach(), max(1e5, 100 * highest / depth))
    if law._period() < np.inf:  # every tooth costs time, so stop where savings become ties
        last_level = min(last_level, max(25, 10 * highest))
    first, last = times_at(law, np.array([min(1e-3 * lowest, 1e-8), last_level]))[0]
    if law._support()[0] > 0:
        first = law._support()[0] / 2
    finite = law._landmarks[law._landmarks < 1e300]
    repeated = law._repeats_after() + _STEADY_PERIODS * law._period()
    last = min(last, repeated, 1e12 * finite.max(initial=first))
    kinks = law._kinks(last)
    knots = np.unique(np.clip(np.r_[first, law._landmarks, kinks, last], max(first, 1e-280), last))
    between = np.geomspace(knots[:-1], knots[1:], 40 if knots.size < 100 else 8).ravel()
    beside_kinks = np.outer([1 - 1e-12, 1 + 1e-12], kinks).ravel()
    ages = np.r_[between, np.geomspace(knots[0], last, 200), beside_kinks]
    ages = ages[ages <= last]
    return np.union1d(ages, ages / (1 - depth) if depth < 1 else []) * depth


def _crossings(break_even_ratio: Array, cost_ratio: Array) -> tuple[Index, Index]:
    """Each step of the grid, with each cost ratio that the break-even ratio passes in it."""
    order = np.argsort(cost_ratio)
    passed = np.searchsorted(cost_ratio[order], np.fmax(break_even_ratio, 0), side="right")
    counts = np.maximum(np.diff(passed), 0)
    steps = np.repeat(np.arange(counts.size), counts)
    return steps, order[np.arange(steps.size) + (passed[1:] - np.cumsum(counts))[steps]]


def _scan(policy: Policy, planned: Array, failure: Array) -> Array:
    """The best of all local minima, or `inf` if doing nothing is no dearer. It suits any hazard."""
    cost_ratio = policy.cost_ratio(planned, failure)
    interval, least = found = np.full((2, planned.size), np.inf)
    unsure = np.ones(planned.size, dtype=bool)
    if (pays := np.flatnonzero(cost_ratio < np.inf)).size:
        times = _intervals_to_scan(policy, cost_ratio.min(), cost_ratio[pays].max())
        break_even_ratio = policy.break_even_ratio(times)
        steps, rows = _crossings(break_even_ratio, cost_ratio[pays])
        rows, low, high = pays[rows], times[steps], times[steps + 1]
        roots = solve_between(
            lambda t, i: log_ratio(policy.break_even_ratio(t), cost_ratio[i]), low, high, rows
        )
        costs = policy.cost(roots, planned[rows], failure[rows])
        np.minimum.at(least, rows, costs)
        np.minimum.at(interval, rows, np.where(costs == least[rows], roots, np.inf))
        if not isinstance(policy, Repair) and policy.law._period() == np.inf:
            # If the cost only rises after its minimum, replacing beats running to failure, even
            # where the saving is lost in rounding.
            rivals = (costs < least[rows] * (1 + _TIE)) | (roots > interval[rows])
            alone = np.bincount(rows[rivals], minlength=planned.size) == 1
            unsure = ~(alone & (break_even_ratio[-1] >= cost_ratio))
    if unsure.any():
        idle = policy.cost(np.array([np.inf]), planned, failure)
        never = unsure & ~(least < idle * (1 - _TIE))
        interval[never], least[never] = np.inf, idle[never]
    return found
