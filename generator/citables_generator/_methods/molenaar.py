"""Molenaar (1970): an approximation to Garwood's limits that corrects for skewness."""

from __future__ import annotations

from citables_generator._methods._shared import assemble
from citables_generator._methods._shared.assemble import Limits
from citables_generator._methods._shared.square_roots import floored_root
from citables_generator._numerics.numbers import Reals
from citables_generator._numerics.special import z_of


def _molenaar(x: Reals, _: Reals, alpha: float) -> Limits:
    def limit(h: Reals, z: float) -> Reals:
        return h + (2 * z * z + 1) / 6 + z * floored_root(h + (z * z + 2) / 18)

    return limit(x - 0.5, -z_of(alpha)), limit(x + 0.5, z_of(alpha))


poisson = assemble.mean_formula(_molenaar)
