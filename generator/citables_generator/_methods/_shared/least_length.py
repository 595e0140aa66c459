"""The strict procedures of least total length, for the binomial and the Poisson alike.

At every parameter value such a procedure uses an acceptance curve of the least span (Crow 1956). Let l be
the least count for which AC(l, x − 1) no longer reaches the level. Then x must join the acceptance set by
B, where AC(l − 1, x − 1) falls to the level. If AC(l, x) has risen to it by then, at A, the two curves may
change places anywhere in [A, B]: a *free point*, which is both lower(x) and upper(l − 1). Otherwise B is a
*fixed* limit. The methods differ only in where they put the free points; `lco` has its own module.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from citables_generator._distributions.acceptance_curves import fall, partner, rise
from citables_generator._distributions.families import Binomial, Family
from citables_generator._numerics.arrays import Floats, Mask, distinct, ragged
from citables_generator._numerics.special import z_of

#: From the two ends of each free range, and its side of the centre, to the free point.
_Rule: TypeAlias = Callable[[Floats, Floats, Floats], Floats]


def _neighbourhood(family: Family, x: Floats, alpha: float) -> tuple[Floats, Floats, Mask]:
    """Every count whose limits could trim the free range of an x, as (n, count, is an x), in order.

    A curve of least span clears the level by less than one term, so it stays above it for at most
    √(span/2)/z counts either side of its peak: about √span at the lowest level.
    """
    n = np.broadcast_to(family.n, x.shape) if isinstance(family, Binomial) else np.zeros(x.size)
    mean, _ = family.moments(family.score(x, z_of(alpha)))
    reach = np.ceil(8 + 2 * np.sqrt(2 * np.abs(x - mean)))
    last = np.minimum(x + reach, family.mirror().flip(np.full(x.size, family.mirror().lowest)))
    first = np.maximum(x - reach, family.lowest + 1)
    # The cells come sorted, so a window need not repeat what the one before it holds.
    follows = np.append(False, n[1:] == n[:-1])
    first = np.where(follows, np.maximum(first, np.roll(_running_max(n, last), 1) + 1), first)
    owner, counts = ragged(first, np.maximum(last - first + 1, 0))
    return n[owner], counts, _among((n[owner], counts), (n, x))


def _among(cells: tuple[Floats, Floats], wanted: tuple[Floats, Floats]) -> Mask:
    _, names = distinct(*map(np.append, cells, wanted))
    return np.isin(names[: cells[0].size], names[cells[0].size :])


def _running_max(group: Floats, value: Floats) -> Floats:
    """The running maximum, starting afresh in each of the ascending groups."""
    # NumPy orders complex numbers by the real part and then the imaginary, which does this without a loop.
    pairs = group.astype(np.complex128)
    pairs.imag = value
    return np.maximum.accumulate(pairs).imag


def _roots(family: Family, curves: Floats, wanted: Mask, alpha: float) -> Floats:
    """For rows of curves (l, u): where those of the first row fall to the level, and the others rise to it."""
    t = np.full(wanted.shape, np.nan)
    row, cell = np.nonzero(wanted)
    l, u = curves[row, :, cell].T
    family, rising = family[cell], row > 0
    if isinstance(family, Binomial):
        # A rise is the fall of the mirrored curve, which a whole table needs anyway.
        l, u = np.where(rising, (family.flip(u), family.flip(l)), (l, u))
        first, back = distinct(np.broadcast_to(family.n, l.shape), l, u)
        t[wanted] = np.where(rising, -1, 1) * fall(family[first], l[first], u[first], alpha)[back]
    else:
        t[wanted] = np.append(fall(family, l[~rising], u[~rising], alpha), rise(family, l[rising], u[rising], alpha))
    return t


def place_free_points(family: Family, x: Floats, alpha: float, rule: _Rule) -> Floats:
    """Lower limits of distinct cells, sorted by n and x, with the free points placed by a rule."""
    n, k, asked = _neighbourhood(family, x, alpha)
    if isinstance(family, Binomial):
        family = Binomial(n)
    l = partner(family, k, alpha)
    # The last l whose curve AC(l, k) reaches the level; any after `l` itself gives a fixed upper limit.
    last_l = np.roll(l, -1) - 1
    edge = np.append((n[1:] != n[:-1]) | (k[1:] != k[:-1] + 1), True)
    last_l[edge] = partner(family[edge], k[edge] + 1, alpha) - 1
    curves = np.array([(l - 1, k - 1), (l, k), (l + 1, k), (last_l, k)])
    wanted = np.array([np.full(k.size, True), last_l >= l, last_l > l, last_l > l])
    b, a, next_upper, last_upper = _roots(family, curves, wanted, alpha)
    free = a <= b

    # Trim each range so that its point keeps order with all that must come before it, and after.
    before = np.fmax(np.where(free, a, np.fmax(a, b)), last_upper)
    first = np.fmax(a, np.where(np.roll(edge, 1), -np.inf, np.roll(_running_max(n, before), 1)))
    last = -_running_max(-n[::-1], -np.fmin(b, next_upper)[::-1])[::-1]
    side = family.side(l, k)
    if isinstance(family, Binomial):
        first = np.where(side >= 0, np.maximum(first, 0), first)
        last = np.where(side <= 0, np.minimum(last, 0), last)
    return np.where(free, rule(first, last, side), b)[asked]
