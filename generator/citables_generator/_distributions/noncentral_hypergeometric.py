"""The first cell K of a 2 × 2 table, given its margins, at an odds ratio θ: Fisher (1935).

The table that was seen is a, b in the first row and c, d in the second. Chances are in units of that of K = a, so no
factorial arises, and only the counts that matter are summed.
"""

from __future__ import annotations

from citables_generator._numerics.numbers import divide, exp, log
from citables_generator._numerics.solve import newton

_NEGLIGIBLE = 1e-19
# Newton's method leaves about the square of its last step, times the standard deviation of K.
_LAST_STEP = 1e-10


def _above(a: float, b: float, c: float, d: float, odds_ratio: float) -> tuple[float, float]:
    """The chance of K > a, and the sum of each of its terms times K − a."""
    term, total, moment, step = 1.0, 0.0, 0.0, 0.0
    # The terms rise to one peak and then fall ever faster.
    while term > _NEGLIGIBLE * total:
        term *= odds_ratio * ((b - step) * (c - step) / ((a + step + 1) * (d + step + 1)))
        step += 1
        total += term
        moment += step * term
    return total, moment


def log_odds_ratio_at(a: float, b: float, c: float, d: float, weight: float, tail: float, start: float) -> float:
    """The log θ at which P(K > a) + weight × P(K = a) equals `tail`."""

    def excess(t: float) -> tuple[float, float]:
        above, above_moment = _above(a, b, c, d, exp(t))
        below, below_moment = _above(b, a, d, c, exp(-t))
        inside, outside = above + weight, below + (1 - weight)
        return log(divide(inside * (1 - tail), outside * tail)), above_moment / inside + divide(below_moment, outside)

    return float(newton(excess, start, tolerance=_LAST_STEP))
