"""The texts that --missing and --zero name, as they stand in each column of numbers or outcomes."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain

from citables import CitablesWarning
from citables._door import warn
from citables_tools._common.option import Option
from citables_tools._counts.asked.columns_asked import ColumnsAsked
from citables_tools._counts.cells.codes import Codes
from citables_tools._counts.cells.coding import Column
from citables_tools._files.contents.cells import Cell, Labelled, stored
from citables_tools._files.contents.names import listed
from citables_tools._files.contents.numbers import readings
from citables_tools._files.contents.values import bare, canonical, shown
from citables_tools._files.sheets.request import Marks, mark_texts
from citables_tools._files.sheets.sheet import Sheet
from citables_tools._files.sheets.value_labels import values_named

_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}(,\d{3})+")


def split_at_commas(given: Sequence[object], cells: Iterable[Cell]) -> list[object]:
    """The values in some texts such as `8,9`. A text is one value, commas and all, if a cell has that whole text.

    A text such as `9,999` is also one value if a cell has the number 9999, which a spreadsheet may show in that way.
    """
    if not any(isinstance(text, str) and "," in text for text in given):
        return list(given)
    cells = list(cells)
    texts = (text for cell in cells for text in (cell, cell.label if isinstance(cell, Labelled) else ""))
    with_commas = {bare(text).casefold() for text in texts if isinstance(text, str) and "," in text}
    values: list[object] = []
    for text in given:
        if not isinstance(text, str) or "," not in text or bare(text).casefold() in with_commas:
            values.append(text)
        elif _THOUSANDS.fullmatch(text) and text.replace(",", "") in map(canonical, cells):
            values.append(text.replace(",", ""))
        else:
            values += filter(None, map(str.strip, text.split(",")))
    return values


def _occurs(values: Sequence[Cell], cells: Sequence[Cell]) -> bool:
    """Whether any cell is one of the values, as it is written or as the number that it spells."""
    sought = Marks(missing=mark_texts(values), zero=set())
    numbers = (number for cell in cells if isinstance(cell, str) for number in readings(cell).values())
    return any(map(sought.is_missing, chain(cells, numbers)))


def _texts_named(sheet: Sheet, asked: ColumnsAsked, columns: Sequence[Column], option: str) -> dict[int, set[str]]:
    """For each column's place, the texts that --missing or --zero names in it."""
    values = split_at_commas(getattr(asked.layout, option), chain.from_iterable(each.cells for each in columns))
    codes, outcomes = Codes.of(sheet, asked, columns), {sheet.places[name] for name in asked.outcomes}
    texts, found = {}, set()
    passed_over: dict[int, list[str]] = defaultdict(list)
    for column in columns:
        marks: list[Cell] = []
        for at, meant in enumerate(values_named(sheet, column.place, option, values)):
            if not codes.applies(option, values[at], column):
                passed_over[at].append(column.name)
                continue
            marks += meant
            if _occurs(meant, column.cells):
                found.add(at)
        # Where codes have labels, a column of outcomes has its marks as they are shown, and one of numbers as codes.
        texts[column.place] = mark_texts(marks if column.place in outcomes else map(stored, marks))
    if absent := [at for at in range(len(values)) if at not in found]:
        message = (
            f"{Option(option)} names {listed([shown(values[at]) for at in absent])}, which no cell that is read has"
        )
        if names := list(dict.fromkeys(name for at in absent for name in passed_over[at])):
            message += f" outside {listed(names)}, where it is taken as the number that it is"
        warn(CitablesWarning(message))
    return texts


def marks_by_place(sheet: Sheet, asked: ColumnsAsked, columns: Sequence[Column]) -> dict[int, Marks]:
    """A text that no column has is reported."""
    missing, zero = (_texts_named(sheet, asked, columns, option) for option in ("missing", "zero"))
    return {place: Marks(missing[place], zero[place]).checked() for place in missing}
