"""Bartroff, Lorden and Wang (2022): a symmetric procedure of nearly the least size for a finite lot."""

from __future__ import annotations

from citables_generator._distributions.hypergeometric_exact import Samples
from citables_generator._methods._shared.best_sets import Sets, best_sets, inverted


def _acceptance_sets(population: int, n: int, alpha: float) -> Sets:
    """The best sets up to N/2, slid until both ends are in order, and mirrored."""
    half = population // 2
    sets = best_sets(population, n, alpha, half)
    for successes in range(1, half + 1):
        l, u = sets[successes]
        if (shift := sets[successes - 1][0] - l) > 0:
            sets[successes] = l + shift, u + shift
    for successes in reversed(range(half)):
        l, u = sets[successes]
        if (shift := u - sets[successes + 1][1]) > 0:
            sets[successes] = l - shift, u - shift
    mirrored = [(n - u, n - l) for l, u in reversed(sets[: population - half])]
    if population % 2 == 0:
        # X is symmetric here, so the least k with P(X ≤ k) > α/2 is the greatest for which k … n − k covers.
        middle, k = Samples(population, n, half), min(sets[half][0], n // 2)
        while not middle.covers(k, n - k, alpha):
            k -= 1
        sets[half] = k, n - k
    return sets + mirrored


hypergeometric = inverted(_acceptance_sets)
