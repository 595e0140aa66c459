"""What a cell holds: text, a number, a date and so on, or None."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from typing import TYPE_CHECKING, Union

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

#: Text files have only `str`. Other formats give any of Python's values, and a DataFrame whatever was put in it.
Cell = object
#: Some cells to be written. Numbers are written much faster from an array.
OutputColumn = Union[Sequence[Cell], "NDArray[np.float64]", "NDArray[np.int64]"]


class Percentage(float):
    """A fraction that a sheet shows in per cent. It does not equal the plain number of the same value."""

    __hash__ = float.__hash__
    #: How many decimals of a per cent the sheet shows.
    places = 0

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Percentage) and float(self) == float(other)


class Footnoted(str):
    """Text of which some is raised or lowered, as a footnote's mark is."""

    __hash__ = str.__hash__
    #: The text without that part.
    base = ""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, str) and (str(self), self.base) == (str(other), getattr(other, "base", self.base))


class Labelled(str):
    """A code that has a label, as in a Stata file. Its text is the label, with the code added if need be."""

    code: Cell
    label: str

    def __new__(cls, code: Cell, label: str, *, with_code: bool) -> Labelled:
        cell = super().__new__(cls, f"{label} ({code})" if with_code else label)
        cell.code, cell.label = code, label
        return cell


def stored(cell: Cell) -> Cell:
    """The code of a labelled value. Any other cell is as it is."""
    return cell.code if isinstance(cell, Labelled) else cell


def as_text(cell: Cell) -> str:
    if cell is None:
        return ""
    if isinstance(cell, datetime.datetime) and cell.tzinfo is None and cell.time() == datetime.time():
        return cell.date().isoformat()
    return str(cell)


def cells_in(column: OutputColumn) -> Sequence[Cell]:
    """The cells of a column that is to be written. In an array, NaN is an empty cell."""
    if isinstance(column, Sequence):
        return column
    cells: list[Cell] = column.tolist()
    return [None if cell != cell else cell for cell in cells] if (column != column).any() else cells
