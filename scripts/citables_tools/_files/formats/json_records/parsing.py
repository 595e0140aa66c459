"""JSON text as records. They are parsed one at a time, since a list of them may be one vast line."""

from __future__ import annotations

import io
import json
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import IO, NoReturn

from citables import InputError
from citables_tools._files.contents.cells import Cell
from citables_tools._files.formats.shared.encoding import MOST_LINE, Text
from citables_tools._files.sheets.sheet import check_length

Record = dict[str, Cell]
#: A file that is one object is parsed whole, which takes many times its size in memory. It may have this many
#: characters.
MOST_DOCUMENT = 10**8
EXAMPLE = '{"x": 3, "n": 20}'
#: Files that were joined have a byte-order mark where they meet, and RFC 7464 starts each record with U+001E.
_PAST_GAP = re.compile(r"[^ \t\r\n,\ufeff\x1e]")
#: A seam is where one record ends and the next starts.
_SEAM_IN_LIST, _START_OF_SEAM = re.compile(r"\},\s*\{"), re.compile(r"\}[,\s]*\Z")
_PIECE = 1 << 20


class Repeated(list[Cell]):
    """The values of a key that one object has more than once."""


def record_of(pairs: Sequence[tuple[str, Cell]]) -> Record:
    if len(record := dict(pairs)) == len(pairs):
        return record
    values: dict[str, Repeated] = defaultdict(Repeated)
    for key, value in pairs:
        values[key].append(value)
    return {key: found if len(found) > 1 else found[0] for key, found in values.items()}


class _TooLongError(InputError):
    def __init__(self, line: int) -> None:
        super().__init__(f"the record at line {line} is past the limit of {MOST_LINE:,} characters: is it one row?")


class Parser:
    def __init__(self, file: IO[str]) -> None:
        # NaN is not JSON, but Python writes it for a missing number.
        constants = {"NaN": None, "Infinity": float("inf"), "-Infinity": float("-inf")}
        self._decode = json.JSONDecoder(object_pairs_hook=record_of, parse_constant=constants.get).raw_decode
        self._file, self._text, self._at = file, "", 0
        #: Line ends have been counted up to this place in the text, which is on this line.
        self._counted, self._lines = 0, 1
        self.characters = 0
        self.is_list = self._next_character() == "["
        self._at += self.is_list

    def _line(self) -> int:
        self._lines += self._text.count("\n", self._counted, self._at)
        self._counted = self._at
        return self._lines

    def _read_on(self, size: int = 0) -> bool:
        piece = self._file.read(size or _PIECE)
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

    def _next_record(self, most: int = MOST_LINE) -> Record:
        """The object that starts here, which may have up to `most` characters."""
        while True:
            try:
                record: Record
                record, end = self._decode(self._text, self._at)
            except json.JSONDecodeError as error:
                # What seems broken at the end of the text so far may only be unfinished.
                unfinished = error.pos > len(self._text) - 20 or error.msg.startswith("Unterminated")
                if unfinished and len(self._text) - self._at > most:
                    raise _TooLongError(self._line()) from None
                # A line of JSON Lines that is cut short shows its fault only on the next, so its own line is named.
                spans_lines = self.is_list or self._text.startswith("{\n", self._at)
                below = self._text.count("\n", self._at, error.pos) if spans_lines else 0
                if not (unfinished and self._read_on()):
                    self._refuse(error.msg.removesuffix(" at").lower(), below)
            except (ValueError, RecursionError) as error:
                self._refuse(error)
            else:
                if end - self._at > most:
                    raise _TooLongError(self._line())
                self._at = end
                return record

    def lone_object(self, size: int) -> Record | None:
        """The object that is the whole of a text of `size` characters, or None if the text is anything else."""
        if self.is_list or self._next_character() != "{":
            return None
        try:
            found = self._next_record()
        except _TooLongError:
            if size > MOST_DOCUMENT:
                raise InputError(
                    f"it has {size:,} characters, and the limit for one JSON object is {MOST_DOCUMENT:,}: save just "
                    f"its records, of up to {MOST_LINE:,} characters each, as a list or as JSON Lines"
                ) from None
            self._read_on(size)
            found = self._next_record(MOST_DOCUMENT)
        return None if self._next_character() else found

    def records(self) -> Iterator[tuple[int, Record]]:
        """Each record, after its number in the list or else the number of its line."""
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
            raise InputError(f"it is JSON, but {where} is not a record such as {EXAMPLE}: save one for each row")
        elif self.is_list:
            self._refuse("the list never closes")


def check_length_quickly(text: Text) -> None:
    """Refuse too many records by counting the seams between them, which is far quicker than parsing them."""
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
    # A list within a record has seams of its own, so those in a list are counted only if the file has no other.
    check_length(1 + in_lines + (in_lists if lists == 1 else 0))
