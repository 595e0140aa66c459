"""Users' names and texts: how they are compared, and how a message shows them so that they can be pasted back."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Container, Sequence
from itertools import chain, count

from citables_tools._files.contents.cells import Cell, Footnoted

_LONGEST_SHOWN = 200


def plain(name: object) -> str:
    """A column name without its case, spacing, hyphens and invisible marks."""
    return re.sub(r"[\s_\-\xad\ufeff\u200b-\u200f]+", "", unicodedata.normalize("NFKC", str(name))).casefold()


def spellings(heading: Cell) -> set[str]:
    """The plain names that a heading answers to: with or without its footnote mark, and 2022.0 as 2022."""
    texts = {plain(heading), plain(heading.base)} if isinstance(heading, Footnoted) else {plain(heading)}
    return texts | {text.removesuffix(".0") for text in texts}


def free_name(name: str, taken: Container[str]) -> str:
    """The first of name, name_2, name_3 and so on that is not among some plain names."""
    candidates = chain([name], (f"{name}_{number}" for number in count(2)))
    return next(candidate for candidate in candidates if plain(candidate) not in taken)


def by_position(number: int) -> str:
    """The name that any column has, counting from 1."""
    return f"column_{number}"


def position_in(name: str) -> int | None:
    found = re.fullmatch("column([1-9][0-9]{0,6})", plain(name))
    return int(found[1]) if found else None


def quoted(text: object) -> str:
    """A text for a message, in quotes and on one line. A name still fits its column, whatever its spacing."""
    line = " ".join(str(text).split())
    if len(line) > _LONGEST_SHOWN:
        return f"{line[:_LONGEST_SHOWN]!r} (cut short)"
    # `repr` would double a backslash, which a shell takes as it is.
    return f"'{line}'" if line.isprintable() and "'" not in line else repr(line)


def listed(texts: Sequence[object], most: int = 10) -> str:
    shown = ", ".join(map(quoted, texts[:most]))
    return f"{shown}, ..." if len(texts) > most else shown
