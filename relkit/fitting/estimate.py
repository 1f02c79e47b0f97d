"""Maximum likelihood for lifetimes and for repair histories."""

from typing import Any

from numpy.typing import ArrayLike

from relkit.fitting.additive import PowerLikelihood
from relkit.fitting.bathtub import BathtubLikelihood
from relkit.fitting.history import in_virtual_age, observed_spans, schedule
from relkit.fitting.inspections import observations
from relkit.fitting.linear import ConstantLikelihood, LinearLikelihood
from relkit.fitting.loglinear import GompertzLikelihood, WeibullLikelihood
from relkit.fitting.records import Records, looks_like_history
from relkit.fitting.result import Fit
from relkit.fitting.sample import Sample, checked_rows
from relkit.laws import Law

_FOR_ANY_RECORDS = ConstantLikelihood, WeibullLikelihood, GompertzLikelihood, LinearLikelihood
_LIKELIHOODS = (*_FOR_ANY_RECORDS, PowerLikelihood, BathtubLikelihood)


def fit_sample(family: type[Law], sample: Sample, notes: list[str]) -> Fit:
    allowed = _FOR_ANY_RECORDS if sample.has_intervals else _LIKELIHOODS
    names = ", ".join(kind.family.__name__ for kind in allowed)
    kind = next((kind for kind in _LIKELIHOODS if kind.family is family), None)
    if kind is None:
        raise ValueError(f"family must be one of the classes {names}, got {family!r:.80}")
    if kind not in allowed:
        raise ValueError(
            f"{family.__name__} needs the exact age at each failure; "
            f"inspection data can be fitted by {names}"
        )
    if not sample.failures:
        raise ValueError(
            "there are no failures in the records, so the likelihood has no finite maximum"
        )
    if not len(sample.survived.count):
        raise ValueError(
            "every unit had failed by its first inspection and none was seen working, so the "
            "likelihood has no finite maximum: it rises without end with the failure rate"
        )
    likelihood = kind(sample)
    likelihood.notes += notes
    return Fit(likelihood)


def fit(
    family: type[Law],
    time: Any,
    failed: ArrayLike | None = None,
    entry: ArrayLike | None = None,
    count: ArrayLike | None = None,
    *,
    last_ok: ArrayLike | None = None,
) -> Fit:
    r"""Fit a law to lifetimes by maximum likelihood.

    Each row adds :math:`\ln\lambda(t)` to the log-likelihood if it is a failure, and takes away
    :math:`H(t) - H(\text{entry})` in any case. A failure found at an inspection adds
    :math:`\ln(S(\text{last\_ok}) - S(t)) - \ln S(\text{entry})` instead.

    Two likelihoods can be unbounded, so they are constrained. Power has
    :math:`0.001 \le m \le 10`, and where a Linear fit finds no aging, its aging term must account
    for at least three failures or be 0.
    Bathtub is continuous (:math:`b_1 = b_2 = b_3`), with at least three
    distinct ages at failure up to :math:`t_1` and three from :math:`t_2` on.

    Parameters
    ----------
    family : type
        ``Constant``, ``Linear``, ``Power``, ``Gompertz``, ``Weibull`` or ``Bathtub``.
    time : array or Records
        Each unit's age at failure, or at the end of its observation. Records from
        :func:`read_records` are taken whole, with their counts, late entry and inspections.
        If they are repair histories, the fit is that of :func:`fit_history`.
    failed : array, optional
        1 or True for a failure, 0 or False for a unit still working. By default all failed.
    entry : array, optional
        The age at which observation began. By default 0.
    count : array, optional
        How many units each row stands for. By default 1.
    last_ok : array, optional
        For inspection data: the unit failed after this age and by `time`. 0 means before the
        first inspection, and an infinite or blank (NaN, None) `time` means still working at
        `last_ok`. Where `last_ok` is blank or equals `time`, the row is an ordinary one. A unit
        is working at its entry, so a lower `last_ok` is raised to it. Power and Bathtub need
        exact ages.

    Raises
    ------
    ValueError
        If the records are invalid, or the likelihood has no finite maximum. It names the cause.

    Examples
    --------
    >>> from relkit import Gompertz, example_path, read_records
    >>> fit(Gompertz, read_records(example_path("fans")))
    Gompertz(rate0=3.48392e-05, alpha=0) fitted to 12 failures: log-likelihood -135.177, AIC 274.35
    alpha = 0: the records show no sign of aging.

    Of 50 units, 4 had failed by the inspection at 500 and 9 more by that at 1,000:

    >>> from relkit import Weibull
    >>> fit(Weibull, [500, 1000, None], count=[4, 9, 37], last_ok=[0, 500, 1000])
    Weibull(scale=1911.61, shape=1.85247) fitted to 13 failures: log-likelihood -36.677, AIC 77.35
    The aging in this fit may be chance (p = 0.08).
    """
    if isinstance(time, Records):
        if any(given is not None for given in (failed, entry, count, last_ok)):
            raise ValueError("Records hold their own failed, entry, count and last_ok; give none")
        return fit_records(family, time, looks_like_history(time))
    return fit_sample(family, *observations(time, failed, entry, count, last_ok))


def fit_history(
    family: type[Law],
    unit: ArrayLike,
    time: ArrayLike,
    failed: ArrayLike | None = None,
    entry: ArrayLike | None = None,
    count: ArrayLike | None = None,
    *,
    period: float | None = None,
    depth: ArrayLike = 1,
    times: ArrayLike | None = None,
) -> Fit:
    r"""Fit a machine's own law to repair histories, with a known schedule taken out.

    Each failure gets a minimal repair, which leaves the age as it was. Each scheduled repair
    turns the virtual age :math:`v` into :math:`(1 - \text{depth})\,v`, as in :class:`Repaired`.
    This is our reconstruction of paper 3's inverse operator, from data. It learns the law only at
    the virtual ages that the schedule visits, which the result gives as ``ages_observed``.

    Parameters
    ----------
    family : type
        As in :func:`fit`.
    unit : array
        The machine's label in each row. The rows may come in any order.
    time, failed : array
        For each machine, a row for each failure and one with ``failed`` = 0 for the end of its
        observation. Times are ages since new, not gaps between failures.
    entry : array, optional
        The age at which the machine's observation began, the same in all its rows.
    count : array, optional
        How many failures the row stands for.
    period, depth, times : optional
        The schedule, the same for every machine, as in :class:`Repaired`. With neither
        `period` nor `times` there is minimal repair alone.

    Examples
    --------
    >>> from relkit import Weibull, example_path, read_records
    >>> seats = read_records(example_path("valve_seats"))
    >>> law = fit_history(Weibull, seats.unit, seats.time, seats.failed).law
    >>> round(law.scale, 3), round(law.shape, 6)
    (553.643, 1.399579)
    """
    ages, flags, entries, counts = checked_rows(time, failed, entry, count)
    start, stop, unclosed = observed_spans(unit, ages, flags, entries, counts)
    begins, virtual = schedule(period, depth, times, stop.max())
    sample = in_virtual_age(ages[flags], counts[flags], start, stop, begins, virtual)
    notes = []
    if unclosed:
        notes.append(
            f"{unclosed} of {len(start)} machines have no row for the end of observation, so it "
            "was taken to end at their last failure. If it went on, the hazard is overstated."
        )
    if len(begins) > 1:
        notes.append(
            f"The schedule visits virtual ages up to {sample.longest:.6g} only; "
            "the records say nothing of the law beyond."
        )
    return fit_sample(family, sample, notes)


def fit_records(family: type[Law], records: Records, is_history: bool, **schedule: Any) -> Fit:
    rows = records.time, records.failed, records.entry, records.count
    if not is_history:
        return fit(family, *rows, last_ok=records.last_ok)
    if records.unit is None or records.last_ok is not None:
        raise ValueError("a repair history needs a column of machines (--unit), and no inspections")
    return fit_history(family, records.unit, *rows, **schedule)
