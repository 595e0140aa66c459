"""The three hints: these are frequencies, a unit repeats, and the data may be paired."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from citables import GuessWarning
from citables_tools._counts.asked.question import Question
from citables_tools._counts.cells.arrays import Indices, Mask
from citables_tools._counts.cells.reading import Cells
from citables_tools._counts.cells.units import Units
from citables_tools._counts.hints.candidates import Candidate, candidates_in
from citables_tools._counts.hints.frequencies import frequency_column, hint_of_frequencies
from citables_tools._counts.hints.paired import has_any_in_both, has_half_in_both, hint_of_pairs, pairing_column
from citables_tools._counts.hints.repeated_units import Repeated, hint_of_repeats, named_units, repeated_unit


def _named_in_both(
    candidates: Sequence[Candidate], repeated: Repeated | None, counted: Mask, against: Indices
) -> Units | None:
    """Only the finest named unit that comes again is tried. A coarser one is shared by independent groups too."""
    units = next((each.units for each in named_units(candidates) if not each.is_unique), None)
    if repeated and repeated.units is units:
        units = repeated.together or units
    return units if units and has_half_in_both(units, counted, against) else None


def hints(cells: Cells, counted: Mask, against: Indices | None, question: Question) -> Iterator[GuessWarning]:
    """`against` has the group that each is set against, if they are compared."""
    source = cells.account.source
    candidates = candidates_in(cells, counted) if question.seeks_units else []
    repeated = repeated_unit(cells, candidates, counted)
    if question.seeks_frequencies and (name := frequency_column(cells, candidates, counted)):
        yield GuessWarning(hint_of_frequencies(name))
    if repeated and question.pooling.repeats is None:
        yield GuessWarning(hint_of_repeats(source, question, repeated, counted))
    if against is None or question.is_paired:
        return
    if cells.units:
        in_both = cells.units if has_any_in_both(cells.units, counted, against) else None
    else:
        in_both = _named_in_both(candidates, repeated, counted, against)
    if in_both is None and question.seeks_pairs:
        in_both = pairing_column(candidates, counted, against)
    if in_both:
        yield GuessWarning(hint_of_pairs(source, question, in_both, counted, against))
