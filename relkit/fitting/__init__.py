"""From failure records to a law: maximum likelihood, and estimates that assume no law."""

from relkit.fitting.aging import AgingTest
from relkit.fitting.estimate import fit, fit_history
from relkit.fitting.nonparametric import StepEstimate, kaplan_meier, nelson_aalen, turnbull
from relkit.fitting.result import Fit

__all__ = [
    "AgingTest",
    "Fit",
    "StepEstimate",
    "fit",
    "fit_history",
    "kaplan_meier",
    "nelson_aalen",
    "turnbull",
]
