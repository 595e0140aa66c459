"""Numbers as they are spelled in different places, read without ever guessing between two values."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from decimal import Decimal

from citables import InputError

_MISSING = {"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "missing", ".", "-", "--", "–", "—", "?"}


def _pattern(point: str, group: str) -> re.Pattern[str]:
    # Groups of three; or, in India, of two before the last.
    grouped = rf"[1-9]\d{{0,2}}(?P<mark>[{group} '’_])(?:(?:\d{{3}}(?P=mark))*|(?:\d\d(?P=mark))*)\d{{3}}"
    return re.compile(rf"[+-]?(?:(?:{grouped}|\d+)(?:[{point}]\d*)?|[{point}]\d+)(?:[eE][+-]?\d{{1,3}})?")


#: By decimal mark.
_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
#: Places that write a decimal comma separate their fields with a semicolon.
_USUAL_MARK: dict[str | None, str] = {",": ".", ";": ","}


def _bare(text: str) -> str:
    """Without padding, or the marks that keep a spreadsheet from converting it."""
    text = unicodedata.normalize("NFKC", text).replace("−", "-").strip(" \t\r\n\ufeff\u200b\u200e\u200f")
    return (
        text.removeprefix("'").removeprefix("=").strip('"').strip() if text[:1] in "'\"" or text[:2] == '="' else text
    )


def _readings(text: str) -> dict[str, Decimal]:
    """The value under each decimal mark that the spelling allows."""
    bare = _bare(text)
    return {
        point: Decimal(re.sub(rf"[^\d{point}eE+-]", "", bare).replace(",", "."))
        for point, pattern in _PATTERNS.items()
        if pattern.fullmatch(bare)
    }


def is_numeric(text: str) -> bool:
    return bool(_readings(text)) or _bare(text).casefold() in _MISSING


class Spelling:
    """The decimal mark of a file, as far as its numbers show it. Only 1,250 and 1.250 are ever in doubt."""

    def __init__(self, columns: Sequence[tuple[Collection[object], bool]], separator: str | None, point: str | None):
        """Each column is its distinct cells, and whether they must be whole."""
        self._readings = {
            cell: _readings(cell)
            for cells, _ in columns
            for cell in cells
            if isinstance(cell, str) and not (cell.isascii() and cell.isdigit() and len(cell) < 30)
        }
        shown = {next(iter(readings)) for readings in self._readings.values() if len(readings) == 1}
        self._points = {point} if point else shown or self._inferred(columns, _USUAL_MARK.get(separator))
        self._given = point

    def _inferred(self, columns: Sequence[tuple[Collection[object], bool]], usual: str | None) -> set[str]:
        certain, likely = set(), set()
        for cells in (cells for cells, whole in columns if whole):
            has_plain = any(cell not in self._readings for cell in cells)
            for readings in (self._readings[cell] for cell in cells if cell in self._readings):
                if len(set(readings.values())) == 2:
                    as_thousands = max(readings, key=readings.__getitem__)
                    # 1,250 is whole only as thousands. 1,000 is likely so where other counts have no decimals.
                    if min(readings.values()) % 1:
                        certain.add(as_thousands)
                    elif has_plain:
                        likely.add(as_thousands)
        if usual == ".":
            return {usual} | certain | likely
        return certain or (likely and likely | {usual or next(iter(likely))})

    def value(self, cell: object) -> object:
        """A cell's number, or None if it is missing. What is no number at all is left for the input rules."""
        if not isinstance(cell, str):
            # A spreadsheet keeps 15 digits, and a formula can leave 3.0000000000000004.
            return (float(f"{cell:.15g}") if cell == cell else None) if isinstance(cell, float) else cell
        if cell not in self._readings:
            return int(cell)
        readings = self._readings[cell]
        if self._given:
            readings = {point: value for point, value in readings.items() if point == self._given}
        if len(set(readings.values())) == 2:
            if len(self._points) != 1:
                small, large = sorted(readings.values())
                raise InputError(
                    f"{cell.strip()!r} could be {small.normalize():f} or {large}: give --decimal point or --decimal comma"
                )
            return readings[next(iter(self._points))]
        if readings:
            return next(iter(readings.values()))
        if _bare(cell).casefold() in _MISSING:
            return None
        raise InputError(f"{cell.strip()[:40]!r} is not a number: correct it, or leave the cell empty")
