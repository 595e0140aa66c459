"""Ids that start again in each site, suite or the like, so that it takes two columns to name a unit."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from citables_tools._counts.cells.arrays import Mask, distinct
from citables_tools._counts.cells.column_names import is_for_a_site, is_for_an_occasion
from citables_tools._counts.cells.other_columns import OtherColumn
from citables_tools._counts.cells.row_keys import row_codes
from citables_tools._counts.cells.units import Units


def unique_within(units: Units, others: Sequence[OtherColumn], among: Mask) -> Units | None:
    """The same ids together with another column, if no unit then repeats among some rows.

    That column must have several rows for each of its values, and must not tell the tries or visits of one unit apart.
    One that is named as a site comes first, and then the one with the fewest values.
    """
    sizes = {other.name: len(other.categories.cells) for other in others if other.categories}
    possible = [other for other in others if other.categories and not is_for_an_occasion(other.name)]
    for other in sorted(possible, key=lambda other: (not is_for_a_site(other.name), sizes[other.name])):
        outer = row_codes(other)
        values = distinct(outer[among])
        if values[0] >= 0 and 1 < values.size <= np.count_nonzero(among) / 2:
            ids = np.where(units.id_of_row < 0, -1, outer * units.id_count + units.id_of_row)
            together = Units([other.name, *units.names], ids, units.group_of_row)
            if not together.repeats(among):
                return together
    return None
