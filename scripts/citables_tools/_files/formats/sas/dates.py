"""Which numbers of a SAS file are dates. Only a variable's format says so."""

from __future__ import annotations

import datetime
import re
from collections.abc import Callable

from citables_tools._files.contents.cells import Cell
from citables_tools._files.formats.shared.data_sets import EPOCH

#: The formats that show a number of seconds, or of days, as a date. A description keeps 8 letters of a format's name.
_SECONDS = re.compile(
    r"DATETIME|DATEAMPM|MDYAMPM|DT(DATE|MONYY|WKDATX|YEAR|YYQC)|([EB]|IS)8601(D[NTXZ]|LX)|NLDATM.*|EURDFDT"
)
_DAYS = re.compile(
    r"DATE|(YYMMDD|MMDDYY|DDMMYY|MMYY|YYMM|YYQR?)[BCDNPS]?|MONYY|YYMON|(WORD|WEEK)DAT[EX]|([EB]|IS)8601DA|NLDATE.*"
    r"|EURDF(D[DEN]|DWN|M[NY]|WDX|WKX)|YEAR|QTRR?|MONTH|MONNAME|(YY)?WEEK[UVW]|WEEKDAY|DOWNAME|DAY|JULDAY|JULIAN"
    r"|MINGUO|NENGO"
)
#: A month, a day of a study or the like, or else one of the usual codes for no answer.
_SMALL = r"-?\d{1,3}(\.\d+)?|-?(9{3,}[789]|8{4,}|7{4,})"
_YEAR = r"(1[5-9]|2[01])\d\d"
#: The formats that show a part of a date, with how that part is written as a plain number.
_PARTS = {
    r"QTRR?|MONTH|MONNAME|WEEK[UVW]|WEEKDAY|DOWNAME|DAY|JULDAY|NLDATE(MN|WN|W)|EURDF(DN|DWN|MN)": _SMALL,
    r"YEAR|DTYEAR|NLDAT[EM]YR": rf"{_SMALL}|{_YEAR}(\.\d+)?",
    r"YYMM[CDNPS]?|YYMON|YYWEEK[UVW]": rf"{_SMALL}|{_YEAR}[0-5]\d",
}


def plain_parts(form: str) -> re.Pattern[str] | None:
    """If a format shows a part of a date, the numbers that are plainly such a part already.

    People give the format YEAR to a column of years, and call their own formats MONTH or DAY.
    """
    return next((re.compile(numbers) for forms, numbers in _PARTS.items() if re.fullmatch(forms, form)), None)


def date_reader(form: str, *, as_year: bool) -> Callable[[float], Cell] | None:
    """What makes a date of a number, if its format shows one."""
    if _SECONDS.fullmatch(form):
        unit = datetime.timedelta(seconds=1)
    elif _DAYS.fullmatch(form):
        unit = datetime.timedelta(days=1)
    else:
        return None
    if as_year and form in ("YEAR", "DTYEAR"):
        return lambda number: (EPOCH + number * unit).year
    return lambda number: EPOCH + number * unit
