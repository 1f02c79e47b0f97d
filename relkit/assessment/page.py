"""The report as one page of plain text."""

import math
import textwrap

from relkit.assessment import advice
from relkit.assessment.advice import Report, age_in, ages_in, number, oldest_of, unit_of
from relkit.records.cells import counted
from relkit.records.doubts import COMMAND

_WIDTH = 78
_AGES_AMONG_PARAMETERS = ("scale", "t1", "t2")
_MEANINGS = {
    "time": "age",
    "failed": "whether it failed",
    "censored": "whether it was still working",
    "entry": "age at entry",
    "count": "number of units",
    "unit": "machine",
    "last_ok": "age when last seen working",
    "installed": "date of installation",
    "ended": "date of the end",
    "by": "group",
}

Sections = list[tuple[str, list[str]]]


def page(report: Report) -> str:
    lines = []
    for heading, paragraphs in _side_by_side(report) if "groups" in report else _sections(report):
        lines += ["", printable(heading)] if paragraphs else []
        for text in map(printable, paragraphs):
            if text.startswith(COMMAND):
                lines += ["  To settle it, check this command and run it:", f"    {text}"]
            elif text.startswith(" "):
                lines.append(text)
            else:
                wrapped = textwrap.fill(text, _WIDTH - 2, break_on_hyphens=False)
                lines.append(textwrap.indent(wrapped, "  "))
    return "\n".join(lines[1:])


def printable(text: str) -> str:
    """The file's own text must not steer the terminal."""
    return "".join(letter if letter.isprintable() else "?" for letter in text)


def _range(limits: tuple[float, float]) -> str:
    return f"{number(limits[0])} to {number(limits[1])}"


def _table(rows: list[list[str]]) -> list[str]:
    """Lines that begin with a space, so that they are not wrapped."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  " + "   ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip()
        for row in rows
    ]


def _in_doubt(doubts: list[str]) -> list[str]:
    return ["WARNING: this rests on a reading in doubt. Settle it first."] if doubts else []


def _sections(report: Report) -> Sections:
    decision = [*_in_doubt(report.get("doubts", [])), *advice.opening(report)]
    return [
        ("DECISION", [*decision, f"{_basis(report)} {_costs(report)}"]),
        ("FORECAST", _forecast(report)),
        ("WARNINGS", [text for text in report["warnings"] if text not in decision]),
        ("RECORDS", _records(report)),
        ("IS IT AGING?", [advice.aging(report)]),
        ("LAWS, BEST FIRST", _laws(report)),
        ("MEAN LIFE", _life(report)),
        ("EQUIVALENT CONSTANT RATES", _rates(report)),
        ("REPLACEMENT", _cost_rates(report)),
    ]


def _side_by_side(report: Report) -> Sections:
    groups, test, doubts = report["groups"], report["difference"], report["warnings"]
    rows = [["group", "units", "failed", "law", "aging", "replace at", "saves"]]
    sections: Sections = []
    provisos = _in_doubt(doubts)
    for name, own in groups.items():
        short = name if len(name) <= 18 else name[:15] + "..."
        if "error" in own:
            rows.append([short, "", "", "no fit", "", "", ""])
            sections.append((f"GROUP {name}", [f"No fit: {own['error']}."]))
            continue
        plan, records = own["replacement"], own["records"]
        counts = f"{records['units']:,}", f"{records['failures']:,}"
        verdicts = own["law"], "yes" if own["aging"]["is_aging"] else "not shown"
        when = age_in(own, plan["age"], "never"), f"{plan['saving']:.0%}" if plan["pays"] else ""
        if advice.is_unsettled(own):
            when = "unsettled", ""
        provisos += [f"For {name!r}: {text}" for text in advice.provisos(own)]
        rows.append([short, *counts, *verdicts, *when])
        said = [*advice.opening(own), *_forecast(own), advice.aging(own), _parameters(own)]
        said += _life(own)
        cautions = [f"Warning: {text}" for text in own["warnings"] if text not in said + doubts]
        sections.append((f"GROUP {name}", said + cautions))
    if test is None:
        verdict = "The groups cannot be compared."
    elif test["differ"]:
        verdict = f"The groups differ ({advice.p_value(test['p_value'])})."
    else:
        verdict = (
            f"The groups are not shown to differ ({advice.p_value(test['p_value'])}): one decision "
            "for all would rest on more failures."
        )
    first = next(own for own in groups.values() if "error" not in own)
    notes = f"Ages are in {unit_of(first)}. Each group's warnings are below. {_costs(first)}"
    return [
        (f"DECISIONS, BY {report['by']!r}", [*provisos, *_table(rows), verdict, notes]),
        ("WARNINGS", doubts),
        *sections,
        ("RECORDS", [f"{first['records']['source']}. {_columns(first['records'])}"]),
    ]


def _basis(report: Report) -> str:
    records = report["records"]
    units = counted(records["units"], "machine" if records["kind"] == "history" else "unit")
    basis = f"{counted(records['failures'], 'failure')} in {units}, and the {report['law']} law"
    return f"It rests on {basis}. Ranges are 95% intervals."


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


def _columns(records: Report) -> str:
    roles = ", ".join(f"{name!r} = {_MEANINGS[role]}" for role, name in records["columns"].items())
    return " ".join([f"Columns: {roles}.", *records["notes"]])


def _records(report: Report) -> list[str]:
    records, unit = report["records"], unit_of(report)
    units, failures, period = records["units"], records["failures"], records["repair_period"]
    if records["kind"] == "history":
        content = (
            f"Repair histories of {counted(units, 'machine')} with {counted(failures, 'failure')}, "
            "each assumed to get a minimal repair, which leaves the age as it was."
        )
    else:
        content = f"{units:,} units: {failures:,} failed, {units - failures:,} still working."
    if period:
        content += (
            f" Repairs of depth {records['repair_depth']:g} every {number(period)} {unit} were "
            "taken out, so all ages here are virtual."
        )
    if between := records["failures_between_inspections"]:
        content += f" {between:,} failures are known only to lie between two inspections."
    if late := records["rows_entering_late"]:
        content += f" {late:,} rows have late entry."
    return [
        *([textwrap.shorten(f"Title: {records['title']}", 2 * _WIDTH)] if records["title"] else []),
        f"{records['source']}; {records['rows']:,} rows. {_columns(records)}",
        f"{content} Ages observed: {_range(records['ages_observed'])} {unit}.",
    ]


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
        rows.append(
            [
                law["law"] + (" *" if law["law"] == used else ""),
                f"{law['aic']:.1f}",
                f"{abs(law['aic'] - laws[0]['aic']):.1f}",
                *(["-", "-"] if law["held_by_constraint"] and law["law"] != used else answers),
            ]
        )
    held = [law["law"] for law in laws if law["held_by_constraint"] and law["law"] != used]
    if report["law_was_given"]:
        why = ", as asked"
    elif used != next(law["law"] for law in laws if law["law"] not in held):
        why = ", as the best law that agrees with the test of aging"
    else:
        why = ""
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
    stocks = " to ".join(
        f"{stock:,}".replace("inf", "infinity") for stock in ahead["spares_interval"]
    )
    others = ", even one lost to another mode" if records["modes"] else ""
    after = "gets a minimal repair" if ahead["after"] == "repair" else "is replaced by a new one"
    planned = (
        "the repairs on schedule go on" if records["repair_period"] else "none is replaced early"
    )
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
    matches = {"first": "when 63% have failed", "second": f"at {horizon} ({source})"}
    per = f"per {_one_unit(report)}"
    if report["law"] == "Constant":
        return [f"The law's own rate is constant: {number(rates['second']['rate'])} {per}."]
    lines = [
        "A constant rate can stand in for the law of a new unit, but is right at one age only."
    ]
    for key in list(matches)[not has_mean :]:
        rate = rates[key]
        gap, error = rate["worst_reliability_error"], rate["mean_life_error"]
        text = f"The rate {number(rate['rate'])} {per} is right {matches[key]}. Up to {horizon}, "
        if abs(gap) > 5e-4:
            text += (
                f"it errs most at the age of {number(rate['worst_at_age'])}, by which it expects "
                f"{number(100 * abs(gap))} failures too {'few' if gap > 0 else 'many'} "
                "in every 100 units."
            )
        else:
            text += "it errs by less than one failure in 1,000 units."
        if has_mean and abs(error) > 5e-4:
            how = "long" if error > 0 else "short"
            text += f" It makes the mean life {abs(error):,.1%} too {how}."
        lines.append(text)
    return lines


def _cost_rates(report: Report) -> list[str]:
    plan = report["replacement"]
    cost = f"The {'equivalent level ' if plan['discount_rate'] else ''}cost per {_one_unit(report)}"
    if plan["pays"] and plan["age"] <= advice.FAR * oldest_of(report):
        text = f"{cost} is {number(plan['cost_rate'])} with replacement at {number(plan['age'])}"
        return [f"{text}, against {number(plan['baseline_cost_rate'])} without."]
    if report["mean_life"]["supported"] and plan["cost_rate"] > 0:
        return [f"{cost} is {number(plan['cost_rate'])} when running to failure."]
    return ["The cost of running to failure depends on ages far beyond those seen."]
