"""Agresti and Coull (1998): Wald after adding z²/2 successes and as many failures."""

from __future__ import annotations

from citables_generator._methods._shared import assemble
from citables_generator._methods._shared.assemble import Limits
from citables_generator._methods.wald import wald_limits
from citables_generator._numerics.numbers import Reals
from citables_generator._numerics.special import z_of


def _agresti_coull(x: Reals, n: Reals, alpha: float) -> Limits:
    added = z_of(alpha) * z_of(alpha)
    return wald_limits(x + added / 2, n + added, alpha)


binomial = assemble.binomial_formula(_agresti_coull)
