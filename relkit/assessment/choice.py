"""What kind of records these are, whether they show aging, and which law to go on with."""

from collections.abc import Callable
from typing import Any

import numpy as np

from relkit.fitting import Fit
from relkit.fitting.history import observed_spans
from relkit.laws import Bathtub, Constant, Gompertz, Law, Linear, Power, Weibull
from relkit.records import Records

FAMILIES: dict[str, type[Law]] = {
    family.__name__: family for family in (Constant, Weibull, Gompertz, Linear, Power, Bathtub)
}
# Three failures for each parameter: with fewer, these two laws follow the noise.
_FEWEST_FAILURES = {"Power": 9, "Bathtub": 15}
# Stricter than 5%, as this second test looks where the fit has pointed.
_LEVEL_AFTER_RUN_IN = 0.01


def units_repeat(records: Records) -> bool:
    if records.unit is None:
        return False
    named = records.unit[records.unit != ""]
    return len(set(named.tolist())) < len(named)


def looks_like_history(records: Records) -> bool:
    """Whether machines recur, and most have one last row that ends their observation."""
    if records.unit is None or not units_repeat(records):
        return False
    try:
        start, _, unclosed = observed_spans(
            records.unit, records.time, records.failed, records.entry, records.count.astype(float)
        )
    except ValueError:
        return False
    return unclosed <= len(start) / 2


def fit_all(
    fit_one: Callable[[type[Law]], Fit], wanted: str | None
) -> tuple[dict[str, Fit], dict[str, str]]:
    """The fits, best first, and for each other family the reason why it has none."""
    fits, refused = {"Constant": fit_one(Constant)}, {}
    fits["Constant"]._sample.require_spread("aging laws'")
    for name in list(FAMILIES)[1:]:
        if fits["Constant"].failures < _FEWEST_FAILURES.get(name, 0) and name != wanted:
            refused[name] = f"it needs at least {_FEWEST_FAILURES[name]} failures"
            continue
        try:
            fits[name] = fit_one(FAMILIES[name])
        except ValueError as error:
            if name == wanted:
                raise
            refused[name] = str(error)
    return dict(sorted(fits.items(), key=lambda item: round(item[1].aic, 6))), refused


def rises(result: Fit) -> bool:
    """Whether the fitted hazard rises in the end."""
    values = result.parameters
    return values.get("alpha", 0) > 0 or values.get("a3", 0) > 0 or values.get("shape", 0) > 1


def judge_aging(fits: dict[str, Fit]) -> dict[str, Any]:
    """The test on all ages; failing that, on the ages after a run-in that could mask aging."""
    test, best = fits["Constant"].aging, next(iter(fits.values()))
    verdict = {
        "is_aging": test.is_aging,
        "p_value": test.p_value,
        "statistic": test.statistic,
        "after_age": None,
    }
    if not test.is_aging and isinstance(best.law, Bathtub) and best.law.a1 and best.law.a3:
        late = best.aging_after(best.law.t1)
        if late.p_value < _LEVEL_AFTER_RUN_IN:
            verdict.update(
                is_aging=True, p_value=late.p_value, statistic=late.statistic, after_age=best.law.t1
            )
    return verdict


def choose(fits: dict[str, Fit], is_aging: bool) -> str:
    """The best law of those that agree with the test, so that chance alone sets no schedule."""
    agrees = np.array([rises(result) == is_aging for result in fits.values()])
    return list(fits)[agrees.argmax()]
