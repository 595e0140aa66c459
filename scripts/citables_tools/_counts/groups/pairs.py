"""The counts of a paired difference, from a row for each pair, or from a row for each outcome of a unit."""

from __future__ import annotations

import numpy as np

from citables_tools._counts.account.rows import Account, Omission
from citables_tools._counts.cells.arrays import Indices, rows_in
from citables_tools._counts.cells.grouping import Grouping
from citables_tools._counts.cells.row_counts import X2
from citables_tools._counts.cells.units import Units
from citables_tools._counts.counted.trials import Trials
from citables_tools._counts.groups.versus import Comparisons
from citables_tools._files.sheets.output_table import Floats


def _counts(grouping: Grouping, trials: Trials, rows: Indices, second: Floats) -> dict[str, Floats]:
    """The counts for each group. Each pair has its first outcome in one of `rows`, and its second in `second`."""
    first = trials.values["x"][rows]

    def pairs_with(outcome: Floats | float) -> Floats:
        return np.bincount(grouping.of_row[rows], outcome * trials.times[rows], len(grouping)).astype(float)

    pairs, both, x, x2 = pairs_with(1), pairs_with(first * second), pairs_with(first), pairs_with(second)
    return {"x": x, "n": pairs, "x2": x2, "n2": pairs, "first_only": x - both, "second_only": x2 - both}


def pairs_in_rows(grouping: Grouping, trials: Trials) -> dict[str, Floats]:
    rows = np.flatnonzero(trials.times)
    return _counts(grouping, trials, rows, trials.values[X2][rows])


def pairs_by_unit(
    grouping: Grouping, trials: Trials, units: Units, comparisons: Comparisons
) -> tuple[dict[str, Floats], Account]:
    """A unit that is in only one of two groups is left out of their comparison."""
    stands, against, account = trials.times > 0, comparisons.against, comparisons.account
    own, others = units.matched(stands, against)

    # `due` is how many pairs each row should be in. That is 1, except in a reference group: its rows should be in one
    # pair for each group that is set against it.
    set_against = np.bincount(against[against >= 0], minlength=len(grouping))
    due = np.where(comparisons.compared, 1, set_against)[grouping.of_row]
    paired = np.bincount(np.concatenate([own, others]), minlength=stands.size)
    if unpaired := rows_in(stands & (paired < due)):
        left_out = f"units that have an outcome in only one of two groups ({len(unpaired):,})"
        warning = f"{left_out} are left out of their comparison: {account.source.where(unpaired)}"
        unused = rows_in(comparisons.counted & (paired[trials.counted_in] == 0))
        account = account.leaving_out([Omission("in no pair", unused, warning)])
    return _counts(grouping, trials, own, trials.values["x"][others]), account
