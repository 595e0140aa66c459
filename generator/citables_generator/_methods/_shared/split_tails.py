"""Intervals between two beta quantiles that split α between the tails so as to be shortest.

Zieliński (2017) takes the lower limit from G(·; x, y) and the upper from G(·; x + 1, y); y = 0 is the
shortest Clopper–Pearson interval. The highest-density interval takes both from one posterior. In each the
length is stationary where the two densities are equal.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from citables_generator._distributions.families import Binomial
from citables_generator._distributions.tails import all_successes, mixed_quantile, quantile
from citables_generator._methods._shared.assemble import Limits, proportions
from citables_generator._numerics.arrays import Floats, Mask, Rows, exp, log
from citables_generator._numerics.solve import newton

# The split is sought as s = logit(γ₁/α). The smallest γ₁ that any level needs is about α², at x = 2.
_WIDEST_SPLIT = 60.0


def randomized_quantile(n: Floats, k: Floats, tail: Floats, weights: tuple[Floats, Floats]) -> Floats:
    """G⁻¹ of Zieliński (2017), as a logit: the binomial's quantile, with any weights and 0 ≤ k ≤ n."""
    a, b = weights
    # At k = 0 the first term is constant, and at k = n the second is 0.
    t: Floats = np.where(k == 0, -all_successes(n, (1 - tail) / b), all_successes(n, tail / a))
    inner = (k != 0) & (k != n)
    mixed = inner & (a > 0) & (b > 0)
    t[mixed] = mixed_quantile(Binomial(n[mixed]), k[mixed], tail[mixed], a[mixed], b[mixed])
    pure = inner & ~mixed
    t[pure] = quantile(Binomial(n[pure]), (k + b)[pure], tail[pure])
    return t


@dataclass(frozen=True)
class Pair:
    """The lower limit's distribution G(·; k, y), and the upper limit's G(·; k + lead, y)."""

    n: Floats
    k: Floats
    y: Floats
    lead: int

    def __getitem__(self, rows: Rows | Mask) -> "Pair":
        return Pair(self.n[rows], self.k[rows], self.y[rows], self.lead)

    def _end(self, k: Floats, tail: Floats, weights: Limits) -> Floats:
        t = np.full(k.size, -np.inf)
        some = tail > 0
        n, k, tail, a, b = (array[some] for array in (self.n, k, tail, *weights))
        t[some] = randomized_quantile(n, k, tail, (a, b))
        return t

    def limits(self, below: Floats, above: Floats) -> Limits:
        """The logits that leave the probabilities `below` and `above` outside."""
        mirrored = self.n - self.k - self.lead
        return self._end(self.k, below, (1 - self.y, self.y)), -self._end(mirrored, above, (self.y, 1 - self.y))

    def _density(self, t: Floats, lead: int) -> tuple[Floats, Floats, Floats]:
        """At t: the log density over the constant of Beta(k, n − k + 1), its slope in t, and dG/dt."""
        n, k, y = self.n, self.k + lead, self.y
        second = y * (n - k) / k * exp(t)
        height = special.xlogy(k - 1, special.expit(t)) + (n - k) * special.log_expit(-t) + log(1 - y + second)
        if lead:
            height += log((n - self.k) / self.k)
        steepness = k - 1 - (n - 1) * special.expit(t) + second / (1 - y + second)
        return height, steepness, Binomial(n).slope(k, t) * (1 - y + second)

    def imbalance(self, below: Floats, above: Floats) -> tuple[Floats, Floats]:
        """The log ratio of the densities at the two limits, and its derivative in γ₁.

        It is negative where moving probability into the lower tail shortens the interval.
        """
        low, high = self.limits(below, above)
        low_height, low_steepness, low_speed = self._density(low, 0)
        high_height, high_steepness, high_speed = self._density(high, self.lead)
        # An upper limit stuck at 1 costs nothing to push further.
        ratio = np.where(high == np.inf, -1.0, low_height - high_height)
        return ratio, low_steepness / low_speed - high_steepness / high_speed


def _tails(split: Floats, alpha: float) -> Limits:
    return alpha * special.expit(split), alpha * special.expit(-split)


def _stationary_split(pair: Pair, alpha: float) -> Floats:
    def imbalance(split: Floats, pair: Pair) -> tuple[Floats, Floats]:
        below, above = _tails(split, alpha)
        ratio, slope = pair.imbalance(below, above)
        return ratio, slope * below * above / alpha

    # The ratio of densities carries a rounding error that grows with n; a Newton step of 1e-6 leaves 1e-12.
    return np.asarray(newton(imbalance, np.zeros(pair.n.size), (pair,), -_WIDEST_SPLIT, _WIDEST_SPLIT, tolerance=1e-6))


def _best_split(pair: Pair, alpha: float) -> Floats:
    split = np.full(pair.n.size, -np.inf)
    two_sided = pair.k >= 1
    # At k = 1 the lower density does not vanish at 0, and the one-sided interval can be the shortest.
    one = pair.k == 1
    two_sided[one] = pair[one].imbalance(*_tails(split[one], alpha))[0] < 0
    split[two_sided] = _stationary_split(pair[two_sided], alpha)

    # With two or three trials a density can rise all the way to 1, so the ends compete with the root.
    few = one & (pair.n <= 3)
    if few.any():
        candidates = np.array(np.broadcast_arrays(-np.inf, split[few], np.inf))
        ends = [proportions(*pair[few].limits(*_tails(candidate, alpha))) for candidate in candidates]
        lengths = np.array([high - low for low, high in ends])
        first_best = np.argmax(lengths <= lengths.min(axis=0) + 1e-15, axis=0)
        split[few] = candidates[first_best, np.arange(few.sum())]
    return split


def shortest_split(x: Floats, n: Floats, alpha: float, y: Floats, lead: int) -> tuple[Floats, Floats, Floats]:
    """The limits, and γ₁. A `lead` of 1 gives Zieliński's intervals, and 0 that of the Jeffreys posterior."""
    mirrored = x > n / 2
    cells, back = np.unique([n, np.where(mirrored, n - x, x), y], axis=1, return_inverse=True)
    pair = Pair(cells[0], cells[1] + (0 if lead else 0.5), cells[2], lead)
    split = _best_split(pair, alpha)
    centred = (2 * cells[1] == pair.n) & (pair.y == 0) & np.isfinite(split)
    below, above = _tails(np.where(centred, 0.0, split), alpha)
    low, high = pair.limits(below, above)
    low, high, below, above = (array[back.ravel()] for array in (low, np.where(centred, -low, high), below, above))
    lower, upper = proportions(np.where(mirrored, -high, low), np.where(mirrored, -low, high))
    return lower, upper, np.asarray(np.where(mirrored, above, below), float)
