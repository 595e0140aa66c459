"""Freeman and Tukey (1950): Wald on the sum of the square roots of x and x + 1."""

from __future__ import annotations

from citables_generator._methods._shared import assemble
from citables_generator._methods._shared.assemble import Limits
from citables_generator._methods._shared.square_roots import floored_root, squared_limits
from citables_generator._numerics.numbers import Reals
from citables_generator._numerics.special import z_of


def _freeman_tukey(x: Reals, _: Reals, alpha: float) -> Limits:
    low, high = squared_limits(floored_root(x) + floored_root(x + 1), z_of(alpha))
    return (low - 1) / 4, (high - 1) / 4


poisson = assemble.mean_formula(_freeman_tukey)
