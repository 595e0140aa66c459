"""The precise form of `ranked_limits`, for what doubles cannot settle.

A background, like α, is the decimal that it prints as.
"""

from __future__ import annotations

from decimal import Decimal
from functools import lru_cache

from citables_generator._distributions import acceptance_curves_precise
from citables_generator._distributions.families import Family
from citables_generator._distributions.families_precise import TIE, law_at, miss_of
from citables_generator._methods._shared.ranking import Ranking
from citables_generator._numerics.decimals import precisely, short_integral

# Nearer than this to a curve's peak, a root found in doubles may be on the wrong side of it.
_BY_THE_PEAK = 1e-5
# Tails converge slowly near the mean. There a curve of fewer counts than this is quicker to sum term by term.
_FEW_COUNTS = 1000
# From this α on, 1 less such a sum keeps enough digits.
_LARGE_ALPHA = 1e-3


def _chord(j: float, k: float, background: float) -> Decimal:
    def g(count: float) -> Decimal:
        mean = Decimal(repr(max(count, background)))
        return int(count) * mean.ln() - mean if count else -mean

    return (g(k) - g(j)) / int(k - j)


@precisely
def accepted(ranking: Ranking, alpha: float, l: float, x: float, rival: float) -> bool:
    """Whether AC(l, x − 1) is below the level where x ties with a rival. To equal the level is not to be below it."""
    law = law_at(ranking.family, ranking.tie(rival, x, _chord))
    return miss_of(law, int(l), int(x - 1)) > Decimal(repr(alpha)) * (1 + TIE)


@lru_cache(maxsize=64)
def _above(family: Family, k: int, t: Decimal) -> Decimal:
    return law_at(family, t).tails(k)[0]


def _above_from_nearby(family: Family, k: int, t: Decimal, span: int) -> Decimal:
    """P(X ≥ k), from its value at a round t. Over a large background, hundreds of limits share that costly tail."""
    steps = 256 << span.bit_length()
    nearby = Decimal(round(t * steps)) / steps
    return _above(family, k, nearby) + short_integral(lambda at: law_at(family, at).slope(k), nearby, t)


def fall_from(family: Family, alpha: float, l: float, u: float, near: float) -> Decimal:
    """Just before AC(l, u) falls to the level."""
    has_peak = l > family.lowest
    if has_peak and near < family.peak(l, u) + _BY_THE_PEAK:
        return acceptance_curves_precise.fall(family, alpha, l, u)
    t, allowed = Decimal(near), Decimal(repr(alpha))
    # This bounds both the standard deviation and the distance from the mean to either end.
    span = int(u - l + 3)
    while True:
        law = law_at(family, t)
        if has_peak and span < _FEW_COUNTS and alpha >= _LARGE_ALPHA:
            miss = 1 - law.between(int(l), int(u))
        else:
            miss = law.tails(int(l))[1] + _above_from_nearby(family, int(u + 1), t, span)
        left, right = law.slope(int(l)), law.slope(int(u + 1))
        step = (allowed * (1 - TIE) - miss) / (right - left)
        t += step
        # Newton's method leaves half the curvature times the square of its step.
        if (left + right) * span * step * step < allowed * TIE / 10:
            return t


@precisely
def lower_limit(ranking: Ranking, alpha: float, l: float, x: float, near: float, *, at_tie: bool) -> Decimal:
    """As `ranked_limits.lower_limit`, whose answer is near, and which has settled whether it is a tie."""
    if at_tie:
        tie: Decimal = ranking.tie(l, x, _chord)
        return tie
    return fall_from(ranking.family, alpha, l, x - 1, near)
