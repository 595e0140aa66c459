"""Posterior quantiles of a proportion under a beta prior."""

from __future__ import annotations

from citables_generator._distributions.families import Beta
from citables_generator._distributions.tails import quantile
from citables_generator._methods._shared.assemble import Limits, proportions
from citables_generator._numerics.numbers import INFINITY, Reals, apply_where


def binomial(x: Reals, n: Reals, alpha: float, prior_a: Reals, prior_b: Reals) -> Limits:
    a, b = x + prior_a, n - x + prior_b
    low = apply_where(x > 0, (Beta(b), a, alpha / 2), quantile, -INFINITY)
    return proportions(low, -apply_where(x < n, (Beta(a), b, alpha / 2), quantile, -INFINITY))
