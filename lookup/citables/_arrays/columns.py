"""Whatever NumPy can read, taken through the four steps as whole columns."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from citables._answering import figures_of
from citables._answers import Interval
from citables._arrays.checking import answerable, checked
from citables._arrays.elements import warn_of_missing
from citables._arrays.form import flatten
from citables._arrays.searching import values_of
from citables._query.cell import Cell, Given
from citables._query.parameters import Draw
from citables._query.place import place_of
from citables._query.procedure import Procedure

_SOURCES = np.array(["missing", "computed", "table"], dtype=object)


def _whole(limits: list[float]) -> list[float]:
    return [limit if np.isnan(limit) else int(limit) for limit in limits]


class Columns:
    """Checked cells as flat columns of doubles, which are NaN where there is no answer."""

    def __init__(self, chosen: Procedure, given: Given, draw: Draw | None, as_lists: bool) -> None:
        self._chosen = chosen
        arrays, self._form = flatten(given, as_lists)
        if draw:
            arrays["y"] = np.array([draw() for _ in arrays["y"]])
        self._columns = checked(chosen, arrays, self._form)
        self._present = answerable(chosen, self._columns)
        absent = ~self._present
        warn_of_missing(int(np.count_nonzero(absent)), absent.size)
        for column in self._columns.values():
            column[absent] = np.nan

    def each(self, function: Callable[[Cell], float]) -> Any:
        results = np.full(self._present.size, np.nan)
        for at in np.flatnonzero(self._present):
            results[at] = function({name: column.item(at) for name, column in self._columns.items()})
        return self._form.restore(results)

    def intervals(self) -> Interval:
        chosen, form = self._chosen, self._form
        values, computed = values_of(chosen, place_of(chosen, self._columns), self._present)
        # A ratio's estimate can be infinite, or 0/0.
        with np.errstate(divide="ignore", invalid="ignore"):
            *figures, details = figures_of(chosen, self._columns, values)
        lower, upper, estimate = map(form.restore, figures)
        if form.is_list and chosen.of.whole_limits:
            lower, upper = _whole(lower), _whole(upper)
        sources = form.restore(_SOURCES.take(2 * self._present.view(np.int8) - computed))
        details = {name: form.restore(column) for name, column in details.items()}
        answer = Interval(lower, upper, estimate, sources, chosen.terms, details)
        if form.axes and not form.is_series:
            answer._index = form.labels
        return answer
