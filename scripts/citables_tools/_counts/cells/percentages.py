"""The count behind a percentage or a proportion, where just one whole count gives the figure as it is printed."""

from __future__ import annotations

import re
from decimal import MAX_PREC, Context, Decimal
from typing import NamedTuple

import numpy as np

from citables import InputError
from citables_tools._common.option import Option
from citables_tools._counts.account.faults import Fault
from citables_tools._counts.cells.arrays import rows_in
from citables_tools._counts.cells.coding import Column
from citables_tools._counts.cells.column_values import values_in
from citables_tools._files.contents.cells import Cell, Percentage
from citables_tools._files.contents.numbers import is_number, is_withheld, not_a_number
from citables_tools._files.contents.values import bare
from citables_tools._files.sheets.output_table import Floats

_FIGURE = re.compile(r"\+?((?:\d{1,30}[.,]?|[.,]\d)\d{0,30}(?:[eE][+-]?\d{1,2})?)\s*(%?)")
#: A figure that was never rounded still carries the error of a division or two, and of a sheet's 15 digits.
_SLACK = 1e-14
#: A figure is long if one in its last place is less than this much of one count.
_LONG_FIGURE = 1e-3
_WITH_PERCENTAGE = re.compile(r"([^(]{1,40})\(\s*(\d{1,3}(?:[.,]\d{1,9})?)\s*%?\s*\)")
_EXACT = Context(prec=MAX_PREC)


class _Figure(NamedTuple):
    #: As a fraction.
    share: float
    #: The unit of its last digit.
    last_place: float
    #: Whether it may have had more zeros than it shows.
    is_stored: bool


def _figure(cell: Cell, out_of: int) -> _Figure | None:
    """A cell as a share, or None if it is withheld. A share has no thousands, so a comma is a decimal mark."""
    text = bare(str(cell))
    if not (found := _FIGURE.fullmatch(text)):
        if is_withheld(text):
            return None
        raise InputError(f"{text!r} is below 0") if _FIGURE.fullmatch(text.lstrip("-")) else not_a_number(cell)
    figure = Decimal(found[1].replace(",", "."))
    in_percent = bool(found[2]) or (out_of == 100 and not isinstance(cell, Percentage))
    scale = -2 if in_percent else 0
    # 0.07 × 100 is 7.000000000000001 in floats. Those are not digits that anyone measured.
    short = figure.quantize(Decimal(10) ** -(9 + scale), context=_EXACT)
    has_noise = len(figure.as_tuple().digits) > 12 and 0 < abs(figure - short).scaleb(scale) < _SLACK and short > 0
    if has_noise or isinstance(cell, float):
        figure = (short if has_noise else figure).normalize(_EXACT)
        figure = figure.quantize(1, context=_EXACT) if figure == figure.to_integral_value() else figure
    share = figure.scaleb(scale, _EXACT)
    if share > 1:
        as_percentage = f"1: for a percentage, give {Option('percent')}"
        raise InputError(f"{text!r} is above {'100%' if in_percent else as_percentage}")
    return _Figure(float(share), 10.0 ** int(share.as_tuple().exponent), has_noise or not isinstance(cell, str))


def _counts_giving(share: Floats, last_place: Floats | float, n: Floats) -> tuple[Floats, Floats]:
    """The least and the greatest count that round to a share. One that lies halfway may have gone either way."""
    reach = last_place / 2 + _SLACK * share
    return np.maximum(np.ceil((share - reach) * n), 0) + 0.0, np.minimum(np.floor((share + reach) * n), n)


def counts_of(column: Column, out_of: int, n: Floats) -> tuple[Floats, list[Fault]]:
    """x for each row. It is NaN where the share or n is missing, or the row is at fault."""
    figures = {}

    def read(cell: Cell) -> float | None:
        if (figure := _figure(cell, out_of)) is None:
            return None
        figures[id(cell)] = figure
        return figure.share

    codes = np.asarray(column.codes)
    of_cell, unreadable = values_in(column, read)
    shares = np.array(of_cell)[codes]
    # What --zero names is exactly 0.
    distinct = [figures.get(id(cell), _Figure(0, 0, False)) for cell in column.cells]
    last_places = np.array([figure.last_place for figure in distinct])[codes]
    least, most = _counts_giving(shares, last_places, n)

    # Some cells hide how precise they are: 25.00 stored as a number has lost its zeros, and a proportion of 1.00 is
    # often printed as 1. If several counts fit such a cell, it gets the decimals of its format or of its column.
    finest = min((figure.last_place for figure in figures.values()), default=1)
    shown = [10.0 ** -(2 + cell.places) if isinstance(cell, Percentage) else 1 for cell in column.cells]
    finest_least, finest_most = _counts_giving(shares, np.minimum(np.array(shown, float), finest)[codes], n)
    lacks_digits = np.array([figure.is_stored for figure in distinct], bool)[codes] | (last_places == 1)
    narrowed = (least < most) & lacks_digits & (finest_least <= finest_most)
    least, most = np.where(narrowed, finest_least, least), np.where(narrowed, finest_most, most)

    # A long figure may have been cut, as 0.666666666666 is. To allow for that in a short one would hide a wrong n.
    is_cut = (least > most) & (last_places * n < _LONG_FIGURE)
    cut_least, cut_most = _counts_giving(shares + last_places / 2, last_places, n)
    least, most = np.where(is_cut, cut_least, least), np.where(is_cut, cut_most, most)

    def reason(row: int) -> str:
        cell, trials = column.cell(row), f"{n[row]:.0f}"
        figure = str(cell).strip()
        if isinstance(cell, Percentage):
            # A sheet may show fewer digits than it stores, and it is the stored ones that do not fit.
            figure = max(f"{cell:.{cell.places}%}", f"{100 * cell:.15g}%", key=len)
        if least[row] > most[row]:
            return f"no count out of {trials} gives {figure}: check the two"
        return f"every count from {least[row]:.0f} to {most[row]:.0f} out of {trials} gives {figure}: give the count"

    unclear = (least < most) | (least > most)
    return np.where(unclear, np.nan, least), [unreadable, Fault(rows_in(unclear), reason)]


def without_percentages(column: Column) -> tuple[Column, dict[int, str]]:
    """The column with just the count in each cell such as 744 (93%), and the percentages by their cells' codes."""
    cells, printed = list(column.cells), {}
    for code, cell in enumerate(column.cells):
        found = isinstance(cell, str) and "(" in cell and _WITH_PERCENTAGE.fullmatch(bare(cell))
        if found and is_number(found[1]):
            cells[code], printed[code] = found[1].strip(), found[2]
    return column._replace(cells=cells), printed


def wrong_percentages(column: Column, printed: dict[int, str], counts: Floats, n: Floats) -> Fault:
    """The rows whose count is not that percentage of n, since one of the two columns is then the wrong one."""
    shares, last_places = np.full((2, len(column.cells)), np.nan)
    for code, text in printed.items():
        figure = Decimal(text.replace(",", "."))
        shares[code], last_places[code] = float(figure) / 100, 10.0 ** int(figure.as_tuple().exponent) / 100
    least, most = _counts_giving(shares.take(column.codes), last_places.take(column.codes), n)

    def reason(row: int) -> str:
        return f"{counts[row]:.0f} of {n[row]:.0f} is not {printed[column.codes[row]]}%: check the column of trials"

    return Fault(rows_in((counts < least) | (counts > most)), reason)
