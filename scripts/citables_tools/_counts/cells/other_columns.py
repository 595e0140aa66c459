"""The columns that a tally was not asked for. They show what it adds across, and the hints search them."""

from __future__ import annotations

import re
from array import array
from collections.abc import Collection, Sequence
from typing import NamedTuple

from citables_tools._counts.asked.columns_asked import ColumnsAsked
from citables_tools._counts.cells.coding import Coder, Column
from citables_tools._counts.cells.column_names import is_for_a_unit, is_for_frequencies, is_like_an_id
from citables_tools._files.contents.cells import Cell, as_text
from citables_tools._files.contents.numbers import is_numeric, is_year
from citables_tools._files.contents.values import identities, nulls_among
from citables_tools._files.sheets.request import Request
from citables_tools._files.sheets.sheet import Sheet

#: The key of a cell that has no value. Python never gives it as a hash.
NULL = -1
#: The first columns are gathered whatever they hold, since numbers can name categories. Later ones need a reason.
_FIRST_COLUMNS = 16
#: A column with more values than this is no list of categories, and its cells are not kept.
_MOST_CATEGORIES = 5000
#: How many rows are looked at to choose the columns.
_FIRST_ROWS = 2000
_FRACTION = re.compile(r"\s*-?\d*[.,]\d*[1-9]\d*([eE][+-]?\d+)?")


def keys_of(cells: Sequence[Cell]) -> list[int]:
    """For each cell, a number that is equal for the cells that --id would take for one."""
    texts = identities(cells)
    keys = list(map(hash, texts))
    for at in nulls_among(texts):
        keys[at] = NULL
    return keys


def _has_text(cells: Collection[Cell]) -> bool:
    """Whether any cell is neither a number nor a mark for no value. Dates count as text, and so do years."""
    return not all(is_numeric(as_text(cell)) for cell in cells) or all(is_year(as_text(cell)) for cell in cells)


class OtherColumn(NamedTuple):
    name: str
    has_text: bool
    #: The column itself, if it has few values.
    categories: Column | None
    #: Otherwise the key of each row, unless it is a column of measurements that no hint could use.
    row_keys: array[int] | None

    @property
    def has_keys(self) -> bool:
        return self.categories is not None or self.row_keys is not None


class Watcher:
    """Gathers one column. While it has few values they are kept, and after that only the key of each row."""

    def __init__(self, sheet: Sheet, place: int, *, may_be_id: bool, is_added_across: bool) -> None:
        self._name, self._place = sheet.header.name_for(place), place
        self._may_be_id, self._is_added_across = may_be_id, is_added_across
        self._coder: Coder | None = Coder(bool(sheet.separator))
        self._codes = array("H")
        self._row_keys: array[int] | None = None
        self._started_with_text = False

    def add(self, cells: Sequence[Cell]) -> None:
        if self._coder is None:
            if self._row_keys is not None:
                self._row_keys.fromlist(keys_of(cells))
            return
        codes = self._coder.codes(cells)
        if len(self._coder) <= _MOST_CATEGORIES:
            self._codes.fromlist(codes)
            return
        distinct, self._coder = self._coder.cells(), None
        self._started_with_text = _has_text(distinct[:_MOST_CATEGORIES])
        if self._may_be_id or (self._is_added_across and self._started_with_text):
            self._row_keys = array("q", map(keys_of(distinct).__getitem__, (*self._codes, *codes)))

    def column(self) -> OtherColumn:
        if self._coder is None:
            return OtherColumn(self._name, self._started_with_text, None, self._row_keys)
        cells = self._coder.cells()
        return OtherColumn(self._name, _has_text(cells), Column(self._name, self._place, cells, self._codes), None)


def _first_rows(sheet: Sheet, places: list[int]) -> dict[int, list[str]]:
    """The texts of the first rows in some columns."""
    for _, columns in sheet.batches(places) if places else ():
        return {at: list(map(as_text, cells[:_FIRST_ROWS])) for at, cells in zip(places, columns, strict=True)}
    return {at: [] for at in places}


def _starting_with_text(sheet: Sheet, places: list[int]) -> set[int]:
    """Those of some columns whose first rows have text, or are all blank."""
    return {at for at, texts in _first_rows(sheet, places).items() if not any(texts) or _has_text(set(texts))}


def _are_measurements(texts: Sequence[str]) -> bool:
    """Whether a long column starts mostly with fractions. They are no ids, and a million of them are slow to gather."""
    return len(texts) == _FIRST_ROWS and 2 * sum(map(bool, map(_FRACTION.fullmatch, texts))) > len(texts)


def _starting_as_pairs_do(sheet: Sheet, places: list[int], groups: list[int]) -> set[int]:
    """Those of some columns in whose first rows most values come only once in their group."""
    first = _first_rows(sheet, [*groups, *places]) if places else {}
    labels = [first[at] for at in groups if at in first]
    varied = (at for at in places if 2 * len(set(zip(first[at], *labels, strict=True))) > len(first[at]))
    return {at for at in varied if not _are_measurements(first[at])}


def read_again(sheet: Sheet, request: Request) -> list[OtherColumn]:
    """The first of the other columns, for a message that needs them when they were not gathered."""
    wanted = {at for name, at in sheet.places.items() if name in request.read}
    places = [at for at in range(len(sheet.header)) if at not in wanted][:_FIRST_COLUMNS]
    watching = [Watcher(sheet, at, may_be_id=False, is_added_across=False) for at in places]
    for _, columns in sheet.batches(places) if places else ():
        for watcher, cells in zip(watching, columns, strict=True):
            watcher.add(cells)
    return [watcher.column() for watcher in watching]


def watchers(sheet: Sheet, asked: ColumnsAsked, wanted: Collection[int]) -> dict[int, Watcher]:
    """One for each of the other columns that is worth gathering, by its place."""
    names = {at: name for at, name in enumerate(sheet.header.names) if at not in wanted}
    places = list(names)
    units = {at for at in places if asked.seeks_units and (is_like_an_id(names[at]) or is_for_a_unit(names[at]))}
    frequencies = {at for at in places if asked.seeks_frequencies and is_for_frequencies(names[at])}
    watched = units | frequencies
    if watched or asked.adds_counts:
        watched.update(places[:_FIRST_COLUMNS])
    if asked.adds_counts:
        watched |= _starting_with_text(sheet, places[_FIRST_COLUMNS:])
    if asked.seeks_pairs:
        groups = [sheet.places[name] for name in asked.groups]
        units |= _starting_as_pairs_do(sheet, [at for at in places if at not in units], groups)
    return {
        at: Watcher(sheet, at, may_be_id=at in units, is_added_across=asked.adds_counts)
        for at in sorted(watched | units)
    }
