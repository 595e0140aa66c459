"""How well doubles place the root of an acceptance curve, for methods that must know it limit by limit."""

from __future__ import annotations

from citables_generator._distributions.families import TAIL_ERROR, Family
from citables_generator._distributions.tails import OUTWARD
from citables_generator._numerics.numbers import Reals, divide, maximum

#: A limit that doubles leave less sure than this, relative to its size, is found again at higher precision.
SURE = 4e-11
#: The side of its peak on which a curve crosses the level.
RISING, FALLING = -1, 1


def crossing_error(family: Family, alpha: float, l: Reals, u: Reals, t: Reals, side: int = FALLING) -> Reals:
    """A bound on the error of a t at which AC(l, u) was found to be at the level.

    Each tail errs in its last digits, and as if t were off by a part of OUTWARD.
    """
    left, right = family.slope(l, t), family.slope(u + 1, t)
    return divide(alpha * TAIL_ERROR + OUTWARD * (left + right), maximum(side * (right - left), 0.0))
