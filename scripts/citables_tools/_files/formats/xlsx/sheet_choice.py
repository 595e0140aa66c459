"""Which worksheet of a workbook has the requested columns, and the row that its table starts from."""

from __future__ import annotations

from itertools import islice, takewhile
from typing import NamedTuple

from citables import GuessWarning, InputError
from citables._door import warn
from citables_tools._common.option import Option
from citables_tools._files.contents.names import listed, plain, quoted
from citables_tools._files.formats.xlsx.cells import Findings
from citables_tools._files.formats.xlsx.workbook import Book
from citables_tools._files.layout.header_guess import likeness, nearness
from citables_tools._files.sheets.request import Request
from citables_tools._files.sheets.sheet import MOST_PREAMBLE


class Start(NamedTuple):
    """Where a worksheet's table starts."""

    #: How many of the requested names are in that row and those near it, and how many in that row alone.
    found: tuple[int, int]
    #: The number of that row, or 0 if the worksheet is empty.
    line: int


def _find_start(book: Book, title: str, request: Request) -> Start:
    layout, everything = request.layout, len(request.required)
    rows = book.rows(title, Findings())
    if not layout.has_header:
        return Start((0, 0), next(rows, (0, {}))[0])
    if (stated := layout.header) is not None:
        rows = (row for row in takewhile(lambda row: row[0] <= stated.last, rows) if row[0] in stated)
    lines, headings, shapes = [], [], []
    for line, cells in islice(rows, MOST_PREAMBLE):
        lines.append(line)
        headings.append(request.headings_among(cells.values()))
        shapes.append((max(cells) > 0, len(cells) > 1))
        if layout.rows is None and request.count_found(headings[-1]) == everything and max(cells) > 0:
            break
    if stated is not None and lines:
        together = request.count_found({heading for row in headings for heading in row})
        return Start((together, together), lines[0])
    found = [likeness(request, lines, headings, at) for at in range(len(lines))]

    def rank(at: int) -> tuple[int, ...]:
        return *found[at], len(headings[at]), *shapes[at], nearness(request, lines[at], found[at][1])

    best = max(range(len(lines)), key=rank, default=None)
    return Start((0, 0), 0) if best is None else Start(found[best], lines[best])


def choose_sheet(book: Book, request: Request) -> tuple[str, Start]:
    """The worksheet, and the row that its table starts from. A visible sheet is preferred to a hidden one."""
    given = request.layout.sheet
    titles = [title for title in book.sheets if given is None or plain(title) == plain(given)]
    if not titles:
        raise InputError(f"there is no sheet {given!r}; the sheets are {listed(list(book.sheets), 60)}")
    starts = {title: _find_start(book, title, request) for title in ([given] if given in titles else titles)}

    def rank(title: str) -> tuple[int, ...]:
        around, within = starts[title].found
        return around, starts[title].line > 0, title not in book.hidden, within

    chosen = max(starts, key=rank)
    fitting = [title for title in starts if rank(title) == rank(chosen) and starts[title].line]
    by_name = request.layout.has_header and request.named
    if len(fitting) > 1 and (not by_name or starts[chosen].found[0] >= len(request.named)):
        raise InputError(
            f"the sheets {listed(fitting, 60)} all have {'those columns' if by_name else 'cells'}: "
            f"give one, such as {Option('sheet', chosen)}"
        )
    if chosen in book.hidden and given is None:
        remedy = f"if it is the right one, give {Option('sheet', chosen)}"
        warn(GuessWarning(f"the sheet {quoted(chosen)} is hidden, but is read since it has those columns: {remedy}"))
    return chosen, starts[chosen]
