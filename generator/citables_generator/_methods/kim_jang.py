"""Kim and Jang (2021): Agresti–Coull, with added counts that depend on n."""

from __future__ import annotations

from citables_generator._methods._shared import assemble
from citables_generator._methods._shared.assemble import Limits
from citables_generator._numerics.numbers import Reals, sqrt
from citables_generator._numerics.special import z_of


def _kim_jang(x: Reals, n: Reals, alpha: float) -> Limits:
    root = sqrt(n)
    a, c, d = 2.1 - 1 / root, 1.7 - 2 / root, 4 - 1 / root
    centre = (x + a) / (n + 2 * a)
    half = z_of(alpha) * sqrt((x + c) * (n - x + c) / (n + d)) / (n + 2 * c)
    return centre - half, centre + half


binomial = assemble.binomial_formula(_kim_jang)
