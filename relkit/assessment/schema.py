"""The types of a report. Its keys are those of ``relkit assess --json``."""

from typing import Any, NotRequired, TypedDict

Limits = tuple[float, float]  # of a 95% interval


class Estimate(TypedDict):
    estimate: float
    interval: Limits
    supported: NotRequired[bool]  # for the mean life
    by_age: NotRequired[float]  # for the share failing


class Summary(TypedDict):
    source: str
    title: str
    columns: dict[str, str]
    failure_values: list[str]
    unused_columns: list[str]
    time_unit: str
    kind: str
    rows: int
    rows_left_out: int
    units: int
    failures: int
    failures_between_inspections: int
    modes: tuple[str, ...]
    rows_entering_late: int
    ages_observed: Limits
    repair_period: float | None
    repair_depth: float | None
    notes: tuple[str, ...]


class Aging(TypedDict):
    is_aging: bool
    p_value: float
    statistic: float
    after_age: float | None


class Ranked(TypedDict):
    law: str
    parameters: dict[str, float]
    log_likelihood: float
    aic: float
    failure_rate: str
    held_by_constraint: bool
    mean_life: float
    replacement_age: float


class Rates(TypedDict):
    horizon: float
    horizon_assumed: bool
    first: dict[str, float]
    second: dict[str, float]


class Plan(TypedDict):
    planned_cost: float
    failure_cost: float
    costs_assumed: bool
    discount_rate: float
    pays: bool
    age: float
    age_interval: Limits
    cost_rate: float
    baseline_cost_rate: float
    saving: float
    saving_interval: Limits
    saving_interval_at_age: Limits
    working_units: int
    units_past_age: int


class Outlook(TypedDict):
    horizon: float
    units: int
    oldest_age: float
    after: str
    mean: float
    mean_interval: Limits
    spares: float
    spares_interval: Limits
    constant_rate: dict[str, float]


class Report(TypedDict):
    records: Summary
    aging: Aging
    laws: list[Ranked]
    laws_without_fit: dict[str, str]
    law: str
    law_was_given: bool
    parameters: dict[str, Estimate]
    law_notes: tuple[str, ...]
    mean_life: Estimate
    b10_life: Estimate
    share_failing: Estimate
    equivalent_rates: Rates
    replacement: Plan
    forecast: NotRequired[Outlook]
    doubts: list[str]
    warnings: list[str]  # the doubts, and then the cautions


class Comparison(TypedDict):
    groups: dict[str, Any]  # for each a Report, or an "error" with its "failures" and "units"
    by: str
    difference: dict[str, float] | None
    warnings: list[str]  # the doubts
