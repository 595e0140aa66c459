"""Where the rows came from. A *row* is a position among those read, and a *line* is the file's number for it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice

from citables_tools._files.sheets.request import Layout, Request
from citables_tools._files.sheets.sheet import Sheet

_MOST_LISTED = 20


@dataclass(frozen=True)
class Source:
    sheet: Sheet
    request: Request
    #: The line of each row.
    lines: Sequence[int]

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def layout(self) -> Layout:
        return self.request.layout

    def where(self, rows: Iterable[int]) -> str:
        """For a message: the lines of the first of some rows."""
        return self.sheet.where([self.lines[row] for row in islice(rows, _MOST_LISTED)])

    def blank_lines(self) -> int:
        """How many blank lines lie among the rows of a file with one column, where a missing value looks like that."""
        if len(self.sheet.header) > 1 or (not self.sheet.header.lines and self.layout.has_header):
            return 0
        first, last, left_out = self.lines[0], self.lines[-1], self.sheet.left_out
        runs = (run for lines in (*left_out.no_rows.values(), *left_out.unwanted.values()) for run in lines.runs)
        return last - first + 1 - len(self) - sum(len(run) for run in runs if first < run.start < last)
