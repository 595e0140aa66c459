"""Totals under any name, such as a state among its counties. They are counted, with a warning."""

from __future__ import annotations

import numpy as np

from citables_tools._counts.columns import Columns
from citables_tools._counts.groups import Groups, Mask
from citables_tools._counts.question import Question
from citables_tools._counts.remedies import exclusion, leaving_out
from citables_tools._counts.totals.arithmetic import Counts, Places, chance_of, sums_of_all, sums_of_others
from citables_tools._counts.totals.equal_runs import equal_runs
from citables_tools._files.lines import Lines
from citables_tools._files.names import quoted, typed_flag
from citables_tools._files.output_table import Floats

#: How often chance may give what is taken for a category of totals.
_FALSE_CATEGORY = 0.1


def _total_categories(columns: Columns, rows: Places, counts: Counts, is_exposure: bool) -> list[str]:
    """In a long table a total is a value of some column, such as Persons beside Men and Women, in rows far apart."""
    for place, column in columns.breakdowns.items():
        codes = np.asarray(column.codes)[rows]
        by_category = counts.added_up(codes)
        lengths = np.bincount(codes)
        # A total has a row for each set of its parts, so it is about as frequent as the commonest of them.
        as_frequent = np.abs(lengths / np.sort(lengths)[-2:].mean() - 1) < 0.1
        is_likely = as_frequent & (lengths > 1) & (lengths < 0.4 * rows.size)
        if np.ptp(lengths) > 0:
            # Unless the values are fully crossed with the others, small counts are too weak a sign.
            is_likely &= chance_of(by_category, np.full(lengths.size, lengths.size - 1.0), 1) < _FALSE_CATEGORY
        found = sums_of_all(by_category, is_exposure)
        for value in (column.cells[code] for code in found[is_likely[found]].tolist()):
            condition = exclusion(columns, place, value)
            remedy = (
                "leave them out of the frame" if columns.sheet.label else f"give {typed_flag('--where', condition)}"
            )
            subject = f"the rows with {quoted(condition.value)} in {quoted(condition.column)}"
            return [f"{subject} are the sum of the other rows: if they are totals, {remedy}"]
    return []


def _of_totals(columns: Columns, totals: list[int]) -> str:
    is_sum = "is the sum of the other rows: if it is" if len(totals) == 1 else "are sums of other rows: if each is"
    return f"{columns.where(totals)} {is_sum} a total, {leaving_out(columns, totals)}"


def _of_breakdowns(columns: Columns, runs: list[Places]) -> str:
    remedy = "keep just one in the frame" if columns.sheet.label else "keep just one by --where or --rows"
    if not columns.sheet.label and not columns.request.groups:
        remedy += f" {Lines(columns.lines[row] for row in runs[0])}"
    return (
        f"the runs of rows that start at {columns.where(run[0] for run in runs)} have the same sums: "
        f"if they are the same counts broken down in different ways, {remedy}"
    )


def unlabelled_totals(
    columns: Columns, question: Question, values: dict[str, Floats], groups: Groups, ordinary: Mask
) -> list[str]:
    """`ordinary` are the rows that are not known to be totals already."""
    second, has_room = question.of.arguments[1], np.bincount(groups.of_row) > 2
    rows = np.flatnonzero(ordinary & has_room[groups.of_row])
    rows = rows[np.argsort(groups.of_row[rows], kind="stable")]
    if rows.size < 3:
        return []
    is_constant = second.name in question.constants(columns.sheet)
    x, n = values["x"][rows], None if is_constant else np.nan_to_num(values[second.name][rows], copy=False)
    withheld = np.isnan(x)
    counts = Counts(np.nan_to_num(x, copy=False), withheld, n, groups.of_row[rows])
    if warnings := _total_categories(columns, rows, counts, not second.whole):
        return warnings
    is_total = sums_of_others(counts, not second.whole)
    rest = np.flatnonzero(~is_total)
    runs = [rows[rest[run]] for run in equal_runs(counts.taken(rest) if is_total.any() else counts)]
    if totals := sorted([*rows[is_total].tolist(), *(int(run[0]) for run in runs if run.size == 1)]):
        warnings.append(_of_totals(columns, totals))
    if len(longer := [run for run in runs if run.size > 1]) > 1:
        warnings.append(_of_breakdowns(columns, longer))
    return warnings
