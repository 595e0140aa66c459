"""Tails to 22 digits, for the rare decision that doubles cannot settle and the rare root that they cannot place.

Everything here takes one float for each argument, and α as the decimal that it prints as. An exact tie is taken
the way that keeps the interval the wider: a curve that only touches the level does not reach it.
"""

from __future__ import annotations

import math
from decimal import (
    MAX_EMAX,
    MIN_EMIN,
    ROUND_HALF_EVEN,
    Context,
    Decimal,
    DivisionByZero,
    InvalidOperation,
    Overflow,
    localcontext,
)
from functools import lru_cache, wraps

from citables_generator._numerics.continued_fraction import beta_tails
from citables_generator._numerics.special import z_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from fractions import Fraction
    from typing import ParamSpec, TypeVar

    from citables_generator._distributions.families import Family

    _Arguments = ParamSpec("_Arguments")
    _Result = TypeVar("_Result")

# The logarithm of 10^12 factorial takes up 14 of these digits. A setting left out would be the user's default.
_CONTEXT = Context(50, ROUND_HALF_EVEN, MIN_EMIN, MAX_EMAX, clamp=0, traps=[InvalidOperation, DivisionByZero, Overflow])
_TOLERANCE, TIE = Decimal("1e-24"), Decimal("1e-21")
_ENDLESS = Decimal("1e60")
_LOG_ROOT_2_PI = Decimal("0.91893853320467274178032973640561763986139747363778")
_STIRLING = (1, 12), (-1, 360), (1, 1260), (-1, 1680), (1, 1188), (-691, 360360), (1, 156), (-3617, 122400)


def precisely(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    @wraps(function)
    def within_context(*values: _Arguments.args, **named: _Arguments.kwargs) -> _Result:
        with localcontext(_CONTEXT):
            return function(*values, **named)

    return within_context


@lru_cache(maxsize=256)
def log_factorial(k: int) -> Decimal:
    if k < 64:
        return log_factorial(k - 1) + Decimal(k).ln() if k > 1 else Decimal(0)
    series = sum(Decimal(top) / bottom / Decimal(k) ** (2 * at + 1) for at, (top, bottom) in enumerate(_STIRLING))
    return (k + Decimal("0.5")) * Decimal(k).ln() - k + _LOG_ROOT_2_PI + series


class Law:
    """The binomial at one t, or for n = None the Poisson."""

    def __init__(self, n: int | None, t: Decimal, tolerance: Decimal = _TOLERANCE) -> None:
        self._n, self._t, self._tolerance, odds = n, t, tolerance, t.exp()
        self._p, self._q = (odds / _ENDLESS, Decimal(1)) if n is None else (odds / (1 + odds), 1 / (1 + odds))
        self._log_none = -odds if n is None else n * self._q.ln()

    def term(self, k: int) -> Decimal:
        ways = 0 if self._n is None else log_factorial(self._n) - log_factorial(self._n - k)
        return (ways - log_factorial(k) + k * self._t + self._log_none).exp()

    def slope(self, k: int) -> Decimal:
        return k * self._q * self.term(k) if 0 < k <= (self._n or k) else Decimal(0)

    def tails(self, k: int) -> tuple[Decimal, Decimal]:
        """P(X ≥ k) and P(X < k)."""
        if not 0 < k <= (self._n or k):
            return Decimal(k <= 0), Decimal(k > 0)
        rest = _ENDLESS if self._n is None else Decimal(self._n - k + 1)
        return beta_tails(Decimal(k), rest, self._p, self._q, self.slope(k), self._tolerance)


class _Mirrored:
    """−X for the Poisson, with t = −log λ."""

    def __init__(self, t: Decimal) -> None:
        self._law = Law(None, -t)

    def term(self, k: int) -> Decimal:
        return self._law.term(-k)

    def slope(self, k: int) -> Decimal:
        return self._law.slope(1 - k)

    def tails(self, k: int) -> tuple[Decimal, Decimal]:
        return self._law.tails(1 - k)[::-1]


def law_at(family: Family, t: Decimal) -> Law | _Mirrored:
    if family.lowest < 0:
        return _Mirrored(t)
    return Law(int(family.n) if math.isfinite(family.n) else None, t)


def miss_of(law: Law | _Mirrored, l: int, u: int) -> Decimal:
    return law.tails(l)[1] + law.tails(u + 1)[0]


@lru_cache(maxsize=16)
def _summit(family: Family, l: int, u: int) -> tuple[Decimal, Decimal]:
    """The peak of AC(l, u), and the chance of a miss there. The log ratio of two slopes is linear in t."""
    near = Decimal(family.peak(float(l), float(u)))
    law = law_at(family, near)
    peak = near - (law.slope(u + 1) / law.slope(l)).ln() / (u + 1 - l)
    return peak, miss_of(law_at(family, peak), l, u)


def _clearly_below(chance: Decimal, bound: float) -> bool:
    return chance < Decimal(repr(bound)) * (1 - TIE)


@precisely
def reaches(family: Family, alpha: float, l: float, u: float) -> bool:
    """Whether AC(l, u) peaks above the level."""
    return _clearly_below(_summit(family, int(l), int(u))[1], alpha)


@precisely
def covers_at_cusp(family: Family, alpha: float, l: float, u: float) -> bool:
    """Whether AC(l, u) is above the level where l − 1 and u + 1 are equally likely."""
    near = Decimal(family.cusp(l, u + 1))
    law = law_at(family, near)
    cusp = near - (law.term(int(u + 1)) / law.term(int(l - 1))).ln() / int(u - l + 2)
    return _clearly_below(miss_of(law_at(family, cusp), int(l), int(u)), alpha)


@precisely
def covers_at_equal_tail(family: Family, alpha: float, near: float, l: float, u: float) -> bool:
    """Whether AC(l, u) is above the level where P(X > u) is α/2, which is very near a known t."""
    t = Decimal(near)
    for _ in range(2):
        law = law_at(family, t)
        t += (Decimal(repr(alpha)) / 2 - law.tails(int(u + 1))[0]) / law.slope(int(u + 1))
    return _clearly_below(miss_of(law_at(family, t), int(l), int(u)), alpha)


@precisely
def fall(family: Family, alpha: float, l: float, u: float) -> float:
    """Where a curve that barely clears the level falls back to it."""
    first, last, allowed = int(l), int(u), Decimal(repr(alpha))
    peak, least = _summit(family, first, last)
    if not _clearly_below(least, alpha):
        return float(peak)

    def slope(distance: Decimal) -> Decimal:
        law = law_at(family, peak + distance)
        return law.slope(last + 1) - law.slope(first)

    curvature = law_at(family, peak).slope(first) * (last + 1 - first)
    distance, spread = (2 * (allowed - least) / curvature).sqrt(), Decimal("0.15").sqrt()
    while True:
        # So near the peak, three points of Gauss's rule give the rise exactly, at far less cost than two tails.
        sides = slope(distance / 2 - distance * spread) + slope(distance / 2 + distance * spread)
        rise = distance * (5 * sides + 8 * slope(distance / 2)) / 18
        step = (allowed - least - rise) / slope(distance)
        distance += step
        if step * step < Decimal("1e-18") * distance:
            return float(peak + distance)


@precisely
def chance_of_at_most(k: int, n: int, p: Fraction) -> Decimal:
    """The binomial P(X ≤ k), rounded to 25 digits, so that it equals a decimal that it ties with."""
    _, chance = Law(n, (Decimal(p.numerator) / (p.denominator - p.numerator)).ln(), Decimal("1e-32")).tails(k + 1)
    return Decimal(f"{chance:.24e}")


@precisely
def score_scale(alpha: float, c: float, r: float) -> float:
    """1 − 2cz²/r, by one Newton step for z on the series of the normal integral."""
    z = Decimal(z_of(alpha))
    term = series = z
    for odd in range(3, 500, 2):
        term *= z * z / odd
        series += term
    z += (1 - Decimal(repr(alpha))) / 2 * (z * z / 2 + _LOG_ROOT_2_PI).exp() - series
    return float(1 - 2 * Decimal(repr(c)) * z * z / int(r))
