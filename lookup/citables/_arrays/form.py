"""From the arguments' own form to flat arrays of one length, and from flat answers back to that form."""

from __future__ import annotations

from typing import Any, NamedTuple, TypeGuard

import numpy as np
from numpy.typing import ArrayLike, NDArray

from citables._arrays.labels import Axis, align
from citables._errors import InputError
from citables._query.cell import Given

#: A user's values by name, whatever their type.
Arrays = dict[str, NDArray[Any]]


class Form(NamedTuple):
    shape: tuple[int, ...]
    #: Empty if the arguments have no labels.
    axes: list[Axis]
    is_series: bool
    is_list: bool

    def restore(self, flat: ArrayLike) -> Any:
        """A list, a Series or an array, as the arguments were."""
        if self.is_series:
            import pandas as pd

            return pd.Series(np.asarray(flat), index=self.axes[0].labels, copy=False)
        return np.asarray(flat).tolist() if self.is_list else np.reshape(flat, self.shape)

    def position(self, at: int) -> str:
        """Where a flat element stands, for a message."""
        if self.is_series:
            return f"{at} (index {self.axes[0].labels[at]})"
        return str(at if len(self.shape) == 1 else tuple(map(int, np.unravel_index(at, self.shape))))


def as_array(value: object) -> NDArray[Any]:
    if isinstance(value, np.ma.MaskedArray):
        return np.ma.filled(value.astype(float if value.dtype.kind in "fiu" else object), np.nan)
    if isinstance(value, list | tuple) and set(map(type, value)) not in ({int}, {float}):
        # As objects, the booleans and texts in a list are still there to be refused.
        return np.asarray(value, dtype=object)
    return np.asarray(value)


def _common_shape(arrays: Arrays) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} has shape {array.shape}" for name, array in arrays.items() if array.ndim)
        raise InputError(f"the arrays do not broadcast: {shapes}") from None


def _label_the_shape(axes: list[Axis], shape: tuple[int, ...]) -> bool:
    """They do not, if an argument without labels has stretched or added an axis."""
    if len(axes) != len(shape):
        return False
    return all(axis.labels is None or len(axis.labels) == size for axis, size in zip(axes, shape, strict=True))


def _is_dasks(value: object) -> TypeGuard[Any]:
    """Its labels are not known until it is computed."""
    return hasattr(value, "__dask_graph__")


def _stretched(array: NDArray[Any], shape: tuple[int, ...]) -> NDArray[Any]:
    return array if array.shape == shape else np.broadcast_to(array, shape)


def flatten(given: Given, as_lists: bool) -> tuple[Arrays, Form]:
    """A y that is yet to be drawn is 0."""
    values = {name: value.compute() if _is_dasks(value) else value for name, value in given.items()}
    arrays = {name: as_array(0.0 if value is None else value) for name, value in values.items()}
    axes = align(values, arrays)
    shape = _common_shape(arrays)
    is_series = len(axes) == 1 and any(hasattr(value, "iloc") and not _is_dasks(value) for value in given.values())
    if not _label_the_shape(axes, shape):
        if is_series:
            raise InputError(f"a Series of length {len(axes[0].labels)} cannot label the shape {shape}: give a frame")
        axes = []
    flat = {name: _stretched(array, shape).ravel() for name, array in arrays.items()}
    return flat, Form(shape, axes, is_series, as_lists)
