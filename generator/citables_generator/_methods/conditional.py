"""The exact equal-tailed limits for an odds ratio or a rate ratio, given the total of the two counts.

They are those of Cornfield (1956), and of Przyborowski and Wilenski (1940).
"""

from __future__ import annotations

from citables_generator._distributions.tails import OUTWARD
from citables_generator._methods._shared import contrasts
from citables_generator._methods._shared.fixed_margins import conditional_log_limit
from citables_generator._methods.clopper_pearson import exact_lower_limit
from citables_generator._numerics.numbers import exp, one_by_one


@one_by_one
def _least_odds_ratio(alpha: float, a: float, b: float, c: float, d: float) -> float:
    return float(exp(conditional_log_limit(alpha, a, b, c, d, weight=1.0) - 2 * OUTWARD))


odds_ratio = contrasts.odds_ratio(_least_odds_ratio)
rate_ratio = contrasts.rate_ratio(exact_lower_limit)
