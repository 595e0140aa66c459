"""An xlsx file: the sheet that has the columns, and the table on it."""

from __future__ import annotations

import pickle
import tempfile
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from itertools import chain, islice
from pathlib import Path

from openpyxl.utils import range_boundaries

from citables import InputError
from citables_tools._files.notes import Records, Shape
from citables_tools._files.sheet import BATCH_ROWS, MOST_PREAMBLE, Batch, Report, Request, Sheet, numbered, plain
from citables_tools._files.xlsx.cells import Book, Row

_MOST_CELLS = 10**8
#: More wholly empty columns than this lie before a stray cell, and are no part of the table.
_MOST_EMPTY_COLUMNS = 256


def _choose(book: Book, request: Request, title: str | None) -> tuple[str, Row]:
    """The sheet, and its header: an empty row 0 if it is to have none."""
    titles = [each for each in book.sheets if title is None or plain(each) == plain(title)]
    if not titles:
        raise InputError(f"there is no sheet {title!r}; the sheets are {', '.join(book.sheets)}")
    if title in titles:
        titles = [title]
    if not request.has_header:
        filled = [each for each in titles if next(book.rows(each), None)] if len(titles) > 1 else titles
        if len(filled) > 1:
            raise InputError(f"the sheets {', '.join(filled)} all have cells: give --sheet")
        return (filled or titles)[0], (0, {})

    def likeness(row: Row) -> tuple[int, bool]:
        return request.matches(row[1].values()), max(row[1], default=0) > 0

    headers: dict[str, Row] = {}
    for each in titles:
        headers[each] = 0, {}
        for row in islice(book.rows(each), MOST_PREAMBLE):
            if not headers[each][0] or likeness(row) > likeness(headers[each]):
                headers[each] = row
            if likeness(row) >= (len(request.required) + len(request.optional), True):
                break
    found = {each: request.matches(headers[each][1].values()) for each in titles}
    chosen = max(titles, key=lambda each: (found[each], headers[each][0] > 0))
    fitting = [each for each in titles if found[each] == found[chosen] >= len(request.required)]
    if len(fitting) > 1:
        raise InputError(f"the sheets {', '.join(fitting)} all have those columns: give --sheet")
    return chosen, headers[chosen]


class _Spool:
    """Rows kept in a temporary file, since parsing their XML takes far longer than all else."""

    def __init__(self, rows: Iterable[Row], stack: ExitStack) -> None:
        self._file = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115 (the stack closes it)
        self._starts: list[int] = []
        self.columns: set[int] = set()
        self.length = self.last = 0
        rows = iter(rows)
        while batch := list(islice(rows, BATCH_ROWS)):
            self._starts.append(self._file.tell())
            pickle.dump(batch, self._file)
            self.columns.update(chain.from_iterable(cells for _, cells in batch))
            self.length, self.last = self.length + len(batch), batch[-1][0]

    def records(self, columns: Sequence[int]) -> Iterator[Records]:
        for start in self._starts:
            self._file.seek(start)
            batch: list[Row] = pickle.load(self._file)
            yield [number for number, _ in batch], [list(map(cells.get, columns)) for _, cells in batch]


def _merged_down(ranges: Iterable[str], column: int) -> dict[int, int]:
    """The last row of each merged range that starts in a column, by its first."""
    boxes = map(range_boundaries, ranges)
    return {top: bottom for left, top, _, bottom in boxes if left == column + 1 and top and bottom}


def _filled_down(batches: Iterable[Records], at: int, merged: dict[int, int]) -> Iterator[Records]:
    """A label that is merged over several rows is saved only in the first."""
    label, last = None, 0
    for lines, rows in batches:
        for line, cells in zip(lines, rows, strict=True):
            if line in merged:
                label, last = cells[at], merged[line]
            elif line <= last:
                cells[at] = label
        yield lines, rows


def read_workbook(path: Path, request: Request, title: str | None, stack: ExitStack, report: Report) -> Sheet:
    with zipfile.ZipFile(path) as package:
        book = Book(package)
        chosen, (top, names) = _choose(book, request, title)
        if request.has_header:
            request.locate([str(name).strip() for name in names.values()])
        spool = _Spool((row for row in book.rows(chosen, report) if row[0] > top and row[1] != names), stack)
    used = sorted(spool.columns | names.keys())
    width = used[-1] + 1 if used else 0
    columns = used if request.has_header and width - len(used) > _MOST_EMPTY_COLUMNS else range(width)
    if spool.length * len(columns) > _MOST_CELLS:
        size = f"{len(columns):,} columns and {spool.length:,} rows"
        raise InputError(f"its {size} are past the limit of {_MOST_CELLS:,} cells: remove some, or save it as CSV")
    header = [str(names.get(at, "")).strip() for at in columns] if request.has_header else numbered(width)
    found = request.locate(header)
    shape = Shape(len(header), list(found.values()), request.pooled, place="row")
    if unsaved := [book.unsaved[columns[at]] for at in found.values() if columns[at] in book.unsaved]:
        advice = "such cells are taken to be empty, so open the file in a spreadsheet, recalculate and save it"
        warnings.warn(f"row {min(unsaved)} has a formula that was never calculated: {advice}", stacklevel=1)

    def batches(places: Sequence[int]) -> Iterator[Batch]:
        records = shape.without_notes(spool.records(columns))
        # A merged count is not repeated in this way, since it would be added up once for each row.
        for at in map(found.__getitem__, request.groups):
            records = _filled_down(records, at, _merged_down(book.merged, columns[at]))
        for lines, rows in records:
            if rows:
                yield lines, [[cells[at] for cells in rows] for at in places]

    return Sheet(header, found, batches, spool.last, place="row")
