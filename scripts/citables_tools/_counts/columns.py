"""The columns that were asked for. Each distinct cell is kept, and later read, only once."""

from __future__ import annotations

import datetime
import itertools
import math
import re
import warnings
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from citables import InputError
from citables_tools._counts.faulty_rows import Faults
from citables_tools._counts.summary_labels import labelled_rows, possible_totals
from citables_tools._files.cells import Cell, Footnoted
from citables_tools._files.names import quoted
from citables_tools._files.numbers import bare, is_numeric
from citables_tools._files.request import Layout, Request
from citables_tools._files.sheet import MOST_ROWS, Report, Sheet, unreported

_MOST_LISTED = 20
_POWER_OF_TEN = re.compile("10[⁰¹²³⁴-⁹]+")
#: So many unused columns, with up to so many values each, are kept as ways in which the counts may be broken down.
_MOST_BREAKDOWNS, _MOST_CATEGORIES = 16, 5000


class Column(NamedTuple):
    name: str
    #: The distinct cells in their order of appearance, and which of them each row has.
    cells: list[Cell]
    codes: array[int]

    def rows_with(self, codes: Iterable[int]) -> list[int]:
        wanted = set(codes)
        return list(itertools.compress(itertools.count(), map(wanted.__contains__, self.codes))) if wanted else []

    def cell(self, row: int) -> Cell:
        return self.cells[self.codes[row]]


class _Boxed:
    """A cell that cannot be a key as it is: True equals 1, an hour comes twice in autumn, and a list has no hash."""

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


class _Coder:
    """Gathers a column, batch by batch."""

    def __init__(self, is_text: bool) -> None:
        self._is_text, self._codes = is_text, array("i")
        self.distinct: dict[object, int] = defaultdict(itertools.count().__next__)

    def add(self, cells: Sequence[Cell]) -> None:
        kinds = {str} if self._is_text else set(map(type, cells))
        if kinds <= {str, int, type(None)}:
            self._codes.extend(map(self.distinct.__getitem__, cells))
        elif len(kinds - {type(None)}) == 1 and kinds & {bool, float}:
            # Within one of these kinds, cells that are equal are the same.
            codes = {cell: self.distinct[_key(cell)] for cell in dict.fromkeys(cells)}
            self._codes.extend(map(codes.__getitem__, cells))
        else:
            self._codes.extend(self.distinct[_key(cell)] for cell in cells)

    def column(self, name: str) -> Column:
        return Column(name, [key.cell if isinstance(key, _Boxed) else key for key in self.distinct], self._codes)


def _without_footnotes(cells: list[Cell]) -> list[Cell]:
    """A raised or lowered run is no part of a number, or of a text that other rows have without it."""
    if not any(isinstance(cell, Footnoted) for cell in cells):
        return cells
    if powers := [cell for cell in cells if isinstance(cell, Footnoted) and _POWER_OF_TEN.fullmatch(cell)]:
        warnings.warn(
            f"{quoted(powers[0])} is read as 10 with a footnote: if it is a power, write it out", stacklevel=1
        )
    texts = {cell for cell in cells if type(cell) is str}
    return [
        cell.base if isinstance(cell, Footnoted) and (is_numeric(cell.base) or cell.base in texts) else cell
        for cell in cells
    ]


def _with_labelled_marks(sheet: Sheet, request: Request) -> Layout:
    """--missing 99 still holds where 99 is read as its label."""
    layout, places = request.layout, [sheet.places[name] for name in (*request.outcomes, *request.numbers)]

    def with_labels(marks: Sequence[object]) -> list[object]:
        return [*marks, *(sheet.as_shown(at, mark) for at in places for mark in marks if isinstance(mark, str))]

    return replace(layout, missing=with_labels(layout.missing), zero=with_labels(layout.zero))


class Columns:
    def __init__(self, sheet: Sheet, request: Request, report: Report = unreported) -> None:
        self.sheet, self.request, self.lines = sheet, request, array("q")
        self.layout = _with_labelled_marks(sheet, request)
        #: Where rows are pooled, those that are labelled Total or the like, but for a group or outcome so named.
        self.summaries: dict[int, str] = {}
        #: Where counts are added up, the rows with a label that a total may have, but another row too.
        self.possible_totals: dict[int, str] = {}
        #: The rows that are read but not counted, by the reason for it. The job fills this in.
        self.uncounted: dict[str, Sequence[int]] = {}
        #: The cells in a column of outcomes, by what they were taken for. The job fills this in too.
        self.meanings: dict[str, list[Cell]] = {}
        wanted = {name: at for name, at in sheet.places.items() if name in request.read}
        coders = self._gather(set(wanted.values()), report)
        found = {at: coders.pop(at).column(sheet.header.names[at]) for at in list(coders)}
        self._columns = {name: found[at]._replace(name=found[at].name or name) for name, at in wanted.items()}
        for name in wanted.keys() - set(request.groups):
            self._columns[name] = self[name]._replace(cells=_without_footnotes(self[name].cells))
        #: Where counts are added up, the other columns that have few values, by their places.
        self.breakdowns = {at: column for at, column in found.items() if at not in wanted.values()}
        self.faults = Faults(sheet, self.lines)

    def _gather(self, wanted: set[int], report: Report) -> dict[int, _Coder]:
        sheet, request = self.sheet, self.request
        adds_counts = request.pooled and not request.outcomes
        everywhere = range(len(sheet.header))
        others = [at for at in everywhere if at not in wanted][:_MOST_BREAKDOWNS] if adds_counts else []
        # Someone may have typed Total in any column, but hardly in a data set, whose columns are many and slow to read.
        places = everywhere if request.pooled and not sheet.is_data_set else sorted([*wanted, *others])
        coders = {at: _Coder(bool(sheet.separator)) for at in (*wanted, *others)}
        # Rows that the user has picked by a label are wanted, whatever that label is.
        picked = [condition.column for condition in self.layout.where if condition.equal]
        named = {sheet.places[name] for name in (*request.groups, *request.outcomes, *picked)}
        labels = [number for number, at in enumerate(places) if at in named]
        for lines, columns in sheet.batches(places):
            if request.pooled:
                self.summaries.update((len(self) + row, label) for row, label in labelled_rows(columns, labels))
            if adds_counts:
                self.possible_totals.update((len(self) + row, label) for row, label in possible_totals(columns, labels))
            self.lines.extend(lines)
            if len(self) > MOST_ROWS:
                raise InputError(f"{sheet.source} has over {MOST_ROWS:,} rows, which is the limit: split it")
            for at, coder in list(coders.items()):
                coder.add(columns[places.index(at)])
                if at not in wanted and len(coder.distinct) > _MOST_CATEGORIES:
                    del coders[at]
            report(lines[-1] / max(sheet.extent, 1))
        return coders

    def __getitem__(self, name: str) -> Column:
        return self._columns[name]

    def __len__(self) -> int:
        return len(self.lines)

    def forget_cells(self) -> None:
        """Once they have been read, since a million different labels or exposures take far more room as they were."""
        for column in self._columns.values():
            column.cells.clear()

    def blank_lines(self) -> int:
        """How many lie among the rows of a lone column, where that is how a missing value looks."""
        if len(self.sheet.header) > 1 or (not self.sheet.header.lines and self.layout.has_header):
            return 0
        first, last, left_out = self.lines[0], self.lines[-1], self.sheet.left_out
        runs = (run for lines in (*left_out.no_rows.values(), *left_out.unwanted.values()) for run in lines.runs)
        return last - first + 1 - len(self) - sum(len(run) for run in runs if first < run.start < last)

    def where(self, rows: Iterable[int]) -> str:
        return self.sheet.where([self.lines[row] for row in itertools.islice(rows, _MOST_LISTED)])

    def values(self, name: str, read: Callable[[Cell], float | None], *, takes_zero: bool = True) -> array[float]:
        """The value of each of a column's distinct cells: NaN where it has none, or `read` refuses it."""
        column, values, errors = self[name], array("d"), {}
        for code, cell in enumerate(column.cells):
            try:
                if takes_zero and self.layout.is_zero(cell):
                    value: float | None = 0.0
                else:
                    value = None if cell is None or self.layout.is_missing(cell) else read(cell)
            except InputError as error:
                value, errors[code] = None, str(error)
            values.append(math.nan if value is None else value)
        self.faults.blame(column.rows_with(errors), lambda row: errors[column.codes[row]])
        return values


def is_blank(cell: Cell) -> bool:
    return cell is None or not bare(str(cell))
