"""Delimited text: its encoding, its separator, where its header is, and how its rows line up under it."""

import codecs
import csv
import re
import warnings
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate, chain, compress, islice, pairwise, repeat
from operator import itemgetter
from pathlib import Path

from citables import InputError
from citables_tools._counts.numbers import is_numeric
from citables_tools._counts.sheet import BATCH_ROWS, MOST_PREAMBLE, Batch, Sheet, locate, matches

_BOMS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
#: Where the zero bytes fall in the first four bytes of ASCII text that has no byte-order mark.
_WIDE = {(1, 2, 3): "utf-32-le", (0, 1, 2): "utf-32-be", (1, 3): "utf-16-le", (0, 2): "utf-16-be"}
_SEPARATORS = "\t;,| "
#: Stands for the separator of a file with one column, whose commas are decimal marks.
_NONE = "\x1f"
_MOST_CELL = 1 << 20
#: What other scripts, and UTF-8 with a stray byte, look like when they are read as cp1252.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{4}|[ÂÃ][\xa0-\xbf]|â€|[¨¹²³¦][^\x00-\x7f]")
_BREAK = re.compile(r"\r\n|\r|\n")
_VOID = frozenset(("", " ", "\t", "\xa0", "#"))


def _decodes(path: Path, encoding: str, unlike: re.Pattern[str] | None = None) -> bool:
    try:
        with path.open(encoding=encoding) as file:
            while text := file.read(1 << 20):
                if "\0" in text:
                    raise InputError("it has NUL bytes, so it is not plain text: save it as CSV in UTF-8")
                if unlike and unlike.search(text):
                    return False
    except UnicodeError:
        return False
    return True


def _encoding(path: Path, given: str | None) -> str:
    with path.open("rb") as file:
        start = file.read(4096)
    zeros = tuple(at for at in range(4) if start[at::4].count(0) > len(start) / 8)
    encoding = given or next((name for mark, name in _BOMS.items() if start.startswith(mark)), _WIDE.get(zeros))
    try:
        if _decodes(path, encoding or "utf-8"):
            return encoding or "utf-8"
    except LookupError:
        raise InputError(f"unknown encoding {given!r}: give a name such as cp1250 or shift_jis") from None
    if encoding is None and _decodes(path, "cp1252", _NOT_WESTERN):
        warnings.warn(
            "the file is not UTF-8 and was read as cp1252; if names look wrong, give --encoding", stacklevel=1
        )
        return "cp1252"
    raise InputError(
        f"its encoding is not {encoding or 'UTF-8 or Western European'} throughout: "
        "save it as UTF-8, or give --encoding, such as cp1251, gbk or cp932"
    )


def _lines(path: Path, encoding: str, separator: str = "") -> Iterator[str]:
    with path.open(encoding=encoding, newline="") as file:
        # Files that were joined have a byte-order mark at each seam, and DOS ends one with Ctrl-Z.
        lines = map(str.strip, file, repeat("\ufeff\x1a"))
        yield from (line.strip() + "\n" for line in lines) if separator == " " else lines


def _reader(lines: list[str], separator: str) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _find_header(lines: list[str], names: Sequence[str]) -> tuple[int, str]:
    """The line and separator that show the most of the names; failing that, the likeliest header."""
    declared = re.fullmatch(r'"?sep=(.)"?[\s,;]*', lines[0], re.IGNORECASE)
    best: tuple[tuple[int, ...], int, str] = (), 0, ","
    for separator in declared[1] if declared else _SEPARATORS + _NONE:
        split = [next(_reader([line.lstrip("#").strip()], separator), []) for line in lines]
        widths = Counter(len(cells) for cells in split if len(cells) > 1)
        for at in range(bool(declared), len(lines)):
            found = matches(split[at], names)
            if at < 50 or found:
                # A quoted name can hold a line break, so the header is read on from its line.
                cells = next(_reader([lines[at].lstrip("#"), *lines[at + 1 : at + 9]], separator), [])
                found = max(found, matches(cells, names))
            real = separator not in " " + _NONE and len(split[at]) > 1
            typical = real and widths[len(split[at])] == max(widths.values())
            rank = found, real or separator == _NONE, not lines[at].startswith("#"), real, typical and not found
            if (candidate := (*rank, min(sum(map(bool, split[at])), 2), -at, len(split[at]))) > best[0]:
                best = candidate, at, separator
    return best[1], best[2]


def _has_row_names(header_line: str, header: list[str], sample: list[list[str]], wanted: list[int]) -> bool:
    """R writes a header one field short, and puts the name of each row first."""
    full = [cells for cells in sample if len(cells) > 1]
    last = len(header) - (not header[-1])  # A separator may end every line, the header too.
    if not full or any(len(cells) != len(header) + 1 for cells in full) or not any(cells[last] for cells in full):
        return False
    labels = [cells[0] for cells in full]
    numbered = labels == [str(number) for number in range(1, len(labels) + 1)]
    unshifted_fails = not all(is_numeric(cells[at]) for cells in full for at in wanted)
    return len(set(labels)) == len(labels) and (header_line.startswith('"') or numbered or unshifted_fails)


def _may_be_split_number(cells: list[str]) -> bool:
    return any(a[-1:].isdigit() and re.fullmatch(r"\d{3}(\.\d*)?", b) for a, b in pairwise(cells))


def read_delimited(path: Path, names: Sequence[str], given_encoding: str | None) -> Sheet:
    csv.field_size_limit(_MOST_CELL)
    encoding = _encoding(path, given_encoding)
    top = [line[:_MOST_CELL] for line in islice(_lines(path, encoding), MOST_PREAMBLE + 1)]
    if not "".join(top).strip():
        raise InputError("it is empty")
    start, separator = _find_header(top, names)
    # Spaces after a separator are the cell's own, unless the header is padded with them too.
    padded = separator == " " or separator + " " in top[start]

    def records() -> Iterator[tuple[Sequence[int], list[list[str]]]]:
        """Batches of records from the header on, with the lines that they start on."""
        # The mark after the last line is a record of its own only if no quotation is still open.
        lines = chain(islice(_lines(path, encoding, separator), start, None), ["\0"])
        reader, line = csv.reader(lines, delimiter=separator, skipinitialspace=padded), start + 1
        try:
            while batch := list(islice(reader, BATCH_ROWS)):
                starts: Sequence[int] = range(line, line + len(batch))
                if start + reader.line_num != starts[-1]:
                    spans = (1 + len(_BREAK.findall(" ".join(cells))) for cells in batch[:-1])
                    starts = list(accumulate(spans, initial=line))
                line = start + reader.line_num + 1
                if batch[-1] and batch[-1][-1].endswith("\0") and batch.pop() != ["\0"]:
                    raise InputError(f"line {starts[-1]} opens a quotation that never closes: add the missing quote")
                yield starts[: len(batch)], batch
        except csv.Error as error:
            raise InputError(f"line {start + reader.line_num} cannot be read ({error}): is a quote missing?") from None

    first, *sample = [cells for cells in next(records())[1] if "".join(cells).strip()] or [[""]]
    header = [cell.strip() for cell in first]
    if header[0].startswith("#") and matches(header, names) < len(names):
        header = [header[0].lstrip("# "), *header[1:]][separator == " " and header[0] == "#" :]
    wanted = locate(header, names)
    sample = [cells for cells in sample if not cells[0].startswith("#")]
    row_names = _has_row_names(top[start], header, sample, wanted)
    if row_names:
        header, wanted = ["", *header], [at + 1 for at in wanted]
    width, usual = len(header), Counter(map(len, sample)).most_common(1)[0][0] if len(sample) > 1 else 0

    short: list[int] = []

    def fitted(line: int, cells: list[str]) -> list[str] | None:
        """A record as a row under the header, or None for a blank line, a comment or the header again."""
        if cells == first or not "".join(cells).strip():
            return None
        remark = cells[0].startswith("#") and (len(cells) != width or not "".join(cells[1:]).strip())
        if remark and not all(at < len(cells) and cells[at].strip() and is_numeric(cells[at]) for at in wanted):
            return None
        doubtful = separator == "," and len(cells) != usual and _may_be_split_number(cells)
        lost = 1 < len(cells) < width and (row_names or separator == " ")
        if lost or (len(cells) > width and (doubtful or "".join(cells[width:]).strip())):
            raise InputError(
                f"line {line} has {len(cells)} fields under a header of {width}, so its counts cannot be "
                "placed: name every column, and put quotes round any value that holds the separator"
            )
        if max(wanted) < len(cells) < width and not short:
            short.append(line)
            message = f"line {line} has fewer fields than the header; in such lines the last ones are taken to be empty"
            warnings.warn(message, stacklevel=1)
        return cells[:width] + [""] * (width - len(cells))

    def batches(places: Sequence[int]) -> Iterator[Batch]:
        at, name = wanted[-1], first[wanted[-1] - row_names]
        for lines, batch in records():
            # Nearly every record is plainly a row: as wide as the header, with something where a number belongs.
            rows = [
                cells
                if len(cells) == width and name != cells[at] and cells[at][:1] not in _VOID
                else fitted(line, cells)
                for line, cells in zip(lines, batch, strict=True)
            ]
            if kept := list(filter(None, rows)):
                yield list(compress(lines, rows)), [list(map(itemgetter(place), kept)) for place in places]

    return Sheet(header, wanted, batches, separator)
