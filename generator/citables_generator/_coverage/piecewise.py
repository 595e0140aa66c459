"""The coverage function of a procedure that is not randomised, piece by piece between its limits.

It is handled as the chance of a miss, 1 − coverage, which keeps its precision at any level.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy import special

from citables_generator._numerics.arrays import Floats, Rows, exp, log
from citables_generator._numerics.bracket import bracket
from citables_generator._numerics.quadrature import integrate


class Tails(Protocol):
    def above(self, k: Floats, t: Floats) -> Floats: ...
    def below(self, k: Floats, t: Floats) -> Floats: ...
    def slope(self, k: Floats, t: Floats) -> Floats: ...


def logit(p: Floats) -> Floats:
    return log(p / (1 - p))


def _exceeding(limits: Floats, points: Floats) -> list[tuple[float, Floats]]:
    """The x whose limit is above a point, as a signed sum of sets x ≥ k: one set if the limits are in order."""
    steps = np.sign(np.diff(limits))
    moving = np.flatnonzero(steps)
    turns = moving[1:][steps[moving[1:]] != steps[moving[:-1]]] + 1
    terms: list[tuple[float, Floats]] = []
    for first, run in zip((0, *turns), np.split(limits, turns), strict=True):
        end = first + run.size
        if run[0] <= run[-1]:
            edges = first + np.searchsorted(run, points, "right"), np.full(points.size, end)
        else:
            edges = np.full(points.size, first), end - np.searchsorted(run[::-1], points, "right")
        terms += [(1.0, edges[0].astype(float)), (-1.0, edges[1].astype(float))]
    # The last run also stands for all the counts past the table.
    return terms[:-1] if run[0] <= run[-1] else [*terms, (1.0, np.full(points.size, float(limits.size)))]


@dataclass(frozen=True)
class Coverage:
    """Limits for x = 0, 1, …, with the map from a parameter to the family's t. Larger counts always miss."""

    family: Tails
    natural: Callable[[Floats], Floats]
    lower: Floats
    upper: Floats

    def _curves(self, start: Floats, end: Floats) -> tuple[Callable[..., Floats], Callable[..., Floats]]:
        """The chance of a miss on each piece, and its slope, as functions of one point in each."""
        too_high = _exceeding(self.lower, start)
        too_low = [(sign, self.upper.size - 1 - k) for sign, k in _exceeding(-self.upper[::-1], -end)]

        def miss(at: Floats, rows: Rows | slice = slice(None)) -> Floats:
            t = self.natural(at)
            high = sum(sign * self.family.above(k[rows], t) for sign, k in too_high)
            return np.asarray(high + sum(sign * self.family.below(k[rows], t) for sign, k in too_low))

        def slope(at: Floats, rows: Rows | slice = slice(None)) -> Floats:
            t = self.natural(at)
            high = sum(sign * self.family.slope(k[rows], t) for sign, k in too_high)
            return np.asarray(high - sum(sign * self.family.slope(k[rows] + 1, t) for sign, k in too_low))

        return miss, slope

    def miss(self, at: Floats) -> Floats:
        return np.clip(self._curves(at, at)[0](at), 0, 1)

    def _edges(self, low: float, high: float, cuts: Floats) -> Floats:
        """Points between which the chance of a miss is smooth and monotone."""
        edges = np.unique(np.concatenate([[low, high], self.lower, self.upper, cuts]))
        edges = edges[(edges >= low) & (edges <= high)]
        # An acceptance curve turns once. Where limits are out of order the covered counts have holes, the
        # curve may turn more often, and so the pieces are cut finer before the turns are looked for.
        holed = np.zeros(edges.size - 1, bool)
        for limits in (self.lower, self.upper):
            hull = np.maximum.accumulate(limits)
            if (late := limits < hull).any():
                holed |= (edges[1:] > limits[late].min()) & (edges[:-1] < hull[late].max())
        edges = np.union1d(edges, np.linspace(edges[:-1][holed], edges[1:][holed], 17)[1:-1])
        _, slope = self._curves(edges[:-1], edges[1:])
        # Just inside the ends, because every slope in t vanishes at the ends of the parameter's range.
        inset = np.diff(edges) * 1e-6
        return np.union1d(edges, crossings(slope, edges[:-1] + inset, edges[1:] - inset))

    def _greatest(self, edges: Floats) -> float:
        miss, _ = self._curves(edges[:-1], edges[1:])
        return float(min(1.0, np.concatenate([miss(edges[:-1]), miss(edges[1:]), self.miss(edges[[0, -1]])]).max()))

    def greatest_miss(self, low: float, high: float) -> float:
        """The supremum over a closed range, from both sides of every limit."""
        return self._greatest(self._edges(low, high, np.empty(0)))

    def summary(self, alpha: float) -> tuple[float, float, float, float]:
        """For the binomial: the greatest miss, the mean miss, the deficit and the mean squared error."""
        edges = self._edges(0, 1, half_counts(self.lower.size - 1))
        miss, _ = self._curves(edges[:-1], edges[1:])
        cut = np.union1d(edges, crossings(lambda *at: miss(*at) - alpha, edges[:-1], edges[1:]))
        return self._greatest(edges), *integrals(self._curves(cut[:-1], cut[1:])[0], cut, alpha)

    def mean_limits(self) -> tuple[Floats, Floats]:
        return self.lower, self.upper


def half_counts(n: int) -> Floats:
    """Cuts that leave no piece of p longer than half a count, so that few nodes integrate to rounding error."""
    return np.linspace(0, 1, 2 * n + 33)


def crossings(function: Callable[..., Floats], start: Floats, end: Floats, noise: float = 0.0) -> Floats:
    """The root in each piece at whose ends the function has opposite signs, by more than `noise`.

    Nine digits do: a turning point or the edge of a deficit has only a second-order effect on any figure.
    """
    first, last = function(start), function(end)
    which = np.flatnonzero((np.sign(first) * np.sign(last) < 0) & (np.abs(first - last) > noise))
    ends, values = (start[which], end[which]), (first[which], last[which])
    return bracket(lambda at, rows: function(at, which[rows]), ends, values, 1e-9)[0]


def integrals(miss: Callable[[Floats], Floats], edges: Floats, alpha: float) -> tuple[float, float, float]:
    """The mean miss, the deficit and the mean squared error, over pieces that do not cross the level."""

    def integrands(at: Floats) -> Floats:
        chance = miss(at)
        return np.array([chance, np.maximum(chance - alpha, 0), np.square(chance - alpha)])

    mean, deficit, square = integrate(integrands, edges[:-1], edges[1:], 8).sum(axis=1)
    return mean, deficit, square


def binomial_terms(n: int, p: Floats) -> Floats:
    """P(X = x), with a row for each p."""
    x, p = np.arange(n + 1.0), p[:, None]
    scale = special.gammaln(n + 1) - special.gammaln(x + 1) - special.gammaln(n - x + 1)
    terms = exp(scale + special.xlogy(x, p) + special.xlog1py(n - x, -p))
    # The log-gammas share most of their rounding error, which this removes.
    return np.asarray(terms / terms.sum(axis=1, keepdims=True))
