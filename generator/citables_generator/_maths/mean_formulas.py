"""Limits for the mean of an unbounded count: Poisson closed forms, and the negative binomial."""

import numpy as np

from citables_generator._maths.assemble import Limits
from citables_generator._maths.elementary import Floats, exp, z_of
from citables_generator._maths.families import Binomial
from citables_generator._maths.tails import exact


def _root(value: Floats) -> Floats:
    return np.sqrt(np.maximum(value, 0))


def _squares(centre: Floats, half: float) -> Limits:
    return np.square(np.maximum(centre - half, 0)), np.square(centre + half)


def wald(x: Floats, _: Floats, alpha: float) -> Limits:
    half = z_of(alpha) * _root(x)
    return x - half, x + half


def wald_cc(x: Floats, n: Floats, alpha: float) -> Limits:
    return wald(x - 0.5, n, alpha)[0], wald(x + 0.5, n, alpha)[1]


def byar(x: Floats, _: Floats, alpha: float) -> Limits:
    def limit(v: Floats, z: float) -> Floats:
        base = 1 - 1 / (9 * v) + z / (3 * np.sqrt(v))
        return v * base * base * base

    return limit(x, -z_of(alpha)), limit(x + 1, z_of(alpha))


def molenaar(x: Floats, _: Floats, alpha: float) -> Limits:
    def limit(h: Floats, z: float) -> Floats:
        return h + (2 * z * z + 1) / 6 + z * _root(h + (z * z + 2) / 18)

    return limit(x - 0.5, -z_of(alpha)), limit(x + 0.5, z_of(alpha))


def bartlett(x: Floats, _: Floats, alpha: float) -> Limits:
    return _squares(_root(x), z_of(alpha) / 2)


def anscombe(x: Floats, n: Floats, alpha: float) -> Limits:
    low, high = bartlett(x + 3 / 8, n, alpha)
    return low - 3 / 8, np.maximum(high - 3 / 8, 0)


def freeman_tukey(x: Floats, _: Floats, alpha: float) -> Limits:
    low, high = _squares(_root(x) + _root(x + 1), z_of(alpha))
    return (low - 1) / 4, (high - 1) / 4


def hald(x: Floats, _: Floats, alpha: float) -> Limits:
    """The base of the square is not floored at 0: Guan's Table 2 has e^−lower(1) of this form, 0.5630."""
    centre, half = _root(x - 0.5), z_of(alpha) / 2
    return np.square(centre - half) + 0.5, np.square(centre + half) + 0.5


def negative_binomial_moved_score(x: Floats, r: Floats | float, alpha: float, c: Floats | float) -> Limits:
    """Guan (2011), Theorem 2. An infinite r gives the Poisson."""
    z = z_of(alpha)
    far = x + c * z * z + z * np.sqrt(x + x * x / r + z * z / 4)
    # The product of the two roots gives the near one without the cancellation in their difference.
    product = x * x * (1 - z * z / r) + (2 * c - 1) * z * z * (x + (2 * c + 1) * z * z / 4)
    scale = 1 - 2 * c * z * z / r
    return product / far / scale, far / scale


def negative_binomial_score(x: Floats, r: Floats, alpha: float) -> Limits:
    return negative_binomial_moved_score(x, r, alpha, 0.5)


def moved_score(x: Floats, _: Floats, alpha: float, c: Floats) -> Limits:
    return negative_binomial_moved_score(x, np.inf, alpha, c)


def score(x: Floats, _: Floats, alpha: float) -> Limits:
    return negative_binomial_moved_score(x, np.inf, alpha, 0.5)


def least_r(alpha: float, c: Floats | float = 0.5) -> Floats:
    """The score intervals of the negative binomial exist for r > 2cz²."""
    return np.asarray(np.floor(2 * np.asarray(c) * z_of(alpha) * z_of(alpha)) + 1)


def negative_binomial_exact(x: Floats, r: Floats, alpha: float) -> Limits:
    """At least x successes before the rth failure is at least x successes in x + r − 1 trials."""
    low = np.full(x.size, -np.inf)
    some = x > 0
    low[some] = exact(Binomial((x + r - 1)[some]), x[some], alpha)
    return r * exp(low), r * exp(-exact(Binomial(x + r), r, alpha))
