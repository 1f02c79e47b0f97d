"""Whether the records show aging, and which law to go on with."""

from relkit.assessment.schema import Aging
from relkit.fitting import Fit
from relkit.fitting.estimate import fit_sample
from relkit.laws import Bathtub, Constant, Gompertz, Law, Linear, Power, Weibull

FAMILIES: dict[str, type[Law]] = {
    family.__name__: family for family in (Constant, Weibull, Gompertz, Linear, Power, Bathtub)
}
# Three failures for each parameter: with fewer, these two laws follow the noise.
_FEWEST_FAILURES = {"Power": 9, "Bathtub": 15}
# Stricter than 5%, as this second test looks where the fit has pointed.
_LEVEL_AFTER_RUN_IN = 0.01


def fit_all(constant: Fit, wanted: str | None) -> tuple[dict[str, Fit], dict[str, str]]:
    """The fits, best first, and for each other family the reason why it has none."""
    fits, refused = {"Constant": constant}, {}
    # The families share one sample, which is costly to sort. A constant's notes are all about it.
    sample, notes = constant._sample, list(constant.notes)
    if not sample.has_intervals:
        sample.require_spread("aging laws'")
    for name in list(FAMILIES)[1:]:
        if constant.failures < _FEWEST_FAILURES.get(name, 0) and name != wanted:
            refused[name] = f"it needs at least {_FEWEST_FAILURES[name]} failures"
            continue
        try:
            fits[name] = fit_sample(FAMILIES[name], sample, notes)
        except ValueError as error:
            if name == wanted:
                raise
            refused[name] = str(error)
    return dict(sorted(fits.items(), key=lambda item: round(item[1].aic, 6))), refused


def trend(result: Fit) -> str:
    """What the fitted hazard does: it "rises" in the end, only "falls", or is "constant"."""
    values = result.parameters
    if values.get("alpha", 0) > 0 or values.get("a3", 0) > 0 or values.get("shape", 1) > 1:
        return "rises"
    return "falls" if values.get("a1", 0) > 0 or values.get("shape", 1) < 1 else "constant"


def _sound(fits: dict[str, Fit]) -> dict[str, Fit]:
    """A law held up only by its constraint tells of the constraint, not of the equipment."""
    return {name: result for name, result in fits.items() if not result.is_held_by_constraint}


def judge_aging(fits: dict[str, Fit]) -> Aging:
    """The test on all ages; failing that, on the ages after a run-in that could mask aging."""
    test, best, after = fits["Constant"].aging, next(iter(_sound(fits).values())), None
    if not test.is_aging and isinstance(best.law, Bathtub) and best.law.a1 and best.law.a3:
        late = best.aging_after(best.law.t1)
        if late.p_value < _LEVEL_AFTER_RUN_IN:
            test, after = late, best.law.t1
    chance, statistic = test.p_value, test.statistic
    return Aging(is_aging=test.is_aging, p_value=chance, statistic=statistic, after_age=after)


def choose(fits: dict[str, Fit], is_aging: bool) -> str:
    """The best law of those that agree with the test, so that chance alone sets no schedule."""
    sound = _sound(fits)
    return min(sound, key=lambda name: (trend(sound[name]) == "rises") != is_aging)
