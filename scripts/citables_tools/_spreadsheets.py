"""Writing rows that a spreadsheet will open. Text stays text: none of it can run as a formula."""

from __future__ import annotations

import csv
import datetime
import math
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, TextIO

from citables import InputError
from citables_generator._atomic import replacing

SUFFIXES = ".csv", ".tsv", ".txt", ".xlsx"
MOST_XLSX_ROWS = 1_048_576
_MOST_XLSX_TEXT = 32_767
_MAY_RUN = re.compile(r"\s*[=+\-@]|[\t\r]")
_SIGNED_NUMBER = re.compile(r" *[+-]?[\d.,' ]*([eE][+-]?\d+)? ?%? *")
_FIRST_MARKS = frozenset("=+-@ \t\r\n")


def as_text(cell: object) -> str:
    if cell is None:
        return ""
    if isinstance(cell, datetime.datetime) and cell.tzinfo is None and cell.time() == datetime.time():
        return cell.date().isoformat()
    return str(cell)


def _guarded(cell: object) -> str:
    """An apostrophe in front marks text. A number such as -1,5 is left as it is."""
    text = cell if type(cell) is str else as_text(cell)
    return (
        "'" + text if text[:1] in _FIRST_MARKS and _MAY_RUN.match(text) and not _SIGNED_NUMBER.fullmatch(text) else text
    )


class _WithLineFeeds:
    """The csv module quotes a bare carriage return only if its line ending has one, so that is swapped after."""

    def __init__(self, file: TextIO) -> None:
        self._write = file.write

    def write(self, line: str) -> int:
        return self._write(line[:-2] + "\n")


def write_delimited(file: TextIO, rows: Iterable[Sequence[object]], separator: str = ",") -> None:
    csv.writer(_WithLineFeeds(file), delimiter=separator).writerows(
        [cell if type(cell) in (float, int) else _guarded(cell) for cell in row] for row in rows
    )


def _write_xlsx(path: Path, rows: Iterable[Sequence[Any]]) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    book = Workbook(write_only=True)
    sheet = book.create_sheet("citables")
    sheet.freeze_panes = "A2"

    def typed(value: Any, number: int) -> Any:
        dated = isinstance(value, datetime.date | datetime.time) and getattr(value, "tzinfo", None) is None
        # A sheet holds 15 digits, so a longer whole number, such as an identifier, goes in as text.
        numeric = abs(value) < 10**15 if isinstance(value, int) else isinstance(value, float) and math.isfinite(value)
        if value is None or dated or numeric:
            return value
        text = str(value)
        if len(text) > _MOST_XLSX_TEXT or ILLEGAL_CHARACTERS_RE.search(text):
            raise InputError(f"row {number} has text too long for xlsx, or a control character: write CSV or Parquet")
        cell = WriteOnlyCell(sheet, text)
        cell.data_type = "s"
        return cell

    try:
        for number, row in enumerate(rows, start=1):
            sheet.append([typed(value, number) for value in row])
    finally:
        # Saving is also what closes and removes the library's own temporary file.
        book.save(path)


def save_rows(path: Path, rows: Iterable[Sequence[Any]]) -> None:
    """Write CSV, TSV or xlsx, by the extension, whole or not at all."""
    if (suffix := path.suffix.lower()) not in SUFFIXES:
        raise InputError(f"cannot tell the format of {path}: end its name in .csv, .tsv or .xlsx")
    with replacing(path) as temporary:
        if suffix == ".xlsx":
            _write_xlsx(temporary, rows)
        else:
            with temporary.open("w", encoding="utf-8", newline="") as file:
                write_delimited(file, rows, "," if suffix == ".csv" else "\t")
