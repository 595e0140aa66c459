"""The tests that agree with the intervals: Fay (2010). Each takes one count, as floats.

A side of "lower" goes with a lower bound, so it asks whether x is too large for the null value.
"""

from __future__ import annotations

from citables_generator._distributions.families import POISSON, Binomial, Family, NegativeBinomial
from citables_generator._distributions.tails import OUTWARD
from citables_generator._numerics.numbers import divide, floor, log, sqrt
from citables_generator._numerics.solve import first_true
from citables_generator._numerics.special import normal_tail

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable


class Null:
    """A distribution under the null hypothesis."""

    def __init__(self, family: Family | NegativeBinomial, t: float, mean: float, variance: float) -> None:
        self.family, self.t, self.mean, self.variance = family, t, mean, variance


def binomial_null(n: float, p: float) -> Null:
    return Null(Binomial(n), log(divide(p, 1 - p)), n * p, n * p * (1 - p))


def poisson_null(exposure: float, rate: float) -> Null:
    # Past this, no count that we take is likely enough for a double to hold its chance.
    mean = min(exposure * rate, 1e15)
    return Null(POISSON, log(mean), mean, mean)


def negative_binomial_null(r: float, mean: float) -> Null:
    return Null(NegativeBinomial(r), log(mean / r), mean, mean + mean * mean / r)


def _of_tails(above: float, below: float, side: str) -> float:
    return above if side == "lower" else below if side == "upper" else 2 * min(above, below)


def central(null: Null, x: float, side: str) -> float:
    return _of_tails(null.family.above(x, null.t), null.family.below(x, null.t), side)


def mid_p(null: Null, x: float, side: str) -> float:
    above = null.family.above(x, null.t) + null.family.above(x + 1, null.t)
    below = null.family.below(x, null.t) + null.family.below(x - 1, null.t)
    return _of_tails(above / 2, below / 2, side)


def score(null: Null, x: float, side: str) -> float:
    z = 0.0 if x == null.mean else divide(x - null.mean, sqrt(null.variance))
    return _of_tails(normal_tail(z), normal_tail(-z), side)


def _two_tails(
    null: Null, x: float, turned: bool, less_extreme: Callable[[float, Family, float, float], bool]
) -> float:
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


def sterne(null: Null, x: float, _: str) -> float:
    """The counts no likelier than x. Two that are equally likely but for the rounding of the null value tie."""

    def likelier(k: float, family: Family, x: float, t: float) -> bool:
        return bool(t < family.cusp(k + 1, x) - OUTWARD)

    # The mode is within a count of the mean, and is either the last count below x that is likelier, or x itself.
    return _two_tails(null, x, x < null.mean, likelier)


def blaker(null: Null, x: float, _: str) -> float:
    """The counts whose smaller tail is no larger than that of x."""
    above, below = null.family.above(x, null.t), null.family.below(x, null.t)

    def larger_tail(k: float, family: Family, x: float, t: float) -> bool:
        return bool(family.below(k, t) > min(above, below) * (1 + family.error(k, x)))

    return _two_tails(null, x, below < above, larger_tail)
