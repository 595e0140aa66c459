"""The rows that a tally adds up, as the searches for totals see them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from citables_tools._counts.account.source import Source
from citables_tools._counts.asked.roles import Roles
from citables_tools._counts.cells.coding import Column
from citables_tools._counts.cells.reading import Cells
from citables_tools._counts.counted.totals.arithmetic import Counts


class Summed(NamedTuple):
    source: Source
    counts: Counts
    outcomes: Sequence[Column]
    #: The other columns that have few values.
    breakdowns: Sequence[Column]


def summed_rows(cells: Cells, roles: Roles) -> Summed:
    """Where rows have frequencies, it is those that a total adds up."""
    source, x, n = cells.account.source, cells.counts.values["x"], None
    if cells.counts.frequencies is not None:
        x = cells.counts.frequencies
    elif roles.extent not in roles.constants(source.sheet):
        n = np.nan_to_num(cells.counts.values[roles.extent])
    counts = Counts(np.nan_to_num(x), np.isnan(x), n, cells.grouping.of_row, not roles.is_count(roles.extent))
    return Summed(source, counts, cells.outcomes, [other.categories for other in cells.others if other.categories])
