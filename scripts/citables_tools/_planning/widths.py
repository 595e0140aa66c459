"""The width of a method's intervals at each n, from just the counts that can matter."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray
from scipy import special

from citables._door import Procedure, ask

Counts = NDArray[np.int64]

#: The widest interval can be among this many counts at an end: under a strong prior, which x = 0 overrides, or on a
#: transformed scale at a high level.
_END_COUNTS = 3
#: Besides the equal-tailed methods, those whose limits are smooth functions of x and n.
_SMOOTH = "hpd", "shortest_clopper_pearson", "wilson_modified"
#: Methods that move a limit about its free range, and the share of that range by which they move it.
ERRATIC = {"crow": 1.0, "blyth_still": 0.25, "blyth_still_casella": 1.0, "rmse": 1.0}
#: A rough expected width takes the counts within this many standard deviations. The rest have at most this chance.
_ROUGH_DEVIATIONS, _ROUGH_REST = 4, 1e-4


@dataclass(frozen=True)
class Widths:
    """The widest interval or, given p, the expected width there."""

    chosen: Procedure
    parameters: dict[str, float]
    p: float | None

    @property
    def smooth(self) -> bool:
        return self.chosen.method.equal_tailed or self.chosen.name in _SMOOTH

    @property
    def z(self) -> float:
        return -NormalDist().inv_cdf((1 - self.chosen.level) / 2)

    def wobble(self, n: int) -> float:
        """How far discreteness can move a width from its smooth trend, in counts: n times the width."""
        if self.smooth:
            return 0
        span = self.z * math.sqrt(n) * (1 if self.p is None else 2 * math.sqrt(self.p * (1 - self.p)))
        free_range = math.sqrt(span + 1) / min(self.z, 2)
        return 1 + ERRATIC.get(self.chosen.name, 0) * free_range

    def cost(self, n: int, *, quick: bool = False) -> float:
        """Rough microseconds for one n. A tail takes longer near the median, and so at a low level."""
        return self.counts(n, quick=quick).size * self.chosen.method.cost * max(1, 2 / self.z)

    def counts(self, n: int, *, quick: bool = False) -> Counts:
        """Those that decide the width, or for a `quick` lower bound on the widest, some of them."""
        if self.p is not None:
            return self._likely(n, self.p)
        ends = np.arange(min(_END_COUNTS, n))
        return np.concatenate([ends, self._about_the_widest(n, quick), n - ends])

    def quick_is_exact(self, n: int) -> bool:
        return self.counts(n, quick=True).size == self.counts(n).size

    def _likely(self, n: int, p: float) -> Counts:
        mean, deviation = n * p, math.sqrt(n * p * (1 - p))
        # Where the mean is small, its powers fall off sooner than 25 counts.
        reach = 7.5 * deviation + min(25, 25 * deviation**0.25)
        # A smooth function under a bell is summed to the last digit by four points in each standard deviation.
        step = max(1, int(deviation / 4)) if self.smooth and deviation > 20 else 1
        return np.arange(max(0, int(mean - reach)), min(n, math.ceil(mean + reach)) + 1, step)

    def _about_the_widest(self, n: int, quick: bool) -> Counts:
        if self.smooth:
            # It is about where the counts and any prior together are even.
            even = int(n + self.parameters.get("prior_b", 1) - self.parameters.get("prior_a", 1)) // 2
            centre = min(max(even, 0), n)
            return np.arange(max(0, centre - 100), min(n, centre + 100) + 1)
        if self.chosen.method.whole:
            return np.arange(n // 2 + 1)
        # At p = ½ − d the normal interval is 2z√n·d² counts shorter than at ½. The wobble repeats with each count of
        # that, so after three nothing new comes.
        reach = 100 + int(n * math.sqrt(3 / (2 * self.z * math.sqrt(n))))
        # A limit in a free range needs its neighbours, so there nothing is saved by leaving counts out.
        step = math.ceil(n / 500) if quick and self.chosen.name not in ERRATIC else 1
        return np.arange(n // 2, max(-1, n // 2 - reach - 1), -step)

    def at(self, sizes: Sequence[int], *, quick: bool = False) -> list[float]:
        return self._from_counts(sizes, [self.counts(n, quick=quick) for n in sizes])

    def roughly(self, sizes: Sequence[int]) -> list[tuple[float, float]]:
        """Each quick width, for about half the work where that can be done, and how far off it may be."""
        counts, errors = zip(*map(self._rough_counts, sizes), strict=True)
        return list(zip(self._from_counts(sizes, counts), errors, strict=True))

    def _rough_counts(self, n: int) -> tuple[Counts, float]:
        counts = self.counts(n, quick=True)
        if self.p is None or self.smooth or self.chosen.method.whole or n * self.p * (1 - self.p) < 100:
            return counts, 0
        reach = _ROUGH_DEVIATIONS * math.sqrt(n * self.p * (1 - self.p)) + 1
        # Besides its wobble, a width changes by at most z counts for each standard deviation of x.
        spread = 2 * self.wobble(n) + (_ROUGH_DEVIATIONS + 1) * self.z
        return counts[np.abs(counts - n * self.p) <= reach], _ROUGH_REST * spread / n

    def _from_counts(self, sizes: Sequence[int], counts: Sequence[Counts]) -> list[float]:
        lengths = [each.size for each in counts]
        x, n = np.concatenate(counts), np.repeat(sizes, lengths)
        lower, upper = ask(self.chosen, {"x": x, "n": n}, self.parameters)
        starts = np.cumsum([0, *lengths[:-1]])
        if self.p is None:
            return list(map(float, np.maximum.reduceat(upper - lower, starts)))
        log_ways = -special.betaln(x + 1, n - x + 1)
        weights = np.exp(log_ways + special.xlogy(x, self.p) + special.xlog1py(n - x, -self.p))
        expected = np.add.reduceat(weights * (upper - lower), starts) / np.add.reduceat(weights, starts)
        return list(map(float, expected))
