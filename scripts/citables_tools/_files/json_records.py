"""JSON Lines, and a JSON list of records. They are read a record at a time, since a list may be one vast line."""

from __future__ import annotations

import io
import json
import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from itertools import chain, islice
from typing import IO, NoReturn

from citables import InputError
from citables_tools._files.cells import Cell
from citables_tools._files.encoding import MOST_LINE, Text
from citables_tools._files.header import Header
from citables_tools._files.names import quoted
from citables_tools._files.sheet import BATCH_ROWS, Batch, Report, Sheet, check_cells, check_length
from citables_tools._files.spool import Spool

Record = dict[str, Cell]
#: Columns by their headings: a key, and any keys inside its value.
_Columns = dict[tuple[str, ...], list[Cell]]
#: Files that were joined have a byte-order mark at each seam, and RFC 7464 starts each record with U+001E.
_PAST_GAP = re.compile(r"[^ \t\r\n,\ufeff\x1e]")
_SEAM_IN_LIST, _START_OF_SEAM = re.compile(r"\},\s*\{"), re.compile(r"\}[,\s]*\Z")
_PIECE = 1 << 20
_MOST_DEPTH = 20
#: How many empty cells a batch of records may stand for, by lacking the keys that others have.
_MOST_ABSENT = 10**7
_EXAMPLE = '{"x": 3, "n": 20}'


def _record(pairs: list[tuple[str, Cell]]) -> Record:
    if len(record := dict(pairs)) < len(pairs):
        keys = [key for key, _ in pairs]
        raise ValueError(f"it has {quoted(max(record, key=keys.count))} twice")
    return record


class _Parser:
    def __init__(self, file: IO[str]) -> None:
        # NaN is no JSON, but Python writes it for a missing number.
        constants = {"NaN": None, "Infinity": float("inf"), "-Infinity": float("-inf")}
        self._decode = json.JSONDecoder(object_pairs_hook=_record, parse_constant=constants.get).raw_decode
        self._file, self._text, self._at = file, "", 0
        #: How far into the text its line ends have been counted, and the line there.
        self._counted, self._lines = 0, 1
        self.characters = 0
        self.is_list = self._next_character() == "["
        self._at += self.is_list

    def _line(self) -> int:
        self._lines += self._text.count("\n", self._counted, self._at)
        self._counted = self._at
        return self._lines

    def _read_on(self) -> bool:
        piece = self._file.read(_PIECE)
        self._line()
        self._text, self._at, self._counted = self._text[self._at :] + piece, 0, 0
        self.characters += len(piece)
        return bool(piece)

    def _next_character(self) -> str:
        while not (found := _PAST_GAP.search(self._text, self._at)):
            self._at = len(self._text)
            if not self._read_on():
                return ""
        self._at = found.start()
        return found[0]

    def _refuse(self, why: object, below: int = 0) -> NoReturn:
        raise InputError(f"line {self._line() + below} is not sound JSON ({why}): correct it")

    def _too_long(self) -> InputError:
        limit = f"the limit of {MOST_LINE:,} characters"
        return InputError(f"the record at line {self._line()} is past {limit}: is it one row?")

    def _next_record(self) -> Record:
        while True:
            try:
                record: Record
                record, end = self._decode(self._text, self._at)
            except json.JSONDecodeError as error:
                # What seems broken at the end of the text so far may only be unfinished.
                unfinished = error.pos > len(self._text) - 20 or error.msg.startswith("Unterminated")
                if unfinished and len(self._text) - self._at > MOST_LINE:
                    raise self._too_long() from None
                below = self._text.count("\n", self._at, error.pos) if self.is_list else 0
                if not (unfinished and self._read_on()):
                    self._refuse(error.msg.removesuffix(" at").lower(), below)
            except (ValueError, RecursionError) as error:
                self._refuse(error)
            else:
                if end - self._at > MOST_LINE:
                    raise self._too_long()
                self._at = end
                return record

    def records(self) -> Iterator[tuple[int, Record]]:
        """Each with its number in a list, or else its line."""
        count = 0
        while (start := self._next_character()) == "{":
            count += 1
            yield count if self.is_list else self._line(), self._next_record()
            # Nearly every record of JSON Lines starts the very next line, which takes no search.
            while not self.is_list and self._text.startswith("\n{", self._at):
                self._at += 1
                yield self._line(), self._next_record()
        if self.is_list and start == "]":
            self._at += 1
            if self._next_character():
                self._refuse("there is more after the list")
        elif start:
            where = f"item {count + 1} of its list" if self.is_list else f"line {self._line()}"
            raise InputError(f"it is JSON, but {where} is not a record such as {_EXAMPLE}: save one for each row")
        elif self.is_list:
            self._refuse("the list never closes")


def _as_cell(value: Cell) -> Cell:
    """A list is kept as its JSON. An escape can spell half of a character, which no file could hold."""
    text = json.dumps(value, ensure_ascii=False) if isinstance(value, (list, dict)) else value
    return text.encode("utf-8", "backslashreplace").decode() if isinstance(text, str) else text


def _columns(records: Sequence[Record], above: tuple[str, ...] = ()) -> _Columns:
    keys = dict.fromkeys(chain.from_iterable(records))
    if len(records) * len(keys) > _MOST_ABSENT + sum(map(len, records)):
        raise InputError(f"{len(records):,} of its records have {len(keys):,} different keys: give all the same ones")
    columns: _Columns = {}
    for key in keys:
        headings, cells = (*above, str(_as_cell(key))), [record.get(key) for record in records]
        kinds = set(map(type, cells))
        if dict in kinds and len(headings) < _MOST_DEPTH:
            columns |= _columns([cell if isinstance(cell, dict) else {} for cell in cells], headings)
            cells = [None if isinstance(cell, dict) else cell for cell in cells]
            kinds.remove(dict)
        texts = [cell for cell in cells if type(cell) is str] if str in kinds else []
        is_plain = not kinds & {list, dict} and "".join(texts).isascii()
        columns[headings] = cells if is_plain else list(map(_as_cell, cells))
    return columns


def _refuse_whole_table(record: Record) -> None:
    """One object may hold a table in some other way: by its columns, or under a key."""
    values = list(record.values())
    has_records = any(isinstance(value, list) and value and isinstance(value[0], (dict, list)) for value in values)
    if has_records or all(isinstance(value, (list, dict)) for value in values):
        raise InputError(
            f"it is one JSON object, not a record for each row: save a list such as [{_EXAMPLE}, ...], or JSON Lines"
        )


def _check_length_quickly(text: Text) -> None:
    """To parse as many records as the limit allows takes long, but most seams between them can be seen at a glance."""
    in_lines = in_lists = lists = 0
    with io.TextIOWrapper(text.opener(), text.encoding) as file:
        rest = ""
        while piece := file.read(_PIECE):
            lists += piece.count("[")
            piece = rest + piece
            in_lines += piece.count("}\n{")
            in_lists += len(_SEAM_IN_LIST.findall(piece)) if lists == 1 else 0
            # A seam may go on into the next piece.
            unfinished = _START_OF_SEAM.search(piece[-100:])
            rest = unfinished[0] if unfinished else ""
    # A list within a record has seams of its own.
    check_length(1 + in_lines + (in_lists if lists == 1 else 0))


def read_json(text: Text, stack: ExitStack, report: Report) -> Sheet:
    _check_length_quickly(text)
    spool: Spool[tuple[list[int], _Columns]] = Spool(stack)
    has_values: dict[tuple[str, ...], bool] = {}
    length = last = 0
    with io.TextIOWrapper(text.opener(), text.encoding) as file:
        parser = _Parser(file)
        numbered = parser.records()
        # Records can be long, and a batch of them should not be.
        size = 2
        while batch := list(islice(numbered, size)):
            if not length and len(batch) == 1 and not parser.is_list:
                _refuse_whole_table(batch[0][1])
            columns = _columns([record for _, record in batch])
            for headings, cells in columns.items():
                has_values[headings] = has_values.get(headings) or cells.count(None) < len(cells)
            spool.add(([number for number, _ in batch], columns))
            length, last = length + len(batch), batch[-1][0]
            check_length(length)
            check_cells(length, len(has_values))
            mean_length = parser.characters / length
            size = min(BATCH_ROWS, 1 + int(4 * MOST_LINE / mean_length))
            report(parser.characters / text.size)
    if not length:
        raise InputError("it has no records")
    # A key whose values are all records is only a heading over their keys.
    parents = {headings[:-1] for headings in has_values}
    kept = [headings for headings, filled in has_values.items() if filled or headings not in parents]

    def batches(places: Sequence[int]) -> Iterator[Batch]:
        for numbers, columns in spool:
            yield numbers, [columns.get(kept[at]) or [None] * len(numbers) for at in places]

    kind, place = ("a JSON list", "record") if parser.is_list else ("JSON Lines", "line")
    return Sheet(f"{kind} in {text.encoding}", Header(kept), batches, last, spooled=True, place=place)
