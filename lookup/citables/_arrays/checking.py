"""The rules for one cell, applied to whole columns: whatever looks wrong is put to those rules themselves."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from citables._arrays.elements import read_at
from citables._arrays.form import Arrays, Form
from citables._query.procedure import Procedure

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]


def _widened(array: NDArray[Any], whole: bool) -> NDArray[Any]:
    """Narrow floats as doubles. One that is no count is the decimal that it prints as, as it is when alone."""
    if array.dtype.kind != "f" or array.itemsize >= 8:
        return array
    return (array if whole else array.astype(str)).astype(float)


def _doubtful(chosen: Procedure, columns: Mapping[str, NDArray[Any]], name: str) -> Mask:
    column, quantity = columns[name], chosen.quantities[name]
    doubtful: Mask = column < (chosen.method.min_n if name == chosen.of.size else quantity.low)
    if name in chosen.extents and doubtful.any():
        # 0 of 0 is no fault, and can be too common to be read one by one.
        count = columns[chosen.counts[chosen.extents.index(name)]]
        doubtful &= (column != 0) | (count > 0)
    doubtful |= column > (quantity.high or chosen.method.max_count)
    if quantity.whole and column.dtype.kind == "f":
        doubtful |= column > np.floor(column)
    if quantity.at_most:
        doubtful |= column > columns[quantity.at_most]
    return doubtful


def suspects(chosen: Procedure, columns: Mapping[str, NDArray[Any]]) -> NDArray[np.intp]:
    """The elements of numeric columns that the rules for one cell may refuse, or round."""
    return np.flatnonzero(np.any([_doubtful(chosen, columns, name) for name in columns], axis=0))


def checked(chosen: Procedure, arrays: Arrays, form: Form) -> dict[str, Floats]:
    """Columns of doubles. A missing value is NaN."""
    if all(array.dtype.kind in "fiu" for array in arrays.values()):
        wide = {name: _widened(array, chosen.quantities[name].whole) for name, array in arrays.items()}
        columns = {name: array.astype(float) for name, array in wide.items()}
        unread = suspects(chosen, wide).tolist()
    else:
        columns = {name: np.empty(array.size) for name, array in arrays.items()}
        unread = list(range(np.prod(form.shape)))
    for at in unread:
        cell = read_at(chosen, {name: array[at] for name, array in arrays.items()}, form.position(at))
        for name, column in columns.items():
            column[at] = cell[name] if cell else np.nan
    return columns


def answerable(chosen: Procedure, columns: Mapping[str, Floats]) -> Mask:
    """The elements that have every value, and in which something was observed."""
    missing = [np.isnan(column) for column in columns.values()]
    empty = [columns[extent] == 0 for extent in chosen.extents]
    return ~np.asarray(np.any([*missing, *empty], axis=0))
