"""LCO recalibrated so that its mean coverage is the level: Schilling and Doi (2014), §6.1."""

import numpy as np

from citables_generator._distributions.families import TAIL_ERROR, Binomial
from citables_generator._methods._shared import whole_procedures
from citables_generator._methods.lco import lco_lower_limit
from citables_generator._numerics.arrays import Floats, exp, log
from citables_generator._numerics.bracket import bracket


def _mean_miss(low: Floats) -> float:
    """1 − mean coverage from the logits of the lower limits. Each term integrates to a beta tail."""
    family, x = Binomial(float(low.size)), np.arange(float(low.size))
    return float(2 * family.above(x + 1, low).mean())


def lco_adjusted(n: int, alpha: float) -> Floats:
    """Two rows over x = 0 … n: the lower limits, and the working level."""
    family, x = Binomial(float(n)), np.arange(1.0, n + 1)

    def limits(log_alpha: Floats) -> Floats:
        return np.append(-np.inf, lco_lower_limit(family, x, exp(log_alpha).item()))

    def excess(log_alpha: Floats, _: object = None) -> Floats:
        return log(np.array([_mean_miss(limits(log_alpha)) / alpha])) + TAIL_ERROR

    # Below the lowest cusp of the curves of span 0 the procedure no longer changes, so the search ends there.
    middle = x[[(n - 1) // 2]]
    working = log(family.miss(middle, middle, family.cusp(middle, middle))) + 4 * TAIL_ERROR
    if (loosest := excess(working)) > 0:
        nominal = log(np.array([alpha]))
        # Mean coverage can jump past the level. The end of the bracket that is kept is the one that has it.
        working, _ = bracket(excess, (nominal, working), (excess(nominal), loosest), 1e-13)
    return np.array([limits(working), np.full(n + 1, np.nextafter(1 - exp(working).item(), 0))])


binomial = whole_procedures.binomial(lco_adjusted, outward=True)
