"""Rows that are labelled as summing up other rows, and so must not be counted along with them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple, cast

from citables_tools._counts.asked.columns_asked import ColumnsAsked
from citables_tools._files.contents.cells import Cell
from citables_tools._files.contents.names import spellings
from citables_tools._files.sheets.sheet import Sheet

_TOTAL = r"((grand|sub)[\s_-]*)?total[es]?|sum|summe|somme|suma|soma|(ins)?gesamt(ergebnis)?|totaal|итого|合計|合计"
_AVERAGE = r"mean|average|avg|median[ae]?|mittelwert|moyenne|promedio"
_WORDS = rf"{_TOTAL}|{_AVERAGE}"
_SUMMARY = re.compile(rf"({_WORDS})(\(.*\))?[:.]?")
_ANY_SUMMARY = re.compile(rf"\0\s*({_WORDS})")
_ALL = rf"{_TOTAL}|all|overall|both|combined|pooled|persons"
#: "Lyon Total" is how Excel labels a subtotal.
_POSSIBLE_TOTAL = re.compile(rf"\0 *(({_ALL})([ :(][^\0]{{0,30}})?|[^\0]{{1,40}} (sub)?total) *(?=\0)", re.IGNORECASE)
_LETTER = re.compile(r"[^\W\d_]")


class Summaries(NamedTuple):
    """The labels of some rows, by their rows."""

    #: Those whose first text is a word such as Total or Mean.
    stated: dict[int, str]
    #: Where counts are added up, the others with a text such as All ages, which an ordinary row could have too.
    possible: dict[int, str]


def may_be_a_name(label: str) -> bool:
    """Whether other words follow the first, as in All ages but also in All Saints."""
    return bool(re.match(rf"({_ALL}) +\w", label, re.IGNORECASE))


def is_average(label: str) -> bool:
    return bool(re.match(_AVERAGE, label, re.IGNORECASE))


def _joined(cells: Sequence[Cell]) -> str:
    """A column's distinct texts, joined by NULs so that one search covers them all. Empty if none has a letter."""
    try:
        # Most columns hold only digits, which is quick to see.
        texts = () if "".join(cast("Sequence[str]", cells)).isdigit() else cast("Sequence[str]", cells)
    except TypeError:
        texts = [cell for cell in cells if isinstance(cell, str)]
    joined = "\0".join(["", *set(texts), ""])
    return joined if _LETTER.search(joined) else ""


def possible_totals(cells: Sequence[Cell]) -> dict[int, str]:
    """Those of a column's cells that have a text such as All ages or Lyon Total, by their positions."""
    if not (labels := {label.strip() for label, *_ in _POSSIBLE_TOTAL.findall(_joined(cells))}):
        return {}
    return {at: cell.strip() for at, cell in enumerate(cells) if isinstance(cell, str) and cell.strip() in labels}


def _stated_summaries(columns: Sequence[Sequence[Cell]], searched: Sequence[int]) -> Iterator[tuple[int, int, str]]:
    """The column, row and label where a row's first text is a word such as Total, in a `searched` column.

    A next text of that kind is given too, since the first may prove to be the same in every row.
    """
    suspect = [at for at in searched if _ANY_SUMMARY.search(_joined(columns[at]).casefold())]
    for row in range(len(columns[0])) if suspect else ():
        for at, cells in enumerate(columns):
            if isinstance(text := cells[row], str) and _LETTER.search(text):
                if at not in suspect or not any(map(_SUMMARY.fullmatch, spellings(text))):
                    break
                yield at, row, text.strip()


class SummaryFinder:
    """Searches a sheet's columns at some `places`, batch by batch."""

    def __init__(self, sheet: Sheet, asked: ColumnsAsked, places: Sequence[int]) -> None:
        # A label such as Total is no sign of a total if it names a group, or if --where has picked the row by it.
        # Nor is an outcome called Total, unless rows have frequencies: then its frequency may be the others' sum.
        picked = [condition.column for condition in asked.layout.where if condition.equal]
        outcomes = () if asked.adds_counts else asked.outcomes
        exempt = {*sheet.index_places, *(sheet.places[name] for name in (*asked.groups, *outcomes, *picked))}
        self._searched = [at for at, place in enumerate(places) if place not in exempt] if asked.pooled else []
        self._adds_counts = asked.adds_counts
        self._found = {at: Summaries({}, {}) for at in self._searched}

    def add(self, first_row: int, columns: Sequence[Sequence[Cell]]) -> None:
        for at, row, label in _stated_summaries(columns, self._searched):
            self._found[at].stated[first_row + row] = label
        for at in self._searched if self._adds_counts else ():
            labels = possible_totals(columns[at])
            self._found[at].possible.update((first_row + row, label) for row, label in labels.items())

    def summaries(self, length: int) -> Summaries:
        """A column that never varies marks no total: every row may be of all ages."""
        stated: dict[int, str] = {}
        possible: dict[int, str] = {}
        for found in self._found.values():
            labels = found.possible | found.stated
            if len(labels) < length or len(set(labels.values())) > 1:
                stated = found.stated | stated
                possible |= found.possible
        return Summaries(dict(sorted(stated.items())), {row: possible[row] for row in possible if row not in stated})
