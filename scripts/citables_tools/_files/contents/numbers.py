"""Numbers as they are spelled in different places, read without ever guessing between two values."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from decimal import Decimal
from functools import cached_property
from itertools import filterfalse

from citables import InputError
from citables_tools._common.option import Option
from citables_tools._files.contents.cells import Cell
from citables_tools._files.contents.names import quoted
from citables_tools._files.contents.values import bare, canonical

#: What stands in for a value: it is missing, its publisher withheld it, or its formula failed.
_NO_VALUE = re.compile(
    r"""
      n[./]?[adpr]\.? | <na> | nan | null | none | missing | unknown | k\.\ ?a\.
    | \[?(data\ )?(suppressed|withheld|redacted|masked|confidential|unreliable|unavailable)(\W*|\ ?\(.*\))
    | not\ (applicable|available|reported|stated|published|known) | no\ data
    | ([<>≤≥]=?|(less|fewer)\ than)\ ?\d[\d.,]*\ ?%?[*†]*  # a bound is not the count
    | \[[a-z]{1,4}\] | \([a-z]{1,2}\)                        # the keys of statistical offices: [c], (D)
    | \.[a-z_]                                               # the missing values of SAS and Stata
    | [*†‡^~]+ | \.+ | [-–—]* | [?:]
    | \#(n/a|nv|div/0!|value!|wert!|ref!|name\?|num!|null!|spill!|calc!|error!)
    """,
    re.VERBOSE | re.IGNORECASE,
)
#: No number is longer, and a longer cell is not worth the time to match.
_LONGEST = 400


def _pattern(point: str, group: str) -> re.Pattern[str]:
    # Groups of three; or, in India, of two before the last.
    grouped = rf"[1-9]\d{{0,2}}(?P<mark>[{group} '’_])(?:(?:\d{{3}}(?P=mark))*|(?:\d\d(?P=mark))*)\d{{3}}"
    ungrouped = rf"(?:\d+(?:[{point}]\d*)?|[{point}]\d+)(?:[eE][+-]?\d{{1,3}})?"
    return re.compile(rf"[+-]?(?:{grouped}(?:[{point}]\d*)?|{ungrouped})")


#: By decimal mark.
_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_IN_DOUBT = re.compile(r"[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
#: Places that write a decimal comma separate their fields with a semicolon.
_USUAL_MARK: dict[str | None, str] = {",": ".", ";": ","}


def readings(text: str) -> dict[str, Decimal]:
    """The value under each decimal mark that the spelling allows."""
    stripped = bare(text)
    return {
        point: Decimal(re.sub(rf"[^\d{point}eE+-]", "", stripped).replace(",", "."))
        for point, pattern in _PATTERNS.items()
        if len(stripped) <= _LONGEST and pattern.fullmatch(stripped)
    }


def is_number(text: str) -> bool:
    stripped = bare(text)
    return len(stripped) <= _LONGEST and any(pattern.fullmatch(stripped) for pattern in _PATTERNS.values())


def is_year(text: str) -> bool:
    return bool(re.fullmatch(r"(19|20)\d\d(\.0)?", text))


def is_withheld(text: str) -> bool:
    """Whether it is empty, or one of the usual marks for a value that is not given."""
    return bool(_NO_VALUE.fullmatch(bare(text)))


def may_be_zero(cell: Cell) -> bool:
    """Whether a mark for no value is one that some publishers write for 0. NA and <5 are not."""
    return bool(re.fullmatch(r"[-–—]*|\.|none", canonical(cell)))


def is_numeric(text: str) -> bool:
    """Whether it can stand in a column of numbers."""
    return is_number(text.rstrip("% ")) or is_withheld(text)


class NotANumberError(InputError):
    """A cell has words where a number belongs."""


def not_a_number(cell: Cell) -> InputError:
    missing, zero = (Option(name, str(cell)) for name in ("missing", "zero"))
    remedy = f"if it stands for no value, give {missing}; if for 0, give {zero}"
    return NotANumberError(f"{quoted(cell)} is not a number: {remedy}")


class Spelling:
    """The decimal mark of a file, as far as its numbers show it. Only 1,250 and 1.250 are ever in doubt."""

    def __init__(self, columns: Sequence[tuple[Collection[Cell], bool]], separator: str | None, point: str | None):
        """Each column is its distinct cells, and whether they must be whole. `point` is the mark, if it was stated."""
        self._columns = [([cell for cell in cells if isinstance(cell, str)], whole) for cells, whole in columns]
        self._usual, self._given = _USUAL_MARK.get(separator), point
        self._plain = re.compile(rf"(?!{_IN_DOUBT.pattern}$)\d{{1,15}}([{point or '.,'}]\d+)?", re.ASCII).fullmatch

    def _shown(self) -> set[str]:
        """The marks of the numbers that can be read in only one way."""
        marks = set()
        for cell in (cell for cells, _ in self._columns for cell in cells if "." in cell or "," in cell):
            if self._plain(cell):
                marks.add("." if "." in cell else ",")
            elif not _IN_DOUBT.fullmatch(cell) and len(by_mark := readings(cell)) == 1:
                marks |= set(by_mark)
        return marks

    def _inferred(self) -> set[str]:
        """The marks that the counts suggest, and the separator."""
        certain, likely = set(), set()
        for cells in (cells for cells, whole in self._columns if whole):
            has_plain = any(bare(cell).isdigit() for cell in cells)
            for by_mark in map(readings, filterfalse(self._plain, cells)):
                if len(set(by_mark.values())) == 2:
                    as_thousands = max(by_mark, key=by_mark.__getitem__)
                    # 1,250 is whole only as thousands. 1,000 is likely so where other counts have no decimals.
                    if min(by_mark.values()) % 1:
                        certain.add(as_thousands)
                    elif has_plain:
                        likely.add(as_thousands)
        if self._usual == ".":
            return {"."} | certain | likely
        return certain or (likely | {self._usual} if likely and self._usual else likely)

    @cached_property
    def _point(self) -> str | None:
        marks = {self._given} if self._given else self._shown() or self._inferred()
        return marks.pop() if len(marks) == 1 else None

    def value(self, cell: Cell) -> object:
        """A cell's number, or None if it is missing. A typed cell that is no number is left for the input rules."""
        if isinstance(cell, bool):
            raise not_a_number(cell)
        if not isinstance(cell, str):
            return cell
        if self._plain(cell):
            return float(cell.replace(",", "."))
        if _IN_DOUBT.fullmatch(cell) and self._point:
            return float(cell[:-4] + "." * (cell[-4] == self._point) + cell[-3:])
        by_mark = {point: value for point, value in readings(cell).items() if self._given in (None, point)}
        if len(set(by_mark.values())) == 2:
            if not self._point:
                small, large = sorted(by_mark.values())
                remedy = f"give {Option('decimal', 'point')} or {Option('decimal', 'comma')}"
                raise InputError(f"{cell.strip()!r} could be {small.normalize():f} or {large}: {remedy}")
            return by_mark[self._point]
        if by_mark:
            return next(iter(by_mark.values()))
        if is_withheld(cell):
            return None
        raise not_a_number(cell)
