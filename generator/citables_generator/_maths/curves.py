"""Where acceptance curves AC(l, u) = P(l ≤ X ≤ u) stand against the level.

Every decision allows for the error of the tails, and every root is moved into the region where the curve
is above the level. Coverage therefore holds for the doubles that are stored, not just for the true roots.
"""

from collections.abc import Callable

import numpy as np

from citables_generator._maths.elementary import Floats, Mask, Rows, exp, log, z_of
from citables_generator._maths.families import Binomial, Family, SharpBinomial
from citables_generator._maths.solve import first_true, newton
from citables_generator._maths.tails import OUTWARD, strict_quantile


def _allowed(family: Family, l: Floats, u: Floats, alpha: float) -> Floats:
    return alpha * (1 - family.error(l, u))


def covers(family: Family, l: Floats, u: Floats, t: Floats, alpha: float) -> Mask:
    """Whether AC(l, u) is certainly at the level or above at t."""
    return family.miss(l, u, t) <= _allowed(family, l, u, alpha)


def reaches(family: Family, l: Floats, u: Floats, alpha: float) -> Mask:
    """Whether AC(l, u) peaks at the level or above. A curve that holds an end count peaks at 1."""
    at_end = (l <= family.lowest) | (family.flip(u) <= family.mirror().lowest)
    return at_end | ((l <= u) & covers(family, l, u, family.peak(l, u), alpha))


def _right_root(family: Family, l: Floats, u: Floats, allowed: Floats, peak: Floats, start: Floats) -> Floats:
    def excess(t: Floats, rows: Rows) -> tuple[Floats, Floats]:
        some = family[rows]
        miss = some.miss(l[rows], u[rows], t)
        return log(miss / allowed[rows]), (some.slope(u[rows] + 1, t) - some.slope(l[rows], t)) / miss

    return newton(excess, start, low=peak)


def _fall_from_peak(family: Family, l: Floats, u: Floats, alpha: float) -> Floats:
    peak, allowed = family.peak(l, u), _allowed(family, l, u, alpha)
    least = family.miss(l, u, peak)
    # Two tails that move exponentially in opposite directions add up to a hyperbolic cosine.
    rate = np.sqrt(family.slope(u + 1, peak) * (u - l + 1) / least)
    ratio = np.maximum(allowed / least, 1)
    distance = log(ratio + np.sqrt(ratio * ratio - 1)) / rate
    t = _right_root(family, l, u, allowed, peak, peak + np.where(distance < 4, distance, 4.0))
    if isinstance(family, Binomial) and SharpBinomial.available:
        # Where a wide curve barely clears the level, the safety margin alone would move the root by 1e-11.
        flat = (u - l > 128) & (family.error(l, u) > 1e-11 * rate * rate * (t - peak))
        if flat.any():
            sharp, l, u = SharpBinomial(family[flat].n), l[flat], u[flat]
            root = _right_root(sharp, l, u, _allowed(sharp, l, u, alpha), peak[flat], t[flat])
            t[flat] = root - 2.0**-53 * (1 + exp(np.abs(root)))
    return t - OUTWARD


def fall(family: Family, l: Floats, u: Floats, alpha: float) -> Floats:
    """Where a curve that reaches the level falls back to it."""
    t = np.empty(l.size)
    one_tail = l <= family.lowest
    t[one_tail] = strict_quantile(family[one_tail], u[one_tail] + 1, alpha)
    if not one_tail.all():
        t[~one_tail] = _fall_from_peak(family[~one_tail], l[~one_tail], u[~one_tail], alpha)
    return t


def rise(family: Family, l: Floats, u: Floats, alpha: float) -> Floats:
    """Where a curve rises to the level."""
    return -fall(family.mirror(), family.flip(u), family.flip(l), alpha)


def hand_over(family: Family, l: Floats, x: Floats, t: Floats, alpha: float) -> Floats:
    """The lower limit of x where AC(l − 1, x − 1) is meant to last until t: t, unless it falls before."""
    early = ~covers(family, l - 1, x - 1, t, alpha)
    limit = np.array(t)
    limit[early] = np.minimum(t[early], fall(family[early], l[early] - 1, x[early] - 1, alpha))
    return limit


def guess_partner(family: Family, x: Floats, alpha: float, *, balanced: bool = False) -> Floats:
    """About the least l for which AC(l, x − 1) is below the level, and nearly always exactly that.

    It comes from the Cornish–Fisher expansion, for ends of equal height or, if `balanced`, equal tails.
    """
    z = z_of(alpha)
    _, skew = family.moments(family.score(x, z))
    shift = skew * (z * z - (1 if balanced else 3)) / 6
    mean, _ = family.moments(family.score(x - shift, z))
    return np.clip(np.ceil(2 * (mean + shift) - x + 1), family.lowest + 1, x)


def first_partner(
    family: Family, x: Floats, alpha: float, test: Callable[[Floats, Rows], Mask], *, balanced: bool = False
) -> Floats:
    """The least l ≤ x that passes a test which turns true about where AC(l, x − 1) drops below the level."""
    return first_true(test, guess_partner(family, x, alpha, balanced=balanced), np.full(x.size, family.lowest), x)
