"""A Stata file as a sheet: what its stored numbers and texts stand for."""

from __future__ import annotations

import datetime
import math
import re
from collections.abc import Callable, Collection
from functools import partial
from pathlib import Path
from string import ascii_lowercase

import numpy as np

from citables_tools._files.contents.cells import Cell, as_text
from citables_tools._files.formats.shared.data_sets import (
    EPOCH,
    LARGEST_WHOLE,
    Variable,
    as_date,
    data_set,
    int_if_whole,
    picked_by_date,
)
from citables_tools._files.formats.shared.field_text import FieldDecoder
from citables_tools._files.formats.stata.sections import LONG_TEXT, Sections, until_nul
from citables_tools._files.sheets.request import Request
from citables_tools._files.sheets.sheet import Sheet
from citables_tools._files.sheets.value_labels import with_value_labels

#: For each type, the number that stands for a missing value, and the step from that to each of .a to .z.
_MISSING: dict[str, tuple[float, float]] = {
    "i1": (101, 1),
    "i2": (32_741, 1),
    "i4": (2_147_483_621, 1),
    "f4": (2.0**127, 2.0**115),
    "f8": (2.0**1023, 2.0**1011),
}
#: Before format 113 there was no .a to .z, so only the greatest integer of each type was missing.
_EARLY_MISSING = _MISSING | {"i1": (127, 1), "i2": (32_767, 1), "i4": (2_147_483_647, 1)}
#: Before format 108, this double was missing.
_EARLIEST_MISSING = 2.0**333
#: A display format for dates, with the letter of its unit. %d is the old spelling of %td.
_DATE_FORMAT = re.compile(rb"%-?(?:t(.)|d)")
#: Text has no control characters but tabs and line ends.
_NOT_TEXT = re.compile(rb"[\x00-\x08\x0e-\x1f]")


def _start_of_period(months: int, number: float) -> Cell:
    years, month = divmod(math.floor(number) * months, 12)
    return datetime.datetime(EPOCH.year + years, month + 1, 1)


def _start_of_week(number: float) -> Cell:
    """Every year has 52 weeks, of which the first starts on 1 January."""
    years, week = divmod(math.floor(number), 52)
    return datetime.datetime(EPOCH.year + years, 1, 1) + datetime.timedelta(weeks=week)


#: By unit. %tC and %tb stay numbers, since they need a table of leap seconds or of business days.
_DATES: dict[bytes, Callable[[float], Cell]] = {
    b"c": lambda number: EPOCH + datetime.timedelta(milliseconds=math.floor(number)),
    b"d": lambda number: EPOCH + datetime.timedelta(days=math.floor(number)),
    b"w": _start_of_week,
    b"m": partial(_start_of_period, 1),
    b"q": partial(_start_of_period, 3),
    b"h": partial(_start_of_period, 6),
}


def _dates(display_format: bytes, year_as_date: bool) -> Callable[[float], Cell] | None:
    """What makes a date of a number, if its format shows one. A number in the format %ty is the year itself."""
    if not (found := _DATE_FORMAT.match(display_format)):
        return None
    if found[1] == b"y" and year_as_date:
        return lambda number: datetime.datetime(math.floor(number), 1, 1)
    return _DATES.get(found[1] or b"d")


def _unless_labelled(
    date_of: Callable[[float], Cell], codes: Collection[int], picked: Collection[str]
) -> Callable[[float], Cell]:
    """A code that has a label, such as -9 for Refused, is no date, unless --where has `picked` it by its date."""

    def read(number: float) -> Cell:
        date = as_date(number, date_of)
        return int(number) if number in codes and as_text(date) not in picked else date

    return read


def _number_reader(kind: str, file_format: int, date_of: Callable[[float], Cell] | None) -> Callable[[float], Cell]:
    missing, step = (_MISSING if file_format >= 113 else _EARLY_MISSING)[kind]
    reasons = {missing + step * at: "." + letter for at, letter in enumerate(ascii_lowercase, 1) if file_format >= 113}

    def read(number: float) -> Cell:
        if not -math.inf < number < missing or (file_format < 108 and number == _EARLIEST_MISSING):
            # The missing values .a to .z give a reason, such as a refusal, so they are not blanks.
            return reasons.get(number)
        if date_of:
            return as_date(number, date_of)
        if isinstance(number, int):
            return number
        if kind == "f4" and not number.is_integer():
            # The nearest float32 to 0.1 is 0.10000000149. Its shortest digits give back the 0.1 that was typed.
            return float(str(np.float32(number)))
        return int_if_whole(number)

    return read


def read_stata(path: Path, request: Request) -> Sheet:
    with path.open("rb") as file:
        sections = Sections(file)
        labels = sections.labels()
        long_texts = sections.long_texts() if LONG_TEXT in sections.types else {}
    decoder = FieldDecoder(request, sections.names, is_utf8=sections.format >= 118)
    by_date = picked_by_date(decoder.header, request)
    # A tally only looks at the columns that it was not asked for, and nothing in those may stop it.
    needed = decoder.used if request.pooled else range(len(sections.types))

    def text(place: int, stored: bytes) -> str:
        return decoder.decode(place, until_nul(stored))

    def long_text(place: int, pointer: bytes) -> str:
        if pointer not in long_texts:
            if place in needed:
                raise ValueError(f"a long text of {decoder.header.names[place]} is lacking")
            return pointer.hex()
        content, is_binary = long_texts[pointer]
        # R's readstata13 marks all its long texts as binary.
        if is_binary and (_NOT_TEXT.search(content.removesuffix(b"\0")) or not decoder.can_decode(content)):
            return repr(content)
        return text(place, content)

    def variable(at: int, kind: str) -> Variable:
        dtype = np.dtype(kind).newbyteorder(sections.byte_order)
        if kind == LONG_TEXT:
            return Variable(dtype, partial(long_text, at), expands=at in needed)
        if kind not in _MISSING:
            return Variable(dtype, partial(text, at))
        date_of = _dates(sections.display_formats[at], at in by_date)
        if date_of and (codes := labels.get(sections.label_names[at])):
            date_of = _unless_labelled(date_of, codes, by_date.get(at, ()))
        plain_below = 0 if date_of else min(_MISSING[kind][0], LARGEST_WHOLE)
        return Variable(dtype, _number_reader(kind, sections.format, date_of), plain_below=plain_below)

    # A set of labels stores its codes as the type long does, with .a to .z among them.
    read_code = _number_reader("i4", sections.format, None)
    decoded: dict[tuple[bytes, bool], dict[Cell, str]] = {}

    def labels_at(place: int) -> dict[Cell, str]:
        """Many variables can share one large set, which is decoded once for those that are used and once for others."""
        name = sections.label_names[place]
        if (key := (name, place in decoder.used)) not in decoded:
            found = labels.get(name, {}).items()
            decoded[key] = {read_code(code): text(place, label) for code, label in found if read_code(code) is not None}
        return decoded[key]

    variables = [variable(at, kind) for at, kind in enumerate(sections.types)]
    sheet = data_set("Stata", path, decoder.header, variables, sections.rows_start, sections.length)
    return with_value_labels(sheet, labels_at, decoder.used)
