"""What every kind of file is read into: a header, and rows that can be gone through more than once."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from citables import InputError

#: The line numbers of some rows, and the columns that were asked for.
Batch = tuple[Sequence[int], list[Sequence[Any]]]
#: Told the share of some work that is done.
Report = Callable[[float], None]
#: Small batches stay in the processor's cache.
BATCH_ROWS = 4096
#: How many lines of titles may stand above a table, and of notes below it.
MOST_PREAMBLE = 1000
MOST_BYTES = 2 * 10**9
MOST_ROWS = 10**7
_MOST_NAMED = 10


def unreported(_: float) -> None:
    """The `Report` of work that nobody watches."""


def plain(name: object) -> str:
    """A column name without its case, spacing, hyphens and invisible marks."""
    return re.sub(r"[\s_\-\ufeff\u200b-\u200f]+", "", unicodedata.normalize("NFKC", str(name))).casefold()


def listed(texts: Sequence[object], most: int = _MOST_NAMED) -> str:
    """Some of a user's texts, quoted and cut short."""
    return ", ".join(repr(str(text)[:40]) for text in texts[:most]) + ", ..." * (len(texts) > most)


def numbered(width: int) -> list[str]:
    """Names for the columns of a file that has none."""
    return [f"column_{at + 1}" for at in range(width)]


@dataclass(frozen=True)
class Request:
    """The columns to look for."""

    numbers: Sequence[str]
    #: Columns of text: those that make groups, and those that say what became of each subject.
    groups: Sequence[str] = ()
    outcomes: Sequence[str] = ()
    #: Numbers that stand for themselves, unless a column has that name.
    optional: Sequence[str] = ()
    #: Without one, columns go by their positions, from 1.
    has_header: bool = True
    #: Whether rows are to be taken together, so that a row of totals among them would do harm.
    pooled: bool = False

    @property
    def labels(self) -> list[str]:
        return [*self.groups, *self.outcomes]

    @property
    def required(self) -> list[str]:
        return [*self.labels, *self.numbers]

    def matches(self, cells: Iterable[object]) -> int:
        """How many of the names are among the cells. A constant alone shows nothing, since any row may hold it."""
        found = set(map(plain, set(cells)))
        required = sum(plain(name) in found for name in self.required)
        return required and required + sum(plain(name) in found for name in self.optional)

    def locate(self, header: Sequence[str]) -> dict[str, int]:
        """Where each name is. An exact spelling settles it between columns that differ only in case or spacing."""
        places, plain_header = {}, list(map(plain, header))
        for name in (*self.required, *self.optional):
            spelled = plain(name)
            near = [at for at, cell in enumerate(plain_header) if cell == spelled]
            found = [at for at in near if header[at] == name] or near
            if not self.has_header and _is_position(name, header):
                found = [int(name) - 1]
            if len(found) > 1:
                raise InputError(f"columns {found[0] + 1} and {found[1] + 1} are both called {name!r}: rename one")
            if found:
                places[name] = found[0]
            elif name in self.required:
                raise self._absent(name, header)
        return places

    def _absent(self, name: str, header: Sequence[str]) -> InputError:
        if not self.has_header:
            return InputError(f"there is no column {name!r}: with --no-header, give a position from 1 to {len(header)}")
        hint = ". If the file has no header, give --no-header" if self.could_be_positions(header) else ""
        found = listed([cell for cell in header if cell], 60) or "none"
        return InputError(f"there is no column {name!r}; the columns found are {found}{hint}")

    def could_be_positions(self, header: Sequence[str]) -> bool:
        return self.has_header and all(_is_position(name, header) for name in self.required)


def _is_position(name: str, header: Sequence[str]) -> bool:
    return bool(re.fullmatch("[1-9][0-9]{0,6}", name)) and int(name) <= len(header)


@dataclass
class Sheet:
    header: list[str]
    #: Where the columns that were requested are.
    places: dict[str, int]
    #: Goes through the rows, without the blank ones, for the columns at the given places.
    batches: Callable[[Sequence[int]], Iterator[Batch]]
    #: About the number of the last line.
    extent: int
    #: The separator of a text file, which hints at its decimal mark. Other files have typed cells.
    separator: str | None = None
    #: Whether it began with a byte-order mark.
    marked: bool = False
    #: What messages call it and its lines, and the label of a line.
    source: str = "the file"
    place: str = "line"
    label: Callable[[int], object] = int
    #: A Parquet file's own schema and batches, so that its types can be kept.
    arrow: tuple[Any, Callable[[], Iterator[Any]]] | None = None

    def where(self, lines: Sequence[int]) -> str:
        labels = (str(self.label(line)) for line in lines[:_MOST_NAMED])
        return f"{self.place} {', '.join(labels)}{', ...' * (len(lines) > _MOST_NAMED)}"
