"""From failure records to a law: maximum likelihood, and estimates that assume no law."""

from ._aging import AgingTest
from ._fit import fit, fit_history
from ._nonparametric import StepEstimate, kaplan_meier, nelson_aalen
from ._result import Fit

__all__ = [
    "AgingTest",
    "Fit",
    "StepEstimate",
    "fit",
    "fit_history",
    "kaplan_meier",
    "nelson_aalen",
]
