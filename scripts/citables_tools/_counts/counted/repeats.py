"""Units that have several rows. Each counts once if the user says how, and is refused if the user has not said."""

from __future__ import annotations

import numpy as np

from citables import InputError
from citables_tools._common.option import Option
from citables_tools._counts.account.source import Source
from citables_tools._counts.asked.question import Question
from citables_tools._counts.cells.arrays import Indices, Mask
from citables_tools._counts.cells.nested_ids import unique_within
from citables_tools._counts.cells.other_columns import read_again
from citables_tools._counts.cells.units import Units
from citables_tools._files.contents.names import listed, quoted
from citables_tools._files.sheets.output_table import Floats


def merged(
    units: Units, counted: Mask, outcomes: dict[str, Floats], *, needs_all: bool
) -> tuple[Indices, dict[str, Floats]]:
    """Let the first counted row of each unit stand for the unit.

    Gives the row that stands for each row, and the columns of outcomes with each unit's outcome in its first row.
    """
    rows, unit, first = units.numbered(counted)
    needed = np.bincount(unit) if needs_all else 1
    of_units = {name: column.copy() for name, column in outcomes.items()}
    for column in of_units.values():
        column[first] = np.bincount(unit, column[rows]) >= needed
    standing_for = np.arange(counted.size)
    standing_for[rows] = first[unit]
    return standing_for, of_units


def ways_to_count(question: Question) -> str:
    """What the user can say of a unit that has several rows."""
    each = Option("repeats", "each")
    if not question.roles.distribution.bounded or question.adds_counts:
        return f"{each} to add up a unit's rows"
    once = f"{Option('repeats', 'any')} or {Option('repeats', 'all')} to count a unit once"
    once += ", as a success if any or all of its rows are"
    return once if question.pairs_by_id else f"{once}; or {each} if its rows are independent trials"


def way_to_tell_apart(together: Units) -> tuple[str, str]:
    """For ids that do not repeat together with another column: that finding, and what the user can say of it."""
    unique = f"it is unique together with {quoted(together.names[0])}"
    return unique, f"if its values start again in each of those, give {Option.columns('id', together.names)}"


def refuse_repeats(source: Source, question: Question, units: Units, among: Mask) -> None:
    if not (count := units.repeats(among)):
        return
    within = " within a group" if question.pooling.by else ""
    found = f"{listed(units.names)} repeats{within} in {count:,} of {len(source):,} rows"
    remedy = f"give {ways_to_count(question)}"
    if together := unique_within(units, read_again(source.sheet, source.request), among):
        unique, both = way_to_tell_apart(together)
        remedy = f"{unique}, so {both}. If not, {remedy}"
    raise InputError(f"{found}, as at {source.where(units.first_repeat(among))}: {remedy}")
