"""The report as one page of plain text."""

import math
import textwrap
from collections.abc import Sequence
from typing import cast

from relkit.assessment import advice
from relkit.assessment.advice import age_in, ages_in, number, oldest_of, unit_of
from relkit.assessment.schema import Comparison, Report, Summary
from relkit.records.cells import both, counted, listing
from relkit.records.doubts import Doubt, flags
from relkit.records.layout import ROLES
from relkit.records.result import FAR

_WIDTH = 78
_NEGLIGIBLE = 5e-4  # an error that would be printed as 0.0%
_AGES_AMONG_PARAMETERS = ("scale", "t1", "t2")
_IN_DOUBT = "WARNING: this reading is in doubt. Answer the QUESTIONS below first."

Sections = list[tuple[str, list[str]]]


def page(report: Report | Comparison, doubts: Sequence[Doubt]) -> str:
    if "groups" in report:
        sections = _side_by_side(cast(Comparison, report), doubts)
    else:
        sections = _sections(report, doubts)
    sections.insert(1, ("QUESTIONS", [line for doubt in doubts for line in _asked(doubt)]))
    lines = []
    for heading, paragraphs in sections:
        lines += ["", heading] if paragraphs else []
        for text in map(printable, paragraphs):
            lines += [text] if text.startswith(" ") else _wrapped(text, "  ", "  ")
    return "\n".join(map(printable, lines[1:]))


def _wrapped(text: str, first: str, later: str) -> list[str]:
    return textwrap.TextWrapper(_WIDTH, first, later, break_on_hyphens=False).wrap(text)


def _asked(doubt: Doubt) -> list[str]:
    """A question and its answers. An option is never broken across lines."""
    lines = _wrapped(doubt.question, "  ", "  ")
    for reading in doubt.readings:
        lines += _wrapped(str(reading), "    ", "      ")
        lines += [f"        {flags(reading.options)}"] if reading.options else []
    return lines


def printable(text: str) -> str:
    """The file's own text must not steer the terminal."""
    return "".join(letter if letter.isprintable() else "?" for letter in text)


def _range(limits: tuple[float, float]) -> str:
    return f"{number(limits[0])} to {number(limits[1])}"


def _table(rows: list[list[str]]) -> list[str]:
    """Lines that begin with a space, so that they are not wrapped."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    padded = ([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])] for row in rows)
    return ["  " + "   ".join(row).rstrip() for row in padded]


def _reading(records: Summary, failures: int, units: int) -> str:
    """Which column is the age, what marks a failure, how many failed, and what was not used."""
    names = {role: repr(name) for role, name in records["columns"].items()}
    flags, end = names.get("failed") or names.get("censored"), names.get("ended")
    age = f"is {names.get('time', 'as given')}"
    if end or "last_ok" in names:
        first = names.get("installed") or names["last_ok"]
        age = f"runs from {first} to {end}" if end else f"lies between {first} and {names['time']}"
    marks = "every row is taken as a failure"
    if flags:
        values = listing(records["failure_values"], " or ") or "nothing"
        marks = f"{values} in {flags} marks a failure"
    elif "failed_count" in names:
        marks = f"{names['failed_count']} counts the failures"
    elif "failed_ages" in names:
        age = f"of a survivor is in {names['working_ages']}"
        marks = f"that of a failure in {names['failed_ages']}"
    elif end or "last_ok" in names:
        marks = f"a value in {end or names['time']} marks a failure"
    tally = f"{failures:,} of {counted(units, 'unit')} failed"
    if records["kind"] == "history":
        tally = f"{counted(failures, 'failure')} of {counted(units, 'machine')}"
    unused, left_out = both(records["unused_columns"], ", "), records["rows_left_out"]
    rest = "".join(
        f"{names[role]} is {ROLES[role]}. " for role in ("count", "entry") if role in names
    )
    rest += f"Not used: {unused}." if unused else "Every column was used."
    rest += f" Left out for their dates: {counted(left_out)}." * bool(left_out)
    return f"The age {age}, and {marks}: {tally}. {rest}"


def _sections(report: Report, doubts: Sequence[Doubt]) -> Sections:
    records, said = report["records"], [*advice.provisos(report), advice.decision(report)]
    reading = _reading(records, records["failures"], records["units"])
    basis = f"It rests on the {report['law']} law. Ranges are 95% intervals. {_costs(report)}"
    return [
        ("DECISION", [reading, *[_IN_DOUBT] * bool(doubts), *said, basis]),
        ("FORECAST", _forecast(report)),
        ("WARNINGS", [text for text in report["warnings"][len(doubts) :] if text not in said]),
        ("RECORDS", _records(report)),
        ("IS IT AGING?", [advice.aging(report)]),
        ("LAWS, BEST FIRST", _laws(report)),
        ("MEAN LIFE", _life(report)),
        ("EQUIVALENT CONSTANT RATES", _rates(report)),
        ("REPLACEMENT", _cost_rates(report)),
    ]


def _side_by_side(report: Comparison, doubts: Sequence[Doubt]) -> Sections:
    groups, test = report["groups"], report["difference"]
    fitted: list[Report] = [own for own in groups.values() if "error" not in own]
    rows = [["group", "units", "failed", "law", "aging", "replace at", "saves"]]
    sections: Sections = []
    tallies = {name: own.get("records", own) for name, own in groups.items()}
    failures, units = (sum(own[key] for own in tallies.values()) for key in ("failures", "units"))
    provisos = [_reading(fitted[0]["records"], failures, units), *[_IN_DOUBT] * bool(doubts)]
    for name, own in groups.items():
        short = name if len(name) <= 18 else name[:15] + "..."
        counts = f"{tallies[name]['units']:,}", f"{tallies[name]['failures']:,}"
        if "error" in own:
            rows.append([short, *counts, "no fit", "", "", ""])
            sections.append((f"GROUP {name}", [f"No fit: {own['error']}."]))
            continue
        plan = own["replacement"]
        verdicts = own["law"], "yes" if own["aging"]["is_aging"] else "not shown"
        when = age_in(own, plan["age"], "never"), f"{plan['saving']:.0%}" if plan["pays"] else ""
        if advice.is_unsettled(own):
            when = "unsettled", ""
        provisos += [f"For {name!r}: {text}" for text in advice.provisos(own)]
        rows.append([short, *counts, *verdicts, *when])
        said = [*advice.provisos(own), advice.decision(own), *_forecast(own), advice.aging(own)]
        said += [_parameters(own), *_life(own)]
        cautions = [f"Warning: {t}" for t in own["warnings"] if t not in said + own["doubts"]]
        sections.append((f"GROUP {name}", said + cautions))
    verdict = "The groups cannot be compared."
    if test and test["differ"]:
        verdict = f"The groups differ ({advice.p_value(test['p_value'])})."
    elif test:
        verdict = f"The groups are not shown to differ ({advice.p_value(test['p_value'])}): one "
        verdict += "decision for all would rest on more failures."
    first, read = fitted[0], fitted[0]["records"]
    notes = f"Ages are in {unit_of(first)}. Each group's warnings are below. {_costs(first)}"
    top = f"DECISIONS, BY {report['by']!r}", [*provisos, *_table(rows), verdict, notes]
    return [top, *sections, ("RECORDS", [f"{read['source']}. {_columns(read)}"])]


def _costs(report: Report) -> str:
    plan = report["replacement"]
    text = f"Costs: planned {plan['planned_cost']:,.10g}, failure {plan['failure_cost']:,.10g}"
    if plan["costs_assumed"]:
        text += " (ratio assumed; give --planned-cost and --failure-cost)"
    if plan["discount_rate"]:
        text += f", discounted at {plan['discount_rate']:g} per {_one_unit(report)}"
    return text + "."


def _one_unit(report: Report) -> str:
    unit = unit_of(report)
    return unit if " " in unit and unit != "time units" else unit.removesuffix("s")


def _columns(records: Summary) -> str:
    roles = ", ".join(f"{name!r} as {role}" for role, name in records["columns"].items())
    return " ".join([f"Columns: {roles}.", *records["notes"]])


def _records(report: Report) -> list[str]:
    records, unit = report["records"], unit_of(report)
    units, failures, period = records["units"], records["failures"], records["repair_period"]
    content = f"{units:,} units: {failures:,} failed, {units - failures:,} still working."
    if records["kind"] == "history":
        content = f"Repair histories of {counted(units, 'machine')} with "
        content += f"{counted(failures, 'failure')}, each assumed to get a minimal repair, which "
        content += "leaves the age as it was."
    if period:
        content += f" Repairs of depth {records['repair_depth']:g} every {number(period)} {unit} "
        content += "were taken out, so all ages here are virtual."
    if between := records["failures_between_inspections"]:
        content += f" {between:,} failures are known only to lie between two inspections."
    if late := records["rows_entering_late"]:
        content += f" {late:,} rows have late entry."
    title = [textwrap.shorten(f"Title: {records['title']}", 2 * _WIDTH)] * bool(records["title"])
    source = f"{records['source']}; {records['rows']:,} rows. {_columns(records)}"
    return [*title, source, f"{content} Ages observed: {_range(records['ages_observed'])} {unit}."]


def _parameters(report: Report) -> str:
    values = (
        f"{name} {age_in(report, value['estimate'])} ({ages_in(report, value['interval'])})"
        if name in _AGES_AMONG_PARAMETERS
        else f"{name} {number(value['estimate'])} ({_range(value['interval'])})"
        for name, value in report["parameters"].items()
    )
    return f"{report['law']}: {', '.join(values)}."


def _laws(report: Report) -> list[str]:
    laws, used, oldest = report["laws"], report["law"], oldest_of(report)
    rows = [["law", "AIC", "above best", "mean life", "replace at"]]
    for law in laws:
        age = law["replacement_age"]
        when = number(age) if age <= oldest else f"after {number(oldest)}"
        answers = [age_in(report, law["mean_life"]), when if math.isfinite(age) else "never"]
        answers = ["-", "-"] if law["held_by_constraint"] and law["law"] != used else answers
        scores = f"{law['aic']:.1f}", f"{abs(law['aic'] - laws[0]['aic']):.1f}"
        rows.append([law["law"] + " *" * (law["law"] == used), *scores, *answers])
    held = [law["law"] for law in laws if law["held_by_constraint"] and law["law"] != used]
    is_best = used == next(law["law"] for law in laws if law["law"] not in held)
    why = "" if is_best else ", as the best law that agrees with the test of aging"
    why = ", as asked" if report["law_was_given"] else why
    return [
        *_table(rows),
        *(f"No {name} fit: {cause}." for name, cause in report["laws_without_fit"].items()),
        *(f"{name} is held up only by its constraint, so it gives no advice." for name in held),
        f"* Used{why}. {_parameters(report)} The ranges take this law as given. The records "
        "cannot tell apart laws within about 2 of AIC.",
        *report["law_notes"],
    ]


def _life(report: Report) -> list[str]:
    mean, tenth, share = report["mean_life"], report["b10_life"], report["share_failing"]
    unit = unit_of(report)
    what = " to the first failure" if report["records"]["kind"] == "history" else ""
    if mean["supported"]:
        limits = ages_in(report, mean["interval"])
        text = f"The mean life is {number(mean['estimate'])} {unit}{what} ({limits})."
    else:
        text = "The records support no mean life: too few units fail within the ages seen."
    if mean["estimate"] > share["by_age"]:
        low, high = (number(100 * limit) for limit in share["interval"])
        text += f" {number(100 * share['estimate'])}% ({low}% to {high}%) fail by the age of "
        text += f"{number(share['by_age'])} {unit}."
    if tenth["estimate"] <= share["by_age"]:
        limits = ages_in(report, tenth["interval"])
        text += f" A tenth fail by {number(tenth['estimate'])} {unit} ({limits}), the B10 life."
    return [text]


def _forecast(report: Report) -> list[str]:
    if not (ahead := report.get("forecast")):
        return []
    if not ahead["units"]:
        return ["No unit in these records is still working, so there is nothing to forecast."]
    steady, records = ahead["constant_rate"], report["records"]
    stocks = "{:,} to {:,}".format(*ahead["spares_interval"]).replace("inf", "infinity")
    others = ", even one lost to another mode" if records["modes"] else ""
    after = "gets a minimal repair" if ahead["after"] == "repair" else "is replaced by a new one"
    planned = "scheduled repairs go on" if records["repair_period"] else "none is replaced early"
    return [
        f"In the next {number(ahead['horizon'])} {unit_of(report)}, expect {number(ahead['mean'])} "
        f"failures ({_range(ahead['mean_interval'])}) among the "
        f"{counted(ahead['units'], 'working unit')}. A stock of {ahead['spares']:,} ({stocks}) is "
        "enough with a chance of 95%. The ranges are those that the fit's uncertainty allows.",
        f"Paper 1's constant rate for that time, which takes every unit to be new, would have said "
        f"{number(steady['mean'])} failures and a stock of {steady['spares']:,}.",
        f"This takes every survivor in the records to be still in service{others}, at its last "
        f"recorded age. A unit that fails {after}, and {planned}.",
    ]


def _rates(report: Report) -> list[str]:
    rates, has_mean = report["equivalent_rates"], report["mean_life"]["supported"]
    horizon = f"{number(rates['horizon'])} {unit_of(report)}"
    source = "the longest age observed" if rates["horizon_assumed"] else "the horizon"
    first, second = "when 63% have failed", f"at {horizon} ({source})"
    per = f"per {_one_unit(report)}"
    if report["law"] == "Constant":
        return [f"The law's own rate is constant: {number(rates['second']['rate'])} {per}."]
    lines = ["A constant rate can stand in for a new unit's law, but is right at one age only."]
    for rate, where in [(rates["first"], first)] * has_mean + [(rates["second"], second)]:
        gap, error = rate["worst_reliability_error"], rate["mean_life_error"]
        text = f"The rate {number(rate['rate'])} {per} is right {where}. Up to {horizon}, "
        if abs(gap) > _NEGLIGIBLE:
            text += f"it errs most at the age of {number(rate['worst_at_age'])}, by which it "
            text += f"expects {number(100 * abs(gap))} failures too {'few' if gap > 0 else 'many'} "
            text += "in every 100 units."
        else:
            text += "it errs by less than one failure in 1,000 units."
        if has_mean and abs(error) > _NEGLIGIBLE:
            how = "long" if error > 0 else "short"
            text += f" It makes the mean life {abs(error):,.1%} too {how}."
        lines.append(text)
    return lines


def _cost_rates(report: Report) -> list[str]:
    plan = report["replacement"]
    cost = f"The {'equivalent level ' if plan['discount_rate'] else ''}cost per {_one_unit(report)}"
    if plan["pays"] and plan["age"] <= FAR * oldest_of(report):
        text = f"{cost} is {number(plan['cost_rate'])} with replacement at {number(plan['age'])}"
        return [f"{text}, against {number(plan['baseline_cost_rate'])} without."]
    if report["mean_life"]["supported"] and plan["cost_rate"] > 0:
        return [f"{cost} is {number(plan['cost_rate'])} when running to failure."]
    return ["The cost of running to failure depends on ages far beyond those seen."]
