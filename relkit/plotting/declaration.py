"""The panels of a slider figure, and the things that its function can return."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from relkit.plotting.text import quantity


@dataclass(frozen=True)
class Panel:
    """A pair of axes. They stay fixed, so that what moves is the curve and not the scale.

    Parameters
    ----------
    xlabel, ylabel
        The quantities with their units.
    xlim, ylim
        ``(low, high)``. Whatever falls outside is cut off.
    xlog, ylog
        Use a logarithmic scale.
    xticks, yticks
        Where the ticks stand, or a dict from those places to words. No ticks hide the axis.
    height
        In inches, without the legend.

    Examples
    --------
    >>> Panel("Age, years", "Reliability", (0, 40), (0, 1)).xlim
    (0, 40)
    """

    xlabel: str
    ylabel: str
    xlim: tuple[float, float]
    ylim: tuple[float, float]
    _: KW_ONLY
    xlog: bool = False
    ylog: bool = False
    xticks: Sequence[float] | Mapping[float, str] | None = None
    yticks: Sequence[float] | Mapping[float, str] | None = None
    height: float | None = None

    def __post_init__(self) -> None:
        if self.height is not None and not 0.5 <= self.height <= 10:
            raise ValueError(f"height must be from 0.5 to 10 inches, not {self.height!r}")
        for name, limits, log in ("xlim", self.xlim, self.xlog), ("ylim", self.ylim, self.ylog):
            ends = _numbers(name, limits)
            if ends.shape != (2,) or not np.isfinite(ends).all() or ends[0] >= ends[1]:
                raise ValueError(f"{name} must be finite (low, high) with low < high: {limits!r}")
            if log and ends[0] <= 0:
                raise ValueError(f"{name} must be positive on a logarithmic axis: {limits!r}")


@dataclass(frozen=True, eq=False)
class Drawn:
    """What all drawn things have: a legend entry (none if empty), a panel and a look."""

    label: str
    _: KW_ONLY
    panel: int = 0
    style: int | None = None

    def _columns(self, *names: str) -> list[NDArray[np.float64]]:
        """The named coordinates, checked, as flat arrays of one length."""
        owner = f"{type(self).__name__} {self.label!r}"
        arrays = [_numbers(f"{name} of {owner}", getattr(self, name)) for name in names]
        if any(a.ndim > 1 for a in arrays) or len({a.size for a in arrays if a.ndim}) > 1:
            shapes = ", ".join(f"{n} {a.shape}" for n, a in zip(names, arrays, strict=True))
            raise ValueError(f"{owner} needs flat arrays of one length, but has shapes {shapes}")
        return [np.atleast_1d(array) for array in np.broadcast_arrays(*arrays)]


@dataclass(frozen=True, eq=False)
class Curve(Drawn):
    """A line through the points ``(x, y)``; both may change with the sliders.

    Like every drawn thing, it takes ``panel=`` (counted from 0 at the top) and ``style=`` (a
    number for :func:`line_style`). An empty label keeps it out of the legend, and empty arrays
    hide it. Infinite values run off the panel; NaN is an error.

    Examples
    --------
    >>> Curve("hazard", [0, 10], [0.1, 0.3], panel=1).panel
    1
    """

    x: ArrayLike
    y: ArrayLike


@dataclass(frozen=True, eq=False)
class Point(Drawn):
    """A marker at ``(x, y)``, or one at each of several points.

    ``marker`` is "o", "s", "^", "D", "x", "|" or "ring", and ``size`` its width in points.
    """

    x: ArrayLike
    y: ArrayLike
    _: KW_ONLY
    marker: str | None = None
    size: float = 7.6


@dataclass(frozen=True, eq=False)
class Bar(Drawn):
    """A horizontal line from ``start`` to ``end`` at height ``y``, or one for each unit."""

    start: ArrayLike
    end: ArrayLike
    y: ArrayLike


@dataclass(frozen=True, eq=False)
class Area(Drawn):
    """Shading between ``y`` and ``base``, along ``x``."""

    x: ArrayLike
    y: ArrayLike
    base: ArrayLike = 0.0


@dataclass(frozen=True, eq=False)
class Mark(Drawn):
    """A thin vertical line at ``x``, or one at each of several."""

    x: ArrayLike


@dataclass(frozen=True, eq=False)
class Level(Drawn):
    """A thin horizontal line at ``y``, or one at each of several."""

    y: ArrayLike


@dataclass(frozen=True)
class Number:
    """A live number under the curves.

    ``value`` is a number, or words such as ``"never pays"``, which are shown without the unit.
    ``format`` is a Python format, such as ``".2f"`` or ``".1%"``.

    Examples
    --------
    >>> print(Number("Mean life T", 1234.5, "h"))
    1230 h
    >>> print(Number("Error", -0.1452, format=".1%"))
    −14.5%
    """

    label: str
    value: Any
    unit: str = ""
    format: str = ".3g"

    def __str__(self) -> str:
        if isinstance(self.value, str):
            return self.value
        value = _numbers(f"Number {self.label!r}", self.value)
        if value.size != 1:
            raise ValueError(f"Number {self.label!r} must be one value, not shape {value.shape}")
        number = value.item()
        if self.format.endswith("d") and number.is_integer():
            number = int(number)
        return quantity(number, self.format, self.unit)


def _numbers(name: str, values: Any) -> NDArray[np.float64]:
    array = np.asarray(values)
    if array.dtype.kind not in "biuf":
        raise ValueError(f"{name} must be real numbers, not {values!r:.60}")
    if np.isnan(array).any():
        raise ValueError(f"{name} contains NaN")
    return array.astype(float)
