"""What a tally says that it added across, so that its user can see whether those rows belong together."""

from __future__ import annotations

import numpy as np

from citables_tools._counts.cells.arrays import Mask
from citables_tools._counts.cells.other_columns import OtherColumn
from citables_tools._counts.cells.reading import Cells
from citables_tools._counts.cells.row_keys import row_keys
from citables_tools._files.contents.names import listed, quoted
from citables_tools._files.contents.values import shown

#: The values of a column that is added across are shown if it has no more than this many.
_FEW = 6


def _with_its_values(other: OtherColumn, counted: Mask) -> str:
    column = other.categories
    codes = np.flatnonzero(np.bincount(np.asarray(column.codes)[counted])).tolist() if column else []
    if not column or len(codes) > _FEW:
        return quoted(other.name)
    return f"{quoted(other.name)} ({listed([shown(column.cells[code]) for code in codes])})"


def added_across(cells: Cells, counted: Mask) -> list[str]:
    """The remark on the ids, texts and dates in which the rows that were added up differ, if there are any."""
    grouping, units = cells.grouping, cells.units
    across = list(map(quoted, units.names)) if units and grouping.differs_within(units.id_of_row, counted) else []
    for other in cells.others:
        if other.has_text and other.has_keys and grouping.differs_within(row_keys(other), counted):
            across.append(_with_its_values(other, counted))
    return [f"added up across {', '.join(across)}"] if across else []
