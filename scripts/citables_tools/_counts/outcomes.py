"""Columns of outcomes: which cells are successes, which failures, and which missing."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import islice

from citables import InputError
from citables._door import read_outcome
from citables_tools._counts.columns import Columns, is_blank
from citables_tools._files.cells import Cell
from citables_tools._files.names import listed
from citables_tools._files.numbers import bare, canonical, is_withheld, unmarked
from citables_tools._files.request import BLANK

#: Among counts these mean that a value is not given, but they are also results: None, NR (no response), <50.
_MAY_BE_A_RESULT = re.compile(r"none|n\.?[dpr]\.?|([<>≤≥(]|less|fewer).*")
_MINUS = re.compile("[-–—]+")
#: What 0 and 1 stand for, by the flag that names the 1.
_MEANINGS = {"--success": ("failures", "successes"), "--ended": ("censored", "ended")}
_MOST_KEPT = 100


def read_outcomes(
    columns: Columns, name: str, successes: Sequence[object], flag: str
) -> tuple[Sequence[float], list[str]]:
    """1, 0 or NaN for each distinct cell, and any warnings. `flag` is the one that names the successes."""
    column = columns[name]
    written = {canonical(cell): cell for cell in column.cells if cell is not None}
    unnamed = [code for code in written if not columns.layout.is_mark(code)]
    given = [code for code in unnamed if not is_withheld(code)]
    found = f"the column {column.name!r} has {listed([written[code] for code in unnamed if code], 20)}"
    warnings = []
    if not successes:
        meaning = {code: read_outcome(code) for code in given}
        if None in meaning.values():
            raise InputError(f"{found}, not just 1/0, true/false or yes/no: give {flag} with the value to count")
    else:
        place = columns.sheet.places[name]
        wanted = [canonical(columns.sheet.as_shown(place, code)) for code in _wanted(successes, written)]
        signed = any("+" in code for code in written)
        marks = [code for code in unnamed if is_withheld(code) and code not in wanted]
        doubtful = [code for code in marks if _MAY_BE_A_RESULT.fullmatch(code)]
        others = [*given, *doubtful, *(code for code in marks if signed and _MINUS.fullmatch(code))]
        meaning = {code: code in wanted for code in (*others, *wanted)}
        if absent := [code for code in wanted if code not in written]:
            if len(absent) == len(wanted) and len(others) > 1:
                raise InputError(f"{found}, and no {listed(absent)}: give {flag} with one of those")
            warnings.append(f"{found}, and no {listed(absent)}")
        if any(columns.layout.is_zero(code) for code in wanted):
            raise InputError(f"a value is given for both {flag} and --zero, which means its opposite: choose one")
        if "0" in wanted and any(map(columns.layout.is_zero, column.cells)):
            warnings.append(
                f"what --zero names is not counted, though 0 is: if it should be, give it to {flag} instead"
            )
        alike = {read_outcome(code) for code in wanted} - {None}
        failures = [written[code] for code in given if code not in wanted]
        if twins := [cell for cell in failures if read_outcome(unmarked(cell)) in alike or unmarked(cell) in wanted]:
            warnings.append(f"{listed(twins)} in {column.name!r} is not counted: if it should be, add it to {flag}")
        if headings := [cell for cell in failures if canonical(cell) == canonical(column.name) and cell != column.name]:
            remedy = "if it is the header again, give it to --missing"
            warnings.append(f"{listed(headings)} in {column.name!r} is taken for a result: {remedy}")
        if doubtful:
            texts = listed([written[code] for code in doubtful])
            warnings.append(f"{texts} in {column.name!r} is taken for a result: if it stands for none, give --missing")
    values = columns.values(name, lambda cell: meaning.get(canonical(cell)))
    for value, taken_for in enumerate(_MEANINGS[flag]):
        cells = (cell for code, cell in enumerate(column.cells) if values[code] == value)
        columns.meanings[taken_for] = [BLANK if is_blank(cell) else cell for cell in islice(cells, _MOST_KEPT)]
    return values, warnings


def _wanted(successes: Sequence[object], written: dict[str, Cell]) -> list[str]:
    """Values may be joined by commas, unless a cell has that whole text."""
    whole_texts = {bare(str(cell)).casefold() for cell in written.values()}
    texts = [bare(str(success)).casefold() for success in successes]
    return [canonical(part) for text in texts for part in ([text] if text in whole_texts else text.split(","))]
