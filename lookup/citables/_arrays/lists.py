"""Lists of cells, with the standard library alone."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable, Iterator
from typing import Any

from citables._answers import Interval
from citables._errors import InputError
from citables._query.procedure import Cell, Procedure
from citables._query.arguments import is_array

_NAN = float("nan")


def warn_of_missing(count: int, total: int, outcome: str = "or have nothing observed: their limits are NaN") -> None:
    if count:
        depth, frame = 1, sys._getframe()
        while frame.f_back and frame.f_globals["__name__"].startswith("citables."):
            depth, frame = depth + 1, frame.f_back
        warnings.warn(f"{count} of {total} elements are missing {outcome}", stacklevel=depth)


def read_at(chosen: Procedure, element: Cell, position: object) -> Cell | None:
    try:
        return chosen.read_element(element)
    except InputError as error:
        raise InputError(f"at position {position}: {error}") from None


class Lists:
    """Checked cells from flat lists and single values. One without an answer is None."""

    def __init__(self, chosen: Procedure, given: Cell, draw: Callable[[], float] | None) -> None:
        lengths = {name: len(value) for name, value in given.items() if is_array(value)}
        if len(set(lengths.values()) - {1}) > 1:
            raise InputError(f"the lengths do not match: {lengths}. Give lists of one length, or single values")
        self._chosen, self._cells = chosen, []
        for at in range(min(set(lengths.values()) - {1}, default=1)):
            element = {name: value[at % len(value)] if name in lengths else value for name, value in given.items()}
            self._cells.append(read_at(chosen, element | {"y": draw()} if draw else element, at))
        warn_of_missing(self._cells.count(None), len(self._cells))

    def __iter__(self) -> Iterator[Cell | None]:
        return iter(self._cells)

    def shaped(self, values: list[Any]) -> list[Any]:
        return values

    def answer(self) -> Interval:
        chosen = self._chosen
        each = [chosen.answer(cell).to_dict() if cell else {"source": "missing"} for cell in self]

        def column(name: str) -> list[Any]:
            return [one.get(name, _NAN) for one in each]

        details = {name: column(name) for name in (*chosen.entry.parameters, *chosen.entry.details)}
        return Interval(column("lower"), column("upper"), column("estimate"), column("source"), chosen.terms, details)
