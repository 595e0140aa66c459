"""The precise form of `ranked_limits`, for what doubles cannot settle.

A background, like α, is the decimal that it prints as.
"""

from __future__ import annotations

from decimal import Decimal

from citables_generator._distributions import acceptance_curves_precise as precise
from citables_generator._distributions.families import Family
from citables_generator._distributions.families_precise import TIE, law_at, miss_of
from citables_generator._methods._shared.ranking import Ranking
from citables_generator._numerics.decimals import precisely

# Nearer than this to a curve's peak, a root found in doubles may be on the wrong side of it.
_BY_THE_PEAK = 1e-5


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


def fall_from(family: Family, alpha: float, l: float, u: float, near: float) -> Decimal:
    """Just before AC(l, u) falls to the level."""
    has_peak = l > family.lowest
    if has_peak and near < family.peak(l, u) + _BY_THE_PEAK:
        return Decimal(precise.fall(family, alpha, l, u)).next_minus()
    t, allowed = Decimal(near), Decimal(repr(alpha))
    while True:
        law = law_at(family, t)
        shortfall, slope = allowed - miss_of(law, int(l), int(u)), law.slope(int(u + 1)) - law.slope(int(l))
        t += (shortfall - allowed * TIE) / slope
        if abs(shortfall) < 10 * allowed * TIE:
            return t


@precisely
def lower_limit(ranking: Ranking, alpha: float, l: float, x: float, near: float) -> Decimal:
    """As `ranked_limits.lower_limit`, whose answer is near."""
    if near == ranking.tie(l, x) and not accepted(ranking, alpha, l, x, l):
        tie: Decimal = ranking.tie(l, x, _chord)
        return tie
    return fall_from(ranking.family, alpha, l, x - 1, near)
