"""The symmetric procedure whose coverage is nearest the level in mean square: Feng et al. (2022).

As p goes from 0 to ½ the acceptance set (l, u) moves along a path on which neither end decreases, so the
optimum is a shortest path. It can only change curves where two of them are equally far from the level.
A first search, on a grid, rules out the states that no nearly optimal path visits. A second solves every
crossing of those that are left and finds the best path through the crossings, so no grid decides a digit.
"""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from citables_generator._distributions.families import Binomial
from citables_generator._methods._shared import whole_procedures
from citables_generator._numerics.arrays import Floats, Mask, Rows, exp, log, logit, ragged
from citables_generator._numerics.bracket import bracket
from citables_generator._numerics.quadrature import integrate
from citables_generator._numerics.solve import first_true
from citables_generator._numerics.special import z_of

_CELLS_PER_COUNT = 16
#: A state stays in if a path through it loses at most this share of the cost of one count. The grid's own
#: error is about a fiftieth of that cost.
_SLACK = 0.5
#: A tail below this share of α is as good as empty, and a set that lopsided is never the best.
_LEAST_TAIL = 1e-3
#: The working arrays of this many cells fit in a processor's cache.
_CELLS_AT_ONCE = 64

#: A path so far, last jump first: (p, (l, u), the path before).
_Path: TypeAlias = "tuple[float, tuple[int, int], _Path] | None"
_Costs: TypeAlias = NDArray[np.float32]


def _grid(n: int, alpha: float) -> Floats:
    """Even cells up to ½, and geometric ones near 0, where the first limits are of the order of α/n."""
    # The higher the level, the faster a tail grows with p, and the finer the cells must be.
    fineness = 10 + int(z_of(alpha) * z_of(alpha) / 2)
    even = np.linspace(0, 0.5, max(n, 8) * _CELLS_PER_COUNT // 2 + 1)[fineness:]
    steps = int(fineness * log(even[0] * 8 * n / alpha)) + 1
    return np.concatenate([even[0] * exp(-np.arange(steps, 0, -1) / fineness), even])


def _band(family: Binomial, t: Floats, alpha: float) -> tuple[Floats, Floats]:
    """At each t, the least and the greatest l worth trying: from an almost empty tail to one past α."""
    mean, skew = family.moments(t)
    deviation = np.sqrt(mean * (1 + skew) / 2)

    def first_above(tail: float) -> Floats:
        # The quantile by the Cornish–Fisher expansion.
        z = z_of(2 * tail)
        guess = np.clip(np.ceil(mean - z * deviation + skew * (z * z - 1) / 6 + 0.5), 1, family.n + 1)
        return np.asarray(first_true(lambda l, t: family.below(l - 1, t) > tail, guess, 0.0, family.n + 1, (t,)))

    return np.maximum(first_above(_LEAST_TAIL * alpha) - 2, 0), first_above(alpha) + 1


def _tails(family: Binomial, l: Floats, t: Floats) -> Floats:
    """P(X < l) for rows of consecutive l, with a t for each row. Adding terms is far quicker than a tail for each."""
    first, k = l[:, 0], l[:, :-2]
    ratios = (family.n - k) / (k + 1) * exp(t)[:, None]
    terms = np.cumprod(np.column_stack([family.term(first, t), ratios]), axis=1)
    return np.cumsum(np.column_stack([family.below(first - 1, t), terms]), axis=1)


def _lower_ends(family: Binomial, t: Floats, alpha: float) -> tuple[Rows, _Costs]:
    """For each cell, a window of l, and the tails below them over α, at the cell's start and at its end."""
    least, most = _band(family, t, alpha)
    l = least[:-1, None] + np.arange((most[1:] - least[:-1]).max() + 1)
    tails = np.array([_tails(family, l, t[:-1]), _tails(family, l, t[1:])])
    return l.astype(np.intp), np.where(l <= most[1:, None], tails / alpha, np.inf).astype(np.float32)


def _cell_costs(family: Binomial, edges: Floats, alpha: float) -> tuple[Rows, Rows, _Costs]:
    """For each cell, the corner (l, u) of its window of states, and roughly what each state costs on it."""
    t, n = logit(edges), int(family.n)
    l, left = _lower_ends(family, t, alpha)
    # The upper ends are the lower ends of the problem in 1 − p, where everything runs the other way.
    mirrored, right = _lower_ends(family, -t[::-1], alpha)
    u, right = n - np.flip(mirrored), np.flip(right) - 1
    weights = (np.diff(edges) / 3).astype(np.float32)
    most_l = np.minimum(u, n - u)

    cost = np.empty((len(l), l.shape[1], u.shape[1]), np.float32)
    for start in range(0, len(cost), _CELLS_AT_ONCE):
        cells = slice(start, start + _CELLS_AT_ONCE)
        a, b = left[:, cells, :, None] + right[:, cells, None, :]
        # Covering everything is wrong by α, so a state that is wrong by far more all through a cell is no use.
        useful = (np.minimum(a, b) < 8) & (l[cells, :, None] <= most_l[cells, None, :])
        cost[cells] = np.where(useful, (a * a + a * b + b * b) * weights[cells, None, None], np.inf)
    return l[:, 0], u[:, 0], cost


def _cheapest_arrivals(first_l: Rows, first_u: Rows, cost: _Costs) -> tuple[_Costs, Floats]:
    """The least cost of being in each state at the start of each cell, over the least of all, and its steps."""
    arrivals, steps = np.empty_like(cost), np.empty(len(cost))
    rows, columns = np.arange(cost.shape[1]), np.arange(cost.shape[2])
    shifts = zip(np.diff(first_l, append=first_l[-1]), np.diff(first_u, append=first_u[-1]), strict=True)
    best = np.zeros_like(cost[0])
    for cell, (down, across) in enumerate(shifts):
        arrivals[cell] = best
        best = np.minimum.accumulate(np.minimum.accumulate(best + cost[cell], axis=0), axis=1)
        steps[cell] = best[-1, -1]
        best -= best[-1, -1]
        if down or across:
            best = best.take(rows + down, axis=0, mode="clip").take(columns + across, axis=1, mode="clip")
    return arrivals, steps


@dataclass(frozen=True)
class _States:
    """The states still in the running, cell by cell, in order of (cell, l, u)."""

    family: Binomial
    cell: Rows
    l: Floats
    u: Floats

    def miss(self, which: Rows, p: Floats) -> Floats:
        return np.asarray(self.family.miss(self.l[which], self.u[which], logit(p)))


def _contenders(family: Binomial, edges: Floats, alpha: float) -> _States:
    first_l, first_u, cost = _cell_costs(family, edges, alpha)
    through, steps = _cheapest_arrivals(first_l, first_u, cost)
    through += cost
    # The way on from a state is the way to it in the problem turned end for end.
    through += _cheapest_arrivals(-first_l[::-1], -first_u[::-1], cost[::-1, ::-1, ::-1])[0][::-1, ::-1, ::-1]
    spent, span = np.append(0, np.cumsum(steps)), 4 / family.n
    start, end = np.maximum(edges[1:] - span, 0), np.minimum(edges[1:] + span, 0.5)
    per_count = (np.interp(end, edges, spent) - np.interp(start, edges, spent)) / ((end - start) * family.n)
    cell, down, across = np.nonzero(through <= (through.min(axis=(1, 2)) + _SLACK * per_count)[:, None, None])
    # A state may be worth holding for the first or last part of a cell, though not for the whole.
    cells = np.clip(cell + np.array([[-1], [0], [1]]), 0, len(cost) - 1)
    shape = len(cost), int(family.n) + 1, int(family.n) + 1
    kept = np.ravel_multi_index((cells, first_l[cell] + down, first_u[cell] + across), shape)
    cell, l, u = np.unravel_index(np.unique(kept), shape)
    return _States(family, cell, l.astype(float), u.astype(float))


def _crossings(states: _States, edges: Floats, alpha: float) -> tuple[Rows, Rows, Floats]:
    """Each p at which a later state becomes better than an earlier one, as (earlier, later, p), in order."""
    each = np.arange(states.cell.size)
    sides = edges[states.cell], edges[states.cell + 1]
    start, end = (states.miss(each, side) for side in sides)
    old, later = ragged(each + 1, np.searchsorted(states.cell, states.cell, "right") - each - 1)
    new = later.astype(np.intp)
    old, new = old[states.u[new] >= states.u[old]], new[states.u[new] >= states.u[old]]
    # The squared errors differ by (b − b′)(b + b′ − 2γ): the curves meet, or lie on opposite sides of the level.
    old, new, sign = np.tile(old, 2), np.tile(new, 2), np.repeat([1.0, -1.0], old.size)

    def factor(a: Floats, b: Floats, signs: Floats) -> Floats:
        return a + signs * b - (1 + signs) * alpha

    values = factor(start[old], start[new], sign), factor(end[old], end[new], sign)
    crossed: Mask = (values[0] > 0) != (values[1] > 0)
    old, new, sign = old[crossed], new[crossed], sign[crossed]

    def at(p: Floats, rows: Rows) -> Floats:
        return factor(states.miss(old[rows], p), states.miss(new[rows], p), sign[rows])

    p, _ = bracket(at, (sides[0][old], sides[1][old]), (values[0][crossed], values[1][crossed]))
    order = np.lexsort((p, states.cell[old]))
    return old[order], new[order], p[order]


def _best_path(states: _States, edges: Floats, alpha: float) -> _Path:
    def cost(which: Rows, end: Floats) -> Floats:
        return integrate(lambda p: np.square(states.miss(which, p) - alpha), edges[states.cell[which]], end, 4)

    old, new, p = _crossings(states, edges, alpha)
    gains = (cost(old, p) - cost(new, p)).tolist()
    whole = cost(np.arange(states.cell.size), edges[states.cell + 1]).tolist()
    names = list(zip(states.l.astype(int).tolist(), states.u.astype(int).tolist(), strict=True))
    cells = np.arange(edges.size)
    first_state, first_jump = np.searchsorted(states.cell, cells), np.searchsorted(states.cell[old], cells)

    # A state's cost is kept as if it had been held since the start of the cell.
    best: dict[tuple[int, int], tuple[float, _Path]] = {(0, 0): (0.0, None)}
    for cell in range(edges.size - 1):
        for jump in range(first_jump[cell], first_jump[cell + 1]):
            source, target = best.get(names[old[jump]]), names[new[jump]]
            if source and (target not in best or source[0] + gains[jump] < best[target][0]):
                best[target] = source[0] + gains[jump], (p[jump], target, source[1])
        held = (state for state in range(first_state[cell], first_state[cell + 1]) if names[state] in best)
        best = {names[state]: (best[names[state]][0] + whole[state], best[names[state]][1]) for state in held}
    return min(best.values(), key=lambda arrival: arrival[0])[1]


def rmse(n: int, alpha: float) -> Floats:
    """Lower limits for x = 0 … n. Those that the path has not placed by ½ are ½."""
    edges = _grid(n, alpha)
    path = _best_path(_contenders(Binomial(float(n)), edges, alpha), edges, alpha)
    t = np.zeros(n + 1)
    # From the last jump back to the first, each overwrites the limits that came no later than it.
    while path:
        p, (l, u), path = path
        t[: u + 1] = logit(np.array(p))
        t[n + 1 - l :] = -logit(np.array(p))
    t[0] = -np.inf
    return t


binomial = whole_procedures.binomial(rmse)
