"""Reliability of aging and maintained equipment: lifetime laws, and operations on them."""

from relkit._checks import AccuracyError
from relkit.laws import Bathtub, Constant, Gompertz, Law, Linear, Power, Weibull, as_law

__all__ = [
    "AccuracyError",
    "Bathtub",
    "Constant",
    "Gompertz",
    "Law",
    "Linear",
    "Power",
    "Weibull",
    "as_law",
]
