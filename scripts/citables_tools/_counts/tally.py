"""Limits for each group of a sheet's rows, alone or against another. Each line of `tallied` is one step."""

from __future__ import annotations

from typing import NamedTuple

from citables_tools._counts.account.rows import Account
from citables_tools._counts.asked.question import Question
from citables_tools._counts.cells.arrays import Indices
from citables_tools._counts.cells.columns import Columns
from citables_tools._counts.cells.reading import read_cells
from citables_tools._counts.counted.trials import count_rows
from citables_tools._counts.groups.sums import add_up
from citables_tools._counts.hints.all_hints import hints
from citables_tools._counts.limits.group_limits import with_limits
from citables_tools._files.sheets.output_table import Extended
from citables_tools._files.sheets.sheet import Report, unreported


class Tally(NamedTuple):
    table: Extended
    #: For each row of the table, the first of the sheet's rows that is in that group.
    first_rows: Indices
    account: Account


def tallied(columns: Columns, question: Question, report: Report = unreported) -> Tally:
    cells = read_cells(columns, question)
    trials = count_rows(cells, question)
    sums = add_up(cells, trials, question)
    account = sums.account.doubting(hints(cells, trials.counted, sums.against, question))
    table, without_limits = with_limits(cells.grouping, sums, question, report)
    return Tally(table, cells.grouping.first[sums.groups], account.leaving_out(without_limits))
