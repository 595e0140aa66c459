"""Names that only begin as a total's label does, such as All Saints Surgery. Their numbers tell them from All ages."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from citables_tools._counts.cells.summary_labels import may_be_a_name
from citables_tools._files.sheets.output_table import Floats


def _could_sum(total: Floats, nearest: Floats, run: Floats) -> bool:
    """Whether a row could be the total of those on one side of it: the two `nearest`, and the `run` up to a label.

    A total's parts may overlap or be withheld, so their sum shows nothing. But none of them is larger than the total.
    """
    is_copy = len(nearest) > 0 and bool((nearest[0] == total).all())
    return is_copy or (len(nearest) > 1 and bool((run <= total).all()))


def without_names(possible: Mapping[int, str], labelled: list[int], numbers: Floats) -> dict[int, str]:
    """The `possible` totals, but for the names whose rows are too small to be totals.

    `labelled` has all the rows with a label like a total's, in rising order, and `numbers` the counts of every row.
    """
    rows_of = defaultdict(list)
    for row, label in possible.items():
        rows_of[label].append(row)
    ordinary = np.delete(np.arange(len(numbers)), labelled)
    largest = numbers[ordinary].max(axis=0, initial=0)
    bounds = [-1, *labelled, len(numbers)]

    def could_be_total(row: int) -> bool:
        above, below = (bounds[bisect_left(bounds, row) + step] for step in (-1, 1))
        at = int(np.searchsorted(ordinary, row))
        return (
            bool((numbers[row] >= largest).all())
            or _could_sum(numbers[row], numbers[ordinary[:at][::-1][:2]], numbers[above + 1 : row])
            or _could_sum(numbers[row], numbers[ordinary[at : at + 2]], numbers[row + 1 : below])
        )

    def is_a_name(label: str, rows: list[int]) -> bool:
        return may_be_a_name(label) and not any(map(could_be_total, rows))

    names = {label for label, rows in rows_of.items() if is_a_name(label, rows)}
    return {row: label for row, label in possible.items() if label not in names}
