"""The hint that the file is a table of frequencies, in which a row stands for many outcomes."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from itertools import filterfalse

import numpy as np

from citables_tools._common.option import Option
from citables_tools._counts.cells.arrays import Mask, combined, distinct
from citables_tools._counts.cells.coding import Column
from citables_tools._counts.cells.column_names import is_for_frequencies, may_be_for_row_numbers
from citables_tools._counts.cells.reading import Cells
from citables_tools._counts.hints.candidates import Candidate
from citables_tools._files.contents.cells import as_text, stored
from citables_tools._files.contents.names import quoted
from citables_tools._files.contents.numbers import is_withheld, readings


def _whole_numbers(column: Column) -> list[Decimal] | None:
    """The numbers in a column's distinct cells, if they are all whole. A withheld one is passed over."""
    numbers = []
    for text in filterfalse(is_withheld, map(as_text, map(stored, column.cells))):
        wholes = [number for number in readings(text).values() if number >= 0 and number == number.to_integral_value()]
        if not wholes:
            return None
        numbers.append(wholes[0])
    return numbers


def _numbers_the_rows(column: Column) -> bool:
    """Whether it counts up from 0 or 1. Two rows do so by chance."""
    numbers = _whole_numbers(column) or []
    if len(numbers) != len(column.codes) or len(numbers) <= 2 or numbers[0] > 1:
        return False
    return all(number == numbers[0] + at for at, number in enumerate(numbers))


def _could_hold_frequencies(column: Column) -> bool:
    numbers = _whole_numbers(column)
    if numbers is None or set(numbers) <= {1}:
        return False
    return not (may_be_for_row_numbers(column.name) and _numbers_the_rows(column))


def _is_the_rows_own(candidate: Candidate) -> bool:
    """Whether a column gives each row an id, a number or a measurement of its own, which says nothing of its kind."""
    column = candidate.other.categories
    if not candidate.is_unique:
        return False
    if column is None or candidate.is_like_an_id:
        return True
    return _numbers_the_rows(column) or not (candidate.other.has_text or _whole_numbers(column))


def _tell_rows_apart(cells: Cells, others: Sequence[Candidate], counted: Mask) -> bool:
    """Whether no two rows are of the same kind."""
    codes = [cells.grouping.of_row, *(np.asarray(column.codes) for column in cells.outcomes)]
    codes += (each.units.id_of_row + 1 for each in others if not _is_the_rows_own(each))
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
