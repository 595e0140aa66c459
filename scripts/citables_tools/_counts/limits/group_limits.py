"""The table of a tally: a row for each group, with its labels, its counts and its limits."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from citables import InputError
from citables_tools._counts.account.rows import MISSING, Omission
from citables_tools._counts.account.source import Source
from citables_tools._counts.asked.question import Question
from citables_tools._counts.cells.arrays import Indices
from citables_tools._counts.cells.coding import Column
from citables_tools._counts.cells.grouping import Grouping
from citables_tools._counts.cells.row_counts import impossible
from citables_tools._counts.groups.sums import Sums
from citables_tools._counts.limits.limit_columns import answerable, by_argument, limit_columns, without_clashes
from citables_tools._files.contents.cells import Cell
from citables_tools._files.selection import only
from citables_tools._files.sheets.header import Header
from citables_tools._files.sheets.output_table import Added, Extended, Floats, are_whole
from citables_tools._files.sheets.sheet import BATCH_ROWS, Batch, Report, Sheet


def _cells(column: Column, rows: Indices) -> list[Cell]:
    return list(map(column.cells.__getitem__, np.asarray(column.codes)[rows].tolist()))


def _labels(source: Source, grouping: Grouping, first_rows: Indices) -> Sheet:
    """A row for each group, with the labels of its first row as they were typed."""
    sheet, columns = source.sheet, grouping.columns

    def batches(places: Sequence[int]) -> Iterator[Batch]:
        for start in range(0, first_rows.size, BATCH_ROWS):
            rows = first_rows[start : start + BATCH_ROWS]
            yield range(start, start + rows.size), [_cells(columns[at], rows) for at in places]

    places = [column.place for column in columns]
    is_first = np.zeros(len(source), bool)
    is_first[first_rows] = True
    typed = only(sheet, is_first.tobytes()).typed if places else None
    header = Header([sheet.header.headings[place] for place in places])
    typed = typed and typed.with_only(places)
    return replace(sheet, header=header, places={}, batches=batches, extent=first_rows.size, typed=typed)


def _arguments(counts: dict[str, Floats], question: Question) -> dict[str, Floats]:
    """The counts under the names that the lookup takes."""
    if not question.contrast:
        return {question.roles.extent if name == "n" else name: column for name, column in counts.items()}
    names = ["first_only", "second_only", "n"] if question.is_paired else ["x", "n", "x2", "n2"]
    return by_argument(question.contrast, [counts[name] for name in names])


def with_limits(grouping: Grouping, sums: Sums, question: Question, report: Report) -> tuple[Extended, list[Omission]]:
    """The table, and what to say of any groups that have no limits."""
    chosen, values = question.wanted.procedures[0], _arguments(sums.counts, question)
    refused, reason, _ = impossible(chosen, values)
    if refused:
        raise InputError(f"in {grouping.names([sums.groups[refused[0]]])}, {reason(refused[0])}")
    parameters = [name for name in chosen.method.parameters if name in values]
    added = {name: Added(column, are_whole(column)) for name, column in sums.counts.items() if name not in parameters}
    added |= limit_columns(question.wanted, values, report)
    added |= {name: Added(values[name]) for name in parameters}
    sheet = _labels(sums.account.source, grouping, grouping.first[sums.groups])

    empty = sums.groups[~answerable(chosen.distribution, values)].tolist()
    omissions = [Omission(MISSING, [], f"there are no limits for {grouping.names(empty)}")] if empty else []
    return Extended(sheet, without_clashes(sheet.header, added)), omissions
