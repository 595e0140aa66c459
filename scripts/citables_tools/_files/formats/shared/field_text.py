"""The texts in the fields of a binary file, whose encoding may be unstated, and whose width may cut a character.

What is done about a doubtful text depends on what its column is for. Bytes that cannot be decoded become escapes such
as \\xc8, so different texts stay different.
"""

from __future__ import annotations

import codecs
from collections.abc import Sequence
from contextlib import suppress

from citables import GuessWarning
from citables._door import warn
from citables_tools._files.formats.shared.encoding import GUESSED_CP1252, as_western, check_encoding, unreadable
from citables_tools._files.sheets.header import Header
from citables_tools._files.sheets.request import Request

_CUT = "some text ends within a character, as if cut at its field's width, and shows that part as an escape (\\xNN)"
_UNDECODED = "some text could not be decoded, and is shown with escapes (\\xNN): give --encoding, such as cp1251 or gbk"


def _before_cut(content: bytes, encoding: str) -> str | None:
    """The whole characters of a text that cannot be decoded, if only its last character is at fault for being cut."""
    try:
        return codecs.getincrementaldecoder(encoding)().decode(content, final=False)
    except UnicodeError:
        return None


class FieldDecoder:
    """Decodes a file's names and texts. `is_utf8` says that its format prescribes UTF-8."""

    def __init__(self, request: Request, names: Sequence[bytes], *, is_utf8: bool = False) -> None:
        check_encoding(request.layout.encoding)
        self._request, self._given, self._is_utf8 = request, request.layout.encoding, is_utf8
        self._expected = "utf-8" if is_utf8 else self._given or "utf-8"
        self._warned_of: set[str] = set()
        self.header = Header.named([self._decoded(name)[0] for name in names])
        #: The columns that the user named. The others are only looked at, or are copied to the output.
        self.used = self.header.places_used(request)
        # A name that was not found may be among those that could not be decoded.
        all_are_found = all(self.header.meant_by(name, request) for name in request.required)
        for place, name in enumerate(names):
            self._report(self._decoded(name)[1], is_used=place in self.used or not all_are_found)

    def decode(self, place: int, content: bytes) -> str:
        """A text of the column at a place."""
        try:
            return content.decode(self._expected)
        except UnicodeError:
            text, doubt = self._decoded(content)
        self._report(doubt, is_used=place in self.used)
        return text

    def can_decode(self, content: bytes) -> bool:
        return self._decoded(content)[1] in (None, GUESSED_CP1252)

    def _decoded(self, content: bytes) -> tuple[str, str | None]:
        """The text, and any warning that it deserves."""
        with suppress(UnicodeError):
            return content.decode(self._expected), None
        # A file that was converted from an older format may not be in the UTF-8 that its own prescribes.
        encoding = self._given or "utf-8"
        with suppress(UnicodeError):
            return content.decode(encoding), None
        whole = _before_cut(content, encoding)
        # The é that ends a word in cp1252 could also start a character of UTF-8. Only other such characters show that.
        shows_utf8 = whole is not None and not whole.isascii()
        if not self._given and not shows_utf8 and (western := as_western(content)):
            return western, GUESSED_CP1252
        return content.decode(encoding, "backslashreplace"), _UNDECODED if whole is None else _CUT

    def _report(self, doubt: str | None, *, is_used: bool) -> None:
        if doubt == _UNDECODED and is_used and not self._is_utf8:
            raise unreadable(self._given)
        is_written = not self._request.pooled
        # The line that says what was added across quotes a few texts, and escapes there need a word.
        may_show_escapes = self._request.adds_counts and doubt != GUESSED_CP1252
        if doubt and doubt not in self._warned_of and (is_used or is_written or may_show_escapes):
            self._warned_of.add(doubt)
            warn(GuessWarning(doubt))
