"""A count's distribution under a null hypothesis, and its p-values from one tail or two: Fay (2010).

A side of "lower" goes with a lower bound, so it asks whether x is too large for the null value.
"""

from __future__ import annotations

from collections.abc import Callable

from citables_generator._distributions.families import POISSON, Binomial, Family, NegativeBinomial
from citables_generator._numerics.numbers import divide, floor, log
from citables_generator._numerics.solve import first_true


class Null:
    """A distribution under the null hypothesis."""

    def __init__(self, family: Family | NegativeBinomial, t: float, mean: float, variance: float) -> None:
        self.family, self.t, self.mean, self.variance = family, t, mean, variance


def _binomial(n: float, p: float) -> Null:
    return Null(Binomial(n), log(divide(p, 1 - p)), n * p, n * p * (1 - p))


def _poisson(exposure: float, rate: float) -> Null:
    # Past this, no count that we take is likely enough for a double to hold its chance.
    mean = min(exposure * rate, 1e15)
    return Null(POISSON, log(mean), mean, mean)


def _negative_binomial(r: float, mean: float) -> Null:
    return Null(NegativeBinomial(r), log(mean / r), mean, mean + mean * mean / r)


#: By distribution: `null(n, value)`, where n is its size or its exposure.
NULLS = {"binomial": _binomial, "poisson": _poisson, "negative_binomial": _negative_binomial}


def of_tails(above: float, below: float, side: str) -> float:
    return above if side == "lower" else below if side == "upper" else 2 * min(above, below)


def two_tails(null: Null, x: float, turned: bool, less_extreme: Callable[[float, Family, float, float], bool]) -> float:
    """The chance of x or beyond, and of what is as extreme on the other side. `turned` says that x lies below."""
    family, t = null.family, null.t
    assert isinstance(family, Family)
    if turned:
        family, t, x = family.mirror(), -t, family.flip(x)
    if not family.above(x, t):
        return 0.0
    reflection = floor(2 * family.moments(t)[0] - x)
    l = first_true(less_extreme, reflection, family.lowest - 1, x, (family, x, t))
    chance: float = family.miss(l, x - 1, t) if l < x else 1.0
    return chance
