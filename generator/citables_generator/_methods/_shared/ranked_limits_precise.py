"""What `precise` is to `curves`, for counts ranked by their likelihood ratio.

A background, like α, is the decimal that it prints as.
"""

from __future__ import annotations

from decimal import Decimal

from citables_generator._distributions import acceptance_curves_precise as precise
from citables_generator._distributions.acceptance_curves_precise import TIE, law_at, miss_of, precisely
from citables_generator._distributions.families import POISSON

TYPE_CHECKING = False
if TYPE_CHECKING:
    from citables_generator._distributions.families import Family
    from citables_generator._methods._shared.ranked_limits import Ranking
    from citables_generator._methods.feldman_cousins import OverBackground

# Nearer than this to a curve's peak, a root found in doubles may be on the wrong side of it.
_BY_THE_PEAK = 1e-5
_ROUNDING = Decimal("1e-40")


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


def _fall(family: Family, alpha: float, l: float, u: float, near: float) -> Decimal:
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
    """As `ranked.lower_limit`, whose answer is near."""
    if near == ranking.tie(l, x) and not accepted(ranking, alpha, l, x, l):
        tie: Decimal = ranking.tie(l, x, _chord)
        return tie
    return _fall(ranking.family, alpha, l, x - 1, near)


@precisely
def signal(ranking: OverBackground, alpha: float, l: float, x: float, near: float) -> float:
    """The same limit as a signal."""
    mean = (ranking.sign * lower_limit(ranking, alpha, l, x, near)).exp()
    readings = Decimal(repr(ranking.background)), Decimal(ranking.background)
    # A root has no coverage to spare, so it allows for the double as well as for the decimal that it stands for.
    outer = max if ranking.sign > 0 else min
    excess = mean - (readings[0] if near == ranking.tie(l, x) else outer(readings))
    return float(excess) if excess > mean * _ROUNDING else 0.0


@precisely
def tooth(alpha: float, x: float, u: float, near: float) -> float:
    """As `background._tooth`, given about where AC(x + 1, u) falls to the level."""
    count, rival, mean = int(x), Decimal(u + 1), _fall(POISSON, alpha, x + 1, u, near).exp()
    deviance = rival * (rival / mean).ln() - rival + mean
    # The function is concave, so Newton's method climbs to its first root, or else passes its peak.
    height = Decimal(0)
    while (background := mean - height) > count:
        step = (deviance - height - count * (background / mean).ln()) / (1 - count / background)
        height += step
        if step < height * TIE:
            return float(height)
    return float(mean - count)
