"""Limits for each group of a sheet's rows."""

from __future__ import annotations

import numpy as np

from citables import InputError
from citables_tools._counts.annotate import Answer
from citables_tools._counts.group_sums import GroupSums
from citables_tools._counts.limits import limit_columns, without_clashes
from citables_tools._counts.question import Question
from citables_tools._counts.row_counts import impossible
from citables_tools._files.extended import Added, Extended, are_whole
from citables_tools._files.sheet import Report, unreported


def tallied(summed: GroupSums, question: Question, report: Report = unreported) -> Answer:
    (groups, sums, gaps, warnings), of, first = summed, question.of, question.procedures[0]
    refused, reason = impossible(first, sums)
    if refused:
        raise InputError(f"in {groups.name(refused[0])}, {reason(refused[0])}")
    limits, sheet = limit_columns(question, sums, report), groups.sheet()
    arguments = {"n" if each is of.arguments[1] else each.name: sums[each.name] for each in of.arguments}
    counts = {name: Added(column, whole=are_whole(column)) for name, column in arguments.items()}
    parameters = {name: Added(sums[name]) for name in first.method.parameters if name in sums}
    added, clashes = without_clashes(sheet.header, counts | limits | parameters)
    if len(empty := np.flatnonzero(np.isnan(limits["estimate"].values))):
        others = f" and {len(empty) - 1:,} more" * (len(empty) > 1)
        gaps = [*gaps, f"there are no limits for {groups.name(empty[0])}{others}"]
    return Answer(Extended(sheet, added), warnings + ["; ".join(gaps)] * bool(gaps) + clashes)
