"""Reliability of aging and maintained equipment: lifetime laws, and operations on them."""

from typing import TYPE_CHECKING, Any

from relkit._arrays import AccuracyError
from relkit.datasets import example_path
from relkit.fitting import Fit, fit, fit_history, kaplan_meier, nelson_aalen, turnbull
from relkit.fitting.records import Records
from relkit.forecasting import forecast
from relkit.laws import Aged, Bathtub, Constant, Gompertz, Law, Linear, Power, Weibull, as_law
from relkit.partial_failure import PartialFailures
from relkit.policies import optimal_repair, optimal_repair_plan, optimal_replacement
from relkit.renewal import renewal_function
from relkit.repair import Repaired
from relkit.servicing import Serviced
from relkit.stationarization import equivalent_rate, linear_mttf_error, mttf_error

if TYPE_CHECKING:
    from relkit.records import read_records

__all__ = [
    "AccuracyError",
    "Aged",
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
    "optimal_repair_plan",
    "optimal_replacement",
    "forecast",
    "renewal_function",
    "example_path",
    "fit",
    "fit_history",
    "kaplan_meier",
    "nelson_aalen",
    "turnbull",
    "read_records",
]


def __getattr__(name: str) -> Any:
    """Load the file reader when it is first used."""
    if name not in ("records", "read_records"):
        raise AttributeError(f"module 'relkit' has no attribute {name!r}")
    import relkit.records as records

    return records if name == "records" else getattr(records, name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
