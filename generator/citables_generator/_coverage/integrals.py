"""Integrating the chance of a miss over p, for any binomial procedure."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from citables_generator._numerics.arrays import Floats
from citables_generator._numerics.bracket import bracket
from citables_generator._numerics.quadrature import integrate


class Summary(NamedTuple):
    min_coverage: float
    mean_coverage: float
    deficit: float
    rmse: float


def half_counts(n: int) -> Floats:
    """Cuts that leave no piece of p longer than half a count, so that few nodes integrate to rounding error."""
    return np.linspace(0, 1, 2 * n + 33)


def eighths_of_a_deviation(n: int) -> Floats:
    """Cuts that do the same for a large n, and are far fewer. The deviation of arcsin √p̂ is 1/(2√n) at any p."""
    return np.square(special.sindg(np.linspace(0, 90, math.ceil(8 * math.pi * math.sqrt(n)))))


def crossings(function: Callable[..., Floats], start: Floats, end: Floats, noise: float = 0.0) -> Floats:
    """The root in each piece at whose ends the function has opposite signs, by more than `noise`.

    Nine digits do: a turning point or the edge of a deficit has only a second-order effect on any figure.
    """
    first, last = function(start), function(end)
    which = np.flatnonzero((np.sign(first) * np.sign(last) < 0) & (np.abs(first - last) > noise))
    ends, values = (start[which], end[which]), (first[which], last[which])
    return bracket(lambda at, rows: function(at, which[rows]), ends, values, 1e-9)[0]


def summarise(least: float, miss: Callable[[Floats], Floats], edges: Floats, alpha: float) -> Summary:
    """From the least coverage, and the chance of a miss on pieces that do not cross the level."""

    def integrands(at: Floats) -> Floats:
        chance = miss(at)
        return np.array([chance, np.maximum(chance - alpha, 0), np.square(chance - alpha)])

    mean, deficit, square = integrate(integrands, edges[:-1], edges[1:], 8).sum(axis=1).tolist()
    return Summary(least, 1 - mean, deficit, math.sqrt(square))
