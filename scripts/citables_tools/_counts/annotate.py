"""Limits for each row of a sheet."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from citables_tools._counts.columns import Column, Columns
from citables_tools._counts.limits import Added, limit_columns, without_clashes
from citables_tools._counts.percentages import Floats
from citables_tools._counts.question import Question
from citables_tools._counts.row_counts import impossible, read_cells
from citables_tools._files.numbers import is_null
from citables_tools._files.sheet import Report, Sheet, unreported


class Annotated(NamedTuple):
    sheet: Sheet
    #: Its columns of numbers as they were read, by their places.
    read: dict[int, Floats]
    #: Those of them where some text, such as <5, stands for a number.
    worded: set[int]
    added: dict[str, Added]
    warnings: list[str]

    @property
    def length(self) -> int:
        return len(next(iter(self.added.values())).values)


def _has_words(column: Column, values: Floats) -> bool:
    unread = np.unique(np.asarray(column.codes)[np.isnan(values)])
    return not all(is_null(column.cells[code]) for code in unread.tolist())


def annotated(columns: Columns, question: Question, report: Report = unreported) -> Annotated:
    sheet, cells = columns.sheet, read_cells(columns, question)
    columns.blame(*impossible(question.procedures[0], cells.values))
    columns.refuse_faults()
    limits = limit_columns(question, cells.values, report)
    worked_out = {} if "x" in question.columns(sheet) else {"x": Added(cells.values["x"], whole=True)}
    added, warnings = without_clashes(sheet.header, worked_out | limits)
    if len(empty := np.flatnonzero(np.isnan(limits["estimate"].values))):
        warnings.append(
            f"{len(empty):,} of {len(columns):,} rows lack a count, or observed nothing: "
            f"no limits for {columns.where(empty)}"
        )
    names = {at: name for name, at in sheet.places.items()}
    worded = {at for at, values in cells.read.items() if _has_words(columns[names[at]], values)}
    return Annotated(sheet, cells.read, worded, added, warnings)
