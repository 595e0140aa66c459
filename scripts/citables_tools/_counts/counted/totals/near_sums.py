"""Breakdowns of the same counts whose sums differ a little, since a few cases are of unknown age, sex or place."""

from __future__ import annotations

import numpy as np

from citables_tools._counts.cells.arrays import Indices
from citables_tools._counts.counted.totals.arithmetic import Counts, unit_of
from citables_tools._counts.counted.totals.equal_runs import MOST_BREAKDOWNS

#: A breakdown may lack this share of the largest one.
_MOST_LACKING = 0.02
#: Two parts are laid out alike if the sums of their rows' squares differ by less than this share.
_ALIKE = 0.05
#: How many false alarms a table may be expected to give.
_FALSE_ALARMS = 0.02


def nearly_equal(counts: Counts, part_of_row: Indices) -> list[int]:
    """The largest part of the rows, and then the parts whose sums are nearer to its own than chance would make them."""
    sums, members = counts.added_up(part_of_row), np.bincount(part_of_row)
    largest = int(sums.size.argmax())
    if not (sums.x[largest] and sums.size[largest]):
        return []
    gap, gap_in_x = sums.size[largest] - sums.size, np.abs(sums.x[largest] - sums.x)
    is_near = (gap <= _MOST_LACKING * sums.size[largest]) & (gap_in_x <= _MOST_LACKING * sums.x[largest])
    # The same towns in two years have nearly the same sums too, but so do the squares of their sizes.
    squares = np.bincount(part_of_row, counts.size**2)
    near = np.flatnonzero(is_near & (np.abs(squares / squares[largest] - 1) > _ALIKE))

    # A sum of unrelated rows could have fallen anywhere within about one row's size, or less if the rows are alike.
    unit = unit_of(counts.size)
    spread = np.minimum(counts.size.mean(), counts.size.std() * np.sqrt(2 * np.pi * members[near]))
    chance = np.minimum((2 * gap[near] + unit) / np.maximum(spread, unit), 1)
    if sums.n is not None:
        # Given n, x is about normal with a variance of at most x.
        chance *= np.minimum((2 * gap_in_x[near] + 1) / np.sqrt(2 * np.pi * sums.x[largest]), 1)
    is_rare = np.minimum(chance * np.count_nonzero(members), 1).prod() < _FALSE_ALARMS
    return [largest, *near.tolist()] if is_rare else []


def nearly_equal_runs(counts: Counts) -> list[range]:
    """The runs of rows that the first group falls into, if they all have nearly the same sums."""
    first = counts.taken(slice(0, np.count_nonzero(counts.group == counts.group[0])))
    # A row goes to the run that its middle lies in.
    middles = (np.cumsum(first.size) - first.size / 2) / max(first.size.sum(), 1)
    for parts in range(min(MOST_BREAKDOWNS, len(middles) - 1), 1, -1):
        part_of_row = np.minimum(middles * parts, parts - 1).astype(np.intp)
        if len(nearly_equal(first, part_of_row)) == parts:
            starts = np.searchsorted(part_of_row, range(parts + 1)).tolist()
            return [range(starts[at], starts[at + 1]) for at in range(parts)]
    return []
