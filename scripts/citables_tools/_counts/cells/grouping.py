"""The group that each row is in, by its labels in the --by columns."""

from __future__ import annotations

from array import array
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from citables import GuessWarning, InputError
from citables_tools._common.option import Option
from citables_tools._counts.account.remedies import exclusion
from citables_tools._counts.account.source import Source
from citables_tools._counts.cells.arrays import Indices, Mask, combined
from citables_tools._counts.cells.coding import Column
from citables_tools._files.contents.cells import as_text
from citables_tools._files.contents.names import listed
from citables_tools._files.contents.values import twins_among

_MOST_TWINS = 3


@dataclass(frozen=True)
class Grouping:
    """The combinations of labels, numbered in the order that they first appear."""

    #: The --by columns, in which no two cells print alike.
    columns: Sequence[Column]
    of_row: Indices
    #: The first row of each group.
    first: Indices

    def __len__(self) -> int:
        return self.first.size

    def codes(self) -> list[Indices]:
        """For each column, which of its cells is the label of each group."""
        return [np.asarray(column.codes)[self.first].astype(np.intp) for column in self.columns]

    def names(self, groups: Sequence[int]) -> str:
        """For a message: the first of some groups, and how many more there are."""
        labels = listed([as_text(column.cell(self.first[groups[0]])) for column in self.columns])
        more = f" and {len(groups) - 1:,} more" if len(groups) > 1 else ""
        return f"the group {labels}{more}" if self.columns else "the whole"

    def differs_within(self, values: Indices, among: Mask) -> bool:
        """Whether some group has two different values among some of its rows."""
        groups, values = self.of_row[among], values[among]
        one_of_each = np.zeros(len(self), np.intp)
        one_of_each[groups] = values
        return bool((one_of_each[groups] != values).any())


def _as_printed(column: Column) -> Column:
    """Cells that print alike, such as the number 0 and the text "0" in one column of a sheet, are one label."""
    if len(set(map(type, column.cells))) == 1 and type(column.cells[0]) in (str, int):
        return column
    code_of: dict[str, int] = {}
    codes = np.array([code_of.setdefault(as_text(cell), len(code_of)) for cell in column.cells], np.intc)
    _, first = np.unique(codes, return_index=True)
    cells = [column.cells[at] for at in first.tolist()]
    return column._replace(cells=cells, codes=array("i", codes.take(column.codes).tobytes()))


def grouping_by(columns: Sequence[Column], length: int) -> Grouping:
    if len({column.place for column in columns}) < len(columns):
        raise InputError(f"{Option('by')} names a column twice: name each once")
    columns = list(map(_as_printed, columns))
    of_row = combined([column.codes for column in columns], length)
    # Groups are numbered as they appear, so the first row of one has a higher number than any before it.
    return Grouping(columns, of_row, np.flatnonzero(np.diff(np.maximum.accumulate(of_row), prepend=-1)))


def doubts_of_twins(column: Column, labels: Collection[str], what: str) -> list[GuessWarning]:
    """For labels that are kept apart, though they may be one value."""
    if not (twins := twins_among(labels)):
        return []
    pairs = [f"{first!r} and {second!r} are different {what}" for first, second, *_ in twins[:_MOST_TWINS]]
    more = f", and {len(twins) - _MOST_TWINS:,} more like them" if len(twins) > _MOST_TWINS else ""
    return [GuessWarning(f"in {column.name!r}, {', '.join(pairs)}{more}: if they are one, spell them alike")]


def doubts_of_labels(source: Source, column: Column, summaries: Collection[int]) -> Iterator[GuessWarning]:
    texts = list(map(as_text, column.cells))
    yield from doubts_of_twins(column, texts, "groups")
    # In a table laid out for reading, a blank stands for the label above it.
    blanks = column.rows_with(code for code, text in enumerate(texts) if not text.strip())
    if rows := [row for row in blanks if row not in summaries]:
        doubt = f"{column.name!r} is blank at {source.where(rows)}, which is taken for a label of its own"
        if len(blanks) < len(source):
            without = Option("where", exclusion(source, column.place, None))
            doubt += f": if it stands for the label above, fill it in; to leave it out, give {without}"
        yield GuessWarning(doubt)
