"""Limits from inverting the two-sided exact tests of Sterne (1954) and Blaker (2000).

For a parameter below x, either p-value is 1 − AC(l, x − 1), where l steps up at known break points. Between
two of them the curve has one peak, so the first parameter to be accepted is a break point or the place
where a curve falls to the level. Finding it by l, not by stepping inward, cannot miss a short piece.
"""

import numpy as np

from citables_generator._maths.curves import covers, fall, first_partner, hand_over, reaches, rise
from citables_generator._maths.elementary import Floats, Mask, Rows, log
from citables_generator._maths.families import TAIL_ERROR, Family
from citables_generator._maths.solve import newton
from citables_generator._maths.tails import OUTWARD, exact


def _sterne_partner(family: Family, x: Floats, alpha: float) -> Floats:
    def accepted(l: Floats, rows: Rows) -> Mask:
        some, at = family[rows], x[rows]
        return ~covers(some, l, at - 1, some.cusp(l, at), alpha)

    return first_partner(family, x, alpha, accepted)


def sterne(family: Family, x: Floats, alpha: float) -> Floats:
    """The break points are the cusps, where l − 1 and x are equally likely."""
    l = _sterne_partner(family, x, alpha)
    return hand_over(family, l, x, family.cusp(l, x), alpha)


def sterne_gaps(family: Family, x: Floats, alpha: float) -> list[tuple[float, float]]:
    """The gaps of Sterne's set below one count x: where a curve past its break point regains the level."""
    gaps = []
    l = _sterne_partner(family, x, alpha)
    while reaches(family, l, x - 1, alpha).item():
        start = np.maximum(rise(family, l, x - 1, alpha), family.cusp(l, x))
        end = np.minimum(fall(family, l, x - 1, alpha), family.cusp(l + 1, x))
        if start.item() < end.item():
            gaps.append((start.item(), end.item()))
        l = l + 1
    return gaps


def blaker(family: Family, x: Floats, alpha: float) -> Floats:
    """The break points are where P(X < l) = P(X ≥ x). Nothing below the equal-tailed limit is accepted."""
    outer = exact(family, x, alpha)

    def beyond(l: Floats, rows: Rows) -> Mask:
        return family[rows].below(l - 1, outer[rows]) > alpha / 2 * (1 - TAIL_ERROR)

    l = first_partner(family, x, alpha, beyond, balanced=True)

    def imbalance(t: Floats, rows: Rows) -> tuple[Floats, Floats]:
        some = family[rows]
        right, left = some.above(x[rows], t), some.below(l[rows] - 1, t)
        return log(right) - log(left), some.slope(x[rows], t) / right + some.slope(l[rows], t) / left

    # The start ignores the level, so two levels that share a break point get the same double and nest.
    root = newton(imbalance, family.cusp(l, x))
    return hand_over(family, l, x, np.where(family.side(l, x) == 0, 0.0, root - OUTWARD), alpha)
