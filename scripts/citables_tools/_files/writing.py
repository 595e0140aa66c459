"""Saving a table, whole or not at all, in the format that its name ends in."""

from __future__ import annotations

import gzip
import io
import shutil
import sys
import tempfile
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

from citables import InputError
from citables_generator import replacing
from citables_tools._files.contents.cells import OutputColumn
from citables_tools._files.formats.delimited.writing import write_delimited

if TYPE_CHECKING:
    from citables_tools._files.sheets.output_table import Extended
    from citables_tools._files.sheets.sheet import Report

#: Rows, a batch at a time. A batch is a list of columns.
Batches = Iterable[Sequence[OutputColumn]]
_SEPARATORS = {".csv": ",", ".tsv": "\t", ".txt": "\t"}
_SUFFIXES = *_SEPARATORS, ".xlsx"


def format_of(path: Path) -> str:
    """The extension that names a file's format, before any .gz. A pipe or device without one takes CSV."""
    suffix = path.suffix.lower()
    if suffix == ".gz" and (inner := Path(path.stem).suffix.lower()) in _SEPARATORS:
        return inner
    return ".csv" if not suffix and path.exists() and not (path.is_file() or path.is_dir()) else suffix


def _write(temporary: Path, path: Path, header: Sequence[str], batches: Batches, has_bom: bool = False) -> None:
    """Write a file that is to become `path`. Text may start with a byte-order mark."""
    if format_of(path) == ".xlsx":
        from citables_tools._files.formats.xlsx.writing import write_xlsx

        write_xlsx(temporary, header, batches)
        return
    with temporary.open("wb") as raw:
        packed = gzip.GzipFile("", "wb", 6, raw, mtime=0) if path.suffix.lower() == ".gz" else raw
        with io.TextIOWrapper(packed, "utf-8", newline="") as file:
            file.write("\ufeff" * has_bom)
            write_delimited(file, header, batches, _SEPARATORS[format_of(path)])


def save_table(path: Path, header: Sequence[str], batches: Batches) -> None:
    """Write a table as CSV, TSV or xlsx."""
    if format_of(path) not in _SUFFIXES:
        raise InputError(f"cannot tell the format of {path}: end its name in .csv, .tsv or .xlsx")
    with replacing(path) as temporary:
        _write(temporary, path, header, batches)


def check_output(output: Path | None, rows: int = 0) -> None:
    """Refuse, before the work is done, what `save_sheet` could not write."""
    if output is not None and format_of(output) not in (*_SUFFIXES, ".parquet"):
        raise InputError(f"cannot tell the format of {output}: end its name in .csv, .tsv, .xlsx or .parquet")
    if output is not None and format_of(output) == ".xlsx":
        from citables_tools._files.formats.xlsx.writing import MOST_XLSX_ROWS

        if rows >= MOST_XLSX_ROWS:
            raise InputError(f"xlsx holds {MOST_XLSX_ROWS - 1:,} rows, not {rows:,}: write CSV or Parquet")


def save_sheet(extended: Extended, output: Path | None, pending: ExitStack, report: Report) -> None:
    """Write a sheet and its added columns to a file, or else as CSV to standard output.

    The file gets its name only when `pending` closes, which the caller does after closing the input. The output may
    replace the input, and Windows cannot replace a file that is open.
    """
    check_output(output, len(extended))
    if output is None:
        with tempfile.TemporaryFile() as spool, io.TextIOWrapper(spool, "utf-8", newline="") as text:
            write_delimited(text, extended.names, extended.batches(report))
            text.seek(0)
            shutil.copyfileobj(spool, sys.stdout.buffer)
        return
    temporary, sheet = pending.enter_context(replacing(output)), extended.sheet
    if format_of(output) == ".parquet":
        from citables_tools._files.formats.parquet.writing import write_parquet

        write_parquet(temporary, extended, report)
    else:
        batches = extended.batches(report, typed=format_of(output) == ".xlsx" and bool(sheet.separator))
        _write(temporary, output, extended.names, batches, sheet.has_bom)
