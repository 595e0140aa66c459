"""The options of the commands that read a file."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from citables import InputError
from citables_tools._common.text import DECIMAL_MARKS

if TYPE_CHECKING:
    from citables_tools._counts.columns import Columns
    from citables_tools._files.sheet import Report, Request


def _decimal(text: str) -> str:
    if text not in DECIMAL_MARKS:
        raise argparse.ArgumentTypeError(f"give point or comma, not {text!r}")
    return DECIMAL_MARKS[text]


def add_file_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading the file")
    group.add_argument("--no-header", action="store_true", help="name columns by their positions, from 1")
    group.add_argument(
        "--missing", action="append", default=[], metavar="TEXT", help="a mark for no value; may be repeated"
    )
    group.add_argument("--sheet", help="the sheet of an xlsx file (default: the one that has the columns)")
    group.add_argument("--encoding", help="such as cp1250 (default: Unicode of any kind, else cp1252)")
    group.add_argument("--decimal", type=_decimal, metavar="point|comma", help="default: as the numbers show")


def spare_input(source: str, output: Path | None, lost: str) -> None:
    if output is not None and source != "-" and output.is_file() and output.samefile(source):
        raise InputError(f"writing over {output} would lose {lost}: choose another name")


@contextmanager
def read(source: str, request: Request, arguments: argparse.Namespace, report: Report) -> Iterator[Columns]:
    """The requested columns of a file, which stays open for its other columns to be read."""
    import gc

    from citables_tools._counts.columns import Columns
    from citables_tools._files.reading import opened
    from citables_tools._files.sheet import unreported

    # Rows come and go in batches and form no cycles, so frequent collections would only double the reading time.
    gc.set_threshold(50_000)
    with opened(source, request, sheet=arguments.sheet, encoding=arguments.encoding, report=report) as sheet:
        is_read_already = not (sheet.separator or sheet.arrow)  # A workbook has been through its slow part.
        yield Columns(sheet, request, arguments.decimal, arguments.missing, unreported if is_read_already else report)
