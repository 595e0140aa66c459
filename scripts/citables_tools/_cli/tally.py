"""`citables tally`: count outcomes, or add up counts, for each group, and give the limits."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

from citables import InputError
from citables_tools._cli import count_options, file_options
from citables_tools._counts.question import SHARES, Question

if TYPE_CHECKING:
    from citables_tools._counts.annotate import Answer
    from citables_tools._counts.columns import Columns
    from citables_tools._files.sheet import Report


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--by", action="append", default=[], metavar="A,B", help="the columns that make the groups")
    parser.add_argument("--outcome", metavar="COLUMN", help="one outcome in each row, in place of counts")
    parser.add_argument(
        "--success",
        action="append",
        default=[],
        metavar="VALUE",
        help="the outcome to count; may be repeated (default: 1, true or yes)",
    )
    comparing = parser.add_argument_group(
        "comparing groups",
        "The groups must be independent. Paired data, such as two models on the same questions, need other methods, "
        "and so does pooling over strata: with more than one --by column, each stratum is compared on its own.",
    )
    comparing.add_argument(
        "--versus", metavar="VALUE", help="set each other value of the last --by column against this"
    )
    comparing.add_argument("--contrast", help="difference (default), ratio or odds-ratio; with --exposure, rate-ratio")
    count_options.add_count_options(parser)
    parser.epilog = "example: citables tally subjects.csv --outcome response --by arm --versus placebo"


def run(arguments: argparse.Namespace) -> int:
    from citables_tools._counts.group_sums import group_sums
    from citables_tools._counts.tally import tallied
    from citables_tools._counts.versus import read_versus

    if all(vars(arguments)[name] is None for name in ("outcome", "x", *SHARES)):
        raise InputError("say what to count: give --outcome, or --x with --n")
    file_options.spare_input(arguments.file, count_options.output_of(arguments), "its rows")
    by = [name for text in arguments.by for name in _names(text)]
    # With --versus, the method is one of the contrast's.
    question = count_options.question_of(arguments, arguments.method if arguments.versus is None else None)
    versus = read_versus(question, by, arguments.versus, arguments.contrast, arguments.method)

    def work(columns: Columns, question: Question, report: Report) -> Answer:
        summed = group_sums(columns, question, by, arguments.success)
        if versus is None:
            return tallied(summed, question, None, report)
        reference = columns.sheet.as_shown(columns.sheet.places[by[-1]], arguments.versus)
        return tallied(summed, question, versus._replace(reference=reference), report)

    count_options.answer(arguments, question, work, by)
    return 0


def _names(text: str) -> list[str]:
    """Names are joined by commas. One that holds a comma is quoted, as in CSV."""
    import csv

    return [name.strip() for name in next(csv.reader([text.replace("\n", " ")], skipinitialspace=True), []) if name]
