"""The report as one page of plain text."""

import math
import textwrap
from typing import Any

Report = dict[str, Any]

_WIDTH = 78
_LEANING = 0.2  # a p-value below this is a hint of aging, though not proof
_MEANINGS = {
    "time": "age",
    "failed": "whether it failed",
    "censored": "whether it was still working",
    "entry": "age at entry",
    "count": "number of units",
    "unit": "machine",
}


def number(value: float) -> str:
    """Three significant figures, with no exponent where people would write none."""
    if math.isinf(value):
        return "infinity"
    return f"{float(f'{value:.3g}'):,.0f}" if 100 <= abs(value) < 1e9 else f"{value:.3g}"


def _range(limits: tuple[float, float]) -> str:
    return f"{number(limits[0])} to {number(limits[1])}"


def _signed(fraction: float, decimals: int = 1) -> str:
    return f"{round(100 * fraction, decimals) + 0.0:+,.{decimals}f}"


def _table(rows: list[list[str]]) -> list[str]:
    """Lines that begin with a space, so that they are not wrapped."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  " + "   ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])])
        for row in rows
    ]


def page(report: Report) -> str:
    unit = report["records"]["time_unit"] or "time units"
    sections = {
        "RECORDS": _records(report["records"], unit),
        "IS IT AGING?": _aging(report, unit),
        "LAWS, BEST FIRST": _laws(report),
        "MEAN LIFE": _mean_life(report, unit),
        "EQUIVALENT CONSTANT RATES": _rates(report, unit),
        "REPLACEMENT": _replacement(report, unit),
        "WARNINGS": report["warnings"],
    }
    lines = []
    for heading, paragraphs in sections.items():
        lines += ["", heading] if paragraphs else []
        for text in paragraphs:
            # The file's own text must not steer the terminal.
            text = "".join(letter if letter.isprintable() else "?" for letter in text)
            wrapped = textwrap.indent(textwrap.fill(text, _WIDTH - 2, break_on_hyphens=False), "  ")
            lines.append(text if text.startswith(" ") else wrapped)
    return "\n".join(lines[1:])


def _records(records: Report, unit: str) -> list[str]:
    roles = ", ".join(f"{name!r} = {_MEANINGS[role]}" for role, name in records["columns"].items())
    units, failures, period = records["units"], records["failures"], records["repair_period"]
    if records["kind"] == "history":
        content = (
            f"Repair histories of {units:,} machines with {failures:,} failures, each assumed to "
            "get a minimal repair, which leaves the age as it was."
        )
    else:
        content = f"{units:,} units: {failures:,} failed, {units - failures:,} still working."
    if period:
        content += (
            f" Repairs of depth {records['repair_depth']:g} every {number(period)} {unit} were "
            "taken out, so all ages here are virtual."
        )
    if late := records["rows_entering_late"]:
        content += f" {late:,} rows have late entry."
    return [
        *([textwrap.shorten(records["title"], 2 * _WIDTH)] if records["title"] else []),
        f"{records['source']}; {records['rows']:,} rows. Columns: {roles}. "
        + " ".join(records["notes"]),
        f"{content} Ages observed: {_range(records['ages_observed'])} {unit}.",
    ]


def _aging(report: Report, unit: str) -> list[str]:
    aging = report["aging"]
    p = "p < 0.001" if aging["p_value"] < 0.001 else f"p = {aging['p_value']:.3f}"
    if aging["after_age"] is not None:
        run_in = number(aging["after_age"])
        return [f"Yes: the failure rate rises after a run-in of {run_in} {unit} ({p})."]
    if aging["is_aging"]:
        return [f"Yes: the failure rate rises with age ({p})."]
    if aging["statistic"] < -1.96:
        return [f"No sign of aging ({p}): the failure rate falls with age."]
    if aging["p_value"] < _LEANING:
        return [f"Not shown: failures lean towards old age, but that may be chance ({p})."]
    return [f"No sign of aging: the records agree with a constant failure rate ({p})."]


def _laws(report: Report) -> list[str]:
    laws, used = report["laws"], report["law"]
    rows = [["law", "AIC", "above best", "mean life", "replace at"]]
    for law in laws:
        age, oldest = law["replacement_age"], report["records"]["ages_observed"][1]
        when = number(age) if age <= oldest else f"after {number(oldest)}"
        rows.append(
            [
                law["law"] + (" *" if law["law"] == used else ""),
                f"{law['aic']:.1f}",
                f"{abs(law['aic'] - laws[0]['aic']):.1f}",
                number(law["mean_life"]),
                when if math.isfinite(age) else "never",
            ]
        )
    if report["law_was_given"]:
        why = ", as asked"
    elif used != laws[0]["law"]:
        why = ", as the best law that agrees with the test of aging"
    else:
        why = ""
    values = ", ".join(
        f"{name} {number(value['estimate'])} ({_range(value['interval'])})"
        for name, value in report["parameters"].items()
    )
    return [
        *_table(rows),
        *(f"No {name} fit: {cause}." for name, cause in report["laws_without_fit"].items()),
        f"* Used below{why}: {values}. Ranges are 95% intervals, given this law. The records "
        "cannot tell apart laws within about 2 of AIC.",
        *report["law_notes"],
    ]


def _mean_life(report: Report, unit: str) -> list[str]:
    mean = report["mean_life"]
    what = " to the first failure" if report["records"]["kind"] == "history" else ""
    return [f"{number(mean['estimate'])} {unit}{what} ({_range(mean['interval'])})."]


def _rates(report: Report, unit: str) -> list[str]:
    rates = report["equivalent_rates"]
    rows = [["approach", "rate", "error in mean life", "worst error in reliability"]]
    for key, name in (("first", "1: one life"), ("second", "2: horizon")):
        rate = rates[key]
        gap = rate["worst_reliability_error"]
        worst = f"{_signed(gap)} points at {number(rate['worst_at_age'])}"
        error = _signed(rate["mean_life_error"]) + "%"
        rows.append([name, number(rate["rate"]), error, worst if abs(gap) > 5e-4 else "none"])
    source = " (assumed: the longest age observed)" if rates["horizon_assumed"] else ""
    per = unit if " " in unit and unit != "time units" else unit.removesuffix("s")
    return [
        *_table(rows),
        f"Rates are per {per}. The horizon is {number(rates['horizon'])}{source}; reliability is "
        "compared up to it. Plus means that the constant rate is too hopeful.",
    ]


def _replacement(report: Report, unit: str) -> list[str]:
    plan, records = report["replacement"], report["records"]
    repairable = records["kind"] == "history"
    costs = f"Costs: planned {plan['planned_cost']:,.10g}, failure {plan['failure_cost']:,.10g}"
    costs += (
        " (ratio assumed; give --planned-cost and --failure-cost)."
        if plan["costs_assumed"]
        else "."
    )
    if plan["pays"]:
        low, high = plan["age_interval"]
        baseline = "running to failure"
        if repairable:
            baseline = f"keeping it to the age of {number(records['ages_observed'][1])}"
        return [
            f"Replace{' or fully overhaul' if repairable else ''} at {number(plan['age'])} {unit} "
            f"({number(low)} to {number(high) if math.isfinite(high) else 'never'}). This saves "
            f"{plan['saving']:.0%} ({plan['saving_interval'][0]:.0%} to "
            f"{plan['saving_interval'][1]:.0%}) over {baseline}: the cost per unit of age is "
            f"{number(plan['cost_rate'])} against {number(plan['baseline_cost_rate'])}.",
            *(["That is too little to be worth planning for."] if plan["saving"] < 0.01 else []),
            costs,
        ]
    if not repairable and plan["failure_cost"] <= plan["planned_cost"]:
        return ["Planned replacement never pays: a failure costs no more than it does.", costs]
    cost = f"a cost of {number(plan['cost_rate'])} per unit of age"
    best = report["laws"][0]
    may_be_aging = report["aging"]["p_value"] < _LEANING and not report["law_was_given"]
    if may_be_aging and math.isfinite(best["replacement_age"]):
        return [
            "These records cannot settle it. At a constant failure rate planned replacement never "
            f"pays, and running to failure has {cost}. But if you know on other grounds that it "
            f"wears out, the {best['law']} law would replace it at "
            f"{number(best['replacement_age'])} {unit}: see --law {best['law'].lower()}.",
            costs,
        ]
    return [
        "Planned replacement never pays unless the failure rate rises, and by this law it does "
        f"not. Run to failure, at {cost}.",
        costs,
    ]
