"""SciPy's two generations of distribution objects, behind one set of names.

All that relkit knows of SciPy's private attributes is in this file. They buy speed, and
public methods take over where one is missing.
"""

import io
import pickle
from functools import partial
from typing import Any

import cloudpickle
import numpy as np

from relkit._arrays import Array, Shape

_MARKED = np.array([0.01, 0.1, 0.9, 0.99])
_PDF_BY_DIFFERENCES = {"kstwo"}
_CDF_BY_QUADRATURE = {"geninvgauss", "genhyperbolic", "norminvgauss"}


class Frozen:
    """A frozen `rv_continuous`, such as `stats.gamma(3, scale=300)`."""

    def __init__(self, given: Any) -> None:
        self.given = given
        self.isf = given.isf
        self.sf, self.cdf, self.logpdf = (partial(self._value, x) for x in ("sf", "cdf", "logpdf"))
        names = [*(given.dist.shapes or "").replace(",", " ").split(), "loc", "scale"]
        values = {"loc": 0, "scale": 1} | dict(zip(names, given.args, strict=False)) | given.kwds
        *self._shapes, self._loc, self._scale = (values.get(name) for name in names)
        kinds = [x for x in type(given.dist).__mro__ if not x.__module__.endswith("structure")]
        self._own = set().union(*map(vars, kinds))  # the methods that are not SciPy's stand-ins
        # Those stand-ins for missing formulas take one point at a time, and are rough.
        self.has_cdf = "_cdf" in self._own and given.dist.name not in _CDF_BY_QUADRATURE
        self.has_pdf = bool({"_pdf", "pdf"} & self._own or not {"_cdf", "cdf"} & self._own)
        self.has_pdf &= given.dist.name not in _PDF_BY_DIFFERENCES
        self.has_ppf = "_ppf" in self._own
        # `vonmises_line` has an `rvs` of its own, which wraps the times around a circle.
        self.has_rvs = (self.has_ppf or "_rvs" in self._own) and "rvs" not in self._own

    def __repr__(self) -> str:
        values = [*map(str, self.given.args), *(f"{k}={v}" for k, v in self.given.kwds.items())]
        return f"stats.{self.given.dist.name}({', '.join(values)})"

    def _has_formula(self, method: str) -> bool:
        return method not in self._own and hasattr(self.given.dist, f"_{method}")

    def _formula(self, method: str, x: Array) -> Array:
        """The standard form, without SciPy's checks of the arguments, which take most of a call."""
        shapes = [np.full(x.shape, shape) for shape in self._shapes]
        return getattr(self.given.dist, f"_{method}")(x, *shapes)

    def ppf(self, q: Array) -> Array:
        if not self._has_formula("ppf") or not np.all((q > 0) & (q < 1)):
            return self.given.ppf(q)
        return self._formula("ppf", q) * self._scale + self._loc

    def _value(self, method: str, t: Array) -> Array:
        given, is_density = self.given, method == "logpdf"
        x = np.ravel(t - self._loc) / self._scale
        inside = (x > given.a) & (x < given.b)
        if not self._has_formula(method) or not (inside.all() if is_density else inside.any()):
            return getattr(given, method)(t)
        values = np.where(x <= given.a, float(method == "sf"), float(method == "cdf"))
        values[inside] = self._formula(method, x[inside])
        return values.reshape(np.shape(t)) - (np.log(self._scale) if is_density else 0)

    def members(self, shape: Shape) -> list["Frozen"]:
        args, kwds = self.given.args, self.given.kwds
        rows = zip(*(np.broadcast_to(x, shape).flat for x in (*args, *kwds.values())), strict=True)
        named = ((row[: len(args)], dict(zip(kwds, row[len(args) :], strict=True))) for row in rows)
        return [Frozen(self.given.dist(*own, **by_name)) for own, by_name in named]

    def moments(self) -> tuple[float, float]:
        return self.given.stats("mv")

    def kinks(self) -> Array:
        """The ends of the support, and of a histogram's bins from the first filled to the last."""
        start, end = self.given.support()
        bins = getattr(self.given.dist, "_hbins", None)
        if bins is None:
            return np.array([start, end])
        edges = np.interp(bins, bins[[0, -1]], [start, end])
        filled = np.flatnonzero(self.given.pdf((edges[1:] + edges[:-1]) / 2))
        return edges[filled[0] : filled[-1] + 2]

    def marks(self) -> Array:
        """Times near which the density is high."""
        return self.ppf(_MARKED)


def is_random_variable(x: Any) -> bool:
    return hasattr(x, "ccdf") and hasattr(x, "icdf") and not isinstance(x, type)


class RandomVariable:
    """One of the newer objects, such as `stats.truncate(stats.Normal(mu=9, sigma=3), lb=0)`."""

    has_pdf = has_ppf = True
    has_rvs = False  # its sampler trusts quantiles that can be far off in a truncated tail

    def __init__(self, given: Any) -> None:
        self.given = given
        self.ppf, self.isf = given.icdf, given.iccdf
        self.sf, self.cdf, self.logpdf = given.ccdf, given.cdf, given.logpdf
        self._parts = getattr(given, "components", [given])
        # After `truncate`, the cdf is 30 times slower than integrating the density ourselves.
        self.has_cdf = not any("lb" in getattr(x, "_original_parameters", ()) for x in self._parts)

    def __repr__(self) -> str:
        return " ".join(str(self.given).split())

    def __reduce__(self) -> tuple[Any, ...]:
        file = io.BytesIO()
        _Pickler(file).dump(self.given)
        return _unpickle, (file.getvalue(),)

    def __deepcopy__(self, memo: dict[int, Any]) -> "RandomVariable":
        return self  # nothing in it changes

    def members(self, shape: Shape) -> list["RandomVariable"]:
        if not all(hasattr(self.given, x) for x in ("_original_parameters", "_update_parameters")):
            return [RandomVariable(_Member(self.given, shape, i)) for i in np.ndindex(shape)]
        arrays = {k: np.broadcast_to(v, shape) for k, v in self.given._original_parameters.items()}
        members = []
        for index in np.ndindex(shape):
            member = _blank(type(self.given))
            vars(member).update(vars(self.given))
            member._update_parameters(**{name: array[index] for name, array in arrays.items()})
            members.append(RandomVariable(member))
        return members

    def moments(self) -> tuple[float, float]:
        return self.given.mean(), self.given.variance()

    def kinks(self) -> Array:
        """The ends of the support, and of each component's in a mixture."""
        return np.ravel([x.support() for x in self._parts])

    def marks(self) -> Array:
        """Times near which the density is high: a mixture may have narrow peaks far apart."""
        return np.ravel([x.icdf(_MARKED) for x in self._parts])


Distribution = Frozen | RandomVariable


class _Member:
    """One member of an array of distributions, by public methods alone: all are computed."""

    def __init__(self, given: Any, shape: Shape, index: Shape) -> None:
        for name in ("ccdf", "cdf", "logpdf", "icdf", "iccdf", "mean", "variance", "support"):
            setattr(self, name, partial(_of_member, getattr(given, name), shape, index))


def _of_member(method: Any, shape: Shape, index: Shape, *args: Array) -> Any:
    columns = (np.reshape(x, np.shape(x) + (1,) * len(shape)) for x in args)
    values: Any = np.asarray(method(*columns))
    return values[..., *index]


class _Pickler(cloudpickle.Pickler):
    """SciPy builds its newer objects from local classes and functions, which `pickle` refuses."""

    def reducer_override(self, x: Any) -> Any:
        if is_random_variable(x):
            return _blank, (type(x),), vars(x)
        return super().reducer_override(x)


def _blank(kind: type) -> Any:
    """`copy` and `pickle` call `Normal.__new__` with no parameters, and get a StandardNormal."""
    return object.__new__(kind)


def _unpickle(data: bytes) -> RandomVariable:
    return RandomVariable(pickle.loads(data))
