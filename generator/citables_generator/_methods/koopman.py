"""Koopman (1984): the score interval for a ratio of proportions."""

from __future__ import annotations

from citables_generator._methods._shared import contrasts
from citables_generator._methods._shared.score_of_two import ratio_limit
from citables_generator._numerics.numbers import Reals
from citables_generator._numerics.special import z_of


def _lower_limit(x1: Reals, n1: Reals, x2: Reals, n2: Reals, alpha: float) -> Reals:
    return ratio_limit(x1, n1, x2, n2, z_of(alpha))


ratio = contrasts.ratio(_lower_limit)
