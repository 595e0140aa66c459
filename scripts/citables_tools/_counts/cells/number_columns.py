"""Columns of numbers, held to the lookup's rules for counts and quantities."""

from __future__ import annotations

from collections.abc import Iterable
from decimal import Decimal

from citables import InputError
from citables._door import read_count, read_number
from citables_tools._counts.account.source import Source
from citables_tools._counts.cells.coding import Column
from citables_tools._counts.cells.column_values import Values, values_in
from citables_tools._files.contents.cells import Cell
from citables_tools._files.contents.numbers import Spelling

_LARGEST = 1e100


def _read_count(name: str, value: object) -> int:
    """Text that spells a float to its last digit, such as 28.999999999999996, is held to the rule for floats."""
    if isinstance(value, float):
        # A spreadsheet keeps 15 digits, and a formula can leave 3.0000000000000004.
        value = float(f"{value:.15g}")
    try:
        return read_count(name, value)
    except InputError:
        if not isinstance(value, Decimal) or len(value.as_tuple().digits) < 16:
            raise
        return read_count(name, float(value))


def spelling_of(source: Source, columns: Iterable[tuple[Column, bool]]) -> Spelling:
    """The decimal mark that some columns share. Each comes with whether it holds counts."""
    cells = [(column.cells, is_count) for column, is_count in columns]
    return Spelling(cells, source.sheet.separator, source.layout.decimal_mark)


def numbers_in(column: Column, spelling: Spelling, *, is_count: bool) -> Values:
    marks = column.marks

    def read(cell: Cell) -> float | None:
        if (value := spelling.value(cell)) is None or marks.is_missing(value):
            return None
        if marks.is_zero(value):
            return 0
        if type(value) is float and 0 <= value < 1e15 and (not is_count or value.is_integer()):
            return value
        return _read_count(column.name, value) if is_count else read_number(column.name, value, 0, _LARGEST)

    return values_in(column, read)
