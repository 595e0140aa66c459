"""Delimited text as records of fields (RFC 4180), each with the line that it starts on."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import accumulate, chain, islice

from citables import InputError
from citables_tools._files.formats.shared.encoding import Text

LINE_BREAK = re.compile(r"\r\n|\r|\n")
_MOST_CELL = 1 << 20
#: No decoded text has this character, so it is added as a last line. If a quotation never closes, it ends up inside.
_END = "\udfff"


def records_of(
    text: Text, first: int, separator: str, padded: bool, size: int
) -> Iterator[tuple[Sequence[int], list[list[str]]]]:
    """The records from the line `first` on, `size` at a time. With `padded`, spaces after a separator are dropped."""
    csv.field_size_limit(_MOST_CELL)
    above, line = first - 1, first
    lines: Iterator[str] = islice(text.lines(), above, None)
    if separator == " ":
        lines = (each.strip() + "\n" for each in lines)
    reader = csv.reader(chain(lines, [_END]), delimiter=separator, skipinitialspace=padded)
    try:
        while batch := list(islice(reader, size)):
            starts: Sequence[int] = range(line, line + len(batch))
            if above + reader.line_num != starts[-1]:
                spans = (1 + len(LINE_BREAK.findall(" ".join(cells))) for cells in batch[:-1])
                starts = list(accumulate(spans, initial=line))
            line = above + reader.line_num + 1
            if batch[-1] and batch[-1][-1].endswith(_END) and batch.pop() != [_END]:
                raise InputError(f"line {starts[-1]} opens a quotation that never closes: add the missing quote")
            yield starts[: len(batch)], batch
    except csv.Error as error:
        raise InputError(f"line {above + reader.line_num} cannot be read ({error}): is a quote missing?") from None
