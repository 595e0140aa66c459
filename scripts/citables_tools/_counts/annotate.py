"""Limits for each row of a sheet."""

from __future__ import annotations

from dataclasses import replace
from itertools import permutations

import numpy as np

from citables_tools._counts.account.faults import refuse, sparing
from citables_tools._counts.account.remedies import doubts_of_hidden_rows
from citables_tools._counts.account.rows import Account, Omission
from citables_tools._counts.asked.question import Question
from citables_tools._counts.asked.roles import refuse_twice_named
from citables_tools._counts.cells.arrays import rows_in
from citables_tools._counts.cells.coding import Column
from citables_tools._counts.cells.columns import Columns
from citables_tools._counts.cells.row_counts import RowCounts, impossible, read_counts
from citables_tools._counts.limits.limit_columns import answerable, by_argument, limit_columns, without_clashes
from citables_tools._files.contents.values import is_null
from citables_tools._files.sheets.output_table import Added, Extended, Floats
from citables_tools._files.sheets.sheet import Report, unreported


def _has_words(column: Column, values: Floats) -> bool:
    unread = np.unique(np.asarray(column.codes)[np.isnan(values)])
    return not all(is_null(column.cells[code]) for code in unread.tolist())


def _counts(columns: Columns, question: Question) -> RowCounts:
    """The counts of a row's one group, or those of its two groups under the names that their contrast takes."""
    first, sheet = read_counts(columns, question, question.roles), columns.source.sheet
    if not (question.second_group and question.contrast):
        return first
    # The groups may share a column of n, but the successes of one are no part of the other.
    for one, other in permutations(question.groups_in_a_row):
        refuse_twice_named(sheet, [one.columns(sheet)[one.way_to_x], *other.columns(sheet).values()])
    second = read_counts(columns, question, question.second_group)
    return first._replace(
        values=by_argument(question.contrast, [*first.values.values(), *second.values.values()]),
        read=first.read | second.read,
        gaps=first.gaps.together_with(second.gaps),
        faults=[*first.faults, *sparing(first.excused, second.faults)],
        excused=bytes(map(max, first.excused, second.excused)),
    )


def _without_limits(counts: RowCounts, rows: list[int]) -> list[Omission]:
    source = counts.account.source
    cause = f"{len(rows):,} of {len(source):,} rows lack a count, or observed nothing"
    if advice := counts.gaps.advice():
        cause += f" ({'; '.join(advice)})"
    warning = f"{cause}: no limits for {source.where(rows)}"
    return [Omission("with a missing value or nothing observed", rows, warning)] if rows else []


def annotated(columns: Columns, question: Question, report: Report = unreported) -> tuple[Extended, Account]:
    source, counts, chosen = columns.source, _counts(columns, question), question.wanted.procedures[0]
    refuse(source, [*counts.faults, *sparing(counts.excused, [impossible(chosen, counts.values)])])
    added = limit_columns(question.wanted, counts.values, report)
    if "x" not in question.roles:
        added = {"x": Added(counts.values[chosen.counts[0]], whole=True)} | added
    read = {column.place: column for column in columns.values.values()}
    worded = {at for at, values in counts.read.items() if _has_words(read[at], values)}
    table = Extended(source.sheet, without_clashes(source.sheet.header, added), counts.read, worded)

    account = replace(counts.account, verb="gave limits for").doubting(doubts_of_hidden_rows(source))
    return table, account.leaving_out(_without_limits(counts, rows_in(~answerable(chosen.distribution, counts.values))))
