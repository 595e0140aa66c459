"""The exact equal-tailed limits of Clopper and Pearson (1934), and the test that they invert."""

from __future__ import annotations

from citables_generator._distributions.families import Family
from citables_generator._distributions.null import Null, of_tails
from citables_generator._distributions.tails import strict_quantile
from citables_generator._methods._shared import assemble
from citables_generator._numerics.numbers import Reals


def exact_lower_limit(family: Family, x: Reals, alpha: float) -> Reals:
    """Where P(X ≥ x) is α/2, in any family."""
    return strict_quantile(family, x, alpha / 2)


def p_value(null: Null, x: Reals, side: str) -> Reals:
    return of_tails(null, x, side, Null.above, Null.below)


binomial = assemble.binomial(exact_lower_limit, outward=True)
