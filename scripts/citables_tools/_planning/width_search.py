"""Which numbers of trials meet a target width, found without trying each.

A width rises and falls with n. But measured in counts, as n times the width, it hardly ever falls: another trial
spreads the counts, so no acceptance set gets shorter. The widths at two n can therefore settle all those between.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from citables_tools._planning.widths import ERRATIC, Widths

#: Every n up to here is tried, since some methods are deceptively narrow with few trials.
_ALWAYS_TRIED = 100
#: The microseconds, at a method's declared cost, to spend on the n whose widths are close to the target.
EFFORT = 400_000
#: A smooth width is taken not to cross the target and come back between two n in this ratio.
_SMOOTH_RATIO = 1.01

#: Two n that have been tried, with none between them that has.
_Gap = tuple[int, int]


@dataclass(frozen=True)
class Search:
    widths: Widths
    target: float

    def meets(self, width: float) -> bool:
        """Strict limits lie a hair outside the true ones, which must not cost a trial where a width is the target."""
        return width <= self.target or float(f"{width:.12g}") == self.target

    def guess(self) -> float:
        """The n of the normal approximation, with a correction for continuity."""
        p = 0.5 if self.widths.p is None else self.widths.p
        return p * (1 - p) * (2 * self.widths.z / self.target) ** 2 + 1 / self.target

    def past_the_crossing(self, most: int) -> int:
        """An n whose width is so far within the target that no later wobble takes it out, or else `most`."""
        n = max(math.ceil(self.guess()), self.widths.chosen.method.min_n)
        while n < most:
            (width,) = self.widths.at([n], quick=True)
            excess = (width + self.widths.wobble(n) / n) / self.target
            if excess <= 1:
                return n
            n = math.ceil(max(n * excess * excess, 1.001 * n))
        return most

    def _fall_of_whole(self, n: int, wobble: float) -> float:
        """The most by which a whole procedure's width falls after n.

        Each n costs a whole solve, so these are fitted to the falls that brute force finds to n = 500, with some room.
        """
        name, p, low_level = self.widths.chosen.name, self.widths.p, self.widths.z < 2
        if name == "rmse" and p is not None:
            # Near ½ its sets swing from side to side, and at ½ one trial can undo a whole swing.
            deviations_from_half = 2 * abs(0.5 - p) * math.sqrt(n)
            if deviations_from_half < 2:
                return 1.6 * wobble
            if deviations_from_half >= 10:
                return 0.5
        if name == "rmse_smooth" and low_level and n >= 100:
            return 0.15
        if name == "lco_adjusted" and low_level:
            # A limit that jumps moves an expected width only as far as its count is likely.
            return 0.4 if p is None else 0.7 / math.sqrt(1 + n * p * (1 - p))
        return wobble

    def _fall_by_wobble(self, low: int, high: int) -> float:
        widths, method = self.widths, self.widths.chosen.method
        wobble = widths.wobble(high)
        if method.whole:
            return self._fall_of_whole(low, wobble)
        if method.name in ERRATIC:
            # A free range shrinks steadily, over the 2/target trials that the span takes to grow by a count.
            return min(wobble, 0.5 + (wobble - 1) * (high - low) * self.target)
        # Allowing for a fall of one count means trying about 4/target values of n. Where that is too costly, n is
        # large and the true falls are a small part of a count.
        cost_per_count = 4 / self.target * widths.cost(high, quick=True)
        return min(wobble, EFFORT / cost_per_count)

    def _fall_at_the_ends(self, low: int, high: int, width: float) -> float:
        """Under a strong prior the intervals of x = 0 and n are by far the widest, and their chances dwindle."""
        if self.widths.p is None or self.widths.chosen.method.whole:
            return 0
        chances = self.widths.p, 1 - self.widths.p
        return low * sum(min(width, each**low) * (1 - each ** (high - low)) for each in chances)

    def _settles(self, low: int, high: int, found: dict[int, float]) -> bool:
        """Whether every n between two is on the same side of the target as they are."""
        if high == low + 1:
            return True
        if self.meets(found[low]) != self.meets(found[high]):
            return False
        if self.widths.smooth and high <= _SMOOTH_RATIO * low:
            return True
        fall = self._fall_by_wobble(low, high) + self._fall_at_the_ends(low, high, found[low])
        narrowest, widest = (low * found[low] - fall) / high, (high * found[high] + fall) / low
        return narrowest > self.target or widest <= self.target

    def _measure(self, sizes: list[int]) -> dict[int, float]:
        """Quick widths, each precise enough to be on the right side of the target."""
        rough = dict(zip(sizes, self.widths.roughly(sizes), strict=True))
        found = {n: width for n, (width, _) in rough.items()}
        if doubtful := [n for n, (width, error) in rough.items() if abs(width - self.target) < error]:
            found.update(zip(doubtful, self.widths.at(doubtful, quick=True), strict=True))
        return found

    def _still_open(self, gaps: list[_Gap], found: dict[int, float]) -> list[_Gap]:
        """The gaps that could hide the first n to meet the target, or the last to miss it."""
        last = max(found)
        if self.widths.quick_is_exact(last):
            first_met = min((n for n in found if self.meets(found[n])), default=last)
            last_missed = max((n for n in found if not self.meets(found[n])), default=0)
            gaps = [(low, high) for low, high in gaps if low < first_met or high > last_missed]
        return [gap for gap in gaps if not self._settles(*gap, found)]

    def may_meet(self, last: int) -> NDArray[np.bool_]:
        """For n = 0 … last, whether the quick width meets the target.

        Where quick widths are exact, the n between the first that meets it and the last that misses are only guessed.
        """
        method = self.widths.chosen.method
        always = method.min_n if method.whole else _ALWAYS_TRIED
        sizes = sorted({*range(method.min_n, min(always, last) + 1), last})
        found = self._measure(sizes)
        gaps = list(pairwise(sizes))
        while gaps := self._still_open(gaps, found):
            middles = [(low + high) // 2 for low, high in gaps]
            found.update(self._measure(middles))
            gaps = [
                half
                for (low, high), middle in zip(gaps, middles, strict=True)
                for half in ((low, middle), (middle, high))
            ]

        verdicts = np.zeros(last + 1, bool)
        for n, following in pairwise([*sorted(found), last + 1]):
            verdicts[n:following] = self.meets(found[n])
        return verdicts
