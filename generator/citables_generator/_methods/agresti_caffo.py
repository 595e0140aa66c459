"""Agresti and Caffo (2000): Wald for a difference, after adding a success and a failure to each group."""

from __future__ import annotations

from citables_generator._methods import wald
from citables_generator._numerics.numbers import Reals


def difference(x: Reals, n: Reals, alpha: float, x2: Reals, n2: Reals) -> tuple[Reals, ...]:
    return wald.difference(x + 1, n + 2, alpha, x2 + 1, n2 + 2)
