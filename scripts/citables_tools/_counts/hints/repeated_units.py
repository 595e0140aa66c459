"""The hint that a unit repeats, so that the rows may not be independent."""

from __future__ import annotations

from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple

from citables_tools._common.option import Option
from citables_tools._counts.account.source import Source
from citables_tools._counts.asked.question import Question
from citables_tools._counts.asked.roles import OUTCOME
from citables_tools._counts.cells.arrays import Mask
from citables_tools._counts.cells.nested_ids import unique_within
from citables_tools._counts.cells.reading import Cells
from citables_tools._counts.cells.units import Units
from citables_tools._counts.counted.repeats import way_to_tell_apart, ways_to_count
from citables_tools._counts.hints.candidates import Candidate
from citables_tools._files.contents.names import quoted


class Repeated(NamedTuple):
    units: Units
    #: The same ids together with another column, if no unit repeats then.
    together: Units | None


def named_units(candidates: Sequence[Candidate]) -> list[Candidate]:
    """The columns whose names suggest units, from the most values to the fewest.

    Of the other columns that are named like an id, only the one with the most values is among them. The rest are taken
    for sites and the like, which many units share.
    """
    ranked = sorted(candidates, key=attrgetter("values"), reverse=True)
    finest = next((each for each in ranked if each.is_like_an_id), None)
    return [each for each in ranked if each is finest or each.is_for_a_unit]


def repeated_unit(cells: Cells, candidates: Sequence[Candidate], counted: Mask) -> Repeated | None:
    """An id that is the same throughout each group only names the group."""
    for each in (each for each in named_units(candidates) if not each.is_unique):
        units = each.units
        if units.repeats(counted) and cells.grouping.differs_within(units.id_of_row, counted):
            return Repeated(units, unique_within(units, cells.others, counted))
    return None


def hint_of_repeats(source: Source, question: Question, repeated: Repeated, counted: Mask) -> str:
    units, together = repeated
    count, (name,) = units.repeats(counted), units.names
    rows = "1 row" if count == 1 else f"{count:,} rows"
    found = f"{quoted(name)} repeats in {rows}, as at {source.where(units.first_repeat(counted))}"
    taken = "each row is taken for an independent trial" if OUTCOME in question.roles else "the rows are added up"
    remedy = f"give {Option.columns('id', units.names)} with {ways_to_count(question)}"
    if together is None:
        return f"{found}, and {taken}: if it names the unit, {remedy}"
    unique, both = way_to_tell_apart(together)
    return f"{found}, but {unique}, and {taken}: {both}. If one value is one unit throughout, {remedy}"
