"""Limits that put a given probability in one tail. Only forward functions are used: no library inverse."""

import numpy as np
from scipy import special

from citables_generator._maths.elementary import Floats, Rows, log
from citables_generator._maths.families import TAIL_ERROR, Binomial, Family
from citables_generator._maths.solve import newton

#: How far a strict limit is moved outward in t. It covers the rounding between t and the stored double.
OUTWARD = 2.0**-45


def quantile(family: Family, k: Floats, tail: Floats | float, weights: tuple[Floats, Floats] | None = None) -> Floats:
    """The t at which P(X ≥ k), or with weights (a, b) the sum a·P(X ≥ k) + b·P(X ≥ k + 1), equals `tail`."""
    tails = np.broadcast_to(tail, k.shape)

    # The logarithm of a tail is concave in t, so Newton's method converges from any start.
    def excess(t: Floats, rows: Rows) -> tuple[Floats, Floats]:
        some, at = family[rows], k[rows]
        value, slope = some.above(at, t), some.slope(at, t)
        if weights is not None:
            a, b = weights[0][rows], weights[1][rows]
            value = a * value + b * some.above(at + 1, t)
            slope = a * slope + b * some.slope(at + 1, t)
        return log(value / tails[rows]), slope / value

    return newton(excess, family.score(k if weights is None else k + weights[1], -special.ndtri(tails)))


def strict_quantile(family: Family, k: Floats, tail: float) -> Floats:
    """A t just below the root of P(X ≥ k) = tail, by more than any error in finding it."""
    return quantile(family, k, tail * (1 - TAIL_ERROR)) - OUTWARD


def exact(family: Family, x: Floats, alpha: float) -> Floats:
    """Clopper and Pearson's lower limit, which for the Poisson is Garwood's."""
    return strict_quantile(family, x, alpha / 2)


def mid_p(family: Family, x: Floats, alpha: float) -> Floats:
    # At the greatest count only half of one term is left, and a tail of ½ is out of its reach.
    solved = (alpha < 1) | (family.flip(x) > family.mirror().lowest)
    t = np.full(x.size, np.inf)
    half = np.full(solved.sum(), 0.5)
    t[solved] = quantile(family[solved], x[solved], alpha / 2, (half, half))
    return t


def jeffreys(family: Family, x: Floats, alpha: float) -> Floats:
    return quantile(family, x + 0.5, alpha / 2)


def all_successes(n: Floats, tail: Floats | float) -> Floats:
    """The logit of the p with p^n = tail; infinite where the tail is not between 0 and 1."""
    log_p = log(np.clip(tail, 0, 1)) / n
    return log_p - log(np.abs(special.expm1(log_p)))


def jeffreys_modified(family: Binomial, x: Floats, alpha: float) -> Floats:
    t = np.where(x == 1, -np.inf, jeffreys(family, x, alpha))
    return np.where(x == family.n, all_successes(family.n, alpha / 2), t)


def randomized_quantile(n: Floats, k: Floats, tail: Floats, weights: tuple[Floats, Floats]) -> Floats:
    """G⁻¹ of Zieliński (2017), as a logit: `quantile` for the binomial, with any weights and 0 ≤ k ≤ n."""
    a, b = weights
    # At k = 0 the first term is constant, and at k = n the second is 0.
    t = np.where(k == 0, -all_successes(n, (1 - tail) / b), all_successes(n, tail / a))
    inner = (k != 0) & (k != n)
    mixed = inner & (a > 0) & (b > 0)
    t[mixed] = quantile(Binomial(n[mixed]), k[mixed], tail[mixed], (a[mixed], b[mixed]))
    pure = inner & ~mixed
    t[pure] = quantile(Binomial(n[pure]), (k + b)[pure], tail[pure])
    return t
