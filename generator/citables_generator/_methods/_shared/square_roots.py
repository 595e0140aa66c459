"""What the Poisson intervals on the scale of square roots share."""

from __future__ import annotations

from citables_generator._methods._shared.assemble import Limits
from citables_generator._numerics.numbers import Reals, maximum, sqrt


def floored_root(value: Reals) -> Reals:
    return sqrt(maximum(value, 0.0))


def squared_limits(centre: Reals, half: float) -> Limits:
    low, high = maximum(centre - half, 0.0), centre + half
    return low * low, high * high
