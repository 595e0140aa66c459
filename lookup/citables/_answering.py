"""Step four: from what a table holds or the generator gives, to the answer. It serves one cell or columns of them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from citables._query.procedure import Procedure

if TYPE_CHECKING:
    from citables_generator import Reals


class Figures(NamedTuple):
    lower: Reals
    upper: Reals
    estimate: Reals
    #: The method's parameters, and whatever else it reports.
    details: dict[str, Reals]


def _open_one_side(chosen: Procedure, cell: Mapping[str, Reals], lower: Reals, upper: Reals) -> tuple[Reals, Reals]:
    # Adding to 0 times the bound keeps the shape of an array, and its missing values.
    if chosen.side == "lower":
        return lower, 0 * upper + chosen.of.ceiling_at(cell)
    return 0 * lower, upper


def figures_of(chosen: Procedure, cell: Mapping[str, Reals], values: Sequence[Reals]) -> Figures:
    """`values` are in the order of the procedure's `columns`."""
    of, (lower, upper, *reported) = chosen.of, values
    if chosen.side != "both":
        lower, upper = _open_one_side(chosen, cell, lower, upper)
    if of.rescale:
        lower, upper = of.rescale(lower, **cell), of.rescale(upper, **cell)
    details = {parameter.name: cell[parameter.name] for parameter in chosen.method.takes}
    details.update(zip(chosen.method.details, reported))  # noqa: B905 (for Python 3.9)
    return Figures(lower, upper, of.estimate(**cell), details)
