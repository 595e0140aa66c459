"""From lower limits in the natural parameter to intervals, in the shape that a `Method` asks for."""

from collections.abc import Callable
from functools import lru_cache
from typing import TypeAlias

import numpy as np
from scipy import special

from citables_generator._maths.elementary import Floats, exp
from citables_generator._maths.families import Binomial, Family, Poisson

Limits: TypeAlias = tuple[Floats, Floats]
Intervals: TypeAlias = Callable[..., tuple[Floats, ...]]
_BITS = 31


def proportions(low: Floats, high: Floats, *, outward: bool = False) -> Limits:
    """Logits to proportions. The small side is computed, and the large one mirrored from it."""
    limits = []
    for t, away in ((low, 0.0), (high, 1.0)):
        small = special.expit(-np.abs(t))
        large = 1 - small
        if outward:
            inward = (1 - large > small) if away else (1 - large < small)
            large = np.where(inward, np.nextafter(large, away), large)
        limits.append(np.where(t > 0, large, small))
    return limits[0], limits[1]


def binomial(lower: Callable[[Binomial, Floats, float], Floats], *, outward: bool = False) -> Intervals:
    """A symmetric method from its lower limit, which is asked once for each cell with x > 0, in order."""

    def intervals(x: Floats, n: Floats, alpha: float) -> Limits:
        keys = (np.tile(n, 2).astype(np.int64) << _BITS) + np.append(x, n - x).astype(np.int64)
        cells, back = np.unique(keys, return_inverse=True)
        ns, ks = (cells >> _BITS).astype(float), (cells & ((1 << _BITS) - 1)).astype(float)
        t = np.full(cells.size, -np.inf)
        t[ks > 0] = lower(Binomial(ns[ks > 0]), ks[ks > 0], alpha)
        return proportions(t[back[: x.size]], -t[back[x.size :]], outward=outward)

    return intervals


#: Recent whole procedures, so that a run of single cells for one n does not solve each anew.
@lru_cache(maxsize=16)
def solved(procedure: Callable[[int, float], Floats], n: int, alpha: float) -> Floats:
    return procedure(n, alpha)


def whole_binomial(procedure: Callable[[int, float], Floats], *, outward: bool = False) -> Intervals:
    """A symmetric method that finds the lower limits of x = 0 … n together, with a further row for each detail.

    The cells come sorted by n.
    """

    def intervals(x: Floats, n: Floats, alpha: float) -> tuple[Floats, ...]:
        sizes, starts = np.unique(n, return_index=True)
        parts = []
        for size, counts in zip(sizes, np.split(x.astype(np.intp), starts[1:]), strict=True):
            t, *details = np.atleast_2d(solved(procedure, int(size), alpha))
            parts.append([row[counts] for row in (t, -t[::-1], *details)])
        low, high, *details = np.hstack(parts)
        return *proportions(low, high, outward=outward), *details

    return intervals


def poisson(lower: Callable[[Family, Floats, float], Floats]) -> Intervals:
    """A Poisson method from its lower limit, asked once for each count, in order."""

    def intervals(x: Floats, _: Floats, alpha: float) -> Limits:
        counts, back = np.unique(x, return_inverse=True)
        low = np.full(counts.size, -np.inf)
        if counts[-1] > 0:
            low[counts > 0] = lower(Poisson(), counts[counts > 0], alpha)
        high = -lower(Poisson().mirror(), 0.0 - counts[::-1], alpha)[::-1]
        return exp(low)[back], exp(high)[back]

    return intervals


def binomial_formula(formula: Callable[..., Limits]) -> Intervals:
    """A symmetric method from closed forms in (x, n, α), each of which need only be precise up to ½."""

    def intervals(x: Floats, n: Floats, alpha: float, **parameters: Floats) -> Limits:
        def clipped(k: Floats) -> Limits:
            low, high = formula(k, n, alpha, **parameters)
            return np.where(k == 0, 0.0, np.clip(low, 0, 1)), np.where(k == n, 1.0, np.clip(high, 0, 1))

        (low, high), (mirror_low, mirror_high) = clipped(x), clipped(n - x)
        return np.where(low <= 0.5, low, 1 - mirror_high), np.where(mirror_low > 0.5, high, 1 - mirror_low)

    return intervals


def mean_formula(formula: Callable[..., Limits]) -> Intervals:
    """A method for an unbounded count from closed forms in (x, n, α)."""

    def intervals(x: Floats, n: Floats, alpha: float, **parameters: Floats) -> Limits:
        low, high = formula(x, n, alpha, **parameters)
        return np.where(x == 0, 0.0, np.maximum(low, 0)), high

    return intervals
