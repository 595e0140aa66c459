"""Totals whose parts are not all given. To drop such a total would lose what was withheld."""

from __future__ import annotations

import numpy as np

from citables_tools._counts.account.remedies import keeping_only
from citables_tools._counts.counted.totals.summed import Summed


def keeping_totals(summed: Summed, totals: list[int]) -> str | None:
    """The advice to keep some totals and drop their parts. None if dropping the totals would lose nothing."""
    counts = summed.counts
    is_total = np.zeros(len(summed.source), bool)
    is_total[totals] = True
    has_total = np.bincount(counts.group, is_total) > 0
    parts = ~is_total & has_total[counts.group]
    if not counts.withheld[parts].any() or counts.withheld[totals].any():
        return None
    # A total that is the sum of all the other totals is a grand total. It is kept, and the subtotals are not.
    grand = max(totals, key=counts.size.__getitem__)
    if len(totals) > 2 and has_total.sum() == 1 and 2 * counts.size[grand] == counts.size[totals].sum():
        totals = [grand]
    spare = [values[totals].sum() - values[parts & ~counts.withheld].sum() for values in (counts.x, counts.size)]
    if not any(spare):
        return None
    for column in summed.outcomes:
        outcomes = np.asarray(column.codes)
        # A total of all the outcomes cannot stand in for its parts, since it does not say how many were successes.
        if not np.isin(outcomes[parts], outcomes[totals]).all():
            return "fill in the frequencies that are withheld, and leave it out"
    covers_all = has_total.all() and min(spare) >= 0
    remedy = keeping_only(summed.source, totals) if covers_all else "leave out its parts"
    return f"count it and not its parts, some of which are withheld: {remedy}"
