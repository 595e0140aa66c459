"""Binomial limits from the normal approximation. Clipping and the rule at x = 0 and n are applied later."""

from __future__ import annotations

from math import pi

from citables_generator._distributions.families import POISSON, Binomial
from citables_generator._distributions.tails import all_successes, quantile
from citables_generator._methods._shared.assemble import Limits
from citables_generator._numerics.numbers import (
    Reals,
    anywhere,
    apply_where,
    divide,
    exp,
    expit,
    log,
    log1p,
    maximum,
    minimum,
    sqrt,
    where,
)
from citables_generator._numerics.special import cos_degrees, normal_quantile, normal_tail, sin_degrees, z_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable


def wald(x: Reals, n: Reals, alpha: float) -> Limits:
    half = z_of(alpha) * sqrt(x * (n - x) / n)
    return (x - half) / n, (x + half) / n


def wald_cc(x: Reals, n: Reals, alpha: float) -> Limits:
    low, high = wald(x, n, alpha)
    return low - 0.5 / n, high + 0.5 / n


def agresti_coull(x: Reals, n: Reals, alpha: float) -> Limits:
    added = z_of(alpha) * z_of(alpha)
    return wald(x + added / 2, n + added, alpha)


def plus_four(x: Reals, n: Reals, alpha: float) -> Limits:
    return wald(x + 2, n + 4, alpha)


def moved_score(x: Reals, n: Reals, alpha: float, c: Reals) -> Limits:
    z = z_of(alpha)
    far = x + c * z * z + z * sqrt(x * (n - x) / n + z * z / 4)
    # The product of the two roots gives the near one without the cancellation in their difference.
    product = x * x * (1 + z * z / n) + (2 * c - 1) * z * z * (x + (2 * c + 1) * z * z / 4)
    total = n + 2 * c * z * z
    return divide(product, far) / total, far / total


def wilson(x: Reals, n: Reals, alpha: float) -> Limits:
    return moved_score(x, n, alpha, 0.5)


def wilson_cc(x: Reals, n: Reals, alpha: float) -> Limits:
    return wilson(x - 0.5, n, alpha)[0], wilson(x + 0.5, n, alpha)[1]


def wilson_modified(x: Reals, n: Reals, alpha: float) -> Limits:
    low, high = wilson(x, n, alpha)
    for k in (1.0, 2.0, 3.0):
        few, many = (((n > 50) | (k < 3)) & (count == k) for count in (x, n - x))
        if anywhere(few | many):
            limit = exp(quantile(POISSON, k, alpha)) / n
            low, high = where(few, limit, low), where(many, 1 - limit, high)
    return low, high


def scas(x: Reals, n: Reals, alpha: float) -> Limits:
    """Laud (2017): the roots of (d − slope·p)² = z²p(1 − p)/n."""
    z = z_of(alpha)
    skew, spread = (z * z - 1) / (6 * n), z * z / n
    slope = 1 - 2 * skew

    def root(d: Reals, rest: Reals, sign: int) -> Reals:
        """`rest` is slope − d. The smaller root comes from the product of the two, without cancellation."""
        middle, square = d * slope + spread / 2, slope * slope + spread
        half = sqrt(maximum(spread * (spread / 4 + d * rest), 0.0))
        return where(
            (sign * middle < 0) & (half > 0), divide(d * d, middle - sign * half), (middle + sign * half) / square
        )

    hits, misses = x / n - skew, (n - x) / n - skew
    low = root(maximum(hits, 0.0), minimum(misses, slope), -1)
    return low, root(minimum(hits, slope), maximum(misses, 0.0), 1)


def arcsine(x: Reals, n: Reals, alpha: float) -> Limits:
    sine, cosine = sqrt((x + 3 / 8) / (n + 3 / 4)), sqrt((n - x + 3 / 8) / (n + 3 / 4))
    turn = minimum(z_of(alpha) / (2 * sqrt(n)) * (180 / pi), 90.0)
    sin_turn, cos_turn = sin_degrees(turn), cos_degrees(turn)
    # The sines of angle ∓ turn by the addition formulas, with the angle held in [0, π/2].
    low = maximum(sine * cos_turn - cosine * sin_turn, 0.0)
    high = where(cosine * cos_turn > sine * sin_turn, sine * cos_turn + cosine * sin_turn, 1.0)
    return minimum(low * low, x / n), maximum(high * high, x / n)


def kim_jang(x: Reals, n: Reals, alpha: float) -> Limits:
    root = sqrt(n)
    a, c, d = 2.1 - 1 / root, 1.7 - 2 / root, 4 - 1 / root
    centre = (x + a) / (n + 2 * a)
    half = z_of(alpha) * sqrt((x + c) * (n - x + c) / (n + d)) / (n + 2 * c)
    return centre - half, centre + half


def logit(family: Binomial, x: Reals, alpha: float) -> Reals:
    def inner(x: Reals, n: Reals) -> Reals:
        return log(x / (n - x)) - z_of(alpha) * sqrt(n / (x * (n - x)))

    return apply_where(x < family.n, (x, family.n), inner, all_successes(family.n, alpha / 2))


def _with_exact_ends(x: Reals, n: Reals, alpha: float, limit: Callable[[Reals, Reals, float], Reals]) -> Limits:
    """`limit(x, n, ∓z)` where x is neither 0 nor n, and there the limits of Clopper and Pearson."""
    inner, end, z = (x > 0) & (x < n), all_successes(n, alpha / 2), z_of(alpha)
    low = apply_where(inner, (x, n, -z), limit, where(x == 0, 0.0, expit(end)))
    return low, apply_where(inner, (x, n, z), limit, where(x == 0, expit(-end), 1.0))


def probit(x: Reals, n: Reals, alpha: float) -> Limits:
    def limit(x: Reals, n: Reals, z: float) -> Reals:
        w = where(2 * x > n, -1.0, 1.0) * normal_quantile(minimum(x, n - x) / n)
        density = exp(-w * w / 2) / sqrt(2 * pi)
        return normal_tail(-w - z * sqrt(x * (n - x) / n) / n / density)

    return _with_exact_ends(x, n, alpha, limit)


def cloglog(x: Reals, n: Reals, alpha: float) -> Limits:
    """Wald on log(−log p). It is not symmetric, and needs no clipping."""

    def limit(x: Reals, n: Reals, z: float) -> Reals:
        hazard = log1p((n - x) / x)
        return exp(-hazard * exp(-z * sqrt((n - x) / (n * x)) / hazard))

    return _with_exact_ends(x, n, alpha, limit)
