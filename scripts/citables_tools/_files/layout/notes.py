"""Telling the notes under a table from its last rows. A doubtful line is kept, or left out with a warning."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from citables import LeftOutWarning
from citables._door import read_outcome, warn
from citables_tools._files.contents.cells import Cell
from citables_tools._files.contents.numbers import is_number, is_numeric
from citables_tools._files.sheets.request import Request
from citables_tools._files.sheets.sheet import MOST_PREAMBLE, OUTSIDE_ROWS, LeftOut

#: Some records, with the lines that they start on.
Records = tuple[Sequence[int], list[Sequence[Cell]]]
_Held = list[tuple[int, Sequence[Cell]]]
_HEADING = re.compile(r"(?i)((data )?sources?|(foot)?notes?|quellen?|anmerkung(en)?|fuentes?|fonte|notas?)\s*(:|$)")
_RULE = re.compile(r"[-_=—`~]{3,}$")
_MARK = re.compile(r"[*†‡§]+|\.\.+|\[[a-z]{1,4}\]")
_FOOTNOTE = re.compile(r"([*†‡§©¹²³⁴-⁹]+|\.\.+|\[\w{1,4}\])\W*[^\W\d]")
_SENTENCE = re.compile(r"(\S+\s+){3,}\S+\.$|(\S+\s+){8}")
#: Both notes and values can start in these ways: "1. Yes", "(A) Paris", "<1 day", "NE: not evaluable".
_KEYED = re.compile(r"(\(\w{1,2}\)|\d{1,2}[.)]\s|<\s?\d+\s)\W*[^\W\d]|[^:]*[^\W\d]: +\S")


def _texts(cells: Iterable[Cell]) -> list[str]:
    return [text for cell in cells if cell is not None and (text := str(cell).strip())]


def _explains(cell: Cell) -> bool:
    """Whether a cell is just a heading such as Source:, or a footnote's mark, so that the next cell is a note."""
    text = str(cell).strip()
    return bool(_MARK.fullmatch(text) or (text.endswith(":") and _HEADING.fullmatch(text)))


@dataclass
class Shape:
    """What the rows of a table are like."""

    width: int
    #: The columns that are to be read.
    wanted: Sequence[int]
    request: Request
    left_out: LeftOut
    #: What its lines are called.
    line_word: str = "line"
    _warned: bool = False

    def _values(self, cells: Sequence[Cell]) -> list[str]:
        return _texts(cells[at] for at in self.wanted if at < len(cells))

    def is_complete(self, cells: Sequence[Cell]) -> bool:
        """Whether a line has a value in every column that is read. A sentence that was split at its commas has not."""
        is_prose = len(cells) > 1 and str(cells[1]).startswith(" ")
        blank_will_do = self.request.layout.is_zero(None) and len(cells) == self.width
        return (len(self._values(cells)) == len(self.wanted) or blank_will_do) and not is_prose

    def is_row(self, cells: Sequence[Cell]) -> bool:
        texts, values = _texts(cells), self._values(cells)
        if not texts:
            return False
        # The commas in "Source: Office, 2020, 2021" are prose, and the spaces after them show it.
        if _HEADING.match(texts[0]) and all(str(cell).startswith(" ") for cell in cells[1:] if cell):
            return False
        if any(is_number(value) or read_outcome(value) is not None for value in values):
            return True
        if any(map(self.request.layout.is_zero, values)) and not _explains(cells[0]):
            return True
        has_words = any(" " in value and not is_numeric(value) for value in values)
        is_key = _explains(cells[0]) and not (0 in self.wanted and is_numeric(texts[0]))
        may_be_note = len(texts) == 2 and (has_words or is_key)
        return len(texts) > 1 and len(cells) == self.width and not may_be_note

    def _sure(self, records: list[Sequence[Cell]]) -> int:
        """How many records there are up to the last that is surely a row.

        A line that looks like a note is still a row if another line has the same value, since notes do not repeat.
        """
        seen: Counter[str] = Counter()
        for at in reversed(range(len(records))):
            if self.is_row(records[at]):
                return at + 1
            if self.is_complete(records[at]):
                seen = seen or Counter(value for cells in records for value in self._values(cells))
                if any(seen[value] > 1 and not _RULE.match(value) for value in self._values(records[at])):
                    return at + 1
        return 0

    def _opens_notes(self, cells: Sequence[Cell], after_gap: bool) -> bool:
        texts = _texts(cells)
        if len(texts) > 1 and len(cells) == self.width and not str(cells[1]).startswith(" "):
            return _explains(cells[0])
        if _HEADING.match(texts[0]) or any(pattern.match(" ".join(texts)) for pattern in (_RULE, _FOOTNOTE)):
            return True
        may_be_value = self.request.pooled and self.is_complete(cells) and not after_gap
        if _SENTENCE.match(texts[0]) or (_KEYED.match(" ".join(texts)) and not may_be_value):
            return True
        if len(texts) > 1:
            return False
        # Two words in a column that is read are more likely a mistyped value than a note, so there it takes three.
        set_apart = after_gap or len(cells) < self.width
        return set_apart and len(texts[0].split()) > 1 + bool(self._values(cells))

    def _warn_of_doubt(self, notes: _Held, first_row: int) -> None:
        """Warn of a note that has a value in every column read, unless a heading such as Source: opens the notes."""
        if self._warned or _HEADING.match(_texts(notes[0][1])[0]):
            return
        if doubtful := [line for line, cells in notes if self.is_complete(cells)]:
            self._warned = True
            remedy = f"if it is a row, give --rows {first_row or doubtful[0]}-{doubtful[0]}"
            warn(LeftOutWarning(f"{self.line_word} {doubtful[0]} is taken for a note, and left out: {remedy}"))

    @property
    def counts_blank_lines(self) -> bool:
        """Whether blank lines are rows. They are in a table of one column, if the user says that a blank is 0."""
        return self.width == 1 and self.request.layout.is_zero(None)

    def rows_among(self, batches: Iterable[Records]) -> Iterator[Records]:
        """The records within --rows. Unless that says where they end, the notes after them are left out."""
        within = map(self._within_stated_rows, batches) if self.request.layout.rows is not None else batches
        is_settled = self.request.layout.states_rows or self.counts_blank_lines
        return iter(within) if is_settled else self._without_notes(within)

    def _within_stated_rows(self, batch: Records) -> Records:
        lines, records = batch
        within: _Held = []
        for at, line in enumerate(lines):
            if line in (self.request.layout.rows or ()):
                within.append((line, records[at]))
            elif self.is_row(records[at]):
                self.left_out.unwanted[OUTSIDE_ROWS].add(line)
            elif _texts(records[at]):
                self.left_out.no_rows[f"other text {OUTSIDE_ROWS}"].add(line)
        return _released(within)

    def _without_notes(self, batches: Iterable[Records]) -> Iterator[Records]:
        """Lines after the last sure row are held back. They are rows if another follows, and otherwise may be notes."""
        held: _Held = []
        previous = first_row = 0
        for lines, records in batches:
            first_row = first_row or next(iter(lines), 0)
            if sure := self._sure(records):
                yield _released(held)
                yield lines[:sure], records[:sure]
                held, previous = [], lines[sure - 1]
            held += [(lines[at], records[at]) for at in range(sure, len(records)) if _texts(records[at])]
            if len(held) > MOST_PREAMBLE:
                yield _released(held[:-MOST_PREAMBLE])
                held, previous = held[-MOST_PREAMBLE:], held[-MOST_PREAMBLE - 1][0]
        for at, (line, cells) in enumerate(held):
            if self._opens_notes(cells, after_gap=0 < previous < line - 1):
                self._warn_of_doubt(held[at:], first_row)
                for note, _ in held[at:]:
                    self.left_out.no_rows["notes"].add(note)
                del held[at:]
                break
            previous = line
        yield _released(held)


def _released(held: _Held) -> Records:
    return [line for line, _ in held], [cells for _, cells in held]
