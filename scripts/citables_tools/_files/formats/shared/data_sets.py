"""What SAS and Stata files have in common: rows of one width, in which each variable has its own bytes."""

from __future__ import annotations

import datetime
import io
import os
import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np

from citables_tools._files.contents.cells import Cell
from citables_tools._files.formats.shared.broken_files import damage_reported
from citables_tools._files.sheets.header import Header
from citables_tools._files.sheets.request import Request
from citables_tools._files.sheets.sheet import Batch, Sheet, check_size

#: Both programs count their dates and times from here.
EPOCH = datetime.datetime(1960, 1, 1)
#: What a transfer as text, or an editor, adds at the end of a file. DOS ends one with Ctrl-Z.
STRAY_ENDING = re.compile(rb"(\r\n?|\n){0,2}\x1a?")
#: Past this, a float is not taken for a count.
LARGEST_WHOLE = 1e15
_BATCH_BYTES, _MOST_BATCH_CELLS = 1 << 22, 1 << 18


class Variable(NamedTuple):
    #: How its bytes are stored, and what makes a cell of the stored value.
    dtype: np.dtype[Any]
    read: Callable[[Any], Cell]
    #: Whether its texts count towards the limit on size, as a text does that is stored once for many rows.
    expands: bool = False
    #: A whole number that is smaller than this stands for itself, and needs no reading.
    plain_below: float = 0


def take(file: IO[bytes], size: int) -> bytes:
    """The next bytes of a file, which must have that many."""
    # `read` takes memory for all that it is asked for, before it finds how much there is.
    is_past_end = size > io.DEFAULT_BUFFER_SIZE and file.tell() + size > os.fstat(file.fileno()).st_size
    if size < 0 or is_past_end or len(content := file.read(size)) < size:
        raise ValueError("it is cut short")
    return content


def int_if_whole(number: float) -> float:
    """Both programs store a count as a float, unless they are told otherwise."""
    return int(number) if number.is_integer() and abs(number) < LARGEST_WHOLE else number


def as_date(number: float, date_of: Callable[[float], Cell]) -> Cell:
    """A number that is too large to be a date stays a number."""
    try:
        return date_of(number)
    except (OverflowError, ValueError):
        return number


def picked_by_date(header: Header, request: Request) -> dict[int, set[str]]:
    """The whole dates that --where gives, by column. Years in such a column are read as dates, so that they match."""
    dates: dict[int, set[str]] = {}
    for condition in request.layout.where:
        if re.match(r"\d{4}-\d\d-\d\d", condition.value):
            for at in header.fitting(condition.column):
                dates.setdefault(at, set()).add(condition.value)
    return dates


def _are_plain(numbers: np.ndarray[Any, Any], limit: float) -> bool:
    return limit > 0 and bool(((-limit < numbers) & (numbers < limit)).all() and (numbers == numbers.round()).all())


def data_set(kind: str, path: Path, header: Header, variables: Sequence[Variable], start: int, length: int) -> Sheet:
    """The sheet of a file that has `length` rows from the byte at `start`."""
    row = np.dtype([(str(at), variable.dtype) for at, variable in enumerate(variables)])
    size = 1 + min(_BATCH_BYTES // row.itemsize, _MOST_BATCH_CELLS // len(variables))

    def cells(rows: np.ndarray[Any, Any], at: int) -> Sequence[Cell]:
        if _are_plain(rows[str(at)], variables[at].plain_below):
            return list(rows[str(at)].astype(np.int64).tolist())
        stored, read = rows[str(at)].tolist(), variables[at].read
        distinct = {value: read(value) for value in set(stored)}
        return list(map(distinct.__getitem__, stored))

    def batches(places: Sequence[int]) -> Iterator[Batch]:
        characters = 0
        with damage_reported(kind), path.open("rb") as file:
            file.seek(start)
            for done in range(0, length, size):
                lines = range(done + 1, min(done + size, length) + 1)
                rows = np.frombuffer(take(file, len(lines) * row.itemsize), row)
                columns = [cells(rows, at) for at in places]
                for at, column in zip(places, columns, strict=True):
                    if variables[at].expands:
                        characters += sum(len(str(text)) for text in column)
                check_size(characters)
                yield lines, columns

    return Sheet(f"a {kind} file", header, batches, length, is_data_set=True, line_word="row")
