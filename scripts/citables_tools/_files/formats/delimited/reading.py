"""Delimited text as a sheet: its header, and how its records line up under that."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import compress, islice
from operator import itemgetter
from typing import cast

from citables import GuessWarning, InputError, LeftOutWarning
from citables._door import warn
from citables_tools._files.contents.names import by_position
from citables_tools._files.contents.numbers import is_numeric
from citables_tools._files.formats.delimited.records import LINE_BREAK, records_of
from citables_tools._files.formats.delimited.separator import NAMES, Top, find_first_row, find_header, split, top_of
from citables_tools._files.formats.shared.encoding import MOST_LINE, Text
from citables_tools._files.layout.header_guess import REACH, ROWS_SAMPLED
from citables_tools._files.layout.header_rows import Row, row_of
from citables_tools._files.layout.notes import Records
from citables_tools._files.layout.table_head import TableHead
from citables_tools._files.sheets.request import Request
from citables_tools._files.sheets.sheet import BATCH_ROWS, Batch, Sheet

#: Short rows are filled out with empty cells. Without this limit on them, a small file could use up the memory.
_MOST_PADDING = 5 * 10**7
#: A line that starts with an identifier such as #12 is a row. So is a whole line that starts with a tag, as #metoo.
_NUMBERED, _TAG = re.compile(r"#\d+"), re.compile(r"#[^\s#]+")
#: If a value starts with one of these, its line may be blank or a comment, and needs a closer look.
_VOID = frozenset(("", " ", "\t", "\xa0", "#"))


def _has_row_names(header_line: str, header: list[str], sample: list[list[str]], numeric: list[int]) -> bool:
    """R writes a header one field short, and puts the name of each row first."""
    full = [cells for cells in sample if len(cells) > 1]
    last = len(header) - (not header[-1])  # A separator may end every line, the header too.
    if not full or any(len(cells) != len(header) + 1 for cells in full) or not any(cells[last] for cells in full):
        return False
    labels = [cells[0] for cells in full]
    counting = labels == [str(number) for number in range(1, len(labels) + 1)]
    unshifted_fails = not all(is_numeric(cells[at]) for cells in full for at in numeric)
    return len(set(labels)) == len(labels) and (header_line.startswith('"') or counting or unshifted_fails)


def _is_counting(header: list[str]) -> bool:
    """pandas names columns 0, 1, 2 … if they have no names, and people may start from 1."""
    names = [name for name in header if name]
    return any(names == [str(start + at) for at in range(len(names))] for start in (0, 1))


def _may_be_split_number(cells: list[str]) -> bool:
    """Whether two neighbouring fields may be one number, such as 1,250, that lacks its quotes."""
    return any(cells[at][-1:].isdigit() and re.fullmatch(r"\d{3}(\.\d*)?", after) for at, after in enumerate(cells[1:]))


class _Table:
    def __init__(self, text: Text, request: Request) -> None:
        top, layout = top_of(text, request), request.layout
        self._text, self._request = text, request
        self._warned: set[str] = set()
        self._start, self.separator = (find_header if layout.has_header else find_first_row)(top, request)
        # Spaces after a separator are part of the next cell, unless the header has such spaces too.
        self._padded = self.separator == " " or self.separator + " " in top.line(self._start)
        self._batch_rows = min(BATCH_ROWS, 4 * MOST_LINE // max(text.longest_line, 1))
        first_batches = islice(self._records(self._start), 1 + ROWS_SAMPLED // self._batch_rows)
        sample = {line: records[at] for lines, records in first_batches for at, line in enumerate(lines)}

        self._head = head = TableHead(self._rows_near_start(top, sample), self._start, request, "line")
        self.left_out = head.left_out
        #: A header may be repeated, as on each page of a report.
        self._repeats = [sample.get(row.line, row.texts) for row in head.rows]
        body = [cells for line, cells in sample.items() if self._may_be_row(line, cells)]
        self._row_names = layout.has_header and self._add_row_names(top.line(self._start), body)
        self.header = head.header
        self.places, self._shape = head.locate()

        if self.header.could_be_positions(request) and not _is_counting(self.header.names):
            self._warn(self._start, "is taken for the header: if it is a row, give --no-header")
        widths = [len(cells) for cells in body if self._shape.is_row([*cells[: len(self.header)]])]
        #: Some programs end every row, but not the header, with a separator. So a row may have as many fields as
        #: the shortest row in the sample, if the extra ones are empty.
        self._most_fields = max(min(widths, default=0), len(self.header))
        self._is_lone_row = len(widths) == 1
        self._batch_rows = min(self._batch_rows, 4 * MOST_LINE // len(self.header))
        if len(self.header) * text.length > _MOST_PADDING + 10 * text.size:
            raise InputError(
                f"its header has {len(self.header):,} fields, and its lines far fewer: remove the spare ones"
            )

    def _records(self, first: int) -> Iterator[tuple[Sequence[int], list[list[str]]]]:
        return records_of(self._text, first, self.separator, self._padded, self._batch_rows)

    def _warn(self, line: int, doubt: str, kind: type[GuessWarning | LeftOutWarning] = GuessWarning) -> None:
        """Each doubt is reported once, though the rows may be read several times."""
        if doubt not in self._warned:
            self._warned.add(doubt)
            warn(kind(f"line {line} {doubt}"))

    def _rows_near_start(self, top: Top, sample: dict[int, list[str]]) -> list[Row]:
        first, *below = [row_of(line, cells) for line, cells in islice(sample.items(), ROWS_SAMPLED)]
        if self._request.layout.has_header and first.at(0).startswith("#"):
            first = self._uncommented(first, below)
        lines = range(max(self._start - REACH, top.first), self._start)
        above = [row_of(line, split([top.line(line)], self.separator)) for line in lines]
        return [*above, first, *below]

    def _uncommented(self, header: Row, below: list[Row]) -> Row:
        """A header may be written as a comment, but a name such as `# deaths` has a # of its own."""
        name, *others = header.texts
        if name == "#" and self.separator == " " and below and len(below[0].texts) == len(others):
            return Row(header.line, others)
        bare = name.lstrip("# ")
        is_meant = self._request.headings_among([bare]) and not self._request.headings_among([name])
        return Row(header.line, [bare, *others]) if is_meant else header

    def _may_be_row(self, line: int, cells: list[str]) -> bool:
        stated = self._request.layout.rows
        is_below = line > self._head.last_line and (stated is None or line in stated)
        return is_below and bool("".join(cells).strip()) and not cells[0].startswith("#") and cells not in self._repeats

    def _add_row_names(self, header_line: str, body: list[list[str]]) -> bool:
        header, request = self._head.header, self._request
        numeric = [at for name in request.numbers if name in request.named for at in header.fitting(name)]
        if not _has_row_names(header_line, header.names, body, numeric):
            return False
        self._head.add_unnamed_first_column()
        if named := [at for name in request.named for at in header.fitting(name)]:
            remedy = f"if it is the last that has no name, give positions, such as {by_position(named[0] + 1)}"
            guess = "so the first column is taken for R's row names"
            self._warn(
                self._start, f"has one field fewer than the rows, {guess}: {remedy} for {header.names[named[0]]!r}"
            )
        return True

    def _check_quotes(self, lines: Sequence[int], records: list[list[str]]) -> None:
        """Two stray quotes make one cell of all that lies between them."""
        spans_lines = lines[-1] - lines[0] >= len(lines)
        for at in range(len(records)) if spans_lines else [-1]:
            parts, separators = LINE_BREAK.split(self.separator.join(records[at])), len(records[at]) - 1
            if len(parts) > 1 and separators and all(part.count(self.separator) == separators for part in parts):
                doubt = "opens a quotation that takes in lines like rows: if they are, remove the quote"
                self._warn(lines[at], doubt, LeftOutWarning)

    def _is_comment(self, line: int, cells: list[str]) -> bool:
        request, is_full = self._request, len(cells) == self._shape.width
        if not cells[0].startswith("#") or (len(cells) > 1 and _NUMBERED.fullmatch(cells[0])):
            return False
        if is_full and request.layout.states_rows:
            return False
        has_values = all(at < len(cells) and cells[at].strip() and is_numeric(cells[at]) for at in self._shape.wanted)
        has_fields = is_full and len(cells) > 1 and bool("".join(cells[1:]).strip() or _TAG.fullmatch(cells[0]))
        if has_values or has_fields:
            if request.pooled and not is_numeric(cells[0]):
                self._warn(line, "starts with #, but is counted as a row: if it is a comment, leave it out by --rows")
            return False
        if is_full and request.outcomes and self._shape.is_complete([*cells]):
            self._warn(line, "is taken for a comment, and left out: if it is a row, give --rows", LeftOutWarning)
        return True

    def _check_width(self, line: int, cells: list[str]) -> None:
        width, wanted = self._shape.width, self._shape.wanted
        if len(cells) > width:
            # A line with only its first field filled has no counts that could be in the wrong column.
            has_more = len(cells) > self._most_fields and bool("".join(cells[1:]).strip())
            may_be_split = self._is_lone_row and self.separator == "," and _may_be_split_number(cells)
            misplaced = has_more or may_be_split or bool("".join(cells[width:]).strip())
        else:
            misplaced = 1 < len(cells) < width and (self._row_names or self.separator == " ")
        if misplaced:
            above = "a header" if self._request.layout.has_header else "a first row"
            raise InputError(
                f"line {line} has {len(cells)} fields under {above} of {width}, so its counts cannot be placed: name "
                "every column, and put quotes round any value that holds the separator. If it is no row, give --rows"
            )
        if len(cells) < width and (max(wanted) < len(cells) or self._request.layout.is_zero(None)):
            guess = "in such lines the last ones are taken to be empty"
            remedy = "If it is no row, leave it out by --rows"
            self._warn(line, f"has fewer fields than the header; {guess}. {remedy}", LeftOutWarning)

    def _fitted(self, line: int, cells: list[str]) -> list[str] | None:
        """A record as a row under the header, or None for a blank line, a comment or the header again."""
        width = self._shape.width
        if not "".join(cells).strip():
            return [""] if self._shape.counts_blank_lines else None
        if cells in self._repeats or self._is_comment(line, cells):
            self.left_out.no_rows["the header again" if cells in self._repeats else "comments"].add(line)
            return None
        self._check_width(line, cells)
        return cells[:width] + [""] * (width - len(cells))

    def _body(self) -> Iterator[Records]:
        for lines, records in self._records(self._start):
            headings = sum(line <= self._head.last_line for line in lines[:ROWS_SAMPLED])
            if self._shape.counts_blank_lines or any(map(any, records)):
                yield cast(Records, (lines[headings:], records[headings:]))

    def _are_plainly_rows(self, records: list[list[str]]) -> bool:
        """Whether all are as wide as the header, with something where a value belongs. Nearly every record is."""
        if set(map(len, records)) != {self._shape.width}:
            return False
        at = self._shape.wanted[-1]
        values = set(map(itemgetter(at), records))
        if any(at < len(cells) and cells[at] in values for cells in self._repeats):
            return False
        may_have_comments = "#" in "".join(map(itemgetter(0), records))
        return not may_have_comments and _VOID.isdisjoint(value[:1] for value in values)

    def batches(self, places: Sequence[int]) -> Iterator[Batch]:
        for lines, found in self._shape.rows_among(self._body()):
            if not (rows := cast("list[list[str]]", found)):
                continue
            self._check_quotes(lines, rows)
            if not self._are_plainly_rows(rows):
                fitted = self._each_fitted(lines, rows)
                lines, rows = list(compress(lines, fitted)), list(filter(None, fitted))
            if rows:
                yield lines, [list(map(itemgetter(place), rows)) for place in places]

    def _each_fitted(self, lines: Sequence[int], records: list[list[str]]) -> list[list[str] | None]:
        """The same test for each record. Only those that fail it get a closer look."""
        width, at = self._shape.width, self._shape.wanted[-1]
        names = {cells[at] for cells in self._repeats if at < len(cells)}
        return [
            cells
            if len(cells) == width and cells[at] not in names and cells[at][:1] not in _VOID and cells[0][:1] != "#"
            else self._fitted(lines[number], cells)
            for number, cells in enumerate(records)
        ]


def read_delimited(text: Text, request: Request) -> Sheet:
    table = _Table(text, request)
    kind = f"text in {text.encoding}, separated by {NAMES.get(table.separator, table.separator)}"
    return Sheet(
        kind, table.header, table.batches, text.length, table.places, table.left_out, table.separator, text.has_bom
    )
