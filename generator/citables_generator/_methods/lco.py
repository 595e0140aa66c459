"""The length/coverage optimal procedure of Schilling and Doi (2014), for the binomial and the Poisson alike.

At every parameter value it uses the highest acceptance curve of the least span. Let l be the least count for
which AC(l, x − 1) no longer reaches the level. Then x joins the acceptance set at the cusp, where AC(l, x)
overtakes AC(l − 1, x − 1), unless that curve falls to the level before. So each x stands alone.
"""

from __future__ import annotations

from citables_generator._distributions.acceptance_curves import guess_partner, hand_over, partner
from citables_generator._distributions.families import Family
from citables_generator._methods._shared import assemble
from citables_generator._numerics.continued_fraction import beta_bounds
from citables_generator._numerics.numbers import Reals, Truths, apply_where, negate
from citables_generator._numerics.special import z_of
from citables_generator._numerics.stirling import beta_density


def _searched(family: Family, x: Reals, alpha: float) -> Reals:
    l = partner(family, x, alpha)
    return hand_over(family, l, x, family.cusp(l, x), alpha)


def _is_limit(family: Family, l: Reals, x: Reals, cusp: Reals, alpha: float) -> Truths:
    """Whether quick bounds show that AC(l − 1, x − 1) covers at the cusp, and that AC(l, x − 1) never does."""
    # Enough of the continued fraction for about five digits.
    pairs = min(int(14 / z_of(alpha) ** 2) + 1, 20)
    right, left = family.beta(x, cusp), family.mirror().beta(family.flip(l - 1), -cusp)
    rising, falling = beta_density(*right), beta_density(*left)
    above, below = beta_bounds(*right, rising, pairs), beta_bounds(*left, falling, pairs)
    # The longer curve also has l − 1, which here is as likely as x.
    term = rising / (right[0] * right[3])
    # The shorter one is concave from here to its peak, so its tangent bounds what it gains.
    gain = abs((rising - falling) * (family.peak(l, x - 1) - cusp))
    margin = 4 * alpha * family.error(l, x)
    return (above[1] + below[1] - term < alpha - margin) & (above[0] + below[0] - gain > alpha + margin)


def lco_lower_limit(family: Family, x: Reals, alpha: float) -> Reals:
    l = guess_partner(family, x, alpha)
    cusp = family.cusp(l, x)
    confirmed = apply_where(l < x, (family, l, x, cusp, alpha), _is_limit, False)
    return apply_where(negate(confirmed), (family, x, alpha), _searched, cusp)


binomial = assemble.binomial(lco_lower_limit, outward=True)
poisson = assemble.poisson(lco_lower_limit)
