"""Miettinen and Nurminen (1985): the score intervals for two proportions, with the variance times N/(N − 1)."""

from __future__ import annotations

from citables_generator._methods._shared import contrasts
from citables_generator._methods._shared.score_of_two import difference_distance, odds_ratio_limit, ratio_limit
from citables_generator._numerics.numbers import Reals, sqrt
from citables_generator._numerics.special import z_of


def _critical_value(total: Reals, alpha: float) -> Reals:
    return z_of(alpha) * sqrt(total / (total - 1))


def _distance(x1: Reals, n1: Reals, x2: Reals, n2: Reals, alpha: float) -> Reals:
    return difference_distance(x1, n1, x2, n2, _critical_value(n1 + n2, alpha))


def _least_ratio(x1: Reals, n1: Reals, x2: Reals, n2: Reals, alpha: float) -> Reals:
    return ratio_limit(x1, n1, x2, n2, _critical_value(n1 + n2, alpha))


def _least_odds_ratio(alpha: float, a: Reals, b: Reals, c: Reals, d: Reals) -> Reals:
    return odds_ratio_limit(a, b, c, d, _critical_value(a + b + c + d, alpha))


difference = contrasts.difference(_distance)
ratio = contrasts.ratio(_least_ratio)
odds_ratio = contrasts.odds_ratio(_least_odds_ratio)
