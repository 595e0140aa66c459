"""The rows of a sheet that the user asks for, by --rows and --where. No cell is read as a number here."""

from __future__ import annotations

from array import array
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, compress, islice
from typing import TYPE_CHECKING

from citables import CitablesWarning, GuessWarning, InputError
from citables._door import warn
from citables_tools._common.option import Option
from citables_tools._common.recipes import not_a_column
from citables_tools._files.contents.cells import Cell, Footnoted, as_text
from citables_tools._files.contents.names import listed, quoted
from citables_tools._files.contents.values import BLANK, uniform, unmarked, visible
from citables_tools._files.layout.header_rows import header_of, row_of, stated_rows
from citables_tools._files.sheets.header import Header
from citables_tools._files.sheets.lines import Lines
from citables_tools._files.sheets.request import Condition, Request
from citables_tools._files.sheets.sheet import OUTSIDE_ROWS, Batch, Sheet, Typed
from citables_tools._files.sheets.value_labels import values_named

if TYPE_CHECKING:
    import pyarrow as pa

_MOST_LISTED = 20


def only(sheet: Sheet, kept: bytes | bytearray) -> Sheet:
    """The sheet with just some of its rows. `kept` has a 1 or a 0 for each."""

    def batches(places: Sequence[int]) -> Iterator[Batch]:
        done = 0
        for lines, columns in sheet.batches(places):
            mask = kept[done : done + len(lines)]
            done += len(lines)
            if any(mask):
                yield list(compress(lines, mask)), [list(compress(column, mask)) for column in columns]

    def typed_batches() -> Iterator[pa.RecordBatch]:
        done = 0
        for batch in sheet.typed.batches() if sheet.typed else ():
            mask = kept[done : done + batch.num_rows]
            done += batch.num_rows
            yield batch.filter(list(map(bool, mask)))

    return replace(sheet, batches=batches, typed=sheet.typed and Typed(sheet.typed.schema, typed_batches))


def with_header_from_rows(sheet: Sheet, lines: Lines) -> Sheet:
    """A format that has names of its own may hold a spreadsheet as it was, with the real header among its rows."""
    rows, kept = [], bytearray()
    for numbers, columns in sheet.batches(range(len(sheet.header))):
        kept.extend(number > lines.last for number in numbers)
        inside = (at for at, number in enumerate(numbers) if lines.first <= number <= lines.last)
        rows += [row_of(numbers[at], [column[at] for column in columns]) for at in inside]
    return replace(only(sheet, kept), header=header_of(stated_rows(rows, lines, sheet.line_word)), typed=None)


class _Values:
    """Which rows of a column have the values that its conditions name, in any case."""

    def __init__(self, conditions: Sequence[Condition], header: Header) -> None:
        self.conditions, self._header = conditions, header
        self._sought = {uniform(condition.value).casefold() for condition in conditions} | {""}
        #: A code from 1 for each spelling found of those values, and each row's code. 0 is any other value.
        self._spellings: dict[str, int] = {}
        self._codes = bytearray()
        #: The texts that each of those spellings stands for, such as 0 and 0.0.
        self._texts: dict[int, dict[str, None]] = defaultdict(dict)
        self._examples: dict[str, None] = {}
        #: Texts that are one of those values but for a footnote's mark.
        self._marked: dict[str, str] = {}

    def add(self, cells: Sequence[Cell]) -> None:
        texts = list(map(as_text, cells))
        codes = {text: self._code(uniform(text)) for text in dict.fromkeys(texts)}
        self._codes.extend(map(codes.__getitem__, texts))
        for text in filter(codes.__getitem__, codes):
            self._texts[codes[text]][visible(text)] = None
        # Most texts end in a letter or a digit, and that is quick to see.
        endings = {text for text in codes if not (text[-1:].isalpha() or text[-1:].isdecimal()) or text[-3:] == "000"}
        for cell in [*endings, *(cell for cell in cells if type(cell) is Footnoted)]:
            if not codes[cell] and unmarked(cell) in self._sought - {""}:
                self._marked[cell] = unmarked(cell)
        if len(self._examples) <= _MOST_LISTED:
            self._examples.update(dict.fromkeys(text.strip() or BLANK for text in islice(codes, 2 * _MOST_LISTED)))

    def _code(self, text: str) -> int:
        if text.casefold() not in self._sought:
            return 0
        if len(self._spellings) == 255 and text not in self._spellings:
            raise InputError(
                f"{Option('where')} fits over 255 spellings in {quoted(self.conditions[0].column)}: give fewer"
            )
        return self._spellings.setdefault(text, len(self._spellings) + 1)

    def _fitting(self, condition: Condition) -> list[str]:
        """The spellings that a condition names: its exact one if any row has that, since ALL need not mean All."""
        value, where = uniform(condition.value), Option("where")
        alike = [text for text in self._spellings if text.casefold() == value.casefold()]
        if not alike and value.casefold() == BLANK and "" in self._spellings:
            return [""]
        if not alike:
            found = listed(list(self._examples), _MOST_LISTED) or "no values"
            message = f"no row has {quoted(value)} in {quoted(condition.column)}, which has {found}"
            is_column = set(self._header.fitting(value)) - set(self._header.fitting(condition.column))
            remedy = not_a_column(value) if is_column else ""
            if condition.equal:
                raise InputError(f"{message}: {remedy or f'give {where} with one of those'}")
            message += f", so {Option('where', condition)} leaves nothing out"
            warn(CitablesWarning(f"{message}: {remedy}" if remedy else message))
        taken = [value] if value in alike else alike
        twins = alike + [text for text, bare in self._marked.items() if bare == value.casefold()]
        given = {uniform(other.value) for other in self.conditions}
        for twin in (text for text in twins if text not in {*taken, *given}):
            addition = Option("where", condition._replace(value=twin))
            warn(GuessWarning(f"{quoted(twin)} is not taken for {quoted(value)}: if it is, add {addition}"))
        return taken

    def _warn_of_outline(self, condition: Condition, code: int) -> None:
        """In a table laid out for reading, a label is written once, and blanks under it stand for it."""
        blank, at = self._spellings.get(""), self._codes.find(code)
        is_written_once = blank not in (None, code, self._codes[0]) and self._codes.count(code) == 1
        if is_written_once and list(self._codes[at + 1 : at + 2]) == [blank]:
            found = f"{quoted(condition.column)} is blank under {quoted(condition.value)}"
            taken = f"{Option('where')} does not take a blank for the label above it"
            warn(GuessWarning(f"{found}, and {taken}: if it stands for that, give {Option('rows')}"))

    def passing(self, *, is_pooled: bool) -> tuple[bytearray, list[list[str]]]:
        """1 for each row that has any of the values given with =, and none of those given with !=.

        If rows are pooled, this also gives each set of texts that a condition took for one value.
        """
        wanted: set[int] = set()
        unwanted: set[int] = set()
        pooled = []
        for condition in self.conditions:
            spellings = self._fitting(condition)
            codes = [self._spellings[text] for text in spellings]
            for code in codes:
                (wanted if condition.equal else unwanted).add(code)
                self._warn_of_outline(condition, code)
            if is_pooled and len(texts := [text for code in codes for text in self._texts[code]]) > 1:
                pooled.append(texts)
                _warn_of_cases(condition, spellings)
        passes = bytes((code in wanted or not wanted) and code not in unwanted for code in range(256))
        return self._codes.translate(passes), pooled


def _warn_of_cases(condition: Condition, spellings: Sequence[str]) -> None:
    if len(spellings) > 1:
        each = Option("where", [condition._replace(value=text) for text in spellings])
        remedy = f"if they are one value, give {each} in its place; if not, give just one of those"
        warn(GuessWarning(f"{quoted(condition)} fits each of {listed(spellings)}, whatever its case: {remedy}"))


def _as_shown(sheet: Sheet, place: int, conditions: Sequence[Condition]) -> list[Condition]:
    """The conditions on one column, with any value that was given by its code as the column shows it."""
    own = [each for each in conditions if sheet.places[each.column] == place]
    named = values_named(sheet, place, "where", [each.value for each in own])
    return [each._replace(value=str(cell)) for each, cells in zip(own, named, strict=True) for cell in cells]


def selected(sheet: Sheet, request: Request) -> Sheet:
    rows, conditions = request.layout.rows, request.layout.where
    if rows is None and not conditions:
        return sheet
    places = list(dict.fromkeys(sheet.places[name] for name in request.filters))
    columns = [_Values(_as_shown(sheet, at, conditions), sheet.header) for at in places]
    lines: list[Sequence[int]] = []
    for numbers, cells in sheet.batches(places):
        lines.append(numbers if isinstance(numbers, range) else array("q", numbers))
        for at, values in enumerate(columns):
            values.add(cells[at])
    kept = bytearray(b"\1") * sum(map(len, lines))

    def keep(passing: bytearray, reason: str) -> None:
        for at, line in enumerate(chain.from_iterable(lines)):
            if kept[at] and not passing[at]:
                kept[at] = 0
                sheet.left_out.unwanted[reason].add(line)

    if rows is not None:
        keep(bytearray(map(rows.__contains__, chain.from_iterable(lines))), OUTSIDE_ROWS)
        if not any(kept):
            numbering = (
                "count its rows from 1" if sheet.label else f"give the numbers that the file's {sheet.line_word}s have"
            )
            raise InputError(f"{Option('rows', rows)} has no row of the table: {numbering}")
    pooled = []
    for values in columns:
        passing, spellings = values.passing(is_pooled=request.pooled)
        pooled += spellings
        keep(passing, f"by {Option('where', list(values.conditions))}")
    if kept and not any(kept):
        raise InputError(f"no row meets every {Option('where')}: give fewer")
    return replace(only(sheet, kept), pooled=pooled)
