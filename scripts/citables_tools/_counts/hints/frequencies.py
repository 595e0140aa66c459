"""The hint that the file is a table of frequencies, in which a row stands for many outcomes."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from citables_tools._common.option import Option
from citables_tools._counts.cells.arrays import Mask, combined, distinct
from citables_tools._counts.cells.coding import Column
from citables_tools._counts.cells.column_names import is_for_frequencies
from citables_tools._counts.cells.reading import Cells
from citables_tools._counts.hints.candidates import Candidate
from citables_tools._files.contents.cells import as_text, stored
from citables_tools._files.contents.names import quoted
from citables_tools._files.contents.numbers import is_withheld, readings


def _could_hold_frequencies(column: Column) -> bool:
    """Whether it has only whole numbers, which neither are all 1 nor just number the rows."""
    texts = [text for text in map(as_text, map(stored, column.cells)) if not is_withheld(text)]
    wholes = [[number for number in readings(text).values() if number >= 0 and number % 1 == 0] for text in texts]
    if not all(wholes):
        return False
    numbers = [int(found[0]) for found in wholes]
    numbers_the_rows = len(column.codes) > 2 and numbers in (
        list(range(start, start + len(column.codes))) for start in (0, 1)
    )
    return not (set(numbers) <= {1} or numbers_the_rows)


def _tell_rows_apart(cells: Cells, others: Sequence[Candidate], counted: Mask) -> bool:
    """Whether no two rows are of the same kind. A row's own number or id, or a measurement, is no part of its kind."""
    kinds = [each for each in others if not each.is_unique or (each.other.has_text and not each.is_like_an_id)]
    codes = [cells.grouping.of_row, *(np.asarray(column.codes) for column in cells.outcomes)]
    codes += (each.units.id_of_row + 1 for each in kinds)
    return distinct(combined(codes, counted.size)[counted]).size == np.count_nonzero(counted)


def frequency_column(cells: Cells, candidates: Sequence[Candidate], counted: Mask) -> str | None:
    """The name of a column that looks like one. There is none if each row has a unit of its own, such as a patient."""
    for other in cells.others:
        if is_for_frequencies(other.name) and other.categories and _could_hold_frequencies(other.categories):
            rest = [each for each in candidates if each.other is not other]
            rows_are_units = any(each.is_for_a_unit and not each.units.repeats(counted) for each in rest)
            if not rows_are_units and _tell_rows_apart(cells, rest, counted):
                return other.name
    return None


def hint_of_frequencies(name: str) -> str:
    found = f"{quoted(name)} looks like a column of frequencies, but each row is taken for one trial"
    weighed = f"if it says how many trials a row stands for, give {Option('frequency', name)}"
    return f"{found}: {weighed}; if each row is one trial, give {Option('repeats', 'each')}"
