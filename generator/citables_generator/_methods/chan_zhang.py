"""Chan and Zhang (1999): the exact unconditional interval that orders outcomes by their score.

With S(δ) the outcomes whose score is at least that of x, the lower limit is the least δ at which the p-value
F(S(δ), δ) exceeds α/2. The p-value jumps as outcomes enter and leave S, so it can exceed α/2 on an island and fall
back, and a root-finder may find a later crossing.

So the search walks up from −1, and passes only what it has ruled out. If a monotone set U holds every tail of a
window of δ, no p-value there is above F(U, end of the window). The limit is the start of the first window of a single
STEP that this does not rule out. The choice of the windows before it changes the time taken, but not the answer.
"""

import numpy as np
from scipy import special

from citables_generator._distributions import two_binomials
from citables_generator._distributions.two_binomials import STEP, Staircases
from citables_generator._distributions.two_binomials_score import Score
from citables_generator._methods._shared.unconditional import both_limits
from citables_generator._methods.chan_zhang_tails import SHORTEST_VISIT, Tails
from citables_generator._numerics.arrays import Floats, Mask, Rows
from citables_generator._numerics.lattice import round_down

#: A window is halved until its tail gains or loses no more outcomes than this. Then the limit is solved for.
_FEW_CHANGES = 2


class _Walk:
    """The searches of many cells, in step. Each has ruled out every δ below its `start`."""

    def __init__(self, tails: Tails, target: float) -> None:
        (n1, self.n2), count = tails.score, tails.x1.size
        self.tails, self.target = tails, target
        self.start, self.end = np.full(count, -1.0), np.empty(count)
        #: The width of the next window. Over the first, all outcomes but (0, n2) together have less than the target.
        self.stride = np.full(count, max(target / (n1 + self.n2), STEP))
        #: What the stride is multiplied by if that window is ruled out.
        self.growth = np.full(count, 8.0)
        #: Whether a search is on its way, has found its limit, or has a window that ends where an outcome enters.
        self.walking, self.done, self.before_entry = np.full(count, True), np.full(count, False), np.full(count, False)
        #: The tails at the two ends of the last narrow window.
        self.at_start, self.at_end = np.zeros((2, count, n1 + 1))
        self._open_window(np.arange(count), self.stride)

    def limits(self) -> Floats:
        while not self.done.all():
            # Those that come to a halt wait for the rest, since solving for many costs little more than for one.
            while self.walking.any():
                self._try_windows(np.flatnonzero(self.walking))
            halted = np.flatnonzero(~self.done)
            gains = (self.at_end[halted] > self.at_start[halted]).any(axis=1)
            if gains.any():
                self._stop_at_entry(halted[gains])
            if not gains.all():
                self._go_to_root(halted[~gains])
            self.walking = ~self.done
        return self.start

    def _open_window(self, rows: Rows, width: Floats) -> None:
        """No window runs across 0, where many outcomes tie."""
        start = self.start[rows]
        end = start + np.maximum(round_down(width, STEP), STEP)
        self.end[rows] = np.minimum(end, np.where(start < 0, 0.0, 1.0))

    def _narrow_width(self, start: Floats) -> Floats:
        """Up to this width, a fraction of a standard error, the union of the tails is worth its cost."""
        return np.clip((1 - np.abs(start)) / 2, SHORTEST_VISIT, 0.125 / np.sqrt(self.n2))

    def _try_windows(self, rows: Rows) -> None:
        tails, start, end = self.tails[rows], self.start[rows], self.end[rows]
        narrow = end - start <= self._narrow_width(start)
        covers, simple = np.empty_like(self.at_start[rows]), np.full(rows.size, False)
        if not narrow.all():
            covers[~narrow] = tails[~narrow].loose_cover(start[~narrow], end[~narrow])
        if narrow.any():
            covers[narrow], simple[narrow] = self._unions(rows[narrow])
        ruled_out = two_binomials.excess(covers, self.n2, end, self.target) <= 0
        found = ~ruled_out & (end - start == STEP)
        self.done[rows[found]] = True
        self.walking[rows[found | (~ruled_out & simple)]] = False
        self._advance(rows[ruled_out])
        self._halve(rows[~ruled_out & ~found & ~simple])

    def _unions(self, rows: Rows) -> tuple[Staircases, Mask]:
        """The union of each window's tails, and whether they change little, and only from one end to the other."""
        tails, start, end = self.tails[rows], self.start[rows], self.end[rows]
        at_start, at_end = tails.at_ends(start, end)
        self.at_start[rows], self.at_end[rows] = at_start, at_end
        at_ends = np.maximum(at_start, at_end)
        union = tails.union(start, end, at_ends)
        # In groups of one size, outcomes come and go in tied pairs. And x itself is a tie, which the end lacks.
        together = 2 if tails.score.n1 == self.n2 else 1
        changes = np.abs(at_end - at_start).sum(axis=1) / together - 1
        return union, (union == at_ends).all(axis=1) & (changes <= _FEW_CHANGES)

    def _advance(self, rows: Rows) -> None:
        """Pass windows that are ruled out. The next goes at most a third of the way to the approximate score limit."""
        tails, start = self.tails[rows], self.end[rows]
        share_left = 1 + special.ndtri(self.target) / tails.observed(start)
        distance = (tails.estimate() - start) * share_left
        longest = np.fmax(distance / 3, self._narrow_width(start))
        self.start[rows] = start
        self.stride[rows] = np.minimum(self.stride[rows] * self.growth[rows], longest)
        self.growth[rows] = np.maximum(self.growth[rows], 2)
        may_jump = self.before_entry[rows] | (start == 0)
        self._open_window(rows, np.where(may_jump, STEP, self.stride[rows]))
        self.before_entry[rows] = False

    def _halve(self, rows: Rows) -> None:
        self.stride[rows], self.growth[rows] = (self.end[rows] - self.start[rows]) / 2, 1
        self.before_entry[rows] = False
        self._open_window(rows, self.stride[rows])

    def _stop_at_entry(self, rows: Rows) -> None:
        """The limit may be the jump where an outcome enters. Try the window before it, and then that one STEP."""
        start = self.start[rows]
        entry = self.tails[rows].first_entry(start, self.end[rows], self.at_start[rows], self.at_end[rows])
        self.before_entry[rows], self.growth[rows] = entry > start, 1
        self._open_window(rows, entry - start)

    def _go_to_root(self, rows: Rows) -> None:
        """No outcome enters, so all is ruled out up to the root of the first tail. It is the limit unless one left."""
        self.start[rows] = two_binomials.root(
            self.at_start[rows], self.n2, self.target, self.start[rows], self.end[rows]
        )
        self.before_entry[rows], self.growth[rows] = False, 1
        self.end[rows] = self.start[rows] + STEP


def _lower_limits(x1: Floats, n1: int, x2: Floats, n2: int, tail: float) -> Floats:
    return _Walk(Tails(Score(n1, n2), x1, x2), tail).limits()


def difference(x: Floats, n: Floats, alpha: float, x2: Floats, n2: Floats) -> tuple[Floats, Floats]:
    return both_limits(_lower_limits, x, n, x2, n2, alpha)
