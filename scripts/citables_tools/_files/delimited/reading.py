"""Delimited text: its records, and how they line up under its header."""

from __future__ import annotations

import csv
import re
import warnings
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate, chain, compress, islice
from operator import itemgetter

from citables import InputError
from citables_tools._files.delimited.separator import find_first_row, find_header, top_lines
from citables_tools._files.encoding import MOST_LINE, Text
from citables_tools._files.notes import Records, Shape
from citables_tools._files.numbers import is_numeric
from citables_tools._files.sheet import BATCH_ROWS, Batch, Request, Sheet, numbered

_MOST_CELL = 1 << 20
#: Short rows are filled out to the header's width, by which a small file could stand for a vast one.
_MOST_PADDING = 5 * 10**7
_BREAK = re.compile(r"\r\n|\r|\n")
#: An identifier such as #12 starts no comment.
_NUMBERED = re.compile(r"#\d+")
_VOID = frozenset(("", " ", "\t", "\xa0", "#"))
#: No decoded text has this character. Put after the last line, it is a record only if no quotation is still open.
_END = "\udfff"


def _records(text: Text, start: int, separator: str, padded: bool, size: int) -> Iterator[Records]:
    """Batches of records from a line on."""
    csv.field_size_limit(_MOST_CELL)
    lines: Iterator[str] = islice(text.lines(), start, None)
    if separator == " ":
        lines = (line.strip() + "\n" for line in lines)
    reader, line = csv.reader(chain(lines, [_END]), delimiter=separator, skipinitialspace=padded), start + 1
    try:
        while batch := list(islice(reader, size)):
            starts: Sequence[int] = range(line, line + len(batch))
            if start + reader.line_num != starts[-1]:
                spans = (1 + len(_BREAK.findall(" ".join(cells))) for cells in batch[:-1])
                starts = list(accumulate(spans, initial=line))
            line = start + reader.line_num + 1
            if batch[-1] and batch[-1][-1].endswith(_END) and batch.pop() != [_END]:
                raise InputError(f"line {starts[-1]} opens a quotation that never closes: add the missing quote")
            if any(map(any, batch)):
                yield starts[: len(batch)], batch
    except csv.Error as error:
        raise InputError(f"line {start + reader.line_num} cannot be read ({error}): is a quote missing?") from None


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
    return any(cells[at][-1:].isdigit() and re.fullmatch(r"\d{3}(\.\d*)?", after) for at, after in enumerate(cells[1:]))


class _Table:
    def __init__(self, text: Text, request: Request) -> None:
        top = top_lines(text)
        self._text, self._has_header = text, request.has_header
        self._start, self.separator = find_header(top, request) if request.has_header else find_first_row(top)
        # Spaces after a separator are the cell's own, unless the header is padded with them too.
        self._padded = self.separator == " " or self.separator + " " in top[self._start]
        self._batch_rows = min(BATCH_ROWS, 4 * MOST_LINE // max(text.longest_line, 1))

        _, records = next(self._records(), ((), []))
        first, *sample = [cells for cells in records if "".join(cells).strip()] or [[""]]
        self._first = first if request.has_header else None
        self.header = self._names(first, request) if request.has_header else numbered(len(first))
        self.places = request.locate(self.header)
        sample = [cells for cells in sample if not cells[0].startswith("#")]
        numeric = [self.places[name] for name in request.numbers]
        self._row_names = request.has_header and _has_row_names(top[self._start], self.header, sample, numeric)
        if self._row_names:
            self.header, self.places = ["", *self.header], {name: at + 1 for name, at in self.places.items()}
        self._shape = Shape(len(self.header), list(self.places.values()), request.pooled)
        if request.could_be_positions(self.header) and not _is_counting(self.header):
            message = f"line {self._start + 1} is taken for the header: if it is a row, give --no-header"
            warnings.warn(message, stacklevel=1)
        self._usual_width = Counter(map(len, sample)).most_common(1)[0][0] if len(sample) > 1 else 0
        self._batch_rows = min(self._batch_rows, 4 * MOST_LINE // len(self.header))
        self._warned: set[str] = set()
        if len(self.header) * text.length > _MOST_PADDING + 10 * text.size:
            raise InputError(
                f"its header has {len(self.header):,} fields, and its lines far fewer: remove the spare ones"
            )

    def _records(self) -> Iterator[Records]:
        return _records(self._text, self._start, self.separator, self._padded, self._batch_rows)

    def _warn(self, line: int, doubt: str) -> None:
        """Once for each kind, however often the rows are gone through."""
        if doubt not in self._warned:
            self._warned.add(doubt)
            warnings.warn(f"line {line} {doubt}", stacklevel=1)

    def _check_quotes(self, lines: Sequence[int], records: list[list[str]]) -> None:
        """Two stray quotes make one cell of all that lies between them."""
        spans_lines = lines[-1] - lines[0] >= len(lines)
        for at in range(len(records)) if spans_lines else [-1]:
            parts, separators = _BREAK.split(self.separator.join(records[at])), len(records[at]) - 1
            if len(parts) > 1 and separators and all(part.count(self.separator) == separators for part in parts):
                self._warn(lines[at], "opens a quotation that takes in lines like rows: if they are, remove the quote")

    def _names(self, cells: list[str], request: Request) -> list[str]:
        """A header may be written as a comment."""
        names = [cell.strip() for cell in cells]
        if names[0].startswith("#") and request.matches(names) < len(request.required):
            return names[1:] if self.separator == " " and names[0] == "#" else [names[0].lstrip("# "), *names[1:]]
        return names

    def _fitted(self, line: int, cells: list[str]) -> list[str] | None:
        """A record as a row under the header, or None for a blank line, a comment or the header again."""
        width, wanted = self._shape.width, self._shape.wanted
        if cells == self._first or not "".join(cells).strip():
            return None
        if cells[0].startswith("#") and not (len(cells) > 1 and _NUMBERED.fullmatch(cells[0])):
            remark = len(cells) != width or not "".join(cells[1:]).strip()
            if remark and not all(at < len(cells) and cells[at].strip() and is_numeric(cells[at]) for at in wanted):
                return None
            if self._shape.pooled and not is_numeric(cells[0]):
                self._warn(line, "starts with #, but is counted as a row: if it is a comment, remove it")
        doubtful = self.separator == "," and len(cells) != self._usual_width and _may_be_split_number(cells)
        lost = 1 < len(cells) < width and (self._row_names or self.separator == " ")
        if lost or (len(cells) > width and (doubtful or "".join(cells[width:]).strip())):
            above = "a header" if self._has_header else "a first row"
            raise InputError(
                f"line {line} has {len(cells)} fields under {above} of {width}, so its counts cannot be "
                "placed: name every column, and put quotes round any value that holds the separator"
            )
        if max(wanted) < len(cells) < width:
            self._warn(line, "has fewer fields than the header; in such lines the last ones are taken to be empty")
        return cells[:width] + [""] * (width - len(cells))

    def batches(self, places: Sequence[int]) -> Iterator[Batch]:
        width, at = self._shape.width, self._shape.wanted[-1]
        name = self._first and self._first[at - self._row_names]
        for lines, records in self._shape.without_notes(self._records()):
            if records:
                self._check_quotes(lines, records)
            # Nearly every record is plainly a row: as wide as the header, with something where a value belongs.
            rows = [
                cells
                if len(cells) == width and name != cells[at] and cells[at][:1] not in _VOID and cells[0][:1] != "#"
                else self._fitted(lines[number], cells)
                for number, cells in enumerate(records)
            ]
            if kept := list(filter(None, rows)):
                yield list(compress(lines, rows)), [list(map(itemgetter(place), kept)) for place in places]


def read_delimited(text: Text, request: Request) -> Sheet:
    table = _Table(text, request)
    return Sheet(table.header, table.places, table.batches, text.length, table.separator, text.marked)
