"""The regularised incomplete beta and gamma functions, which are the tails of every family.

They are SciPy's, mended where it fails. Without SciPy they are our own, for one float at a time.
"""

from __future__ import annotations

from math import pi

from citables_generator._numerics import special
from citables_generator._numerics.continued_fraction import beta_tails, far_beta_tail
from citables_generator._numerics.numbers import (
    Reals,
    anywhere,
    apply_where,
    exp,
    expit,
    floor,
    log,
    log1p,
    maximum,
    sqrt,
    where,
)
from citables_generator._numerics.stirling import beta_density, half_deviance

#: A beta variable with this much on one side is a gamma variable, to the last bit.
ENDLESS = 1e60
#: Only a tail below this can have lost digits to an underflow on the way.
_FAINT = 1e-200
#: Below this t, a tail is proportional to exp(at) to the last bit. At it, p is still far from underflow.
_LEAST_T = -500.0


def _own_tails(a: float, b: float, p: float, q: float) -> tuple[float, float]:
    total = a + b
    size = a * b / total
    z = (b * p - a * q) / sqrt(size * total / (total + 1))
    if size < 1e8 or abs(z) > 0.5:
        return beta_tails(a, b, p, q, beta_density(a, b, p, q), 3e-16)
    # Here the fraction would take thousands of terms. Edgeworth's series errs as if t were off by under 1e-17.
    skew = 2 * (b - a) / total / sqrt(size)
    kurtosis, square = 1.5 * skew * skew - 6 / total, z * z
    second = kurtosis / 24 * (square - 3) + skew * skew / 72 * (square * square - 10 * square + 15)
    tail: float = special.normal_tail(-z) - exp(-square / 2) / sqrt(2 * pi) * (skew / 6 * (square - 1) + z * second)
    return tail, 1 - tail


def _fewer_than(k: Reals, n: Reals, p: Reals) -> Reals:
    """The binomial P(X < k) for a small k, term by term."""
    term, odds, total, j = exp(n * log1p(-p)), p / (1 - p), 0.0, 0
    while anywhere(j < k):
        total = total + term * (j < k)
        term = term * ((n - j) / (j + 1) * odds)
        j += 1
    return total


def _rare_side(a: Reals, b: Reals, t: Reals, small: Reals) -> Reals:
    """I_p(a, b) where p, or 1 − p, is `small`: too small to take from 1 and get back."""

    def by_scipy(a: Reals, b: Reals, t: Reals, small: Reals) -> Reals:
        return apply_where(
            t > 0, (a, b, small), lambda a, b, q: special.betaincc(b, a, q), lambda a, b, p: special.betainc(a, b, p)
        )

    def by_terms(a: Reals, b: Reals, t: Reals, small: Reals) -> Reals:
        fewer = _fewer_than(where(t > 0, b, a), a + b - 1, small)
        return where(t > 0, fewer, 1 - fewer)

    # Past the mean of a count under 40, SciPy 1.17 sums terms in a rounded 1 − p, and so loses n ulps.
    few, n = where(t > 0, b, a), a + b - 1
    lossy = (few <= 40) & (n > 1024) & (small * (n + 2) > few) & (few == floor(few))
    return apply_where(lossy, (a, b, t, small), by_terms, by_scipy)


def _common_side(a: Reals, b: Reals, t: Reals, small: Reals) -> Reals:
    # Both tails must see the same p, so it is moved, by under 2^-47 of itself, to where 1 − p is exact.
    large = 1 - small
    return special.betainc(a, b, where(t > 0, large, 1 - large))


def _faint_tail(a: Reals, b: Reals, t: Reals) -> Reals:
    """I_p(a, b) with nothing on the way that is much smaller than itself."""
    held = maximum(t, _LEAST_T)
    p, q = expit(held), expit(-held)
    return far_beta_tail(a, b, p, q, beta_density(a, b, p, q)) * exp(a * (t - held))


def _mended(tail: Reals, a: Reals, b: Reals, t: Reals) -> Reals:
    """I_p(a, b), from a value of it that an underflow may have spoilt."""
    faint = tail < _FAINT
    if not anywhere(faint):
        return tail
    # For b up to 40, SciPy 1.17 and `_fewer_than` sum terms from p^a on, which underflows up to 10^65 times sooner
    # than their sum. And p itself can underflow where its tail does not.
    return apply_where(faint & ((b <= 40) | (t < _LEAST_T)), (a, b, t), _faint_tail, tail)


def beta_tail(a: Reals, b: Reals, t: Reals) -> Reals:
    """I_p(a, b) at the p whose logit is t, for positive a and b."""
    if type(a) is type(b) is type(t) is float and not special.has_scipy():
        tail = _own_tails(a, b, expit(t), expit(-t))[0]
    else:
        small = expit(-abs(t))
        tail = apply_where(small < 1 / 64, (a, b, t, small), _rare_side, _common_side)
    return _mended(tail, a, b, t)


def _from_rounded_p(a: Reals, b: Reals, t: Reals) -> Reals:
    """I_p(a, b) at the double nearest to p, and a step along its slope for the rest of the way."""
    q = expit(-t)
    p = 1 - q
    step = ((1 - p) - q) / (p * q)
    # A step no longer than `_common_side` leaves out is not worth a density.
    slope = apply_where(abs(step) > 2.0**-47, (a, b, p, q), beta_density, 0.0)
    return _mended(special.betainc(a, b, p) + step * slope, a, b, t)


def quick_beta_tail(a: Reals, b: Reals, t: Reals) -> Reals:
    """`beta_tail` without SciPy's `betaincc`, which takes ten times as long as its `betainc`, down to a q of 10^-7.

    The last bits differ, so it is not for limits, which must be those of the tables.
    """
    return apply_where((t > 4) & (t < 16) & special.has_scipy(), (a, b, t), _from_rounded_p, beta_tail)


def _polynomial(at: Reals, *coefficients: float) -> Reals:
    value = 0.0
    for coefficient in reversed(coefficients):
        value = value * at + coefficient
    return value


def _far_below(a: Reals, mean: Reals) -> Reals:
    """P(a, mean) by the uniform expansion of Temme (1979)."""
    deviance = half_deviance(a, mean, mean - a)
    eta = -sqrt(2 * deviance / a)
    c0 = _polynomial(eta, -1 / 3, 1 / 12, -2 / 135, 1 / 864, 1 / 2835, -139 / 777600, 1 / 25515)
    c1 = _polynomial(eta, -1 / 540, -1 / 288, 1 / 378, -77 / 77760, 1 / 4860)
    c2 = _polynomial(eta, 25 / 6048, -139 / 51840, 1 / 1296)
    return special.erfc(sqrt(deviance)) / 2 - exp(-deviance) / sqrt(2 * pi * a) * (c0 + (c1 + c2 / a) / a)


def _own_gamma_tails(a: float, mean: float) -> tuple[float, float]:
    if mean > _FAINT:
        return _own_tails(a, ENDLESS, mean / ENDLESS, 1.0)
    # That quotient could underflow, and the first term of the series is all of it.
    first: float = exp(a * log(mean) - special.log_gamma(a + 1))
    return first, 1 - first


def gamma_tail(a: Reals, mean: Reals, lower: bool) -> Reals:
    """P(a, mean), or its complement, for a positive a."""
    if type(a) is type(mean) is float and not special.has_scipy():
        return _own_gamma_tails(a, mean)[0 if lower else 1]
    # More than 4.5 standard deviations below a large a, SciPy 1.17 cuts a series short: P is wrong in the fifth
    # digit at a = 10^6, and in the first at 10^8.
    far = (a > 2e4) & (mean < a - 4 * sqrt(a)) & (mean > 0.8 * a)
    if lower:
        return apply_where(far, (a, mean), _far_below, special.gammainc)
    return apply_where(far, (a, mean), lambda a, mean: 1 - _far_below(a, mean), special.gammaincc)
