"""The columns that were asked for, read from a sheet in one pass."""

from __future__ import annotations

import re
from array import array
from typing import NamedTuple

from citables import GuessWarning, InputError
from citables._door import warn
from citables_tools._common.option import Option
from citables_tools._counts.account.source import Source
from citables_tools._counts.asked.columns_asked import ColumnsAsked
from citables_tools._counts.cells.coding import Coder, Column
from citables_tools._counts.cells.marks import marks_by_place
from citables_tools._counts.cells.other_columns import OtherColumn, watchers
from citables_tools._counts.cells.summary_labels import Summaries, SummaryFinder
from citables_tools._files.contents.cells import Cell, Footnoted, Labelled, stored
from citables_tools._files.contents.names import quoted
from citables_tools._files.contents.numbers import is_number, is_numeric, is_withheld, may_be_zero
from citables_tools._files.contents.values import canonical
from citables_tools._files.sheets.sheet import MOST_ROWS, Report, Sheet, unreported

_POWER_OF_TEN = re.compile("10[⁰¹²³⁴-⁹]+")


class Columns(NamedTuple):
    source: Source
    #: The columns of numbers and outcomes, and those of groups and ids, by the names that the user gave.
    values: dict[str, Column]
    labels: dict[str, Column]
    #: The columns that were not asked for, if they can tell something about the rows.
    others: list[OtherColumn]
    summaries: Summaries


def _without_footnotes(column: Column) -> Column:
    """Drop a raised or lowered mark from a number, and from a text that other rows have without the mark."""
    if not any(isinstance(cell, Footnoted) for cell in column.cells):
        return column
    if powers := [cell for cell in column.cells if isinstance(cell, Footnoted) and _POWER_OF_TEN.fullmatch(cell)]:
        warn(GuessWarning(f"{quoted(powers[0])} is read as 10 with a footnote: if it is a power, write it out"))
    texts = {cell for cell in column.cells if type(cell) is str}
    cells: list[Cell] = [
        cell.base if isinstance(cell, Footnoted) and (is_numeric(cell.base) or cell.base in texts) else cell
        for cell in column.cells
    ]
    return column._replace(cells=cells)


def _says_otherwise(cell: Labelled) -> bool:
    """Whether a label is more than a way to write its number: 99 as Refused is, but 0 as None is not."""
    agrees = canonical(cell.label) == canonical(cell.code) or (cell.code == 0 and may_be_zero(cell.label))
    return not (agrees or is_withheld(str(cell.code)))


def _as_codes(column: Column) -> Column:
    """In a column of numbers, a labelled value is its code."""
    labelled = [cell for cell in column.cells if isinstance(cell, Labelled)]
    if doubtful := [cell for cell in labelled if _says_otherwise(cell) and not column.marks.is_mark(cell.code)]:
        cell = next((cell for cell in doubtful if is_withheld(cell.label)), doubtful[0])
        taken = f"in {quoted(column.name)}, {quoted(cell.label)} is taken for its code, {cell.code}"
        remedy = f"if it stands for no value, give {Option('missing', cell.label)}"
        if is_number(cell.label):
            remedy = "if the labels are the true numbers, as after Stata's `encode`, store them as the values"
        warn(GuessWarning(f"{taken}: {remedy}"))
    return column._replace(cells=list(map(stored, column.cells))) if labelled else column


def _value_columns(sheet: Sheet, asked: ColumnsAsked, found: dict[str, Column]) -> dict[str, Column]:
    """The columns of outcomes and of numbers, each with what --missing and --zero name in it."""
    numbers = [name for name in (*asked.numbers, *asked.optional) if name in found]
    columns = {name: _without_footnotes(found[name]) for name in (*asked.outcomes, *numbers)}
    marks = marks_by_place(sheet, asked, list(columns.values()))
    columns = {name: column._replace(marks=marks[column.place]) for name, column in columns.items()}
    return columns | {name: _as_codes(columns[name]) for name in numbers}


def read_columns(sheet: Sheet, asked: ColumnsAsked, report: Report = unreported) -> Columns:
    """Like a file's reader, this warns at once of how it reads a cell, since that may be why a later step fails."""
    wanted = {name: at for name, at in sheet.places.items() if name in asked.read}
    coders = {at: Coder(bool(sheet.separator)) for at in wanted.values()}
    codes = {at: array("i") for at in coders}
    watching = watchers(sheet, asked, coders.keys())
    # Someone may have typed Total in any column, but hardly in a data set, whose columns are many and slow to read.
    everywhere = asked.pooled and not sheet.is_data_set
    places = range(len(sheet.header)) if everywhere else sorted([*coders, *watching])
    finder, lines = SummaryFinder(sheet, asked, places), array("q")
    for numbers, columns in sheet.batches(places):
        finder.add(len(lines), columns)
        lines.fromlist(list(numbers))
        if len(lines) > MOST_ROWS:
            raise InputError(f"{sheet.source} has over {MOST_ROWS:,} rows, which is the limit: split it")
        for at, cells in zip(places, columns, strict=True):
            if at in coders:
                codes[at].fromlist(coders[at].codes(cells))
            elif at in watching:
                watching[at].add(cells)
        report(numbers[-1] / max(sheet.extent, 1))

    cells_at = {at: coders.pop(at).cells() for at in codes}
    found = {name: Column(sheet.header.names[at] or name, at, cells_at[at], codes[at]) for name, at in wanted.items()}
    return Columns(
        source=Source(sheet, asked, lines),
        values=_value_columns(sheet, asked, found),
        labels={name: found[name] for name in (*asked.groups, *asked.ids)},
        others=[watcher.column() for watcher in watching.values()],
        summaries=finder.summaries(len(lines)),
    )
