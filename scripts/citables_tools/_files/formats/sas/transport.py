"""SAS transport files of versions 5 and 8, as SAS Technical Paper TS-140 and its sequel lay them out.

pandas reads only version 5, and pyreadstat reads on from one data set into the next.
"""

from __future__ import annotations

import io
import math
import re
import struct
from collections.abc import Callable, Mapping
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO, NamedTuple

import numpy as np

from citables import GuessWarning, InputError
from citables._door import warn
from citables_tools._common.option import Option
from citables_tools._files.contents.cells import Cell
from citables_tools._files.contents.names import quoted
from citables_tools._files.formats.sas.dates import date_reader, plain_parts
from citables_tools._files.formats.shared.data_sets import (
    STRAY_ENDING,
    Variable,
    as_date,
    data_set,
    int_if_whole,
    picked_by_date,
    take,
)
from citables_tools._files.formats.shared.field_text import FieldDecoder
from citables_tools._files.sheets.request import Request
from citables_tools._files.sheets.sheet import Sheet, check_length

#: The file is a run of cards of this many bytes. The last is filled out with spaces.
_CARD = 80
#: The cards that start a data set, and its rows. Each has a name for version 5 and one for version 8.
_DATA_SET = re.compile(rb"HEADER RECORD\*{7}MEMB(?:ER|V8)  HEADER RECORD!{7}")
_ROWS = re.compile(rb"HEADER RECORD\*{7}OBS(?:  |V8)   HEADER RECORD!{7} *(\d{0,15})")
#: The description of a variable starts with its type, width, short name and format. Version 8 adds a long name.
_DESCRIPTION = struct.Struct(">H2xH2x8s40x8s24x32s")


class _Description(NamedTuple):
    name: bytes
    is_number: bool
    width: int
    format: str


def _descriptions(file: IO[bytes]) -> list[_Description]:
    cards = [take(file, _CARD) for _ in range(8)]
    is_version_8, size, count = b"LIBV8" in cards[0], int(cards[3][74:78]), int(cards[7][48:58])
    if not count:
        raise InputError("it has no columns")
    descriptions = []
    for _ in range(count):
        kind, width, short_name, form, long_name = _DESCRIPTION.unpack_from(take(file, size))
        name = (is_version_8 and long_name.rstrip(b" \0")) or short_name.rstrip(b" \0")
        if kind not in (1, 2) or not width or (kind == 1 and width > 8):
            raise ValueError("a variable has no known type")
        descriptions.append(_Description(name, kind == 1, width, form.rstrip(b" \0").decode("latin-1").upper()))
    take(file, -file.tell() % _CARD)
    return descriptions


def _without_stray_ending(last: bytes, size: int, width: int) -> int:
    """The size of the rows and their filling, less any line end after the last card or row. `last` ends the file."""
    for spare in (size % _CARD, size % width):
        if spare <= len(last) and STRAY_ENDING.fullmatch(last[len(last) - spare :]):
            return size - spare
    return size


def _check_stated_rows(file: IO[bytes], rows_end: int, end: int) -> None:
    """Only filling may follow the rows that a file says it has. Some writers fill with zero bytes."""
    if rows_end > end:
        raise ValueError("it is cut short")
    file.seek(rows_end)
    if end - rows_end >= _CARD or set(take(file, end - rows_end)) not in (set(), set(b" "), set(b"\0")):
        raise ValueError("it has more rows than it states")


def _rows_before_filling(last_card: bytes, size: int, descriptions: list[_Description]) -> int:
    """The number of rows in `size` bytes, where the file does not state it."""
    width = sum(each.width for each in descriptions)
    length, spare = divmod(size, width)
    spaces = len(last_card) - len(last_card.rstrip(b" "))
    if spare > spaces or (spare and size % _CARD):
        raise ValueError("it is cut short")
    if size % _CARD:
        warn(GuessWarning(f"the file lacks the filling that ends a SAS file: it may be cut short at row {length:,}"))
    # Zero bytes make a good number, but a blank text is made of spaces.
    zero_rows = min(len(last_card) - len(last_card.rstrip(b"\0")), _CARD - 1) // width
    if 0 < zero_rows < length and not all(each.is_number for each in descriptions):
        remedy = f"if they are only filling, give {Option('rows', f'1-{length - zero_rows}')}"
        warn(GuessWarning(f"the file ends in zero bytes, which are read as rows: {remedy}"))
    # The spaces that fill out the last card may be as long as several rows, but never as long as the card.
    return length - max(min(spaces, _CARD - 1) - spare, 0) // width


def _find_rows(file: IO[bytes], descriptions: list[_Description]) -> tuple[int, int]:
    """Where the rows start, and how many there are. Any long labels stand before them, and are passed over."""
    while not (heading := _ROWS.match(take(file, _CARD))):
        pass
    start, width = file.tell(), sum(each.width for each in descriptions)
    size = file.seek(0, io.SEEK_END) - start
    # Refuse far too many rows before the file is read through. Up to a card's worth of them may be only filling.
    check_length(size // width - _CARD)
    file.seek(start)
    while cards := file.read(50_000 * _CARD):
        if _DATA_SET.search(cards):
            raise InputError("it is a SAS library of several data sets: save the one that you need by itself")

    def last_card(size: int) -> bytes:
        file.seek(start + max(size - _CARD, 0))
        return take(file, min(size, _CARD))

    size = _without_stray_ending(last_card(size), size, width)
    # Some writers of version 8 state the number of rows, and the rest leave it 0.
    if length := int(heading[1] or 0):
        _check_stated_rows(file, start + length * width, start + size)
    else:
        length = _rows_before_filling(last_card(size), size, descriptions)
    check_length(length)
    return start, length


def _number(date_of: Callable[[float], Cell] | None, stored: bytes) -> Cell:
    """IBM's floating point: a bit for the sign, 7 for a power of 16 from -64, and up to 56 for a fraction."""
    stored = stored.ljust(8, b"\0")
    first, fraction = stored[0], int.from_bytes(stored[1:], "big")
    if not fraction and first == ord("."):
        return None
    if not fraction and (first == ord("_") or ord("A") <= first <= ord("Z")):
        # The missing values ._ and .A to .Z give a reason, such as a refusal, so they are not blanks.
        return "." + chr(first)
    size = math.ldexp(fraction, 4 * (first % 128 - 64) - 56)
    number = int_if_whole(-size if first >= 128 else size)
    return as_date(number, date_of) if date_of else number


def _holding_dates(numbers: Sheet, plain: Mapping[int, re.Pattern[str]]) -> set[int]:
    """Those of some columns that have a number which is not plainly a year, a month or the like."""
    places, dated = list(plain), set()
    for _, columns in numbers.batches(places) if places else ():
        for at, cells in zip(places, columns, strict=True):
            if not all(plain[at].fullmatch(str(cell)) for cell in set(cells) if isinstance(cell, (int, float))):
                dated.add(at)
        if len(dated) == len(places):
            break
    return dated


def _doubt_dates(numbers: Sheet, place: int, plain: re.Pattern[str]) -> None:
    """One mistyped year makes dates of all the others, and --by would then merge them."""
    for _, (cells,) in islice(numbers.batches([place]), 1):
        texts = [str(cell) for cell in cells if isinstance(cell, (int, float))]
        if 2 * sum(map(bool, map(plain.fullmatch, texts))) > len(texts):
            found = f"{quoted(numbers.header.names[place])} is read as dates, though most of its numbers are small"
            warn(GuessWarning(f"{found}: if they are years, months or days, mend the others or remove its format"))


def read_transport(path: Path, request: Request) -> Sheet:
    with path.open("rb") as file:
        descriptions = _descriptions(file)
        start, length = _find_rows(file, descriptions)
    decoder = FieldDecoder(request, [each.name for each in descriptions])
    header = decoder.header

    def text(place: int, stored: bytes) -> str:
        return decoder.decode(place, stored.rstrip())

    def sheet(dates: Mapping[int, Callable[[float], Cell] | None]) -> Sheet:
        variables = []
        for at, each in enumerate(descriptions):
            read = partial(_number, dates.get(at)) if each.is_number else partial(text, at)
            variables.append(Variable(np.dtype(f"S{each.width}"), read))
        return data_set("SAS transport", path, header, variables, start, length)

    by_date = picked_by_date(header, request).keys()
    # SAS shows only the year of a date in the format YEAR, so rows are grouped and picked by that year.
    by_year = {at for name in (*request.groups, *request.filters) for at in header.fitting(name)} - by_date
    formats = {at: each.format for at, each in enumerate(descriptions) if each.is_number}
    in_doubt = {at: plain for at, form in formats.items() if at not in by_date and (plain := plain_parts(form))}
    dated = _holding_dates(sheet({}), in_doubt)
    for at in sorted(dated & by_year):
        _doubt_dates(sheet({}), at, in_doubt[at])
    undated = in_doubt.keys() - dated
    return sheet({at: date_reader(form, as_year=at in by_year) for at, form in formats.items() if at not in undated})
