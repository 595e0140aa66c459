"""The flags that would settle a doubt about some rows, written out so that they can be pasted."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain, compress, islice

from citables_tools._counts.columns import Columns, is_blank
from citables_tools._files.cells import Cell, as_text
from citables_tools._files.lines import Lines
from citables_tools._files.names import by_position, quoted, typed_flag
from citables_tools._files.numbers import is_numeric, may_be_zero
from citables_tools._files.request import BLANK, Condition

#: To find a row's label means reading the file again, which is not worth while beyond these.
_MOST_SEARCHED, _MOST_WRITTEN_OUT = 200_000, 8


def _own_labels(columns: Columns, lines: set[int]) -> dict[int, list[tuple[int, str]]]:
    """For each of some lines, the place and text of each word that no other line has, outside the columns read."""
    sheet = columns.sheet
    read = {at for name, at in sheet.places.items() if name in columns.request.read}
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


def _conditions(columns: Columns, lines: set[int]) -> list[Condition]:
    """Those that leave out just these lines, if they have labels that no others have."""
    labels = list(_own_labels(columns, lines).values())
    if not all(labels):
        return []
    # The label that most of them share, such as a code for their level, takes the fewest conditions.
    uses = Counter(chain.from_iterable(labels))
    chosen = dict.fromkeys(max(found, key=uses.__getitem__) for found in labels)
    return [exclusion(columns, at, text) for at, text in chosen] if len(chosen) <= _MOST_WRITTEN_OUT else []


def exclusion(columns: Columns, place: int, value: Cell) -> Condition:
    header = columns.sheet.header
    name = header.name_for(place)
    if "=" in name or name.endswith(("<", ">")):
        # --where would take it for its own sign.
        name = by_position(header.numbers[place])
    return Condition(name, as_text(value).strip() or BLANK, equal=False)


def stated_rows(columns: Columns) -> Lines:
    stated = columns.layout.rows
    return Lines.starting_at(columns.lines[0]) if stated is None else stated


def leaving_out(columns: Columns, rows: Sequence[int]) -> str:
    """What to do to leave some rows out."""
    if columns.sheet.label:
        return "leave it out of the frame"
    lines = {columns.lines[row] for row in rows}
    if len(columns) <= _MOST_SEARCHED and (conditions := _conditions(columns, lines)):
        return "give " + " ".join(typed_flag("--where", condition) for condition in conditions)
    if len(lines) <= _MOST_WRITTEN_OUT:
        return f"give --where, or --rows {stated_rows(columns).without(lines)}"
    return "leave it out by --where or --rows"


def taking_in(columns: Columns) -> str:
    """What to do to have every row counted, whatever its label."""
    if columns.sheet.label:
        return "rename it"
    return f"give --rows {stated_rows(columns).until(columns.lines[-1])}"


def zero_hint(columns: Columns, marks: Iterable[Cell], meaning: str = "0") -> str:
    """For cells that were taken as missing, without the user saying so."""
    doubtful = (mark for mark in marks if may_be_zero(mark) and not columns.layout.is_missing(mark))
    texts = list(islice(dict.fromkeys(BLANK if is_blank(mark) else str(mark).strip() for mark in doubtful), 3))
    if not texts:
        return ""
    shown = " or ".join("a blank" if text == BLANK else quoted(text) for text in texts)
    return f"if {shown} means {meaning}, give {' or '.join(typed_flag('--zero', text) for text in texts)}"


def hidden_rows(columns: Columns) -> list[str]:
    hidden = columns.sheet.hidden
    if not (rows := [row for row, line in enumerate(columns.lines) if line in hidden] if hidden else []):
        return []
    share = f"{len(rows):,} of {len(columns):,} rows are hidden in the sheet, but are read ({columns.where(rows)})"
    shown = stated_rows(columns).without(columns.lines[row] for row in rows)
    remedy = f"--where, or --rows {shown}" if 0 < len(shown.runs) <= _MOST_WRITTEN_OUT else "--where or --rows"
    return [f"{share}: to leave them out, give {remedy}"]
