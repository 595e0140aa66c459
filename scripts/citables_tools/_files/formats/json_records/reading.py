"""JSON records as a sheet. Each key is a column, and a key within its value is a column such as score/correct."""

from __future__ import annotations

import io
import json
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from itertools import chain, islice

from citables import InputError
from citables_tools._files.contents.cells import Cell
from citables_tools._files.contents.names import quoted
from citables_tools._files.formats.json_records.parsing import Parser, Record, Repeated, check_length_quickly
from citables_tools._files.formats.json_records.table_choice import choose_table
from citables_tools._files.formats.json_records.tables import MOST_DEPTH, Headings
from citables_tools._files.formats.shared.encoding import MOST_LINE, Text
from citables_tools._files.formats.shared.spool import Spool
from citables_tools._files.sheets.header import Header
from citables_tools._files.sheets.request import Request
from citables_tools._files.sheets.sheet import BATCH_ROWS, Batch, Report, Sheet, check_cells, check_length

_Columns = dict[Headings, list[Cell]]
#: Some records, after their numbers.
_Records = tuple[Sequence[int], Sequence[Record]]
#: A record has an empty cell for each key that only others have. This many such cells in a batch is the limit.
_MOST_ABSENT = 10**7


def _as_cell(value: Cell) -> Cell:
    """A list or an object becomes its JSON. Half of a surrogate pair stays an escape, since UTF-8 cannot hold it."""
    text = json.dumps(value, ensure_ascii=False) if isinstance(value, (list, dict)) else value
    return text.encode("utf-8", "backslashreplace").decode() if isinstance(text, str) else text


class _Splitter:
    """Splits records into columns. The objects in the columns `unsplit` are kept whole."""

    def __init__(self, unsplit: Collection[Headings]) -> None:
        self._unsplit = unsplit
        #: For each key that some record has twice, the number of the first such record.
        self.repeated: dict[Headings, int] = {}

    def columns(self, numbers: Sequence[int], records: Sequence[Record], above: Headings = ()) -> _Columns:
        keys = dict.fromkeys(chain.from_iterable(records))
        if len(records) * len(keys) > _MOST_ABSENT + sum(map(len, records)):
            raise InputError(
                f"{len(records):,} of its records have {len(keys):,} different keys: give all the same ones"
            )
        columns: _Columns = {}
        for key in keys:
            headings, cells = (*above, str(_as_cell(key))), [record.get(key) for record in records]
            kinds = set(map(type, cells))
            if Repeated in kinds:
                self.repeated.setdefault(headings, numbers[list(map(type, cells)).index(Repeated)])
            if dict in kinds and len(headings) < MOST_DEPTH and headings not in self._unsplit:
                columns |= self.columns(numbers, [cell if isinstance(cell, dict) else {} for cell in cells], headings)
                cells = [None if isinstance(cell, dict) else cell for cell in cells]
                kinds.remove(dict)
            texts = [cell for cell in cells if type(cell) is str] if str in kinds else []
            is_plain = not kinds & {list, dict, Repeated} and "".join(texts).isascii()
            columns[headings] = cells if is_plain else list(map(_as_cell, cells))
        return columns


def _check_repeats(repeated: dict[Headings, int], header: Header, request: Request, line_word: str) -> None:
    """A key that a record has twice is a fault only if its column is used, or a column within it."""
    used = header.places_used(request)
    for headings, number in repeated.items():
        if any(header.headings[at][: len(headings)] == headings for at in used):
            raise InputError(f"{line_word} {number} has {quoted('/'.join(headings))} twice: remove one")


def _sheet(
    batches: Iterable[_Records], request: Request, stack: ExitStack, line_word: str, unsplit: Collection[Headings] = ()
) -> Sheet:
    spool: Spool[tuple[Sequence[int], _Columns]] = Spool(stack)
    splitter = _Splitter(unsplit)
    has_values: dict[Headings, bool] = {}
    length = last = 0
    for numbers, records in batches:
        columns = splitter.columns(numbers, records)
        for headings, cells in columns.items():
            has_values[headings] = has_values.get(headings) or cells.count(None) < len(cells)
        spool.add((numbers, columns))
        length, last = length + len(numbers), numbers[-1]
        check_length(length)
        check_cells(length, len(has_values))
    if not length:
        raise InputError("it has no records")
    # A key whose values are all objects is not a column, but only a heading over their keys.
    parents = {headings[:-1] for headings in has_values}
    kept = [headings for headings, filled in has_values.items() if filled or headings not in parents]
    header = Header(kept)
    _check_repeats(splitter.repeated, header, request, line_word)

    def spooled(places: Sequence[int]) -> Iterator[Batch]:
        for numbers, columns in spool:
            yield numbers, [columns.get(kept[at]) or [None] * len(numbers) for at in places]

    return Sheet("JSON", header, spooled, last, spooled=True, line_word=line_word)


def _parsed(parser: Parser, size: int, report: Report) -> Iterator[_Records]:
    """The records of a text of `size` characters. The longer they are, the fewer go in a batch."""
    numbered, length, batch_rows = parser.records(), 0, 2
    while batch := list(islice(numbered, batch_rows)):
        yield [number for number, _ in batch], [record for _, record in batch]
        length += len(batch)
        mean_length = parser.characters / length
        batch_rows = min(BATCH_ROWS, 1 + int(4 * MOST_LINE / mean_length))
        report(parser.characters / size)


def _in_batches(records: Sequence[Record], report: Report) -> Iterator[_Records]:
    check_length(len(records))
    for done in range(0, len(records), BATCH_ROWS):
        batch = records[done : done + BATCH_ROWS]
        yield range(done + 1, done + len(batch) + 1), batch
        report((done + len(batch)) / len(records))


def read_json(text: Text, request: Request, stack: ExitStack, report: Report) -> Sheet:
    with io.TextIOWrapper(text.opener(), text.encoding) as file:
        document = Parser(file).lone_object(text.size)
    if document is not None:
        table = choose_table(document, request, is_short=text.size <= MOST_LINE)
        sheet = _sheet(_in_batches(table.records, report), request, stack, "record", table.unsplit)
        kind = f"the table {quoted(table.name)} ({table.form.value}) of JSON in {text.encoding}"
        return replace(sheet, kind=kind, json_path=table.name if table.path else "")
    check_length_quickly(text)
    with io.TextIOWrapper(text.opener(), text.encoding) as file:
        parser = Parser(file)
        kind, line_word = ("a JSON list", "record") if parser.is_list else ("JSON Lines", "line")
        sheet = _sheet(_parsed(parser, text.size, report), request, stack, line_word)
    return replace(sheet, kind=f"{kind} in {text.encoding}")
