"""The value of each of a column's distinct cells, after --missing and --zero have had their say."""

from __future__ import annotations

import math
from array import array
from collections.abc import Callable
from typing import NamedTuple

from citables import InputError
from citables_tools._counts.account.faults import Fault
from citables_tools._counts.cells.coding import Column
from citables_tools._files.contents.cells import Cell
from citables_tools._files.contents.numbers import NotANumberError


class Values(NamedTuple):
    #: NaN for a cell that has no value, or that cannot be read.
    of_cell: array[float]
    fault: Fault


def values_in(column: Column, read: Callable[[Cell], float | None]) -> Values:
    """`read` gives None for a cell that has no value, and raises an `InputError` for one that it cannot read."""
    marks, values = column.marks, array("d")
    reasons: dict[int, str] = {}
    starts_with_words = False
    for code, cell in enumerate(column.cells):
        try:
            if marks.is_zero(cell):
                value: float | None = 0.0
            else:
                value = None if cell is None or marks.is_missing(cell) else read(cell)
        except InputError as error:
            value, reasons[code] = None, str(error)
            starts_with_words |= code == 0 and isinstance(error, NotANumberError)
        values.append(math.nan if value is None else value)
    return Values(values, Fault(column.rows_with(reasons), lambda row: reasons[column.codes[row]], starts_with_words))
