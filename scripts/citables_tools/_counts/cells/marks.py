"""The texts that --missing and --zero name, as they stand in each column.

They apply to every column of numbers or outcomes, but for one exception. A number that is a code in one column, such as
2 for No, may be a true value in another. So it is never missing or 0 as a frequency, and never 0 as an exposure.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from itertools import chain

from citables import CitablesWarning, GuessWarning
from citables._door import warn
from citables_tools._common.option import Option
from citables_tools._counts.asked.columns_asked import ColumnsAsked
from citables_tools._counts.cells.coding import Column
from citables_tools._files.contents.cells import Cell, Labelled, stored
from citables_tools._files.contents.names import listed, quoted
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


def could_be_true(value: Cell) -> bool:
    """Whether a mark is a number that a count or an exposure could really be, as 9 is and −9 is not."""
    return any(number >= 0 for number in readings(canonical(stored(value))).values())


def _occurs(values: Sequence[Cell], cells: Sequence[Cell]) -> bool:
    """Whether any cell is one of the values, as it is written or as the number that it spells."""
    sought = Marks(missing=mark_texts(values), zero=set())
    numbers = (number for cell in cells if isinstance(cell, str) for number in readings(cell).values())
    return bool(values) and any(map(sought.is_missing, chain(cells, numbers)))


def _places(sheet: Sheet, names: Iterable[str | None]) -> set[int]:
    return {sheet.places[name] for name in names if name in sheet.places}


def _kept_as_numbers(sheet: Sheet, asked: ColumnsAsked, option: str) -> set[int]:
    """The places of the columns in which a number that the option names is still that number."""
    names = [asked.frequency]
    if option == "zero":
        names += [*asked.measures, *(asked.sizes if asked.outcomes else ())]
    return _places(sheet, names)


def _doubt_zero_beside_counts(column: Column, values: Sequence[object], is_applied: bool) -> None:
    """A code for a count of 0 may or may not be meant for its n or its exposure too."""
    for value in values:
        if could_be_true(value) and canonical(value) != "0" and _occurs([value], column.cells):
            zero, name = Option("zero", value), quoted(column.name)
            if is_applied:
                doubt = f"{zero} applies to {name} too: if {value} is a true value there, write 0 in place of the code"
            else:
                doubt = f"{zero} does not apply to {name}: if {value} stands for 0 there too, write 0 in its place"
            warn(GuessWarning(doubt))


def _texts_named(sheet: Sheet, asked: ColumnsAsked, columns: Sequence[Column], option: str) -> dict[int, set[str]]:
    """For each column's place, the texts that --missing or --zero names in it."""
    values = split_at_commas(getattr(asked.layout, option), chain.from_iterable(each.cells for each in columns))
    outcomes, kept = _places(sheet, asked.outcomes), _kept_as_numbers(sheet, asked, option)
    beside_counts = set() if asked.outcomes else _places(sheet, [*asked.sizes, *asked.measures])
    texts, found = {}, set()
    for column in columns:
        named = values_named(sheet, column.place, option, values)
        if column.place in kept:
            named = [[] if could_be_true(value) else meant for value, meant in zip(values, named, strict=True)]
        if option == "zero" and column.place in beside_counts:
            _doubt_zero_beside_counts(column, values, is_applied=column.place not in kept)
        found |= {at for at, meant in enumerate(named) if _occurs(meant, column.cells)}
        marks = chain.from_iterable(named)
        # Where codes have labels, a column of outcomes has its marks as they are shown, and one of numbers as codes.
        texts[column.place] = mark_texts(marks if column.place in outcomes else map(stored, marks))
    if absent := [value for at, value in enumerate(values) if at not in found]:
        message = f"{Option(option)} names {listed(list(map(shown, absent)))}, which no cell that is read has"
        if kept and any(map(could_be_true, absent)):
            names = [column.name for column in columns if column.place in kept]
            message += f" outside {listed(names)}, where a number is always taken as it is"
        warn(CitablesWarning(message))
    return texts


def marks_by_place(sheet: Sheet, asked: ColumnsAsked, columns: Sequence[Column]) -> dict[int, Marks]:
    """A text that no column has is reported."""
    missing, zero = (_texts_named(sheet, asked, columns, option) for option in ("missing", "zero"))
    return {place: Marks(missing[place], zero[place]).checked() for place in missing}
