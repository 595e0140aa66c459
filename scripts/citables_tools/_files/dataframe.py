"""A pandas DataFrame as a sheet."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from typing import Any

import pandas as pd

from citables_tools._files.cells import Cell
from citables_tools._files.header import Header
from citables_tools._files.sheet import BATCH_ROWS, Batch, Sheet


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
        # A float32 prints as the decimal it was given, which its conversion to a double does not.
        column = pd.Series(column.to_numpy("float32", na_value=0).astype(str).astype(float))
    cells = column.tolist()
    if pd.api.types.is_object_dtype(column):
        cells = [_item(cell) if getattr(cell, "shape", None) == () else cell for cell in cells]
    return [None if gone else cell for cell, gone in zip(cells, absent, strict=True)] if absent.any() else cells


def _item(scalar: Any) -> Cell:
    return float(str(scalar)) if getattr(scalar, "dtype", None) == "float32" else scalar.item()


def read_frame(frame: pd.DataFrame) -> Sheet:
    def batches(places: Sequence[int]) -> Iterator[Batch]:
        columns = [frame.iloc[:, at] for at in places]
        for start in range(0, len(frame), 16 * BATCH_ROWS):
            rows = range(len(frame))[start : start + 16 * BATCH_ROWS]
            yield rows, [cells_of(column.iloc[rows.start : rows.stop]) for column in columns]

    header = Header(list(map(headings_of, frame.columns)))
    label = frame.index.__getitem__
    return Sheet("a DataFrame", header, batches, len(frame), source="the frame", place="index", label=label)
