"""The arrays that have an entry for each row, or for each group."""

from __future__ import annotations

from array import array
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

#: A yes or no for each row or group.
Mask = NDArray[np.bool_]
#: The positions of some rows or groups, or a code for each of them.
Indices = NDArray[np.intp]


def rows_in(mask: Mask) -> list[int]:
    rows: list[int] = np.flatnonzero(mask).tolist()
    return rows


def distinct(values: Indices) -> Indices:
    """In rising order. For a million values this is several times as fast as `np.unique`."""
    ordered = np.sort(values)
    return ordered[np.append(True, ordered[1:] != ordered[:-1])] if values.size else values


def combined(codes: Sequence[Indices | array[int]], length: int) -> Indices:
    """One code for each combination of several columns' codes, numbered in the order that they first appear."""
    together = np.zeros(length, np.intp)
    for at, column in enumerate(map(np.asarray, codes)):
        together = together * (int(column.max()) + 1) + column
        # A single column's codes are in that order already.
        if at:
            _, first, of_row = np.unique(together, return_index=True, return_inverse=True)
            together = np.argsort(np.argsort(first))[of_row]
    return together
