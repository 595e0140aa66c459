"""The difference of two fractions, without the cancellation."""

from __future__ import annotations

from citables_generator._numerics.numbers import Reals

_SPLIT = 2.0**15


def difference_of_fractions(a: Reals, b: Reals, c: Reals, d: Reals) -> Reals:
    """a/b − c/d, for whole numbers below 2^34.

    The products in ad − cb can be too long for a double, so b and d are cut into parts whose products are exact.
    """
    b_low, d_low = b % _SPLIT, d % _SPLIT
    numerator = (a * (d - d_low) - c * (b - b_low)) + (a * d_low - c * b_low)
    return numerator / (1.0 * b * d)
