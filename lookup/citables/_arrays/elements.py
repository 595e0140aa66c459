"""What is said of an element that is wrong, and of those that are missing."""

from __future__ import annotations

import sys
import warnings

from citables._errors import InputError
from citables._query.cell import Cell, Given, read_element
from citables._query.procedure import Procedure


def read_at(chosen: Procedure, element: Given, position: object) -> Cell | None:
    try:
        return read_element(chosen, element)
    except InputError as error:
        raise InputError(f"at position {position}: {error}") from None


def _depth_of_the_users_call() -> int:
    depth, frame = 0, sys._getframe()
    while frame.f_back and frame.f_globals["__name__"].startswith("citables."):
        depth, frame = depth + 1, frame.f_back
    return depth


def warn_of_missing(count: int, total: int, outcome: str = "or have nothing observed: their limits are NaN") -> None:
    if count:
        warnings.warn(f"{count} of {total} elements are missing {outcome}", stacklevel=_depth_of_the_users_call())
