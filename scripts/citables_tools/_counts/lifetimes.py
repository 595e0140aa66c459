"""A column of lifetimes. Every row bears on every limit, so a row that is no lifetime must not pass for one."""

import itertools
import math
import re
import warnings
from collections import Counter

import numpy as np

from citables_tools._counts.reading import Numbers, read_numbers
from citables_tools._counts.sheet import Sheet, plain

_SUMMARY = re.compile(
    r"((grand|sub)?total[es]?|sum|summe|somme|suma|soma|gesamt(ergebnis)?|totaal|итого|合計|合计|"
    r"mean|average|avg|median[ae]?|mittelwert|moyenne|promedio)(\(.*\))?[:.]?"
)
_CENSORING = re.compile(r".*censor.*|cens|cnsr|status|event|observed")
_LETTER = re.compile(r"[^\W\d_]")


def _blame_summaries(sheet: Sheet, numbers: Numbers) -> None:
    """Rows whose first text is a word such as Total. One that several rows share may only name a group."""
    labels: dict[int, str] = {}
    rows = (row for _, columns in sheet.batches(range(len(sheet.header))) for row in zip(*columns, strict=True))
    for at, row in enumerate(rows):
        label = next((cell for cell in row if isinstance(cell, str) and _LETTER.search(cell)), "")
        if _SUMMARY.fullmatch(plain(label)):
            labels[at] = label.strip()
    uses = Counter(map(plain, labels.values()))
    alone = [at for at, label in labels.items() if uses[plain(label)] == 1]
    reasons = (f"{labels[at]!r} looks like a summary of other rows: remove the row, or rename it" for at in alone)
    numbers.blame(np.array(alone, np.intp), reasons)
    for label, count in uses.items():
        if count > 1:
            warnings.warn(f"{count:,} rows are labelled {label!r}: if they are summaries, remove them", stacklevel=1)


def read_lifetimes(sheet: Sheet, source: str, point: str | None) -> list[float]:
    numbers = read_numbers(sheet, [False], point)
    (column,) = numbers.columns
    missing = np.flatnonzero(np.isnan(column) & ~numbers.faulty)
    numbers.blame(missing, itertools.repeat("the lifetime is missing; to leave it out, remove the row"))
    _blame_summaries(sheet, numbers)
    numbers.refuse_faults(source)
    times: list[float] = column.tolist()
    if np.count_nonzero(column[:-1]) > 1 and math.isclose(times[-1], math.fsum(times[:-1])):
        place = f"{sheet.place} {numbers.lines[-1]}"
        warnings.warn(f"{place} is the sum of the lifetimes above it: if it is a total, remove it", stacklevel=1)
    for at, name in enumerate(sheet.header):
        if at not in sheet.wanted and _CENSORING.fullmatch(plain(name)):
            message = f"the column {name!r} is not used: if it marks censored lifetimes, this curve does not hold"
            warnings.warn(message, stacklevel=1)
    return times
