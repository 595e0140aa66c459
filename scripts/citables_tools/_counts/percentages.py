"""The count behind a percentage or a proportion, where just one whole count gives the figure as it is printed."""

from __future__ import annotations

import re
from decimal import MAX_PREC, Context, Decimal

import numpy as np
from numpy.typing import NDArray

from citables import InputError
from citables_tools._counts.columns import Columns
from citables_tools._files.numbers import bare, is_withheld, not_a_number
from citables_tools._files.xlsx.writing import Percentage

Floats = NDArray[np.float64]
_FIGURE = re.compile(r"\+?((?:\d{1,30}[.,]?|[.,]\d)\d{0,30}(?:[eE][+-]?\d{1,2})?)\s*(%?)")
#: A figure that was never rounded still carries the error of a division or two, and of a sheet's 15 digits.
_SLACK = 1e-14


def _figure(cell: object, out_of: int) -> Decimal | None:
    """A share as a fraction, with the digits that it shows. A share has no thousands, so any mark is decimal."""
    text = bare(str(cell))
    if not (found := _FIGURE.fullmatch(text)):
        if is_withheld(text):
            return None
        raise InputError(f"{text!r} is below 0") if _FIGURE.fullmatch(text.lstrip("-")) else not_a_number(cell)
    figure = Decimal(found[1].replace(",", "."))
    if isinstance(cell, float) and figure == figure.to_integral_value():
        figure = figure.to_integral_value()
    in_percent = bool(found[2]) or (out_of == 100 and not isinstance(cell, Percentage))
    share = figure.scaleb(-2, Context(prec=MAX_PREC)) if in_percent else figure
    if share > 1:
        raise InputError(f"{text!r} is above {'100%' if in_percent else '1: for a percentage, give --percent'}")
    return share


def _counts_giving(share: Floats, last_place: Floats | float, n: Floats) -> tuple[Floats, Floats]:
    """The least and the greatest. A count that lies halfway may have been rounded either way."""
    reach = last_place / 2 + _SLACK * share
    return np.maximum(np.ceil((share - reach) * n), 0) + 0.0, np.minimum(np.floor((share + reach) * n), n)


def counts_of(columns: Columns, name: str, out_of: int, n: Floats) -> Floats:
    """x for each row. It is NaN where the share or n is missing, or the row is at fault."""
    column, places = columns[name], {}

    def read(cell: object) -> float | None:
        if (share := _figure(cell, out_of)) is None:
            return None
        places[cell] = 10.0 ** int(share.as_tuple().exponent)
        return float(share)

    codes = np.asarray(column.codes)
    shares = np.array(columns.values(name, read))[codes]
    last_places = np.array([places.get(cell, np.nan) if cell.__hash__ else np.nan for cell in column.cells])[codes]
    # A proportion printed as 0 or 1 has no digits to go by but its neighbours', and a typed 25.00 has lost its zeros.
    typed = np.array([not isinstance(cell, str) for cell in column.cells], bool)[codes]
    least, most = _counts_giving(shares, last_places, n)
    finest_least, finest_most = _counts_giving(shares, min(places.values(), default=1), n)
    settled = (least < most) & (typed | (last_places == 1)) & (finest_least == finest_most)
    least, most = np.where(settled, finest_least, least), np.where(settled, finest_most, most)

    def reason(row: int) -> str:
        figure, trials = str(column.cells[codes[row]]).strip(), f"{n[row]:.0f}"
        if least[row] > most[row]:
            return f"no count out of {trials} gives {figure}: check the two"
        return f"every count from {least[row]:.0f} to {most[row]:.0f} out of {trials} gives {figure}: give the count"

    unclear = (least < most) | (least > most)
    columns.blame(np.flatnonzero(unclear).tolist(), reason)
    return np.where(unclear, np.nan, least)
