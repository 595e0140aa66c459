"""Whatever NumPy can read: the rules and the search for one cell, applied to whole columns."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from citables._answers import Interval
from citables._errors import InputError
from citables._arrays.labels import align, flat_index
from citables._arrays.lists import read_at, warn_of_missing
from citables._tables.parquet import PAGE_ROWS
from citables._query.procedure import Cell, Procedure
from citables._tables.table import Run, pages

_SOURCES = np.array(["missing", "computed", "table"], dtype=object)


def as_array(value: Any) -> NDArray[Any]:
    if isinstance(value, np.ma.MaskedArray):
        return np.ma.filled(value.astype(float if value.dtype.kind in "fiu" else object), np.nan)
    # As objects, the booleans and texts in a list are still there to be refused.
    return np.asarray(value, dtype=object if isinstance(value, list | tuple) else None)


def _widened(array: NDArray[Any], whole: bool) -> NDArray[Any]:
    """Narrow floats as doubles. One that is no count is the decimal that it prints as, as it is when alone."""
    if array.dtype.kind != "f" or array.itemsize >= 8:
        return array
    return (array if whole else array.astype(str)).astype(float)


def suspects(chosen: Procedure, columns: Cell) -> NDArray[np.intp]:
    """The elements of numeric columns that the rules for one cell may refuse, or round."""
    wrong = np.zeros(len(columns["x"]), bool)
    for name, column in columns.items():
        quantity = chosen.quantities[name]
        low = chosen.entry.min_n if name == chosen.of.size else quantity.low
        below = (column < low) & ((column != 0) | (columns["x"] > 0)) if name == chosen.extent else column < low
        wrong |= below | (column > (quantity.high or chosen.entry.max_count))
        if quantity.whole and column.dtype.kind == "f":
            wrong |= column > np.floor(column)
        if quantity.at_most:
            wrong |= column > columns[quantity.at_most]
    return np.flatnonzero(wrong)


def _gather(run: Run, names: tuple[str, ...], x: NDArray[Any], n: NDArray[Any]) -> list[NDArray[Any]]:
    """The values of cells, decoding only the pages that hold them."""
    rows = run.row(x.astype(np.int64), n.astype(np.int64))
    page = rows // PAGE_ROWS
    used = np.bincount(page) > 0
    decoded = [pages(run.table, names, number) for number in np.flatnonzero(used).tolist()]
    packed = rows - PAGE_ROWS * np.cumsum(~used)[page]
    return [np.concatenate(column)[packed] for column in zip(*decoded, strict=True)]


class Arrays:
    """Checked cells as flat float columns, which are NaN where there is no answer."""

    def __init__(self, chosen: Procedure, given: Cell, draw: Callable[[], float] | None, as_lists: bool) -> None:
        arrays = {name: as_array(0.0 if value is None else value) for name, value in given.items()}
        self._chosen, self._as_lists, self._axes = chosen, as_lists, align(given, arrays)
        try:
            self._shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
        except ValueError:
            shapes = ", ".join(f"{name} has shape {array.shape}" for name, array in arrays.items() if array.ndim)
            raise InputError(f"the arrays do not broadcast: {shapes}") from None
        self._series = len(self._axes) == 1 and any(hasattr(value, "iloc") for value in given.values())
        sizes = [size if labels is None else len(labels) for (_, labels), size in zip(self._axes, self._shape)]  # noqa: B905
        if tuple(sizes) != self._shape:
            if self._series:
                raise InputError(f"a Series of length {sizes[0]} cannot label the shape {self._shape}: give a frame")
            self._axes = []
        if draw:
            arrays["y"] = np.array([draw() for _ in range(np.prod(self._shape))]).reshape(self._shape)
        self._columns = self._checked({name: np.broadcast_to(a, self._shape).ravel() for name, a in arrays.items()})

    def _checked(self, arrays: Cell) -> Cell:
        """What looks wrong is put to the rules for one cell."""
        numeric, size = all(array.dtype.kind in "fiu" for array in arrays.values()), arrays["x"].size
        wide = {name: _widened(array, self._chosen.quantities[name].whole) for name, array in arrays.items()}
        columns = {name: array.astype(float) if numeric else np.empty(size) for name, array in wide.items()}
        for at in suspects(self._chosen, wide).tolist() if numeric else range(size):
            position = at if len(self._shape) == 1 else tuple(map(int, np.unravel_index(at, self._shape)))
            label = f" (index {self._axes[0].labels[at]})" if self._series else ""
            cell = read_at(self._chosen, {name: array[at] for name, array in arrays.items()}, f"{position}{label}")
            for name, column in columns.items():
                column[at] = cell[name] if cell else np.nan
        self._present = columns[self._chosen.extent] != 0
        for column in columns.values():
            self._present &= column == column
        if absent := size - np.count_nonzero(self._present):
            warn_of_missing(int(absent), size)
            return {name: np.where(self._present, column, np.nan) for name, column in columns.items()}
        return columns

    def __iter__(self) -> Iterator[Cell | None]:
        for at, present in enumerate(self._present):
            yield {name: column.item(at) for name, column in self._columns.items()} if present else None

    def shaped(self, values: Any) -> Any:
        """Flat values in the form of the arguments."""
        if not self._series:
            return np.asarray(values).tolist() if self._as_lists else np.reshape(values, self._shape)
        import pandas as pd

        return pd.Series(values, index=self._axes[0].labels)

    def _values(self) -> tuple[list[NDArray[Any]], NDArray[np.bool_]]:
        """The columns of the tables, and which elements had to be computed."""
        chosen, left = self._chosen, self._present.copy()
        x, n, keys = chosen.place(self._columns)
        n, parts = np.broadcast_to(n, x.shape), []
        for run in chosen.runs:
            hit = left & (n >= run.first) & (n <= run.last) & (x <= (run.last if run.x_max is None else run.x_max))
            for name, value in run.keys.items():
                hit &= keys[name] == value
            if hit.any():
                parts.append((hit, _gather(run, chosen.columns, x[hit], n[hit])))
                left &= ~hit
        if left.any():
            rows = slice(None) if left.all() else left
            n, keys = n[rows], {name: column[rows] for name, column in keys.items()}
            results = chosen.method(n, keys).compute(x[rows], n, chosen.two_sided_level, **keys)
            parts.append((left, list(results.values())))
        if parts and parts[0][0].all():
            return parts[0][1], left
        values = [np.full(x.size, np.nan) for _ in chosen.columns]
        for answered, columns in parts:
            for column, found in zip(values, columns, strict=True):
                column[answered] = found
        return values, left

    def answer(self) -> Interval:
        chosen, (values, computed) = self._chosen, self._values()
        sources = _SOURCES.take(2 * self._present.view(np.int8) - computed)
        flat = chosen.finish(values, self._columns, sources).to_dict()
        details = {name: self.shaped(flat[name]) for name in (*chosen.entry.parameters, *chosen.entry.details)}
        lower, upper, estimate, source = (self.shaped(flat[name]) for name in ("lower", "upper", "estimate", "source"))
        if self._as_lists and chosen.of.whole_limits:
            lower, upper = ([int(limit) if limit == limit else limit for limit in side] for side in (lower, upper))
        answer = Interval(lower, upper, estimate, source, chosen.terms, details)
        if self._axes and not self._series:
            answer._index = partial(flat_index, self._axes, self._shape)
        return answer
