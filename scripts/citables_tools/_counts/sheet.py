"""What every kind of file is read into: a header, and rows that can be gone through more than once."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from citables import InputError

#: The line numbers of some rows, and the columns that were asked for.
Batch: TypeAlias = tuple[Sequence[int], list[Sequence[Any]]]
#: Small batches stay in the processor's cache.
BATCH_ROWS = 4096
#: How many lines of titles and comments may stand above the header.
MOST_PREAMBLE = 1000


@dataclass
class Sheet:
    header: list[str]
    #: Where the wanted columns are, in the order they were named.
    wanted: list[int]
    #: Goes through the rows, without the blank ones, for the columns at the given places.
    batches: Callable[[Sequence[int]], Iterator[Batch]]
    #: The separator of a text file, which hints at its decimal mark.
    separator: str | None = None
    place: str = "line"
    #: A Parquet file's own schema and batches, so that its types can be kept.
    arrow: tuple[Any, Callable[[], Iterator[Any]]] | None = None


def plain(name: object) -> str:
    """A column name without its case, spacing, hyphens and invisible marks."""
    return re.sub(r"[\s_\-\ufeff\u200b-\u200f]+", "", unicodedata.normalize("NFKC", str(name))).casefold()


def matches(cells: Iterable[object], names: Sequence[str]) -> int:
    """How many of the names are among the cells."""
    found = {plain(cell) for cell in cells}
    return sum(plain(name) in found for name in names)


def locate(header: Sequence[str], names: Sequence[str]) -> list[int]:
    """Where each name is. An exact spelling settles it between columns that differ only in case or spacing."""
    places = []
    for name in names:
        near = [at for at, cell in enumerate(header) if plain(cell) == plain(name)]
        found = [at for at in near if header[at] == name] or near
        if not found:
            listed = ", ".join(repr(cell[:40]) for cell in header[:60] if cell) or "none"
            raise InputError(f"there is no column {name!r}; the columns found are {listed}")
        if len(found) > 1:
            raise InputError(f"columns {found[0] + 1} and {found[1] + 1} are both called {name!r}: rename one")
        places.append(found[0])
    if len(set(places)) < len(places):
        raise InputError(f"the column {names[0]!r} is named twice: name two different columns")
    return places
