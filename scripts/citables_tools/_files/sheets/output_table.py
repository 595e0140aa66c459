"""A sheet with new columns beside its own, ready to be written."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from citables_tools._files.contents.cells import Cell, OutputColumn, as_text
from citables_tools._files.sheets.sheet import Report, Sheet

Floats = NDArray[np.float64]
_Content = TypeVar("_Content")
_PLAIN_NUMBER = re.compile(r"(0|-?[1-9]\d{0,13})(\.\d*[1-9])?|-0\.\d*[1-9]", re.ASCII)


class Added(NamedTuple):
    """A new column, of numbers or of text. A row without a value has NaN, even where the values are whole."""

    values: Floats
    whole: bool = False


def are_whole(values: Floats) -> bool:
    """Whether a column can be written as integers. NaN is no obstacle."""
    return not ((values % 1 > 0) | (values > 1e15)).any()


def as_read(counts: Floats, cells: Sequence[Cell]) -> OutputColumn:
    """Counts in plain digits, whatever their spelling was. A missing one keeps its cell."""
    whole = (counts == counts.round()) & (counts < 1e15)
    if whole.all():
        return counts.astype(np.int64)
    if not np.isnan(counts).any():
        return counts
    numbers: list[Cell] = list(np.where(whole, counts, 0).astype(np.int64).tolist())
    for at in np.flatnonzero(~whole).tolist():
        numbers[at] = cells[at] if np.isnan(counts[at]) else float(counts[at])
    return numbers


def _typed(cell: Cell) -> Cell:
    """Text has no types, so in a sheet what is plainly a number becomes one. 007 and 1.50 would not survive that."""
    if type(cell) is str and _PLAIN_NUMBER.fullmatch(cell) and (len(cell) < 16 or repr(float(cell)) == cell):
        return float(cell)
    return cell


@dataclass
class Extended:
    sheet: Sheet
    added: dict[str, Added]
    #: The sheet's columns of numbers as they were read, by their places.
    read: dict[int, Floats] = field(default_factory=dict)
    #: Those of them where some text, such as <5, stands for a number.
    worded: set[int] = field(default_factory=set)

    def __len__(self) -> int:
        return len(next(iter(self.added.values())).values)

    @cached_property
    def own_names(self) -> list[str]:
        """Without the columns at the end that have no name and no value, which are only stray separators."""
        names = self.sheet.header.names
        width = max((at + 1 for at, name in enumerate(names) if name or at in self.read), default=0)
        spare = range(width, len(names))
        for _, columns in self.sheet.batches(spare) if spare else ():
            used = [at + 1 for at, column in zip(spare, columns, strict=True) if "".join(map(as_text, column)).strip()]
            width = max([width, *used])
        return names[:width]

    @property
    def names(self) -> list[str]:
        return [*self.own_names, *self.added]

    def parts(self, sized: Iterable[tuple[int, _Content]], report: Report) -> Iterator[tuple[slice, _Content]]:
        """From batches with their lengths, the same batches with the slice of the table's rows that each holds."""
        done = 0
        for size, batch in sized:
            yield slice(done, done + size), batch
            done += size
            report(done / max(len(self), 1))

    def own_batches(self, report: Report) -> Iterator[tuple[slice, list[Sequence[Cell]]]]:
        batches = self.sheet.batches(range(len(self.own_names)))
        return self.parts(((len(lines), columns) for lines, columns in batches), report)

    def batches(self, report: Report, *, typed: bool = False) -> Iterator[list[OutputColumn]]:
        """All the columns. With `typed`, numbers that were read as text become numbers."""
        for part, cells in self.own_batches(report):
            columns: list[OutputColumn] = [list(map(_typed, column)) if typed else column for column in cells]
            for at, counts in self.read.items():
                columns[at] = as_read(counts[part], cells[at])
            for values, whole in self.added.values():
                columns.append(as_read(values[part], [None] * len(values[part])) if whole else values[part])
            yield columns
