"""Byar's cube-root approximation to Garwood's limits: Breslow and Day (1987)."""

from __future__ import annotations

from citables_generator._methods._shared import assemble
from citables_generator._methods._shared.assemble import Limits
from citables_generator._numerics.numbers import Reals, divide, sqrt
from citables_generator._numerics.special import z_of


def _byar(x: Reals, _: Reals, alpha: float) -> Limits:
    def limit(v: Reals, z: float) -> Reals:
        base = 1 - divide(1, 9 * v) + divide(z, 3 * sqrt(v))
        return v * base * base * base

    return limit(x, -z_of(alpha)), limit(x + 1, z_of(alpha))


poisson = assemble.mean_formula(_byar)
