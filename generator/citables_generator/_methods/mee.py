"""Mee (1984): the score interval for a difference of proportions."""

from __future__ import annotations

from citables_generator._methods._shared import contrasts
from citables_generator._methods._shared.score_of_two import difference_distance
from citables_generator._numerics.numbers import Reals
from citables_generator._numerics.special import z_of


def _distance(x1: Reals, n1: Reals, x2: Reals, n2: Reals, alpha: float) -> Reals:
    return difference_distance(x1, n1, x2, n2, z_of(alpha))


difference = contrasts.difference(_distance)
