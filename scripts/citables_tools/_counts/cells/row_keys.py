"""The other columns as arrays. They are gathered without NumPy, so that `survival` can read a file on bare Python."""

from __future__ import annotations

import numpy as np

from citables_tools._counts.cells.arrays import Indices
from citables_tools._counts.cells.other_columns import NULL, OtherColumn, keys_of


def row_keys(other: OtherColumn) -> Indices:
    """For each row, a number that is equal where the cells are. The column must be one that `has_keys`."""
    if other.categories:
        return np.array(keys_of(other.categories.cells), np.intp).take(other.categories.codes)
    return np.asarray(other.row_keys, np.intp)


def row_codes(other: OtherColumn) -> Indices:
    """The same as codes from 0, with −1 for a cell that has no value."""
    if other.categories:
        return _numbered(np.array(keys_of(other.categories.cells), np.intp)).take(other.categories.codes)
    return _numbered(np.asarray(other.row_keys, np.intp))


def _numbered(keys: Indices) -> Indices:
    return np.where(keys == NULL, -1, np.unique(keys, return_inverse=True)[1])
