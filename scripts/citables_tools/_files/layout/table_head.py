"""The steps from the top rows of a text file or a worksheet to its header, and to the requested columns."""

from __future__ import annotations

from collections.abc import Sequence

from citables_tools._files.layout.header_guess import Guess
from citables_tools._files.layout.header_rows import Merge, Row, header_of, stated_rows
from citables_tools._files.layout.notes import Shape
from citables_tools._files.sheets.header import Header
from citables_tools._files.sheets.request import Request
from citables_tools._files.sheets.sheet import LeftOut


class TableHead:
    """A table's header, whether the user states it, says that there is none, or leaves it to be guessed.

    `near` has the rows around the line `start`, which is the one with the names, or else the table's first row.
    `line_word` is what messages call a line. `merges` and the columns' `numbers` are for a worksheet.
    """

    def __init__(
        self,
        near: Sequence[Row],
        start: int,
        request: Request,
        line_word: str,
        merges: Sequence[Merge] = (),
        numbers: Sequence[int] | None = None,
    ) -> None:
        self._request, self._line_word, self.left_out = request, line_word, LeftOut()
        self._guess: Guess | None = None
        #: The rows that make the header.
        self.rows: list[Row] = []
        anchor = [row.line for row in near].index(start)
        if request.layout.header is not None:
            self.rows = stated_rows(near, request.layout.header, line_word)
        elif request.layout.has_header:
            self._guess = Guess(near, anchor, request, merges, line_word)
            self.rows = self._guess.rows
        self.header = header_of(self.rows, merges, numbers) if self.rows else Header.numbered(len(near[anchor].texts))
        #: The table's rows are those below this line.
        self.last_line = self.rows[-1].line if self.rows else 0
        self.left_out.no_rows["above the table"].add_run(range(1, self.rows[0].line if self.rows else start))

    def add_unnamed_first_column(self) -> None:
        """The rows then do not line up with the header, so they say nothing for or against the guess."""
        self.header, self._guess = Header([[], *self.header.headings], self.header.lines), None

    def locate(self) -> tuple[dict[str, int], Shape]:
        """Where the requested columns are, and what the rows must then be like. Any doubt of the guess is reported."""
        request = self._request
        places = self.header.locate(request, groups_were_split=True)
        if self._guess:
            self._guess.check(places)
        wanted = list(dict.fromkeys(places[name] for name in request.read if name in places))
        return places, Shape(len(self.header), wanted, request, self.left_out, self._line_word)
