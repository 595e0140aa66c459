"""`citables annotate`: add an estimate and limits to each row of a file of counts."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

from citables_tools._cli import count_options, file_options
from citables_tools._files.writing import check_output

if TYPE_CHECKING:
    from citables_tools._counts.account.rows import Account
    from citables_tools._counts.cells.columns import Columns
    from citables_tools._files.sheets.output_table import Extended
    from citables_tools._files.sheets.sheet import Report


def add_arguments(parser: argparse.ArgumentParser) -> None:
    count_options.add_count_options(parser)
    second = parser.add_argument_group("two groups in a row", "The first is set against a second, independent group.")
    second.add_argument("--x2", metavar="COLUMN", help="the second group's successes, or events")
    second.add_argument("--n2", metavar="VALUE", help="its trials")
    second.add_argument("--failures2", metavar="COLUMN", help="n2 less x2")
    second.add_argument("--exposure2", metavar="VALUE", help="its exposure")
    second.add_argument("--contrast", help="difference (default), ratio or odds-ratio; with exposures, rate-ratio")
    parser.epilog = "example: citables annotate sites.csv --x responders --n patients -o limits.csv"


def run(arguments: argparse.Namespace) -> int:
    from citables_tools._counts.annotate import annotated

    output = count_options.output_of(arguments)
    if output and output.suffix.lower() == ".xlsx":
        file_options.spare_input(arguments.file, output, "its formulas, formats and other sheets")
    if arguments.where or arguments.rows:
        file_options.spare_input(arguments.file, output, "the rows that are left out")

    question = count_options.question_of(arguments)

    def work(columns: Columns, report: Report) -> tuple[Extended, Account]:
        check_output(output, len(columns.source))
        return annotated(columns, question, report)

    count_options.answer(arguments, question, work)
    return 0
