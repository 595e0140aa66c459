"""Newcombe (1998), method 10: a difference of proportions from the Wilson limits of each."""

from __future__ import annotations

from citables_generator._methods._shared import contrasts
from citables_generator._methods._shared.score_of_two import wilson_distance
from citables_generator._numerics.numbers import Reals, sqrt
from citables_generator._numerics.special import z_of


def _distance(x1: Reals, n1: Reals, x2: Reals, n2: Reals, alpha: float) -> Reals:
    down, up = wilson_distance(x1, n1, z_of(alpha)), wilson_distance(n2 - x2, n2, z_of(alpha))
    return sqrt(down * down + up * up)


difference = contrasts.difference(_distance)
