"""Where a number that --missing or --zero names is a code. 2 may stand for No in one column, and be 2 in another."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from citables import GuessWarning
from citables._door import warn
from citables_tools._common.option import Option
from citables_tools._counts.asked.columns_asked import ColumnsAsked
from citables_tools._counts.cells.coding import Column
from citables_tools._files.contents.cells import Cell, as_text, stored
from citables_tools._files.contents.names import quoted
from citables_tools._files.contents.numbers import readings
from citables_tools._files.sheets.sheet import Sheet


def _numbers(cells: Iterable[Cell]) -> set[Decimal]:
    """All that some cells could be read as."""
    return {number for cell in cells for number in readings(as_text(stored(cell))).values()}


def could_be_true(value: Cell) -> bool:
    """Whether a mark is a number that a count or an exposure could really be, as 9 is and −9 is not."""
    return any(number >= 0 for number in _numbers([value]))


class Codes(NamedTuple):
    """The columns of numbers and outcomes, with the places of those that give neither x nor the failures."""

    columns: Sequence[Column]
    frequencies: set[int]
    #: Columns such as n, and columns such as the exposure.
    sizes: set[int]
    measures: set[int]
    has_outcomes: bool

    @classmethod
    def of(cls, sheet: Sheet, asked: ColumnsAsked, columns: Sequence[Column]) -> Codes:
        def places(names: Iterable[str | None]) -> set[int]:
            return {sheet.places[name] for name in names if name in sheet.places}

        return cls(
            columns, places([asked.frequency]), places(asked.sizes), places(asked.measures), bool(asked.outcomes)
        )

    def applies(self, option: str, value: Cell, column: Column) -> bool:
        """Whether a value that --missing or --zero names is a mark in a column."""
        if not could_be_true(value):
            return True
        if column.place in self.frequencies:
            return False
        return option == "missing" or column.place not in self.sizes | self.measures or self._is_zero(value, column)

    def _is_zero(self, value: Cell, column: Column) -> bool:
        """For a column such as n or the exposure. A warning tells of any case that could go either way.

        A code for a count of 0 is taken for an n of 0 too. It is taken for no exposure only if it cannot be meant for
        the counts or outcomes, and is larger than any true exposure, as 999 would be.
        """
        code, numbers = _numbers([value]), _numbers(column.cells)
        if not code & numbers or code == {0}:
            return True
        stands_out = max(numbers) in code
        counts = (each for each in self.columns if each.place not in self.frequencies | self.sizes | self.measures)
        is_for_counts = any(code & _numbers(each.cells) for each in counts)
        applies = (column.place in self.sizes and not self.has_outcomes) or (stands_out and not is_for_counts)
        zero, name = Option("zero", value), quoted(column.name)
        if applies:
            doubt = f"{zero} applies to {name}: if {value} is a true value there, write 0 for the code instead"
        else:
            doubt = f"{zero} does not apply to {name}: if {value} stands for 0 there too, write 0 in its place"
        if applies or stands_out or not self.has_outcomes:
            warn(GuessWarning(doubt))
        return applies
