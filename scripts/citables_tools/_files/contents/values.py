"""When two cells are the same value, and when a cell has none. Every option compares values by these rules.

Cells that print alike, such as the number 0 and the text "0", are always one value: their `as_text` is the same.
007 and 7, 3.1 and 3.10, and 1 and true are always different. In between lie the cells that may be one value:

    rule         takes for one value also      is used by
    `identity`   " 7", 7 and 7.0               --id
    `uniform`    7.00, '7, and any spacing     --where, if a cell has the very case that was given
    `canonical`  Drug and drug                 --where otherwise, --success, --missing and --zero
    `loose`      Drug. and drug, 5.000 and 5   --versus, if no cell prints as what was given

Each rule takes in those above it. Whoever pools such cells, or keeps them apart, finds them with `alike` and says so.
"""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence

from citables_tools._files.contents.cells import Cell, Footnoted, as_text

#: The user's word for an empty cell.
BLANK = "blank"
#: The marks that say only that there is no value, and not why.
_NULLS = {"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "missing", ".", "-", "--", "–", "—", "?"}
#: Unicode's normal form would turn 12¹ into 121.
_FOOTNOTE_MARK = re.compile("[¹²³⁰⁴-⁹₀-₉①-⑳]")
#: 5.000 may be five or five thousand, so no option takes it for 5.
_MAY_BE_THOUSANDS = re.compile(r"(-?[1-9]\d{0,2})[.,]000")
_WHOLE_NUMBER = re.compile(rf"(?!{_MAY_BE_THOUSANDS.pattern}$)(?P<digits>-?\d+)[.,]0+([eE]\+?00?)?")
#: Most ids are made of just these characters. No rule changes such a text but for its case, which saves time.
_is_plain = re.compile(r"[\w/:#-]*", re.ASCII).fullmatch


def bare(text: str) -> str:
    """Without padding, or the marks that keep a spreadsheet from converting it."""
    if text.isascii() and text.isalnum():
        return text
    text = (
        unicodedata.normalize("NFKC", _FOOTNOTE_MARK.sub("†", text))
        .replace("−", "-")
        .strip(" \t\r\n\ufeff\u200b\u200e\u200f")
    )
    return (
        text.removeprefix("'").removeprefix("=").strip('"').strip() if text[:1] in "'\"" or text[:2] == '="' else text
    )


def visible(cell: Cell) -> str:
    """What can be seen of a cell: its text without padding, however its accents are encoded."""
    return unicodedata.normalize("NFC", as_text(cell)).strip()


def identity(cell: Cell) -> str:
    """A whole number is the same id when it has been stored as a float."""
    text = visible(cell)
    return text[:-2] if text.endswith(".0") and _WHOLE_NUMBER.fullmatch(text) else text


def identities(cells: Sequence[Cell]) -> list[str]:
    """The `identity` of each of many cells."""
    texts = list(map(str, cells))
    joined = "".join(texts)
    return texts if _is_plain(joined) and str(None) not in joined else list(map(identity, cells))


def uniform(cell: Cell) -> str:
    text = " ".join(bare(as_text(cell)).split())
    whole = _WHOLE_NUMBER.fullmatch(text)
    return whole["digits"] if whole else text


def canonical(cell: Cell) -> str:
    return uniform(cell).casefold()


def _as_units(text: str) -> str:
    found = _MAY_BE_THOUSANDS.fullmatch(text)
    return found[1] if found else text


def loose(text: str) -> str:
    return text.lower() if _is_plain(text) else _as_units(canonical(text)).rstrip(".").removesuffix(".0")


def unmarked(cell: Cell) -> str:
    """The `canonical` spelling, without a footnote's mark, a full stop or .000 at its end. It only prompts warnings."""
    return _as_units(canonical(cell.base if isinstance(cell, Footnoted) else cell).rstrip("*†‡. "))


def alike(texts: Collection[str], rule: Callable[[str], str]) -> list[list[str]]:
    """Among some different texts, each set of two or more that a rule takes for one value."""
    values = list(map(rule, texts))
    if len(set(values)) == len(values):
        return []
    spellings = defaultdict(list)
    for value, text in zip(values, texts, strict=True):
        spellings[value].append(text)
    return [found for found in spellings.values() if len(found) > 1]


def twins_among(texts: Collection[str]) -> list[list[str]]:
    """The sets of texts that may be one value by any rule. Plain texts that are all in one case have none."""
    joined = "".join(texts)
    return [] if _is_plain(joined) and joined in (joined.lower(), joined.upper()) else alike(texts, loose)


def is_blank(cell: Cell) -> bool:
    return not bare(as_text(cell))


def is_null(cell: Cell) -> bool:
    return bare(as_text(cell)).casefold() in _NULLS


def nulls_among(ids: Sequence[str]) -> list[int]:
    """The positions of the nulls among many identities."""
    if _NULLS.isdisjoint(map(str.lower, ids)):
        return []
    return [at for at, text in enumerate(ids) if text.lower() in _NULLS]


def shown(cell: Cell) -> str:
    """A cell as an option takes it."""
    return BLANK if is_blank(cell) else as_text(cell).strip()
