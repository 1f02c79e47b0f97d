"""Reliability of aging and maintained equipment: lifetime laws, and operations on them."""

from relkit._arrays import AccuracyError
from relkit.datasets import example_path
from relkit.fitting import Fit, fit, fit_history, kaplan_meier, nelson_aalen, turnbull
from relkit.laws import Bathtub, Constant, Gompertz, Law, Linear, Power, Weibull, as_law
from relkit.partial_failure import PartialFailures
from relkit.policies import optimal_repair, optimal_replacement
from relkit.records import Records, read_records
from relkit.renewal import renewal_function
from relkit.repair import Repaired
from relkit.servicing import Serviced
from relkit.stationarization import equivalent_rate, linear_mttf_error, mttf_error

__all__ = [
    "AccuracyError",
    "Bathtub",
    "Constant",
    "Fit",
    "Gompertz",
    "Law",
    "Linear",
    "PartialFailures",
    "Power",
    "Repaired",
    "Serviced",
    "Records",
    "Weibull",
    "as_law",
    "equivalent_rate",
    "linear_mttf_error",
    "mttf_error",
    "optimal_repair",
    "optimal_replacement",
    "renewal_function",
    "example_path",
    "fit",
    "fit_history",
    "kaplan_meier",
    "nelson_aalen",
    "turnbull",
    "read_records",
]
