"""What `annotate` and `tally` share: the flags that name counts, and the writing of the result."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

from citables import GuessWarning
from citables._door import warn
from citables_generator import OF_ONE_COUNT
from citables_tools._cli import file_options, options
from citables_tools._common.option import flag
from citables_tools._common.progress import PATIENCE, Progress
from citables_tools._counts.asked.question import Pooling, Question, Settings
from citables_tools._counts.asked.roles import FAILURES, SHARES, column_options, quantities
from citables_tools._files.writing import check_output, save_sheet

if TYPE_CHECKING:
    from citables_tools._counts.account.rows import Account
    from citables_tools._counts.cells.columns import Columns
    from citables_tools._files.sheets.output_table import Extended
    from citables_tools._files.sheets.sheet import Report


def add_count_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="CSV, TSV, xlsx, Parquet, JSON, xpt or dta; - is standard input")
    parser.add_argument(
        "-o", "--out", type=Path, help=".csv, .tsv, .xlsx or .parquet (default: CSV to standard output)"
    )
    counts = parser.add_argument_group("the counts", "A VALUE is a column, or one number for every row.")
    counts.add_argument("--x", metavar="COLUMN", help="successes, or events")
    for name in SHARES:
        counts.add_argument(flag(name), metavar="COLUMN", help=f"x as a rounded {name} of n")
    counts.add_argument(flag(FAILURES), metavar="COLUMN", help="n less x")
    limits = parser.add_argument_group("the limits")
    limits.add_argument("--method", help="default: that of the distribution, or of the contrast")
    limits.add_argument("--per", type=options.number, help="multiply a proportion, rate or difference, as by 100000")
    limits.add_argument("--seed", type=int, help="draw y repeatably")
    for name, quantity in quantities().items():
        users = [distribution.limits_for for distribution in OF_ONE_COUNT if quantity in distribution.arguments]
        default = "" if quantity.default is None else f" (default: {quantity.default:g})"
        meaning = f"{quantity.meaning}, for {users[0]}" if users else quantity.meaning + default
        (counts if users else limits).add_argument(flag(name), metavar="VALUE", help=meaning)
    options.add_levels(parser)
    options.add_side(parser)
    file_options.add_file_options(parser)


def output_of(arguments: argparse.Namespace) -> Path | None:
    return None if arguments.out in (None, Path("-")) else Path(arguments.out)


def _given(arguments: argparse.Namespace) -> dict[str, str]:
    return {name: text for name in column_options() if (text := vars(arguments).get(name)) is not None}


def question_of(arguments: argparse.Namespace, pooling: Pooling | None = None) -> Question:
    chosen = (vars(arguments)[name] for name in ("method", "side", "per", "seed", "contrast"))
    return Question(_given(arguments), Settings(options.levels(arguments), *chosen), pooling)


def answer(
    arguments: argparse.Namespace, question: Question, work: Callable[[Columns, Report], tuple[Extended, Account]]
) -> None:
    """Read the file, have the work done on its columns, and write the table."""
    output = output_of(arguments)
    check_output(output)
    progress = Progress(arguments.command, delay=PATIENCE)

    def stage(start: int, length: int) -> Report:
        return lambda share: progress(start + length * share, 10)

    request = question.request(file_options.layout_of(arguments))
    names = {name: [text] for name, text in _given(arguments).items()}
    names |= {"by": list(request.groups), "id": list(request.ids)}

    def write(columns: Columns) -> tuple[None, Account]:
        for text in request.optional if arguments.no_header else ():
            if text.isdigit() and text not in columns.values:
                warn(GuessWarning(f"there is no column {text}, so it is taken for the number {text}"))
        table, account = work(columns, stage(3, 4))
        save_sheet(table, output, pending, stage(7, 3))
        return None, account

    with ExitStack() as pending:
        file_options.read(
            arguments.file,
            request,
            names,
            stage(0, 3),
            write,
            explain=arguments.explain,
            always_accounts=request.pooled,
        )
