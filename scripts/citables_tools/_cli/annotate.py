"""`citables annotate`: add an estimate and limits to each row of a file of counts."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

from citables_tools._cli import count_options, file_options
from citables_tools._files.writing import check_output

if TYPE_CHECKING:
    from citables_tools._counts.columns import Columns
    from citables_tools._counts.question import Question
    from citables_tools._files.sheet import Report


def add_arguments(parser: argparse.ArgumentParser) -> None:
    count_options.add_count_options(parser)
    parser.epilog = "example: citables annotate sites.csv --x responders --n patients -o limits.csv"


def run(arguments: argparse.Namespace) -> int:
    from citables_tools._counts.annotate import Answer, annotated

    output = count_options.output_of(arguments)
    if output and output.suffix.lower() == ".xlsx":
        file_options.spare_input(arguments.file, output, "its formulas, formats and other sheets")
    if arguments.where or arguments.rows:
        file_options.spare_input(arguments.file, output, "the rows that are left out")

    def work(columns: Columns, question: Question, report: Report) -> Answer:
        check_output(output, len(columns))
        return annotated(columns, question, report)

    count_options.answer(arguments, count_options.question_of(arguments, arguments.method), work)
    return 0
