"""Conditional minimal cardinality for a negative-binomial mean: Doi, Holladay and Schilling (2024).

Of the curves AC(a, b) that start at a, the *core* is the shortest that reaches the level. The count a − 1 leaves
the acceptance set once that core, or a later one, has risen to the level, and a count joins when it is needed.

t is log(mean/r). Counts are Python's integers, since at high levels a core can end beyond 2^53.
"""

from __future__ import annotations

import math
from functools import lru_cache
from itertools import count

from citables_generator._distributions.acceptance_curves import FALLING, RISING, SURE, crossing, crossing_error
from citables_generator._distributions.families import TAIL_ERROR, Beta
from citables_generator._distributions.tails import OUTWARD, strict_quantile
from citables_generator._methods._shared.assemble import Limits
from citables_generator._numerics.numbers import INFINITY, Reals, exp, expit, floor, log, one_by_one
from citables_generator._numerics.solve import first_true
from citables_generator._numerics.special import z_of
from citables_generator._numerics.stirling import mean_log

# Neighbouring counts look at the same cores.
_remembered = lru_cache(maxsize=1024)


class _Tails(Beta):
    """The negative binomial with r = n, whose P(X ≥ k) is the distribution function of Beta(k, r)."""

    def miss(self, l: Reals, u: Reals, t: Reals) -> Reals:
        return Beta(l).above(self.n, -t) + self.above(u + 1, t)


class _Curve:
    """AC(a, b), for an a of 1 or more."""

    def __init__(self, r: int, a: int, b: int) -> None:
        self.counts = r, a, b
        self._r, self._first, self._last = float(r), float(a), float(b)
        self._tails, self._span = _Tails(self._r), float(b - a + 1)
        self.peak = self._peak()
        self._least = self.miss(self.peak)
        # Near the peak, the logarithm of a tail changes with t about this fast.
        self._steepness = self._span * expit(-self.peak)
        #: Bounds the relative error of `miss`.
        self.error = TAIL_ERROR + OUTWARD * self._steepness

    def _peak(self) -> float:
        # The four gamma functions of the peak are paired the way that leaves the least to cancel.
        fewer, more = sorted((self._r, self._span))
        log_p = fewer / self._span * (mean_log(self._first, fewer) - mean_log(self._first + more, fewer))
        return float(log_p - math.log(-math.expm1(log_p)))

    def _beyond(self, t: float) -> float:
        return float(self._tails.above(self._last + 1, t))

    def miss(self, t: float) -> float:
        return float(self._tails.miss(self._first, self._last, t))

    def shortfall(self, alpha: float) -> float:
        """The logarithm of the least miss over α, which is positive if the curve never reaches the level."""
        shortfall: float = log(self._least / alpha)
        if abs(shortfall) > self.error:
            return shortfall
        from citables_generator._methods import cmc_precise

        return cmc_precise.shortfall(alpha, *self.counts)

    def gain_per_count(self) -> float:
        """About how much one more count at the far end takes from `shortfall`."""
        beyond = self._beyond(self.peak)
        last_term = self._tails.slope(self._last, self.peak) / self._last
        return beyond * math.log1p(last_term / beyond) / self._least

    def is_yet_to_rise(self, t: float, alpha: float) -> bool:
        return t < self.peak and self.miss(t) > alpha * (1 + 2 * self.error)

    def crossing(self, alpha: float, side: int) -> float:
        """Where a curve that reaches the level crosses it, moved toward the peak by more than any error."""
        least = self._least
        if least < alpha * (1 - self.error):
            curvature = self._tails.slope(self._first, self.peak) * self._steepness
            start = self.peak + side * math.sqrt(2 * math.log(alpha / least) * least / curvature)
            t: float = crossing(self._tails, self._first, self._last, alpha, self.peak, start, side)
            error: float = crossing_error(self._tails, alpha, self._first, self._last, t, side)
            if error <= SURE:
                return t - side * error
        from citables_generator._methods import cmc_precise

        return cmc_precise.crossing(alpha, *self.counts, side) - side * OUTWARD


def _span_guess(r: int, a: int, alpha: float) -> int:
    return int(2 * z_of(alpha) * math.sqrt(a + a * a / r))


@_remembered
def _core(r: int, a: int, alpha: float) -> _Curve:
    """By Newton's method on its last count, between the longest curve that fails and the shortest that does not."""
    # For a small r the left tail falls only as the rth power of the mean, which makes a core far longer.
    span = max(_span_guess(r, a, alpha), int(a * (alpha ** (-1 / r) - 1)))
    short, b, core = a - 1, a + span, None
    while True:
        curve = _Curve(r, a, b)
        shortfall = curve.shortfall(alpha)
        if shortfall > 0:
            short = b
        else:
            core = curve
        b = max(b + math.ceil(shortfall / curve.gain_per_count()), short + 1)
        if core:
            enough = core.counts[-1]
            if enough == short + 1:
                return core
            b = min(b, enough - 1)


@_remembered
def _rise(r: int, a: int, alpha: float) -> float:
    return _core(r, a, alpha).crossing(alpha, RISING)


@_remembered
def _upper(r: int, x: int, alpha: float) -> float:
    """The earliest rise of a core that starts beyond x.

    A core that only just reaches the level rises late, and one with almost a count to spare rises early. With a
    whole count more it would rise before any later core, which ends the search.
    """
    earliest = _rise(r, x + 1, alpha)
    for a in count(x + 2):
        core = _core(r, a, alpha)
        if not core.is_yet_to_rise(earliest, alpha):
            earliest = min(earliest, _rise(r, a, alpha))
        elif _Curve(r, a, core.counts[-1] + 1).is_yet_to_rise(earliest, alpha):
            break
    return earliest


def _lower(r: int, x: int, alpha: float) -> float:
    def fails(a: float) -> bool:
        return _Curve(r, int(a), x - 1).shortfall(alpha) > 0

    if x == 0:
        return -INFINITY
    # The span is taken off on the scale of logarithms, since the spread of a count shrinks with it.
    guess = floor(x * exp(-_span_guess(r, x, alpha) / x))
    a = int(first_true(fails, guess, 0.0, float(x))) - 1
    fall = _Curve(r, a, x - 1).crossing(alpha, FALLING) if a else strict_quantile(Beta(float(r)), float(x), alpha)
    return min(fall, _upper(r, a, alpha))


def negative_binomial(x: Reals, r: Reals, alpha: float) -> Limits:
    lower = one_by_one(lambda r, x: _lower(int(r), int(x), alpha))
    upper = one_by_one(lambda r, x: _upper(int(r), int(x), alpha))
    return r * exp(lower(r, x)), r * exp(upper(r, x))
