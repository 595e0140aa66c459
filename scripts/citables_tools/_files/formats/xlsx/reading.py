"""An xlsx file as a sheet: the table on one of its worksheets."""

from __future__ import annotations

import zipfile
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from itertools import chain, islice, takewhile
from pathlib import Path

from citables import GuessWarning, InputError, LeftOutWarning
from citables._door import warn
from citables_tools._files.contents.cells import Cell
from citables_tools._files.contents.names import listed, quoted
from citables_tools._files.formats.shared.spool import Spool
from citables_tools._files.formats.xlsx.cells import Findings, StoredRow
from citables_tools._files.formats.xlsx.sheet_choice import choose_sheet
from citables_tools._files.formats.xlsx.workbook import Book
from citables_tools._files.formats.xlsx.writing import MOST_XLSX_ROWS
from citables_tools._files.layout.header_guess import REACH, ROWS_SAMPLED
from citables_tools._files.layout.header_rows import Merge, row_of
from citables_tools._files.layout.notes import Records
from citables_tools._files.layout.table_head import TableHead
from citables_tools._files.sheets.request import Request
from citables_tools._files.sheets.sheet import BATCH_ROWS, MOST_PREAMBLE, Batch, Report, Sheet, check_cells

#: A stray cell far to the right makes many empty columns. If there are more than this, they are all left out.
_MOST_EMPTY_COLUMNS = 256


class _Worksheet:
    """A worksheet's rows, in a temporary file. All are parsed first, since its merged cells are listed after them."""

    def __init__(self, rows: Iterator[StoredRow], findings: Findings, start: int, stack: ExitStack) -> None:
        self.findings = findings
        self._spool: Spool[list[StoredRow]] = Spool(stack)
        self.used: set[int] = set()
        self.length = self.last = 0
        while batch := list(islice(rows, BATCH_ROWS)):
            self._spool.add(batch)
            self.used.update(chain.from_iterable(cells for line, cells in batch if line >= start))
            self.length, self.last = self.length + len(batch), batch[-1][0]

    def batches(self) -> Iterator[list[StoredRow]]:
        for batch in self._spool:
            yield [row for row in batch if self.findings.settle(row[1])] if self.findings.zeros else batch

    def between(self, lines: range) -> dict[int, dict[int, Cell]]:
        rows = takewhile(lambda row: row[0] < lines.stop, chain.from_iterable(self.batches()))
        return {line: cells for line, cells in rows if line in lines}


def _filled_down(batches: Iterable[Records], at: int, merges: Iterable[Merge]) -> Iterator[Records]:
    """Copy each merged label in a column to all the rows that it spans. A worksheet saves it only in the first."""
    ends = {merge.lines[0]: merge.lines[-1] for merge in merges if merge.places[0] == at}
    label, last = None, 0
    for lines, rows in batches:
        for number, line in enumerate(lines if ends else ()):
            if line in ends:
                label, last = rows[number][at], ends[line]
            elif line <= last:
                rows[number] = [*rows[number][:at], label, *rows[number][at + 1 :]]
        yield lines, rows


class _Table:
    def __init__(self, worksheet: _Worksheet, start: int, request: Request) -> None:
        self._worksheet, self._request = worksheet, request
        layout = request.layout
        start = start if layout.header is None else layout.header.first
        near = range(max(start - REACH, 1), start + ROWS_SAMPLED)
        top = worksheet.between(near)
        used = sorted(worksheet.used.union(*(top[line] for line in top if line < start and layout.header is None)))
        width = max(worksheet.used, default=-1) + 1
        is_sparse = layout.has_header and width - len(worksheet.used) > _MOST_EMPTY_COLUMNS
        self._columns = [at for at in used if at < width] if is_sparse else list(range(width))
        check_cells(worksheet.length, len(self._columns))
        self._merges = [Merge(lines, self._places_of(columns)) for lines, columns in worksheet.findings.merged]
        self._merges = [merge for merge in self._merges if merge.places]

        rows = [row_of(line, self._cells(top.get(line, {}))) for line in near]
        head = TableHead(rows, max(start, 1), request, "row", self._merges, [at + 1 for at in self._columns])
        self.header, self.left_out, self._last_heading = head.header, head.left_out, head.last_line
        self._repeats = [top.get(row.line) for row in head.rows]
        self.places, self._shape = head.locate()
        self._warn_of_unseen()

    def _places_of(self, columns: range) -> range:
        return range(bisect_left(self._columns, columns.start), bisect_left(self._columns, columns.stop))

    def _cells(self, cells: dict[int, Cell]) -> Sequence[Cell]:
        return list(map(cells.get, self._columns))

    def _warn_of_unseen(self) -> None:
        """Warn wherever what is read differs from what a spreadsheet would show."""
        findings = self._worksheet.findings
        columns = {name: self._columns[at] for name, at in self.places.items()}
        if rows := list(filter(None, map(findings.first_uncalculated, columns.values()))):
            fault = f"row {min(rows)} has a formula that was never calculated"
            remedy = "open the file in a spreadsheet, recalculate and save it"
            if self._request.layout.is_zero(None):
                raise InputError(f"{fault}, which --zero blank would take for 0: {remedy}")
            warn(LeftOutWarning(f"{fault}: such cells are taken to be empty, so {remedy}"))
        if hidden := [name for name, at in columns.items() if any(at in run for run in findings.hidden_columns)]:
            warn(GuessWarning(f"the column {listed(hidden)} is hidden in the sheet, but is read"))
        if self._shape.counts_blank_lines and not self._request.layout.states_rows:
            last = self._worksheet.last
            warn(GuessWarning(f"the column is taken to end at row {last}: if blanks follow it, give --rows"))

    def _body(self) -> Iterator[Records]:
        for batch in self._worksheet.batches():
            lines, rows = [], []
            for line, cells in batch:
                if line <= self._last_heading:
                    continue
                if cells in self._repeats:
                    self.left_out.no_rows["the header again"].add(line)
                else:
                    lines.append(line)
                    rows.append(self._cells(cells))
            yield lines, rows

    def _lone_column(self) -> Iterator[Records]:
        """The rows of a table of one column, including the blank ones, which a worksheet does not store."""
        stated = self._request.layout.rows
        last = min(stated.last, MOST_XLSX_ROWS) if stated is not None and stated.has_end else self._worksheet.last
        lines = range(self._last_heading + 1, last + 1)
        filled = self._worksheet.between(lines)
        yield lines, [self._cells(filled.get(line, {})) for line in lines]

    def batches(self, places: Sequence[int]) -> Iterator[Batch]:
        records = self._lone_column() if self._shape.counts_blank_lines else self._body()
        # Only labels are filled down. A merged count would be added up once for each row that it spans.
        for name in (*self._request.groups, *self._request.filters):
            records = _filled_down(records, self.places[name], self._merges)
        for lines, rows in self._shape.rows_among(records):
            if rows:
                yield lines, [[cells[at] for cells in rows] for at in places]


def read_workbook(path: Path, request: Request, stack: ExitStack, report: Report) -> Sheet:
    with zipfile.ZipFile(path) as package:
        book, findings = Book(package), Findings()
        title, start = choose_sheet(book, request)
        try:
            if request.layout.has_header and start.found[0] < len(request.named):
                # A column seems to be absent. Reading just the top of the sheet gives that error without a long wait.
                top = takewhile(lambda row: row[0] < start.line + MOST_PREAMBLE, book.rows(title, findings))
                _Table(_Worksheet(top, findings, start.line, stack), start.line, request)
            worksheet = _Worksheet(book.rows(title, findings, report), findings, start.line, stack)
            table = _Table(worksheet, start.line, request)
        except InputError as error:
            if len(book.sheets) == 1:
                raise
            raise InputError(f"in the sheet {quoted(title)}, {error}") from None
    sheet = Sheet(f"the sheet {quoted(title)} of a workbook", table.header, table.batches, worksheet.last, table.places)
    return replace(sheet, left_out=table.left_out, spooled=True, hidden=worksheet.findings.hidden_rows, line_word="row")
