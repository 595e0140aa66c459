"""Proof that stored limits for an odds ratio or a rate ratio cover at the level, given the total and so overall.

Given the total, the first count K has P(K = k) in proportion to a weight times θ^k, so P(K ≥ x) rises with θ. If that
tail is at most α/2 at x's lower limit, then a limit can lie above the true θ only when the tail of the count seen is at
most α/2, which has at most that chance. Upper limits are the mirror. So each cell is proved alone.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import comb, inf

from flint import arb, arb_poly, ctx, fmpq, fmpq_poly

_BITS = 128


class _Given:
    """K − first, for one total."""

    def __init__(self, first: int, weights: list[int], level: float) -> None:
        self._first, self._weights = first, weights
        self._tail = (1 - fmpq(*Fraction(repr(level)).as_integer_ratio())) / 2

    def _is_small(self, low: int, high: int, limit: float) -> bool:
        """Whether the counts low … high − 1 have a chance of at most α/2."""
        inside, outside = self._tail.q - self._tail.p, -self._tail.p
        excess = [weight * (inside if low <= k < high else outside) for k, weight in enumerate(self._weights)]
        with ctx.workprec(_BITS):
            ball = arb_poly(excess)(arb(limit))
        if ball <= 0 or ball > 0:
            return bool(ball <= 0)
        return bool(fmpq_poly(excess)(fmpq(*limit.as_integer_ratio())) <= 0)

    def fault(self, x: int, lower: float, upper: float) -> str | None:
        k = x - self._first
        if not 0 <= lower <= upper or lower == inf or upper == 0:
            return "its limits are out of order or out of range"
        if lower > 0 and not self._is_small(k, len(self._weights), lower):
            return f"the tail is over half of 1 - level at its lower limit, {lower!r}"
        if upper < inf and not self._is_small(0, k + 1, upper):
            return f"the tail is over half of 1 - level at its upper limit, {upper!r}"
        return None


def _disprove(by_total: list[_Given], x2_max: int, lower: Sequence[float], upper: Sequence[float]) -> str | None:
    for row, limits in enumerate(zip(lower, upper, strict=True)):
        x, x2 = divmod(row, x2_max + 1)
        if fault := by_total[x + x2].fault(x, *limits):
            return f"see x = {x}, x2 = {x2}: {fault}"
    return None


def disprove_odds_ratio(n: int, n2: int, level: float, lower: Sequence[float], upper: Sequence[float]) -> str | None:
    """Where the limits, in order of x and then x2, fail; or None if they are proved."""
    by_total = []
    for total in range(n + n2 + 1):
        counts = range(max(0, total - n2), min(n, total) + 1)
        by_total.append(_Given(counts[0], [comb(n, k) * comb(n2, total - k) for k in counts], level))
    return _disprove(by_total, n2, lower, upper)


def disprove_rate_ratio(x_max: int, level: float, lower: Sequence[float], upper: Sequence[float]) -> str | None:
    """The same for both counts up to x_max, at equal exposures. It speaks only of the cells that the table has."""
    by_total = [_Given(0, [comb(total, k) for k in range(total + 1)], level) for total in range(2 * x_max + 1)]
    return _disprove(by_total, x_max, lower, upper)
