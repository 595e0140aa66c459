"""Anscombe (1948): Wald on the square root of x + 3/8."""

from __future__ import annotations

from citables_generator._methods._shared import assemble
from citables_generator._methods._shared.assemble import Limits
from citables_generator._methods.bartlett import bartlett_limits
from citables_generator._numerics.numbers import Reals, maximum


def _anscombe(x: Reals, n: Reals, alpha: float) -> Limits:
    low, high = bartlett_limits(x + 3 / 8, n, alpha)
    return low - 3 / 8, maximum(high - 3 / 8, 0.0)


poisson = assemble.mean_formula(_anscombe)
