"""Lifetime laws. Import them from `relkit`; the modules in this package are private."""

from relkit.laws.adapters import as_law
from relkit.laws.aged import Aged
from relkit.laws.aging import Constant, Gompertz, Linear, Power
from relkit.laws.base import Law
from relkit.laws.bathtub import Bathtub
from relkit.laws.weibull import Weibull

__all__ = ["Aged", "Bathtub", "Constant", "Gompertz", "Law", "Linear", "Power", "Weibull", "as_law"]
