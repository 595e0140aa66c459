"""Names that only begin as a total's label does, such as All Saints Surgery. Their numbers tell them from All ages."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from citables_tools._counts.cells.arrays import Indices
from citables_tools._counts.cells.summary_labels import may_be_a_name
from citables_tools._files.sheets.output_table import Floats


def _could_sum(total: Floats, nearest: Floats, given: Floats, run: Floats) -> bool:
    """Whether a row could be the total of those on one side of it.

    `nearest` has the two rows next to it, `given` the first two that are not 0 or withheld, and `run` all up to the
    next labelled row. A total's parts may overlap, but none is larger than the total, and the first two fit in it.
    """
    if len(nearest) and (nearest[0] == total).all():
        return True
    return len(nearest) > 1 and bool((given.sum(axis=0) <= total).all() and (run <= total).all())


def _neighbours(rows: Indices, row: int) -> tuple[Indices, Indices]:
    """Of some rows in rising order, the two above a row and the two below it, each with the nearer one first."""
    at = int(np.searchsorted(rows, row))
    return rows[max(at - 2, 0) : at][::-1], rows[at : at + 2]


def without_names(possible: Mapping[int, str], labelled: list[int], numbers: Floats) -> dict[int, str]:
    """The `possible` totals, but for the names whose rows are too small to be totals.

    `labelled` has all the rows with a label like a total's, in rising order, and `numbers` the counts of every row.
    """
    rows_of = defaultdict(list)
    for row, label in possible.items():
        rows_of[label].append(row)
    ordinary = np.delete(np.arange(len(numbers)), labelled)
    given = ordinary[numbers[ordinary].any(axis=1)]
    whole, largest = numbers[ordinary].sum(axis=0), numbers[ordinary].max(axis=0, initial=0)
    bounds = [-1, *labelled, len(numbers)]

    def could_be_total(row: int) -> bool:
        at = bisect_left(bounds, row)
        runs = slice(bounds[at - 1] + 1, row), slice(row + 1, bounds[at + 1])
        sides = zip(_neighbours(ordinary, row), _neighbours(given, row), runs, strict=True)
        is_grand = bool((numbers[row] >= whole).all())
        return is_grand or any(_could_sum(numbers[row], *(numbers[rows] for rows in side)) for side in sides)

    def is_a_name(label: str, rows: list[int]) -> bool:
        # The rows of a category such as All ages may stand together, far from their parts.
        is_category = len(rows) > 1 and (numbers[rows].max(axis=0) >= largest).all()
        return may_be_a_name(label) and not is_category and not any(map(could_be_total, rows))

    names = {label for label, rows in rows_of.items() if is_a_name(label, rows)}
    return {row: label for row, label in possible.items() if label not in names}
