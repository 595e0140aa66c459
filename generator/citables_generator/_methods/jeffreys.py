"""Posterior quantiles under the Jeffreys prior, plain and as Brown, Cai and DasGupta (2001) modify them."""

from __future__ import annotations

from citables_generator._distributions.families import Binomial, Family
from citables_generator._distributions.tails import all_successes, quantile
from citables_generator._methods._shared import assemble
from citables_generator._numerics.numbers import INFINITY, Reals, where


def _lower_limit(family: Family, x: Reals, alpha: float) -> Reals:
    return quantile(family, x + 0.5, alpha / 2)


def _modified_lower_limit(family: Binomial, x: Reals, alpha: float) -> Reals:
    t = where(x == 1, -INFINITY, _lower_limit(family, x, alpha))
    return where(x == family.n, all_successes(family.n, alpha / 2), t)


binomial = assemble.binomial(_lower_limit)
binomial_modified = assemble.binomial(_modified_lower_limit)
poisson = assemble.poisson(_lower_limit)
