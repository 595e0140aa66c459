"""Finding the rows that are sums of other rows, from their numbers alone.

Small counts often add up by chance. So a sum is believed if it is of all the other rows, if chance would seldom give
it in a table of that size, or if such sums account for the whole table.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from citables_tools._counts.cells.arrays import Indices, Mask
from citables_tools._files.sheets.output_table import Floats, are_whole

#: How many false alarms a table may be expected to give, of sums of runs and of sums of groups.
_FALSE_RUNS, _FALSE_GROUPS = 0.02, 0.25
#: Sums of runs that account for a whole table are believed unless chance would give them all more often than this.
_FALSE_TILING = 0.1
#: Published figures may be rounded, so a total's may be off by this share.
_ROUNDING = 0.005
#: Counts are withheld for being small: below this, as a rule.
_WITHHELD_BELOW = 10
#: In a table of up to this many rows, a sum is compared with every run, and not just those beside it.
_MOST_COMPARED = 200
#: Totals of totals are found in turn: of towns, then of districts, then of regions.
_MOST_DEPTH = 4
#: Rows searched at a time, to spare memory.
_BLOCK = 1 << 16


class Counts(NamedTuple):
    """An entry for each row. The searches for runs of rows need the rows of each group to stand together."""

    #: 0 where it is not given.
    x: Floats
    withheld: Mask
    #: The trials or exposure, or 0 where it is not given. None if it is a constant, which shows nothing.
    n: Floats | None
    group: Indices
    #: Whether n is an exposure, which may be rounded, or be the same people in every row.
    is_exposure: bool

    def taken(self, rows: Indices | slice) -> Counts:
        n = None if self.n is None else self.n[rows]
        return self._replace(x=self.x[rows], withheld=self.withheld[rows], n=n, group=self.group[rows])

    def added_up(self, categories: Indices) -> Counts:
        """One group, with a row for each category."""
        x = np.bincount(categories, self.x).astype(float)
        n = None if self.n is None else np.bincount(categories, self.n).astype(float)
        return Counts(x, np.bincount(categories, self.withheld) > 0, n, np.zeros(x.size, np.intp), self.is_exposure)

    @property
    def size(self) -> Floats:
        """The column in which sums are sought first. It is n where there is one: x is more often 0 or withheld."""
        return self.x if self.n is None else self.n


def unit_of(size: Floats) -> float:
    """What all the sizes are multiples of. Round numbers add up by chance more often than others."""
    return max(int(np.gcd.reduce(size.astype(np.int64))), 1) if are_whole(size) else 0.1


def chance_of(sums: Counts, members: Floats, unit: float, least: float = 0) -> Floats:
    """Roughly, the probability that so many other rows would add up to each of these by accident."""
    # A running sum moves in steps of a typical member, and lands on a given figure once in each step's length.
    chance = np.clip(unit * members / np.maximum(sums.size, unit), least, 1)
    if sums.n is None:
        return chance
    # Given n, x is about normal, and its density at the mean is 1/√(2π variance).
    variance = sums.x * np.clip(1 - sums.x / np.maximum(sums.n, unit), 0, 1)
    return np.asarray(chance / (1 + np.sqrt(2 * np.pi * variance)))


def _of_others(counts: Counts, rows: Indices, values: Floats | Mask) -> Floats:
    """For each of some rows, the sum over the rest of its group."""
    return np.asarray(np.bincount(counts.group, values)[counts.group[rows]] - values[rows])


def _x_adds_up(counts: Counts, rows: Indices) -> Mask:
    """With no n to go by, a total can exceed its parts by no more than was withheld."""
    spare = counts.x[rows] - _of_others(counts, rows, counts.x)
    most_withheld = np.minimum(_WITHHELD_BELOW * _of_others(counts, rows, counts.withheld), counts.x[rows] / 4)
    return np.asarray((spare >= 0) & (spare <= most_withheld))


def _both_add_up(counts: Counts, all_n: Floats, rows: Indices, members: Floats) -> Mask:
    x, other_x = counts.x[rows], _of_others(counts, rows, counts.x)
    n, other_n = all_n[rows], _of_others(counts, rows, all_n)
    # If two equal rows dwarf the rest, each is nearly the sum of all the others. So there no rounding is allowed for.
    is_about_half = all_n > (np.bincount(counts.group, all_n) * (0.5 - _ROUNDING))[counts.group]
    rounding = np.where(_of_others(counts, rows, is_about_half) > 0, 1e-12, _ROUNDING)
    same_n = (n > 0) & (np.abs(n - other_n) <= rounding * other_n)
    about_x = np.abs(x - other_x) <= rounding * other_x
    same_x = (x == other_x) & (_of_others(counts, rows, counts.x > 0) > 1)
    # A total can be larger than its parts, if some of those lack their x or their n.
    lacks_x = _of_others(counts, rows, counts.withheld) > 0
    lacks_n = (_of_others(counts, rows, all_n == 0) > 0) & (n > other_n)
    # Causes of death, say, all have the same people at risk.
    shares_n = counts.is_exposure & np.isclose(n * members, other_n)
    return np.asarray((same_n & (about_x | lacks_x)) | (same_x & (lacks_n | shares_n)))


def sums_of_all(counts: Counts) -> Indices:
    """The rows that equal the rest of their group."""
    rows = np.flatnonzero((np.bincount(counts.group, counts.x) / (2 + _ROUNDING))[counts.group] <= counts.x)
    members = _of_others(counts, rows, (counts.x > 0) | (counts.size > 0))
    n = counts.n
    adds_up = _x_adds_up(counts, rows) if n is None else _both_add_up(counts, n, rows, members)
    found = adds_up & (members > 1)
    groups = np.count_nonzero(np.bincount(counts.group) > 2)
    # Where most groups have no total, the few that seem to may have it by chance.
    if 0 < 2 * np.count_nonzero(found) < groups:
        found &= chance_of(counts.taken(rows), members, unit_of(counts.size)) * groups < _FALSE_GROUPS
    return rows.compress(found)


def _account_for_all(size: Floats, heads: Indices, ends: Indices, members: Floats, chance: Floats) -> Indices:
    """The subtotals among `heads`, if they and their runs fill the table, but for a few rows such as a grand total."""
    if 4 * size[heads].sum() < size.sum():
        return heads[:0]
    chain, reached = [], 0
    for at, (head, end) in enumerate(zip(heads.tolist(), ends.tolist(), strict=True)):
        if head >= reached:
            chain.append(at)
            reached = end
    rows, covered = np.count_nonzero(size), members[chain].sum() + len(chain)
    true_sums = np.count_nonzero(members[chain] > 1)
    is_whole = rows - covered <= max(1, rows / 20) and true_sums >= max(2, 2 * len(chain) / 3)
    return heads[chain] if is_whole and chance[chain].prod() < _FALSE_TILING else heads[:0]


def _runs(size: Floats) -> tuple[Indices, Indices]:
    """The rows whose size is that of a run of the rows just after them, and the last row of each run."""
    running = np.cumsum(size)
    slack = 0 if are_whole(size) else 1e-12 * running[-1]
    heads, lasts = [], []
    for start in range(0, len(size), _BLOCK):
        rows = start + np.flatnonzero(size[start : start + _BLOCK])
        wanted = running[rows] + size[rows]
        last = np.minimum(np.searchsorted(running, wanted - slack), len(size) - 1)
        is_met = np.abs(running[last] - wanted) <= slack
        heads.append(rows[is_met])
        lasts.append(last[is_met])
    return np.concatenate(heads), np.concatenate(lasts)


def _sums_of_next(counts: Counts) -> Indices:
    """The rows that equal a run of the rows just after them, in their own group."""
    heads, lasts = _runs(counts.size)

    def of_run(values: Floats | Mask) -> Floats:
        running = np.cumsum(values, dtype=float)
        return np.asarray(running[lasts] - running[heads])

    members, x, is_partial = of_run(counts.size > 0), counts.x[heads], of_run(counts.withheld) > 0
    agrees = (x == of_run(counts.x)) | (is_partial & (x > of_run(counts.x)))
    # Where n adds up and x does not, that was chance, and shows how often it happens in this table.
    accidents = np.count_nonzero(~agrees & (members > 1)) / len(counts.x)
    agrees &= counts.group[heads] == counts.group[lasts]
    heads, lasts, members, is_partial = heads[agrees], lasts[agrees], members[agrees], is_partial[agrees]
    if not heads.size:
        return np.empty(0, np.intp)
    sums = counts.taken(heads)
    if counts.n is not None:
        # Where a part is withheld, any x that is large enough agrees. That is no evidence, so only n is weighed.
        sums.x[is_partial] = 0
    chance = chance_of(sums, members, unit_of(counts.size), accidents)
    is_rare = chance * 2 * len(counts.x) < _FALSE_RUNS
    tiling = _account_for_all(counts.size, heads, lasts + 1, members, chance)
    # A region of one town only repeats it, which shows nothing unless the table has other subtotals.
    has_subtotals = (is_rare & (members > 1)).any()
    return np.asarray(np.union1d(heads[is_rare & has_subtotals], tiling))


def _sums_of_distant(counts: Counts) -> Indices:
    """The rows that equal a run of rows anywhere in their group. So many runs are tried that it takes large numbers."""
    running_x, running_size = (np.append(0, np.cumsum(values)) for values in (counts.x, counts.size))
    starts, ends = np.triu_indices(len(running_x), 2)
    x, size = running_x[ends] - running_x[starts], running_size[ends] - running_size[starts]
    in_one_group = counts.group[starts] == counts.group[ends - 1]
    found, unit = [], unit_of(counts.size)
    for row in range(len(counts.x)):
        fits = in_one_group & (counts.group[starts] == counts.group[row]) & (x == counts.x[row])
        for run in np.flatnonzero(fits & (size == counts.size[row]))[:1].tolist():
            members = np.count_nonzero(counts.size[starts[run] : ends[run]])
            chance = chance_of(counts.taken(slice(row, row + 1)), np.array([members]), unit)
            if members > 1 and chance[0] * len(counts.x) ** 2 < _FALSE_RUNS:
                found.append(row)
    return np.array(found, np.intp)


def _sums_among(counts: Counts) -> Indices:
    found = sums_of_all(counts)
    # Rounded exposures do not add up exactly, so there the events alone are tried too.
    for tried in (counts, counts._replace(n=None)) if counts.is_exposure and counts.n is not None else (counts,):
        if not found.size:
            from_end = _sums_of_next(tried.taken(slice(None, None, -1)))
            found = np.union1d(_sums_of_next(tried), len(counts.x) - 1 - from_end)
    if not found.size and len(counts.x) <= _MOST_COMPARED:
        return _sums_of_distant(counts)
    return found


def sums_of_others(counts: Counts) -> Mask:
    """The rows that are the sum of the rest of their group, or of a run of its rows."""
    found = np.zeros(len(counts.x), bool)
    for _ in range(_MOST_DEPTH):
        if len(counts.x) < 3 or not (more := _sums_among(counts)).size:
            break
        found[np.flatnonzero(~found)[more]] = True
        counts = counts.taken(np.delete(np.arange(len(counts.x)), more))
    return found
