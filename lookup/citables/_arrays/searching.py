"""The values of many cells: from the tables where they have them, and the rest from the generator."""

from __future__ import annotations

import numpy as np

from citables._arrays.checking import Floats, Mask
from citables._computing import ready_method
from citables._query.place import Place
from citables._query.procedure import Procedure
from citables._tables.table import Run, page_of_rows
from citables_generator import PAGE_ROWS


def _some(place: Place, rows: Mask) -> Place:
    if rows.all():
        return place
    return Place(place.x[rows], place.n[rows], {name: column[rows] for name, column in place.keys.items()})


def _held_by(run: Run, place: Place) -> Mask:
    held: Mask = (run.first <= place.n) & (place.n <= run.last) & (place.x <= run.last_x)
    for name, value in run.keys.items():
        held &= place.keys[name] == value
    return held


def _gather(run: Run, names: tuple[str, ...], place: Place) -> list[Floats]:
    """The values of cells, decoding only the pages that hold them."""
    rows = run.row(place.x.astype(np.int64), place.n.astype(np.int64))
    page = rows // PAGE_ROWS
    used = np.bincount(page) > 0
    decoded = [page_of_rows(run.table, names, number) for number in np.flatnonzero(used).tolist()]
    unused_before = np.cumsum(~used)[page]
    columns = np.concatenate(decoded).reshape(-1, len(names)).T
    return [column[rows - PAGE_ROWS * unused_before] for column in columns]


def _compute(chosen: Procedure, place: Place) -> list[Floats]:
    method = ready_method(chosen, place.n, place.keys)
    return list(method.compute(place.x, place.n, chosen.two_sided_level, **place.keys).values())


def _joined(parts: list[tuple[Mask, list[Floats]]], columns: int, size: int) -> list[Floats]:
    """Whole columns from parts, each with the rows that it fills."""
    if parts and parts[0][0].all():
        return parts[0][1]
    values = [np.full(size, np.nan) for _ in range(columns)]
    for rows, part in parts:
        for column, found in zip(values, part, strict=True):
            column[rows] = found
    return values


def values_of(chosen: Procedure, place: Place, wanted: Mask) -> tuple[list[Floats], Mask]:
    """Each of the procedure's `columns`, with NaN where no value is wanted; and which elements were computed."""
    place = place._replace(n=np.broadcast_to(place.n, wanted.shape))
    parts, left = [], wanted.copy()
    for run in chosen.runs:
        found = left & _held_by(run, place)
        if found.any():
            parts.append((found, _gather(run, chosen.columns, _some(place, found))))
            left &= ~found
    if left.any():
        parts.append((left, _compute(chosen, _some(place, left))))
    return _joined(parts, len(chosen.columns), wanted.size), left
