"""Codes that have labels, as in a Stata file. A value is its code, and a label is only a name for it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from citables import GuessWarning
from citables._door import warn
from citables_tools._common.option import Option
from citables_tools._files.contents.cells import Cell, Labelled, stored
from citables_tools._files.contents.names import listed, quoted
from citables_tools._files.contents.numbers import is_number
from citables_tools._files.contents.values import canonical
from citables_tools._files.sheets.sheet import Batch, Sheet

#: A set of more labels than this, such as a list of diagnoses, is cut down to the codes that a column has.
_MANY_LABELS = 1000


def _codes_in(sheet: Sheet, places: Sequence[int]) -> dict[int, set[Cell]]:
    codes: dict[int, set[Cell]] = {at: set() for at in places}
    for _, columns in sheet.batches(places) if places else ():
        for at, column in zip(places, columns, strict=True):
            codes[at].update(column)
    return codes


def _may_be_mistaken(labels: Mapping[Cell, str]) -> bool:
    """Only a label that is shared, or is a number, can be mistaken. Then it matters which codes the rows have."""
    uses = Counter(canonical(label) for label in labels.values() if label.strip())
    return any(count > 1 or is_number(label) for label, count in uses.items())


def _told_apart(labels: Mapping[Cell, str], codes: Collection[Cell]) -> dict[Cell, Cell]:
    """The cell that shows each code. A label that could be another of the column's values gets its code added."""
    labels = {code: label for code, label in labels.items() if label.strip()}
    uses = Counter(canonical(labels.get(code, code)) for code in codes)
    # A code that no row has gives up its label to the values that the rows do have.
    labels = {code: label for code, label in labels.items() if code in codes or not uses[canonical(label)]}
    unlabelled = {code: code for code in codes if code not in labels}
    return unlabelled | {
        code: Labelled(code, label, with_code=uses[canonical(label)] > 1) for code, label in labels.items()
    }


def with_value_labels(sheet: Sheet, labels_at: Callable[[int], Mapping[Cell, str]], named: Collection[int]) -> Sheet:
    """A sheet of codes, with a `Labelled` cell for each code that has a label.

    In the columns that the user `named`, a label can be asked for even if no row has its code.
    """
    known: dict[int, dict[Cell, Cell]] = {}

    def learn(places: Sequence[int]) -> None:
        """However many of these columns need their codes known, the rows are gone through only once."""
        sets = {at: labels_at(at) for at in places if at not in known}
        cut_down = {at for at, labels in sets.items() if at not in named and len(labels) > _MANY_LABELS}
        codes = _codes_in(sheet, [at for at, labels in sets.items() if at in cut_down or _may_be_mistaken(labels)])
        for at, labels in sets.items():
            kept = {code: labels[code] for code in codes[at] if code in labels} if at in cut_down else labels
            known[at] = _told_apart(kept, codes.get(at, ()))

    def values_at(place: int) -> dict[Cell, Cell]:
        learn([place])
        return known[place]

    def shown(place: int, codes: Sequence[Cell]) -> Sequence[Cell]:
        return list(map(values.get, codes, codes)) if (values := known[place]) else codes

    def batches(places: Sequence[int]) -> Iterator[Batch]:
        learn(places)
        for lines, columns in sheet.batches(places):
            yield lines, [shown(place, codes) for place, codes in zip(places, columns, strict=True)]

    return replace(sheet, batches=batches, coded_values=values_at)


def _having_label(cells: Sequence[Labelled], text: str) -> list[Cell]:
    """The cells that have a text as their label, or are shown as it. The exact spelling wins, if a cell has it."""
    exact: list[Cell] = [cell for cell in cells if text in (cell.label, str(cell))]
    return exact or [cell for cell in cells if canonical(text) in (canonical(cell.label), canonical(cell))]


def values_named(sheet: Sheet, place: int, option: str, given: Sequence[object]) -> list[list[Cell]]:
    """For each value that the user gave to an option, the cells of a column that it stands for.

    Where codes have labels, the values are all taken as labels if they can be, since that is how the output shows
    them. Otherwise each is taken as a code if it is one. A label that several codes share stands for them all.
    """
    cells = sheet.coded_values(place) if sheet.coded_values else {}
    if not cells:
        return [[value] for value in given]
    labelled = [cell for cell in cells.values() if isinstance(cell, Labelled)]
    as_codes = [[cell for code, cell in cells.items() if canonical(code) == canonical(value)] for value in given]
    as_labels = [_having_label(labelled, str(value)) for value in given]
    # A code that has no label can be named in no other way.
    has_bare_code = any(not isinstance(cell, Labelled) for found in as_codes for cell in found)
    takes_labels = all(as_labels) and not has_bare_code
    named = []
    for value, by_code, by_label in zip(given, as_codes, as_labels, strict=True):
        taken, other = (by_label, by_code) if takes_labels or not by_code else (by_code, by_label)
        if other and other != taken:
            doubt = f"in {quoted(sheet.header.names[place])}, {quoted(value)} is both a code and a label"
            how = f"as a label, that of the code {listed(list(map(stored, taken)))}" if takes_labels else "as a code"
            remedy = f"for the code {listed(list(map(stored, other)))}, give {listed(other)} and no value but labels"
            warn(GuessWarning(f"{doubt}. {Option(option)} takes it {how}: {remedy}"))
        named.append(taken or [value])
    return named
