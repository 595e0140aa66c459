"""Labelled data is paired by its labels: pandas, xarray, Dask, and the columns of other frames.

Two tables whose labels along an axis have nothing in common are paired there by position.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from citables._errors import InputError

if TYPE_CHECKING:
    import pandas as pd

#: Picks an axis's elements in the order wanted.
_Order = slice | NDArray[np.intp]
_AS_THEY_ARE = slice(None)


class Axis(NamedTuple):
    #: xarray's name for the dimension.
    name: object
    #: A pandas Index, or None where elements have only positions.
    labels: Any


def axes_of(value: Any) -> list[Axis]:
    """Empty for what has no labels at all."""
    if hasattr(value, "iloc"):
        return [Axis(None, labels) for labels in value.axes]
    if hasattr(value, "dims"):
        # An xarray Variable has no coordinates.
        indexes = getattr(value, "indexes", {})
        return [Axis(name, indexes.get(name)) for name in value.dims]
    if hasattr(value, "columns"):
        import pandas as pd

        return [Axis(None, None), Axis(None, pd.Index(getattr(value, "column_names", value.columns)))]
    return []


def _order(labels: Any, wanted: Any) -> _Order | None:
    """Where each wanted label is, or None unless the two have the same labels."""
    if labels.equals(wanted):
        return _AS_THEY_ARE
    if len(labels) != len(wanted) or not (labels.is_unique and wanted.is_unique):
        return None
    if labels.inferred_type == "interval":
        # Or pandas would look for the intervals that contain the labels.
        labels = labels.astype(object)
    order: NDArray[np.intp] = labels.get_indexer(wanted)
    return order if (order >= 0).all() else None


def _share_a_label(labels: Any, others: Any) -> bool:
    # A lone 0 is what pandas calls the only row or column of a frame that was made from a Series.
    is_stretched = len(labels) != len(others) and [0] in (list(labels[:2]), list(others[:2]))
    return not (is_stretched or set(labels).isdisjoint(others))


def _telling_parts(labels: Any) -> Any:
    """Of each label, the parts that tell it from the rest: ("x", "f") is as ("f", "n") where only the sex varies."""
    import pandas as pd

    levels = (labels.get_level_values(level) for level in range(labels.nlevels))
    varying = [level for level in levels if level.nunique(dropna=False) > 1]
    return pd.Index([frozenset(parts) for parts in zip(*varying, strict=True)])


def _is_vector(own: list[Axis]) -> bool:
    """A Series, or its like in xarray. It is paired by its labels, or not at all."""
    return len(own) == 1 and own[0].labels is not None


def _fits(axis: Axis, other: Axis) -> bool:
    if other.labels is None:
        return False
    if axis.labels is None:
        return axis.name is not None and axis.name == other.labels.name
    return _order(axis.labels, other.labels) is not None


def _is_crossed(own: list[Axis], at: int, axes: list[Axis]) -> bool:
    """Whether an axis of one table goes with the other axis of another, and not with the same one."""
    return _fits(own[at], axes[1 - at]) and not _fits(own[at], axes[at])


def _is_numbered(axis: Axis) -> bool:
    """0, 1, 2, … may be on the rows of one frame and the columns of another by mere default."""
    return axis.labels is not None and list(axis.labels) == list(range(len(axis.labels)))


def _is_transposed(own: list[Axis], axes: list[Axis]) -> bool:
    are_tables = len(own) == len(axes) == 2
    return are_tables and any(_is_crossed(own, at, axes) and not _is_numbered(own[at]) for at in (0, 1))


def _only_one_is_named(own: list[Axis], axes: list[Axis]) -> bool:
    """Of two tables in xarray, which calls the dimensions that nobody named dim_0, dim_1, …"""
    unnamed = [f"dim_{at}" for at in range(len(axes))]
    names = [[axis.name for axis in each] for each in (own, axes)]
    return len(own) == len(axes) > 1 and unnamed in names and set(names[0]).isdisjoint(names[1])


def _partner(name: str, own: list[Axis], at: int, axes: list[Axis]) -> int:
    """The axis of the answer that goes with one of an argument's own: by name, by its labels, or else by place."""
    names = [axis.name for axis in axes]
    if own[at].name is not None and names[0] is not None and not _only_one_is_named(own, axes):
        if own[at].name not in names:
            axes.append(own[at])
        return [axis.name for axis in axes].index(own[at].name)
    if len(own) == len(axes) and (len(own) == 1 or own[at].name == names[at]):
        return at
    if len(own) == len(axes) == 2:
        both_crossed = _is_crossed(own, 0, axes) and _is_crossed(own, 1, axes)
        return 1 - at if both_crossed or _is_transposed(own, axes) else at
    fitting = [place for place, axis in enumerate(axes) if _fits(own[at], axis)]
    if len(fitting) == 1:
        return fitting[0]
    if not _is_vector(own):
        return len(axes) - len(own) + at
    raise InputError(
        f"the labels of {name} match {'more than one axis' if fitting else 'no axis'} of the other arguments: "
        "give the rows and the columns labels that tell them apart, or give arguments of one shape"
    )


def _mismatch(first: str, wanted: Any, name: str, labels: Any) -> InputError:
    theirs = f"the index of {name} has {len(labels)} that do not match them"
    remedy = "give both the same labels, as `set_axis` does if they are in the same order"
    return InputError(f"{first} has {len(wanted)} labels, and {theirs}: {remedy}")


def _follow(name: str, labels: Any, leaders: dict[str, Any], by_position: bool) -> _Order:
    """The order that pairs an argument's labels with those of earlier ones. If none is like it, it joins them."""
    for first, wanted in leaders.items():
        if (order := _order(labels, wanted)) is not None:
            return order
        if not by_position or _share_a_label(labels, wanted):
            raise _mismatch(first, wanted, name, labels)
        has_levels = max(labels.nlevels, wanted.nlevels) > 1 and len(labels) == len(wanted)
        if has_levels and (order := _order(_telling_parts(labels), _telling_parts(wanted))) is not None:
            return order
    leaders[name] = labels
    return _AS_THEY_ARE


def align(given: Mapping[str, object], arrays: dict[str, NDArray[Any]]) -> list[Axis]:
    """Rearrange the arrays of the labelled arguments to follow the first of them. Returns the answer's axes."""
    labelled = {name: own for name, value in given.items() if (own := axes_of(value))}
    axes = max([[], *labelled.values()], key=len).copy()
    places = {name: [_partner(name, own, at, axes) for at in range(len(own))] for name, own in labelled.items()}
    #: For each axis of the answer, the labels that have set its order, by argument.
    leaders: list[dict[str, Any]] = [{} for _ in axes]
    for name, own in labelled.items():
        if len(set(places[name])) < len(own):
            raise InputError(f"two axes of {name} fit one of the others': give arguments of one kind and shape")
        is_transposed_frame = places[name] == [0, 1] and _is_transposed(own, axes)
        by_position = not (_is_vector(own) or is_transposed_frame)
        for at, place in enumerate(places[name]):
            if own[at].labels is not None:
                order = _follow(name, own[at].labels, leaders[place], by_position)
                arrays[name] = arrays[name][(_AS_THEY_ARE,) * at + (order,)]
        widened = arrays[name][(..., *[None] * (len(axes) - len(own)))]
        arrays[name] = np.moveaxis(widened, range(len(own)), places[name])
    # The longest, since a single row or column is stretched.
    return [Axis(axis.name, max(leaders[at].values(), key=len, default=None)) for at, axis in enumerate(axes)]


def flat_index(axes: list[Axis], shape: tuple[int, ...]) -> pd.Index[Any]:
    """The labels of the elements in turn."""
    import pandas as pd

    levels = []
    for (name, labels), places in zip(axes, np.indices(shape).reshape(len(shape), -1), strict=True):
        index = pd.Index(places, name=name) if labels is None else labels[places]
        levels += [index.get_level_values(level) for level in range(index.nlevels)]
    return pd.MultiIndex.from_arrays(levels) if len(levels) > 1 else levels[0]
