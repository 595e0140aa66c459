"""All that a tally takes from the cells of each row."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from citables import InputError
from citables_tools._counts.account.faults import Fault, sparing
from citables_tools._counts.account.rows import Account
from citables_tools._counts.asked.question import Question
from citables_tools._counts.cells.coding import Column
from citables_tools._counts.cells.columns import Columns
from citables_tools._counts.cells.grouping import Grouping, doubts_of_labels, grouping_by
from citables_tools._counts.cells.other_columns import OtherColumn
from citables_tools._counts.cells.row_counts import X2, RowCounts, read_counts
from citables_tools._counts.cells.summary_labels import Summaries
from citables_tools._counts.cells.units import Units, ids_in, units_of
from citables_tools._files.sheets.output_table import Floats


class Cells(NamedTuple):
    counts: RowCounts
    grouping: Grouping
    #: The units that --id names.
    units: Units | None
    outcomes: Sequence[Column]
    others: Sequence[OtherColumn]
    summaries: Summaries
    #: The rows that cannot be read. The next step adds its own, so that one message names them all.
    faults: Sequence[Fault]
    account: Account


def _but_for_successes(labels: dict[int, str], outcomes: Sequence[tuple[Column, Floats]]) -> dict[int, str]:
    """An outcome that is counted as a success is no total, though it is called All or Both."""
    return {
        row: label
        for row, label in labels.items()
        if not any(x[row] == 1 and label == str(column.cell(row)).strip() for column, x in outcomes)
    }


def read_cells(columns: Columns, question: Question) -> Cells:
    source, pooling = columns.source, question.pooling
    if not len(source):
        raise InputError(f"{source.sheet.source} has no rows to tally")
    grouping = grouping_by([columns.labels[name] for name in pooling.by], len(source))
    counts = read_counts(columns, question, question.roles)
    outcomes = [columns.values[name] for name in question.roles.outcomes]
    results = [(column, counts.values[name]) for column, name in zip(outcomes, ("x", X2), strict=False)]
    summaries = Summaries(*(_but_for_successes(labels, results) for labels in columns.summaries))
    # A total of counts needs no id.
    ids = [
        ids_in(source, columns.labels[name], summaries.stated if question.adds_counts else ()) for name in pooling.ids
    ]

    account = counts.account.doubting(chain.from_iterable(each.doubts for each in ids))
    for column in grouping.columns:
        account = account.doubting(doubts_of_labels(source, column, summaries.stated))
    return Cells(
        counts=counts,
        grouping=grouping,
        units=units_of(pooling.ids, ids, grouping.of_row) if ids else None,
        outcomes=outcomes,
        others=columns.others,
        summaries=summaries,
        faults=[*counts.faults, *sparing(counts.excused, (each.fault for each in ids))],
        account=replace(account, pooled=[*account.pooled, *chain.from_iterable(each.pooled for each in ids)]),
    )
