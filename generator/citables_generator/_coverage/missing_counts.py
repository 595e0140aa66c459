"""The counts whose intervals miss a true value, and the chance of them, whether or not the limits are in order."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from citables_generator._coverage.models import Model, Tails
from citables_generator._numerics.arrays import Floats, Mask, Rows, apply_where
from citables_generator._numerics.decimals import precisely

#: Bounds the relative error of a chance of a miss, with much room to spare.
_ERROR = 1e-9


class Term(NamedTuple):
    """For each point, the tail that starts at k, to be added (1), taken away (−1) or left out (0)."""

    sign: Floats
    k: Floats


def exceeding(counts: Floats, limits: Floats, points: Floats) -> list[Term]:
    """The counts whose limit is above each point, as a sum of tails: one tail if the limits are in order.

    `counts` ends with one more, from which on all exceed.
    """
    steps = np.sign(np.diff(limits))
    moving = np.flatnonzero(steps)
    turns = moving[1:][steps[moving[1:]] != steps[moving[:-1]]] + 1
    places: list[Rows] = []
    for first, run in zip((0, *turns), np.split(limits, turns), strict=True):
        end = first + run.size
        if run[0] <= run[-1]:
            places += [first + np.searchsorted(run, points, "right"), np.full(points.size, end)]
        else:
            places += [np.full(points.size, first), end - np.searchsorted(run[::-1], points, "right")]
    # A last run that rises goes on past the table.
    places = places[:-1] if run[0] <= run[-1] else [*places, np.full(points.size, limits.size)]
    terms = [Term(np.full(points.size, (-1.0) ** at), counts[place]) for at, place in enumerate(places)]
    for this, following in pairwise(terms):
        cancelled = (this.k == following.k) & (this.sign != 0)
        this.sign[cancelled] = following.sign[cancelled] = 0
    return terms


def _total(tail: Callable[[Floats, Floats], Floats], terms: list[Term], t: Floats, rows: Rows | slice) -> Floats:
    signed = (sign[rows] * apply_where(sign[rows] != 0, (k[rows], t), tail, 0.0) for sign, k in terms)
    return np.asarray(sum(signed))


def doubtful(miss: Floats, level: float) -> Mask:
    """Where coverage seems to fall short, but by no more than rounding could explain."""
    return (1 - miss < level) & (1 - miss * (1 - _ERROR) >= level)


@dataclass(frozen=True)
class MissingCounts:
    """On each of some pieces: those whose intervals are too high, as sums of X ≥ k, and too low, as sums of X ≤ k."""

    model: Model
    tails: Tails
    too_high: list[Term]
    too_low: list[Term]

    @classmethod
    def outside(cls, model: Model, first: Floats, last: Floats) -> "MissingCounts":
        """All but the counts from each first to its last."""
        added = np.ones(first.size)
        return cls(model, model.tails, [Term(added, last + 1)], [Term(added, first - 1)])

    def chance(self, at: Floats, rows: Rows | slice = slice(None)) -> Floats:
        """At one true value in each piece, or in some rows of them."""
        t = self.model.natural(at)
        return _total(self.tails.above, self.too_high, t, rows) + _total(self.tails.below, self.too_low, t, rows)

    def slope(self, at: Floats, rows: Rows | slice = slice(None)) -> Floats:
        t = self.model.natural(at)
        falling = _total(lambda k, t: self.tails.slope(k + 1, t), self.too_low, t, rows)
        return _total(self.tails.slope, self.too_high, t, rows) - falling

    def coverage(self, at: Floats, level: float) -> Floats:
        return self.settled(at, self.chance(at), level)

    def settled(self, at: Floats, miss: Floats, level: float) -> Floats:
        """The coverage that goes with each chance of a miss, computed again where it is `doubtful`."""
        coverage = 1 - np.clip(miss, 0, 1)
        for row in np.flatnonzero(doubtful(miss, level)).tolist():
            coverage[row] = self.coverage_precisely(at[row], row)
        return coverage

    @precisely
    def coverage_precisely(self, at: float, row: int) -> float:
        """The double nearest to the true coverage, which is under the level only if the true one is."""
        above, value = self.model.above_precisely, Decimal(at)
        high = sum(int(sign[row]) * above(int(k[row]), value) for sign, k in self.too_high)
        low = sum(int(sign[row]) * (1 - above(int(k[row]) + 1, value)) for sign, k in self.too_low)
        return float(1 - high - low)
