"""Finding the rows that are sums of other rows, from their numbers alone.

Small counts often add up by chance. So a sum is believed if it is of all the other rows, if chance would seldom give
it in a table of that size, or if such sums account for the whole table.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from citables_tools._counts.groups import Mask
from citables_tools._files.extended import Floats

Places = NDArray[np.intp]
#: How many false alarms a table may be expected to give, of sums of runs and of sums of groups.
_FALSE_RUNS, _FALSE_GROUPS = 0.02, 0.25
#: Published exposures are rounded, so a total's may be off by this share.
_ROUNDING = 0.005
#: Totals of totals are found in turn: of towns, then of districts, then of regions.
_MOST_DEPTH = 4


class Counts(NamedTuple):
    """An entry for each row. The rows of a group stand together."""

    #: 0 where it is not given.
    x: Floats
    withheld: Mask
    #: The trials or exposure, or 0 where it is not given. None if it is a constant, which shows nothing.
    n: Floats | None
    group: Places

    def taken(self, rows: Places | slice) -> Counts:
        return Counts(self.x[rows], self.withheld[rows], None if self.n is None else self.n[rows], self.group[rows])

    def added_up(self, categories: Places) -> Counts:
        """One group, with a row for each category."""
        x = np.bincount(categories, self.x).astype(float)
        n = None if self.n is None else np.bincount(categories, self.n).astype(float)
        return Counts(x, np.bincount(categories, self.withheld) > 0, n, np.zeros(x.size, np.intp))

    @property
    def size(self) -> Floats:
        """What a sum is looked for by. It is n where there is one, since x is more often 0 or withheld."""
        return self.x if self.n is None else self.n


def _chance(counts: Counts, members: Floats | Places, least: float = 0) -> Floats:
    """Roughly, the probability that a sum of so many other rows would equal a row by accident."""
    size = counts.size
    is_whole = (size == size.round()).all() and size.max() < 2**53
    unit = max(int(np.gcd.reduce(size.astype(np.int64))), 1) if is_whole else 0.1
    # A running sum moves in steps of a typical member, and lands on a given figure once in each step's length.
    chance = np.clip(unit * members / np.maximum(size, unit), least, 1)
    if counts.n is None:
        return chance
    # Given n, x is about normal, and its density at the mean is 1/√(2π variance).
    variance = counts.x * np.clip(1 - counts.x / np.maximum(counts.n, unit), 0, 1)
    return np.asarray(chance / (1 + np.sqrt(2 * np.pi * variance)))


def sums_of_all(counts: Counts, is_exposure: bool) -> Mask:
    """The rows that equal the rest of their group."""
    x, withheld, n, group = counts

    def of_others(values: Floats | Mask) -> Floats:
        return np.asarray(np.bincount(group, values)[group] - values)

    same_x = x == of_others(x)
    if n is None:
        members = of_others(x > 0)
        found = same_x & (members > 1)
    else:
        members = of_others((x > 0) | (n > 0))
        same_n = np.isclose(n, of_others(n), rtol=_ROUNDING if is_exposure else 1e-12, atol=0) & (n > 0)
        # A total includes what was withheld from its parts. Causes of death all have the same people at risk.
        covers_x = (x >= of_others(x)) & (of_others(withheld) > 0)
        excuses_n = (of_others(n == 0) > 0) & (n > of_others(n)) | (is_exposure & np.isclose(n * members, of_others(n)))
        found = (members > 1) & (same_n & (same_x | covers_x) | same_x & excuses_n & (of_others(x > 0) > 1))
    groups = np.count_nonzero(np.bincount(group) > 2)
    if 2 * np.count_nonzero(found) >= groups:
        return np.asarray(found)
    return np.asarray(found & (_chance(counts, members) * groups < _FALSE_GROUPS))


def _account_for_all(size: Floats, heads: Places, ends: Places, members: Places) -> Places:
    """The heads of runs that follow one another through the table, but for a few rows such as a grand total."""
    if 4 * size[heads].sum() < size.sum():
        return heads[:0]
    chain, reached = [], 0
    for at, (head, end) in enumerate(zip(heads.tolist(), ends.tolist(), strict=True)):
        # A total of totals would pass over the runs within it.
        if head >= reached:
            chain.append(at)
            reached = end
    rows, covered = np.count_nonzero(size), members[chain].sum() + len(chain)
    true_sums = np.count_nonzero(members[chain] > 1)
    is_whole = rows - covered <= max(1, rows / 20) and true_sums >= max(2, 2 * len(chain) / 3)
    return heads[chain] if is_whole else heads[:0]


def _sums_of_next(counts: Counts) -> Mask:
    """The rows that equal a run of the rows just after them."""
    x, withheld, n, group = counts
    size, found = counts.size, np.zeros(len(x), bool)
    running = np.cumsum(size)
    slack = 1e-12 * running[-1] * (size != size.round()).any()
    last = np.minimum(np.searchsorted(running, running + size - slack), len(size) - 1)
    heads = np.flatnonzero((size > 0) & (np.abs(running[last] - running - size) <= slack) & (group[last] == group))
    last = last[heads]

    def of_run(values: Floats | Mask) -> Floats:
        sums = np.cumsum(values)
        return np.asarray(sums[last] - sums[heads])

    members, is_partial = of_run(size > 0).astype(np.intp), of_run(withheld) > 0
    agrees = (x[heads] == of_run(x)) | (is_partial & (x[heads] > of_run(x)))
    # Where n adds up and x does not, that was chance, and shows how often it happens in this table.
    accidents = np.count_nonzero(~agrees & (members > 1)) / len(x)
    heads, last, members, is_partial = heads[agrees], last[agrees], members[agrees], is_partial[agrees]
    if heads.size:
        by_row = np.ones(len(x))
        by_row[heads] = members
        evidence = (
            counts if n is None else counts._replace(x=np.where(np.isin(np.arange(len(x)), heads[is_partial]), 0, x))
        )
        is_rare = _chance(evidence, by_row, accidents)[heads] * 2 * len(x) < _FALSE_RUNS
        found[heads[is_rare & (members > 1)]] = True
        found[_account_for_all(size, heads, last + 1, members)] = True
    return found


def _sums_among(counts: Counts, is_exposure: bool) -> Mask:
    found = sums_of_all(counts, is_exposure)
    # Rounded exposures do not add up exactly, so there the events alone are tried too.
    for tried in (counts, counts._replace(n=None)) if is_exposure and counts.n is not None else (counts,):
        if not found.any():
            found = _sums_of_next(tried) | _sums_of_next(tried.taken(slice(None, None, -1)))[::-1]
    return found


def sums_of_others(counts: Counts, is_exposure: bool) -> Mask:
    """The rows that are the sum of the rest of their group, or of a run of rows just above or below them."""
    found = np.zeros(len(counts.x), bool)
    for _ in range(_MOST_DEPTH):
        rest = np.flatnonzero(~found)
        if rest.size < 3 or not (more := _sums_among(counts.taken(rest) if found.any() else counts, is_exposure)).any():
            break
        found[rest[more]] = True
    return found
