"""Tables that give the same counts several times over: by sex and then by age, or by town and then by region."""

from __future__ import annotations

import numpy as np

from citables_tools._counts.cells.arrays import Indices
from citables_tools._counts.counted.totals.arithmetic import Counts, chance_of, unit_of
from citables_tools._files.sheets.output_table import Floats

MOST_BREAKDOWNS = 12
#: The groups of a table are laid out alike, so the first few will show it.
_MOST_TRIED = 20
#: How many false alarms a table may be expected to give.
_FALSE_ALARMS = 0.005


def _split(counts: Counts, parts: int) -> Indices | None:
    """Where each part starts, if the rows of one group fall into so many runs that have the same sums."""
    running = np.cumsum(counts.size)
    ends = np.searchsorted(running, running[-1] * np.arange(1, parts) / parts * (1 - 1e-12)) + 1
    if ends[-1] >= len(running):
        return None
    starts = np.append(0, ends)

    def is_shared_evenly(values: Floats) -> bool:
        return bool(np.allclose(np.add.reduceat(values, starts), values.sum() / parts, rtol=1e-12, atol=0))

    # A balanced design has runs with equal sums too. There the sizes themselves repeat, so their squares add up alike.
    is_found = is_shared_evenly(counts.size) and is_shared_evenly(counts.x) and not is_shared_evenly(counts.size**2)
    return starts if is_found else None


def equal_runs(counts: Counts) -> list[range]:
    """The runs of rows, in the first group that falls into runs with the same sums."""
    first_rows = np.flatnonzero(np.diff(counts.group, prepend=-1))
    lengths = np.diff(first_rows, append=len(counts.x))
    wholes, unit = counts.added_up(np.repeat(np.arange(len(lengths)), lengths)), unit_of(counts.size)
    for parts in range(MOST_BREAKDOWNS, 1, -1):
        each = wholes._replace(x=wholes.x / parts, n=None if wholes.n is None else wholes.n / parts)
        is_rare = chance_of(each, lengths / parts, unit) ** (parts - 1) * len(lengths) < _FALSE_ALARMS
        candidates = np.flatnonzero(is_rare & (lengths > parts) & (each.x % 1 == 0))
        for group in candidates[:_MOST_TRIED].tolist():
            rows = range(first_rows[group], first_rows[group] + lengths[group])
            if (starts := _split(counts.taken(slice(rows.start, rows.stop)), parts)) is not None:
                return [rows[start:end] for start, end in zip(starts, [*starts[1:], len(rows)], strict=True)]
    return []
