"""The hypergeometric in integers: how many of the samples of n, from N with M successes, hold each count.

Where the number of samples has too many digits, it is scaled down to 2^256. Rounding then moves no figure by as
much as 2^128, so two that are within that `slack` of each other are taken to tie.
"""

from __future__ import annotations

from math import comb

_MOST_EXACT_BITS = 2048
_SCALED, _SLACK = 1 << 256, 1 << 128


def scale(population: int, n: int) -> tuple[int, int]:
    """The number of samples, and the slack in comparing parts of it, which is 0 if it is exact."""
    if min(n, population - n) * population.bit_length() <= _MOST_EXACT_BITS:
        return comb(population, n), 0
    return _SCALED, _SLACK


def share(total: int, alpha: float) -> int:
    """α times a total, rounded down, with α as the decimal that it prints as."""
    mantissa, _, exponent = repr(float(alpha)).partition("e")
    units, _, decimals = mantissa.partition(".")
    denominator: int = 10 ** (len(decimals) - int(exponent or 0))
    return total * int(units + decimals) // denominator


class Samples:
    """One distribution, whole but for the counts that are too unlikely to show at its scale."""

    def __init__(self, population: int, n: int, successes: int) -> None:
        failures = population - successes
        mode = (n + 1) * (successes + 1) // (population + 2)
        _, self._slack = scale(population, n)
        at_mode = _SCALED if self._slack else comb(successes, mode) * comb(failures, n - mode)
        below = _falling(at_mode, n - mode, n, failures, successes)
        self._first = mode - len(below)
        self._ways = [*reversed(below), at_mode, *_falling(at_mode, mode, n, successes, failures)]
        self._total = sum(self._ways)

    def _between(self, l: int, u: int) -> int:
        return sum(self._ways[max(l - self._first, 0) : max(u + 1 - self._first, 0)])

    def covers(self, l: int, u: int, alpha: float) -> bool:
        """Whether P(l ≤ X ≤ u) ≥ 1 − α."""
        return self._total - self._between(l, u) <= share(self._total, alpha) + self._slack

    def exceeds_half(self, l: int, u: int, alpha: float) -> bool:
        """Whether P(l ≤ X ≤ u) > α/2."""
        return 2 * self._between(l, u) > share(self._total, alpha) + self._slack


def _falling(ways: int, k: int, n: int, successes: int, failures: int) -> list[int]:
    """The ways to draw k + 1, k + 2, … successes, from the ways to draw k, until there are none."""
    found = []
    while ways := ways * ((successes - k) * (n - k)) // ((k + 1) * (failures - n + k + 1)):
        found.append(ways)
        k += 1
    return found


class Window:
    """The counts l … u at one M, with the samples that give l, those that give u, and all those `inside`.

    It starts at M = 0 and needs n < N. Each move costs a few operations, however many counts it holds.
    """

    def __init__(self, population: int, n: int, samples: int) -> None:
        self._n, self._successes, self._failures = n, 0, population
        self.l = self.u = 0
        self.at_l = self.at_u = self.inside = samples

    def _after(self, k: int, ways: int) -> int:
        return ways * ((self._successes - k) * (self._n - k)) // ((k + 1) * (self._failures - self._n + k + 1))

    def _before(self, k: int, ways: int) -> int:
        return ways * (k * (self._failures - self._n + k)) // ((self._successes - k + 1) * (self._n - k + 1))

    def left(self) -> int:
        return self._before(self.l, self.at_l)

    def right(self) -> int:
        return self._after(self.u, self.at_u)

    def add_left(self) -> None:
        self.l, self.at_l = self.l - 1, self.left()
        self.inside += self.at_l

    def add_right(self) -> None:
        self.u, self.at_u = self.u + 1, self.right()
        self.inside += self.at_u

    def drop_left(self) -> None:
        self.inside -= self.at_l
        self.l, self.at_l = self.l + 1, self._after(self.l, self.at_l)

    def drop_right(self) -> None:
        self.inside -= self.at_u
        self.u, self.at_u = self.u - 1, self._before(self.u, self.at_u)

    def add_success(self) -> None:
        """Turn one failure into a success. The samples that hold it go up by a count: out past u, or in at l."""
        n, successes, failures = self._n, self._successes + 1, self._failures
        if n - self.l == failures:
            # l needs every failure, so it is about to become impossible.
            if self.l == self.u:
                self.add_right()
            self.drop_left()
        l, u = self.l, self.u
        self.inside -= self.at_u * (n - u) // failures
        self.at_l = self.at_l * (successes * (failures - n + l)) // ((successes - l) * failures)
        self.at_u = self.at_u * (successes * (failures - n + u)) // ((successes - u) * failures)
        self.inside += self.at_l * l // successes
        self._successes, self._failures = successes, failures - 1
