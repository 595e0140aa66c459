"""The top of a delimited file shows its separator, and the line that its table starts on."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Iterable

from citables import InputError
from citables_tools._files.encoding import MOST_LINE, Text
from citables_tools._files.sheet import MOST_PREAMBLE, Request

_SEPARATORS = "\t;,| "
#: Stands for the separator of a file with one column, whose commas are decimal marks.
_NONE = "\x1f"
#: Enough of a file to show its layout.
_MOST_SAMPLED = 1 << 19


def top_lines(text: Text) -> list[str]:
    top, size = [], 0
    for line in text.lines():
        top.append(line)
        if len(top) > MOST_PREAMBLE or (size := size + len(line)) > _MOST_SAMPLED:
            break
    if not "".join(top).strip():
        raise InputError("it is empty" if text.length <= len(top) + 1 else f"its first {len(top):,} lines are empty")
    return top


def _split(lines: Iterable[str], separator: str) -> list[str]:
    # Under the wrong separator a whole line is one field, or a stray quote runs on through the sample.
    csv.field_size_limit(2 * MOST_LINE)
    return next(csv.reader(lines, delimiter=separator, skipinitialspace=True), [])


def _declared(first_line: str) -> str | None:
    found = re.fullmatch(r'"?sep=(.)"?[\s,;]*', first_line, re.IGNORECASE)
    return found[1] if found else None


def find_header(lines: list[str], request: Request) -> tuple[int, str]:
    """The line and separator that show the most of the names; failing that, the likeliest header."""
    declared = _declared(lines[0])
    best: tuple[tuple[int, ...], int, str] = (), 0, ","
    for separator in declared or _SEPARATORS + _NONE:
        split = [_split([line.lstrip("#").strip()], separator) for line in lines]
        widths = Counter(len(cells) for cells in split if len(cells) > 1)
        commonest = max(widths.values(), default=0)
        for at in range(bool(declared), len(lines)):
            found = request.matches(split[at])
            if (at < 50 or found) and '"' in lines[at]:
                # A quoted name can hold a line break, so the header is read on from its line.
                cells = _split([lines[at].lstrip("#"), *lines[at + 1 : at + 9]], separator)
                found = max(found, request.matches(cells))
            real = separator not in " " + _NONE and len(split[at]) > 1
            typical = real and widths[len(split[at])] == commonest
            rank = found, real or separator == _NONE, not lines[at].startswith("#"), real, typical and not found
            if (candidate := (*rank, min(sum(map(bool, split[at])), 2), -at, len(split[at]))) > best[0]:
                best = candidate, at, separator
    _, start, separator = best
    header = _split([lines[start]], separator)
    if start and request.could_be_positions(header) and len(_split([lines[start - 1]], separator)) == len(header) > 1:
        raise InputError(
            f"line {start + 1} has those names, but is like the line above: "
            "give --no-header if they are positions, or else remove the lines above it"
        )
    return start, separator


def find_first_row(lines: list[str]) -> tuple[int, str]:
    """For a file without a header: the separator that gives most lines one width, and the first line it splits."""
    declared = _declared(lines[0])
    numbers = [at for at in range(bool(declared), len(lines)) if lines[at].strip() and not lines[at].startswith("#")]
    if not numbers:
        raise InputError("it has no rows")
    for separator in declared or _SEPARATORS:
        widths = {at: len(_split([lines[at].strip(" \r\n")], separator)) for at in numbers}
        split = [at for at in numbers if widths[at] > 1]
        # Titles and notes are not split at all, so only a tab, which prose lacks, can do with a minority.
        if split and (separator == "\t" or 2 * len(split) > len(numbers)):
            titles = (at for at in numbers if at < split[0] and not re.search(r"[^\W\d_]", lines[at]))
            return next(titles, split[0]), separator
    return numbers[0], _NONE
