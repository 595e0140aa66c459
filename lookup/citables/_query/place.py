"""A cell as the tables and the generator know it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

from citables._query.procedure import Procedure

if TYPE_CHECKING:
    from citables_generator import Reals


class Place(NamedTuple):
    """Of one cell, or of many as columns. An exposure is no part of it."""

    x: Reals
    n: Reals
    keys: dict[str, Reals]


def place_of(chosen: Procedure, cell: Mapping[str, Reals]) -> Place:
    size = chosen.of.size
    return Place(cell[chosen.counts[0]], cell[size] if size else 1, {name: cell[name] for name in chosen.keys})
