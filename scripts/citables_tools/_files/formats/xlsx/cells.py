"""The cells of a worksheet, streamed from its XML.

openpyxl's own reader builds every empty cell up to the last, and loses the escapes in shared text.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum
from functools import lru_cache
from xml.parsers import expat

from openpyxl.utils import column_index_from_string, range_boundaries

from citables_tools._files.contents.cells import Cell, Footnoted
from citables_tools._files.contents.numbers import is_numeric
from citables_tools._files.formats.xlsx.writing import MOST_XLSX_COLUMNS, MOST_XLSX_ROWS, unescaped
from citables_tools._files.layout.header_rows import Merge

#: A row's number, and its cells that are not blank, by column.
StoredRow = tuple[int, dict[int, Cell]]
_column_number = lru_cache(maxsize=None)(column_index_from_string)
_DIGITS = {
    "superscript": str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹"),
    "subscript": str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"),
}


class Saved(Enum):
    #: A formula's 0, in a workbook that asks to be calculated. It is a true 0 only if another formula in its column
    #: has some other result.
    ZERO = 0


@dataclass
class Findings:
    """What a sheet says besides its values. It is complete once the sheet has been read to its end."""

    merged: list[Merge] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)
    #: By column, the first row with a formula that has no saved value, and the first with a `Saved.ZERO`.
    valueless: dict[int, int] = field(default_factory=dict)
    zeros: dict[int, int] = field(default_factory=dict)
    #: The columns where a formula has some other number, and so was calculated.
    calculated: set[int] = field(default_factory=set)

    def settle(self, cells: dict[int, Cell]) -> dict[int, Cell]:
        """Make each `Saved.ZERO` a 0, or a blank."""
        for column in (column for column in self.zeros if cells.get(column) is Saved.ZERO):
            if column in self.calculated:
                cells[column] = 0
            else:
                del cells[column]
        return cells

    def first_uncalculated(self, column: int) -> int | None:
        zero = None if column in self.calculated else self.zeros.get(column)
        return min(filter(None, (zero, self.valueless.get(column))), default=None)


def local_name(name: str) -> str:
    return name.rpartition(":")[2]


def _box(reference: str) -> Merge:
    left, top, right, bottom = range_boundaries(reference)
    return Merge(range(top or 1, (bottom or MOST_XLSX_ROWS) + 1), range((left or 1) - 1, right or MOST_XLSX_COLUMNS))


class _Reader:
    """An XML parser that gathers the text of each value. It passes over formulas and phonetic guides."""

    def __init__(self) -> None:
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._start, self._end
        self._pieces: list[str] = []
        #: Whether the present run of text is raised or lowered, and which of the pieces were.
        self._shift = ""
        self._shifted: dict[int, str] = {}
        self._muted = False

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if ":" in tag:
            self._start(local_name(tag), attributes)
        elif tag in ("v", "t") and not self._muted:
            self.parser.CharacterDataHandler = self._add_shifted if self._shift else self._pieces.append
        elif tag == "rPh":
            self._muted = True
        elif tag == "vertAlign" and attributes.get("val") in _DIGITS:
            self._shift = attributes["val"]

    def _end(self, tag: str) -> None:
        if ":" in tag:
            self._end(local_name(tag))
        elif tag in ("v", "t"):
            self.parser.CharacterDataHandler = None
        elif tag == "rPh":
            self._muted = False
        elif tag == "r":
            self._shift = ""

    def _add_shifted(self, piece: str) -> None:
        self._shifted[len(self._pieces)] = self._shift
        self._pieces.append(piece)

    def _text(self) -> str:
        text = self._footnoted() if self._shifted else unescaped("".join(self._pieces))
        self._pieces.clear()
        return text

    def _footnoted(self) -> Footnoted:
        base = unescaped("".join(piece for at, piece in enumerate(self._pieces) if at not in self._shifted))
        if is_numeric(base) or base[-1].isdigit() or 0 in self._shifted:
            # As plain text, 12 with a raised 3 would read 123. So such digits become Unicode's raised or lowered ones.
            for at, shift in self._shifted.items():
                self._pieces[at] = self._pieces[at].translate(_DIGITS[shift])
        self._shifted.clear()
        text = Footnoted(unescaped("".join(self._pieces)))
        text.base = base
        return text


class SharedStrings(_Reader):
    def __init__(self) -> None:
        super().__init__()
        self.strings: list[str] = []

    def _end(self, tag: str) -> None:
        if tag == "si":
            self.strings.append(self._text())
        else:
            super()._end(tag)


class Cells(_Reader):
    """Gathers a worksheet's rows.

    `value` makes a cell from its text and attributes. `uncalculated` is whether the workbook asks to be calculated.
    """

    def __init__(self, value: Callable[[str, dict[str, str]], Cell], uncalculated: bool, findings: Findings) -> None:
        super().__init__()
        self.rows: list[StoredRow] = []
        #: How much text the cells hold. A text that several cells share is counted for each.
        self.characters = 0
        self._value, self._uncalculated, self._findings = value, uncalculated, findings
        self._row, self._column, self._has_formula = 0, -1, False
        self._cells: dict[int, Cell] = {}
        self._attributes: dict[str, str] = {}
        #: By column, the last row that an array formula fills. Only its first cell has the formula (§18.3.1.40).
        self._array_ends: dict[int, int] = {}

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "c":
            self._attributes, address = attributes, attributes.get("r")
            self._column = _column_number(address.rstrip("0123456789")) - 1 if address else self._column + 1
            if self._column >= MOST_XLSX_COLUMNS:
                raise ValueError(f"it has over {MOST_XLSX_COLUMNS:,} columns")
        elif tag in ("v", "t"):
            super()._start(tag, attributes)
        elif tag == "row":
            self._start_row(attributes)
        elif tag == "is":
            # A cell may have both <v> and <is>. An inline string takes <is>, and any other cell <v> (§18.18.11).
            if self._attributes.get("t") == "inlineStr":
                self._pieces.clear()
            self._muted = bool(self._pieces)
        elif tag == "f":
            self._has_formula = True
            if attributes.get("t") in ("array", "dataTable") and "ref" in attributes:
                lines, places = _box(attributes["ref"])
                self._array_ends.update(dict.fromkeys(places, lines[-1]))
        elif tag == "mergeCell":
            self._findings.merged.append(_box(attributes["ref"]))
        elif tag == "col" and attributes.get("hidden") in ("1", "true"):
            self._findings.hidden_columns.append(range(int(attributes["min"]) - 1, int(attributes["max"])))
        else:
            super()._start(tag, attributes)

    def _start_row(self, attributes: dict[str, str]) -> None:
        self._row, self._column = int(attributes.get("r") or self._row + 1), -1
        if self._row > MOST_XLSX_ROWS:
            raise ValueError(f"it has over {MOST_XLSX_ROWS:,} rows")
        if attributes.get("hidden") in ("1", "true") or attributes.get("ht") == "0":
            self._findings.hidden_rows.add(self._row)

    def _end(self, tag: str) -> None:
        if tag == "c":
            self._end_cell()
        elif tag == "is":
            self._muted = True
        elif tag != "row":
            super()._end(tag)
        elif self._cells:
            self.rows.append((self._row, self._cells))
            self._cells = {}

    def _end_cell(self) -> None:
        text = self._text() if self._pieces else ""
        is_formula = self._has_formula or self._row <= self._array_ends.get(self._column, 0)
        self._has_formula = self._muted = False
        if is_formula and self._attributes.get("t", "n") == "n":
            if not text:
                self._findings.valueless.setdefault(self._column, self._row)
            elif text == "0" and self._uncalculated:
                self._findings.zeros.setdefault(self._column, self._row)
                self._cells[self._column] = Saved.ZERO
                return
            else:
                self._findings.calculated.add(self._column)
        if text.strip():
            value = self._value(text, self._attributes)
            if isinstance(value, str):
                self.characters += len(value)
            if not isinstance(value, str) or value.strip():
                self._cells[self._column] = value
