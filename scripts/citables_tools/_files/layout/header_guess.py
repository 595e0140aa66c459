"""Which rows of a text file or a worksheet are its header, if the user does not say.

The header starts from the row that has the requested names. It takes in a row below that divides its headings or gives
their units, and a row above that is needed to tell columns apart. Only the layout decides this, and no list of words.
"""

from __future__ import annotations

from collections.abc import Sequence, Set
from itertools import chain, groupby
from typing import NamedTuple

from citables import GuessWarning, InputError
from citables._door import read_outcome, warn
from citables_tools._files.contents.numbers import is_number, is_numeric, is_year
from citables_tools._files.layout.header_rows import Merge, Row, header_of, spread
from citables_tools._files.sheets.header import Header
from citables_tools._files.sheets.lines import Lines
from citables_tools._files.sheets.request import Request

#: How many rows a header is guessed to have above, and below, the one with the names.
REACH = 4
#: How many rows below that one are enough to show what the body is like.
ROWS_SAMPLED = 30


def likeness(request: Request, lines: Sequence[int], headings: Sequence[Set[str]], at: int) -> tuple[int, int]:
    """How many of the requested names are in a row and those near it, and how many in that row alone.

    `headings` has the requested headings that were found in each row.
    """
    if not headings[at]:
        return 0, 0
    near = range(max(at - REACH, 0), min(at + REACH + 1, len(lines)))
    around = {heading for other in near if abs(lines[other] - lines[at]) <= REACH for heading in headings[other]}
    return request.count_found(around), request.count_found(headings[at])


def nearness(request: Request, line: int, found: int) -> int:
    """A rank for rows that have the names. In a stack of tables, the header nearest above --rows ranks highest."""
    rows = request.layout.rows
    return line if found and rows is not None and line < rows.first else 0


class _Signs(NamedTuple):
    """What shows whether the row just under a header is more of the header, or the first row of data."""

    #: Its cells that are numbers, outside the stub.
    numbers: list[str]
    #: It has different cells under one heading, as Men and Women under Deaths.
    divides: bool
    #: It divides several headings in the same way.
    repeats: bool
    #: It is blank under the headings that it does not divide, though the next row is not.
    only_divides: bool
    #: It reads 1, 2, 3 and so on, even above columns of words.
    numbers_columns: bool
    #: Its stub is blank, though the rows below it have labels there.
    unlabelled: bool
    #: It is unlike a row of data, which has a label in the stub, under a heading of the stub's own.
    shares_stub: bool
    #: All its cells are words or years that stand above numbers.
    heads_numbers: bool
    #: That is so of its cells under one of the headings that it divides.
    heads_a_span: bool
    #: A cell of the header is merged down into it.
    merged_down: bool
    #: The header's last row has a cell that is merged across columns.
    merged_across: bool

    def show_headings(self) -> bool:
        if not self.divides:
            return self.unlabelled and self.heads_numbers
        if not self.numbers:
            return self.heads_a_span or (self.merged_across and (self.merged_down or self.shares_stub or self.repeats))
        if all(map(is_year, self.numbers)) and (self.repeats or (self.heads_numbers and self.shares_stub)):
            return True
        return self.unlabelled and (self.merged_down or self.repeats)

    def leave_doubt(self) -> bool:
        return self.numbers_columns or (self.divides and (self.unlabelled or self.repeats or self.only_divides))


class Guess:
    """The rows that make a header, grown down and then up from the one that has the names.

    `rows` are consecutive, blank ones included, and `anchor` is the index of the one with the names.
    """

    def __init__(self, rows: Sequence[Row], anchor: int, request: Request, merges: Sequence[Merge], line_word: str):
        self._request, self._line_word = request, line_word
        # Blank rows below the names are passed over, since some headers have one as spacing.
        self._rows = [*rows[: anchor + 1], *(row for row in rows[anchor + 1 :] if row.filled)]
        self._merges = [merge for merge in merges if rows[0].line <= merge.lines[0] <= rows[-1].line]
        self._start, self._end = anchor, anchor + 1
        #: The stub is the table's first column, in which its rows have their labels.
        self._stub = min((row.filled[0] for row in rows[anchor:] if row.filled), default=0)
        self._doubts: list[str] = []
        while self._end - anchor <= REACH and self._continues_below():
            self._end += 1
        while self._start > max(anchor - REACH, 0) and self._continues_above():
            self._start -= 1

    @property
    def rows(self) -> list[Row]:
        return list(self._rows[self._start : self._end])

    def check(self, places: dict[str, int]) -> None:
        """Warn of each row that could be read another way. `places` says where the requested columns are."""
        if len(self.rows) == 1:
            self._check_lone_row(self.rows[0], list(places.values()))
        if any(self._describes_outcomes(places[name]) for name in self._request.outcomes):
            self._doubt_first_row()
        for doubt in dict.fromkeys(self._doubts):
            warn(GuessWarning(doubt))

    def _check_lone_row(self, row: Row, places: list[int]) -> None:
        """A header of one row may really be data, if columns were named by position or by one of their values."""
        here, body = f"{self._line_word} {row.line}", self._rows[self._end :]
        has_number = any(is_number(row.at(at)) for at in places)
        recurs = any(row.at(at) and row.at(at) == other.at(at) for at in places for other in body)
        if not self._request.named:
            remedy = f"if it is a row, give --no-header, and if it is the header, --header {row.line}"
            if any(is_number(row.at(at)) and not is_year(row.at(at)) for at in places):
                raise InputError(f"{here} has a number where a name belongs: {remedy}")
            if has_number or recurs:
                self._doubts.append(f"{here} is taken for the header: {remedy}")
        elif recurs and self._start and len(self._rows[self._start - 1].filled) >= len(row.filled):
            remedy = f"name columns by their headings, or if it is the header, give --header {row.line}"
            self._doubts.append(f"{here} is taken for the header, but is like the rows around it: {remedy}")

    def _describes_outcomes(self, place: int) -> bool:
        """Surveys and trials export a row of questions or labels under the names, which would pass for a failure."""
        if len(self._rows) < self._end + 3 or self._request.layout.rows is not None:
            return False
        row, *below = self._rows[self._end :]
        text = row.at(place)
        if is_numeric(text) or read_outcome(text) is not None or any(other.at(place) == text for other in below):
            return False
        is_unlabelled = not row.at(self._stub) and all(other.at(self._stub) for other in below)
        words = (at for at in row.filled if not is_numeric(row.at(at)))
        return is_unlabelled or any(self._stands_over_numbers(row, at) for at in words)

    def _is_merged_into(self, upper: Sequence[Row], lower: Row) -> bool:
        tops = {row.line for row in upper}
        return any(merge.lines[0] in tops and lower.line in merge.lines for merge in self._merges)

    def _is_merged_across(self, row: Row) -> bool:
        return any(merge.lines[0] == row.line and len(merge.places) > 1 for merge in self._merges)

    def _divided_spans(self, row: Row) -> list[list[int]]:
        """The runs of columns that share their headings so far, and in which a row has different cells."""
        levels = spread([*self.rows, row], self._merges)[:-1]
        runs = groupby(range(len(levels[0])), lambda place: [level[place] for level in levels])
        spans = ([place for place in places if row.at(place)] for headings, places in runs if any(headings))
        return [span for span in spans if len({row.at(place) for place in span}) > 1]

    def _stands_over_numbers(self, row: Row, place: int) -> bool:
        """Whether a cell is a word above numbers, or a year above numbers that are no years."""
        text, below = row.at(place), [other.at(place) for other in self._rows[self._end + 1 :]]
        numbers = [cell for cell in below if is_number(cell.rstrip("% "))]
        if self._request.layout.is_mark(text):
            return False
        if is_year(text):
            return not all(map(is_year, numbers))
        return not is_numeric(text) and len(numbers) > sum(not is_numeric(cell) for cell in below)

    def _finds_more(self, rows: list[Row]) -> bool:
        """Whether a requested name fits only under this taller header. A bare number may be meant as a position."""
        before, after = header_of(self.rows, self._merges), header_of(rows, self._merges)
        names = (name for name in self._request.named if not is_number(name) or is_year(name))
        return any(after.fitting(name) and not before.fitting(name) for name in names)

    def _signs(self, row: Row) -> _Signs:
        upper, spans = self.rows, self._divided_spans(row)
        divisions = [[row.at(place) for place in span] for span in spans]
        cells = [place for place in row.filled if place != self._stub]
        has_label = bool(row.at(self._stub))
        unlabelled = not has_label and any(other.at(self._stub) for other in self._rows[self._end + 1 :])
        following = self._rows[min(self._end + 1, len(self._rows) - 1)]
        undivided_below = set(following.filled) - {self._stub, *cells}
        texts = [row.at(place) for place in row.filled]
        is_counting = len(texts) > 2 and texts == [str(number + 1) for number in range(len(texts))]
        return _Signs(
            numbers=[row.at(place) for place in cells if is_number(row.at(place).rstrip("% "))],
            divides=bool(spans),
            repeats=len(divisions) > 1 and all(division == divisions[0] for division in divisions),
            only_divides=set(cells) == set(chain(*spans)) and bool(undivided_below),
            numbers_columns=is_counting and any(not is_numeric(following.at(place)) for place in row.filled),
            unlabelled=unlabelled,
            shares_stub=unlabelled or not any(other.at(self._stub) for other in upper) or self._stub in chain(*spans),
            heads_numbers=bool(cells) and all(self._stands_over_numbers(row, place) for place in cells),
            heads_a_span=any(all(self._stands_over_numbers(row, place) for place in span) for span in spans),
            merged_down=self._is_merged_into(upper, row),
            merged_across=self._is_merged_across(upper[-1]),
        )

    def _continues_below(self) -> bool:
        stated, upper = self._request.layout.rows, self.rows
        if self._end == len(self._rows):
            return False
        row = self._rows[self._end]
        if stated is not None and row.line == stated.first:
            return False
        signs = self._signs(row)
        if (signs.divides or signs.heads_numbers) and self._finds_more([*upper, row]):
            return True
        here, is_header = f"{self._line_word} {row.line}", signs.show_headings()
        is_named = bool(self._request.headings_among(row.texts[self._stub + 1 :]))
        if is_header and not (is_named or signs.merged_down or signs.merged_across):
            without_it = Lines(range(upper[0].line, upper[-1].line + 1))
            self._doubts.append(f"{here} is taken for part of the header: if it is a row, give --header {without_it}")
        elif not is_header and signs.leave_doubt():
            self._doubt_first_row()
        return is_header

    def _doubt_first_row(self) -> None:
        line = self._rows[self._end].line
        remedy = f"if it is part of the header, give --header {self._rows[self._start].line}-{line}"
        self._doubts.append(f"{self._line_word} {line} is taken for a row: {remedy}")

    def _continues_above(self) -> bool:
        row, lower = self._rows[self._start - 1], self.rows
        is_title = max(row.filled, default=0) <= self._stub and not self._request.headings_among(row.texts)
        if is_title or row.at(0).startswith("#"):
            return False
        before, after = header_of(lower, self._merges), header_of([row, *lower], self._merges)
        tells_apart = _count_repeated(after) < _count_repeated(before)
        return tells_apart or self._finds_more([row, *lower]) or self._is_merged_into([row], lower[0])


def _count_repeated(header: Header) -> int:
    names = [name for name in header.names if name]
    return len(names) - len(set(names))
