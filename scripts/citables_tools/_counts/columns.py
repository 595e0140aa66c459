"""The columns that were asked for, and the rows at fault. Each distinct cell is kept, and later read, only once."""

from __future__ import annotations

import itertools
import math
from array import array
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from citables import InputError
from citables._door import read_count, read_number
from citables_tools._counts.totals.labels import labelled_rows, possible_totals
from citables_tools._files.numbers import Spelling, bare, canonical
from citables_tools._files.sheet import MOST_ROWS, Report, Request, Sheet, plain, unreported

_MOST_LISTED = 20
_LARGEST = 1e100


class Column(NamedTuple):
    name: str
    #: The distinct cells in their order of appearance, and which of them each row has.
    cells: list[Any]
    codes: array[int]

    def rows_with(self, codes: Iterable[int]) -> list[int]:
        wanted = set(codes)
        return list(itertools.compress(itertools.count(), map(wanted.__contains__, self.codes))) if wanted else []


class _Boxed:
    """A cell that cannot be a key as it is: True would be taken for the 1 that it equals, and a list has no hash."""

    def __init__(self, cell: object) -> None:
        self.cell = cell

    def __hash__(self) -> int:
        return hash(repr(self.cell))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Boxed) and repr(self.cell) == repr(other.cell)


_FALSE, _TRUE = (False,), (True,)


def _keys(cells: Sequence[Any]) -> Iterator[object]:
    for cell in cells:
        if isinstance(cell, bool):
            yield _TRUE if cell else _FALSE
        elif cell.__hash__ is None or isinstance(cell, tuple):
            yield _Boxed(cell)
        else:
            yield cell if cell == cell else None


def _cell(key: object) -> object:
    return key[0] if isinstance(key, tuple) else key.cell if isinstance(key, _Boxed) else key


class Columns:
    """`point` is the decimal mark, and `missing` the texts that stand for no value, if the user has said."""

    def __init__(
        self, sheet: Sheet, request: Request, point: str | None, missing: Sequence[object], report: Report = unreported
    ) -> None:
        self.sheet, self.lines = sheet, array("q")
        #: Where rows are pooled, those that are labelled Total or the like, but for a group or outcome so named.
        self.summaries: dict[int, str] = {}
        #: Where counts are added up, the rows with a label that a total may have, but another row too.
        self.possible_totals: dict[int, str] = {}
        self._point, self._missing = point, set(map(canonical, missing))
        self._faults: list[tuple[int, str]] = []
        wanted = set(sheet.places.values())
        places = range(len(sheet.header)) if request.pooled else sorted(wanted)
        distinct: dict[int, dict[object, int]] = {at: defaultdict(itertools.count().__next__) for at in wanted}
        codes = {at: array("i") for at in wanted}
        labels = [sheet.places[name] for name in request.labels]
        for lines, columns in sheet.batches(places):
            if request.pooled:
                self.summaries.update((len(self) + row, label) for row, label in labelled_rows(columns, labels))
            if request.pooled and not request.outcomes:
                self.possible_totals.update((len(self) + row, label) for row, label in possible_totals(columns, labels))
            self.lines.extend(lines)
            if len(self) > MOST_ROWS:
                raise InputError(f"{sheet.source} has over {MOST_ROWS:,} rows, which is the limit: split it")
            for at in wanted:
                cells = columns[places.index(at)]
                codes[at].extend(map(distinct[at].__getitem__, cells if sheet.separator else _keys(cells)))
            report(lines[-1] / max(sheet.extent, 1))
        found = {at: list(map(_cell, distinct.pop(at))) for at in wanted}
        self._columns = {
            name: Column(sheet.header[at] or name, found[at], codes[at]) for name, at in sheet.places.items()
        }
        #: 1 for each row that is at fault.
        self.faulty = bytearray(len(self.lines))

    def __getitem__(self, name: str) -> Column:
        return self._columns[name]

    def __len__(self) -> int:
        return len(self.lines)

    def is_named_missing(self, cell: object) -> bool:
        return bool(self._missing) and canonical(cell) in self._missing

    def blank_lines(self) -> int:
        """How many lie among the rows of a lone column, where that is how a missing value looks."""
        return self.lines[-1] - self.lines[0] + 1 - len(self) if len(self.sheet.header) == 1 else 0

    def where(self, rows: Iterable[int]) -> str:
        return self.sheet.where([self.lines[row] for row in itertools.islice(rows, _MOST_LISTED)])

    def blame(self, rows: Sequence[int], reason: Callable[[int], str]) -> None:
        """Mark rows as faulty. Only the first are asked for their reasons."""
        for row in rows:
            self.faulty[row] = 1
        self._faults += ((self.lines[row], reason(row)) for row in rows[:_MOST_LISTED])

    def blame_summaries(self, known: Collection[int] = ()) -> list[str]:
        """Blame all but the `known` ones. A label that several rows share may name a group, and only gets a warning."""
        labels = {row: label for row, label in self.summaries.items() if row not in known}
        sure = {plain(self.summaries[row]) for row in known}
        uses = Counter(map(plain, labels.values()))
        shared = {label: count for label, count in uses.items() if count > 1 and label not in sure}
        rows = [row for row, label in labels.items() if plain(label) not in shared]
        self.blame(
            rows, lambda row: f"{labels[row]!r} looks like a summary of other rows: remove the row, or rename it"
        )
        return [
            f"{count:,} rows are labelled {label!r}: if they are summaries, remove them"
            for label, count in shared.items()
        ]

    def refuse_faults(self) -> None:
        if count := self.faulty.count(1):
            first = sorted(self._faults)[:_MOST_LISTED]
            lines = [f"  {self.sheet.where([line])}: {fault}" for line, fault in first]
            if more := count - len({line for line, _ in first}):
                lines.append(f"  and {more:,} more")
            raise InputError("\n".join([f"{self.sheet.source} cannot be used:", *lines]))

    def values(self, name: str, read: Callable[[Any], float | None]) -> array[float]:
        """The value of each of a column's distinct cells: NaN where it has none, or `read` refuses it."""
        column, values, errors = self[name], array("d"), {}
        for code, cell in enumerate(column.cells):
            try:
                value = None if cell is None or self.is_named_missing(cell) else read(cell)
            except InputError as error:
                value, errors[code] = None, str(error)
            values.append(math.nan if value is None else value)
        self.blame(column.rows_with(errors), lambda row: errors[column.codes[row]])
        return values

    def numbers(self, whole: dict[str, bool]) -> dict[str, array[float]]:
        """The `values` of columns of numbers, which share a decimal mark. `whole` says which are counts."""
        cells = [(self[name].cells, count) for name, count in whole.items()]
        spelling = Spelling(cells, self.sheet.separator, self._point)

        def reader(name: str, count: bool) -> Callable[[Any], float | None]:
            def read(cell: object) -> float | None:
                if (value := spelling.value(cell)) is None or self.is_named_missing(value):
                    return None
                if type(value) is float and 0 <= value < 1e15 and (not count or value.is_integer()):
                    return value
                if count and isinstance(value, float):
                    # A spreadsheet keeps 15 digits, and a formula can leave 3.0000000000000004.
                    value = float(f"{value:.15g}")
                return _read_count(name, value) if count else read_number(name, value, 0, _LARGEST)

            return read

        return {name: self.values(name, reader(self[name].name, count)) for name, count in whole.items()}


def _read_count(name: str, value: Any) -> int:
    """Text that spells a float to its last digit, such as 28.999999999999996, is held to the rule for floats."""
    try:
        return read_count(name, value)
    except InputError:
        if not hasattr(value, "as_tuple") or len(value.as_tuple().digits) < 16:
            raise
        return read_count(name, float(value))


def is_blank(cell: object) -> bool:
    return cell is None or not bare(str(cell))
