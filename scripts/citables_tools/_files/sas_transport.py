"""SAS transport files of version 5 (SAS Technical Paper TS-140), read by pandas."""

from __future__ import annotations

import datetime
import mmap
import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from citables import InputError
from citables_tools._files.cells import Cell
from citables_tools._files.damage import damage_reported
from citables_tools._files.encoding import FieldDecoder
from citables_tools._files.header import Header
from citables_tools._files.sheet import Batch, Sheet, check_length

#: The file is a run of cards of this many bytes. The last is filled out with spaces.
_CARD = 80
_NEXT_MEMBER = b"HEADER RECORD*******MEMBER  HEADER RECORD!!!!!!!"
#: pandas reads the format's 0 as its least number, 16⁻⁶⁵.
_ZERO = 16.0**-65
_EPOCH = datetime.datetime(1960, 1, 1)
#: The formats that show a number as a date, by the unit that it counts.
_DATES = {
    re.compile(rb"DATETIME|DATEAMPM|[EB]8601DT|IS8601DT"): datetime.timedelta(seconds=1),
    re.compile(rb"DATE|(YYMMDD|MMDDYY|DDMMYY)[BCDNPS]?|MONYY|[EB]8601DA|IS8601DA"): datetime.timedelta(days=1),
}
_BATCH_BYTES = 1 << 22


class _Member(NamedTuple):
    """A data set, as its header describes it."""

    names: list[bytes]
    formats: list[bytes]
    #: Where its records start, and the bytes in each.
    start: int
    width: int


def _reader(path: Path) -> Any:
    """pandas' reader, whose attributes its stubs do not declare. Under latin-1, text keeps its bytes."""
    return pd.read_sas(path, format="xport", iterator=True, encoding="latin-1", compression=None)


def _count_records(path: Path, member: _Member) -> int:
    """pandas takes any eight spaces on the last card for filling, and so loses last rows that have blank text."""
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        length = (len(content) - member.start) // member.width
        check_length(length - _CARD)
        if content.find(_NEXT_MEMBER, member.start) >= 0:
            raise InputError("it is a SAS library of several data sets: save the one that you need by itself")
        end = member.start + length * member.width
        if content[end:].strip(b" "):
            raise ValueError("it is cut short")
        while length and len(content) - end + member.width < _CARD and content[end - member.width : end].isspace():
            length, end = length - 1, end - member.width
    return length


def _number_reader(form: bytes) -> Callable[[float], Cell]:
    unit = next((unit for pattern, unit in _DATES.items() if pattern.fullmatch(form.upper())), None)

    def read(number: float) -> Cell:
        if abs(number) == _ZERO:
            number = 0.0
        if unit and abs(number) * unit.total_seconds() < 5e10:
            return _EPOCH + number * unit
        # The format has no whole numbers of its own.
        return int(number) if number.is_integer() and abs(number) < 1e15 else number

    return read


def read_transport(path: Path, encoding: str | None) -> Sheet:
    if path.stat().st_size % _CARD:
        raise ValueError("it is cut short")
    with _reader(path) as reader:
        names, formats = ([field[part] for field in reader.fields] for part in ("name", "nform"))
        member = _Member(names, formats, reader.record_start, reader.record_length)
    length, decoder = _count_records(path, member), FieldDecoder(encoding)
    check_length(length)

    def cells(column: pd.Series[Any], at: int) -> list[Cell]:
        read: Callable[[Any], Cell] = _number_reader(formats[at]) if column.dtype.kind == "f" else decoder.recode
        codes, distinct = pd.factorize(column)
        # A missing value has the code -1.
        values = np.array([*map(read, distinct.tolist()), None], object)
        return list(values[codes].tolist())

    def batches(places: Sequence[int]) -> Iterator[Batch]:
        size = 1 + _BATCH_BYTES // max(member.width, _CARD)
        with damage_reported("SAS transport"), _reader(path) as reader:
            reader.nobs = length
            for done in range(0, length, size):
                frame = reader.read(size)
                yield range(done + 1, done + len(frame) + 1), [cells(frame.iloc[:, at], at) for at in places]

    header = Header.of([decoder.recode(name.decode("latin-1")) for name in member.names])
    return Sheet("a SAS transport file", header, batches, length, place="row")
