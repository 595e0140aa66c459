"""Limits for the mean of an unbounded count: Poisson closed forms, and the negative binomial."""

from __future__ import annotations

from citables_generator._distributions.families import Binomial
from citables_generator._distributions.tails import exact
from citables_generator._methods._shared.assemble import Limits
from citables_generator._numerics.numbers import (
    INFINITY,
    Reals,
    apply_where,
    divide,
    exp,
    floor,
    maximum,
    one_by_one,
    sqrt,
)
from citables_generator._numerics.special import z_of


def _root(value: Reals) -> Reals:
    return sqrt(maximum(value, 0.0))


def _squares(centre: Reals, half: float) -> Limits:
    low, high = maximum(centre - half, 0.0), centre + half
    return low * low, high * high


def wald(x: Reals, _: Reals, alpha: float) -> Limits:
    half = z_of(alpha) * _root(x)
    return x - half, x + half


def wald_cc(x: Reals, n: Reals, alpha: float) -> Limits:
    return wald(x - 0.5, n, alpha)[0], wald(x + 0.5, n, alpha)[1]


def byar(x: Reals, _: Reals, alpha: float) -> Limits:
    def limit(v: Reals, z: float) -> Reals:
        base = 1 - divide(1, 9 * v) + divide(z, 3 * sqrt(v))
        return v * base * base * base

    return limit(x, -z_of(alpha)), limit(x + 1, z_of(alpha))


def molenaar(x: Reals, _: Reals, alpha: float) -> Limits:
    def limit(h: Reals, z: float) -> Reals:
        return h + (2 * z * z + 1) / 6 + z * _root(h + (z * z + 2) / 18)

    return limit(x - 0.5, -z_of(alpha)), limit(x + 0.5, z_of(alpha))


def bartlett(x: Reals, _: Reals, alpha: float) -> Limits:
    return _squares(_root(x), z_of(alpha) / 2)


def anscombe(x: Reals, n: Reals, alpha: float) -> Limits:
    low, high = bartlett(x + 3 / 8, n, alpha)
    return low - 3 / 8, maximum(high - 3 / 8, 0.0)


def freeman_tukey(x: Reals, _: Reals, alpha: float) -> Limits:
    low, high = _squares(_root(x) + _root(x + 1), z_of(alpha))
    return (low - 1) / 4, (high - 1) / 4


def hald(x: Reals, _: Reals, alpha: float) -> Limits:
    """The base of the square is not floored at 0: Guan's Table 2 has e^−lower(1) of this form, 0.5630."""
    centre, half = _root(x - 0.5), z_of(alpha) / 2
    low, high = centre - half, centre + half
    return low * low + 0.5, high * high + 0.5


def scas(x: Reals, _: Reals, alpha: float) -> Limits:
    """Laud (2017): the score limits of a count corrected for skewness."""
    z = z_of(alpha)
    d = x - (z * z - 1) / 6
    return score(maximum(d, 0.0), _, alpha)[0], d + z * z / 2 + z * _root(d + z * z / 4)


@one_by_one
def _scale_precisely(alpha: float, c: float, r: float, _: float) -> float:
    from citables_generator._distributions import acceptance_curves_precise as precise

    return precise.score_scale(alpha, c, r)


def _scale(alpha: float, c: Reals, r: Reals) -> Reals:
    """1 − 2cz²/r, which all but vanishes at levels such as one sigma."""
    scale = 1 - 2 * c * z_of(alpha) * z_of(alpha) / r
    return apply_where(abs(scale) < 1e-4, (alpha, c, r, scale), _scale_precisely, scale)


def negative_binomial_moved_score(x: Reals, r: Reals, alpha: float, c: Reals) -> Limits:
    """Guan (2011), Theorem 2. An infinite r gives the Poisson."""
    z = z_of(alpha)
    far = x + c * z * z + z * sqrt(x + x * x / r + z * z / 4)
    # The product of the two roots gives the near one without the cancellation in their difference.
    scale = _scale(alpha, c, r)
    product = x * x * scale + (2 * c - 1) * z * z * (x + x * x / r + (2 * c + 1) * z * z / 4)
    return divide(product, far) / scale, far / scale


def negative_binomial_score(x: Reals, r: Reals, alpha: float) -> Limits:
    return negative_binomial_moved_score(x, r, alpha, 0.5)


def moved_score(x: Reals, _: Reals, alpha: float, c: Reals) -> Limits:
    return negative_binomial_moved_score(x, INFINITY, alpha, c)


def score(x: Reals, _: Reals, alpha: float) -> Limits:
    return negative_binomial_moved_score(x, INFINITY, alpha, 0.5)


def least_r(alpha: float, c: Reals = 0.5) -> Reals:
    """The score intervals of the negative binomial exist for r > 2cz²."""
    nearest = maximum(floor(2 * c * z_of(alpha) * z_of(alpha) + 0.5), 1.0)
    return nearest + (_scale(alpha, c, nearest) <= 0)


def negative_binomial_exact(x: Reals, r: Reals, alpha: float) -> Limits:
    """At least x successes before the rth failure is at least x successes in x + r − 1 trials."""
    low = apply_where(x > 0, (Binomial(x + r - 1), x, alpha), exact, -INFINITY)
    return r * exp(low), r * exp(-exact(Binomial(x + r), r, alpha))
