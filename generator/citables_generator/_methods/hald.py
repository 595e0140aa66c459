"""Hald (1952): Wald on the square root of x − ½."""

from __future__ import annotations

from citables_generator._methods._shared import assemble
from citables_generator._methods._shared.assemble import Limits
from citables_generator._methods._shared.square_roots import floored_root
from citables_generator._numerics.numbers import Reals
from citables_generator._numerics.special import z_of


def _hald(x: Reals, _: Reals, alpha: float) -> Limits:
    """The base of the square is not floored at 0: Guan's Table 2 has e^−lower(1) of this form, 0.5630."""
    centre, half = floored_root(x - 0.5), z_of(alpha) / 2
    low, high = centre - half, centre + half
    return low * low + 0.5, high * high + 0.5


poisson = assemble.mean_formula(_hald)
