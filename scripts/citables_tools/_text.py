"""Numbers as text. A strict interval is rounded outward, so that it is still strict as printed."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal

_WIDE = Context(prec=400)


def _roundings(outward: bool) -> tuple[str, str]:
    return (ROUND_FLOOR, ROUND_CEILING) if outward else (ROUND_HALF_EVEN, ROUND_HALF_EVEN)


def decimals(value: float, places: int, rounding: str = ROUND_HALF_EVEN) -> str:
    if not math.isfinite(value):
        return str(value)
    return f"{Decimal(value).quantize(Decimal(1).scaleb(-places), rounding, _WIDE):f}"


def significant(value: float, digits: int = 6, rounding: str = ROUND_HALF_EVEN) -> str:
    if not math.isfinite(value):
        return str(value)
    rounded = Context(prec=digits, rounding=rounding).normalize(Decimal(value))
    return f"{rounded:f}" if -7 < rounded.adjusted() < 16 else f"{rounded:e}"


def fixed_limits(lower: float, upper: float, places: int, *, outward: bool) -> tuple[str, str]:
    """Both limits to a number of decimal places."""
    down, up = _roundings(outward)
    return decimals(lower, places, down), decimals(upper, places, up)


def digits_needed(lower: float, upper: float) -> int:
    """Six significant digits, or as many more as show the interval's length to three."""
    if not 0 < upper - lower < math.inf:
        return 6
    return min(17, max(6, 3 + math.ceil(math.log10(upper / (upper - lower)))))


def distinct_limits(lower: float, upper: float, *, outward: bool) -> tuple[str, str]:
    """Both limits with enough digits to tell them apart."""
    (down, up), digits = _roundings(outward), digits_needed(lower, upper)
    return significant(lower, digits, down), significant(upper, digits, up)


def percent(level: float) -> str:
    return f"{(Decimal(repr(level)) * 100).normalize():f}%"


def aligned(rows: Sequence[Sequence[str]], alignment: str) -> Iterator[str]:
    """Rows as columns, each aligned by its character of `alignment`: < or >."""
    widths = [max(len(row[at]) for row in rows) for at in range(len(alignment))]
    for row in rows:
        yield "  ".join(f"{cell:{alignment[at]}{widths[at]}}" for at, cell in enumerate(row)).rstrip()
