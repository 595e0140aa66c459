"""Limits for each group of a sheet's rows."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from citables import InputError
from citables._door import procedure
from citables_tools._counts.annotate import Annotated
from citables_tools._counts.columns import Columns, is_blank
from citables_tools._counts.groups import Groups, Mask
from citables_tools._counts.limits import Added, are_whole, limit_columns, without_clashes
from citables_tools._counts.question import OUTCOME, Question
from citables_tools._counts.row_counts import impossible, read_cells
from citables_tools._counts.totals.labelled import labelled_totals, unlabelled_totals
from citables_tools._files.sheet import Report, listed, unreported


def _left_out(columns: Columns, question: Question, lacking: Mask) -> list[str]:
    if not len(rows := np.flatnonzero(lacking)):
        return []
    roles, share = question.columns(columns.sheet), f"{len(rows):,} of {len(columns):,} rows"
    if OUTCOME not in roles or len(roles) > 1:
        return [f"{share} have a missing or withheld value, and are left out of both x and n: {columns.where(rows)}"]
    column = columns[roles[OUTCOME]]
    marks = [column.cells[code] for code in np.unique(np.asarray(column.codes)[rows]).tolist()]
    written = f" ({listed(texts)})" if (texts := [mark for mark in marks if not is_blank(mark)]) else ""
    return [f"{share} have a missing outcome{written}, and are left out of n: {columns.where(rows)}"]


def tallied(
    columns: Columns, question: Question, by: Sequence[str], successes: Sequence[object], report: Report = unreported
) -> tuple[Annotated, Groups]:
    of, first, roles = question.of, question.procedures[0], question.columns(columns.sheet)
    if successes and OUTCOME not in roles:
        raise InputError("--success says which outcomes to count: give it with --outcome")
    if not len(columns):
        raise InputError(f"{columns.sheet.source} has no rows to tally")
    groups, (values, _, warnings) = Groups(columns, by), read_cells(columns, question, successes)
    second = of.arguments[1].name
    for name in columns.sheet.places.keys() - {roles.get(OUTCOME)}:
        # They have been read, and a million different labels or exposures take far more room as they were.
        columns[name].cells.clear()
    if of.less and of.less in question.parameters:
        values[of.less] = np.full(len(columns), question.parameters[of.less])
    # What is counted adds up, and so does its background. A population or a prior belongs to the group as a whole.
    adding = [name for name in ("x", second, of.less) if name in values]
    totals, about_totals = labelled_totals(columns, question, values)
    # A method's own least n is for the sums to meet.
    columns.blame(*impossible(procedure(of.name), values))
    columns.refuse_faults()

    lacking = np.isnan([values[name] for name in adding]).any(axis=0) & ~totals
    counted = ~(lacking | totals)
    sums = {
        name: groups.sums(column, counted) if name in adding else groups.shared(name, np.where(totals, np.nan, column))
        for name, column in values.items()
    }
    refused, reason = impossible(first, sums)
    if refused:
        raise InputError(f"in {groups.name(refused[0])}, {reason(refused[0])}")
    if OUTCOME not in roles and second not in question.constants(columns.sheet):
        rows = [np.where(counted, values[name], np.nan) for name in ("x", second)]
        about_totals += unlabelled_totals(columns, groups, rows, [sums["x"], sums[second]])
    del values
    if totals.any():
        has_other_rows = np.bincount(groups.of_row, ~totals) > 0
        groups.keep(has_other_rows)
        sums = {name: column[has_other_rows] for name, column in sums.items()}

    limits, sheet = limit_columns(question, sums, report), groups.sheet()
    arguments = {"n" if each.name == second else each.name: sums[each.name] for each in of.arguments}
    counts = {name: Added(column, whole=are_whole(column)) for name, column in arguments.items()}
    parameters = {name: Added(sums[name]) for name in first.method.parameters if name in sums}
    added, clashes = without_clashes(sheet.header, counts | limits | parameters)
    gaps = _left_out(columns, question, lacking)
    if OUTCOME in roles and (blank := columns.blank_lines()):
        gaps.append(f"blank lines among the outcomes ({blank:,}) are taken as missing, and left out of n")
    if len(empty := np.flatnonzero(np.isnan(limits["estimate"].values))):
        others = f" and {len(empty) - 1:,} more" * (len(empty) > 1)
        gaps.append(f"there are no limits for {groups.name(empty[0])}{others}")
    warnings += about_totals + ["; ".join(gaps)] * bool(gaps) + groups.warnings + clashes
    return Annotated(sheet, {}, set(), added, warnings), groups
