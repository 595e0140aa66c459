"""The way in for every interval: read the query, and hand it on as one cell or as many."""

from __future__ import annotations

from citables._answers import Interval
from citables._one_cell import interval_of
from citables._query.arguments import is_array, level_of
from citables._query.cell import Given, read_cell
from citables._query.parameters import draw_for, with_defaults
from citables._query.procedure import Procedure, procedure


def ask(chosen: Procedure, arguments: Given, parameters: Given) -> Interval:
    """The answer for a distribution's arguments and a method's parameters, none of them checked yet."""
    given, draw = dict(arguments), None
    if parameters or chosen.method.takes:
        given.update(with_defaults(chosen, parameters))
        draw = draw_for(chosen, parameters)
    if any(map(is_array, given.values())):
        from citables._arrays.reading import read_cells

        return read_cells(chosen, given, draw).intervals()
    if draw:
        given["y"] = draw()
    return interval_of(chosen, read_cell(chosen, given))


def interval(
    distribution: str, arguments: Given, level: object, method: object, side: object, parameters: dict[str, object]
) -> Interval:
    """The same from a public function's own arguments. An alpha may be among the parameters."""
    if (alpha := parameters.pop("alpha", None)) is not None:
        level = level_of(level, alpha)
    return ask(procedure(distribution, method, level, side), arguments, parameters)
