"""Names that only begin as a total's label does, such as All Saints Surgery. Their numbers tell them from All ages."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from citables_tools._counts.cells.summary_labels import may_be_a_name
from citables_tools._files.sheets.output_table import Floats


def _could_sum(total: Floats, nearest: Floats, run: Floats) -> bool:
    """Whether a row could be the total of those on one side of it.

    The parts of a total may overlap, and some may be withheld. But none is larger than the total, and the two `nearest`
    fit in it together. `run` has those up to the next labelled row.
    """
    if not len(nearest):
        return False
    if (nearest[0] == total).all():
        return True
    return len(nearest) > 1 and bool((nearest.sum(axis=0) <= total).all() and (run <= total).all())


def without_names(possible: Mapping[int, str], labelled: list[int], numbers: Floats) -> dict[int, str]:
    """The `possible` totals, but for the names whose rows are too small to be totals.

    `labelled` has all the rows with a label like a total's, in rising order, and `numbers` the counts of every row.
    """
    rows_of = defaultdict(list)
    for row, label in possible.items():
        rows_of[label].append(row)
    ordinary = np.delete(np.arange(len(numbers)), labelled)
    bounds = [-1, *labelled, len(numbers)]

    def could_be_total(row: int) -> bool:
        at, among = int(np.searchsorted(ordinary, row)), bisect_left(labelled, row)
        above = numbers[ordinary[max(at - 2, 0) : at][::-1]], numbers[bounds[among] + 1 : row]
        below = numbers[ordinary[at : at + 2]], numbers[row + 1 : bounds[among + 2]]
        is_grand = (numbers[row] >= whole).all()
        return bool(is_grand or _could_sum(numbers[row], *above) or _could_sum(numbers[row], *below))

    def is_a_name(label: str, rows: list[int]) -> bool:
        # The rows of a category such as All ages may stand together, far from their parts.
        is_category = len(rows) > 1 and (numbers[rows].max(axis=0) >= largest).all()
        return may_be_a_name(label) and not is_category and not any(map(could_be_total, rows))

    whole, largest = numbers[ordinary].sum(axis=0), numbers[ordinary].max(axis=0, initial=0)
    names = {label for label, rows in rows_of.items() if is_a_name(label, rows)}
    return {row: label for row, label in possible.items() if label not in names}
