"""Bartlett (1936): Wald on the square root of a Poisson count."""

from __future__ import annotations

from citables_generator._methods._shared import assemble
from citables_generator._methods._shared.assemble import Limits
from citables_generator._methods._shared.square_roots import floored_root, squared_limits
from citables_generator._numerics.numbers import Reals
from citables_generator._numerics.special import z_of


def bartlett_limits(x: Reals, _: Reals, alpha: float) -> Limits:
    return squared_limits(floored_root(x), z_of(alpha) / 2)


poisson = assemble.mean_formula(bartlett_limits)
