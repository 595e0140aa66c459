"""Writing rows that a spreadsheet will open. Text stays text: none of it can run as a formula."""

from __future__ import annotations

import datetime
import gzip
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import Any, TextIO

from citables import InputError
from citables_generator import replacing

#: Rows, a batch at a time. A batch is a list of columns, each a sequence or an array.
Batches = Iterable[Sequence[Any]]
_SEPARATORS = {".csv": ",", ".tsv": "\t", ".txt": "\t"}
SUFFIXES = *_SEPARATORS, ".xlsx"
_MAY_RUN = re.compile(r"\s*[=+\-@]|[\t\r]")
_ANY_MAY_RUN = re.compile(f"\\0(?:{_MAY_RUN.pattern})")
_SIGNED_NUMBER = re.compile(r" *[+-]?[\d.,' ]*([eE][+-]?\d+)? ?%? *")


def as_text(cell: object) -> str:
    if cell is None:
        return ""
    if isinstance(cell, datetime.datetime) and cell.tzinfo is None and cell.time() == datetime.time():
        return cell.date().isoformat()
    return str(cell)


def _guarded(text: str) -> str:
    """An apostrophe in front marks text. A number such as -1,5 is left as it is."""
    return "'" + text if _MAY_RUN.match(text) and not _SIGNED_NUMBER.fullmatch(text) else text


def cells_of(column: Any) -> Sequence[Any]:
    """A column's values. In an array, NaN is an empty cell."""
    if not hasattr(column, "dtype"):
        return list(column)
    cells: list[Any] = column.tolist()
    return [None if cell != cell else cell for cell in cells] if (column != column).any() else cells


def _digits(numbers: Any) -> list[str]:
    """The shortest digits that read back exactly, as `repr` gives them, at several times its speed."""
    import pyarrow as pa

    # `pa.array` would import pandas, which takes more memory than a million rows do.
    array = pa.Array.from_buffers(
        pa.from_numpy_dtype(numbers.dtype), len(numbers), [None, pa.py_buffer(numbers.tobytes())]
    )
    texts: list[str] = array.cast(pa.string()).to_pylist()
    return ["" if text.endswith("nan") else text for text in texts] if (numbers != numbers).any() else texts


def _fields(column: Any, separator: str) -> Sequence[str]:
    """A column as fields of RFC 4180."""
    if hasattr(column, "dtype") and column.dtype.kind in "fi":
        return _digits(column)
    texts = cells_of(column)
    if set(map(type, texts)) != {str}:
        texts = list(map(as_text, texts))
    # One search of all the text shows that most columns need nothing done.
    joined = "\0" + "\0".join(texts)
    if _ANY_MAY_RUN.search(joined):
        texts = list(map(_guarded, texts))
    if any(mark in joined for mark in (separator, '"', "\r", "\n")):
        special = re.compile(f'[{separator}"\r\n]').search
        texts = ['"' + text.replace('"', '""') + '"' if special(text) else text for text in texts]
    return texts


def _rows(columns: Iterable[Sequence[Any]]) -> Iterator[tuple[Any, ...]]:
    return zip(*columns)  # noqa: B905 (for Python 3.9)


def write_delimited(file: TextIO, header: Sequence[str], batches: Batches, separator: str = ",") -> None:
    """Column by column, which at a million rows is several times as fast as the csv module."""
    for batch in chain([[[name] for name in header]], batches):
        fields = (_fields(column, separator) for column in batch)
        file.write("\n".join(map(separator.join, _rows(fields))) + "\n")


def format_of(path: Path) -> str:
    """The extension that names a file's format, before any .gz. A pipe or device without one takes CSV."""
    suffix = path.suffix.lower()
    if suffix == ".gz" and (inner := Path(path.stem).suffix.lower()) in _SEPARATORS:
        return inner
    return ".csv" if not suffix and path.exists() and not (path.is_file() or path.is_dir()) else suffix


def save_table(path: Path, header: Sequence[str], batches: Batches, *, marked: bool = False) -> None:
    """Write CSV, TSV or xlsx, by the extension, whole or not at all. Text may start with a byte-order mark."""
    if (suffix := format_of(path)) not in SUFFIXES:
        raise InputError(f"cannot tell the format of {path}: end its name in .csv, .tsv or .xlsx")
    with replacing(path) as temporary:
        if suffix == ".xlsx":
            from citables_tools._files.xlsx.writing import write_xlsx

            write_xlsx(temporary, header, (row for batch in batches for row in _rows(map(cells_of, batch))))
            return
        with temporary.open("wb") as raw:
            packed = gzip.GzipFile("", "wb", 6, raw, mtime=0) if path.suffix.lower() == ".gz" else raw
            with io.TextIOWrapper(packed, "utf-8", newline="") as file:
                file.write("\ufeff" * marked)
                write_delimited(file, header, batches, _SEPARATORS[suffix])
