"""Stata files, read by pandas. A value that has a label is read as that label, which is what Stata shows."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import pandas as pd

from citables_tools._files.cells import Cell
from citables_tools._files.dataframe import cells_of
from citables_tools._files.encoding import FieldDecoder
from citables_tools._files.header import Header
from citables_tools._files.sheet import Batch, Report, Sheet, check_length, check_size
from citables_tools._files.spool import Spool

#: From this format on, text is UTF-8. Before it the file does not say, and pandas reads latin-1.
_FIRST_IN_UNICODE = 118
_BATCH_BYTES = 1 << 21


def _tidied(cell: Cell, labels: dict[Cell, str]) -> Cell:
    """Stata stores a new variable as a float, whether or not it is whole."""
    if labels and cell in labels:
        return labels[cell]
    return int(cell) if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15 else cell


def read_stata(path: Path, encoding: str | None, stack: ExitStack, report: Report) -> Sheet:
    spool: Spool[list[list[Cell]]] = Spool(stack)
    decoder, done, characters = FieldDecoder(encoding), 0, 0
    # pandas' own labelling refuses two values with one label, and has no public way to its counts of rows.
    reader: Any = pd.read_stata(path, iterator=True, convert_categoricals=False, compression=None)
    with reader:
        names, length = list(reader.variable_labels()), reader._nobs
        check_length(length)
        is_unicode = reader._format_version >= _FIRST_IN_UNICODE
        label_sets = reader.value_labels()
        labels = [label_sets.get(name, {}) for name in reader._lbllist]
        size = 1 + _BATCH_BYTES * length // max(path.stat().st_size, 8 * len(names) * length, 1)
        while done < length:
            with warnings.catch_warnings():
                # It warns of dates that it leaves as numbers, in terms of its own.
                warnings.simplefilter("ignore", UserWarning)
                frame = reader.read(size)
            if len(frame) < min(size, length - done):
                raise ValueError("it is cut short")
            columns = [[_tidied(cell, labels[at]) for cell in cells_of(frame.iloc[:, at])] for at in range(len(names))]
            for column in columns:
                texts = [cell for cell in column if isinstance(cell, str)]
                # A long text is stored once, however many rows have it.
                check_size(characters := characters + sum(map(len, texts)))
                if not is_unicode and not all(map(str.isascii, texts)):
                    column[:] = [decoder.recode(cell) if isinstance(cell, str) else cell for cell in column]
            spool.add(columns)
            report((done := done + len(frame)) / length)

    def batches(places: Sequence[int]) -> Iterator[Batch]:
        last = 0
        for columns in spool:
            yield range(last + 1, (last := last + len(columns[0])) + 1), [columns[at] for at in places]

    header = Header.of(names if is_unicode else list(map(decoder.recode, names)))
    return Sheet("a Stata file", header, batches, length, spooled=True, place="row")
