"""The coverage of a hypergeometric procedure at each whole M.

It often equals the level exactly. So it is counted in integers and rounded once, and is then never a hair under.
"""

import numpy as np

from citables_generator._distributions.hypergeometric_exact import Window, scale
from citables_generator._numerics.arrays import Floats


class FiniteCoverage:
    """For M = 0 … last, of limits for x = 0 … n that are in order and leave no M without a count that can occur."""

    def __init__(self, population: int, lower: Floats, upper: Floats, last: int) -> None:
        n, successes = lower.size - 1, np.arange(last + 1)
        least = np.searchsorted(upper, successes)
        greatest = np.minimum(np.searchsorted(lower, successes, "right") - 1, successes)
        self._chances = np.ones(last + 1)
        if n == population:
            return
        samples, _ = scale(population, n)
        window = Window(population, n, samples)
        for at in range(1, last + 1):
            window.add_success()
            while window.u < greatest[at]:
                window.add_right()
            while window.l < least[at]:
                window.drop_left()
            self._chances[at] = window.inside / samples

    def at(self, points: Floats) -> Floats:
        return self._chances[points.astype(np.intp)]

    def least(self, low: float, high: float) -> float:
        return float(self._chances[int(low) : int(high) + 1].min())
