"""Paper 5: a device that carries on after each partial failure, as its own spare."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from relkit import _checks
from relkit._arrays import Array, result
from relkit.laws import Constant, Law
from relkit.laws.adapters import is_law_like, named_law
from relkit.laws.fleet import Derived, map_members
from relkit.partial_failure.convolution import partial_sums
from relkit.partial_failure.exponential_chain import ExponentialChain


@dataclass(frozen=True, eq=False)
class PartialFailures(Derived):
    r"""The law of the time to complete failure, when the device goes through `stages` in turn.

    A stage is a constant rate or a law, and its clock starts when the stage begins. So n + 1
    stages mean n partial failures. For two stages this is paper 5's (4),
    :math:`P(T) = p_0(T) + \int_0^T f_0(\tau)\,p_1(T - \tau)\,d\tau`. Rates may be equal or fall.
    `rvs` simulates each stage and adds the times.

    Examples
    --------
    >>> round(PartialFailures([0.001, 0.0011]).sf(4000), 5)
    0.0787
    """

    stages: Any

    def __post_init__(self) -> None:
        given = _checks.listed("stages", self.stages, "rates or laws")
        stages = {name: _stage(name, x) for name, x in given.items()}
        self._keep(stages, stages=tuple(stages.values()))

    def _single(self, *stages: Law) -> Law:
        flat: list[Any] = []
        for stage in stages:
            flat.extend(stage.stages if isinstance(stage, PartialFailures) else [stage])
        if len(flat) > 1 and all(isinstance(stage, Constant) for stage in flat):
            return ExponentialChain(flat)
        # The first stage's density is not needed and the order is free, so the roughest goes first.
        return partial_sums(sorted(flat, key=lambda x: (x._period(), -x._support()[0])))[-1]

    @np.errstate(all="ignore")
    def state_probabilities(self, t: ArrayLike) -> Array:
        r"""The chance :math:`P_i(t)` of being in each stage, after exactly i partial failures.

        The first axis runs over the stages, and its sum is ``sf(t)``. :math:`P_1` is paper 5's
        (4). The remainder, ``cdf(t)``, is the chance of complete failure.

        Examples
        --------
        >>> PartialFailures([0.001, 0.0011]).state_probabilities(4000).round(5)
        array([0.01832, 0.06038])
        """
        t = _checks.non_negative("t", t)
        shape = _checks.common_shape(t=t.shape, stages=self._shape)
        if isinstance(self._model, ExponentialChain):
            return self._model.state_probabilities(t)[:-1]
        if len(self.stages) > 1 and all(isinstance(stage, Constant) for stage in self.stages):
            states = (
                lambda x, t, i=i: x.state_probabilities(t)[i] for i in range(len(self.stages))
            )
            return np.array([map_members(state, self._model, t) for state in states])
        # The device is in stage i when the first i stages are over and the first i + 1 are not.
        over = np.array([np.broadcast_to(x._cumulative(t), shape) for x in self._first_stages])
        before = np.concatenate([np.full((1, *shape), np.inf), over[:-1]])
        gap = np.nan_to_num(np.minimum(over - before, 0), neginf=-np.inf)
        return result(np.exp(-over) * np.abs(np.expm1(gap)))

    @cached_property
    def _first_stages(self) -> list[Law]:
        if not self._shape:
            return partial_sums(self.stages)
        return [PartialFailures(self.stages[: i + 1]) for i in range(len(self.stages))]


def _stage(name: str, x: Any) -> Law:
    if not is_law_like(x):
        return Constant(_checks.positive(name, x))
    law = named_law(name, x)
    with np.errstate(all="ignore"):
        if np.any(law._final_cumulative() < np.inf):
            raise ValueError(f"{name} must be a law under which failure comes sooner or later")
    return law
