"""The cells that were taken for no value, and what to say to a user who may have meant something else by them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from citables_tools._common.option import Option
from citables_tools._counts.account.remedies import exclusion, zero_hint
from citables_tools._counts.account.source import Source
from citables_tools._counts.asked.roles import FAILURES, FREQUENCY, OUTCOME2, Roles
from citables_tools._counts.cells.arrays import Mask, rows_in
from citables_tools._counts.cells.codes import could_be_true
from citables_tools._counts.cells.coding import Column
from citables_tools._counts.cells.marks import split_at_commas
from citables_tools._files.contents.cells import Cell, stored
from citables_tools._files.contents.names import quoted
from citables_tools._files.contents.values import canonical, shown
from citables_tools._files.sheets.output_table import Floats
from citables_tools._files.sheets.request import Condition

_MOST_CELLS = 100


class Gaps(NamedTuple):
    #: Some of the cells that were taken for no count or outcome, and those of them that --missing did not name.
    cells: list[Cell]
    unnamed: list[Cell]
    #: What to say of rows that lack a value only because --missing names a number that could be a true one.
    codes: list[str]

    def together_with(self, other: Gaps) -> Gaps:
        return Gaps(self.cells + other.cells, self.unnamed + other.unnamed, self.codes + other.codes)

    def advice(self, meaning_of_zero: str = "0") -> list[str]:
        return [*filter(None, [zero_hint(self.unnamed, meaning_of_zero)]), *self.codes]


def _codes_in(column: Column, rows: Mask) -> list[int]:
    codes: list[int] = np.unique(np.asarray(column.codes)[rows])[:_MOST_CELLS].tolist()
    return codes


def _without_code(source: Source, code: Cell, counts: Sequence[Column]) -> str:
    """What to do if a number that --missing names is a code only in the columns of counts or outcomes."""
    missing = Option("missing", code)
    conditions: list[Condition] = []
    for column in counts:
        cells = (cell for cell in column.cells if canonical(stored(cell)) == canonical(code))
        conditions += dict.fromkeys(exclusion(source, column.place, cell) for cell in cells)
    kept = [shown(mark) for mark in split_at_commas(source.layout.missing, ()) if canonical(mark) != canonical(code)]
    flags = [str(Option(name, values)) for name, values in (("where", conditions), ("missing", kept)) if values]
    if kept:
        return f"give {' with '.join(flags)} in place of the present {Option('missing')}"
    return f"give {flags[0]} in place of {missing}" if flags else f"leave out {missing}"


def _codes_elsewhere(source: Source, column: Column, lost: Mask, counts: Sequence[Column]) -> Iterator[str]:
    """`column` is one such as n or the exposure, and `lost` are the rows that lack a value in it but have their x."""
    for code in _codes_in(column, lost):
        if column.marks.is_missing(cell := column.cells[code]) and could_be_true(cell):
            rows = rows_in(lost & (np.asarray(column.codes) == code))
            found = f"{canonical(cell)} is taken for no value in {quoted(column.name)} too, at {source.where(rows)}"
            yield f"{found}: if it is a true value there, {_without_code(source, canonical(cell), counts)}"


def gaps_in(source: Source, roles: Roles, columns: Mapping[str, Column], values: Mapping[str, Floats]) -> Gaps:
    """`columns` and `values` have the column, and the value of each row, for each role."""
    lacks = {role: np.isnan(values[role]) for role in columns}
    lacks_x = lacks[roles.way_to_x]
    # Without its n, a row would have no limits even if its x were 0.
    could_be_zero = {roles.way_to_x: lacks_x & ~lacks[roles.extent] if roles.extent in lacks else lacks_x}
    could_be_zero |= {role: lacks[role] for role in (FAILURES, OUTCOME2, FREQUENCY) if role in lacks}
    cells: list[Cell] = []
    unnamed: list[Cell] = []
    for role, rows in could_be_zero.items():
        found = [columns[role].cells[code] for code in _codes_in(columns[role], rows)]
        cells += found
        unnamed += (cell for cell in found if not columns[role].marks.is_missing(cell))

    counts = [columns[role] for role in (roles.way_to_x, OUTCOME2) if role in columns]
    others = [role for role in columns if role not in (roles.way_to_x, OUTCOME2)]
    codes = [
        text for role in others for text in _codes_elsewhere(source, columns[role], lacks[role] & ~lacks_x, counts)
    ]
    return Gaps(cells, unnamed, codes)
