"""Limits for each row of a sheet."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from citables_tools._counts.columns import Column, Columns
from citables_tools._counts.limit_columns import limit_columns, without_clashes
from citables_tools._counts.question import Question
from citables_tools._counts.remedies import hidden_rows, zero_hint
from citables_tools._counts.row_counts import impossible, read_counts
from citables_tools._files.numbers import is_null
from citables_tools._files.output_table import Added, Extended, Floats
from citables_tools._files.sheet import Report, unreported


class Answer(NamedTuple):
    table: Extended
    warnings: list[str]


def _has_words(column: Column, values: Floats) -> bool:
    unread = np.unique(np.asarray(column.codes)[np.isnan(values)])
    return not all(is_null(column.cells[code]) for code in unread.tolist())


def annotated(columns: Columns, question: Question, report: Report = unreported) -> Answer:
    sheet, counts = columns.sheet, read_counts(columns, question)
    columns.faults.blame(*impossible(question.procedures[0], counts.values))
    columns.faults.refuse()
    limits = limit_columns(question.wanted, counts.values, report)
    worked_out = {} if "x" in question.columns(sheet) else {"x": Added(counts.values["x"], whole=True)}
    added, warnings = without_clashes(sheet.header, worked_out | limits)
    if empty := np.flatnonzero(np.isnan(limits["estimate"].values)).tolist():
        columns.uncounted["with a missing value or nothing observed"] = empty
        cause = f"{len(empty):,} of {len(columns):,} rows lack a count, or observed nothing"
        if hint := zero_hint(columns, counts.marks):
            cause += f" ({hint})"
        warnings.append(f"{cause}: no limits for {columns.where(empty)}")
    names = {sheet.places[name]: name for name in question.columns(sheet).values()}
    worded = {at for at, values in counts.read.items() if _has_words(columns[names[at]], values)}
    return Answer(Extended(sheet, added, counts.read, worded), warnings + hidden_rows(columns))
