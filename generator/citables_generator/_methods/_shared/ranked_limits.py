"""Limits from ranking the counts by their likelihood ratio: Feldman and Cousins (1998).

Count k ranks by kt − g(k), where g is convex, so two counts tie at the slope of a chord of g. Between the ties
of x with l − 1 and with l, the counts that outrank x are l … x − 1, and t is accepted where AC(l, x − 1) is below
the level. That curve has one peak, so the first t to be accepted is a tie or the place where a curve falls to
the level. Finding it by l cannot miss the thin islands that a grid of t does.
"""

from __future__ import annotations

from abc import ABC, abstractmethod

from citables_generator._distributions.acceptance_curves import guess_partner, miss_and_slopes
from citables_generator._distributions.crossing import SURE, crossing_error
from citables_generator._distributions.families import Binomial, Family
from citables_generator._distributions.tails import OUTWARD
from citables_generator._numerics.numbers import (
    INFINITY,
    Reals,
    Truths,
    apply_where,
    log,
    log1p,
    maximum,
    one_by_one,
    where,
)
from citables_generator._numerics.solve import first_true, invert

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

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


@one_by_one
def _accepted_precisely(ranking: Ranking, alpha: float, l: float, x: float, rival: float) -> bool:
    from citables_generator._methods._shared import ranked_limits_precise as precise_ranks

    return precise_ranks.accepted(ranking, alpha, l, x, rival)


def _accepted(ranking: Ranking, alpha: float, l: Reals, x: Reals, rival: Reals) -> Truths:
    """Whether AC(l, x − 1) is below the level where x ties with a rival."""
    p_value = ranking.family.miss(l, x - 1, ranking.tie(rival, x))
    # The rounding of the tie moves the tails by more than their own error.
    doubtful = abs(p_value - alpha) <= 4 * alpha * ranking.family.error(l, x)
    return apply_where(doubtful, (ranking, alpha, l, x, rival), _accepted_precisely, p_value > alpha)


def first_rival(ranking: Ranking, x: Reals, alpha: float) -> Reals:
    """The least count that leaves x accepted once x has overtaken it."""

    def lets_in(l: Reals, ranking: Ranking, x: Reals) -> Truths:
        return _accepted(ranking, alpha, l + 1, x, l)

    return first_true(lets_in, ranking.guess(x, alpha), ranking.family.lowest - 1, ranking.last_rival(x), (ranking, x))


def fall_beyond(family: Family, alpha: float, l: Reals, u: Reals, covered: Reals, start: Reals) -> Reals:
    """Where AC(l, u) falls to the level, past a t at which it covers.

    `curves.fall` starts from the peak, which over a background can be so far off that the tails underflow there.
    """
    return invert(miss_and_slopes, alpha, start, (family, l, u), low=covered)


def _root(ranking: Ranking, alpha: float, l: Reals, x: Reals, tie: Reals) -> Reals:
    before = apply_where(l > ranking.family.lowest, (ranking, l - 1, x), type(ranking).tie, -INFINITY)
    return fall_beyond(ranking.family, alpha, l, x - 1, before, tie)


def lower_limit(ranking: Ranking, alpha: float, l: Reals, x: Reals) -> tuple[Reals, Reals]:
    """The least accepted t, and a bound on its error, given the first rival l."""
    tie, early = ranking.tie(l, x), _accepted(ranking, alpha, l, x, l)
    t = apply_where(early, (ranking, alpha, l, x, tie), _root, tie)
    return t, apply_where(early, (ranking.family, alpha, l, x - 1, t), crossing_error, OUTWARD)


class _BinomialRanking(Ranking):
    """The likelihood ratio is that of two Poisson counts, the successes and the failures."""

    def __init__(self, family: Family) -> None:
        self.family = family

    def __getitem__(self, rows: object) -> Ranking:
        return _BinomialRanking(self.family[rows])

    def tie(self, j: Reals, k: Reals, chord: Chord = poisson_chord) -> Reals:
        return chord(j, k, 0.0) - chord(self.family.flip(k), self.family.flip(j), 0.0)


@one_by_one
def _logit_precisely(ranking: Ranking, alpha: float, l: float, x: float, near: float) -> float:
    from citables_generator._methods._shared import ranked_limits_precise as precise_ranks

    return float(precise_ranks.lower_limit(ranking, alpha, l, x, near)) - OUTWARD


def exact_likelihood_ratio(family: Binomial, x: Reals, alpha: float) -> Reals:
    ranking = _BinomialRanking(family)
    l = first_rival(ranking, x, alpha)
    t, error = lower_limit(ranking, alpha, l, x)
    # Mirror images tie at ½, which has no rounding to allow for.
    is_tie = error == OUTWARD
    at_half = is_tie & (l == family.flip(x))
    return apply_where(error > SURE, (ranking, alpha, l, x, t), _logit_precisely, where(at_half, 0.0, t - error))
