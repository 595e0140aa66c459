"""A pandas DataFrame as a sheet."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from citables_tools._files.contents.cells import Cell
from citables_tools._files.sheets.header import Header
from citables_tools._files.sheets.sheet import BATCH_ROWS, Batch, Sheet

_BATCH_ROWS = 16 * BATCH_ROWS


def headings_of(label: Hashable) -> list[str]:
    """A label of a MultiIndex has a heading from each level."""
    return [str(part) for part in label if part != ""] if isinstance(label, tuple) else [str(label)]


def cells_of(column: pd.Series[Any]) -> list[Cell]:
    """Python's own values, with None for any kind of missing one."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        # A missing value has the code -1.
        categories = [*cells_of(column.cat.categories.to_series()), None]
        return [categories[code] for code in column.cat.codes.tolist()]
    if isinstance(column.dtype, pd.SparseDtype):
        column = pd.Series(column.to_numpy())
    absent = column.isna()
    if column.dtype.kind == "f" and getattr(column.dtype, "itemsize", 8) < 8:
        column = pd.Series(_as_doubles(column.to_numpy("float32", na_value=0)))
    cells = column.tolist()
    if pd.api.types.is_object_dtype(column):
        cells = [_item(cell) if getattr(cell, "shape", None) == () else cell for cell in cells]
    return [None if gone else cell for cell, gone in zip(cells, absent, strict=True)] if absent.any() else cells


def _as_doubles(singles: NDArray[np.float32]) -> NDArray[np.float64]:
    """A float32 that was given as 0.713 is read as that decimal. A whole one may be a count, and keeps every digit."""
    return np.where(singles == singles.round(), singles.astype(float), singles.astype(str).astype(float))


def widened(value: Any) -> Any:
    """A float32 as the double that it would be read as in a column. Any other value is as it is."""
    return _item(value) if isinstance(value, np.float32) else value


def _item(scalar: Any) -> Cell:
    return (_as_doubles(np.asarray(scalar)) if getattr(scalar, "dtype", None) == "float32" else scalar).item()


def read_frame(frame: pd.DataFrame) -> Sheet:
    """Its rows are numbered from 1, as those of a file are. Messages name a row by its label in the index."""

    def batches(places: Sequence[int]) -> Iterator[Batch]:
        columns = [frame.iloc[:, at] for at in places]
        for start in range(0, len(frame), _BATCH_ROWS):
            part = slice(start, start + _BATCH_ROWS)
            yield range(1, len(frame) + 1)[part], [cells_of(column.iloc[part]) for column in columns]

    def label(number: int) -> object:
        return frame.index[number - 1]

    header = Header(list(map(headings_of, frame.columns)))
    return Sheet("a DataFrame", header, batches, len(frame), source="the frame", line_word="index", label=label)
