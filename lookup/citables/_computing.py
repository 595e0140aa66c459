"""Step three: a cell that no table has goes to the generator."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

from citables._errors import InputError, not_installed
from citables._query.cell import undefined
from citables._query.place import Place
from citables._query.procedure import Procedure
from citables_generator import Method

if TYPE_CHECKING:
    from citables_generator import Reals


def ready_method(chosen: Procedure, n: Reals, keys: Mapping[str, Reals], *, needs_arrays: bool = False) -> Method:
    """The method, once it is sure that it can work on this n and these keys."""
    method = chosen.method
    if not method.intervals:
        raise InputError(f"no table has that, and computing {chosen.name} needs a newer citables")
    if needs_arrays or not method.light:
        try:
            method.load_libraries()
        except ImportError as error:
            raise not_installed(error, f"no table has that, and computing it for {chosen.name}") from None
    if too_small := method.first_undefined(n, chosen.two_sided_level, keys):
        raise undefined(chosen, *too_small)
    return method


@lru_cache(maxsize=4096)
def _remembered(chosen: Procedure, x: float, n: float, **keys: float) -> Sequence[float]:
    return ready_method(chosen, n, keys).cell(x, n, chosen.two_sided_level, **keys)


def compute_cell(chosen: Procedure, place: Place) -> Sequence[float]:
    """The limits, and then any details."""
    return _remembered(chosen, place.x, place.n, **place.others)
