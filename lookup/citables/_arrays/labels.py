"""Labelled data is paired by its labels, never by position: pandas, xarray, and the columns of other frames."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from citables._errors import InputError

if TYPE_CHECKING:
    import pandas as pd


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
        return [Axis(name, value.indexes.get(name)) for name in value.dims]
    if hasattr(value, "columns"):
        import pandas as pd

        return [Axis(None, None), Axis(None, pd.Index(getattr(value, "column_names", value.columns)))]
    return []


def _order(labels: Any, wanted: Any) -> Any:
    """Where each wanted label is, or None unless the two have the same labels."""
    if labels is None or wanted is None or labels.equals(wanted):
        return slice(None)
    if len(labels) != len(wanted) or not (labels.is_unique and wanted.is_unique):
        return None
    order = labels.get_indexer(wanted)
    return order if (order >= 0).all() else None


def _partner(name: str, own: list[Axis], at: int, axes: list[Axis]) -> int:
    """The axis of the answer that goes with one of an argument's own: by name, by place, or else by its labels."""
    names = [axis.name for axis in axes]
    if own[at].name is not None and names[0] is not None:
        if own[at].name not in names:
            axes.append(own[at])
        return [axis.name for axis in axes].index(own[at].name)
    if len(own) == len(axes) and (len(own) == 1 or own[at].name == names[at]):
        return at
    labelled = [place for place, axis in enumerate(axes) if axis.labels is not None and own[at].labels is not None]
    fitting = [place for place in labelled if _order(own[at].labels, axes[place].labels) is not None]
    if len(fitting) != 1:
        raise InputError(
            f"the labels of {name} match {'more than one axis' if fitting else 'no axis'} of the other arguments: "
            "give the rows and the columns labels that tell them apart, or give arguments of one shape"
        )
    return fitting[0]


def align(given: Mapping[str, object], arrays: dict[str, NDArray[Any]]) -> list[Axis]:
    """Rearrange the arrays of the labelled arguments to follow the first of them. Returns the answer's axes."""
    labelled = {name: own for name, value in given.items() if (own := axes_of(value))}
    axes = max([[], *labelled.values()], key=len).copy()
    places = {name: [_partner(name, own, at, axes) for at in range(len(own))] for name, own in labelled.items()}
    leading: dict[int, tuple[str, Any]] = {}
    for name, own in labelled.items():
        if len(set(places[name])) < len(own):
            raise InputError(f"two axes of {name} have the same labels: give arguments of one kind and shape")
        for at, place in enumerate(places[name]):
            if own[at].labels is not None:
                first, wanted = leading.setdefault(place, (name, own[at].labels))
                # A frame's only column is as a Series, whose name plays no part, unless it is one of those wanted.
                if at == 1 and own[at].name is None and len(own[at].labels) == 1 and own[at].labels[0] not in wanted:
                    continue
                if (order := _order(own[at].labels, wanted)) is None:
                    theirs = f"the index of {name} has {len(own[at].labels)} that do not match them"
                    remedy = "give both the same labels, as `set_axis` does if they are in the same order"
                    raise InputError(f"{first} has {len(wanted)} labels, and {theirs}: {remedy}")
                arrays[name] = arrays[name][(slice(None),) * at + (order,)]
                axes[place] = axes[place]._replace(labels=wanted)
        widened = arrays[name][(..., *[None] * (len(axes) - len(own)))]
        arrays[name] = np.moveaxis(widened, range(len(own)), places[name])
    return axes


def flat_index(axes: list[Axis], shape: tuple[int, ...]) -> pd.Index[Any]:
    """The labels of the elements in turn."""
    import pandas as pd

    levels = []
    for (name, labels), places in zip(axes, np.indices(shape).reshape(len(shape), -1), strict=True):
        index = pd.Index(places, name=name) if labels is None else labels[places]
        levels += [index.get_level_values(level) for level in range(index.nlevels)]
    return pd.MultiIndex.from_arrays(levels) if len(levels) > 1 else levels[0]
