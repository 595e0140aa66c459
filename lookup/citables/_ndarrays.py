"""NumPy arrays and pandas Series: the rules and the search for one cell, applied to whole columns."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from citables._answers import Interval
from citables._arrays import read_element, warn_of_missing
from citables._errors import InputError
from citables._parquet import PAGE_ROWS
from citables._procedure import EXPOSURES, Procedure
from citables._tables import Table, pages, rows_before

_Column = NDArray[Any]
_SOURCES = np.array(["missing", "computed", "table"], dtype=object)


def _aligned(given: dict[str, Any]) -> tuple[dict[str, Any], Any]:
    """Series are paired by label, as pandas pairs them. Returns the index too, if there is one."""
    series = {name: value for name, value in given.items() if hasattr(value, "reindex") and value.ndim == 1}
    index: Any = next((value.index for value in series.values()), None)
    for name, value in series.items():
        if not value.index.equals(index):
            if not (index.is_unique and len(value) == len(index) and index.isin(value.index).all()):
                raise InputError(
                    f"{next(iter(series))} has {len(index)} labels, and the index of {name} has {len(value)} that "
                    "do not match them: align the Series, or pass .to_numpy()"
                )
            given = given | {name: value.reindex(index)}
    return given, index


def _as_array(value: Any) -> _Column:
    if isinstance(value, np.ma.MaskedArray):
        return np.ma.filled(value.astype(float if value.dtype.kind in "fiu" else object), np.nan)
    # As objects, the booleans and texts in a list are still there to be refused.
    return np.asarray(value, dtype=object if isinstance(value, (list, tuple)) else None)


def suspects(chosen: Procedure, x: _Column, size: _Column, *parameters: _Column) -> _Column:
    """The elements of float columns that the rules for one cell will refuse."""
    most = chosen.entry["max_count"]
    wrong = (x < 0) | (x > most) | (x > np.floor(x)) | ((x > size) & ((size == 0) | (chosen.ceiling == 1)))
    low, high = EXPOSURES if chosen.distribution == "poisson" else (chosen.entry["min_n"], most)
    wrong |= ((size < low) & (size != 0)) | (size > high)
    if chosen.distribution != "poisson":
        wrong |= size > np.floor(size)
    for parameter in parameters:
        wrong |= (parameter < 0) | (parameter > 1)
    return np.flatnonzero(wrong)


def _checked(chosen: Procedure, arrays: dict[str, _Column], index: Any) -> list[_Column]:
    """Flat float columns, NaN where there is no answer. What looks wrong is put to the rules for one cell."""
    shape = arrays["x"].shape
    if all(array.dtype.kind in "fiu" for array in arrays.values()):
        columns = [array.astype(float).ravel() for array in arrays.values()]
        doubtful = suspects(chosen, *columns)
        missing = np.isnan(columns).any(axis=0) | (columns[1] == 0)
        for column in columns:
            column[missing] = np.nan
    else:
        columns = [np.empty(arrays["x"].size) for _ in arrays]
        doubtful = np.arange(arrays["x"].size)
    for at in doubtful.tolist():
        position = at if len(shape) == 1 else tuple(map(int, np.unravel_index(at, shape)))
        label = "" if index is None else f" (index {index[at]})"
        values = read_element(
            chosen, {name: array.flat[at] for name, array in arrays.items()}, f"at position {position}{label}"
        )
        for column, value in zip(columns, values, strict=True):
            column[at] = value
    return columns


def _gather(table: Table, names: tuple[str, ...], rows: _Column) -> list[_Column]:
    """The values at the rows, decoding only the pages that hold them."""
    page = rows // PAGE_ROWS
    used = np.bincount(page) > 0
    decoded = [pages(table, names, number) for number in np.flatnonzero(used).tolist()]
    packed = rows - PAGE_ROWS * np.cumsum(~used)[page]
    return [np.concatenate(column)[packed] for column in zip(*decoded, strict=True)]


def answer_ndarrays(chosen: Procedure, given: dict[str, Any], draw: Callable[[], float] | None) -> Interval:
    given, index = _aligned(given)
    arrays = {name: _as_array(0.0 if value is None else value) for name, value in given.items()}
    try:
        shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} has shape {array.shape}" for name, array in arrays.items() if array.ndim)
        raise InputError(f"the arrays do not broadcast: {shapes}") from None
    if index is not None and shape != (len(index),):
        raise InputError(f"a Series of length {len(index)} cannot label the shape {shape}: pass .to_numpy()")
    if draw:
        arrays["y"] = np.array([draw() for _ in range(np.prod(shape))]).reshape(shape)
    x, size, *rest = _checked(chosen, {name: np.broadcast_to(a, shape) for name, a in arrays.items()}, index)
    parameters = dict(zip(list(arrays)[2:], rest, strict=True))
    n = np.ones(x.size) if chosen.distribution == "poisson" else size

    values = [np.full(x.size, np.nan) for _ in chosen.columns]
    present = ~np.isnan(x)
    unanswered = present.copy()
    for table, (held, first, last, x_max, start) in chosen.runs:
        hit = unanswered & (n >= first) & (n <= last) & (x <= (last if x_max is None else x_max))
        for name, value in held.items():
            hit &= parameters[name] == value
        if hit.any():
            rows = start + rows_before(n[hit].astype(np.int64), first, x_max) + x[hit].astype(np.int64)
            for column, found in zip(values, _gather(table, chosen.columns, rows), strict=True):
                column[hit] = found
            unanswered &= ~hit
    if unanswered.any():
        named = {name: column[unanswered] for name, column in parameters.items()}
        results = chosen.compute(x[unanswered], n[unanswered], named, f"the cell at position {unanswered.argmax()}")
        for column, found in zip(values, results.values(), strict=True):
            column[unanswered] = found
    warn_of_missing(x.size - int(present.sum()), x.size)

    def shaped(column: _Column) -> Any:
        if index is None:
            return column.reshape(shape)
        import pandas as pd

        return pd.Series(column, index=index)

    flat = chosen.finish(values, x, size, _SOURCES[2 * present.view(np.int8) - unanswered], parameters).to_dict()
    details = {name: shaped(flat[name]) for name in (*parameters, *chosen.columns[2:])}
    lower, upper, estimate, source = (shaped(flat[name]) for name in ("lower", "upper", "estimate", "source"))
    return Interval(lower, upper, estimate, source, chosen.terms, details)
