"""Agresti and Caffo (2000): Wald after adding two successes and two failures."""

from __future__ import annotations

from citables_generator._methods._shared import assemble
from citables_generator._methods._shared.assemble import Limits
from citables_generator._methods.wald import wald_limits
from citables_generator._numerics.numbers import Reals


def _plus_four(x: Reals, n: Reals, alpha: float) -> Limits:
    return wald_limits(x + 2, n + 4, alpha)


binomial = assemble.binomial_formula(_plus_four, closes_ends=False)
