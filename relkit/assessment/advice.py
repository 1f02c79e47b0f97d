"""The findings in plain words: the decision, and what should give its reader pause."""

import math
from collections.abc import Sequence

from relkit.assessment.schema import Plan, Ranked, Report
from relkit.records.result import FAR

_LEANING = 0.2  # a p-value below this is a hint of aging, though not proof
_CLEARLY_WORSE, _FAR_WORSE = 4, 10  # in AIC


def number(value: float) -> str:
    """Three significant figures, with no exponent where people would write none."""
    if math.isinf(value):
        return "infinity"
    return f"{float(f'{value:.3g}'):,.0f}" if 100 <= abs(value) < 1e9 else f"{value:.3g}"


def p_value(chance: float) -> str:
    return "p < 0.001" if chance < 0.001 else f"p = {chance:.3f}"


def unit_of(report: Report) -> str:
    return report["records"]["time_unit"] or "time units"


def oldest_of(report: Report) -> float:
    return report["records"]["ages_observed"][1]


def age_in(report: Report, age: float, endless: str = "") -> str:
    """An age, unless it is far beyond all that were seen."""
    if endless and math.isinf(age):
        return endless
    far = FAR * oldest_of(report)
    return number(age) if age <= far else f"far beyond {number(oldest_of(report))}"


def ages_in(report: Report, limits: Sequence[float], endless: str = "") -> str:
    if limits[0] > FAR * oldest_of(report):
        return "all extrapolated"
    return f"{age_in(report, limits[0])} to {age_in(report, limits[1], endless)}"


def _used(report: Report) -> Ranked:
    return next(law for law in report["laws"] if law["law"] == report["law"])


def _best_sound(report: Report) -> Ranked:
    return next(law for law in report["laws"] if not law["held_by_constraint"])


def provisos(report: Report) -> list[str]:
    """What undermines the decision, and so is said before it."""
    lines = [text for text, is_grave in _about_the_law(report) if is_grave]
    if modes := report["records"]["modes"]:
        names = ", ".join(map(repr, modes[:8]))
        those = "that mode" if len(modes) == 1 else "those modes"
        text = f"Only {names} counts as a failure, so the answer concerns {those} alone."
        lines.append(f"{text} A unit lost in any other way is taken as still working until then.")
    return lines


def is_unsettled(report: Report) -> bool:
    """Whether no replacement is planned only because aging is not quite shown."""
    may_be_aging = report["aging"]["p_value"] < _LEANING and not report["law_was_given"]
    would_pay = _best_sound(report)["replacement_age"] <= FAR * oldest_of(report)
    return may_be_aging and would_pay and not report["replacement"]["pays"]


def decision(report: Report) -> str:
    plan, unit, oldest = report["replacement"], unit_of(report), oldest_of(report)
    repairable = report["records"]["kind"] == "history"
    if plan["pays"] and plan["age"] > FAR * oldest:
        text = f"Plan no replacement within the ages seen, up to {number(oldest)} {unit}."
        return f"{text} The records do not reach far enough to say when it would pay."
    if plan["pays"] and plan["saving"] < 0.01 and not repairable:
        text = f"Run to failure. Replacing at the best age, {number(plan['age'])} {unit},"
        return f"{text} would save under 1%. That is too little to be worth planning for."
    if plan["pays"]:
        low, high = plan["saving_interval_at_age"]
        limits = f"{abs(low):.0%} to {high:.0%}"
        if low < -0.005:
            loss = f"{-low:.0%}" if low > -1 else "over 100%"
            limits = f"from a loss of {loss} to a saving of {high:.0%}"
        baseline = f"keeping it to the age of {number(oldest)}" if repairable else ""
        text = f"Replace{' or fully overhaul' * repairable} at {number(plan['age'])} {unit} "
        text += f"({ages_in(report, plan['age_interval'], 'never')}). This saves "
        text += f"{plan['saving']:.0%} ({limits}) over {baseline or 'running to failure'}."
        if plan["age"] > oldest:
            text += f" No unit was seen beyond {number(oldest)}, so this age is extrapolated."
        return text + _overdue(plan)
    if not repairable and plan["failure_cost"] <= plan["planned_cost"]:
        return "Planned replacement never pays: a failure costs no more than it does."
    best, trend = _best_sound(report), _used(report)["failure_rate"]
    if is_unsettled(report):
        return (
            "These records cannot settle it. Unless the failure rate rises, planned replacement "
            "never pays. But if you know on other grounds that it wears out, the "
            f"{best['law']} law would replace it at {number(best['replacement_age'])} {unit}: "
            f"see --law {best['law'].lower()}."
        )
    does = {"rises": "rises too little", "falls": "falls", "constant": "does not"}[trend]
    text = f"Run to failure{', and repair' * repairable}. Planned replacement never pays unless "
    return f"{text}the failure rate rises, and by the {report['law']} law it {does}."


def _overdue(plan: Plan) -> str:
    working, past = plan["working_units"], plan["units_past_age"]
    if working <= 1:
        return f" The working unit is {'already' if past else 'not yet'} past that age." * working
    some = f"{past:,} are already" if past > 1 else "1 is already" if past else "none is yet"
    some = "all are already" if past == working else some
    return f" Of the {working:,} working units, {some} past that age."


def aging(report: Report) -> str:
    """The test's verdict, in words that agree with the law used."""
    test, used = report["aging"], _used(report)
    p, trend = p_value(test["p_value"]), used["failure_rate"]
    constant = next(law for law in report["laws"] if law["law"] == "Constant")
    beats_constant = constant["aic"] - used["aic"] > 1.84  # at the 5% level, for one parameter
    said = "constant"
    if test["after_age"] is not None:
        run_in = f"{number(test['after_age'])} {unit_of(report)}"
        text, said = f"Yes: the failure rate rises after a run-in of {run_in} ({p}).", "rises"
    elif test["is_aging"]:
        text, said = f"Yes: the failure rate rises with age ({p}).", "rises"
    elif trend == "falls" and (beats_constant or test["statistic"] < -1.96):
        text, said = f"No sign of aging ({p}): the failure rate falls with age.", "falls"
    elif test["statistic"] < -1.96:
        text, said = f"No sign of aging ({p}): failures lean towards the young.", "falls"
    elif test["p_value"] < _LEANING:
        text = f"Not shown: failures lean towards old age, but that may be chance ({p})."
    elif trend == "constant" and used["aic"] - _best_sound(report)["aic"] <= _CLEARLY_WORSE:
        text = f"No sign of aging: the records agree with a constant failure rate ({p})."
    else:
        text = f"No sign of aging ({p})."
    does = "is constant" if trend == "constant" else trend
    return text if said == trend else f"{text} By the law used, the rate {does}."


def _about_the_law(report: Report) -> list[tuple[str, bool]]:
    """Each fault of the law used, and whether it must be said before the decision."""
    used, sound, best, faults = _used(report), _best_sound(report), report["laws"][0], []
    if used["held_by_constraint"]:
        text = "is held up only by its constraint, not by the records. Do not rely on it"
        faults.append((f"The {used['law']} law, which you asked for, {text}.", True))
    if used["aic"] - sound["aic"] > _CLEARLY_WORSE:
        why = "was not asked for" if report["law_was_given"] else "disagrees with the test of aging"
        best, why = sound, f"{why}. Look at the plot, and compare --law {sound['law'].lower()}."
    else:
        why = "is held up only by its constraint, and is not used. No law may suit: see the plot."
    if (gap := used["aic"] - best["aic"]) > _CLEARLY_WORSE:
        text = f"{best['law']} fits clearly better than {used['law']}, by {gap:.0f} in AIC, but"
        faults.append((f"{text} {why}", gap > _FAR_WORSE))
    return faults


def cautions(report: Report) -> list[str]:
    """Where an answer rests on the law's form rather than on the records."""
    youngest, oldest = report["records"]["ages_observed"]
    rates, plan = report["equivalent_rates"], report["replacement"]
    mean, first_rate = report["mean_life"]["estimate"], rates["first"]["rate"]
    texts = [text for text, _ in _about_the_law(report)]
    ages = {
        "the mean life": mean,
        "the age at which the first rate is matched": 1 / first_rate if first_rate else math.inf,
        "the horizon": rates["horizon"],
    }
    if (ahead := report.get("forecast")) and ahead["units"]:
        reached = ahead["oldest_age"] * (not report["records"]["repair_period"]) + ahead["horizon"]
        ages["the oldest units' ages by the end of the forecast"] = reached
    if plan["pays"]:
        too_old = plan["age"] > oldest
        name = "the replacement age" if too_old else "the upper limit of the replacement age"
        ages[name] = plan["age"] if too_old else plan["age_interval"][1]
    if beyond := [name for name, age in ages.items() if age > oldest]:
        text = f"Beyond the ages observed, which end at {number(oldest)}, and so extrapolated: "
        texts.append(f"{text}{'; '.join(beyond)}.")
    if mean <= oldest and (alive := 1 - report["share_failing"]["estimate"]) > 0.2:
        text = f"By this law {alive:.0%} of units live beyond the ages observed"
        texts.append(f"{text}, so the mean life is partly extrapolated.")
    if youngest > 0.01 * oldest:
        text = f"No unit was observed before the age of {number(youngest)}."
        texts.append(f"{text} Every answer extrapolates the law back beyond the ages observed.")
    if report["records"]["failures"] < 10:
        texts.append("With fewer than 10 failures, the intervals and the ranking are rough.")
    rivals = [law for law in report["laws"] if law["aic"] < _used(report)["aic"] + 2]
    means = [law["mean_life"] for law in rivals if not law["held_by_constraint"]] or [mean]
    if max(means) > 2 * min(means) and min(means) <= FAR * oldest:
        span = ages_in(report, (min(means), max(means)))
        text = f"Laws that fit about as well give mean lives from {span}: the choice of law is a "
        texts.append(f"{text}large doubt, which no range includes.")
    if plan["discount_rate"] * min(mean, oldest) > 20:
        texts.append(
            f"The discount rate is per unit of age, not per year: at {plan['discount_rate']:g}, "
            f"a cost counts for half after {number(math.log(2) / plan['discount_rate'])} "
            f"{unit_of(report)}. Convert a yearly rate to the unit of the ages."
        )
    return texts
