"""One slider: its range for a live kernel, and its stops for a static page."""

import math
from collections.abc import Iterable
from numbers import Integral, Real
from typing import Any

import numpy as np

from relkit.plotting.text import quantity


class Slider:
    """One argument of a slider figure's function.

    Give either a range (``low``, ``high``) or a list of ``values``. In JupyterLab a range takes
    any value; on a static page it has about ``steps`` stops, at round numbers.

    Parameters
    ----------
    label
        What the reader sees, such as ``"Aging rate α"``.
    low, high
        The ends of the range.
    start
        The opening value. It is always one of the stops.
    unit
        Shown after the value.
    steps
        How many stops a range has on a static page.
    log
        Space the range by ratios instead of differences.
    include
        More values that must be among the stops of a range.
    values
        The only values allowed, in order: counts, a paper's cases, or words. Words are
        shown as buttons.

    Examples
    --------
    >>> Slider("Depth", 0, 1, start=0.8, steps=5).stops
    (0.0, 0.25, 0.5, 0.8, 1.0)
    >>> Slider("Period", 10, 1000, start=100, steps=5, log=True, unit="h").stops
    (10.0, 31.6, 100.0, 316.0, 1000.0)
    >>> Slider("Stages", values=range(1, 5), start=2).stops
    (1, 2, 3, 4)
    """

    def __init__(
        self,
        label: str,
        low: float | None = None,
        high: float | None = None,
        *,
        start: float | str,
        unit: str = "",
        steps: int = 21,
        log: bool = False,
        include: Iterable[float] = (),
        values: Iterable[float | str] | None = None,
    ) -> None:
        if not isinstance(label, str) or not label.strip():
            raise ValueError(f"a slider's label must be some text, not {label!r}")
        self.label, self.unit, self.log = label, unit, log
        self.listed = values is not None
        self.stops: tuple[Any, ...]
        try:
            if values is None:
                self.stops = _range_stops(low, high, steps, log, [start, *include])
            elif low is None and high is None:
                self.stops = _listed_stops(values)
            else:
                raise ValueError("give either low and high, or values, not both")
            self.start = self.stops[_position(start, self.stops)]
        except ValueError as error:
            raise ValueError(f"slider {label!r}: {error}") from None
        self._is_choice = all(isinstance(stop, str) for stop in self.stops)
        self._format = _shortest_format(self.stops)

    def _shown(self, value: float | str) -> str:
        return quantity(value, self._format, self.unit)


def _shortest_format(stops: tuple[Any, ...]) -> str:
    """Five digits, or as many more as it takes to tell the stops apart."""
    formats = (f".{digits}g" for digits in range(5, 18))
    distinct = (f for f in formats if len({quantity(s, f, "") for s in stops}) == len(stops))
    return next(distinct, ".5g")


def _position(start: Any, stops: tuple[Any, ...]) -> int:
    if start in stops:
        return stops.index(start)
    for index, stop in enumerate(stops):  # 0.3 is meant by linspace's 0.30000000000000004
        if _is_finite(start) and _is_finite(stop) and math.isclose(start, stop, rel_tol=1e-12):
            return index
    raise ValueError(f"start must be one of the values, not {start!r}")


def _is_finite(value: Any) -> bool:
    return isinstance(value, Real) and math.isfinite(value)


def _listed_stops(values: Iterable[Any]) -> tuple[Any, ...]:
    stops = tuple(value.item() if isinstance(value, np.generic) else value for value in values)
    if not all(isinstance(stop, str | Real) and stop == stop for stop in stops):
        raise ValueError("values must be numbers or words, and not NaN")
    if len(stops) < 2 or len(set(stops)) < len(stops):
        raise ValueError("values must be two or more, all different")
    return stops


def _range_stops(low: Any, high: Any, steps: int, log: bool, kept: list[Any]) -> tuple[float, ...]:
    if not (_is_finite(low) and _is_finite(high) and low < high):
        raise ValueError(f"low and high must be finite with low < high, not {low!r} and {high!r}")
    if log and low <= 0:
        raise ValueError(f"low must be positive when log=True, not {low!r}")
    if not isinstance(steps, Integral) or not 2 <= steps <= 100_000:
        raise ValueError(f"steps must be a whole number from 2 to 100000, not {steps!r}")
    for value in kept:
        if not (_is_finite(value) and low <= value <= high):
            raise ValueError(f"start and include must lie in [{low}, {high}], not at {value!r}")
    kept = [float(value) for value in (low, high, *kept)]
    even = (np.geomspace if log else np.linspace)(low, high, steps)
    stops = set(kept)
    for value, gap in zip(even[1:-1], np.diff(even), strict=False):
        # A value that must be kept takes the place of its nearest neighbour.
        if all(abs(value - other) >= 0.499 * gap for other in kept):
            stops.add(_rounded(float(value), float(gap)))
    return tuple(sorted(stops))


def _rounded(value: float, gap: float) -> float:
    """Round, so that the value on the label is the very value that the function is given."""
    if abs(value) < 1e-9 * gap:
        return 0.0
    candidates = (float(f"{value:.{digits}g}") for digits in range(3, 18))
    return next(rounded for rounded in candidates if abs(rounded - value) <= 0.05 * gap)
