"""The number formats that change what a stored number means: dates, percentages, and codes with leading zeros."""

from __future__ import annotations

import datetime
import re
from collections.abc import Callable

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils.datetime import from_excel

from citables_tools._files.contents.cells import Cell, Percentage

Reading = Callable[[float], Cell]
#: ECMA-376 Part 1, §18.8.30 has more built-in formats, for East Asian languages and Thai. These ones are dates.
_LOCAL_DATES = (*range(27, 37), *range(50, 59), *range(71, 79), 80, 81)
BUILT_IN: dict[int, str] = {
    **BUILTIN_FORMATS,
    **dict.fromkeys(_LOCAL_DATES, "yyyy-mm-dd"),
    67: "0%",
    68: "0.00%",
    79: "[h]:mm:ss",
}


def reading_of(code: str, epoch: datetime.datetime) -> Reading | None:
    # A % or 0 that is quoted, escaped or used as padding is only text, and does not change the number.
    digits = re.sub(r'"[^"]*"|[\\_*].', "", code)

    def date(number: float) -> Cell:
        try:
            return from_excel(number, epoch, timedelta=is_timedelta_format(code))
        except (OverflowError, ValueError):
            return number

    def percentage(number: float) -> Cell:
        cell = Percentage(number)
        # The format for positive numbers is the part before any semicolon.
        cell.places = digits.partition(";")[0].partition(".")[2].count("0")
        return cell

    def padded(number: float) -> Cell:
        """7 in the format 000 is the text 007 that its owner sees."""
        return f"{number:0{len(code)}d}" if isinstance(number, int) else number

    if is_date_format(code):
        return date
    if re.fullmatch("00+", code):
        return padded
    return percentage if "%" in digits else None
