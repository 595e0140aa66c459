"""The hint that groups which are compared as independent have the same units."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from citables_tools._common.option import Option
from citables_tools._counts.account.source import Source
from citables_tools._counts.asked.question import Question
from citables_tools._counts.cells.arrays import Indices, Mask
from citables_tools._counts.cells.units import Units
from citables_tools._counts.hints.candidates import Candidate
from citables_tools._files.contents.names import listed

#: Two groups of two share a column such as sex too often by chance.
_FEWEST_PAIRS = 3


def has_any_in_both(units: Units, counted: Mask, against: Indices) -> bool:
    """For the units that --id names."""
    return bool(units.shared(counted, against)[0].any())


def has_half_in_both(units: Units, counted: Mask, against: Indices) -> bool:
    """For a column that is named for a unit: whether two groups share at least half the ids of the smaller one."""
    shared, sizes = units.shared(counted, against)
    return bool(((shared > 0) & (2 * shared >= np.minimum(sizes, sizes[against]))).any())


def _is_one_to_one(units: Units, counted: Mask, against: Indices) -> bool:
    """For any column: whether no value comes twice in a group, and most rows of two groups have a partner."""
    if units.repeats(counted):
        return False
    shared, _ = units.shared(counted, against)
    rows = np.bincount(units.group_of_row[counted], minlength=against.size)
    return bool(((shared >= _FEWEST_PAIRS) & (2 * shared > np.maximum(rows, rows[against]))).any())


def pairing_column(candidates: Sequence[Candidate], counted: Mask, against: Indices) -> Units | None:
    """The units by the first column that pairs the rows, whatever its name."""
    possible = (each for each in candidates if not each.is_unique and each.filled <= each.values * against.size)
    return next((each.units for each in possible if _is_one_to_one(each.units, counted, against)), None)


def hint_of_pairs(source: Source, question: Question, units: Units, counted: Mask, against: Indices) -> str:
    pooling = question.pooling
    example = source.where(sorted(units.first_shared(counted, against)))
    found = f"the same {listed(units.names)} is in both groups, as at {example}, so the data may be paired"
    has_repeats = not pooling.merges_repeats and units.repeats(counted) > 0
    paired = "these limits do not hold"
    if question.roles.distribution.bounded and not question.adds_counts:
        ids = "" if pooling.ids else f"{Option.columns('id', units.names)} with "
        once = f" and {Option('repeats', 'any')} (or all)" if has_repeats else ""
        paired = f"give {ids}{Option('contrast', 'paired-difference')}{once}"
    apart = str(Option.columns("id", [pooling.by[-1], *units.names]))
    if has_repeats and pooling.repeats is None:
        apart += f" with {Option('repeats', 'each')}"
    return f"{found}. The groups are taken as independent: if they have the same units, {paired}; if not, give {apart}"
