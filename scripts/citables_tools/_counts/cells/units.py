"""The units that rows belong to, such as patients or questions."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from citables import GuessWarning
from citables_tools._common.option import Option
from citables_tools._counts.account.faults import Fault
from citables_tools._counts.account.remedies import exclusion
from citables_tools._counts.account.source import Source
from citables_tools._counts.cells.arrays import Indices, Mask, combined, distinct
from citables_tools._counts.cells.coding import Column
from citables_tools._counts.cells.grouping import doubts_of_twins
from citables_tools._files.contents.names import quoted
from citables_tools._files.contents.values import alike, identities, identity, is_blank, nulls_among, visible


@dataclass(frozen=True)
class Units:
    """The unit of each row, by the columns called `names`. The same id in two groups is two units."""

    names: Sequence[str]
    #: A code from 0 for each row's id, or −1 if it has none.
    id_of_row: Indices
    group_of_row: Indices

    @cached_property
    def id_count(self) -> int:
        return int(self.id_of_row.max()) + 1

    def _rows_among(self, among: Mask) -> Indices:
        return np.flatnonzero(among & (self.id_of_row >= 0))

    def _keys(self, rows: Indices, groups: Indices) -> Indices:
        """One number for each combination of a group and an id."""
        return groups * self.id_count + self.id_of_row[rows]

    def numbered(self, among: Mask) -> tuple[Indices, Indices, Indices]:
        """Those of some rows that have an id, the number of each one's unit, and the first row of each unit."""
        rows = self._rows_among(among)
        _, first, unit = np.unique(self._keys(rows, self.group_of_row[rows]), return_index=True, return_inverse=True)
        return rows, unit, rows[first]

    def repeats(self, among: Mask) -> int:
        """How many of some rows have a unit that came before."""
        rows = self._rows_among(among)
        return rows.size - distinct(self._keys(rows, self.group_of_row[rows])).size

    def first_repeat(self, among: Mask) -> list[int]:
        """The rows of the first unit that comes again."""
        rows, unit, first = self.numbered(among)
        example: list[int] = rows[unit == unit[(first[unit] != rows).argmax()]].tolist()
        return example

    def shared(self, among: Mask, against: Indices) -> tuple[Indices, Indices]:
        """For each group: how many of its ids the group that it is set against has too, and how many ids it has."""
        rows = self._rows_among(among)
        keys = distinct(self._keys(rows, self.group_of_row[rows]))
        groups, ids = np.divmod(keys, max(self.id_count, 1))
        # A group that is set against none seeks a negative key, which no unit has.
        sought = against[groups] * self.id_count + ids
        shared = groups[np.isin(sought, keys)]
        return np.bincount(shared, minlength=against.size), np.bincount(groups, minlength=against.size)

    def first_shared(self, among: Mask, against: Indices) -> list[int]:
        """The first row whose id is also in the group that its own is set against, and the id's row there."""
        rows = self._rows_among(among)
        groups = self.group_of_row[rows]
        keys, sought = self._keys(rows, groups), self._keys(rows, against[groups])
        first = np.isin(sought, keys).argmax()
        return [int(rows[first]), int(rows[(keys == sought[first]).argmax()])]

    def matched(self, among: Mask, against: Indices) -> tuple[Indices, Indices]:
        """The rows whose id is also in the group that theirs is set against, and the id's row in that group."""
        rows = self._rows_among(among)
        groups = self.group_of_row[rows]
        keys = self._keys(rows, groups)
        order = np.argsort(keys, kind="stable")
        asking = rows[against[groups] >= 0]
        sought = self._keys(asking, against[self.group_of_row[asking]])
        nearest = order[np.minimum(np.searchsorted(keys[order], sought), rows.size - 1)]
        is_found = keys[nearest] == sought
        return asking[is_found], rows[nearest[is_found]]


class Ids(NamedTuple):
    """What was found in one of the --id columns."""

    of_row: Indices
    fault: Fault
    doubts: list[GuessWarning]
    pooled: list[list[str]]


def _blank_ids(source: Source, column: Column, codes: list[int], excused: Collection[int]) -> Fault:
    rows, remedy = column.rows_with(codes), "fill it in"
    if len(rows) < len(source):
        remedy += f", or leave it out by {Option('where', exclusion(source, column.place, None))}"
    reason = f"{quoted(column.name)} is blank, so the unit is not known: {remedy}"
    return Fault([row for row in rows if row not in excused], lambda _: reason)


def _doubts_of_null_ids(source: Source, column: Column, codes: list[int]) -> list[GuessWarning]:
    if len(rows := column.rows_with(codes)) < 2:
        return []
    doubt = f"{quoted(column.cell(rows[0]))} at {source.where(rows)} is taken for the id of one unit"
    if len(rows) < len(source):
        without = Option("where", [exclusion(source, column.place, column.cells[code]) for code in codes])
        doubt += f": if it stands for no id, give {without}"
    return [GuessWarning(doubt)]


def ids_in(source: Source, column: Column, excused: Collection[int]) -> Ids:
    """A row without an id is at fault, unless it is `excused`."""
    texts = identities(column.cells)
    code_of: dict[str, int] = {}
    codes = np.array([code_of.setdefault(text, len(code_of)) for text in texts], np.intp)
    nulls = nulls_among(texts)
    blanks, marked = [at for at in nulls if is_blank(texts[at])], [at for at in nulls if not is_blank(texts[at])]
    return Ids(
        of_row=codes.take(column.codes),
        fault=_blank_ids(source, column, blanks, excused),
        doubts=[*_doubts_of_null_ids(source, column, marked), *doubts_of_twins(column, code_of, "units")],
        pooled=alike(dict.fromkeys(map(visible, column.cells)), identity) if len(code_of) < len(texts) else [],
    )


def units_of(names: Sequence[str], ids: Sequence[Ids], group_of_row: Indices) -> Units:
    return Units(names, combined([each.of_row for each in ids], group_of_row.size), group_of_row)
