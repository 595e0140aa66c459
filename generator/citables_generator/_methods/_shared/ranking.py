"""How counts rank by their likelihood ratio: Feldman and Cousins (1998).

Count k ranks by kt − g(k), where g is convex, so two counts tie at the slope of a chord of g.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable

from citables_generator._distributions.acceptance_curves import guess_partner
from citables_generator._distributions.families import Family
from citables_generator._numerics.numbers import Reals, log, log1p, maximum

Chord = Callable[[Reals, Reals, Reals], Reals]


def poisson_chord(j: Reals, k: Reals, background: Reals) -> Reals:
    """(g(k) − g(j))/(k − j) for j < k, where g(k) = k log m − m and m = max(k, background)."""
    low, high = maximum(j, background), maximum(k, background)
    # A `low` under 1 goes with j = 0, whose term vanishes.
    return log(high) + (j * log1p((high - low) / maximum(low, 1.0)) - (high - low)) / (k - j)


class Ranking(ABC):
    """How the counts of a family rank, for one row or for each row of some arrays."""

    family: Family

    @abstractmethod
    def __getitem__(self, rows: object) -> Ranking: ...

    @abstractmethod
    def tie(self, j: Reals, k: Reals, chord: Chord = poisson_chord) -> Reals:
        """The t at which k overtakes the smaller count j."""

    def last_rival(self, x: Reals) -> Reals:
        """The last count that x overtakes."""
        return x - 1

    def guess(self, x: Reals, alpha: float) -> Reals:
        return guess_partner(self.family, x, alpha, balanced=True) - 1
