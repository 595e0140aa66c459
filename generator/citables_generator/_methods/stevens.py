"""Stevens (1950): the randomised interval with equal tails, whose coverage is the level."""

import numpy as np

from citables_generator._methods._shared.assemble import Limits, proportions
from citables_generator._methods._shared.split_tails import randomized_quantile
from citables_generator._numerics.arrays import Floats


def binomial(x: Floats, n: Floats, alpha: float, y: Floats) -> Limits:
    tail = np.full(x.size, alpha / 2)
    low = randomized_quantile(n, x, tail, (1 - y, y))
    return proportions(low, -randomized_quantile(n, n - x, tail, (y, 1 - y)))
