"""Binomial tails as Taylor series about the limits, for a procedure with very many counts.

Coverage asks for the tail of each count dozens of times, nearly always within a count of that count's limit. There a
series is as precise as the incomplete beta function, at a small part of its cost.
"""

import numpy as np

from citables_generator._distributions.families import Binomial
from citables_generator._numerics.arrays import Floats, apply_where, exp, log

_DEGREE = 10
#: A series is used as far as its last terms are below this share of the tail.
_TOLERANCE = 1e-15


def _coefficients(family: Binomial, k: Floats, t: Floats) -> list[Floats]:
    """Of P(X ≥ k) about t. Its slope f has f′ = (aq − bp)f and p′ = pq, so each coefficient follows from the last."""
    a, b, p, q = family.beta(k, t)
    ps, qs, slopes = [p], [q], [family.slope(k, t)]
    surpluses = []
    for order in range(1, _DEGREE):
        surpluses.append(a * qs[-1] - b * ps[-1])
        slopes.append(_last_of_product(surpluses, slopes) / order)
        ps.append(_last_of_product(ps, qs) / order)
        qs.append(-ps[-1])
    return [family.above(k, t), *(slope / order for order, slope in enumerate(slopes, start=1))]


def _last_of_product(first: list[Floats], second: list[Floats]) -> Floats:
    """The highest coefficient that is known of the product of two series."""
    return np.asarray(sum(a * b for a, b in zip(first, reversed(second), strict=True)))


class _Series:
    """P(X ≥ k) about one t for each k = 0 … n. Further off, it is computed in full."""

    def __init__(self, family: Binomial, centres: Floats) -> None:
        self._family, self._centres = family, centres
        self._coefficients = _coefficients(family, np.arange(float(centres.size)), centres)
        allowed = _TOLERANCE * self._coefficients[0]
        # Two terms are asked, since one can vanish by chance. A tail that is flat at its centre gets no radius.
        radii = [exp(log(allowed / abs(self._coefficients[order])) / order) for order in (_DEGREE - 1, _DEGREE)]
        self._radii = np.where(self._coefficients[1] > 0, np.minimum(*radii), 0)

    def above(self, k: Floats, t: Floats) -> Floats:
        rows = np.clip(k, 0, self._centres.size - 1).astype(np.intp)
        distance = t - self._centres[rows]
        value = np.zeros(t.size)
        for coefficient in reversed(self._coefficients):
            value *= distance
            value += coefficient[rows]
        near = (rows == k) & (np.abs(distance) < self._radii[rows])
        return np.asarray(apply_where(~near, (k, t), self._family.above, value))


class ExpandedTails:
    """`low` and `high` are the logits of the limits of x = 0 … n."""

    def __init__(self, family: Binomial, low: Floats, high: Floats) -> None:
        self._family = family
        self._upward, self._mirrored = _Series(family, low), _Series(family, -high[::-1])

    def above(self, k: Floats, t: Floats) -> Floats:
        return self._upward.above(k, t)

    def below(self, k: Floats, t: Floats) -> Floats:
        return self._mirrored.above(self._family.flip(k), -t)

    def slope(self, k: Floats, t: Floats) -> Floats:
        return np.asarray(self._family.slope(k, t))
