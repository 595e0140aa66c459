"""Wald on the normal deviate of p: Bliss (1934)."""

from __future__ import annotations

from math import pi

from citables_generator._methods._shared import assemble
from citables_generator._methods._shared.assemble import Limits, with_exact_ends
from citables_generator._numerics.numbers import Reals, exp, minimum, sqrt, where
from citables_generator._numerics.special import normal_quantile, normal_tail


def _probit(x: Reals, n: Reals, alpha: float) -> Limits:
    def limit(x: Reals, n: Reals, z: float) -> Reals:
        w = where(2 * x > n, -1.0, 1.0) * normal_quantile(minimum(x, n - x) / n)
        density = exp(-w * w / 2) / sqrt(2 * pi)
        return normal_tail(-w - z * sqrt(x * (n - x) / n) / n / density)

    return with_exact_ends(x, n, alpha, limit)


binomial = assemble.binomial_formula(_probit)
