"""A column as its distinct cells and a code for each row, so that each distinct cell is kept and read only once."""

from __future__ import annotations

import datetime
import itertools
from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence
from operator import attrgetter
from typing import NamedTuple

from citables_tools._files.contents.cells import Cell, Labelled
from citables_tools._files.sheets.request import Marks


class Column(NamedTuple):
    name: str
    #: Where it stands in the sheet, from 0.
    place: int
    #: The distinct cells in their order of appearance, and which of them each row has.
    cells: list[Cell]
    codes: array[int]
    #: In a column of numbers or outcomes, what stands for no value and for 0.
    marks: Marks = Marks(frozenset(), frozenset())

    def rows_with(self, codes: Iterable[int]) -> list[int]:
        wanted = set(codes)
        return list(itertools.compress(itertools.count(), map(wanted.__contains__, self.codes))) if wanted else []

    def cell(self, row: int) -> Cell:
        return self.cells[self.codes[row]]


class _Boxed:
    """A cell that cannot be a dict's key as it is: True equals 1, an hour comes twice in autumn, a list has no hash."""

    def __init__(self, cell: Cell) -> None:
        self.cell, self._text = cell, repr(cell)

    def __hash__(self) -> int:
        return hash(self._text)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Boxed) and self._text == other._text


def _key(cell: Cell) -> object:
    is_ambiguous = isinstance(cell, (bool, tuple)) or (isinstance(cell, datetime.datetime) and cell.fold)
    if is_ambiguous or cell.__hash__ is None:
        return _Boxed(cell)
    return cell if cell == cell else None


def _equal_only_if_the_same(cells: Sequence[Cell], kinds: set[type]) -> bool:
    """Whether cells of these types can be told apart by ==, so that only the distinct ones need a key."""
    if kinds == {datetime.datetime}:
        return not any(map(attrgetter("fold"), filter(None, cells)))
    return kinds == {bool} or kinds <= {int, float, datetime.date}


class Coder:
    """Numbers the distinct cells of a column, batch by batch. `is_text` says that every cell is a plain `str`."""

    def __init__(self, is_text: bool) -> None:
        self._is_text = is_text
        self._distinct: dict[object, int] = defaultdict(itertools.count().__next__)

    def __len__(self) -> int:
        return len(self._distinct)

    def codes(self, cells: Sequence[Cell]) -> list[int]:
        kinds: set[type] = {str} if self._is_text else set(map(type, cells))
        if kinds <= {str, Labelled, int, type(None)}:
            return list(map(self._distinct.__getitem__, cells))
        if _equal_only_if_the_same(cells, kinds - {type(None)}):
            codes = {cell: self._distinct[_key(cell)] for cell in dict.fromkeys(cells)}
            return list(map(codes.__getitem__, cells))
        return [self._distinct[_key(cell)] for cell in cells]

    def cells(self) -> list[Cell]:
        return [key.cell if isinstance(key, _Boxed) else key for key in self._distinct]
