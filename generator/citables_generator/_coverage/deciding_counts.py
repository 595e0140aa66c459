"""The few counts whose limits decide the coverage of a procedure whose limits are in order.

At a true value the counts that miss are those up to the last whose upper limit is below it, and those from the first
whose lower limit is above it. Only those two need be found.
"""

from collections.abc import Callable

import numpy as np

from citables_generator._numerics.arrays import Floats, Rows
from citables_generator._numerics.lattice import last_at_most_zero

#: From counts to their lower and upper limits.
LimitsOf = Callable[[Floats], tuple[Floats, Floats]]

#: A search costs about as much as the limits of this many counts in a row.
_COUNTS_PER_SEARCH = 500


def every(counts: range) -> Floats:
    return np.arange(float(counts.start), counts.stop)


def _last_at_most(limit: Callable[[Floats], Floats], points: Floats, likely: range) -> Floats:
    """For each point, the last likely count whose limit is not above it, or else the first likely count."""
    first, last = np.full(points.size, float(likely[0])), np.full(points.size, float(likely[-1]))
    passed = limit(last[:1]) > points
    sought = points[passed]

    def excess(x: Floats, rows: Rows) -> Floats:
        counts, back = np.unique(x, return_inverse=True)
        return limit(counts)[back] - sought[rows]

    if sought.size:
        last[passed] = last_at_most_zero(excess, first[passed], last[passed], 1.0)
    return last


def _boundaries(limits: LimitsOf, points: Floats, likely: range) -> tuple[Floats, Floats]:
    """For each point, the last count that is too low and the first that is too high, kept within the likely ones."""
    too_low = _last_at_most(lambda x: limits(x)[1], np.nextafter(points, -np.inf), likely)
    too_high = _last_at_most(lambda x: limits(x)[0], points, likely) + 1
    return too_low, np.minimum(too_high, likely[-1])


def deciding_between(limits: LimitsOf, low: float, high: float, likely: range) -> Floats:
    """The counts that decide coverage from `low` to `high`, in order."""
    if len(likely) <= _COUNTS_PER_SEARCH:
        return every(likely)
    needed = np.zeros(len(likely), bool)
    for first, last in _boundaries(limits, np.array([low, high]), likely):
        needed[int(first) - likely.start : int(last) + 1 - likely.start] = True
    # The search cannot tell whether the first count is the last that is not too high, or is too high itself.
    needed[0] = True
    return every(likely)[needed]


def deciding_at(limits: LimitsOf, points: Floats, likely: range) -> Floats:
    """The counts that decide coverage at some points, in order."""
    between = deciding_between(limits, points.min(), points.max(), likely)
    if between.size <= _COUNTS_PER_SEARCH * points.size:
        return between
    return np.union1d(likely.start, _boundaries(limits, points, likely))
