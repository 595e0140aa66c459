"""Proof that stored limits cover at the level for every real parameter value, in ball or exact arithmetic.

It shares no code with the solver and has no tolerance. Between two neighbouring limits the counts that cover
are a fixed range l … u. P(l ≤ X ≤ u) rises and then falls, in each of the three families, so its least value
on the piece is at one of the two ends. At a limit itself the closed intervals cover with more counts still.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from math import inf
from typing import Any

from flint import arb, arb_poly, ctx, fmpq, fmpq_poly

_BITS = 128


class _Family:
    """P(X = k) = weight(k) · ratio^k · P(X = 0), in the number type given: balls or fractions."""

    def __init__(self, distribution: str, n: int, largest: int, number: Any, polynomial: Any) -> None:
        self._distribution, self._n, self._number, self._polynomial = distribution, n, number, polynomial
        self._weights = [number(1)]
        for k in range(largest):
            growth = {"binomial": n - k, "poisson": 1, "negative_binomial": n + k}[distribution]
            self._weights.append(self._weights[-1] * growth / (k + 1))

    def chances(self, l: int, u: int, ends: Sequence[float]) -> list[Any]:
        """P(l ≤ X ≤ u) at each end."""
        terms, found = self._polynomial(self._weights[l : u + 1]), []
        for end in ends:
            numerator, denominator = end.as_integer_ratio()
            value = self._number(numerator) / denominator
            if self._distribution == "binomial" and end == 1:
                found.append(self._number(int(u == self._n)))
                continue
            if self._distribution == "binomial":
                ratio, none = value / (1 - value), (1 - value) ** self._n
            elif self._distribution == "poisson":
                ratio, none = value, (-value).exp()
            else:
                ratio, none = value / (value + self._n), (self._n / (value + self._n)) ** self._n
            found.append(terms(ratio) * ratio**l * none if l else terms(ratio) * none)
        return found


def _settle(distribution: str, n: int, piece: tuple[int, int, float], level: Fraction) -> bool:
    """Whether a chance that a first ball could not tell from the level reaches it."""
    l, u, end = piece
    if distribution != "poisson":
        (chance,) = _Family(distribution, n, u, fmpq, fmpq_poly).chances(l, u, [end])
        return bool(chance * level.denominator >= level.numerator)
    # A Poisson chance is transcendental, so it is not the level, and enough bits will show on which side.
    bits = _BITS
    while True:
        bits *= 2
        with ctx.workprec(bits):
            (chance,) = _Family(distribution, n, u, arb, arb_poly).chances(l, u, [end])
            if not (excess := chance * level.denominator - level.numerator).contains(0):
                return bool(excess > 0)


def disprove(distribution: str, n: int, level: float, lower: list[float], upper: list[float]) -> str | None:
    """Where the limits of x = 0, 1, … fail to cover at the level, or None if they are proved.

    The level is the decimal that it prints as. For an unbounded count the proof runs from 0 to the last lower
    limit: beyond that, coverage needs counts that the table does not have.
    """
    top = 1.0 if distribution == "binomial" else lower[-1]
    if lower != sorted(lower) or upper != sorted(upper) or not all(0 <= limit < inf for limit in lower + upper):
        return "its limits are out of order or out of range, so its acceptance sets are not ranges"
    gamma = Fraction(repr(level))
    edges = sorted({0.0, top, *(limit for limit in lower + upper if limit < top)})
    with ctx.workprec(_BITS):
        family = _Family(distribution, n, len(lower) - 1, arb, arb_poly)
        for ends in pairwise(edges):
            l, u = bisect_left(upper, ends[1]), bisect_right(lower, ends[0]) - 1
            for side, chance in enumerate(family.chances(l, u, ends)):
                excess = chance * gamma.denominator - gamma.numerator
                if not (excess >= 0 or (not excess < 0 and _settle(distribution, n, (l, u, ends[side]), gamma))):
                    culprit = f"the lower limit of x = {u + 1}" if side else f"the upper limit of x = {l - 1}"
                    return (
                        f"coverage is {chance.str(15, radius=False)} just {'below' if side else 'above'} "
                        f"{ends[side]!r}, where x = {l} to {u} cover: see {culprit}"
                    )
    return None
