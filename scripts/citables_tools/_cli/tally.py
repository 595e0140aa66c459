"""`citables tally`: count outcomes, or add up counts, for each group, and give the limits."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

from citables import InputError
from citables_tools._cli import count_options, file_options
from citables_tools._common.recipes import FILE_FOR_EACH_MODEL, recipe
from citables_tools._counts.asked.question import Pooling
from citables_tools._counts.asked.roles import SHARES
from citables_tools._files.contents.names import listed

if TYPE_CHECKING:
    from citables_tools._counts.account.rows import Account
    from citables_tools._counts.cells.columns import Columns
    from citables_tools._files.sheets.output_table import Extended
    from citables_tools._files.sheets.sheet import Report


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--by", action="append", default=[], metavar="A,B", help="the columns that make the groups")
    parser.add_argument("--outcome", metavar="COLUMN", help="one outcome in each row, in place of counts")
    parser.add_argument(
        "--success",
        action="append",
        default=[],
        metavar="VALUE",
        help="the outcome to count; may be repeated (default: 1, true, yes or Y)",
    )
    row = parser.add_argument_group("what a row is", "Unless these say otherwise, it is a new, independent trial.")
    unit = "the columns that name the unit, such as a patient or a question"
    row.add_argument("--id", action="append", default=[], metavar="A,B", help=unit)
    repeats = "a unit with several rows counts once, as a success if any, or all, of them are; or each row is a trial"
    row.add_argument("--repeats", type=str.lower, metavar="any|all|each", help=repeats)
    row.add_argument("--frequency", metavar="COLUMN", help="how many like outcomes a row stands for, such as votes")
    pair = "a row is a pair, and this is its second outcome: gives the paired difference, --outcome less this"
    row.add_argument("--outcome2", metavar="COLUMN", help=pair)
    comparing = parser.add_argument_group(
        "comparing groups",
        "If both groups have the same units, as when two models answer the same questions, give --id and --contrast "
        "paired-difference. Otherwise they must be independent. With several --by columns, each stratum is compared "
        "on its own, and none are pooled.",
    )
    comparing.add_argument(
        "--versus", metavar="VALUE", help="set each other value of the last --by column against this"
    )
    contrasts = "difference (default), ratio, odds-ratio or paired-difference; with --exposure, rate-ratio"
    comparing.add_argument("--contrast", help=contrasts)
    count_options.add_count_options(parser)
    parser.add_argument("more_files", nargs="*", help=argparse.SUPPRESS)
    parser.epilog = (
        "example: citables tally subjects.csv --outcome response --by arm --versus placebo\n"
        "example: citables tally events.csv --outcome severe --by arm --id patient --repeats any\n"
        "example: citables tally votes.csv --outcome party --success Red --frequency votes"
    )


def run(arguments: argparse.Namespace) -> int:
    from citables_tools._counts.tally import tallied

    if arguments.more_files:
        found = f"tally reads one file, but was given {listed([arguments.file, *arguments.more_files])}"
        raise InputError(f"{found}: to join them, {recipe(FILE_FOR_EACH_MODEL)}")
    if all(vars(arguments)[name] is None for name in ("outcome", "x", *SHARES)):
        raise InputError("say what to count: give --outcome, or --x with --n")
    file_options.spare_input(arguments.file, count_options.output_of(arguments), "its rows")
    by, ids = ([name for text in texts for name in _names(text)] for texts in (arguments.by, arguments.id))
    pooling = Pooling(by, arguments.success, arguments.versus, list(dict.fromkeys(ids)), arguments.repeats)
    question = count_options.question_of(arguments, pooling)

    def work(columns: Columns, report: Report) -> tuple[Extended, Account]:
        table, _, account = tallied(columns, question, report)
        return table, account

    count_options.answer(arguments, question, work)
    return 0


def _names(text: str) -> list[str]:
    """Names are joined by commas. One that holds a comma is quoted, as in CSV."""
    import csv

    return [name.strip() for name in next(csv.reader([text.replace("\n", " ")], skipinitialspace=True), []) if name]
