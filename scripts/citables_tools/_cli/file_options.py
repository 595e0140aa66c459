"""The options of the commands that read a file."""

from __future__ import annotations

import argparse
import gc
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from citables import InputError
from citables_tools._common.progress import say
from citables_tools._common.text import DECIMAL_MARKS
from citables_tools._files.sheets.lines import Lines
from citables_tools._files.sheets.request import Condition, Layout

if TYPE_CHECKING:
    from citables_tools._counts.account.rows import Account
    from citables_tools._counts.asked.columns_asked import ColumnsAsked
    from citables_tools._counts.cells.columns import Columns
    from citables_tools._files.sheets.sheet import Report

_Result = TypeVar("_Result")


def _decimal(text: str) -> str:
    if text not in DECIMAL_MARKS:
        raise argparse.ArgumentTypeError(f"give point or comma, not {text!r}")
    return DECIMAL_MARKS[text]


def add_file_options(parser: argparse.ArgumentParser) -> None:
    columns = "A column is its name, its headings such as Deaths/2022, or its position such as column_4."
    group = parser.add_argument_group("reading the file", columns)
    group.add_argument("--explain", action="store_true", help="show how it was read, and what was left out")
    group.add_argument(
        "--sheet", help="an xlsx sheet, or the path of a table in JSON (default: the one with the columns)"
    )
    group.add_argument("--header", metavar="5-7", help="the lines of the header, numbered as in the file")
    group.add_argument("--no-header", action="store_true", help="name columns by their positions, from 1")
    group.add_argument("--rows", action="append", metavar="8-15", help="the lines to read, such as 8-15,17 or 8-")
    for flag, metavar, meaning in (
        ("--where", "COLUMN=VALUE", "keep only these rows, or with != leave them out"),
        ("--zero", "TEXT,TEXT", "marks for a count of 0 or a failure, or the word blank"),
        ("--missing", "TEXT,TEXT", "marks for no value"),
    ):
        group.add_argument(flag, action="append", default=[], metavar=metavar, help=f"{meaning}; may be repeated")
    group.add_argument("--encoding", help="such as cp1250 (default: Unicode of any kind, else cp1252)")
    group.add_argument("--decimal", type=_decimal, metavar="point|comma", help="default: as the numbers show")


def _marks(given: list[str]) -> list[str]:
    """Before Python 3.13, argparse makes an empty list of the value in --zero=--."""
    return [mark if isinstance(mark, str) else "--" for mark in given]


def layout_of(arguments: argparse.Namespace) -> Layout:
    return Layout(
        sheet=arguments.sheet,
        encoding=arguments.encoding,
        has_header=not arguments.no_header,
        header=None if arguments.header is None else Lines.parse("header", arguments.header),
        rows=None if arguments.rows is None else Lines.parse("rows", ",".join(arguments.rows)),
        where=[Condition.parse(text) for text in arguments.where],
        decimal_mark=arguments.decimal,
        missing=_marks(arguments.missing),
        zero=_marks(arguments.zero),
    )


def spare_input(source: str, output: Path | None, lost: str) -> None:
    if output is not None and source != "-" and output.is_file() and output.samefile(source):
        raise InputError(f"writing over {output} would lose {lost}: choose another name")


@contextmanager
def _warnings_last() -> Iterator[None]:
    """Hold warnings back until the work is done, so that they follow its output. If it fails, only that is said."""
    with warnings.catch_warnings(record=True) as held:
        yield
    for each in held:
        warnings.showwarning(each.message, each.category, each.filename, each.lineno)


def read(
    source: str,
    request: ColumnsAsked,
    names: Mapping[str, list[str]],
    report: Report,
    work: Callable[[Columns], tuple[_Result, Account]],
    *,
    explain: bool,
    always_accounts: bool = False,
) -> _Result:
    """Have some work done on the requested columns of a file, which stays open for its other columns to be read.

    Afterwards the user is told what was read: in full with `explain`, or else in one line. That line is for pooled
    rows on a terminal, and with `always_accounts` anywhere. `names` has the columns given for each option.
    """
    from citables_tools._counts.account.explanation import explanation
    from citables_tools._counts.account.rows import Account
    from citables_tools._counts.cells.columns import read_columns
    from citables_tools._files.reading import opened
    from citables_tools._files.sheets.sheet import unreported

    # Rows come and go in batches and form no cycles, so frequent collections would only double the reading time.
    gc.set_threshold(50_000)
    with opened(source, request, report) as sheet:
        columns = read_columns(sheet, request, unreported if sheet.spooled else report)
        account = Account(columns.source)
        with _warnings_last():
            try:
                result, account = work(columns)
            finally:
                # The reading may be why the work failed.
                if explain:
                    say("\n".join(explanation(account, names)))
            if explain:
                say(f"  {account.summary()}")
            elif sys.stderr is not None and sys.stderr.isatty() and request.pooled:
                say(f"citables: {account.summary()} (--explain shows which)")
            elif always_accounts:
                say(f"citables: {account.summary()}")
            account.warn()
    return result
