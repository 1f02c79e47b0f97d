"""The renewal function by Laplace's transform, with a check on its error.

The failures after the first, M − F, have the transform f̃²/(s(1 − f̃)). It is inverted as a damped
Fourier series, whose high frequencies are faded out so that it converges fast wherever M is smooth.
Each octave of time is found in its own unit, from F on the octaves up to it. So all share the same
matrices, and a density may behave as any power of t at 0.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.polynomial.chebyshev import chebpts2, chebvander
from scipy import special

from relkit._arrays import Array
from relkit._numerics import chebyshev
from relkit._numerics.quadrature import gauss_rule

_TOLERANCE = 2e-11
# In an octave's own unit, M is wanted from 1/3 to 2/3, and F is held constant from 1 on.
_STARTS = 2.0 ** np.arange(-36, 0)  # of the octaves of F that enter its transform
_PERIOD, _DAMPING = 4, 11  # of the Fourier series; the next period leaks in with weight exp(−44)


@cache
def _matrices(degree: int) -> tuple[Array, ...]:
    """The nodes of an octave, the points s, and the linear maps between values at them."""
    nodes = (3 + chebpts2(degree + 1)) / 2
    s = _DAMPING + 2j * np.pi / _PERIOD * np.arange(10 * degree)
    to_series = np.linalg.inv(chebvander(2 * nodes - 3, degree))
    x, weights = gauss_rule(3 * degree)
    rule = (weights[:, None] * chebvander(2 * x - 1, degree) @ to_series).T
    # Below 1/16, exp(−su) is a polynomial in u, so a few moments stand for all those octaves.
    moments = [a * rule @ chebvander(32 * a * (1 + x) - 1, degree) for a in _STARTS[:-4]]
    forward = [to_series @ np.exp(-np.outer(nodes - 1, s) / 16).view(float)]
    forward += [a * rule @ np.exp(-np.outer(a * (1 + x), s)).view(float) for a in _STARTS[-4:]]
    fades = special.erfc(24 * (np.linspace(0, 1, s.size) - [[0.77], [0.72]])) / _PERIOD
    fades[:, 0] /= 2
    back = (to_series @ np.exp(np.outer(nodes / 3, s.conj())).view(float)).T
    return nodes, s, fades[:, None], to_series, np.vstack(moments), np.vstack(forward), back


def renewals(sf: Callable[[Array], Array], t: Array, failed: Array, degree: int) -> Array | None:
    """M at positive times, given F at them, or None where the check fails."""
    nodes, s, fades, to_series, moments, forward, back = _matrices(degree)
    # A ripple too fast for one octave shows in an earlier one, so 7 more are solved than needed.
    count = int(np.log2(t.max()) - np.log2(t.min())) + 8
    edges = np.ldexp(t.max(), np.arange(1 - count - _STARTS.size, 1))
    alive = sf(np.outer(1.5 * edges[:-1], nodes))
    octaves = np.arange(count)[:, None] + np.arange(_STARTS.size)
    first, last = alive[:count, :1], alive[-count:, -1:]
    early, late = np.hsplit(alive[octaves].reshape(count, -1) - last, [len(moments)])
    transform = (np.hstack([early @ moments, late]) @ forward).view(complex)
    rest = last + s * (transform + (first - last) * _STARTS[0])  # 1 − f̃
    series, rougher = (fades * ((1 - rest) ** 2 / (s * rest))).view(float) @ back
    found = failed + chebyshev.piecewise(edges[-count - 1 :], series, t)

    # The errors: of F between its samples, of the series, and what the next period leaks in.
    unseen = chebyshev.truncation_error(alive @ to_series.T)[octaves] @ _STARTS
    unseen = (unseen + (1 - first[:, 0]) * _STARTS[0]) * _DAMPING / rest[:, 0].real
    error = np.abs(series - rougher).sum(axis=1) + chebyshev.truncation_error(series)
    error += 20 * np.exp(-_PERIOD * _DAMPING) * (1 - last[:, 0]) ** 2
    size = 1 + series[:, 0]
    np.minimum.at(size, np.searchsorted(edges[-count:], t), found)
    return found if np.all((size > 0) & (unseen + error / size < _TOLERANCE)) else None
