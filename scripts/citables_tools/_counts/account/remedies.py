"""The options that would settle a doubt about some rows, written out to be pasted. None would leave no rows."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from itertools import chain, compress, islice

from citables import GuessWarning
from citables_tools._common.option import Option
from citables_tools._counts.account.source import Source
from citables_tools._files.contents.cells import Cell, as_text
from citables_tools._files.contents.names import by_position, quoted
from citables_tools._files.contents.numbers import is_numeric, may_be_zero
from citables_tools._files.contents.values import BLANK, shown
from citables_tools._files.sheets.lines import Lines
from citables_tools._files.sheets.request import Condition

#: To find a row's label means reading the file again, which is not worth while with more rows than this.
_MOST_SEARCHED = 200_000
#: Advice spells out up to this many conditions, or gaps in a list of rows.
_MOST_WRITTEN_OUT = 8


def _own_labels(source: Source, lines: set[int]) -> dict[int, list[tuple[int, str]]]:
    """For each of some lines, the place and text of each word that no other line has, outside the columns read."""
    sheet = source.sheet
    read = {at for name, at in sheet.places.items() if name in source.request.read}
    places = [at for at in range(len(sheet.header)) if at not in read]
    labels: dict[int, list[tuple[int, str]]] = {}
    for numbers, cells in sheet.batches(places):
        for row in (row for row, line in enumerate(numbers) if line in lines):
            texts = ((at, as_text(cells[number][row]).strip()) for number, at in enumerate(places))
            labels[numbers[row]] = [(at, text) for at, text in texts if not is_numeric(text)]
    own = set(chain.from_iterable(labels.values()))
    places = sorted({at for at, _ in own})
    for numbers, cells in sheet.batches(places):
        is_other = [line not in lines for line in numbers]
        for number, at in enumerate(places):
            own -= {(at, as_text(cell).strip()) for cell in compress(cells[number], is_other)}
    return {line: [label for label in found if label in own] for line, found in labels.items()}


def _exclusions(source: Source, lines: set[int]) -> list[Condition]:
    """The conditions that leave out just these lines, if they have labels that no others have."""
    labels = list(_own_labels(source, lines).values()) if len(source) <= _MOST_SEARCHED else [[]]
    if not all(labels):
        return []
    # The label that most of them share, such as a code for their level, takes the fewest conditions.
    uses = Counter(chain.from_iterable(labels))
    chosen = dict.fromkeys(max(found, key=uses.__getitem__) for found in labels)
    return [exclusion(source, at, text) for at, text in chosen] if len(chosen) <= _MOST_WRITTEN_OUT else []


def exclusion(source: Source, place: int, value: Cell) -> Condition:
    header = source.sheet.header
    name = header.name_for(place)
    if "=" in name or name.endswith(("<", ">")):
        # --where would take it for its own sign.
        name = by_position(header.numbers[place])
    return Condition(name, shown(value), equal=False)


def _rows_asked_for(source: Source) -> Lines:
    stated = source.layout.rows
    return Lines.starting_at(source.lines[0]) if stated is None else stated


def _giving_rows(source: Source, lines: Lines) -> str:
    """A second --rows would add to the first, so it must take its place."""
    return f"{Option('rows', lines)}{'' if source.layout.rows is None else ' instead'}"


def _by_rows(source: Source, lines: Lines, action: str) -> str:
    if 0 < len(lines.runs) <= _MOST_WRITTEN_OUT + 1:
        return f"give {_giving_rows(source, lines)}"
    return f"{action} by {Option('where')} or {Option('rows')}"


def _by_the_other_rows(source: Source, rows: Collection[int], action: str) -> str:
    others = _rows_asked_for(source).without(source.lines[row] for row in rows)
    return _by_rows(source, others if len(rows) < len(source) else Lines(), action)


def leaving_out(source: Source, rows: Collection[int]) -> str:
    """What to do to leave some rows out."""
    if len(rows) < len(source) and (conditions := _exclusions(source, {source.lines[row] for row in rows})):
        return f"give {Option('where', conditions)}"
    return _by_the_other_rows(source, rows, "choose the rows to count")


def keeping_only(source: Source, rows: Sequence[int]) -> str:
    """What to do to leave out all but some rows, which are in rising order."""
    lines = [source.lines[row] for row in rows]
    conditions = _exclusions(source, set(lines))
    # Several --where values for one column keep the rows that have any of them. So the labels must all be in one
    # column, and it must not be one in which the user has picked values already.
    places = {source.sheet.header.fitting(each.column)[0] for each in conditions}
    picked = {source.sheet.places[each.column] for each in source.layout.where if each.equal}
    if len(places) == 1 and not places & picked:
        return f"give {Option('where', [each._replace(equal=True) for each in conditions])}"
    return _by_rows(source, Lines(lines), "pick it")


def taking_in(source: Source, but: Collection[int] = ()) -> str:
    """What to do to have every row counted, whatever its label, `but` for some."""
    lines = _rows_asked_for(source).until(source.lines[-1]).without(source.lines[row] for row in but)
    return _by_rows(source, lines, "choose the rows to count")


def zero_hint(unread: Iterable[Cell], meaning: str = "0") -> str:
    """For cells that were taken as missing without the user saying so, if any of them could stand for 0."""
    if not (texts := list(islice(dict.fromkeys(shown(cell) for cell in unread if may_be_zero(cell)), 3))):
        return ""
    named = " or ".join("a blank" if text == BLANK else quoted(text) for text in texts)
    return f"if {named} means {meaning}, give {' or '.join(str(Option('zero', text)) for text in texts)}"


def doubts_of_hidden_rows(source: Source) -> list[GuessWarning]:
    hidden = source.sheet.hidden
    rows = [row for row, line in enumerate(source.lines) if line in hidden] if hidden else []
    if not rows:
        return []
    share = f"{len(rows):,} of {len(source):,} rows are hidden in the sheet, but are read ({source.where(rows)})"
    if len(rows) == len(source):
        return [GuessWarning(share)]
    return [GuessWarning(f"{share}: to leave them out, {_by_the_other_rows(source, rows, 'choose the others')}")]
