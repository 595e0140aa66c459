"""The coverage function of a procedure that is not randomised, piece by piece between its limits.

It is handled as the chance of a miss, 1 − coverage, which keeps its precision at any level.
"""

from dataclasses import dataclass, replace

import numpy as np

from citables_generator._coverage.expanded import ExpandedTails
from citables_generator._coverage.integrals import Summary, crossings, eighths_of_a_deviation, half_counts, summarise
from citables_generator._coverage.missing_counts import MissingCounts, doubtful, exceeding
from citables_generator._coverage.models import Model, Tails
from citables_generator._distributions.families import Binomial
from citables_generator._numerics.arrays import Floats, Mask

#: With the limits of more counts than this, a binomial's tails are expanded.
_MANY_COUNTS = 2000


@dataclass(frozen=True)
class Coverage:
    """The limits of some counts, in order. Smaller and larger counts always miss.

    Counts between them may be left out, if their limits decide nothing at the true values that will be asked.
    """

    model: Model
    tails: Tails
    level: float
    counts: Floats
    lower: Floats
    upper: Floats

    def _missing(self, start: Floats, end: Floats) -> MissingCounts:
        """For the open pieces from each start to its end, or for the point where they are the same."""
        upward = np.append(self.counts, self.counts[-1] + 1)
        downward = np.append(self.counts[::-1], self.counts[0] - 1)
        too_high, too_low = exceeding(upward, self.lower, start), exceeding(downward, -self.upper[::-1], -end)
        return MissingCounts(self.model, self.tails, too_high, too_low)

    def at(self, points: Floats) -> Floats:
        return self._missing(points, points).coverage(points, self.level)

    def _edges(self, low: float, high: float, cuts: Floats) -> Floats:
        edges = np.unique(np.concatenate([[low, high], self.lower, self.upper, cuts]))
        return edges[(edges >= low) & (edges <= high)]

    def _holed(self, edges: Floats) -> Mask:
        """The pieces on which limits are out of order, so that the counts that cover have holes."""
        holed = np.zeros(edges.size - 1, bool)
        for limits in (self.lower, self.upper):
            hull = np.maximum.accumulate(limits)
            if (late := limits < hull).any():
                begun = np.searchsorted(np.sort(limits[late]), edges[1:])
                ended = np.searchsorted(hull[late], edges[:-1], "right")
                holed |= begun > ended
        return holed

    def _turns(self, start: Floats, end: Floats) -> Floats:
        # Just inside the ends, because every slope in t vanishes at the ends of the parameter's range.
        inset = (end - start) * 1e-6
        return crossings(self._missing(start, end).slope, start + inset, end - inset)

    def _finer(self, edges: Floats) -> Floats:
        """An acceptance curve turns once. One with holes may turn more often, and so its pieces are cut finer."""
        holed = self._holed(edges)
        return np.union1d(edges, np.linspace(edges[:-1][holed], edges[1:][holed], 17)[1:-1])

    def least(self, low: float, high: float) -> float:
        """The infimum over a closed range.

        An acceptance curve has no dip. So it is reached at an end of the range, just before a count joins, just after
        one leaves, or where the counts have holes.
        """
        joining = np.unique(self.lower[(low < self.lower) & (self.lower <= high)])
        leaving = np.unique(self.upper[(low <= self.upper) & (self.upper < high)])
        points = np.append([low, high], self._dips(low, high))
        at = np.concatenate([points, joining, leaving])
        start = np.concatenate([points, np.nextafter(joining, -np.inf), leaving])
        end = np.concatenate([points, joining, np.nextafter(leaving, np.inf)])
        missing = self._missing(start, end)
        miss = missing.chance(at)
        if doubtful(miss.max(), self.level):
            return float(missing.settled(at, miss, self.level).min())
        return float(1 - np.clip(miss.max(), 0, 1))

    def _dips(self, low: float, high: float) -> Floats:
        """The points between limits at which coverage could be least."""
        if (np.diff(self.lower) >= 0).all() and (np.diff(self.upper) >= 0).all():
            return np.empty(0)
        edges = self._finer(self._edges(low, high, np.empty(0)))
        holed = self._holed(edges)
        start, end = edges[:-1][holed], edges[1:][holed]
        return np.append(start, self._turns(start, end))

    def expanded(self) -> "Coverage":
        """The same, made quicker for many true values if it has all the counts of a large binomial."""
        family = self.model.tails
        if not isinstance(family, Binomial) or self.counts.size <= max(family.n, _MANY_COUNTS):
            return self
        low, high = self.model.natural(self.lower), self.model.natural(self.upper)
        return replace(self, tails=ExpandedTails(family, low, high))

    def summary(self, alpha: float) -> Summary:
        """For a binomial, with the limits of all its counts."""
        n = self.counts.size - 1
        edges = self._finer(self._edges(0, 1, half_counts(n) if n < _MANY_COUNTS else eighths_of_a_deviation(n)))
        edges = np.union1d(edges, self._turns(edges[:-1], edges[1:]))
        miss = self._missing(edges[:-1], edges[1:]).chance
        edges = np.union1d(edges, crossings(lambda *at: miss(*at) - alpha, edges[:-1], edges[1:]))
        summary = summarise(self.least(0, 1), self._missing(edges[:-1], edges[1:]).chance, edges, alpha)
        # Rounding can leave a sliver of deficit where the settled minimum shows that there is none.
        return summary._replace(deficit=0.0) if summary.min_coverage >= self.level else summary
