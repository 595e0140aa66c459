"""A column that was given as outcomes, but holds scores. To count one of their values would answer another question."""

from __future__ import annotations

import math

from citables import InputError
from citables_tools._common.option import Option
from citables_tools._common.recipes import MEAN_OF_SCORES, recipe
from citables_tools._counts.cells.coding import Column
from citables_tools._counts.cells.column_values import values_in
from citables_tools._files.contents.cells import Cell, as_text, stored
from citables_tools._files.contents.numbers import is_withheld, not_a_number, readings


def _score(cell: Cell) -> float | None:
    text = as_text(stored(cell))
    if is_withheld(text):
        return None
    if not (found := readings(text.rstrip("% "))):
        raise not_a_number(cell)
    # A score has no thousands, so 0,125 and 1,250 are read with a decimal mark.
    return float(min(found.values(), key=abs))


def refuse_scores(column: Column) -> None:
    """Stop if every value is a number, and some are not whole. Whole numbers may well be codes."""
    of_cell, fault = values_in(column, _score)
    if fault.rows or not any(score % 1 > 0 for score in of_cell):
        return
    scores = [score for score in map(of_cell.__getitem__, column.codes) if not math.isnan(score)]
    mean, span = math.fsum(score / len(scores) for score in scores), f"{min(scores):g} to {max(scores):g}"
    found = f"the column {column.name!r} has scores from {span}, with a mean of {mean:.6g}, and no outcomes"
    remedy = f"Scores are no counts: for their interval, {recipe(MEAN_OF_SCORES)}"
    are_shares = max(scores) <= 1 or any("%" in as_text(cell) for cell in column.cells)
    if not are_shares:
        remedy += f". If they are grades, give {Option('success')} with those to count"
    raise InputError(f"{found}. {remedy}")
