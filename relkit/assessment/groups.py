"""Groups of records, and whether their lives differ."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy import special

from relkit.fitting import Fit
from relkit.fitting.estimate import fit_records
from relkit.fitting.history import numbered
from relkit.fitting.records import Records, some_rows
from relkit.laws import Constant, Weibull
from relkit.records.body import Labels
from relkit.records.cells import Column, columns_called, listing
from relkit.records.result import MOST_GROUPS
from relkit.records.words import plain

BLANK = "(blank)"
_FEWEST_FOR_A_SHAPE = 4


def groups_of(records: Records, by: str | int | None) -> tuple[str, Labels] | None:
    """The name and the values of the column of groups, if one was asked for."""
    if by is None or (records.group is not None and plain(by) == plain(records.columns.get("by"))):
        if records.group is None:
            return None
        name, labels = records.columns.get("by", "group"), Labels(*numbered(records.group))
        if (size := len(labels.names)) > MOST_GROUPS:
            raise ValueError(f"by: {name!r} has {size:,} values; the most is {MOST_GROUPS}")
        return name, labels
    known = possible(records)
    found = columns_called(list(known), by)
    if len(found) != 1:
        rule = f"by must be an unused column with at most {MOST_GROUPS} values, not {by!r}"
        raise ValueError(f"{rule}; these records have {listing(c.name for c in known) or 'none'}")
    return found[0].name or str(found[0]), known[found[0]]


def possible(records: Records) -> dict[Column, Labels]:
    """The columns of the file that hold few enough values to be groups."""
    rows = records._rows
    if records._origin is None or rows is None or len(rows) != len(records):
        return {}
    labels = records._origin.labels
    return {c: Labels(own.names, own.as_groups().codes[rows]) for c, own in labels.items()}


def split(records: Records, labels: Labels) -> dict[str, Records]:
    rows = ((name, labels.codes == code) for code, name in enumerate(labels.names))
    return {str(name) or BLANK: some_rows(records, own) for name, own in rows if own.any()}


def _fit(records: Records, is_history: bool, with_shape: bool = True) -> Fit | None:
    for family in (Weibull, Constant) if with_shape else (Constant,):
        with suppress(ValueError, ArithmeticError):
            return fit_records(family, records, is_history)
    return None


def difference(records: Records, labels: Labels, is_history: bool) -> dict[str, float] | None:
    """The likelihood-ratio test of one Weibull law for all against one for each group.

    A group with few failures keeps the common shape: on the clock (t/longest)^shape its rate is
    constant. With none, its best likelihood is 1. None if there are not two groups to compare.
    """
    common = _fit(records, is_history)
    if common is None:
        return None
    shape, longest = common.parameters.get("shape", 1), common.ages_observed[1]
    # With no common shape, as after a failure at age 0, a group's own would pass for a difference.
    fewest = _FEWEST_FOR_A_SHAPE if "shape" in common.parameters else np.inf
    ages = {name: getattr(records, name) for name in ("time", "entry", "last_ok")}
    ages = {name: (age / longest) ** shape for name, age in ages.items() if age is not None}
    clocked = replace(records, **ages)
    common = _fit(clocked, is_history, with_shape=False)
    parts = split(clocked, labels).values()
    if common is None or len(parts) < 2:
        return None
    gain, freedom, smallness, with_shapes = -common.log_likelihood, -1, 0.0, 0
    for part in parts:
        failures = part.count[part.failed].sum(dtype=float)
        own = _fit(part, is_history, failures >= fewest) if failures else None
        if own is None and failures and part.last_ok is None:
            return None
        gain += own.log_likelihood if own else 0
        size = len(own.parameters) if own else 1
        freedom, with_shapes = freedom + size, with_shapes + size - 1
        smallness += (1 / 6 if size == 1 else 2) / max(failures, 1)
    freedom -= bool(with_shapes)  # The common shape was fitted too.
    # As in Bartlett's correction: with few failures the statistic runs high.
    statistic = float(max(2 * gain, 0) / (1 + smallness / freedom))
    chance = float(special.chdtrc(freedom, statistic))
    differ = chance < 0.05
    return dict(statistic=statistic, degrees_of_freedom=freedom, p_value=chance, differ=differ)
