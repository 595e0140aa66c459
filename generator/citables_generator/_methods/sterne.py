"""Limits from inverting the two-sided exact tests of Sterne (1954) and Blaker (2000).

For a parameter below x, either p-value is 1 − AC(l, x − 1), where l steps up at known break points. Between
two of them the curve has one peak, so the first parameter to be accepted is a break point or the place
where a curve falls to the level. Finding it by l, not by stepping inward, cannot miss a short piece.
"""

from __future__ import annotations

from citables_generator._distributions.acceptance_curves import fall, first_partner, hand_over, reaches, rise
from citables_generator._distributions.families import Family
from citables_generator._distributions.tails import OUTWARD, exact
from citables_generator._numerics.numbers import Reals, Truths, apply_where, divide, log, one_by_one, where
from citables_generator._numerics.solve import newton


@one_by_one
def _sterne_accepts_precisely(family: Family, alpha: float, l: float, x: float) -> bool:
    from citables_generator._distributions import acceptance_curves_precise as precise

    return not precise.covers_at_cusp(family, alpha, l, x - 1)


def _sterne_partner(family: Family, x: Reals, alpha: float) -> Reals:
    def accepted(l: Reals, family: Family, x: Reals) -> Truths:
        p_value = family.miss(l, x - 1, family.cusp(l, x))
        doubtful = abs(p_value - alpha) <= alpha * family.error(l, x)
        return apply_where(doubtful, (family, alpha, l, x), _sterne_accepts_precisely, p_value > alpha)

    return first_partner(family, x, alpha, accepted)


def sterne(family: Family, x: Reals, alpha: float) -> Reals:
    """The break points are the cusps, where l − 1 and x are equally likely."""
    l = _sterne_partner(family, x, alpha)
    return hand_over(family, l, x, family.cusp(l, x), alpha)


def sterne_gaps(family: Family, count: Reals, alpha: float) -> list[tuple[float, float]]:
    """The gaps of Sterne's set below one count: where a curve past its break point regains the level."""
    gaps, x = [], float(count if isinstance(count, (int, float)) else count.item())
    l = _sterne_partner(family, x, alpha)
    while reaches(family, l, x - 1, alpha):
        start = max(rise(family, l, x - 1, alpha), family.cusp(l, x))
        end = min(fall(family, l, x - 1, alpha), family.cusp(l + 1, x))
        if start < end:
            gaps.append((start, end))
        l += 1
    return gaps


@one_by_one
def _blaker_accepts_precisely(family: Family, alpha: float, outer: float, l: float, x: float) -> bool:
    from citables_generator._distributions import acceptance_curves_precise as precise

    return not precise.covers_at_equal_tail(family, alpha, outer, l, x - 1)


def _imbalance(t: Reals, family: Family, l: Reals, x: Reals) -> tuple[Reals, Reals]:
    right, left = family.above(x, t), family.below(l - 1, t)
    return log(right) - log(left), divide(family.slope(x, t), right) + divide(family.slope(l, t), left)


def blaker(family: Family, x: Reals, alpha: float) -> Reals:
    """The break points are where P(X < l) = P(X ≥ x). Nothing below the equal-tailed limit is accepted."""

    def breaks_beyond(l: Reals, family: Family, x: Reals, outer: Reals) -> Truths:
        left = 2 * family.below(l - 1, outer)
        # `outer` has been moved outward, which moves this tail by several times its own error.
        doubtful = abs(left - alpha) <= 16 * alpha * family.error(l, x)
        return apply_where(doubtful, (family, alpha, outer, l, x), _blaker_accepts_precisely, left > alpha)

    l = first_partner(family, x, alpha, breaks_beyond, exact(family, x, alpha), balanced=True)
    # The start ignores the level, so two levels that share a break point get the same double and nest.
    root = newton(_imbalance, family.cusp(l, x), (family, l, x))
    return hand_over(family, l, x, where(family.side(l, x) == 0, 0.0, root - OUTWARD), alpha)
