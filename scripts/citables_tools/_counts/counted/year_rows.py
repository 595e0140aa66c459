"""Rows of years among the counts: more of the header, or the header of another table below the first."""

from __future__ import annotations

import math

import numpy as np

from citables import GuessWarning
from citables_tools._common.option import Option
from citables_tools._counts.account.remedies import leaving_out, taking_in
from citables_tools._counts.asked.roles import FAILURES, Roles
from citables_tools._counts.cells.arrays import Mask
from citables_tools._counts.cells.reading import Cells
from citables_tools._files.contents.cells import as_text
from citables_tools._files.contents.numbers import is_number, is_year
from citables_tools._files.sheets.output_table import Floats

_YEARS, _NEAR_YEARS = (1900, 2100), (1000, 4000)
#: Of the counts from 1000 to 4000, the share that look like a year, if they are spread evenly in their logarithms.
_LIKE_YEARS = math.log(_YEARS[1] / _YEARS[0]) / math.log(_NEAR_YEARS[1] / _NEAR_YEARS[0])
#: How many false alarms a table may be expected to give.
_FALSE_ALARMS = 0.02


def _all_within(numbers: list[Floats], bounds: tuple[int, int]) -> Mask:
    """The rows that have a first number, and none outside the bounds."""
    within = ~np.isnan(numbers[0])
    for column in numbers:
        within &= ~((column < bounds[0]) | (column >= bounds[1]))
    return within


def _has_other_numbers(cells: Cells, row: int) -> bool:
    texts = (as_text(other.categories.cell(row)) for other in cells.others if other.categories)
    return any(is_number(text) and not is_year(text) for text in texts)


def doubts_of_year_rows(cells: Cells, roles: Roles, totals: list[int]) -> list[GuessWarning]:
    """`totals` are the rows that are left out, and that the advice must not take in again."""
    source = cells.account.source
    sheet, layout, names = source.sheet, source.layout, roles.columns(source.sheet)
    if layout.states_rows or "x" not in names:
        return []
    x, *others = (
        cells.counts.read[sheet.places[names[role]]] for role in ("x", roles.extent, FAILURES) if role in names
    )
    if not (has_years := _all_within([x, *others], _YEARS)).any():
        return []
    # Headings stand at the top, or after a gap or a line without a count.
    may_head = np.append(layout.header is None, (np.diff(source.lines) > 1) | np.isnan(x[:-1]))
    suspect = has_years & may_head
    near_years = _all_within([x, *others], _NEAR_YEARS) & ~suspect
    by_chance = np.count_nonzero(may_head) * near_years.mean() * _LIKE_YEARS
    rows = [row for row in np.flatnonzero(suspect).tolist() if not _has_other_numbers(cells, row)]
    if by_chance > _FALSE_ALARMS:
        rows = [row for row in rows if f"{x[row]:.0f}" in sheet.header.headings[sheet.places[names["x"]]]]
    if not rows:
        return []
    remedy = leaving_out(source, rows)
    if rows == [0] and sheet.header.lines and len(source) > 1:
        remedy = f"give {Option('header', f'{sheet.header.lines.first}-{source.lines[0]}')}"
    found = f"the numbers at {source.where(rows)} look like years, and are counted"
    return [GuessWarning(f"{found}: if they are headings, {remedy}; if they are counts, {taking_in(source, totals)}")]
