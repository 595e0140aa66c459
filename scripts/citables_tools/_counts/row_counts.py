"""Each row as a cell of its distribution: x, n and the rest as arrays, with NaN where a value is missing."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from citables import InputError
from citables._door import Procedure, read_element, suspects
from citables_tools._counts.columns import Columns
from citables_tools._counts.outcomes import read_outcomes
from citables_tools._counts.percentages import Floats, counts_of
from citables_tools._counts.question import FAILURES, OUTCOME, SHARES, Question


class Cells(NamedTuple):
    #: The distribution's arguments, and then any parameters that differ from row to row.
    values: dict[str, Floats]
    #: The columns of numbers as they were read, by their places.
    read: dict[int, Floats]
    warnings: list[str]


def read_cells(columns: Columns, question: Question, successes: Sequence[object] = ()) -> Cells:
    """Rows that cannot be read are blamed."""
    sheet, of, quantities = columns.sheet, question.of, question.procedures[0].quantities
    roles, second = question.columns(sheet), of.arguments[1].name
    values = {name: np.full(len(columns), float(value)) for name, value in question.constants(sheet).items()}

    def by_row(text: str, distinct: Sequence[float]) -> Floats:
        return np.array(distinct, np.float64).take(columns[text].codes)

    numeric = {name: text for name, text in roles.items() if name not in (OUTCOME, *SHARES)}
    distinct = columns.numbers({text: name == FAILURES or quantities[name].whole for name, text in numeric.items()})
    values |= {name: by_row(text, distinct[text]) for name, text in numeric.items()}
    read = {sheet.places[text]: values[name] for name, text in numeric.items()}
    warnings: list[str] = []
    if FAILURES in roles:
        values[second] = values["x"] + values.pop(FAILURES)
    if OUTCOME in roles:
        outcomes, warnings = read_outcomes(columns, roles[OUTCOME], successes, "--success")
        values["x"] = by_row(roles[OUTCOME], outcomes)
        values.setdefault(second, np.ones(len(columns)))
    for name in SHARES.keys() & roles.keys():
        values["x"] = counts_of(columns, roles[name], SHARES[name], values[second])
    return Cells({each.name: values[each.name] for each in of.arguments} | values, read, warnings)


def impossible(chosen: Procedure, values: dict[str, Floats]) -> tuple[list[int], Callable[[int], str]]:
    """The rows that the lookup would refuse, and a way to its reason for each."""

    def reason(row: int) -> str:
        try:
            read_element(chosen, {name: column[row] for name, column in values.items()})
        except InputError as error:
            return str(error)
        return f"{chosen.name} has no interval for these counts"

    return suspects(chosen, values).tolist(), reason
