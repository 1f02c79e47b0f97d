"""A chain of stages with constant rates, which may be equal, nearly equal or far apart.

The textbook sum of exponentials divides by differences of rates. Here the transition matrix over
one tick, 1/(largest rate), is a series with no negative term, and longer times come from squaring
it. Nothing is ever subtracted, so the smallest probabilities keep their digits too.
"""

from collections.abc import Sequence

import numpy as np
from scipy import special

from relkit._arrays import Array
from relkit.laws.aging import Constant
from relkit.partial_failure.stage_sum import StageSum

_FAR_TAIL = 1e-250
_MOST_TICKS = 1e4


class ExponentialChain(StageSum):
    def __init__(self, stages: Sequence[Constant]) -> None:
        super().__init__(stages)
        rates = np.array([stage.rate for stage in stages])
        self._fastest, self._last_rate = rates.max(), rates[-1]
        self._per_tick = np.r_[rates / self._fastest, 0]  # the last state is complete failure
        self._slowest_per_tick = self._per_tick[:-1].min()
        self._terms = min(rates.size, 150) + 22
        self._squares: list[Array] = []
        self._log_squares: list[Array] = []

    def _jump(self, chances: Array) -> Array:
        """The state probabilities after one step of the uniformized chain."""
        moved = chances * (1 - self._per_tick)
        moved[..., 1:] += chances[..., :-1] * self._per_tick[:-1]
        return moved

    def _within_tick(self, part: Array) -> Array:
        """The state probabilities after each given part of one tick."""
        after_events = [np.eye(1, self._per_tick.size)[0]]
        for _ in range(self._terms - 1):
            after_events.append(self._jump(after_events[-1]))
        poisson = np.empty((self._terms, part.size))
        poisson[0] = np.exp(-part)
        for k in range(1, self._terms):
            poisson[k] = poisson[k - 1] * part / k
        return poisson.T @ np.array(after_events)

    def _square(self, level: int) -> Array:
        """The transition matrix over 2^level ticks."""
        while len(self._squares) <= level:
            if self._squares:
                matrix = self._squares[-1] @ self._squares[-1]
            else:
                matrix = term = np.eye(self._per_tick.size) / np.e
                for k in range(1, self._terms):
                    term = self._jump(term) / k
                    matrix = matrix + term
            # An exact diagonal stops rounding errors from doubling at every squaring.
            np.fill_diagonal(matrix, np.exp(-self._per_tick * 2.0 ** len(self._squares)))
            self._squares.append(matrix)
        return self._squares[level]

    def _log_square(self, level: int) -> Array:
        """The log of `_square` among working states, less the decay of the slowest stage."""
        while len(self._log_squares) <= level:
            if self._log_squares:
                matrix = _log_product(self._log_squares[-1], self._log_squares[-1])
            else:
                matrix = np.log(self._square(0)[:-1, :-1]) + self._slowest_per_tick
            faster = self._per_tick[:-1] - self._slowest_per_tick
            np.fill_diagonal(matrix, -faster * 2.0 ** len(self._log_squares))
            self._log_squares.append(matrix)
        return self._log_squares[level]

    def _propagate(self, t: Array, in_logs: bool) -> tuple[Array, Array]:
        """Return the state probabilities, a row for each time, and the whole ticks elapsed."""
        part, ticks = np.modf(np.minimum(t * self._fastest, 1e300))
        chances = self._within_tick(part)
        if in_logs:
            chances = np.log(chances[:, :-1])
        for level in range(np.frexp(ticks.max(initial=0))[1]):
            odd = np.floor(ticks / 2.0**level) % 2 == 1
            if in_logs:
                chances[odd] = _log_product(chances[odd], self._log_square(level))
            else:
                chances[odd] = chances[odd] @ self._square(level)
        return chances, ticks

    def state_probabilities(self, t: Array) -> Array:
        chances = self._propagate(np.ravel(t), in_logs=False)[0]
        return np.minimum(chances, 1).T.reshape(self._per_tick.size, *np.shape(t))

    def _cumulative_and_rate(self, t: Array) -> Array:
        times = np.ravel(t)
        chances = self.state_probabilities(times)
        alive, failed = chances[:-1].sum(axis=0), chances[-1]
        cumulative = np.where(failed < 0.5, -np.log1p(-failed), -np.log(alive))
        in_last_stage = chances[-2] / alive
        far = alive < _FAR_TAIL
        if far.any():
            logs, ticks = self._propagate(times[far], in_logs=True)
            log_alive = special.logsumexp(logs, axis=1)
            cumulative[far] = self._slowest_per_tick * ticks - log_alive
            in_last_stage[far] = np.exp(logs[:, -1] - log_alive)
        return np.array([cumulative, self._last_rate * in_last_stage]).reshape(2, *np.shape(t))

    def _cumulative(self, t: Array) -> Array:
        return self._cumulative_and_rate(t)[0]

    def _hazard(self, t: Array) -> Array:
        return self._cumulative_and_rate(t)[1]

    def _log_pdf(self, t: Array) -> Array:
        values, ticks = np.asarray(super()._log_pdf(t)), np.asarray(t * self._fastest)
        early = (values < np.log(_FAR_TAIL)) & (t < self._mean()) & (ticks < _MOST_TICKS)
        if early.any():
            values[early] = np.log(self._last_rate) + self._log_in_last_stage(ticks[early])
        return values

    def _log_in_last_stage(self, ticks: Array) -> Array:
        """The series over the clock's events, in logs, for a chance that underflows early on."""
        stay, move = np.log1p(-self._per_tick[:-1]), np.log(self._per_tick[:-2])
        chances = np.log(np.eye(1, stay.size)[0])
        total = np.full(ticks.size, -np.inf)
        for k in range(stay.size + 40 + 3 * int(ticks.max())):
            poisson = special.xlogy(k, ticks) - ticks - special.gammaln(k + 1)
            total = np.logaddexp(total, poisson + chances[-1])
            chances = np.logaddexp(chances + stay, np.r_[-np.inf, chances[:-1] + move])
        return total


def _log_product(left: Array, right: Array) -> Array:
    """log(exp(left) @ exp(right)), for an upper triangular `right`."""
    terms = (left[:, : j + 1] + right[: j + 1, j] for j in range(len(right)))
    return np.column_stack([np.logaddexp.reduce(own, axis=1) for own in terms])
