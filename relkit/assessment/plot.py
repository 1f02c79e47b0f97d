"""The fit over an estimate that assumes no law, its probability plot, and the cost curve."""

import io
from typing import cast

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from relkit._arrays import Array
from relkit.assessment.advice import number
from relkit.assessment.decision import Policy
from relkit.assessment.page import printable
from relkit.assessment.report import Assessment
from relkit.assessment.schema import Report
from relkit.fitting import Fit
from relkit.laws import Law
from relkit.plotting import legend
from relkit.plotting.style import RC
from relkit.records.result import FAR

_MOST_GROUPS = 12
_MOST_POINTS = 1000
_PER_CENTS = np.array([1e-5, 1e-4, 1e-3, 0.01, 0.1, 0.3, 1, 3, 10, 30, 63.2, 90, 99.9])


def picture(assessment: Assessment, file_format: str) -> bytes:
    """The bytes of a picture file."""
    parts = assessment.groups or {"": assessment}
    if len(parts) > _MOST_GROUPS:
        raise ValueError(f"--plot draws at most {_MOST_GROUPS} groups, not {len(parts)}")
    across = min(len(parts), 3)
    down = -(-len(parts) // across)
    with mpl.rc_context(RC):
        figure = Figure(figsize=(6.4 * across, 10.8 * down), dpi=150, layout="constrained")
        grid = figure.subplots(3 * down, across, squeeze=False)
        for spare in grid[-3:, len(parts) - across * (down - 1) :].flat:
            spare.remove()
        panels = zip(parts.items(), *(grid[row::3].flat for row in range(3)), strict=False)
        for (name, part), top, middle, bottom in panels:
            assert part.fit
            top.set_title(name and "Group " + _literal(name))
            report = cast(Report, part.report)
            unit = report["records"]["time_unit"]
            for axes in (top, middle, bottom):
                axes.set_xlabel(f"Age, {_literal(unit)}" if unit else "Age")
            _draw_fit(top, report, part.fit)
            _draw_probability_plot(middle, report, part.fit)
            _draw_cost(bottom, report, part.fit)
        for axes in figure.axes:  # One scale for each quantity, so that groups compare by eye.
            alike = [a.get_ylim() for a in figure.axes if a.get_ylabel() == axes.get_ylabel()]
            axes.set_ylim(np.min(alike), np.max(alike))
        buffer = io.BytesIO()
        figure.savefig(buffer, format=file_format)
    return buffer.getvalue()


def _literal(text: str) -> str:
    return printable(text[:50]).replace("$", r"\$")


def _draw_fit(axes: Axes, report: Report, result: Fit) -> None:
    records = report["records"]
    youngest, oldest = result.ages_observed
    ages = np.linspace(youngest, oldest, 300)
    # With late entry a few early failures among few units can pull Kaplan–Meier to 0 for good.
    if records["kind"] == "history" or records["rows_entering_late"]:
        steps, name = result.nelson_aalen(), "Nelson–Aalen"

        def since_entry(laws: Law, t: Array) -> Array:
            return laws.cumulative_hazard(t) - laws.cumulative_hazard(youngest)

        curve = since_entry(result.law, ages)
        plausible = since_entry(result._plausible_laws(0.95), ages[:, None])
        band = plausible.min(axis=1), plausible.max(axis=1)
        label = "Failures per machine" if records["kind"] == "history" else "Cumulative hazard"
        axes.set_ylabel(label + (f" since age {number(youngest)}" if youngest else ""))
    else:
        steps, name = result.survival_estimate(), "Kaplan–Meier"
        curve, band = result.law.sf(ages), result.survival_band(ages)
        axes.set_ylabel("Share still working")
    corners = steps.time if len(steps.time) < 5000 else np.linspace(0, oldest, 5000)
    axes.plot(ages, curve, label=f"{report['law']} fit")
    axes.fill_between(ages, *band, color="C0", alpha=0.18, linewidth=0, label="95% band")
    if result.has_intervals:  # It does not say where between two inspections the step lies.
        axes.plot(corners, steps(corners), "k.-", linewidth=1, label="Turnbull")
    else:
        axes.step(corners, steps(corners), "k-", where="post", linewidth=1, label=name)
    legend(axes, ncols=3)


def _draw_probability_plot(axes: Axes, report: Report, result: Fit) -> None:
    """Weibull paper: log H against log t, on which a Weibull law is a straight line."""
    is_history = report["records"]["kind"] == "history"
    youngest, oldest = result.ages_observed
    # The records cannot show what failed before the first entry, so the law supplies that.
    before = result.law.cumulative_hazard(youngest)
    if is_history or report["records"]["rows_entering_late"]:
        steps = result.nelson_aalen()
        alive = np.exp(-steps.value)
    else:
        steps = result.survival_estimate()
        alive = steps.value
    falls = np.flatnonzero(np.diff(steps.value) != 0) + 1
    # An exact failure stands halfway up its step. An inspection shows the whole step.
    share = 1 if result.has_intervals else 0.5
    with np.errstate(divide="ignore"):
        heights = before - np.log(share * alive[falls] + (1 - share) * alive[falls - 1])
    if is_history:
        heights = before + steps.value[falls]
    points = np.array([steps.time[falls], heights])
    points = points[:, np.all((points > 0) & (points < np.inf), axis=0)]
    if (size := points.shape[1]) > _MOST_POINTS:
        points = points[:, np.unique(np.geomspace(1, size, _MOST_POINTS).astype(int)) - 1]
    ages = np.geomspace(0.8 * points[0].min(initial=oldest / 2), 1.1 * oldest, 200)
    fitted = result.law.cumulative_hazard(ages)
    plausible = result._plausible_laws(0.95).cumulative_hazard(ages[:, None])
    axes.loglog(ages, fitted, label=f"{report['law']} fit")
    band = plausible.min(axis=1), plausible.max(axis=1)
    axes.fill_between(ages, *band, color="C0", alpha=0.18, linewidth=0, label="95% band")
    axes.plot(*points, "ko", markersize=3, label="records")
    shown = np.r_[points[1], fitted[-1]]
    note = f"; the fit supplies ages under {number(youngest)}" if youngest else ""
    axes.set(ylabel="Failures per machine, log scale", title=f"Weibull paper{note}")
    if not is_history:
        axes.set_yticks(-np.log1p(-_PER_CENTS / 100), [f"{p:g}" for p in _PER_CENTS])
        axes.set_yticks([], minor=True)
        axes.set_ylabel("Share failed, %")
    axes.set_ylim(min(shown.min(), shown.max() / 5) / 2, 2 * shown.max())
    is_narrow = ages[-1] < 300 * ages[0]
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if is_narrow else (1,)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter(NullFormatter())
    legend(axes, ncols=3)


def _draw_cost(axes: Axes, report: Report, result: Fit) -> None:
    plan, repairable = report["replacement"], report["records"]["kind"] == "history"
    oldest, rate = result.ages_observed[1], plan["discount_rate"]
    policy = Policy(plan["planned_cost"], plan["failure_cost"], repairable, rate)
    pays = plan["age"] <= FAR * oldest
    end = max(oldest, 1.5 * plan["age"]) if pays else oldest
    ages = np.union1d(np.linspace(0, end, 400)[1:], np.geomspace(end / 1e4, end, 200))
    costs = policy.cost_rate(result.law, ages)
    axes.plot(ages, costs, label="replace at this age")
    baseline = "keep to the oldest age seen" if repairable and plan["pays"] else "run to failure"
    if pays or report["mean_life"]["supported"]:
        axes.axhline(plan["baseline_cost_rate"], color="C1", linestyle="--", label=baseline)
    if pays:
        axes.plot(plan["age"], plan["cost_rate"], "ko", label=f"best: {number(plan['age'])}")
        limits = np.minimum(plan["age_interval"], end)
        axes.axvspan(*limits, color="C0", alpha=0.18, linewidth=0, label="its 95% interval")
    if end > oldest:
        axes.axvline(oldest, color="0.3", linestyle=":", label="end of the records")
    assumed = " (assumed)" if plan["costs_assumed"] else ""
    ratio = number(plan["failure_cost"] / plan["planned_cost"])
    axes.set(xlim=(0, end), ylim=(0, 2 * max(plan["baseline_cost_rate"], costs.min())))
    axes.set_ylabel(("Equivalent level cost" if rate else "Cost") + " per unit of age")
    axes.set_title(f"A failure costs {ratio} times a planned replacement{assumed}")
    legend(axes, ncols=2)
