"""A file as text: its encoding, and whether its lines are within the limits."""

from __future__ import annotations

import codecs
import io
import re
from collections.abc import Callable, Iterator
from itertools import repeat
from typing import IO, NamedTuple

from citables import GuessWarning, InputError
from citables._door import warn
from citables_tools._files.sheets.sheet import MOST_PREAMBLE, MOST_ROWS, check_size

#: Opens the bytes afresh, unpacking them if need be.
Opener = Callable[[], IO[bytes]]
MOST_LINE = 4_000_000
GUESSED_CP1252 = "the file is not UTF-8 and was read as cp1252; if names look wrong, give --encoding"
_BOMS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
#: Where the zero bytes fall in the first four bytes of ASCII text that has no byte-order mark.
_WIDE = {(1, 2, 3): "utf-32-le", (0, 1, 2): "utf-32-be", (1, 3): "utf-16-le", (0, 2): "utf-16-be"}
#: What other scripts, and UTF-8 with a stray byte, look like when they are read as cp1252.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{4}|[ÂÃ][\xa0-\xbf]|â€|[¨¹²³¦][^\x00-\x7f]")


class Text(NamedTuple):
    opener: Opener
    encoding: str
    #: Whether it starts with a byte-order mark.
    has_bom: bool
    #: The number of its lines, and the characters in the longest and in all.
    length: int
    longest_line: int
    size: int

    def lines(self) -> Iterator[str]:
        with io.TextIOWrapper(self.opener(), self.encoding, newline="") as file:
            # Files that were joined have a byte-order mark where they meet, and DOS ends a file with Ctrl-Z.
            yield from map(str.strip, file, repeat("\ufeff\x1a"))


def _measure(
    opener: Opener, encoding: str, has_lines: bool, unlike: re.Pattern[str] | None = None
) -> tuple[int, int, int] | None:
    """The number of lines, the longest and the size in characters, or None if this is not the encoding."""
    ended = longest = unended = size = 0
    try:
        with opener() as raw, io.TextIOWrapper(raw, encoding) as file:
            while text := file.read(1 << 20):
                if "\0" in text:
                    raise InputError("it has NUL bytes, so it is not plain text: save it as CSV in UTF-8")
                if unlike and unlike.search(text):
                    return None
                size += len(text)
                check_size(raw.tell())
                if not has_lines:
                    continue
                lengths = list(map(len, text.split("\n")))
                lengths[0] += unended
                if (longest := max(longest, *lengths)) > MOST_LINE:
                    raise InputError(f"line {ended + 1} is past the limit of {MOST_LINE:,} characters: is it a table?")
                ended, unended = ended + len(lengths) - 1, lengths[-1]
                if ended > MOST_ROWS + 2 * MOST_PREAMBLE:
                    raise InputError(f"it has over {MOST_ROWS:,} lines, which is the limit: split it")
    except UnicodeError:
        return None
    return ended + 1, longest, size


def _by_bom(start: bytes) -> str | None:
    return next((name for mark, name in _BOMS.items() if start.startswith(mark)), None)


def _known(start: bytes, given: str | None) -> str | None:
    """The encoding that the user gave, or that the first bytes show, or else None."""
    check_encoding(given)
    zeros = tuple(at for at in range(4) if start[at::4].count(0) > len(start) / 8)
    return given or _by_bom(start) or _WIDE.get(zeros)


def check_encoding(given: str | None) -> None:
    try:
        "a".encode(given or "utf-8")
    except LookupError:
        raise InputError(f"unknown encoding {given!r}: give a name such as cp1250 or shift_jis") from None


def as_western(content: bytes) -> str | None:
    """Some bytes as cp1252, unless they then look like another script."""
    text = content.decode("cp1252", "replace")
    return None if "\ufffd" in text or _NOT_WESTERN.search(text) else text


def unreadable(encoding: str | None) -> InputError:
    return InputError(
        f"its encoding is not {encoding or 'UTF-8 or Western European'} throughout: "
        "save it as UTF-8, or give --encoding, such as cp1251, gbk or cp932"
    )


def start_as_text(start: bytes, given: str | None) -> str:
    return start.decode(_known(start, given) or "utf-8", "replace").lstrip("\ufeff")


def read_text(opener: Opener, given: str | None, *, has_lines: bool) -> Text:
    """Find a file's encoding and size. With `has_lines`, also check the number and length of its lines."""
    with opener() as file:
        start = file.read(4096)
    encoding = _known(start, given)
    if measured := _measure(opener, encoding or "utf-8", has_lines):
        return Text(opener, encoding or "utf-8", bool(_by_bom(start)), *measured)
    if encoding is None and (measured := _measure(opener, "cp1252", has_lines, _NOT_WESTERN)):
        warn(GuessWarning(GUESSED_CP1252))
        return Text(opener, "cp1252", False, *measured)
    raise unreadable(encoding)
