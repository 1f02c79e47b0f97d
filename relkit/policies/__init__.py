"""When to replace or repair: the policies with the least cost per unit of operating time."""

from relkit.policies.optimum import (
    Optimum,
    RepairPlan,
    optimal_repair,
    optimal_repair_plan,
    optimal_replacement,
    repair_cost_rate,
    replacement_cost_rate,
)

__all__ = [
    "Optimum",
    "RepairPlan",
    "optimal_repair",
    "optimal_repair_plan",
    "optimal_replacement",
    "repair_cost_rate",
    "replacement_cost_rate",
]
