"""Binomial limits from the normal approximation. Clipping and the rule at x = 0 and n are applied later."""

import numpy as np
from scipy import special

from citables_generator._maths.assemble import Limits, proportions
from citables_generator._maths.elementary import Floats, Rows, exp, log, log1p_gap, z_of
from citables_generator._maths.families import Binomial, Poisson
from citables_generator._maths.solve import newton
from citables_generator._maths.tails import all_successes, quantile


def wald(x: Floats, n: Floats, alpha: float) -> Limits:
    half = z_of(alpha) * np.sqrt(x * (n - x) / n)
    return (x - half) / n, (x + half) / n


def wald_cc(x: Floats, n: Floats, alpha: float) -> Limits:
    low, high = wald(x, n, alpha)
    return low - 0.5 / n, high + 0.5 / n


def agresti_coull(x: Floats, n: Floats, alpha: float) -> Limits:
    added = z_of(alpha) * z_of(alpha)
    return wald(x + added / 2, n + added, alpha)


def moved_score(x: Floats, n: Floats, alpha: float, c: Floats | float) -> Limits:
    z = z_of(alpha)
    far = x + c * z * z + z * np.sqrt(x * (n - x) / n + z * z / 4)
    # The product of the two roots gives the near one without the cancellation in their difference.
    product = x * x * (1 + z * z / n) + (2 * c - 1) * z * z * (x + (2 * c + 1) * z * z / 4)
    return product / far / (n + 2 * c * z * z), far / (n + 2 * c * z * z)


def wilson(x: Floats, n: Floats, alpha: float) -> Limits:
    return moved_score(x, n, alpha, 0.5)


def wilson_cc(x: Floats, n: Floats, alpha: float) -> Limits:
    return wilson(x - 0.5, n, alpha)[0], wilson(x + 0.5, n, alpha)[1]


def wilson_modified(x: Floats, n: Floats, alpha: float) -> Limits:
    low, high = wilson(x, n, alpha)
    means = exp(quantile(Poisson(), np.arange(1.0, 4), alpha))
    for k, mean in enumerate(means, start=1):
        applies = (n > 50) | (k < 3)
        low = np.where(applies & (x == k), mean / n, low)
        high = np.where(applies & (n - x == k), 1 - mean / n, high)
    return low, high


def arcsine(x: Floats, n: Floats, alpha: float) -> Limits:
    sine, cosine = np.sqrt((x + 3 / 8) / (n + 3 / 4)), np.sqrt((n - x + 3 / 8) / (n + 3 / 4))
    turn = np.degrees(np.minimum(z_of(alpha) / (2 * np.sqrt(n)), np.pi / 2))
    sin_turn, cos_turn = special.sindg(turn), special.cosdg(turn)
    # The sines of angle ∓ turn by the addition formulas, with the angle held in [0, π/2].
    low = np.maximum(sine * cos_turn - cosine * sin_turn, 0)
    high = np.where(cosine * cos_turn > sine * sin_turn, sine * cos_turn + cosine * sin_turn, 1.0)
    return np.minimum(low * low, x / n), np.maximum(high * high, x / n)


def kim_jang(x: Floats, n: Floats, alpha: float) -> Limits:
    root = np.sqrt(n)
    a, c, d = 2.1 - 1 / root, 1.7 - 2 / root, 4 - 1 / root
    centre = (x + a) / (n + 2 * a)
    half = z_of(alpha) * np.sqrt((x + c) * (n - x + c) / (n + d)) / (n + 2 * c)
    return centre - half, centre + half


def logit(family: Binomial, x: Floats, alpha: float) -> Floats:
    n = family.n
    inner = log(x / (n - x)) - z_of(alpha) * np.sqrt(n / (x * (n - x)))
    return np.where(x == n, all_successes(n, alpha / 2), inner)


def _half_deviance(count: Floats, expected: Floats, surplus: Floats) -> Floats:
    """count·log(count/expected) + surplus, where surplus = expected − count."""
    near = count * log1p_gap(surplus / count)
    return np.where(np.abs(surplus) < count / 2, near, count * log(count / expected) + surplus)


def likelihood_ratio(family: Binomial, x: Floats, alpha: float) -> Floats:
    z = z_of(alpha)
    limits = np.where(x == family.n, all_successes(family.n, exp(-z * z / 2)), 0.0)
    inner = x < family.n
    k, n = x[inner], family.n[inner]
    estimate = log(k / (n - k))

    def excess(t: Floats, rows: Rows) -> tuple[Floats, Floats]:
        hits, misses = k[rows], n[rows] - k[rows]
        p, q = proportions(t, -t)
        surplus = misses * p - hits * q
        halves = _half_deviance(hits, n[rows] * p, surplus) + _half_deviance(misses, n[rows] * q, -surplus)
        root = np.sqrt(2 * halves)
        return z - root, -surplus / root

    limits[inner] = newton(excess, Binomial(n).score(k, z), high=estimate) if z else estimate
    return limits
