"""Writing a sheet out again with new columns, in the format that the output's extension names."""

from __future__ import annotations

import io
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator, Sequence
from itertools import dropwhile
from operator import not_
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from citables import InputError
from citables_generator import replacing
from citables_tools._counts.annotate import Annotated
from citables_tools._counts.limits import are_whole
from citables_tools._files.sheet import Report
from citables_tools._files.writing import SUFFIXES, as_text, format_of, save_table, write_delimited
from citables_tools._files.xlsx.writing import MOST_XLSX_ROWS

_PLAIN_NUMBER = re.compile(r"(0|-?[1-9]\d{0,13})(\.\d*[1-9])?|-0\.\d*[1-9]", re.ASCII)


def check_output(output: Path | None, rows: int = 0) -> None:
    if output is not None and format_of(output) not in (*SUFFIXES, ".parquet"):
        raise InputError(f"cannot tell the format of {output}: end its name in .csv, .tsv, .xlsx or .parquet")
    if output is not None and format_of(output) == ".xlsx" and rows >= MOST_XLSX_ROWS:
        raise InputError(f"xlsx holds {MOST_XLSX_ROWS - 1:,} rows, not {rows:,}: write CSV or Parquet")


def _as_read(counts: NDArray[Any], cells: Sequence[Any]) -> Any:
    """Counts in plain digits, whatever their spelling was. A missing one keeps its cell."""
    whole = (counts == counts.round()) & (counts < 1e15)
    if whole.all():
        return counts.astype(np.int64)
    if not np.isnan(counts).any():
        return counts
    numbers: list[Any] = np.where(whole, counts, 0).astype(np.int64).tolist()
    for at in np.flatnonzero(~whole).tolist():
        numbers[at] = cells[at] if np.isnan(counts[at]) else float(counts[at])
    return numbers


def _in_digits(counts: NDArray[Any]) -> Any:
    return _as_read(counts, [None] * len(counts))


def _typed(cell: Any) -> Any:
    """Text has no types, so in a sheet what is plainly a number becomes one. 007 and 1.50 would not survive that."""
    if type(cell) is str and _PLAIN_NUMBER.fullmatch(cell) and (len(cell) < 16 or repr(float(cell)) == cell):
        return float(cell)
    return cell


class _Output:
    def __init__(self, result: Annotated, report: Report) -> None:
        sheet = self._sheet = result.sheet
        self._counts, self._added, self._report = result.read, result.added, report
        self._worded, self._length = result.worded, result.length
        self._header = list(sheet.header)
        # Columns at the end without a name or a value are only stray separators.
        if not sheet.arrow and (spare := len(self._header) - len(list(dropwhile(not_, reversed(self._header))))):
            places = range(len(self._header) - spare, len(self._header))
            batches = (zip(places, columns, strict=True) for _, columns in sheet.batches(places))
            used = {at for batch in batches for at, column in batch if "".join(map(as_text, column)).strip()}
            del self._header[max(used, default=places[0] - 1) + 1 :]

    def _parts(self, sizes: Iterator[tuple[int, Any]]) -> Iterator[tuple[slice, Any]]:
        """Batches with the rows that they hold."""
        done = 0
        for size, batch in sizes:
            yield slice(done, done := done + size), batch
            self._report(done / max(self._length, 1))

    def _own(self) -> Iterator[tuple[slice, list[Any]]]:
        batches = self._sheet.batches(range(len(self._header)))
        return self._parts((len(lines), columns) for lines, columns in batches)

    def _batches(self, typed: bool = False) -> Iterator[list[Any]]:
        for part, columns in self._own():
            own = [list(map(_typed, column)) for column in columns] if typed else columns
            for at, counts in self._counts.items():
                own[at] = _as_read(counts[part], columns[at])
            yield [
                *own,
                *(_in_digits(values[part]) if whole else values[part] for values, whole in self._added.values()),
            ]

    def _as_arrow(self) -> tuple[Any, Iterator[tuple[slice, list[Any]]]]:
        """A Parquet file's own columns; for any other, the counts as numbers and the rest as text."""
        import pyarrow as pa

        if self._sheet.arrow:
            schema, batches = self._sheet.arrow
            return schema, self._parts((batch.num_rows, batch.columns) for batch in batches())
        kinds = [pa.string()] * len(self._header)
        numeric = {at: counts for at, counts in self._counts.items() if at not in self._worded}
        for at, counts in numeric.items():
            kinds[at] = pa.int64() if are_whole(counts) else pa.float64()
        names = [
            name if name and name not in self._header[:at] else f"{name}_column_{at + 1}".lstrip("_")
            for at, name in enumerate(self._header)
        ]

        def array(at: int, part: slice, cells: Sequence[Any]) -> Any:
            if at in numeric:
                return pa.array(numeric[at][part], from_pandas=True).cast(kinds[at])
            if at in self._counts:
                return pa.array(list(map(as_text, _as_read(self._counts[at][part], cells))), kinds[at])
            return pa.array(
                cells if self._sheet.separator else [c if c is None else as_text(c) for c in cells], kinds[at]
            )

        arrays = ((part, [array(at, part, cells) for at, cells in enumerate(columns)]) for part, columns in self._own())
        return pa.schema(zip(names, kinds, strict=True)), arrays

    def _write_parquet(self, path: Path) -> None:
        import pyarrow as pa
        import pyarrow.parquet as pq

        schema, batches = self._as_arrow()
        for name, (values, whole) in self._added.items():
            schema = schema.append(pa.field(name, pa.int64() if whole else pa.from_numpy_dtype(values.dtype)))
        with pq.ParquetWriter(path, schema) as writer:
            for part, arrays in batches:
                added = (pa.array(values[part].copy(), from_pandas=True) for values, _ in self._added.values())
                writer.write_batch(pa.RecordBatch.from_arrays([*arrays, *added], schema=schema))

    def write(self, output: Path | None) -> None:
        header = [*self._header, *self._added]
        if output is None:
            with tempfile.TemporaryFile() as spool, io.TextIOWrapper(spool, "utf-8", newline="") as text:
                write_delimited(text, header, self._batches())
                text.seek(0)
                shutil.copyfileobj(spool, sys.stdout.buffer)
        elif format_of(output) == ".parquet":
            with replacing(output) as temporary:
                self._write_parquet(temporary)
        else:
            batches = self._batches(typed=format_of(output) == ".xlsx" and bool(self._sheet.separator))
            save_table(output, header, batches, marked=self._sheet.marked)


def write(result: Annotated, output: Path | None, report: Report) -> None:
    """All of it or nothing, to standard output too. The columns of numbers are written as they were read."""
    _Output(result, report).write(output)
