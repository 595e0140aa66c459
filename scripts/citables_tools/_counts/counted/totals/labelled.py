"""Rows whose labels and counts both show them to be totals. A tally leaves them out."""

from __future__ import annotations

from functools import partial

import numpy as np

from citables_tools._counts.account.remedies import taking_in
from citables_tools._counts.account.rows import Omission
from citables_tools._counts.cells.summary_labels import Summaries
from citables_tools._counts.counted.totals.names_like_totals import without_names
from citables_tools._counts.counted.totals.summaries import Totals, doubts_of_summaries, unproved_summaries
from citables_tools._counts.counted.totals.summed import Summed
from citables_tools._counts.counted.totals.withheld import keeping_totals
from citables_tools._files.sheets.output_table import Floats


def _sums_of_others(labelled: list[int], cells: Floats) -> list[int]:
    """Those of the labelled rows that add up a run of other rows, just above or below them, or all of them."""
    ordinary = np.ones(len(cells), bool)
    ordinary[labelled] = False
    running = np.cumsum(cells * ordinary[:, None], axis=0)
    # A run reaches to the next labelled row, or to an end of the table. These are the running sums at those places.
    ends = {(0.0,) * cells.shape[1], *map(tuple, running[[*labelled, -1]].tolist())}
    found = []
    for row in labelled:
        above, below = running[row] - cells[row], running[row] + cells[row]
        if {tuple(above), tuple(below)} & ends or (cells[row] == running[-1]).all():
            found.append(row)
    # Zeros add up to zero by chance, so they are totals only beside others that are.
    return found if cells[found].any() else []


def _copies_a_neighbour(row: int, cells: Floats) -> bool:
    return any((cells[other] == cells[row]).all() for other in (row - 1, row + 1) if 0 <= other < len(cells))


def labelled_totals(summed: Summed, summaries: Summaries) -> Totals:
    """The rows whose label and counts both show them to be totals are left out. Other summaries are not believed."""
    source, counts, (labels, possible) = summed.source, summed.counts, summaries
    keeping = partial(keeping_totals, summed)
    if source.layout.states_rows or not (labels or possible):
        return Totals(doubts=doubts_of_summaries(source, labels, keeping))
    # A total's n is the sum of its parts' n. Its exposure need not be, since the parts may share the people at risk.
    cells = np.column_stack([counts.x] if counts.n is None or counts.is_exposure else [counts.x, counts.n])
    possible = without_names(possible, sorted([*labels, *possible]), cells)
    # An ordinary row can be labelled All too. So such rows are taken for totals only if every one of them is a sum,
    # and some one of them is more than a copy of the row beside it.
    sums = sorted(_sums_of_others([*labels, *possible], cells))
    if possible.keys() <= set(sums) and not all(_copies_a_neighbour(row, cells) for row in possible):
        possible = {}
    else:
        sums = _sums_of_others(list(labels), cells)
    omissions = []
    if sums:
        left_out = f"totals of other rows are left out: {source.where(sums)}; if one is no total, {taking_in(source)}"
        omissions.append(Omission("as totals of other rows", sums, left_out))
    _, doubts, faults = unproved_summaries(source, labels, keeping, known=set(sums))
    return Totals(omissions, [*doubts_of_summaries(source, possible, keeping, known=sums), *doubts], faults)
