"""The top of a delimited file shows its separator, and the line that its table starts on."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from citables import InputError
from citables_tools._files.formats.shared.encoding import MOST_LINE, Text
from citables_tools._files.layout.header_guess import likeness, nearness
from citables_tools._files.sheets.header import Header
from citables_tools._files.sheets.request import Request
from citables_tools._files.sheets.sheet import MOST_PREAMBLE

_SEPARATORS = "\t;,| "
#: Stands for the separator of a file with one column, whose commas are decimal marks.
_NONE = "\x1f"
NAMES = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces", _NONE: "nothing"}
#: Enough of a file to show its layout.
_MOST_SAMPLED = 1 << 19


class Top(NamedTuple):
    """Some lines from where the table may start."""

    #: The number of the first.
    first: int
    lines: list[str]
    #: The separator that a first line such as `sep=;` gives.
    declared: str | None

    def line(self, number: int) -> str:
        return self.lines[number - self.first]


def top_of(text: Text, request: Request) -> Top:
    declared = re.fullmatch(r'"?sep=(.)"?[\s,;]*', next(text.lines(), ""), re.IGNORECASE)
    stated = request.layout.header if request.layout.has_header else request.layout.rows
    first = max(stated.first if stated is not None else 1, 2 if declared else 1)
    lines, size = [], 0
    for line in islice(text.lines(), first - 1, None):
        lines.append(line)
        if len(lines) > MOST_PREAMBLE or (size := size + len(line)) > _MOST_SAMPLED:
            break
    if not "".join(lines).strip():
        if stated is not None:
            raise InputError(f"line {first} is empty or past the end: give the numbers that the file's lines have")
        is_all = text.length <= len(lines) + first
        raise InputError("it is empty" if is_all else f"its first {len(lines):,} lines are empty: give --header")
    return Top(first, lines, declared[1] if declared else None)


def split(lines: Iterable[str], separator: str) -> list[str]:
    """The first record of some lines."""
    # With the wrong separator, a whole line or more can be one field, so the limit on a field is raised here.
    csv.field_size_limit(2 * MOST_LINE)
    return next(csv.reader(lines, delimiter=separator, skipinitialspace=True), [])


def _headings(lines: list[str], at: int, cells: list[str], separator: str, request: Request) -> set[str]:
    """The requested headings in a line. `cells` are its fields after any # at its start is removed."""
    found = request.headings_among(cells)
    if lines[at].startswith("#"):
        found |= request.headings_among(split([lines[at]], separator))
    if (at < 50 or found) and '"' in lines[at]:
        # A quoted name can hold a line break, so the header is read on from its line.
        found |= request.headings_among(split([lines[at].lstrip("#"), *lines[at + 1 : at + 9]], separator))
    return found


class _Rank(NamedTuple):
    """How like a header a line is, under some separator. Earlier fields count first."""

    names_around: int
    #: The names were found between real separators, and not as words in a sentence.
    has_whole_names: bool
    names_in_it: int
    is_no_comment: bool
    is_divided: bool
    has_headings: bool
    #: It has as many fields as most lines, which marks the likeliest header if no line has the names.
    is_typical: bool
    headings: int
    nearness: int
    filled_up_to_two: int
    earliness: int
    width: int


def _ranks(top: Top, separator: str, request: Request) -> Iterator[tuple[_Rank, int]]:
    """The rank and the number of each line that could start the header."""
    lines, numbers, stated = top.lines, range(top.first, top.first + len(top.lines)), request.layout.header
    records = [split([line.lstrip("#").strip()], separator) for line in lines]
    headings = [_headings(lines, at, cells, separator, request) for at, cells in enumerate(records)]
    widths = Counter(len(cells) for cells in records if len(cells) > 1)
    commonest = max(widths.values(), default=0)
    for at, cells in enumerate(records if stated is None else records[: len(stated)]):
        around, found = likeness(request, numbers, headings, at)
        # Any prose has spaces, so only under a real separator do the names in nearby lines count.
        is_divided = separator not in " " + _NONE and len(cells) > 1
        # R writes a header one field short.
        next_is_wider = at + 1 < len(records) and len(records[at + 1]) > len(cells)
        is_one_short = len(cells) > 2 and all(cells) and next_is_wider and widths[len(cells) + 1] == commonest
        rank = _Rank(
            names_around=around if is_divided else found,
            has_whole_names=is_divided or separator == _NONE,
            names_in_it=found,
            is_no_comment=not lines[at].startswith("#"),
            is_divided=is_divided,
            has_headings=bool(headings[at]),
            is_typical=is_divided and not found and (widths[len(cells)] == commonest or is_one_short),
            headings=len(headings[at]),
            nearness=nearness(request, numbers[at], found),
            filled_up_to_two=min(sum(map(bool, cells)), 2),
            earliness=-at,
            width=len(cells),
        )
        yield rank, numbers[at]


def find_header(top: Top, request: Request) -> tuple[int, str]:
    """The line and separator that show the most of the names; failing that, the likeliest header."""
    stated, separators = request.layout.header, top.declared or _SEPARATORS + _NONE
    candidates = ((rank, line, each) for each in separators for rank, line in _ranks(top, each, request))
    _, start, separator = max(candidates, key=lambda candidate: candidate[0])
    if stated is not None:
        return top.first, separator
    header = split([top.line(start)], separator)
    like_above = start > top.first and len(split([top.line(start - 1)], separator)) == len(header) > 1
    if like_above and Header.named(header).could_be_positions(request):
        raise InputError(
            f"line {start} has those names, but is like the line above: "
            f"give --no-header if they are positions, or else --header {start}"
        )
    return start, separator


def find_first_row(top: Top, request: Request) -> tuple[int, str]:
    """For a file without a header: the separator that gives most lines one width, and the first line it splits."""
    stated = request.layout.rows
    numbered = enumerate(top.lines, top.first)
    lines = {at: line for at, line in numbered if line.strip() and line[0] != "#" and (stated is None or at in stated)}
    if not lines:
        raise InputError("it has no rows")
    for separator in top.declared or _SEPARATORS:
        divided = [at for at, line in lines.items() if len(split([line.strip(" \r\n")], separator)) > 1]
        # A separator must split most lines, since a title or note may have a comma. Any tab will do, as prose has none.
        if divided and (separator == "\t" or 2 * len(divided) > len(lines)):
            untitled = (at for at, line in lines.items() if at < divided[0] and not re.search(r"[^\W\d_]", line))
            return next(untitled, divided[0]), separator
    return min(lines), _NONE
