"""The other columns, as the hints see them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from citables._door import read_outcome
from citables_tools._counts.cells.arrays import Indices, Mask, distinct
from citables_tools._counts.cells.column_names import is_for_a_unit, is_like_an_id
from citables_tools._counts.cells.other_columns import NULL, OtherColumn
from citables_tools._counts.cells.reading import Cells
from citables_tools._counts.cells.row_keys import row_codes, row_keys
from citables_tools._counts.cells.units import Units
from citables_tools._files.contents.values import is_null


@dataclass(frozen=True)
class Candidate:
    other: OtherColumn
    group_of_row: Indices
    #: Among the rows that count: how many have a value, and how many different values they have.
    filled: int
    values: int

    @property
    def name(self) -> str:
        return self.other.name

    @property
    def is_unique(self) -> bool:
        """Whether no value comes twice in the whole column, as with a row's own id."""
        return self.values == self.filled

    @property
    def is_like_an_id(self) -> bool:
        return is_like_an_id(self.name)

    @property
    def is_for_a_unit(self) -> bool:
        """A column called `student` or `problem` names no unit if it holds only yes and no."""
        column = self.other.categories
        is_flag = column and all(is_null(cell) or read_outcome(cell) is not None for cell in column.cells)
        return is_for_a_unit(self.name) and (self.is_like_an_id or not is_flag)

    @cached_property
    def units(self) -> Units:
        """The units that --id would make of it."""
        return Units([self.name], row_codes(self.other), self.group_of_row)


def candidates_in(cells: Cells, counted: Mask) -> list[Candidate]:
    """The other columns that vary."""
    found = []
    for other in (other for other in cells.others if other.has_keys):
        keys = row_keys(other)[counted]
        keys = keys[keys != NULL]
        if (values := distinct(keys).size) > 1:
            found.append(Candidate(other, cells.grouping.of_row, keys.size, values))
    return found
