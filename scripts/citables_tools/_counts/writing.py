"""Writing a sheet out again with new columns, in the format that the output's extension names."""

import io
import re
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from citables import InputError
from citables_generator._atomic import replacing
from citables_tools._counts.sheet import Sheet
from citables_tools._spreadsheets import MOST_XLSX_ROWS, SUFFIXES, as_text, save_rows, write_delimited

_BATCH = 1 << 15
_PLAIN_NUMBER = re.compile(r"(0|-?[1-9]\d{0,13})(\.\d*[1-9])?|-0\.\d*[1-9]", re.ASCII)


def check_output(output: Path | None, rows: int = 0) -> None:
    if output is not None and output.suffix.lower() not in (*SUFFIXES, ".parquet"):
        raise InputError(f"cannot tell the format of {output}: end its name in .csv, .tsv, .xlsx or .parquet")
    if output is not None and output.suffix.lower() == ".xlsx" and rows >= MOST_XLSX_ROWS:
        raise InputError(f"xlsx holds {MOST_XLSX_ROWS - 1:,} rows, not {rows:,}: write CSV or Parquet")


def _cells(column: NDArray[Any]) -> list[Any]:
    return [None if value != value else value for value in column.tolist()]


class Annotated:
    """A sheet with its count columns as they were read, and the columns added to it."""

    def __init__(
        self,
        sheet: Sheet,
        counts: list[NDArray[Any]],
        added: dict[str, NDArray[Any]],
        progress: Callable[[float], None],
    ) -> None:
        self._sheet, self._added, self._progress = sheet, added, progress
        self._counts, self._length = dict(zip(sheet.wanted, counts, strict=True)), len(counts[0])
        self._width = len(sheet.header)
        # Columns at the end without a name or a value are only stray separators.
        while not sheet.arrow and not sheet.header[self._width - 1] and not self._has_values(self._width - 1):
            self._width -= 1

    def _has_values(self, at: int) -> bool:
        return any(as_text(cells[at]).strip() for _, cells in self._sheet.rows())

    def _rows(self) -> Iterator[list[Any]]:
        yield [*self._sheet.header[: self._width], *self._added]
        rows = self._sheet.rows()
        for start in range(0, self._length, _BATCH):
            part = slice(start, start + _BATCH)
            batch = [cells[: self._width] for _, cells in islice(rows, _BATCH)]
            for at, column in self._counts.items():
                for cells, value in zip(batch, column[part].tolist(), strict=True):
                    if value == value:
                        cells[at] = int(value) if value.is_integer() and value < 1e15 else value
            added = zip(*(_cells(column[part]) for column in self._added.values()), strict=True)
            yield from ([*cells, *new] for cells, new in zip(batch, added, strict=True))
            self._progress(min(start + _BATCH, self._length) / self._length)

    def _sheet_rows(self) -> Iterator[list[Any]]:
        """Text has no types, so what is plainly a number becomes one. 007 and 1.50 would not survive that."""
        rows = self._rows()
        yield next(rows)
        for row in rows:
            plain = (
                self._sheet.separator and type(c) is str and len(c) < 16 and _PLAIN_NUMBER.fullmatch(c) for c in row
            )
            yield [float(cell) if number else cell for cell, number in zip(row, plain, strict=True)]

    def _write_parquet(self, path: Path) -> None:
        import pyarrow as pa
        import pyarrow.parquet as pq

        def added(part: slice) -> list[Any]:
            kinds = {"f": pa.float64(), "U": pa.string()}
            return [pa.array(_cells(column[part]), kinds[column.dtype.kind]) for column in self._added.values()]

        schema, batches = self._sheet.arrow or self._as_arrow()
        for name, column in zip(self._added, added(slice(0)), strict=True):
            schema = schema.append(pa.field(name, column.type))
        done = 0
        with pq.ParquetWriter(path, schema) as writer:
            for batch in batches():
                part = slice(done, done := done + batch.num_rows)
                writer.write_batch(pa.RecordBatch.from_arrays([*batch.columns, *added(part)], schema=schema))
                self._progress(done / self._length)

    def _as_arrow(self) -> tuple[Any, Callable[[], Iterator[Any]]]:
        """The counts as numbers, and the other columns as text."""
        import pyarrow as pa

        whole = {at for at, column in self._counts.items() if not ((column % 1 > 0) | (column > 1e15)).any()}
        kinds = [
            pa.int64() if at in whole else pa.float64() if at in self._counts else pa.string()
            for at in range(self._width)
        ]
        names = self._sheet.header[: self._width]
        names = [
            name if name and name not in names[:at] else f"{name}_column_{at + 1}".lstrip("_")
            for at, name in enumerate(names)
        ]

        def batches() -> Iterator[Any]:
            rows = self._sheet.rows()
            for start in range(0, self._length, _BATCH):
                batch = [cells for _, cells in islice(rows, _BATCH)]
                columns = [
                    pa.array(_cells(self._counts[at][start : start + _BATCH]), pa.float64()).cast(kind)
                    if at in self._counts
                    else pa.array([None if cells[at] is None else as_text(cells[at]) for cells in batch], kind)
                    for at, kind in enumerate(kinds)
                ]
                yield pa.RecordBatch.from_arrays(columns, names)

        return pa.schema(zip(names, kinds, strict=True)), batches

    def write(self, output: Path | None) -> None:
        """All of it or nothing, to standard output too."""
        if output is None:
            with tempfile.TemporaryFile() as spool, io.TextIOWrapper(spool, "utf-8", newline="") as text:
                write_delimited(text, self._rows())
                text.seek(0)
                shutil.copyfileobj(spool, sys.stdout.buffer)
        elif output.suffix.lower() == ".parquet":
            with replacing(output) as temporary:
                self._write_parquet(temporary)
        else:
            save_rows(output, self._sheet_rows() if output.suffix.lower() == ".xlsx" else self._rows())
