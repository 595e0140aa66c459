"""Which rows of a text file or a worksheet are its header, and the headings that they give each column.

The header starts from the row that has the requested names. It takes in a row below that divides its headings or gives
their units, and a row above that is needed to tell columns apart. Shapes decide this, never words.
"""

from __future__ import annotations

import re
import warnings
from collections.abc import Sequence, Set
from itertools import groupby
from typing import NamedTuple

from citables import InputError
from citables_tools._files.cells import Cell, Footnoted, as_text
from citables_tools._files.header import Header
from citables_tools._files.lines import Lines
from citables_tools._files.numbers import is_number, is_numeric
from citables_tools._files.request import Request

#: How many rows a header is guessed to have above, and below, the one with the names.
REACH = 4
#: How many rows below that one are enough to show what the body is like.
ROWS_SAMPLED = 30
_YEAR = re.compile(r"(19|20)\d\d(\.0)?")


class Row(NamedTuple):
    line: int
    texts: list[str]

    def at(self, place: int) -> str:
        return self.texts[place] if place < len(self.texts) else ""

    @property
    def filled(self) -> list[int]:
        return [place for place, text in enumerate(self.texts) if text]


class Merge(NamedTuple):
    """Cells of a worksheet that are shown as one."""

    lines: range
    places: range


def row_of(line: int, cells: Sequence[Cell]) -> Row:
    return Row(line, list(map(_heading, cells)))


def _heading(cell: Cell) -> str:
    if isinstance(cell, Footnoted):
        return cell.base.strip() if is_number(cell.base) else cell
    return as_text(cell).strip()


def likeness(request: Request, lines: Sequence[int], headings: Sequence[Set[str]], at: int) -> tuple[int, int]:
    """How many of the names are in and around a row, and how many in it. `headings` has those found in each row."""
    if not headings[at]:
        return 0, 0
    near = range(max(at - REACH, 0), min(at + REACH + 1, len(lines)))
    around = {heading for other in near if abs(lines[other] - lines[at]) <= REACH for heading in headings[other]}
    return request.count_found(around), request.count_found(headings[at])


def nearness(request: Request, line: int, found: int) -> int:
    """Of rows that have the names, as the headers of stacked tables do, the best is the last above the stated rows."""
    rows = request.layout.rows
    return line if found and rows is not None and line < rows.first else 0


def _levels(rows: Sequence[Row], merges: Sequence[Merge]) -> list[list[str]]:
    """The rows, with each heading repeated over the columns that it spans."""
    width = max(len(row.texts) for row in rows)
    levels = [row.texts + [""] * (width - len(row.texts)) for row in rows]
    for depth, level in enumerate(levels[:-1]):
        across = [merge for merge in merges if rows[depth].line == merge.lines[0] and len(merge.places) > 1]
        # With nothing under it to divide it, a merged heading names just the column that holds it.
        for merge in (merge for merge in across if rows[-1].line not in merge.lines):
            for place in range(merge.places.start + 1, min(merge.places.stop, width)):
                level[place] = level[merge.places.start]
        # Where nothing is merged, a heading runs on over the blanks to its right, within the heading above it.
        for place in range(1, width) if not across else ():
            has_lower = any(lower[place] for lower in levels[depth + 1 :])
            same_parent = all(upper[place] == upper[place - 1] for upper in levels[:depth])
            is_divided = any(lower[place - 1] for lower in levels[depth + 1 :])
            if not level[place] and has_lower and is_divided and same_parent:
                level[place] = level[place - 1]
    return levels


def header_of(rows: Sequence[Row], merges: Sequence[Merge] = (), numbers: Sequence[int] | None = None) -> Header:
    levels = _levels(rows, merges)
    columns = ([level[place] for level in levels if level[place]] for place in range(len(levels[0])))
    headings = [[heading for heading, _ in groupby(column)] for column in columns]
    lines = Lines()
    lines.add_run(range(rows[0].line, rows[-1].line + 1))
    return Header(headings, lines, numbers)


def stated_rows(rows: Sequence[Row], lines: Lines, place: str) -> list[Row]:
    if not (found := [row for row in rows if row.line in lines and row.filled]):
        raise InputError(f"--header names {place} {lines}, which is empty or past the end")
    return found


class Guess:
    """`rows` are consecutive, blank ones included, and the one at `anchor` has the names."""

    def __init__(self, rows: Sequence[Row], anchor: int, request: Request, merges: Sequence[Merge], place: str):
        self._rows, self._request, self._place = rows, request, place
        self._merges = [merge for merge in merges if rows[0].line <= merge.lines[0] <= rows[-1].line]
        self._start, self._end = anchor, anchor + 1
        #: The first column of the table, which is where its rows have their labels.
        self._stub = min((row.filled[0] for row in rows[anchor:] if row.filled), default=0)
        self._doubts: list[str] = []
        while self._end - anchor <= REACH and self._continues_below():
            self._end += 1
        while self._start > max(anchor - REACH, 0) and self._continues_above():
            self._start -= 1

    @property
    def rows(self) -> list[Row]:
        return list(self._rows[self._start : self._end])

    def check(self, header: Header, places: dict[str, int]) -> None:
        """Say what could be read otherwise, once the names are known to fit."""
        last, body = self.rows[-1], self._rows[self._end :]
        if not self._request.named:
            headings = {last.at(at): [row.at(at) for row in body] for at in places.values()}
            remedy = f"if it is a row, give --no-header, and if it is the header, --header {header.lines}"
            if len(self.rows) == 1 and any(is_number(text) and not _YEAR.fullmatch(text) for text in headings):
                raise InputError(f"{self._place} {last.line} has a number where a name belongs: {remedy}")
            if any(is_number(text) or text in below for text, below in headings.items()) and len(self.rows) == 1:
                self._doubts.append(f"{self._place} {last.line} is taken for the header: {remedy}")
        for doubt in self._doubts:
            warnings.warn(doubt, stacklevel=1)

    def _is_merged_into(self, upper: Sequence[Row], lower: Row) -> bool:
        tops = {row.line for row in upper}
        return any(merge.lines[0] in tops and lower.line in merge.lines for merge in self._merges)

    def _is_merged_across(self, row: Row) -> bool:
        return any(merge.lines[0] == row.line and len(merge.places) > 1 for merge in self._merges)

    def _divided_spans(self, row: Row) -> list[list[int]]:
        """The runs of columns that share their headings so far, and in which a row has different cells."""
        levels = _levels([*self.rows, row], self._merges)[:-1]
        runs = groupby(range(len(levels[0])), lambda place: [level[place] for level in levels])
        spans = ([place for place in places if row.at(place)] for headings, places in runs if any(headings))
        return [span for span in spans if len({row.at(place) for place in span}) > 1]

    def _stands_over_numbers(self, row: Row, place: int) -> bool:
        """Whether a cell is a word above numbers, or a year above numbers that are no years."""
        text, below = row.at(place), [other.at(place) for other in self._rows[self._end + 1 :]]
        numbers = [cell for cell in below if is_number(cell.rstrip("% "))]
        if self._request.layout.is_mark(text):
            return False
        if _YEAR.fullmatch(text):
            return not all(map(_YEAR.fullmatch, numbers))
        return not is_numeric(text) and 2 * len(numbers) > sum(not is_numeric(cell) for cell in below) + len(numbers)

    def _continues_below(self) -> bool:
        stated = self._request.layout.rows
        if self._end == len(self._rows) or not (row := self._rows[self._end]).filled:
            return False
        if stated is not None and row.line == stated.first:
            return False
        upper, spans = self.rows, self._divided_spans(row)
        divisions = [[row.at(place) for place in span] for span in spans]
        cells = [place for place in row.filled if place != self._stub]
        numbers = [row.at(place) for place in cells if is_number(row.at(place).rstrip("% "))]
        only_years = all(map(_YEAR.fullmatch, numbers))
        unlabelled = not row.at(self._stub) and any(other.at(self._stub) for other in self._rows[self._end + 1 :])
        # The labels' own heading stands in just one of a header's rows.
        shares_stub = unlabelled or not any(other.at(self._stub) for other in upper)
        repeats = len(divisions) > 1 and all(division == divisions[0] for division in divisions)
        merged_down, merged_across = self._is_merged_into(upper, row), self._is_merged_across(upper[-1])
        heads_numbers = bool(cells) and all(self._stands_over_numbers(row, place) for place in cells)

        if spans and numbers:
            continues = (merged_down and unlabelled) or (repeats and (unlabelled or only_years))
            continues = continues or (only_years and heads_numbers and (shares_stub or spans[0][0] == self._stub))
        elif spans:
            over_numbers = any(all(self._stands_over_numbers(row, place) for place in span) for span in spans)
            continues = over_numbers or (merged_across and (merged_down or shares_stub or repeats))
        else:
            continues = unlabelled and heads_numbers

        here, with_it = f"{self._place} {row.line}", f"--header {upper[0].line}-{row.line}"
        is_confirmed = bool(self._request.headings_among(row.texts[self._stub + 1 :]))
        if continues and not (is_confirmed or merged_down or merged_across):
            without_it = Lines(other.line for other in upper)
            self._doubts.append(f"{here} is taken for part of the header: if it is a row, give --header {without_it}")
        elif not continues and ((spans and unlabelled) or (heads_numbers and len(numbers) > 1)):
            self._doubts.append(f"{here} is taken for a row: if it is part of the header, give {with_it}")
        return continues

    def _continues_above(self) -> bool:
        row, lower = self._rows[self._start - 1], self.rows
        is_title = max(row.filled, default=0) <= self._stub and not self._spans_a_part(row)
        if is_title or row.at(0).startswith("#"):
            return False
        before, after = header_of(lower, self._merges), header_of([row, *lower], self._merges)
        tells_apart = _count_repeated(after) < _count_repeated(before)
        finds_more = any(after.fitting(name) and not before.fitting(name) for name in self._request.named)
        return tells_apart or finds_more or self._is_merged_into([row], lower[0])

    def _spans_a_part(self, row: Row) -> bool:
        """Whether a lone cell at the left is asked for as a heading."""
        return bool(self._request.headings_among(row.texts))


def _count_repeated(header: Header) -> int:
    names = [name for name in header.names if name]
    return len(names) - len(set(names))
