"""Wald on the log odds, with the exact limit at x = n: Brown, Cai and DasGupta (2001)."""

from __future__ import annotations

from citables_generator._distributions.families import Binomial
from citables_generator._distributions.tails import all_successes
from citables_generator._methods._shared import assemble
from citables_generator._numerics.numbers import Reals, apply_where, log, sqrt
from citables_generator._numerics.special import z_of


def _lower_limit(family: Binomial, x: Reals, alpha: float) -> Reals:
    def inner(x: Reals, n: Reals) -> Reals:
        return log(x / (n - x)) - z_of(alpha) * sqrt(n / (x * (n - x)))

    return apply_where(x < family.n, (x, family.n), inner, all_successes(family.n, alpha / 2))


binomial = assemble.binomial(_lower_limit)
