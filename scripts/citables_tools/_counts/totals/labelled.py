"""Rows of totals, which a tally would count twice."""

from __future__ import annotations

import numpy as np

from citables_tools._counts.columns import Columns
from citables_tools._counts.groups import Groups, Mask
from citables_tools._counts.percentages import Floats
from citables_tools._counts.question import OUTCOME, Question
from citables_tools._files.sheet import listed


def _sums_of_others(labelled: list[int], counts: list[Floats]) -> list[int]:
    """Those of the labelled rows that add up a run of other rows, just above or below them, or all of them."""
    cells = np.nan_to_num(np.column_stack(counts))
    ordinary = np.ones(len(cells), bool)
    ordinary[labelled] = False
    running = np.cumsum(cells * ordinary[:, None], axis=0)
    # A run starts and ends at a labelled row, or at an end of the table.
    ends = {(0.0,) * len(counts), *map(tuple, running[[*labelled, -1]].tolist())}
    found = []
    for row in labelled:
        above, below = running[row] - cells[row], running[row] + cells[row]
        if {tuple(above), tuple(below)} & ends or (cells[row] == running[-1]).all():
            found.append(row)
    # Zeros add up to zero by chance, so they are totals only beside others that are.
    return found if cells[found].any() else []


def _repeats(row: int, counts: list[Floats]) -> bool:
    neighbours = [other for other in (row - 1, row + 1) if 0 <= other < len(counts[0])]
    return any(all(column[other] == column[row] for column in counts) for other in neighbours)


def _doubt(columns: Columns, labels: dict[int, str]) -> list[str]:
    named = f"{listed(list(dict.fromkeys(labels.values())))} at {columns.where(sorted(labels))}"
    return [f"{named} looks like a summary of other rows: if it is one, remove it"] if labels else []


def labelled_totals(columns: Columns, question: Question, values: dict[str, Floats]) -> tuple[Mask, list[str]]:
    """The rows to leave out, whose label and counts both show them to be totals. Other summaries are blamed."""
    labels, totals, second = columns.summaries, np.zeros(len(columns), bool), question.of.arguments[1]
    possible = {row: label for row, label in columns.possible_totals.items() if row not in labels}
    if OUTCOME in question.columns(columns.sheet) or not (labels or possible):
        return totals, _doubt(columns, labels)
    # An exposure may be rounded, or be the same people in every row, so only trials are sure to add up.
    added_up = ["x", second.name] if second.whole and second.name not in question.constants(columns.sheet) else ["x"]
    counts = [values[name] for name in added_up]
    # A label such as All shows a total only if every such row is a sum, and not of just one neighbour.
    sums = _sums_of_others([*labels, *possible], counts)
    if possible.keys() <= set(sums) and not all(_repeats(row, counts) for row in possible):
        possible = {}
    else:
        sums = _sums_of_others(list(labels), counts)
    totals[sums] = True
    left_out = [f"totals of other rows are left out: {columns.where(sorted(sums))}"] if sums else []
    return totals, left_out + _doubt(columns, possible) + columns.blame_summaries(known=labels.keys() & sums)


def unlabelled_totals(columns: Columns, groups: Groups, rows: list[Floats], sums: list[Floats]) -> list[str]:
    """A group's first or last row that has half of its x and of its n may be a total under another name."""
    (x, n), (all_x, all_n) = rows, sums
    last = np.zeros_like(groups.first)
    np.maximum.at(last, groups.of_row, np.arange(len(columns)))
    several = (np.bincount(groups.of_row, minlength=last.size) > 2) & (all_x > 0)
    for ends in (last[several], groups.first[several]):
        halves = (2 * x[ends] == all_x[several]) & np.isclose(2 * n[ends], all_n[several], rtol=1e-9, atol=0)
        if halves.any():
            return [f"{columns.where(ends[halves])} is the sum of the other rows: if it is a total, remove it"]
    return []
